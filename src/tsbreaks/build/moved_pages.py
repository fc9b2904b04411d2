"""Pages that have moved since a release. Their chapter names, results and addresses still work."""

import posixpath
import re
from pathlib import Path

from tsbreaks.build.record import Record

MOVED = {"book/guide/variance.ipynb": "book/primer/variance.ipynb"}
_LINK = re.compile(r"(?<=\]\()[\w./-]+\.(?:ipynb|md)(?=[#)])")
_REDIRECT = """<!DOCTYPE html>
<meta charset="utf-8">
<title>This page has moved</title>
<script>location.replace("{target}" + location.hash);</script>
<noscript><meta http-equiv="refresh" content="0; url={target}"></noscript>
<p>This page has <a href="{target}">moved</a>.</p>
"""


def chapter_names(page: Path) -> set[str]:
    """Return the values of `--chapter` that select `page`: its name and folder, now or before."""
    former = [Path(old) for old, new in MOVED.items() if new == page.as_posix()]
    return {name for path in (page, *former) for name in (path.parent.name, path.stem)}


def carry_over(work: Path, made: Record) -> Record:
    """Move the notebooks kept from an earlier build to their present paths, and mend links."""
    entries = {}
    for page, entry in made["notebooks"].items():
        present, kept = MOVED.get(page, page), work / "notebooks" / page
        text = _relink(kept.read_bytes().decode(), page)
        kept.unlink()
        if present == page or present not in made["notebooks"]:
            target = work / "notebooks" / present
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(text.encode())
            entries[present] = entry
    return made | {"notebooks": entries}


def write_redirects(html: Path) -> None:
    """Leave a page at each old address that sends the reader to the new one."""
    for old, new in MOVED.items():
        if (html / new).with_suffix(".html").exists():
            target = _relative(new, old).removesuffix(".ipynb") + ".html"
            path = (html / old).with_suffix(".html")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(_REDIRECT.format(target=target), encoding="utf-8")


def _relink(text: str, page: str) -> str:
    """Return the text of `page`, with its Markdown links as they must be after the moves."""

    def mended(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[0]))
        if page not in MOVED and target not in MOVED:
            return link[0]
        return _relative(MOVED.get(target, target), MOVED.get(page, page))

    return _LINK.sub(mended, text)


def _relative(target: str, page: str) -> str:
    return posixpath.relpath(target, posixpath.dirname(page))

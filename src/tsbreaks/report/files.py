"""Save a report's files without replacing any but an untouched report on the same series.

Each file carries a seal: a hash that stands for the series, and a checksum of the file itself.
"""

import hashlib
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from tsbreaks.storage import write_atomically

_BLANK = b"0" * 64


def blank_seal(series: str) -> str:
    """Return the text that a file on `series` must hold for `save` to seal it."""
    return f"tsbreaks-report:{hashlib.sha256(series.encode()).hexdigest()[:16]}:" + _BLANK.decode()


def save(text: str, seal: str, paths: Iterator[Path], unsealed: Path | None = None) -> Path:
    """Write to the first of `paths` that is free or untouched, and return it.

    `unsealed` is a file with no seal that is known to be an untouched report on this series.
    """
    content = text.encode("utf-8")
    blank = seal.encode()
    content = content.replace(blank, blank.removesuffix(_BLANK) + _checksum(content))
    for path in paths:
        if path == unsealed or _is_untouched(path, blank):
            write_atomically(path, content)
            return path
        if _create(path, content):
            return path
    raise FileExistsError("Every name for the report is taken. Choose another folder with --out.")


def numbered(path: Path) -> Iterator[Path]:
    """Yield `path`, and then the same with -2, -3 and so on."""
    yield path
    for number in count(2):
        yield path.with_stem(f"{path.stem}-{number}")


def slug(name: str) -> str:
    """Return a series' name as part of a file name."""
    return re.sub(r"\W+", "-", name)[:30].strip("-") or "series"


def _is_untouched(path: Path, blank: bytes) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    content = path.read_bytes()
    found = re.search(blank.removesuffix(_BLANK) + rb"([0-9a-f]{64})", content)
    return found is not None and found[1] == _checksum(content.replace(found[0], blank))


def _create(path: Path, content: bytes) -> bool:
    """Write a new file, unless the name is taken. Of two reports made at once, one wins."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    try:
        write_atomically(path, content)
    except BaseException:
        path.unlink()
        raise
    return True


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()

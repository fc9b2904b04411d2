"""Run the book's notebooks and render it. A failed build leaves the last good one in place."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping
from concurrent.futures import as_completed
from pathlib import Path
from typing import Any

from tqdm import tqdm

from tsbreaks.display import site
from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.errors import BuildError, InputError, one_of
from tsbreaks.montecarlo import executors, settings
from tsbreaks.replication import scorecard
from tsbreaks.replication.book import book_source
from tsbreaks.replication.run import Run

try:
    from tsbreaks import notebook_files
    from tsbreaks.build import child, moved_pages, notebooks, output, record
    from tsbreaks.build.kernels import Kernels
    from tsbreaks.build.record import FORMAT, RECORD
except ModuleNotFoundError:
    raise InputError("This command runs notebooks: install the `book` extra.") from None

__all__ = ["FORMAT", "RECORD", "book_source", "build"]

_AUDIT = "audit"
# Notebooks start in this order, so that no long one is left to run alone. Others follow.
_LONGEST_FIRST = (
    "cointegration",
    "moment_shift",
    "unknown_date",
    "one_break",
    "known_date",
    "long_memory",
    "two_breaks",
    "unit_root_or_break",
    "money_demand",
)


def build(
    out: Path,
    profile: str = "quick",
    chapter: str | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> list[str]:
    """Build the book under `out`, and return a line for each table that differs unexpectedly.

    With `chapter`, only its notebooks and the audit run. The rest stay as `out` has them.
    """
    parameters = {"profile": profile, **(parameters or {})}
    source = book_source()
    chosen = _choose(source, chapter)
    names = dict.fromkeys(
        name for page in chosen for name in notebook_files.defaults(source / page)
    )
    for name in parameters:
        one_of("parameter", name, [name for name in names if name != "output_dir"])
    for page in chosen:  # Refuse a bad value before any notebook runs.
        own = notebooks.own_parameters(source / page, parameters)
        Run(own.get("profile", profile), own.get("seed", 0), own.get("replications"))
    site.repository()  # Likewise refuse a bad address.

    out = out.resolve()
    with output.staging(out) as work:
        executors.require_cluster(settings.current())
        made = moved_pages.carry_over(work, output.begin(out, work, keep=chapter is not None))
        chapters = [page for page in chosen if page.parent.name != _AUDIT]
        audit = [page for page in chosen if page.parent.name == _AUDIT]
        for pages in (chapters, audit):
            made["notebooks"] |= _run_all(source, work, pages, parameters)
            record.write(work, made)  # The audit notebooks read the record.
        card = scorecard.scorecard(scorecard.load(work))
        (work / "tables").mkdir(exist_ok=True)
        (work / "tables/scorecard.csv").write_text(csv_text(card), encoding="utf-8")
        _render(source, work)
        output.publish(work, out, made)
    return scorecard.alarms(card)


def _pages(source: Path) -> list[Path]:
    return sorted(path.relative_to(source) for path in source.glob("book/*/*.ipynb"))


def _choose(source: Path, chapter: str | None) -> list[Path]:
    pages = _pages(source)
    if chapter is None:
        return pages
    names = {page: moved_pages.chapter_names(page) for page in pages}
    one_of("chapter", chapter, sorted(set().union(*names.values())))
    return [page for page in pages if chapter in names[page] or page.parent.name == _AUDIT]


def _place_in_queue(page: Path) -> int:
    return _LONGEST_FIRST.index(page.stem) if page.stem in _LONGEST_FIRST else len(_LONGEST_FIRST)


def _run_all(
    source: Path, work: Path, pages: list[Path], parameters: Mapping[str, Any]
) -> dict[str, Any]:
    """Run `pages`, and return what made each. One failure stops them all."""
    queue = sorted(pages, key=_place_in_queue)
    # Two notebooks at a time, so that one simulates while the other compiles or draws.
    with Kernels(min(settings.current().workers, 2)) as kernels:
        jobs = {page: kernels.submit(_run, source, work, page, parameters) for page in queue}
        finished = as_completed(jobs.values())
        for job in tqdm(finished, "notebooks", len(jobs), leave=False, disable=None):
            job.result()
    return {page.as_posix(): jobs[page].result() for page in pages}


def _run(
    kernels: Kernels, source: Path, work: Path, page: Path, parameters: Mapping[str, Any]
) -> dict[str, Any]:
    defaults = notebook_files.defaults(source / page)
    given = notebooks.own_parameters(source / page, parameters)
    tqdm.write(f"Running {page} ...", sys.stderr)
    began = time.perf_counter()
    notebook = notebooks.run(kernels, source / page, given, work)
    core_seconds = notebook.metadata.papermill.core_seconds
    notebook_files.save(notebook, work / "notebooks" / page)
    return record.entry(source, defaults | given, time.perf_counter() - began, core_seconds)


def _render(source: Path, work: Path) -> None:
    print("Rendering ...", file=sys.stderr, flush=True)
    stage = work / "source"
    shutil.copytree(source / "book", stage / "book", ignore=shutil.ignore_patterns(".*"))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(source / name, stage)
    one_edition = True
    for page in _pages(source):
        if (work / "notebooks" / page).exists():
            one_edition &= notebooks.same_prose(work / "notebooks" / page, source / page)
            shutil.copy(work / "notebooks" / page, stage / page)
        else:
            notebooks.mark_as_not_run(stage / page)
    # Links to and from a page kept from another edition may be broken. That must not stop a build.
    strict = ["-W", "--keep-going"] if one_edition else []
    arguments = ["build", str(stage), *strict, "-q"]
    done = subprocess.run(
        child.command("jupyter_book.cli.main:main", *arguments),
        cwd=work,
        env=os.environ | {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode < 0:
        raise BuildError("Jupyter Book was killed. Did memory run out?")
    if done.returncode:
        raise BuildError(f"Jupyter Book failed:\n{done.stderr[-4000:]}")
    (stage / "_build/html").rename(work / "html")
    shutil.copytree(work / "tables", work / "html/tables")
    moved_pages.write_redirects(work / "html")

"""A self-contained HTML report, made by running a notebook."""

import json
import os
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import chain
from pathlib import Path
from typing import Any

from tsbreaks.core.allowance import single_use
from tsbreaks.data import checks
from tsbreaks.data.prepare import prepare, prepare_each
from tsbreaks.errors import InputError
from tsbreaks.report.choice import is_regression, several_series

try:
    import vl_convert  # noqa: F401

    from tsbreaks import notebook_files
    from tsbreaks.report import execution, files, page
except ModuleNotFoundError:
    raise InputError("This command writes a notebook: install the `book` extra.") from None

# With the column, these settings pick a series from a file. The others only change how it is seen.
_SELECTORS = ("where", "sheet", "block", "frequency")


def write_report(
    path: Path,
    column: str | list[str] | None,
    trend: str | None,
    settings: dict[str, Any],
    out: Path,
    regressors: dict[str, list[str]] | None = None,
    by: list[str] | None = None,
) -> tuple[Path, Path]:
    """Write the page and the executed notebook into `out`, and return their paths.

    They are `<stem>-report.html` and `.ipynb`, unless a name is held by anything but an untouched
    report on the same series. `column`, `regressors` and `by` are as in `choice.study_of`.
    """
    words = [word for group in (regressors or {}).values() for word in group]
    regression = is_regression(column, trend, regressors or {})
    if column is None and not regression and _has_several(path, settings):
        column = []
    if not isinstance(column, list):
        name, title = _names(path, column, words, settings)
    else:
        name = " on ".join([" ".join(column) or "all", *words])
        name = " by ".join([name, *(by or [])])
        title = f"Report on {len(several_series(path, column, by, [], settings))} series"
    out.mkdir(parents=True, exist_ok=True)

    used = {key: value for key, value in settings.items() if _given(key, value)}
    parameters = {"path": str(path), "column": column, "trend": trend, "preparation": used}
    parameters |= {"regressors": regressors or {}, "by": by}
    with single_use(), ThreadPoolExecutor(1) as helper:  # The script is made while the tests run.
        making = helper.submit(copy_context().run, page.chart_script)
        executed = execution.run(parameters)
    script = making.result()
    location = _seen_from(out, path)
    notebook_files.show_parameters(executed, parameters | {"path": location})

    seal = files.blank_seal(json.dumps([location, name, _selection(used)], sort_keys=True))
    executed.metadata["tsbreaks"] = seal
    usual = out / f"{path.stem}-report.html"
    label = files.slug(" ".join([name, *map(str, used.get("where", {}).values())]))
    names = chain([usual], files.numbered(out / f"{path.stem}-{label}-report.html"))
    unsealed = usual if _is_unsealed_report(usual, title, parameters, script) else None
    html = files.save(
        f"{page.render(title, executed, script)}<!-- {seal} -->\n", seal, names, unsealed
    )
    beside = html.with_suffix(".ipynb")
    notebook = files.save(notebook_files.text(executed), seal, files.numbered(beside))
    for wanted, written in ((usual, html), (beside, notebook)):
        if written != wanted:
            reason = "may hold your own work, or another series"
            print(
                f"note: {wanted} {reason}, so it was kept and the new file is {written.name}.",
                file=sys.stderr,
            )
    return html, notebook


def _has_several(path: Path, settings: Mapping[str, Any]) -> bool:
    """Whether the file has several series, and none that is plainly meant."""
    try:
        prepare(path, [None], **settings)
    except InputError:
        return (
            sum(not isinstance(own, str) for _, own in prepare_each(path, None, [], **settings)) > 1
        )
    return False


def _names(
    path: Path, column: str | None, regressors: list[str], settings: Mapping[str, Any]
) -> tuple[str, str]:
    """Return what tells this report from others on the file, and its title."""
    series = checks.as_series(prepare(path, [column, *regressors], **settings).iloc[:, 0])
    name = str(series.name)
    if settings.get("log") is not None or settings.get("diff") is not None:
        as_filed = {key: value for key, value in settings.items() if key not in ("log", "diff")}
        name = str(prepare(path, [column, *regressors], **as_filed).columns[0])
    return " on ".join([name, *regressors]), f"Report on {series.name}"


def _given(name: str, value: Any) -> bool:
    """Whether a setting differs from its default. An empty `log` or `diff` means the series."""
    if name == "drop_missing":
        return bool(value)
    return value is not None and (name in ("log", "diff") or value not in ([], (), {}))


def _selection(settings: Mapping[str, Any]) -> dict[str, str]:
    return {key: str(settings[key]) for key in _SELECTORS if key in settings}


def _seen_from(folder: Path, path: Path) -> str:
    """Return `path` relative to `folder`, so that the two can be moved together."""
    absolute = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(absolute, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return absolute.as_posix()


def _is_unsealed_report(html: Path, title: str, parameters: Mapping[str, Any], script: str) -> bool:
    """Whether `html` is an untouched page on this series from version 0.1.0, which set no seal.

    Such a page is exactly what its notebook renders to. Nothing can vouch for the notebook itself.
    """
    notebook = html.with_suffix(".ipynb")
    try:
        earlier = notebook_files.defaults(notebook)
        return (
            not html.is_symlink()
            and Path(earlier["path"]).name == Path(parameters["path"]).name
            and _selection(earlier["preparation"]) == _selection(parameters["preparation"])
            and html.read_text(encoding="utf-8")
            == page.render(title, notebook_files.read(notebook), script)
        )
    except Exception:  # either file may be absent, or hold anything
        return False

"""Execute one notebook through papermill, and tidy the copy for publication."""

import ast
import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from tsbreaks.build.kernels import Kernels, core_seconds
from tsbreaks.errors import BuildError, InputError
from tsbreaks.replication.grid import listed
from tsbreaks.syntax import literal_or_text, parse

# Failures are raised, and need not also reach the console as log records.
logging.getLogger("papermill").addHandler(logging.NullHandler())

_NOT_RUN = """:::{note}
This page was not run in this build, so it has no results. Build without `--chapter` to run it.
:::"""


def read(path: Path) -> Any:
    return nbformat.reads(path.read_text(encoding="utf-8"), 4)


def defaults(path: Path) -> dict[str, Any]:
    """Return a notebook's parameters and their default values."""
    return {name: default for name, default, _ in _declarations(path)}


def own_parameters(path: Path, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of `parameters` that a notebook has, with text read as the value it needs.

    A parameter is a list if its default is one, or is None with a list in the comment beside it.
    """
    values = {}
    for name, default, comment in _declarations(path):
        if name not in parameters:
            continue
        given = parameters[name]
        value = literal_or_text(given) if isinstance(given, str) else given
        is_list = isinstance(default, list | tuple) or (default is None and "[" in comment)
        if value is not None and is_list:
            value = listed(given)
        elif isinstance(value, tuple) or (isinstance(default, str) and not isinstance(value, str)):
            value = given
        values[name] = value
    return values


def run(
    kernels: Kernels, source: Path, parameters: Mapping[str, Any], results: Path | None = None
) -> Any:
    """Return `source` executed, with one cell that shows the parameters used."""
    try:
        with kernels.start({"TSBREAKS_RESULTS": str(results or "")}) as kernel:
            # papermill would treat braces in a path as a template, so it gets the notebook itself.
            notebook = papermill.execute_notebook(
                read(source),
                None,
                parameters=dict(parameters),
                kernel_name="python3",
                progress_bar=False,
                km=kernel,
            )
            notebook.metadata.papermill["core_seconds"] = core_seconds(kernel)
    except papermill.PapermillExecutionError as error:
        if error.ename == "InputError":
            raise InputError(error.evalue) from None
        if error.ename in ("BuildError", "MemoryError", "KeyboardInterrupt"):
            raise BuildError(f"{source.name} stopped. {error.evalue or error.ename}") from None
        raise BuildError(f"{source.name} failed. {error}") from None
    except DeadKernelError:
        raise BuildError(f"The kernel of {source.name} was killed. Did memory run out?") from None
    except RuntimeError as error:  # how a kernel that dies while starting is reported
        raise BuildError(f"The kernel of {source.name} did not start: {error}") from None
    if any(cell.metadata.papermill.status != "completed" for cell in notebook.cells):
        raise BuildError(f"{source.name} was interrupted.")
    if injected := _tagged(notebook, "injected-parameters"):
        notebook.cells.remove(injected)
        show_parameters(notebook, parameters)
    return notebook


def same_prose(one: Path, other: Path) -> bool:
    """Return whether two notebooks have the same Markdown cells."""
    first, second = (
        [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]
        for path in (one, other)
    )
    return first == second


def mark_as_not_run(path: Path) -> None:
    notebook = read(path)
    notebook.cells.insert(1, nbformat.v4.new_markdown_cell(_NOT_RUN))
    save(notebook, path)


def show_parameters(notebook: Any, parameters: Mapping[str, Any]) -> None:
    """Write these values into the cell of parameters, and keep its comments."""
    cell = _tagged(notebook, "parameters")
    lines = cell.source.encode().split(b"\n")  # the parser counts columns in bytes
    assignments: list[Any] = parse(cell.source).body
    for assignment in reversed(assignments):
        name, value = assignment.targets[0].id, assignment.value
        if name in parameters:
            before = lines[value.lineno - 1][: value.col_offset]
            after = lines[value.end_lineno - 1][value.end_col_offset :]
            shown = repr(parameters[name]).encode()
            lines[value.lineno - 1 : value.end_lineno] = [before + shown + after]
    cell.source = b"\n".join(lines).decode()


def save(notebook: Any, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text(notebook), encoding="utf-8")


def text(notebook: Any) -> str:
    """Return a notebook's file, fit to publish."""
    for part in (notebook, *notebook.cells):
        part.metadata.pop("papermill", None)  # it holds this machine's paths
        part.metadata.pop("execution", None)
    notebook.metadata["mystnb"] = {"execution_mode": "off"}
    return nbformat.writes(notebook) + "\n"


def _declarations(path: Path) -> Iterator[tuple[str, Any, str]]:
    """Yield the name, default value and comment of each parameter."""
    cell = _tagged(read(path), "parameters")
    assignments: list[Any] = parse(cell.source).body if cell else []
    for assignment in assignments:
        comment = cell.source.split("\n")[assignment.end_lineno - 1].partition("#")[2]
        yield assignment.targets[0].id, ast.literal_eval(assignment.value), comment


def _tagged(notebook: Any, tag: str) -> Any:
    return next((cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())), None)

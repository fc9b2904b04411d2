"""Execute one notebook through papermill."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from tsbreaks.build.kernels import Kernels, core_seconds
from tsbreaks.errors import BuildError, InputError
from tsbreaks.notebook_files import declarations, read, save, show_parameters, tagged
from tsbreaks.replication.grid import listed
from tsbreaks.syntax import literal_or_text

# Failures are raised, and need not also reach the console as log records.
logging.getLogger("papermill").addHandler(logging.NullHandler())

_NOT_RUN = """:::{note}
This page was not run in this build, so it has no results. Build without `--chapter` to run it.
:::"""


def own_parameters(path: Path, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of `parameters` that a notebook has, with text read as the value it needs.

    A parameter is a list if its default is one, or is None with a list in the comment beside it.
    """
    values = {}
    for name, default, comment in declarations(path):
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
    if injected := tagged(notebook, "injected-parameters"):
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

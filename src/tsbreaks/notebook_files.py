"""Read and write a notebook's file and its cell of parameters, without running it."""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat

from tsbreaks.syntax import parse


def read(path: Path) -> Any:
    return nbformat.reads(path.read_text(encoding="utf-8"), 4)


def defaults(path: Path) -> dict[str, Any]:
    """Return a notebook's parameters and their default values."""
    return {name: default for name, default, _ in declarations(path)}


def show_parameters(notebook: Any, parameters: Mapping[str, Any]) -> None:
    """Write these values into the cell of parameters, and keep its comments."""
    cell = tagged(notebook, "parameters")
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


def declarations(path: Path) -> Iterator[tuple[str, Any, str]]:
    """Yield the name, default value and comment of each parameter."""
    cell = tagged(read(path), "parameters")
    assignments: list[Any] = parse(cell.source).body if cell else []
    for assignment in assignments:
        comment = cell.source.split("\n")[assignment.end_lineno - 1].partition("#")[2]
        yield assignment.targets[0].id, ast.literal_eval(assignment.value), comment


def tagged(notebook: Any, tag: str) -> Any:
    return next((cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())), None)

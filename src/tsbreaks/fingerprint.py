"""Hashes of source code, which keep cached machine code and cached draws from going stale."""

import ast
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from tsbreaks.syntax import parse

_PACKAGE = Path(__file__).parent
_IMPORTS = ast.Import, ast.ImportFrom
_DOCUMENTED = ast.Module, ast.FunctionDef, ast.ClassDef


@cache
def source_fingerprint(path: Path) -> str:
    """Hash a module with all that it imports from this package, less comments and docstrings."""
    seen: set[Path] = set()
    pending = [path]
    while pending:
        current = pending.pop()
        if current not in seen:
            seen.add(current)
            pending.extend(_parse(current)[1])
    code = sorted(_parse(module)[0] for module in seen)
    return hashlib.sha256("".join(code).encode()).hexdigest()[:20]


@cache
def source_of(path: Path) -> bytes:
    """Return a file as this process first read it."""
    return path.read_bytes()


@cache
def _parse(path: Path) -> tuple[str, list[Path]]:
    """Return a module's code in a normal form, and the files of this package that it imports."""
    names, parts = [], []
    # One pass is faster than `ast.walk` and `ast.dump`, and a first call waits for it.
    pending: list[Any] = [parse(source_of(path))]
    while pending:
        node = pending.pop()
        if type(node) is list:
            parts.append(f"[{len(node)}")
            pending += node
            continue
        if not isinstance(node, ast.AST):
            parts.append(repr(node))
            continue
        if isinstance(node, _IMPORTS):
            names += _imported(node)
        elif isinstance(node, _DOCUMENTED):
            node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
        parts.append(type(node).__name__)
        for field in node._fields:
            pending.append(getattr(node, field, None))
    return " ".join(parts), [file for name in names for file in _files(name)]


def _imported(node: ast.Import | ast.ImportFrom) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    return [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]


def _files(module: str) -> list[Path]:
    package, *parts = module.split(".")
    if package != _PACKAGE.name:
        return []
    stem = _PACKAGE.joinpath(*parts)
    return [file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()]

"""Output for notebooks, in JupyterLab and in the built book alike."""

import base64
import inspect
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import pandas as pd

from tsbreaks.display import offline
from tsbreaks.display.spreadsheet import without_formulas
from tsbreaks.display.summary import number

_collection: ContextVar[list[str] | None] = ContextVar("tsbreaks_html", default=None)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Yield a list that receives, as HTML, all that `show_html` and `show_chart` would display."""
    parts: list[str] = []
    token = _collection.set(parts)
    try:
        yield parts
    finally:
        _collection.reset(token)


def prepare() -> None:
    """In a build, draw charts from the book's own script. Elsewhere, bring the styles along."""
    if os.environ.get(offline.SWITCH):
        offline.enable_renderer()
    elif _collection.get() is None:
        show_html(f"<style>{offline.asset('tsbreaks.css')}</style>")


def say(text: str) -> None:
    """Display Markdown. This is how prose gets its numbers from the run."""
    from IPython.display import Markdown, display

    display(Markdown(inspect.cleandoc(text)))


def show_html(text: str) -> None:
    if (parts := _collection.get()) is not None:
        parts.append(text)
        return
    from IPython.display import HTML, display

    display(HTML(text))


def show_chart(chart: Any) -> None:
    if _collection.get() is not None:
        show_html(offline.placeholder(chart.to_dict(validate=False)))
        return
    from IPython.display import display

    display(chart)


def show_frame(frame: pd.DataFrame, spec: str | None = None) -> None:
    show_html(frame_html(frame, spec))


def frame_html(frame: pd.DataFrame, spec: str | None = None) -> str:
    """Return a small table, with its floats in the format `spec`."""
    labelled = not isinstance(frame.index, pd.RangeIndex)
    table = frame.map(_text, spec=spec).to_html(border=0, index=labelled, classes="tsb-frame")
    return f'<div class="tsb-scroll tex2jax_ignore mathjax_ignore">{table}</div>'


def download(name: str, text: str) -> str:
    """Return a paragraph with a link that carries a file within it."""
    return f"<p>{link_to(name, text, f'Download {name}')}</p>"


def link_to(name: str, text: str, label: str) -> str:
    kind = "csv" if name.endswith(".csv") else "plain"
    payload = base64.b64encode(
        (without_formulas(text) if kind == "csv" else text).encode()
    ).decode()
    return f'<a download="{name}" href="data:text/{kind};base64,{payload}">{label}</a>'


def _text(value: Any, spec: str | None) -> str:
    if value is None or (isinstance(value, float) and pd.isna(value)):
        return ""
    return format(value, spec) if spec and isinstance(value, float) else number(value)

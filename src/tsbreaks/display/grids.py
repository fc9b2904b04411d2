"""Tables of judged cells: as HTML, shaded against the published values, and as LaTeX."""

import html
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from tsbreaks.display import latex
from tsbreaks.display.headings import key_name, value_name
from tsbreaks.display.summary import number

_SHADES = {
    "agrees": "agrees",
    "explained": "explained: right for another procedure or heading",
    "erratum": "erratum: the published value is wrong",
    "unsafe": "agrees, but in doubt: the cause of an erratum affects it",
    "doubtful": "agrees, but in doubt: fails a joint test with related cells",
    "open": "open: differs, and we do not know why",
    "unreadable": "published value unreadable",
    "no_data": "no data",
}
_VIEWS = {"ours": "our values", "printed": "published", "difference": "difference"}


def shaded(
    cells: pd.DataFrame,
    keys: Sequence[str],
    rows: Sequence[str],
    columns: Sequence[str],
    name: str = "",
) -> str:
    """Lay cells out with `columns` across. The other keys that vary go down, `rows` first.

    Each cell holds our value, the published one and their difference. The switch `name` shows one.
    """
    cells = cells if "shade" in cells else cells.assign(shade=cells["verdict"])
    decimals = _usual_decimals(cells)
    content = [_cell(cell, decimals) for cell in cells.itertuples()]
    with pd.option_context("display.max_colwidth", None):
        grid = _laid_out(cells, content, keys, rows, columns)
        table = " ".join(grid.to_html(escape=False, border=0, classes="tsb-grid").split())
    switch = "".join(
        f'<label><input type="radio" name="view-{name}" value="{view}"'
        f"{' checked' if view == 'ours' else ''}> {label}</label>"
        for view, label in _VIEWS.items()
    )
    used = set(cells["shade"])
    legend = " ".join(
        f'<span class="{s}">{text}</span>' for s, text in _SHADES.items() if s in used
    )
    return (
        '<div class="tsb-views">'
        f'<p class="tsb-switch" role="radiogroup" aria-label="Show">{switch}</p>'
        f'<div class="tsb-scroll" tabindex="0">{table.replace("> <", "><")}</div>'
        f'<p class="tsb-legend">{legend}</p></div>'
    )


def as_latex(
    cells: pd.DataFrame,
    keys: Sequence[str],
    rows: Sequence[str],
    columns: Sequence[str],
    title: str,
) -> str:
    """Return our values in the same layout, as a `tabular` that needs no package."""
    decimals = _usual_decimals(cells)
    content = [latex.escape(_ours(cell, decimals)) for cell in cells.itertuples()]
    grid = _laid_out(cells, content, keys, rows, columns, as_latex=True)
    stub = grid.index.nlevels
    heads = [
        [*[""] * (stub - 1), name, *grid.columns.get_level_values(level)]
        for level, name in enumerate(grid.columns.names)
    ]
    heads.append([*grid.index.names, *[""] * grid.shape[1]])
    body = grid.reset_index(allow_duplicates=True).to_numpy().tolist()
    head_lines, body_lines = ([" & ".join(row) + r" \\" for row in part] for part in (heads, body))
    opening = [
        f"% {latex.escape(title)}",
        rf"\begin{{tabular}}{{{'l' * stub}{'r' * grid.shape[1]}}}",
    ]
    lines = [*opening, r"\hline", *head_lines, r"\hline", *body_lines, r"\hline", r"\end{tabular}"]
    return "\n".join(lines) + "\n"


def panel(anchor: str, title: str, digest: str, body: str, folded: bool) -> str:
    """Wrap a table so that it can fold away under its title."""
    return (
        f'<details class="tsb-table" id="{anchor}"{"" if folded else " open"}><summary>'
        f"<b>{html.escape(title)}</b><small>{html.escape(digest)}</small></summary>{body}</details>"
    )


def picker(panels: Sequence[str]) -> str:
    """Group panels. The book's script shows one at a time, chosen from a list."""
    return f'<div class="tsb-picker">{"".join(panels)}</div>'


def _laid_out(
    cells: pd.DataFrame,
    content: list[str],
    keys: Sequence[str],
    rows: Sequence[str],
    columns: Sequence[str],
    *,
    as_latex: bool = False,
) -> pd.DataFrame:
    down = [k for k in dict.fromkeys([*rows, *keys]) if k not in columns and cells[k].nunique() > 1]
    down = down or [next(key for key in keys if key not in columns)]
    name = partial(value_name, as_latex=as_latex)
    named = {key: [name(key, text) for text in cells[key]] for key in [*down, *columns]}
    table = pd.DataFrame(named | {"content": content})
    grid = table.set_index([*down, *columns])["content"].unstack(list(columns), fill_value="")
    grid = grid.loc[_ordered(table, down), _ordered(table, columns)]
    grid.index.names = [key_name(key, as_latex=as_latex) for key in down]
    grid.columns.names = [key_name(key, as_latex=as_latex) for key in columns]
    return grid


def _ordered(cells: pd.DataFrame, keys: Sequence[str]) -> pd.Index:
    """Sort by each key in the order of its first use, unless that jumbles its numbers."""
    distinct = cells[list(keys)].drop_duplicates()

    def rank(column: pd.Series) -> pd.Series:
        order = list(column.unique())
        values = pd.to_numeric(pd.Series([text for text in order if text]), errors="coerce")
        if values.notna().all() and not values.is_monotonic_decreasing:
            order.sort(key=lambda text: float(text or "-inf"))
        return column.map(order.index)

    return distinct.sort_values(list(keys), key=rank).set_index(list(keys)).index


def _usual_decimals(cells: pd.DataFrame) -> int:
    printed = cells["published"].str.partition(".")[2].str.len()[cells["published"] != ""]
    return int(printed.mode().max()) if len(printed) else 4


def _cell(cell: Any, decimals: int) -> str:
    tip = [f"published {cell.published}" if cell.published else "no published value"]
    if pd.notna(cell.deviation):
        tip.append(f"difference {cell.deviation:+.1f} s.e.")
    if pd.notna(cell.real_size):
        tip.append(f"its size {cell.real_size:.2%}")
    if pd.notna(cell.check):
        tip.append(f"second computation {number(cell.check)}")
    if pd.notna(getattr(cell, "as_run", None)) and cell.as_run != cell.value:
        tip.append(f"variant {number(cell.as_run)}")
    views = (
        f"<i>{_ours(cell, decimals)}</i><i>{cell.published or '–'}</i><i>{_gap(cell, decimals)}</i>"
    )
    return f'<span class="{cell.shade}" title="{", ".join(tip)}">{views}</span>'


def _ours(cell: Any, decimals: int) -> str:
    if pd.isna(cell.value):
        return "–"
    return _digits(cell.value, cell, decimals) if isinstance(cell.value, float) else str(cell.value)


def _gap(cell: Any, decimals: int) -> str:
    try:
        gap = cell.value - float(cell.published)
    except (TypeError, ValueError):  # a date, or no published value
        return "–"
    text = "–" if math.isnan(gap) else _digits(abs(gap), cell, decimals)
    return text if not text.strip("0.–") else ("+" if gap > 0 else "−") + text


def _digits(value: float, cell: Any, decimals: int) -> str:
    """Round as the table does, but no further than the first digit of the standard error."""
    if len(cell.published.partition(".")[2]) > 4:
        return f"{value:.1e}"
    places = decimals or 3
    if cell.se > 0:
        places = min(places, -math.floor(math.log10(cell.se)))
    elif abs(cell.value) >= 1e3:
        places = 1 if abs(cell.value) < 1e4 else 0
    return f"{round(value, places):.{max(places, 0)}f}"

"""Put rows in time order, and refuse where that would make a series that the file lacks."""

import numpy as np
import pandas as pd

from tsbreaks.data import dates
from tsbreaks.data.calendar import label
from tsbreaks.data.reader.cells import Labelled, text_of
from tsbreaks.data.reader.options import Options
from tsbreaks.data.reader.table import FileTable
from tsbreaks.errors import InputError

_HOUR = pd.Timedelta(hours=1)
_CLOCK_ADVICE = (
    'Add each time\'s offset from UTC, or set `date_format` to "none" to take the rows in the '
    "file's order."
)


def in_time_order(
    index: pd.Index, table: FileTable, rows: np.ndarray, options: Options
) -> np.ndarray:
    """Return the positions in `index` to keep, oldest first. `rows` are theirs in the table."""
    kept = np.arange(len(index))
    if index.has_duplicates:
        kept = np.flatnonzero(~index.duplicated(options.duplicates or "first"))
        if _mostly_repeated(index):
            _require_one_series(index, table, rows, kept if options.duplicates else kept[:0])
        if options.duplicates is None:
            raise InputError(_advice(index, table, rows, options))
    elif not (index.is_monotonic_increasing or index.is_monotonic_decreasing) and _is_short(table):
        raise InputError(
            "With their years of two digits, these dates run neither forwards nor backwards. "
            "Check `first_year`, or give the order of day, month and year in `date_format`."
        )
    if (change := _clock_change(index[kept])) is not None:
        raise InputError(f"The clock seems to go back at {change}. {_CLOCK_ADVICE}")
    return kept[index[kept].argsort()]


def _is_short(table: FileTable) -> bool:
    """Whether the file has years of two digits."""
    if table.layout.dates and table.layout.dates.format:
        return "%y" in table.layout.dates.format
    as_written = dates.split(table.dates[0].text) if table.dates else None
    return as_written is None or as_written.kind == "short"


def _clock_change(index: pd.Index) -> pd.Timestamp | None:
    """Return an autumn night's time at which the rows stand still or go back up to an hour."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz is not None:
        return None
    if index[0] > index[-1]:
        index = index[::-1]
    steps = index[1:] - index[:-1]
    back = steps <= pd.Timedelta(0)
    times = index[1:][back]
    at_night = (times.hour <= 3) & times.month.isin([3, 4, 9, 10, 11]) & (steps[back] >= -_HOUR)
    if times.size and at_night.all() and times.normalize().is_unique:
        return times[0]
    return None


def _advice(index: pd.Index, table: FileTable, rows: np.ndarray, options: Options) -> str:
    problem = f"The date {label(index[index.duplicated()][0])} is repeated"
    if _clock_change(index) is not None:
        return f"{problem}, as when the clock goes back. {_CLOCK_ADVICE}"
    if not _mostly_repeated(index):
        return (
            f'{problem}. To keep one of its rows, set `duplicates` to "first" or "last". If the '
            "file stacks several series, pick one with `where` instead, or use --by on the "
            "command line."
        )
    if options.frequency and table.dates and table.dates[0].kind in ("D", "either", "dotted"):
        days = [table.dates[row][:5] for row in rows]
        if len(set(days)) == len(days):
            return (
                f"{problem}, since the file is finer than `frequency`. Leave that option out, or "
                'set `duplicates` to "first" or "last" to take one row of each period.'
            )
    finer = "If another column holds the month or the time, name both in `date_column`."
    keys = _keys(index, table, rows)
    if not keys:
        return (
            f"{problem}, as are most. {finer} If the file stacks several series, pick one with "
            "`where` or `block`, or use --by on the command line to take them all."
        )
    choices = "; ".join(_choices(table, rows, j) for j in keys[:4])
    return (
        f"{problem}, in rows that differ in {choices}. If these are several series, pick one with "
        "`where` or use --by on the command line. Setting `duplicates` could mix the series. "
        f"{finer}"
    )


def _require_one_series(
    index: pd.Index, table: FileTable, rows: np.ndarray, kept: np.ndarray
) -> None:
    """Refuse to keep one month of each year, or to patch a series together from a panel."""
    own = table.layout.dates.columns[0] if table.layout.dates else 0
    annual = table.dates and table.dates[rows[0]].kind == "A"
    for j in _keys(index, table, rows):
        cells = table.body[rows, j]
        texts = set(map(text_of, cells))
        if annual and (len(texts) == 12 or texts == {"1", "2", "3", "4"}):
            names = f"{table.layout.names[own]},{table.layout.names[j]}"
            raise InputError(
                f"The date {label(index[index.duplicated()][0])} is repeated, in rows that differ "
                f"in {_choices(table, rows, j)}. If these are parts of the year, set "
                f"`date_column` to {names!r}. If they are several series, use `where`, or --by on "
                "the command line."
            )
        names_series = 3 * len(texts) <= len(cells) and not dates.split(cells[0])
        in_words = j not in table.layout.value_columns or isinstance(cells[0], Labelled)
        distinct = len(set(zip(index, cells, strict=True))) == len(cells)
        if names_series and in_words and distinct and len(set(cells[kept])) > 1:
            raise InputError(
                f"`duplicates` would mix rows that differ in {_choices(table, rows, j)}. Pick one "
                "series with `where`, or use --by on the command line to take them all."
            )


def _mostly_repeated(index: pd.Index) -> bool:
    return bool(index.duplicated(keep=False).mean() > 0.5)


def _keys(index: pd.Index, table: FileTable, rows: np.ndarray) -> list[int]:
    """Return the columns that tell apart the rows of a date: words, or a few whole numbers."""
    twins = rows[index == index[index.duplicated()][0]]
    own = table.layout.dates.columns if table.layout.dates else ()
    keys = []
    for j in range(table.body.shape[1]):
        if j in own or len(set(table.body[twins, j])) == 1:
            continue
        cells = set(table.body[rows, j])
        codes = 2 * len(cells) <= len(rows) and all(text_of(c).isdecimal() for c in cells)
        if codes or j not in table.layout.value_columns:
            keys.append(j)
    return keys


def _choices(table: FileTable, rows: np.ndarray, column: int) -> str:
    cells = list(dict.fromkeys(table.body[rows, column]))
    shown = [getattr(cell, "label", None) or text_of(cell) for cell in cells[:4]]
    if len(cells) > 4:
        shown.append("...")
    return f"{table.layout.names[column]!r} ({', '.join(shown)})"

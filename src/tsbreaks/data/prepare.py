"""From a file to the sample that a command tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data import labels, terms
from tsbreaks.data.calendar import label
from tsbreaks.data.panels import refuse_long_panel
from tsbreaks.data.reader.cells import plain, text_of
from tsbreaks.data.reader.options import Options
from tsbreaks.data.reader.source import Source
from tsbreaks.errors import InputError, counted, one_of

# A series' name, with its frame or with the reason why it has none.
Prepared = list[tuple[str, pd.DataFrame | str]]
_PICK_A_UNIT = "Test each unit with --by {unit}, or pick one with `where`."


@dataclass
class Steps(Options):
    """The options for reading a file, and what is then done to its columns."""

    start: str | None = None
    end: str | None = None
    log: list[str | None] | None = None
    diff: list[str | None] | None = None
    drop_missing: bool = False


def prepare(path: str | Path, columns: list[str | None], **settings: Any) -> pd.DataFrame:
    """Read `columns`, cut the dates, close gaps, take logs and then differences.

    `log` and `diff` name columns; None, or no name at all, means the first. Any of `columns` but
    the first can be one of `terms`, such as "lag(gdp)". Notes are in ``attrs["notes"]``, and
    ``attrs["columns"]`` lists, for each of `columns`, the names that it has in the result.
    """
    steps = Steps(**settings)
    return _sample(Source(path, steps, unnamed=columns[0] is None), columns, steps)


def prepare_each(
    path: str | Path, columns: list[str] | None, regressors: list[str], **settings: Any
) -> Prepared:
    """Return each column's name, and `prepare`'s frame over its own span or the reason for none.

    By default `columns` are all those of numbers but the `regressors`.
    """
    steps = Steps(**settings)
    source = Source(path, steps, unnamed=False)
    source.dated()  # a fault in the dates belongs to the whole file, and not to one series
    return _each(source, columns, regressors, steps)


def prepare_units(
    path: str | Path,
    by: Sequence[str],
    columns: list[str] | None,
    regressors: list[str],
    **settings: Any,
) -> tuple[list[str], dict[tuple[str, ...], Prepared]]:
    """Split a long panel by the columns `by`. Return their names, and `prepare_each` by unit."""
    steps = Steps(**settings)
    source = Source(path, steps, unnamed=False)
    table, layout = source.table, source.table.layout
    if layout.across:
        raise InputError(
            "The dates of this file run along a row, so each unit is already a series of its own. "
            "Use --all-columns in place of --by."
        )
    keys = list(dict.fromkeys(map(table.column, by)))
    if layout.dates and set(keys) & set(layout.dates.columns):
        raise InputError("--by names the dates. Give it the column of units, such as countries.")
    rows_of = defaultdict(list)
    for row, cells in enumerate(table.body[:, keys]):
        rows_of[tuple(getattr(cell, "label", None) or text_of(cell) for cell in cells)].append(row)
    values = tuple(j for j in layout.value_columns if j not in keys)
    source.table = table = replace(table, layout=replace(layout, value_columns=values))

    units = {}
    for unit, rows in rows_of.items():
        own = copy(source)
        own.notes = list(source.notes)
        written = table.dates and [table.dates[row] for row in rows]
        own.table = replace(
            table, body=table.body[rows], places=table.places.take(rows), dates=written
        )
        units[unit] = _each(own, columns, regressors, steps)
    return [layout.names[j] for j in keys], units


def _each(
    source: Source, columns: list[str] | None, regressors: list[str], steps: Steps
) -> Prepared:
    if source.table.dates is None and steps.date_format is None:
        cells = pd.DataFrame(source.table.body, columns=source.table.layout.names)
        refuse_long_panel(cells, _PICK_A_UNIT)
    taken = source.columns([name for name in regressors if not _term(name, source)] or [])
    places = [j for j in source.columns(columns) if j not in taken]
    if not places:
        raise InputError("No column is left to test.")
    named = {n: source.table.column(n) for n in [*(steps.log or ()), *(steps.diff or ())] if n}
    on_file, samples = list(source.notes), []

    def for_one(names: list[str | None] | None, place: int) -> list[str | None] | None:
        """Leave out the names of the other series."""
        kept = [n for n in names or () if n is None or named[n] == place or named[n] not in places]
        return None if names is None or (names and not kept) else kept

    for j in places:
        source.notes[:] = on_file
        own = replace(steps, log=for_one(steps.log, j), diff=for_one(steps.diff, j))
        sample: pd.DataFrame | str
        try:
            sample = _sample(source, [f"column {j + 1}", *regressors], own)
        except InputError as error:
            sample = str(error)
        samples.append((source.table.layout.names[j], sample))
    return samples


def grouped(frame: pd.DataFrame, groups: Mapping[str, list[str]]) -> dict[str, pd.DataFrame]:
    """Split the regressors of a prepared frame, which were asked for in the order of `groups`."""
    loaded = iter(frame.attrs["columns"][1:])
    return {
        name: frame[[column for _ in group for column in next(loaded)]]
        for name, group in groups.items()
        if group
    }


def _sample(source: Source, columns: list[str | None], steps: Steps) -> pd.DataFrame:
    built = {k: term for k, name in enumerate(columns) if k and (term := _term(name, source))}
    lags = {k: term for k, term in built.items() if isinstance(term, terms.Lag)}
    plain_keys = [k for k in range(len(columns)) if k not in built]
    place = dict(zip(plain_keys, source.columns([columns[k] for k in plain_keys]), strict=True))
    _require_distinct([source.table.layout.names[j] for j in place.values()], as_filed=True)
    place |= {k: source.table.column(lag.column) for k, lag in lags.items()}

    used = list(dict.fromkeys(place.values()))
    whole = source.frame(used)
    sample = _cut(source.trim(whole), steps.start, steps.end)
    sample = _unbroken(sample, source.notes, drop_missing=steps.drop_missing)
    known = {plain(name): i for i, name in enumerate(whole.columns)}
    for k, j in place.items():
        known[plain(lags[k].column if k in lags else columns[k])] = used.index(j)
    logged = _chosen(steps.log, known)
    differenced = _chosen(steps.diff, known)
    for i in logged:
        if (bad := sample.iloc[:, i] <= 0).any():
            date = label(bad.idxmax())
            raise InputError(
                f"Cannot take logs: {bad.name!r} is not positive at {date}. Shorten the sample, "
                "or leave that column out of --log."
            )

    index = sample.index if steps.diff is None else sample.index[1:]
    parts = {}
    for k, j in place.items():
        i = used.index(j)
        series = sample.iloc[:, i]
        if k in lags:
            earlier = whole.iloc[:, i][whole.index < sample.index[0]]
            series = pd.concat([earlier.dropna() if steps.drop_missing else earlier, series])
        series = _transform(series, log=i in logged, diff=i in differenced)
        parts[k] = (lags[k].of(series) if k in lags else series).reindex(index).to_frame()
    index = _with_lags(index, [parts[k] for k in lags], source.notes)
    parts |= {k: term.on(index) for k, term in built.items() if not isinstance(term, terms.Lag)}

    ordered = [parts[k].reindex(index) for k in range(len(columns))]
    frame = pd.concat(ordered, axis=1)
    _require_distinct(list(frame.columns), as_filed=False)
    frame.attrs["notes"] = list(dict.fromkeys(source.notes))
    frame.attrs["columns"] = [list(part.columns) for part in ordered]
    return frame


def _term(name: str | None, source: Source) -> terms.Term | None:
    """Return the term of this name. A real column comes first."""
    return None if name is None or source.table.matches(name) else terms.parse(name)


def _require_distinct(names: list[str], *, as_filed: bool) -> None:
    for name in names:
        if names.count(name) > 1:
            hint = f' For its lag write "lag({name})", or "lag({name},2)" for the second.'
            raise InputError(f"The column {name!r} is used twice.{hint if as_filed else ''}")


def _cut(frame: pd.DataFrame, start: str | None, end: str | None) -> pd.DataFrame:
    for option, date in (("start", start), ("end", end)):
        try:
            labels.between(frame.index, date or None, None)
        except InputError as error:
            raise InputError(f"Cannot read --{option} {date}. {error}") from None
    frame = frame.iloc[labels.between(frame.index, start or None, end or None)]
    if frame.empty:
        raise InputError(
            f"The file has no dates from {start or 'its start'} to {end or 'its end'}."
        )
    return frame


def _unbroken(frame: pd.DataFrame, notes: list[str], *, drop_missing: bool) -> pd.DataFrame:
    gaps = frame.isna().any(axis=1)
    if not gaps.any():
        return frame
    if drop_missing and not gaps.all():
        notes.append(
            f"Dropped {counted(int(gaps.sum()), 'date')} with missing values. The remaining "
            "observations are treated as consecutive."
        )
        return frame[~gaps]
    dates = [label(date) for date in frame.index[gaps][:4]]
    if gaps.sum() > 4:
        dates.append("...")
    raise InputError(
        f"Values are missing at {counted(int(gaps.sum()), 'date')}: {', '.join(dates)}. These "
        "tests need an unbroken series. Shorten the sample with --start and --end, or drop those "
        "dates with --drop-missing."
    )


def _chosen(names: list[str | None] | None, known: dict[str, int]) -> set[int]:
    if names is None:
        return set()
    return {known[one_of("column", plain(name), known)] if name else 0 for name in names or [None]}


def _transform(series: pd.Series, *, log: bool, diff: bool) -> pd.Series:
    if log:
        series = np.log(series.where(series > 0)).rename(f"log {series.name}")
    if diff:
        series = series.diff().rename(f"change in {series.name}")
    return series


def _with_lags(index: pd.Index, lagged: list[pd.DataFrame], notes: list[str]) -> pd.Index:
    """Return the dates from which on every lag has a value."""
    lacking = [row for part in lagged for row in np.flatnonzero(part.isna().any(axis=1))]
    if not lacking:
        return index
    index = index[max(lacking) + 1 :]
    if index.empty:
        raise InputError("The lags reach back further than the data. Ask for shorter ones.")
    notes.append(f"The lags need earlier values, so the sample starts at {label(index[0])}.")
    return index

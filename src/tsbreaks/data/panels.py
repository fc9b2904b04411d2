"""Recognise and split a long panel: a table that stacks its units, so that its dates repeat."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data import dates
from tsbreaks.data.calendar import index_warnings
from tsbreaks.data.reader.cells import plain, text_of
from tsbreaks.data.reader.date_columns import is_date_name, unit_of
from tsbreaks.errors import InputError

_COUNTS_OF_TIME = {"t", "wave", "round"}
_FEWEST_REPEATS = 4  # fewer are more likely to be slips than a second unit


@dataclass(frozen=True)
class Panel:
    """A long panel. Its three parts have a row for each row of the user's table.

    Attributes
    ----------
    units
        The columns that name each row's unit.
    dates
        Each row's date. If the table has none, its place within its unit.
    values
        The other columns.
    """

    units: pd.DataFrame
    dates: pd.Index
    values: pd.DataFrame

    @classmethod
    def of(cls, table: pd.DataFrame, by: Any) -> "Panel":
        """`by` names one or more columns, or levels of the index."""
        names = list(dict.fromkeys(by)) if isinstance(by, list | tuple) else [by]
        index, values = _levels(table), table.reset_index(drop=True)
        known = {key.name: key for key in index if key.name is not None} | dict(values.items())
        if not names or not all(pd.api.types.is_hashable(n) and n in known for n in names):
            listing = ", ".join(map(repr, list(known)[:12]))
            raise InputError(f"`by` must name the column of units. Choose from {listing}.")
        if table.empty:
            raise InputError("`frame` has no rows.")
        units = pd.concat([known[name] for name in names], axis=1)
        values = values.drop(columns=names, errors="ignore")
        timed = [own for _, own in values.items() if _is_time_column(own)]
        date = _date_of(units, [key for key in index if key.name not in names], timed)
        values = values.drop(columns=[own.name for own in timed])
        return cls(units, _sortable(date), values)

    def split(self) -> list[tuple[tuple[Any, ...], np.ndarray]]:
        """Return each unit's name and its rows in time order, as the units first appear."""
        groups = _groups(self.units).ngroup().to_numpy()
        rows = np.arange(groups.size)
        if self.dates.inferred_type not in ("string", "mixed", "mixed-integer"):
            rows = pd.Series(self.dates).sort_values(kind="stable").index.to_numpy()
        rows = rows[np.argsort(groups[rows], kind="stable")]
        parts = np.split(rows, np.flatnonzero(np.diff(groups[rows])) + 1)
        return [(tuple(self.units.iloc[own[0]]), own) for own in parts]

    def on_dates(self, data: Any, rows: np.ndarray) -> Any:
        """Return one unit's rows of `data`. A date that it skips, and others have, is missing."""
        own = self.dates[rows]
        data = data.iloc[rows].set_axis(own)
        if own.size > 2 and own.is_unique and own.is_monotonic_increasing and index_warnings(own):
            return data.reindex(
                self.dates[(self.dates >= own[0]) & (self.dates <= own[-1])].unique().sort_values()
            )
        return data


def refuse_long_panel(table: pd.DataFrame, advice: str) -> None:
    """Refuse a table whose columns would run several units together.

    `advice` ends the message. It may name the `{date}` and the `{unit}`.
    """
    index = _levels(table)
    keys = index + [own.reset_index(drop=True) for _, own in table.items() if _could_be_key(own)]
    calendars = [key for key in keys if _holds_dates(key)]
    if any(key.dropna().is_unique for key in calendars):
        return
    # A year repeats in any table of months, so the month is taken as a part of the date.
    parts = [key for key in keys if _is_part_of_date(key)]
    counts = [key for key in keys if _counts_time(key) or _among(key, index)]
    for date in [*calendars, *counts]:
        whole = [date, *(key for key in parts if key is not date)]
        if _repeats(whole) < _FEWEST_REPEATS:
            if _among(date, calendars):
                return
            continue
        units = _units(whole, [key for key in keys if not _among(key, whole)])
        if units or (_among(date, calendars) and not _among(date, index) and _restarts(date)):
            raise InputError(_message(date, units, advice))


def _levels(table: pd.DataFrame) -> list[pd.Series]:
    levels = range(table.index.nlevels) if not isinstance(table.index, pd.RangeIndex) else ()
    return [pd.Series(table.index.get_level_values(level)) for level in levels]


def _groups(units: pd.DataFrame) -> Any:
    return units.groupby(list(units.columns), sort=False, dropna=False, observed=True)


def _is_time_column(column: pd.Series) -> bool:
    """Whether a column holds dates. Numbers must be named as such, or they may be measurements."""
    if not _could_be_key(column):
        return False
    numeric = pd.api.types.is_numeric_dtype(column)
    return _counts_time(column) or (not numeric and _holds_dates(column))


def _date_of(units: pd.DataFrame, index: list[pd.Series], columns: list[pd.Series]) -> pd.Series:
    """Return the level of the index, or else the one column, that dates a unit's rows."""
    # Unnamed numbers may be no more than the numbers of the rows.
    dated = [
        key for key in index if _is_time_column(key) or (_holds_dates(key) and not key.is_unique)
    ]
    keys = [own for _, own in units.items()]
    for choices in (dated, columns):
        fitting = [key for key in choices if _repeats([key, *keys]) < key.count() / 4]
        fitting = [key for key in fitting if _holds_dates(key)] or fitting
        if len(fitting) > 1:
            names = " and ".join(repr(key.name) for key in fitting)
            raise InputError(f"{names} could each be the dates. Choose one with set_index.")
        if fitting:
            return fitting[0]
    for key in [*dated, *columns]:
        raise InputError(
            f"The dates in {key.name or 'the index'!r} repeat within a unit. Add to `by` the "
            "column that distinguishes those rows. If the rows are months or quarters, put their "
            "full dates in the index."
        )
    named = [key for key in index if key.name is not None and not _repeats([key, *keys])]
    return named[0] if named else _groups(units).cumcount() + 1


def _sortable(date: pd.Series) -> pd.Index:
    """Return dates that sort in time order. Text that is not beyond doubt stays as it is."""
    index = pd.Index(date.tolist() if date.dtype == "category" else date, name=date.name)
    if index.dtype.kind == "f" and (date % 1 == 0).all():
        return index.astype(int)
    if index.inferred_type == "string" and not index.hasnans:
        codes, texts = pd.factorize(index)
        found = dates.readings(texts)
        if found and len(found[0]) == len(texts) and found[0].equals(found[-1]):
            return found[0][codes]
    return index


def _message(date: pd.Series, units: list[pd.Series], advice: str) -> str:
    names = ["index" if key.name is None else key.name for key in (date, *units)]
    beside = f", once for each {' and '.join(map(repr, names[1:]))}" if units else ""
    unit = names[1:] if len(units) > 1 else [*names, "unit"][1]
    return (
        f"The table is a long panel: the dates in {names[0]!r} repeat{beside}. A test would "
        "wrongly treat all its units as one series. "
        f"{advice.format(date=repr(names[0]), unit=repr(unit))}"
    )


def _among(key: pd.Series, keys: list[pd.Series]) -> bool:
    return any(key is other for other in keys)


def _name(key: pd.Series) -> str:
    return plain(" ".join(map(str, key.name)) if isinstance(key.name, tuple) else key.name)


def _could_be_key(column: pd.Series) -> bool:
    """Whether a column can hold dates or units. Measurements with decimals cannot."""
    if column.dtype.kind == "f":
        return is_date_name(_name(column)) or bool((column.dropna() % 1 == 0).all())
    return all(map(pd.api.types.is_hashable, column)) if column.dtype == object else True


def _first_values(key: pd.Series) -> list[Any]:
    return key.dropna().drop_duplicates().head(50).tolist()


def _holds_dates(key: pd.Series) -> bool:
    written = (dates.split(text_of(value)) for value in _first_values(key))
    lowest = 100 if is_date_name(_name(key)) else 1500
    return key.nunique() > 1 and all(
        date and (date.kind == "short" or lowest <= date.year <= 2200) for date in written
    )


def _is_part_of_date(key: pd.Series) -> bool:
    seasons = [dates.season(text_of(value)) for value in _first_values(key)]
    return unit_of({_name(key)}) not in (None, "A") or (bool(seasons) and all(seasons))


def _counts_time(key: pd.Series) -> bool:
    return is_date_name(_name(key)) or _name(key) in _COUNTS_OF_TIME


def _repeats(keys: list[pd.Series]) -> int:
    """Return how many rows agree with an earlier row in all these columns."""
    return int(pd.concat(keys, axis=1, ignore_index=True)[keys[0].notna()].duplicated().sum())


def _units(date: list[pd.Series], others: list[pd.Series]) -> list[pd.Series]:
    """Return the column, or else the columns of words, that tell the rows of a date apart."""
    repeats = _repeats(date)
    most = pd.concat(date, axis=1, ignore_index=True).value_counts(dropna=False).max()
    few = [key for key in others if 1 < key.nunique() <= min(2 * most, len(key) / 2)]
    words = [key for key in few if not pd.api.types.is_numeric_dtype(key)]
    choices = [*([key] for key in words), words, *([key] for key in few)]
    return next((units for units in choices if _repeats(date + units) <= repeats / 20), [])


def _restarts(date: pd.Series) -> bool:
    """Whether dates mostly move on from row to row, and yet come back."""
    order = pd.factorize(date.dropna())[0]
    steps = np.diff(order)
    return bool(np.mean(steps == 1) > 0.8 and date.duplicated(keep=False).mean() > 0.5)

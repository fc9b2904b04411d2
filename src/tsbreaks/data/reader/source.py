"""An opened file, from which columns are taken."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from tsbreaks.data import dates
from tsbreaks.data.calendar import label
from tsbreaks.data.reader import numbers, order, sheets, table
from tsbreaks.data.reader.cells import Labelled, Sheet, plain
from tsbreaks.data.reader.guess import guess
from tsbreaks.data.reader.options import Options
from tsbreaks.errors import InputError, counted


class Source:
    """The table in a file, and the notes on what was assumed in reading it.

    A grid with one row a year and one column a month is one series if `frequency` says so, or
    if `unnamed` says that one series is wanted and no column was named.
    """

    def __init__(self, path: str | os.PathLike[str], options: Options, *, unnamed: bool) -> None:
        self.options = options
        self.notes: list[str] = []
        sheet = sheets.load(Path(path).expanduser(), options, self.notes)
        self.delimiter = sheet.delimiter
        _blank_out(sheet, options.missing)
        layout = guess(sheet, options, self.notes)
        self.table = table.read(sheet, layout, self.notes).where(options.where)
        kinds = [kind for _, kind, _ in layout.seasons]
        if options.frequency in kinds:
            self.table = self.table.unrolled(options.frequency)
        elif kinds and unnamed and options.frequency is None:
            self.table = self.table.unrolled(kinds[0])
            self.notes.append("The columns are parts of the year, and were read as one series.")
        if "%y" in (options.date_format or "") and options.first_year is None:
            self.notes.append(
                "Years of two digits were read as 1969 to 2068. For another span, set `first_year`."
            )

    def columns(self, wanted: Iterable[str | None] | None) -> list[int]:
        """Return the columns of these names. None is the one that is left; no list is all."""
        values = list(self.table.layout.value_columns)
        if not values:
            raise InputError("The file holds dates, but no column of numbers.")
        values = [j for j in values if not isinstance(self.table.body[0, j], Labelled)] or values
        if wanted is None:
            return values
        names = list(wanted)
        named = [self.table.column(name) for name in names if name is not None]
        rest = self._narrow([j for j in values if j not in named]) or values
        if None in names and len(rest) != 1:
            choices = self.table.listing(rest)
            raise InputError(
                f"The file has several value columns. Choose with `column`: {choices}."
                + self._grid_advice()
            )
        return [rest[0] if name is None else self.table.column(name) for name in names]

    def dated(self) -> tuple[pd.Index, np.ndarray]:
        """Return the dates in time order, and the table's row for each."""
        found, options = self.table, self.options
        if found.dates is None:
            return pd.RangeIndex(1, len(found.body) + 1, name="date"), np.arange(len(found.body))
        written = dates.to_calendar(found.dates, options.fiscal_year, self.notes)
        index, rows = dates.to_index(
            written, found.places, options.frequency, self.notes, dayfirst=options.dayfirst
        )
        kept = order.in_time_order(index, found, rows, options)
        if len(kept) < len(index):
            self.notes.append(
                f"Kept the {options.duplicates} row of each date, and left out "
                f"{counted(len(index) - len(kept), 'other row')}."
            )
        if found.layout.dates and found.layout.dates.early and index.year.min() < 100:
            self.notes.append(
                "Years before 100 were read as written. If they are years of two digits, set "
                "`first_year`."
            )
        return index[kept].rename("date"), rows[kept]

    def frame(self, columns: list[int]) -> pd.DataFrame:
        """Return these columns in time order. A skipped year, quarter, month or week is NaN."""
        found, options = self.table, self.options
        index, rows = self.dated()
        others = found.body[:500, list(found.layout.value_columns)].ravel()
        settle = partial(numbers.mark_of, others, self.delimiter, self.notes)
        places = found.places.take(rows)
        names = [found.layout.names[j] for j in columns]
        values = [numbers.parse(found.body[rows, j], places, options, settle) for j in columns]
        for name, column in zip(names, values, strict=True):
            if (code := numbers.suspect_code(column)) is not None:
                self.notes.append(
                    f"{name!r} holds {code:g}, which looks like a code for a missing value but "
                    "was read as a number. If it is one, name it in `missing`."
                )
        frame = pd.DataFrame(np.column_stack(values), index, names)
        if not isinstance(index, pd.PeriodIndex):
            return frame
        every = pd.period_range(index[0], index[-1], name="date")
        if index.freqstr == "D" and found.dates and found.dates[rows[0]].kind == "W":  # Stata's
            return frame.reindex(every[(every.day_of_year % 7 == 1) & (every.day_of_year < 365)])
        return frame if index.freqstr == "D" else frame.reindex(every)

    def trim(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Cut the dates at either end at which a column has no value."""
        complete = np.flatnonzero(frame.notna().all(axis=1))
        if not complete.size:
            names = " and ".join(map(repr, frame.columns[:5]))
            raise InputError(f"No date has a value for {names}.")
        early = complete[0]
        late = len(frame) - 1 - complete[-1]
        frame = frame.iloc[early : len(frame) - late]
        if early or late:
            sides = {"start": int(early), "end": int(late)}
            ends = [f"{counted(n, 'date')} at the {side}" for side, n in sides.items() if n]
            self.notes.append(
                f"Trimmed {' and '.join(ends)} because of missing values. The sample now runs "
                f"from {label(frame.index[0])} to {label(frame.index[-1])}."
            )
        return frame

    def _narrow(self, columns: list[int]) -> list[int]:
        """Return those of several columns that can be meant when none is named."""
        layout = self.table.layout
        seasons = {j for j, _, _ in layout.seasons}
        standard = [j for j in columns if plain(layout.names[j]) == "obs_value"]  # SDMX
        varying = [j for j in columns if len(set(self.table.body[:, j])) > 1]
        if len(varying) == 1 and plain(layout.names[varying[0]]) == "value":  # the rest are codes
            return varying
        return standard or [j for j in columns if j not in seasons] or columns

    def _grid_advice(self) -> str:
        """Say how to read columns that have only numbers, and could be the parts of a year."""
        layout = self.table.layout
        names = [layout.names[j].removeprefix("column ") for j in layout.value_columns]
        annual = self.table.dates and self.table.dates[0].kind == "A"
        if not annual or len(names) not in (4, 12) or not all(map(str.isdecimal, names)):
            return ""
        parts, frequency = ("months", "M") if len(names) == 12 else ("quarters", "Q")
        return f' If they are the {parts} of each year, set `frequency` to "{frequency}" instead.'


def _blank_out(sheet: Sheet, markers: Iterable[str]) -> None:
    """Mark as missing the cells that hold these words. Numbers are matched later, by value."""
    words = {plain(marker) for marker in markers if not numbers.is_number(marker)} - {""}
    if words:
        sheet.cells[np.vectorize(lambda cell: plain(cell) in words)(sheet.cells)] = "NA"

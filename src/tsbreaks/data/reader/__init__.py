"""Read time series from files as people really save them.

`sheets` turns a file into cells. `guess` describes them with a `layout.Layout`, which `verify`
checks. `table` follows the layout, and `source` turns its columns into numbers in time order.
"""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any, Literal

import pandas as pd

from tsbreaks.data.reader.options import Options
from tsbreaks.data.reader.source import Source
from tsbreaks.errors import DataWarning


def read_series(
    path: str | os.PathLike[str],
    column: str | None = None,
    *,
    frequency: str | None = None,
    **options: Any,
) -> pd.Series:
    r"""Read one series from a CSV, text, Excel, Stata or Parquet file.

    Parameters
    ----------
    path : str or path
        The file, which may be packed as .gz, or as a .zip that holds one table.
    column : str, optional
        The series' name, in any case. It is needed if the file holds several.
    frequency : {"A", "S", "Q", "M", "W", "D"}, optional
        The dates to read, if the file mixes years with quarters or months.
    **options
        Those of `read_frame`.

    Returns
    -------
    pandas.Series
        Floats in time order, indexed by period, or from 1 if the file has no dates. Missing
        values at either end are trimmed, and those inside are NaN.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "gdp.csv"
    >>> _ = path.write_text("Quartal;BIP\n1999 Q2;1.020,5\n1999 Q1;1.001,0\n")
    >>> tb.read_series(path).to_dict()
    {Period('1999Q1', 'Q-DEC'): 1001.0, Period('1999Q2', 'Q-DEC'): 1020.5}
    """
    return read_frame(path, [column], frequency=frequency, **options).iloc[:, 0]


def read_frame(
    path: str | os.PathLike[str],
    columns: Iterable[str | None] | None = None,
    *,
    frequency: str | None = None,
    date_column: str | Sequence[str] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Iterable[str] | str = (),
    duplicates: str | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header: int | Sequence[int] | Literal[False] | None = None,
    names: Sequence[str] | None = None,
    skip: int = 0,
    date_format: str | Literal[False] | None = None,
    first_year: int | None = None,
    fiscal_year: str | None = None,
    block: int | str | None = None,
    across: bool | None = None,
    delimiter: str | None = None,
) -> pd.DataFrame:
    """Read several series from one file, over the span that they all cover.

    An ambiguous file raises `InputError`, which names the option that settles it. Anything
    trimmed or assumed is reported by a `DataWarning`, and kept in ``attrs["notes"]``.

    Parameters
    ----------
    path, frequency
        As in `read_series`.
    columns : sequence of str, optional
        By default, every column of numbers.
    date_column : str or sequence of str, optional
        The column of dates, or several such as ``["year", "month"]``. Any column can be named by
        its place, as in "column 1".
    dayfirst : bool, optional
        Whether 01/02/2003 is the first of February.
    decimal : {".", ","}, optional
        The decimal mark.
    missing : str or sequence of str
        Further markers of a missing value, such as "-999". Numbers match by value.
    duplicates : {"first", "last"}, optional
        Which row to keep when a date repeats.
    where : mapping, optional
        Keep the rows with these values, as in ``{"country": "France"}``.
    sheet : str, optional
        The sheet of a workbook.
    encoding : str, optional
        The encoding of a text file.
    header : int, sequence of int or False, optional
        The rows that name the columns, counted as in pandas: from 0, after `skip`, and without
        the blank lines of a text file. Several are joined by spaces. False means no heading.
    names : sequence of str, optional
        A name for every column, the dates included, in place of the file's own.
    skip : int
        How many lines to skip at the top of the file.
    date_format : str, optional
        A `strptime` pattern, in which %q is the quarter and several date columns are joined by
        spaces. "excel" reads day numbers and "unix" seconds. "none" or False numbers the rows in
        the file's order.
    first_year : int, optional
        The earliest year that two digits can mean. For example, 1950 reads them as 1950 to 2049.
    fiscal_year : {"start", "end"}, optional
        For months or quarters listed under a year that does not open in January: whether it is
        named for the calendar year in which it starts or ends.
    block : int or str, optional
        One of several stacked tables, by its number from 1 or by part of its title.
    across : bool, optional
        Whether the dates run along a row, so that each series is a row.
    delimiter : str, optional
        The character between the cells of a text file. " " is any run of blanks.

    Returns
    -------
    pandas.DataFrame
    """
    given = locals()
    options = Options(**{own.name: given[own.name] for own in fields(Options)})
    wanted = [columns] if isinstance(columns, str) else None if columns is None else list(columns)
    source = Source(path, options, unnamed=wanted == [None])
    frame = source.trim(source.frame(source.columns(wanted)))
    frame.attrs["notes"] = list(dict.fromkeys(source.notes))
    for note in frame.attrs["notes"]:
        warnings.warn(note, DataWarning, stacklevel=2)
    return frame

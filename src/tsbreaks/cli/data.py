"""The options that turn a user's file into the data for a test."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from tsbreaks.data.dates import FREQUENCIES
from tsbreaks.data.prepare import Steps
from tsbreaks.data.reader.cells import plain
from tsbreaks.errors import InputError

_WORDS = {"true": True, "yes": True, "false": False, "no": False}


def boolean(text: str) -> bool:
    if text.lower() not in _WORDS:
        raise ValueError(text)
    return _WORDS[text.lower()]


def add_options(command: ArgumentParser, *, several: bool = False) -> None:
    command.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a CSV, text, Excel, Stata or Parquet file, which may be zipped",
    )
    add = command.add_argument_group("preparing the data").add_argument
    purpose = "a series to use; repeat the option for several" if several else "the series to test"
    add("--column", metavar="NAME", action="append", help=purpose)
    add(
        "--by",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the column that names the units of a long panel; each unit is tested in turn",
    )
    add("--start", metavar="DATE", help="the first date to use")
    add("--end", metavar="DATE", help="the last date to use")
    add(
        "--log",
        nargs="*",
        action="append",
        metavar="NAME",
        help="take logarithms of these columns, or of the series if none is named",
    )
    add(
        "--diff",
        "--difference",
        nargs="*",
        action="append",
        metavar="NAME",
        help="take first differences of these columns, or of the series if none is named; --log "
        "is applied first",
    )
    add(
        "--drop-missing",
        action="store_true",
        help="drop the dates inside the sample that have missing values",
    )
    add = command.add_argument_group("reading an ambiguous file").add_argument
    add("--frequency", choices=FREQUENCIES, help="the frequency to read, if the file mixes several")
    add(
        "--date-column",
        action="append",
        metavar="NAME",
        help="the column of dates, or several as in year,month",
    )
    add(
        "--date-format",
        metavar="PATTERN",
        help="the form of the dates: a pattern such as %%d/%%m/%%Y or %%Y-Q%%q, or else excel, "
        "unix or none",
    )
    add(
        "--first-year",
        type=int,
        metavar="YEAR",
        help="the earliest year that two digits can mean; 1950 reads them as 1950 to 2049",
    )
    add(
        "--fiscal-year",
        choices=["start", "end"],
        help="whether a fiscal year is named for the calendar year in which it starts or ends",
    )
    add(
        "--dayfirst",
        nargs="?",
        const=True,
        type=boolean,
        metavar="true|false",
        help="whether 01/02/2003 is the first of February",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--missing",
        nargs="+",
        action="extend",
        default=[],
        metavar="TEXT",
        help="further codes for a missing value, such as -999",
    )
    add("--duplicates", choices=["first", "last"], help="the row to keep when a date repeats")
    add(
        "--where",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=VALUE",
        help="keep the rows that meet every condition",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="the encoding of a text file")
    add(
        "--delimiter",
        metavar="CHARACTER",
        help="the character between the cells of a text file, or the word tab",
    )
    add("--skip", type=int, metavar="N", help="skip this many lines at the top of the file")
    add(
        "--header",
        nargs="+",
        action="extend",
        metavar="ROW",
        help="the rows that hold the columns' names, counted from 0 after --skip, or the word none",
    )
    add("--names", nargs="+", action="extend", metavar="NAME", help="a name for every column")
    add("--block", metavar="TITLE|NUMBER", help="the table to read, if the file stacks several")
    add("--across", action=BooleanOptionalAction, help="whether the dates run along a row")


def settings(arguments: Namespace) -> dict[str, Any]:
    """Return the arguments of `data.prepare.prepare`, but for the file and its columns."""
    given = {own.name: getattr(arguments, own.name) for own in fields(Steps)}
    given["header"] = _header(arguments.header)
    for name in ("log", "diff"):  # each use is a list; an empty one means the tested series
        uses = given[name]
        given[name] = uses and [column for use in uses for column in use or [None]]
    return given | {"where": _where(arguments.where)}


def _where(pairs: list[str]) -> dict[str, str]:
    """Return the conditions, all of which a row must meet. A column can have only one."""
    if not all("=" in pair for pair in pairs):
        raise InputError("--where takes NAME=VALUE, as in --where country=France.")
    chosen: dict[str, tuple[str, str]] = {}
    for name, value in (pair.split("=", 1) for pair in pairs):
        _, first = chosen.setdefault(plain(name), (name, value))
        if plain(first) != plain(value):
            raise InputError(
                f"--where gives {name!r} two values, {first!r} and {value!r}, but a row must meet "
                "every condition. Run the command once for each value."
            )
    return dict(chosen.values())


def _header(words: list[str] | None) -> list[int] | bool | None:
    if words is None:
        return None
    rows = " ".join(words).lower().replace(",", " ").split()
    if rows in (["none"], ["false"], ["no"]):
        return False
    if not all(row.isdecimal() for row in rows):
        raise InputError("--header takes row numbers from 0, as in --header 0 1, or none.")
    return [int(row) for row in rows]

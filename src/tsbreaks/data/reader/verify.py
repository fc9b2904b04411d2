"""Checks on a guessed layout. Each refusal names the option that settles the matter."""

import re
from typing import NoReturn

import numpy as np

from tsbreaks.data import dates
from tsbreaks.data.reader import numbers
from tsbreaks.data.reader.cells import (
    UNSAVED,
    CellValue,
    Sheet,
    plain,
    require_saved,
    sample,
    text_of,
)
from tsbreaks.data.reader.date_columns import is_date_name
from tsbreaks.data.reader.layout import DateLayout, Layout
from tsbreaks.data.reader.options import NO_DATES, Options
from tsbreaks.errors import InputError

DATE_ADVICE = (
    'Give the form in `date_format`, such as "%d/%m/%Y", "%Y-Q%q", or "excel" for day numbers, '
    'and the columns in `date_column`. With `date_format` "none" the rows are taken in the '
    "file's order, which must then be oldest first."
)
_COUNTER_NAMES = {"", "t", "obs", "index", "id", "n", "no", "unnamed: 0", "rownames", "column 1"}
_DATE_LIKE = re.compile(
    r"(?<!\d)(1[5-9]|20)\d\d(\d\d){0,5}(?!\d)|\d\D{1,12}\d|\d ?[年月년]|^(fy|[qmw]) ?\d\d?$"
)
_DAY_STEPS = {1, 2, 3, 4, 7, 28, 29, 30, 31, 89, 90, 91, 92, 365, 366}


def check(
    sheet: Sheet, layout: Layout, heading: int | None, options: Options, notes: list[str]
) -> None:
    """Refuse a layout that could put values under the wrong name, or against the wrong date."""
    if not layout.across and sheet.delimiter is not None:
        _require_alignment(sheet, layout.rows, heading)
    if layout.across and layout.dates is not None and sheet.delimiter in (" ", "  "):
        _require_even_rows(sheet, [*layout.dates.columns, *layout.value_columns])
    if layout.dates is not None:
        _check_dates(sheet, layout, layout.dates, options, notes)
    elif options.date_format != NO_DATES:
        _require_no_dates(sheet, layout, options.date_format)
        notes.append(
            "The file has no dates, so its rows are numbered from 1, skipping any empty ones."
        )


def is_counter(name: str, column: np.ndarray) -> bool:
    """Whether a column only numbers the rows."""
    if plain(name) not in _COUNTER_NAMES and not is_date_name(plain(name)):
        return False
    return any(
        all(text_of(cell) == str(number) for number, cell in enumerate(column, start))
        for start in (0, 1)
    )


def is_mistyped(text: str) -> bool:
    """Whether what stands in place of a date, next to the data, was meant as one."""
    years = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", text)
    if years and int(years[2]) > int(years[1]) + 1:  # a total or an average
        return False
    named = dates.season(text)
    return text[:1].isdigit() or UNSAVED in text or (named is not None and named[0] != "A")


def refuse_date(cell: CellValue, text: str, place: str) -> NoReturn:
    require_saved(cell, place)
    raise InputError(f"{place} has values, but we cannot read {text!r} as a date. {DATE_ADVICE}")


def _check_dates(
    sheet: Sheet, layout: Layout, form: DateLayout, options: Options, notes: list[str]
) -> None:
    """Make sure that the data do not start higher up, and say what was assumed."""
    cells, places = sheet.facing(across=layout.across)
    start = layout.rows.start
    for j in form.columns[1:2]:
        unnamed = layout.names[j].startswith("column ") and not options.date_column
        if unnamed and numbers.is_number(cells[start, j]):
            notes.append(f"The numbers in column {j + 1} were read as part of the date.")
    if start == 0 or (options.header and start - 1 in layout.heading_rows and not layout.across):
        return
    if any(map(numbers.is_number, cells[start - 1, list(layout.value_columns)])):
        text = form.texts(cells[start - 1 : start])[0]
        place = places[start - 1]
        if is_mistyped(text):
            require_saved(cells[start - 1, form.columns[0]], place)
            raise InputError(
                f"{place} has values, but we cannot read {text!r} as a date. Correct it, or if it "
                "is not data, set `header` or `skip`."
            )
        if _looks_like_date(plain(text)):
            notes.append(f"{place} has numbers beside {text!r}, and was taken for a heading.")


def _require_alignment(sheet: Sheet, rows: range, heading: int | None) -> None:
    """Refuse rows whose cells may have slid under the wrong names."""
    widths = sheet.widths[rows.start : rows.stop]
    blanks = sheet.delimiter in (" ", "  ")
    width = int(np.median(widths)) if heading is None else sheet.widths[heading]
    if width == 1 and widths.min() > 1:  # a title, not a row of names
        width = int(np.median(widths))
    for i in np.flatnonzero(widths != width) + rows.start:
        row = sheet.cells[i]
        own = sheet.widths[i]
        extra = own > width and any(map(numbers.is_number, row[width:]))
        short = blanks and 2 <= own < widths.max() <= width and numbers.is_number(row[own - 1])
        if short or (extra and (blanks or heading is not None)):
            raise InputError(
                f"Line {sheet.lines[i]} has {own} cells under {width} names. Quote numbers that "
                "contain the delimiter, and mark each missing value. If the heading is at fault, "
                "set `header` or `names`. To ignore lines at the top, set `skip`."
            )


def _require_even_rows(sheet: Sheet, rows: list[int]) -> None:
    """Refuse series in aligned text whose values may have slid under the wrong dates."""
    for row in rows:
        if sheet.widths[row] != sheet.widths[rows[0]]:
            raise InputError(
                f"Line {sheet.lines[row]} has {sheet.widths[row]} cells, but line "
                f"{sheet.lines[rows[0]]} has {sheet.widths[rows[0]]}. Quote names that contain "
                "blanks, and mark each missing value, or save the file with a `delimiter`."
            )


def _require_no_dates(sheet: Sheet, layout: Layout, pattern: str | None) -> None:
    """Refuse to number rows that have dates, since those might run backwards or have gaps."""
    cells, places = sheet.facing(across=layout.across)
    body = cells[layout.rows.start : layout.rows.stop]
    place = places[layout.rows.start]
    if pattern is not None:
        shown = ", ".join(repr(text_of(cell)) for cell in body[0, :4])
        raise InputError(f"No column has the `date_format` {pattern!r}. {place} has {shown}.")
    if len(layout.names) == 1:
        return
    for j, name in enumerate(layout.names):
        column = sample(body[:, j])
        if is_counter(name, body[:, j]):
            continue
        dated = _looks_like_dates(column, first=j == 0) or _years_and_parts(body[:300, j : j + 2])
        dated = dated or is_date_name(plain(name))
        if (dated or j == 0) and UNSAVED in list(column):
            require_saved(UNSAVED, f"The column {name!r}")
        if dated:
            raise InputError(
                f"{place} has {text_of(column[0])!r} under {name!r}, which we cannot read as a "
                f"date. {DATE_ADVICE}"
            )
    names = np.array([layout.names[j] for j in layout.value_columns], dtype=object)
    named = not any(name.startswith("column ") for name in names)
    if named and len(names) > max(len(body), 5) and _looks_like_dates(names, first=False):
        raise InputError(
            f"The headings, such as {names[0]!r}, look like dates that we cannot read. "
            f"{DATE_ADVICE}"
        )


def _looks_like_dates(column: np.ndarray, *, first: bool) -> bool:
    texts = [plain(cell) for cell in column if not numbers.is_gap(cell)]
    if len(set(texts)) < 2:
        return False
    words = [t for t in texts if not numbers.is_number(t) or t[-3:].isalpha()]
    if 2 * len(words) > len(texts):
        return 2 * sum(map(_looks_like_date, words)) > len(texts)
    if not first or len(texts) < 5 or not all(re.fullmatch(r"\d+(\.\d+)?", t) for t in texts):
        return False
    return _counts_time(np.array(texts, dtype=float))


def _years_and_parts(pair: np.ndarray) -> bool:
    """Whether one year, or a few in order, stand beside numbers that could be months or weeks."""
    rows = [(text_of(row[0]), text_of(row[-1])) for row in pair]
    fitting = [
        year
        for year, part in rows
        if re.fullmatch(r"((18|19|20)\d\d)?", year) and part.isdecimal() and 1 <= int(part) <= 53
    ]
    years = [year for year in fitting if year]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    return bool(years) and in_order and len(fitting) > 0.8 * len(rows)


def _looks_like_date(text: str) -> bool:
    if _DATE_LIKE.search(text) or text in dates.MONTHS:
        return True
    has_month = any(word in dates.MONTHS for word in re.findall(r"[^\W\d_]+", text))
    return has_month and any(map(str.isdigit, text))


def _counts_time(values: np.ndarray) -> bool:
    """Whether numbers move one way like years, a spreadsheet's days or a clock's seconds."""
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()) or (values % 1).any():
        return False
    steps = np.abs(steps)
    low = values.min()
    high = values.max()
    for digits in (0, 1, 2, 3, 4, 6, 8, 10):  # a year, and perhaps a quarter, week, day or time
        in_range = low // 10**digits >= 1800 and high // 10**digits <= 2100
        regular = np.mean(steps == np.median(steps)) > 0.6
        if in_range and (regular or (digits == 0 and steps.max() <= 10)):
            return True
    if low > 10_000 and high < 60_000:
        return bool(np.isin(steps, list(_DAY_STEPS)).mean() > 0.9)
    return bool(low > 1e8 and np.mean(steps % 60 == 0) > 0.9 and len(set(steps)) <= 8)

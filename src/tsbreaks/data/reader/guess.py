"""Guess the layout of a sheet, keeping to whatever the user has set."""

from dataclasses import replace

import numpy as np

from tsbreaks.data import dates
from tsbreaks.data.reader import blocks, date_columns, headings, numbers, verify
from tsbreaks.data.reader.cells import Sheet, plain, sample
from tsbreaks.data.reader.layout import DateLayout, Layout
from tsbreaks.data.reader.options import NO_DATES, Options
from tsbreaks.errors import InputError

_PARTS = {"M": 12, "Q": 4, "S": 2}


def guess(sheet: Sheet, options: Options, notes: list[str]) -> Layout:
    """Return the layout of the table that `options` ask for, once it has passed the checks."""
    block = _block(sheet, options, notes)
    sheet = sheet.take(block)
    header = _header_rows(sheet, options)
    across, date = _dates(sheet.cells, header, options)
    cells, _ = sheet.facing(across=across)
    if across:
        header = None  # its rows hold the dates

    own = () if date is None else date.columns
    top = max(header) + 1 if header else 0
    rows = _data_rows(cells, top, date, anywhere=header is None)
    body = cells[rows.start : rows.stop]
    above = cells[: rows.start]
    numeric = [j for j in range(cells.shape[1]) if j not in own and _is_numeric(body[:, j])]

    if sheet.delimiter in (" ", "  ") and not across and cells.shape[1] > 1:
        above = np.where(sheet.widths[: rows.start, None] > 1, above, "")  # titles name nothing

    if header is None:
        aliases = tuple(i for i, row in enumerate(above) if any(row != ""))
        main = headings.main_row(above, own[0] if own else None, numeric, across=across)
        joined = headings.joined_rows(above, numeric, across=across)
        names = headings.guess_names(above, main, joined, numeric, across=across)
    else:
        main = header[-1] if header else None
        joined = aliases = header
        names = headings.full_names(cells[list(header)], numeric)
    if options.names is not None:
        names = headings.given_names(options.names, body, numeric, across=across)
        main, joined, aliases = None, (), ()
    names = [name or f"column {j}" for j, name in enumerate(names, 1)]

    values = [j for j in numeric if not verify.is_counter(names[j], body[:, j])]
    if date is None:
        values = values or numeric
    layout = Layout(block, across, rows, joined, aliases, tuple(names), date, tuple(values))
    if date is not None:
        layout = _with_other_dates(layout, date, body)
        layout = replace(layout, seasons=_seasons(layout, date, body, options.frequency))
    verify.check(sheet, layout, main, options, notes)
    return layout


def _block(sheet: Sheet, options: Options, notes: list[str]) -> tuple[range, ...]:
    """Return the rows of the one table to read."""
    header = _header_rows(sheet, options) if options.block is None else None
    top = min(header) if header else 0
    below = sheet.take([range(top, len(sheet.cells))])
    header = header and tuple(row - top for row in header)
    across, date = _dates(below.cells, header, options)
    if date is None and options.block is None:
        return (range(top, len(sheet.cells)),)
    found = blocks.across(below, date) if across and date else blocks.down(below, date)
    chosen = blocks.choose(found, options, notes)
    return tuple(range(rows.start + top, rows.stop + top) for rows in chosen)


def _header_rows(sheet: Sheet, options: Options) -> tuple[int, ...] | None:
    """Return the rows that `header` names. With `block`, it counts from the top of the block."""
    if not options.header:
        return options.header
    counted = sheet.numbers if options.block is None else sheet.numbers - sheet.numbers[0]
    rows = np.flatnonzero(np.isin(counted, options.header)).tolist()
    if not rows or rows[-1] == len(counted) - 1:
        raise InputError(
            f"`header` is {', '.join(map(str, options.header))}, but that row is empty or has no "
            "data below it. Rows count from 0, after those in `skip`."
        )
    return tuple(rows)


def _dates(
    cells: np.ndarray, header: tuple[int, ...] | None, options: Options
) -> tuple[bool, DateLayout | None]:
    """Return whether the dates run along a row, and which cells make them."""
    if options.date_format == NO_DATES:
        return bool(options.across), None
    down = None
    if not options.across:
        top = max(header) + 1 if header else 0
        down = date_columns.find(cells[top:], _labels(cells, header, options), options)
    along = None
    if options.across or (options.across is None and not options.date_column):
        turned = cells[: max(header) + 1 if header else date_columns.SEARCHED].T
        if header and turned.shape[1] == 1:
            turned = cells[:2].T
        along = date_columns.find(turned, date_columns.labels_of(turned), options)
    longer = along and along.count > max(down.count if down else 0, 2)
    if options.across or (longer and not (down and down.named)):
        return True, along.layout if along else None
    return False, down.layout if down else None


def _labels(cells: np.ndarray, header: tuple[int, ...] | None, options: Options) -> list[set[str]]:
    """Return what each column may be called."""
    if options.names is not None:
        names = list(options.names)
        filled = np.flatnonzero((sample(cells) != "").any(axis=0)).tolist()
        columns = filled if len(filled) == len(names) else range(len(names))
        given = dict(zip(columns, names, strict=True))
        return [{plain(given.get(j, ""))} for j in range(cells.shape[1])]
    if header is None:
        return date_columns.labels_of(cells)
    rows = cells[list(header)]
    joined = headings.join(rows)
    return [{plain(name), *map(plain, own)} for name, own in zip(joined, rows.T, strict=True)]


def _is_numeric(column: np.ndarray) -> bool:
    """Whether numbers outnumber words, counting from the first number."""
    column = column[column != ""]
    filled = [cell for cell in sample(column) if not numbers.is_gap(cell)]
    if len(filled) < 20 and len(column) > len(sample(column)):
        filled = [cell for cell in column if not numbers.is_gap(cell)]
    kinds = [numbers.is_number(cell) for cell in filled]
    count = sum(kinds)
    if count == 0:
        return False
    span = len(kinds) - kinds.index(True) - kinds[::-1].index(True)
    return 2 * count >= span and (count > 1 or len(filled) < 3)


def _data_rows(cells: np.ndarray, top: int, date: DateLayout | None, *, anywhere: bool) -> range:
    """Return the rows from the first to the last with a number, and their empty neighbours.

    Unless the data can start `anywhere`, a table without dates starts at `top`.
    """
    own = () if date is None else date.columns
    numeric = [j for j in range(cells.shape[1]) if j not in own and _is_numeric(cells[top:, j])]
    texts = [] if date is None else date.texts(cells)

    def belongs(row: int) -> bool:
        if date is not None:
            return date.split(texts[row]) is not None
        values = cells[row, numeric]
        known = all(numbers.is_missing(cell) or numbers.is_number(cell) for cell in values)
        return known and any(values != "")

    def edge(rows: range) -> int:
        for row in rows:
            if belongs(row) and any(map(numbers.is_number, cells[row, numeric])):
                while row - rows.step in rows and belongs(row - rows.step):
                    row -= rows.step
                return row
        if date is not None and numeric:
            row = next(i for i in rows if any(map(numbers.is_number, cells[i, numeric])))
            verify.refuse_date(cells[row, own[0]], texts[row], "The table")
        raise InputError(
            "The file holds no column of numbers. If its lines were not split into cells "
            "correctly, set `delimiter`. If words mark its missing values, name them in "
            "`missing`."
        )

    first = edge(range(top, len(cells)))
    last = edge(range(len(cells) - 1, top - 1, -1))
    return range(first if anywhere or date is not None else top, last + 1)


def _with_other_dates(layout: Layout, date: DateLayout, body: np.ndarray) -> Layout:
    """Set aside the columns of tables alongside, which have other dates under the same name."""
    own = date.columns[0]
    rows = sample(body)
    name = plain(layout.names[own])
    starts = [own]
    for j in range(body.shape[1]):
        other = plain(layout.names[j])
        unnamed_values = j in layout.value_columns and other.startswith("column ")
        if j in date.columns or layout.across or unnamed_values:
            continue
        alike = other == name or other.rstrip("0123456789._ ") == name.rstrip("0123456789._ ")
        apart = j > 0 and j not in layout.value_columns and all(rows[:, j - 1] == "")
        filled = [cell for cell in rows[:, j] if cell != ""]
        if (alike or apart) and filled and all(dates.split(cell) for cell in filled):
            starts.append(j)
    starts.sort()
    foreign = {}
    for j in layout.value_columns:
        start = max((k for k in starts if k <= j), default=own)
        if start != own and any(body[:, start] != body[:, own]):
            foreign[j] = start
    values = tuple(j for j in layout.value_columns if j not in foreign)
    return replace(layout, value_columns=values, other_dates=tuple(foreign.items()))


def _seasons(
    layout: Layout, date: DateLayout, body: np.ndarray, frequency: str | None
) -> tuple[tuple[int, str, int], ...]:
    """Return the columns that are the months, quarters or halves of each row's year."""
    texts = date.texts(body[:3])
    first = date.split(texts[0])
    if first is None or (first.kind != "A" and not all(map(dates.fiscal_start, texts))):
        return ()
    named = [(j, *found) for j, name in enumerate(layout.names) if (found := dates.season(name))]
    if any(plain(name) in dates.MONTHS for name in layout.names):  # DJF is then their average
        named = [own for own in named if plain(layout.names[own[0]]) not in dates.RUNNING_SEASONS]
    seasons = []
    for kind, count in _PARTS.items():
        if kind == "S" and first.kind != "A":
            continue
        own = [season for season in named if season[1] == kind]
        if sorted(number for _, _, number in own) == list(range(1, count + 1)):
            seasons += own
    values = layout.value_columns
    if not seasons and first.kind == "A" and frequency and len(values) == _PARTS.get(frequency):
        for number, j in enumerate(values, 1):
            if layout.names[j].lstrip("0") not in (f"column {j + 1}", str(number)):
                return ()
            seasons.append((j, frequency, number))
    return tuple(seasons)

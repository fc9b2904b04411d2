"""Guess which cells make the dates."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tsbreaks.data import dates
from tsbreaks.data.reader import numbers
from tsbreaks.data.reader.cells import CellValue, plain, sample, text_of
from tsbreaks.data.reader.layout import DateLayout
from tsbreaks.data.reader.options import Options
from tsbreaks.errors import InputError

SEARCHED = 100  # columns that are always tried as the dates
_UNITS = {
    "A": "year years yr yyyy jahr année annee año ano anno jaar 年 年份",
    "M": "month mon mo mm mn mth monat mois mes mês mese maand 月 月份",
    "Q": "quarter qtr q quartal trimestre kwartaal 季度",
    "w": "week wk woche kw semaine semana",
    "": "period periode période",
    "D": "day dd dy tag jour día dia giorno dag 日",
    "hour": "hour hr hh stunde time",
    "minute": "minute min",
}
_DATE_NAME = re.compile(
    r"(obs(ervation)?|ref|time|fiscal|financial|calendar)?[ _]?(dates?|daten?|datum|time"
    r"|period[eo]?|years?|yr|jahr|ann[ée]e|año|fecha|quarter|month|day|yyyymm(dd)?)"
    r"|datetime|timestamp|zeit(raum)?|时间|日期|年月日?|年份|年度|날짜"
)
_TIME = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?", re.I)


@dataclass(frozen=True)
class Candidate:
    """A reading of the dates, with the evidence for it."""

    layout: DateLayout
    count: int
    distinct: float
    named: bool
    in_words: bool
    found: dict[int, dates.Written]


def is_date_name(name: str) -> bool:
    return bool(_DATE_NAME.fullmatch(name))


def labels_of(cells: np.ndarray) -> list[set[str]]:
    """Return the words near the top of each column, among which is its name."""
    top = cells[: 500 if cells.shape[1] <= SEARCHED else 30]
    return [
        {plain(cell) for cell in column if isinstance(cell, str) and not numbers.is_number(cell)}
        - {""}
        for column in top.T
    ]


def find(cells: np.ndarray, labels: list[set[str]], options: Options) -> Candidate | None:
    """Return the dates that run down `cells`, whose columns may have these names."""
    rows = sample(cells)
    units = list(map(unit_of, labels))
    if options.date_column:
        layout = _layout(_named(cells, labels, options.date_column), rows, units, options)
        return Candidate(layout, len(cells), 1.0, named=True, in_words=True, found={})
    if cells.shape[1] == 1:
        return None
    named = [any(map(is_date_name, own)) for own in labels]
    starts = _likely(rows[len(rows) // 2], named, options)
    sizes = (1, 2, 3, 4) if " " in (options.date_format or "") else (1,)
    best = None
    for columns in (tuple(range(j, j + n)) for n in sizes for j in starts if j + n <= len(labels)):
        doubtful = not options.date_format and units[columns[0]] != "A"
        if doubtful and _holds_values(rows[:, columns[0]], options.first_year):
            continue
        found = _judge(_layout(columns, rows, units, options), rows, named, len(cells))
        if found and (best is None or _is_better(found, best)):
            best = found
    return best


def _likely(row: np.ndarray, named: list[bool], options: Options) -> list[int]:
    """Return the first columns, and those further right whose name or cell suggests a date."""
    split = DateLayout((), "", options.date_format, options.first_year).split
    far = [j for j in range(SEARCHED, len(row)) if named[j] or split(text_of(row[j]))]
    far.sort(key=lambda j: (not named[j], numbers.is_number(row[j])))
    return [*range(len(row))[:SEARCHED], *sorted(far[:SEARCHED])]


def _holds_values(column: np.ndarray, first_year: int | None) -> bool:
    """Whether the middle of a column has too many numbers that cannot be dates."""
    middle = column[len(column) // 2 :][:40]
    figures = [cell for cell in middle if numbers.is_number(cell)]
    return sum(dates.split(cell, first_year) is None for cell in figures) > len(middle) / 2


def _named(cells: np.ndarray, labels: list[set[str]], names: tuple[str, ...]) -> tuple[int, ...]:
    def matches(name: str) -> list[int]:
        wanted = plain(name)
        known = [j for j, own in enumerate(labels) if wanted in own]
        placed = [j for j in range(cells.shape[1]) if wanted == f"column {j + 1}"]
        far = (j for j, column in enumerate(cells[:SEARCHED].T) if wanted in map(plain, column))
        return known or placed or list(far)

    pieces = [piece for name in names for piece in ([name] if matches(name) else name.split(","))]
    for piece in pieces:
        if not matches(piece):
            raise InputError(
                f"No column is named {piece!r}, which was given as `date_column`. Refer to a "
                'column without a name by its position, as in "column 1".'
            )
    return tuple(matches(piece)[0] for piece in pieces)


def _layout(
    columns: tuple[int, ...], rows: np.ndarray, units: list[str | None], options: Options
) -> DateLayout:
    if options.date_format:
        return DateLayout(columns, "", options.date_format, options.first_year)
    if len(columns) == 1:
        columns += _completion(columns[0], rows, units, options.first_year)
    elif all(units[j] not in (None, "hour") for j in columns):
        columns = tuple(sorted(columns, key=lambda j: list(_UNITS).index(units[j] or "")))
    if len(columns) > 1:
        part = units[columns[1]] if units[columns[1]] in ("Q", "M", "w") else ""
        return DateLayout(columns, part or "", None, options.first_year)
    whole = _whole(rows[:, columns[0]]) or [0]
    years = 1000 <= np.median(whole) <= 2200 or (units[columns[0]] == "A" and max(whole) >= 100)
    # In "1950, 51, 52" the small numbers are short for later years.
    short = any(1 < min(a, b) < 100 < max(a, b) and (b - a) % 100 == 1 for a, b in pairwise(whole))
    early = bool(years) and not short and options.first_year is None
    return DateLayout(columns, "", None, options.first_year, early)


def unit_of(labels: set[str]) -> str | None:
    """Return the part of a date that a column with these names holds."""
    return next((unit for unit, names in _UNITS.items() if labels & set(names.split())), None)


def _completion(
    column: int, rows: np.ndarray, units: list[str | None], first_year: int | None
) -> tuple[int, ...]:
    """Return the columns that complete a year or a day: the month and day, or the time."""
    texts = (text_of(cell).removesuffix(".0") for cell in rows[:, column])
    found = {i: date for i, text in enumerate(texts) if (date := dates.split(text, first_year))}
    if not found:
        return ()
    body = rows[min(found) :]
    others = [j for j, unit in enumerate(units) if unit or abs(j - column) < SEARCHED]
    others = sorted(set(others) - {column}, key=lambda j: (abs(j - column), -j))
    repeats = len({date[:6] for date in found.values()}) < len(found)
    fiscal = all(dates.fiscal_start(text_of(cell)) for cell in rows[list(found), column])
    if not fiscal and sum(date.kind == "A" for date in found.values()) < 0.9 * len(found):
        times = (j for j in others if _share(body[:, j], _TIME.fullmatch) > 0.8)
        return tuple(times)[:1] if repeats else ()

    named = {unit: j for j in reversed(others) if (unit := units[j]) is not None}
    part = None
    if units[column] == "A":
        part = next((named[unit] for unit in ("M", "Q", "") if unit in named), None)
    if part is None and (repeats or 2 * list(body[:, column]).count("") >= len(found)):
        fitting = [j for j in others if any(map(_could_be_part, rows[list(found), j]))]
        part = next((j for j in fitting if _is_season(body[:, j])), None)
        if part is None:
            part = next((j for j in fitting if units[j] in ("M", "Q", "w", "")), None)
        beside = column + 1
        if (
            part is None
            and _is_unnamed(rows, min(found), beside)
            and _cycles(body[:, [column, beside]])
        ):
            part = beside
    if part is None:
        return ()

    columns = [part]
    if "D" in named and units[part] not in ("Q", "w"):
        columns.append(named["D"])
    elif _is_unnamed(rows, min(found), part + 1) and _counts_days(body[:, part : part + 2]):
        columns.append(part + 1)
    for unit in ("hour", "minute"):
        keys = [tuple(row) for row in rows[list(found)][:, [column, *columns]]]
        if len(columns) > 1 and unit in named and len(set(keys)) < len(keys):
            columns.append(named[unit])
    return tuple(columns)


def _share(column: np.ndarray, test: Callable[[str], object]) -> float:
    texts = [text_of(cell) for cell in column[:60] if cell != ""]
    return sum(map(bool, map(test, texts))) / max(len(texts), 1)


def _could_be_part(cell: CellValue) -> bool:
    text = text_of(cell)
    return not text or text.isdecimal() or dates.season(text) is not None


def _is_season(column: np.ndarray) -> bool:
    """Whether a column names months or quarters. I and II alone could be anything."""
    if _share(column, dates.season) < 0.7:
        return False
    texts = {plain(cell) for cell in column if dates.season(text_of(cell))}
    return len(texts) > 1 and not texts <= {"i", "ii", "iii"}


def _is_unnamed(rows: np.ndarray, first: int, column: int) -> bool:
    return column < rows.shape[1] and (first == 0 or rows[first - 1, column] == "")


def _whole(column: Iterable[CellValue]) -> list[int]:
    return [int(text) for cell in column if (text := text_of(cell)).isdecimal()]


def _cycles(pair: np.ndarray) -> bool:
    """Whether the second column runs through the months or quarters of the years in the first."""
    year = 0
    counted = []
    for own, part in pair:
        year = next(iter(_whole([own])), year)
        counted += [(year, number) for number in _whole([part])]
    if len(counted) < max(3, 0.8 * len(pair)):
        return False
    years, parts = np.array(counted).T
    if parts.min() < 1 or parts.max() > 12:
        return False
    steps = (np.diff(length * years + parts) for length in (4, 12))
    return any(np.isin(own, (0, step)).mean() > 0.85 for own in steps for step in (1, -1))


def _counts_days(pair: np.ndarray) -> bool:
    """Whether the second column counts the days within the months of the first."""
    days = _whole(pair[:, 1])
    stays = [a == b for a, b in pairwise(pair[:, 0])]
    if len(days) < max(3, 0.8 * len(pair)) or np.mean(stays) < 0.5:
        return False
    return min(days) >= 1 and max(days) <= 31 and np.median(np.abs(np.diff(days))) in (1, 7)


def _judge(layout: DateLayout, rows: np.ndarray, names: list[bool], size: int) -> Candidate | None:
    """Return the evidence for a layout. `names` says which columns are named like dates."""
    texts = layout.texts(rows)
    found = {row: date for row, text in enumerate(texts) if (date := layout.split(text))}
    as_numbers = sum(numbers.is_number(texts[row]) for row in found)
    others = sum(map(numbers.is_number, texts)) - as_numbers
    distinct = len({texts[row] for row in found})
    named = names[layout.columns[0]]
    if len(found) < 2 or others > len(found) / 10 or (distinct == 1 and not named):
        return None
    in_words = as_numbers < 0.75 * len(found)
    years = [date.year for date in found.values()]
    if len(layout.columns) > 1 and not named and not 1000 <= np.median(years) <= 2200:
        return None
    if not (in_words or named or layout.format or _runs_like_years(found)):
        return None
    decimal = not (named or in_words) and any(date.kind == "decimal" for date in found.values())
    if decimal and (any(names) or min(years) < 1500):  # a rising index, such as 1001.25
        return None
    count = len(found) * size // len(rows)
    return Candidate(layout, count, distinct / len(found), named, in_words, found)


def _is_better(later: Candidate, best: Candidate) -> bool:
    """The first column of dates wins, unless it is only a note's, or a later one says more."""
    if later.count > 2 * best.count:
        return True
    if later.count < 0.9 * best.count:
        return False
    if later.distinct >= best.distinct and _contradicts(later, best):
        return True
    if later.named and not best.named:
        return best.distinct < 1 or not best.in_words
    if best.named and not later.named:
        return later.in_words and later.distinct > best.distinct
    if later.in_words and not best.in_words:
        return later.distinct >= best.distinct
    return later.distinct > 2 * best.distinct


def _contradicts(days: Candidate, weeks: Candidate) -> bool:
    """Whether a column of days shows that the weeks beside it are not numbered as ISO's are."""
    rows = [row for row, date in weeks.found.items() if date.kind == "W" and row in days.found]
    readings = dates.readings(days.found[row].text for row in rows) if rows and days.named else []
    written = [int(weeks.found[row].part) for row in rows]
    differ = [list(own.week) != written for own in readings if own.freqstr == "D"]
    return bool(differ) and all(differ)


def _runs_like_years(every: dict[int, dates.Written]) -> bool:
    """Whether plain numbers such as 1999 or 199901 advance as only a calendar does."""
    found = {row: date for row, date in every.items() if date.year >= 1000}
    years = [date.year for date in every.values()]
    if years == sorted(set(years)) and {1000, 1001, 1500} & set(years) == {1000, 1500}:
        return 1800 < years[-1] < 2100  # the benchmarks of a long history
    if len(found) < 0.8 * len(every) or max(years) > 2200:
        return False
    # A stacked table starts afresh, so only neighbouring rows are compared.
    pairs = [(found[row], found[row + 1]) for row in found if row + 1 in found]
    pairs = pairs or list(pairwise(found.values()))
    steps = np.array([b.year - a.year for a, b in pairs])
    if all(date.kind == "A" for date in found.values()) and steps.all():
        step = np.median(steps)
        return bool(np.mean(steps == step) > 0.8 and abs(step) in (1, 5, 10))
    # Values that hover near 2000 go up and down. Dates do not.
    rising = np.mean([_key(a) <= _key(b) for a, b in pairs])
    falling = np.mean([_key(a) >= _key(b) for a, b in pairs])
    forward = np.isin(steps, (0, 1)).mean() > 0.9 and rising > 0.8
    return bool(forward or (np.isin(steps, (0, -1)).mean() > 0.9 and falling > 0.8))


def _key(date: dates.Written) -> tuple[int, float, int]:
    part = float("0." + date.part) if date.kind == "decimal" else int(date.part or 0)
    return date.year, part, date.day

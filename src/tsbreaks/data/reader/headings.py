"""Guess the names of the columns from the rows above the data."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from tsbreaks.data.reader import numbers
from tsbreaks.data.reader.cells import plain, text_of
from tsbreaks.data.reader.date_columns import is_date_name
from tsbreaks.errors import InputError, counted


def main_row(above: np.ndarray, date: int | None, values: list[int], *, across: bool) -> int | None:
    """Return the row that names the columns: one that says "date", or else the fullest."""

    def merit(number: int) -> tuple[bool, int, int, int]:
        row = above[number]
        label = "" if date is None else plain(row[date])
        words = [j for j, cell in enumerate(row) if cell != "" and not numbers.is_number(cell)]
        named = len(words) > 1 and (label == "cdid" or is_date_name(label))
        reach = (
            max(set(words).intersection(values), default=-1) if across else max(words, default=-1)
        )
        return named, reach, min(len(words), 2), -number if across else number

    def variety(number: int) -> int:
        return len({cell for cell in above[number, values] if not numbers.is_number(cell)})

    best = max(range(len(above)), key=merit, default=None)
    if across and best is not None and variety(best) < len(values):
        return max([best, *range(len(above))], key=variety)
    return best


def joined_rows(above: np.ndarray, values: list[int], *, across: bool) -> tuple[int, ...]:
    """Return the run of rows next to the data that say something about the columns of values."""
    filled = [i for i in range(len(above)) if any(above[i, values] != "")]
    if across:
        return tuple(filled)
    run = filled[-1:]
    while run and run[0] - 1 in filled:
        run.insert(0, run[0] - 1)
    return tuple(run)


def join(rows: np.ndarray, spread: int = 0) -> list[str]:
    """Join each column's cells by spaces.

    In the `spread` rows above the last, a cell is merged: it covers the blanks to its right.
    """
    texts = [[" ".join(text_of(cell).split()) for cell in row] for row in rows]
    for row in texts[-1 - spread : -1]:
        for j in range(2, len(row)):
            row[j] = row[j] or row[j - 1]
    return [" ".join(row[j] for row in texts if row[j]) for j in range(rows.shape[1])]


def full_names(rows: np.ndarray, values: list[int]) -> list[str]:
    """Join these heading rows. As few count as merged as will keep the names from repeating."""
    joined = (join(rows, spread) for spread in range(len(rows) or 1))
    return min(joined, key=lambda names: -len({names[j] for j in values}))


def guess_names(
    above: np.ndarray, main: int | None, joined: Sequence[int], values: list[int], *, across: bool
) -> list[str]:
    """Return the names in the main row, joined with the others where they do not suffice."""
    if main is None:
        return [""] * above.shape[1]
    names = join(above[[main]])
    repeated = _repeated(names, values)
    if across:
        telling = [i for i in joined if len(set(above[i, values])) > 1]
        full = join(above[telling])
        unclear = [j for j in values if names[j] in repeated]
    else:
        full = full_names(above[list(joined)], values)
        unclear = [j for j in values if repeated or not names[j]]
    for j in unclear:
        names[j] = full[j] or names[j]
    return names


def given_names(
    given: Sequence[str], body: np.ndarray, values: list[int], *, across: bool
) -> list[str]:
    """Return the user's names, which cover every column, or every column that is not empty."""
    width = body.shape[1]
    filled = values if across else [j for j in range(width) if any(body[:, j] != "")]
    columns = range(width) if len(given) == width and not across else filled
    if len(given) != len(columns):
        what = "rows of values" if across else "columns, the dates included"
        raise InputError(
            f"`names` has {counted(len(given), 'name')}, but the table has {len(filled)} {what}."
        )
    names = dict(zip(columns, given, strict=True))
    return [names.get(j, "") for j in range(width)]


def _repeated(names: list[str], values: list[int]) -> set[str]:
    return {name for name, count in Counter(names[j] for j in values).items() if name and count > 1}

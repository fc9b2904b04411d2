"""Delimited text: its encoding, its delimiter and its rows."""

import codecs
import csv
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

from tsbreaks.data import dates
from tsbreaks.data.reader import aligned, limits, numbers
from tsbreaks.data.reader.cells import Sheet, from_rows, plain
from tsbreaks.data.reader.date_columns import is_date_name
from tsbreaks.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In order of preference. "" is a single column, and blanks separate aligned text.
_DELIMITERS = ["\t", ";", ",", "|", "", "  ", " "]
_DATA_LINE = re.compile(r"\n\W?\d")
_ROW_NAME = re.compile(r'"[^"]*"([ \t,;|])')


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text, with plain line ends."""
    encoding = encoding or next(
        (name for mark, name in _MARKS.items() if content.startswith(mark)), None
    )
    head = content[:4000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise InputError(
                f"The file cannot be read as {encoding}: {error}. Set `encoding`."
            ) from None
        notes.append(
            "The file is not UTF-8, so its names were read as Windows-1252. If the names look "
            "wrong, set `encoding`."
        )
        text = content.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"Line {line} holds a NUL character, so the file is not text. Nor is it Excel, Stata "
            "or Parquet. If it is packed, unpack it; if it is meant as text, remove the character."
        )
    return text.rstrip("\0").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def load(text: str, delimiter: str | None, skip: int) -> Sheet:
    """Return the cells of the lines after the first `skip`."""
    limits.require_shape(text.count("\n"), 1)
    lines = text.split("\n")[skip:]
    rows: Iterable[tuple[int, list[str]]] | None = None
    if quoted := _ROW_NAME.match("".join(islice(filter(str.strip, lines), 1, 2))):
        limits.require_cells(text.count(quoted[1]))
        rows = _with_row_names(lines, quoted[1]) if delimiter in (None, quoted[1]) else None
        delimiter = quoted[1] if rows else delimiter
    if delimiter is None:
        delimiter = _delimiter(lines)
    if delimiter in (" ", "  "):
        words = [len(line.split(maxsplit=limits.MAX_COLUMNS)) for line in lines]
        limits.require_shape(1, max(words, default=0))
        limits.require_cells(sum(words))
        rows = rows or aligned.rows(lines, delimiter)
    else:
        limits.require_cells(text.count(delimiter) if delimiter else 0)
        rows = rows or _split(lines, delimiter, skip)
    return from_rows(((line + skip, row) for line, row in rows), delimiter)


def _with_row_names(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]] | None:
    """Return the rows that R's write.table wrote: each has a quoted name, which has no heading."""
    filled = {number: line.strip(" ") for number, line in enumerate(lines, 1) if line.strip()}
    if not all(line.startswith('"') for line in filled.values()):
        return None
    names, *data = csv.reader(filled.values(), delimiter=delimiter, escapechar="\\")
    fits = all(len(row) == len(names) + 1 for row in data) and any(row[-1] for row in data)
    if not fits or len({row[0] for row in data}) < len(data):
        return None
    if is_date_name(plain(names[0])) and dates.split(data[0][0]) and not dates.split(data[0][1]):
        return None  # the first name is in its place, so a number was cut at its comma
    return list(zip(filled, [["", *names], *data], strict=False))


def _split(lines: list[str], delimiter: str, skip: int = 0) -> Iterator[tuple[int, list[str]]]:
    if not delimiter.strip(" "):
        for number, line in enumerate(lines, 1):
            yield number, aligned.split(line, delimiter)
        return
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    previous = 0
    for row in reader:
        spans_lines = reader.line_num > previous + 1
        if spans_lines and any(cell.count("\n") > 1 and _DATA_LINE.search(cell) for cell in row):
            raise InputError(
                f"A quotation mark on line {previous + skip + 1} is never closed. Close it, or "
                "skip the lines at the top with `skip`."
            )
        previous = reader.line_num
        yield previous, [] if row == [""] else row


def _delimiter(everything: list[str]) -> str:
    """Return the delimiter under which most digits fall into dates and numbers."""
    lines = [line[:20_000] for line in islice((x for x in everything if x[:1] != "#"), 400)]
    del lines[bisect(list(accumulate(map(len, lines))), 100_000) + 1 :]

    def score(delimiter: str) -> int:
        rows = (row for line in lines for _, row in _split([line], delimiter))
        cells = (cell.strip() for row in rows for cell in row)
        known = (cell for cell in cells if numbers.is_number(cell) or dates.split(cell))
        return sum(sum(map(str.isdigit, cell)) for cell in known)

    joined = "\n".join(lines)
    scores = {d: score(d) for d in _DELIMITERS if d.replace("  ", " ") in joined}
    # "1,5" is one number, not two, if no heading has a comma.
    headings = [
        line
        for line in everything[:400]
        if re.search(r"[^\d\s,.+-]", line) and not numbers.is_missing(line[:40])
    ]
    if scores.get(",") == scores[""] and headings and not any("," in line for line in headings):
        del scores[","]
    best = max(scores, key=scores.__getitem__)
    if best not in (" ", "  "):
        return best
    # Blanks also find digits in titles, and in dates of an unknown form.
    for delimiter in "\t;,|":
        own = scores.get(delimiter, 0)
        if own >= 0.8 * scores[best] or (own and _is_regular(lines, delimiter)):
            return delimiter
    if best == "  " and scores[" "] == scores[best] and _widths(lines, " ") < _widths(lines, best):
        return " "  # "3 100.5" is two cells if that evens out the rows
    return best


def _widths(lines: list[str], delimiter: str) -> int:
    """Return how many different widths the lines that end in a number have."""
    rows = (aligned.split(line, delimiter) for line in lines)
    return len({len(row) for row in rows if len(row) > 1 and numbers.is_number(row[-1])})


def _is_regular(lines: list[str], delimiter: str) -> bool:
    """Whether most lines have this delimiter equally often, and no sign of aligned text."""
    filled = [line.strip() for line in lines if line.strip()]
    count, times = Counter(line.count(delimiter) for line in filled).most_common(1)[0]
    middle = filled[len(filled) // 2]
    return delimiter != "," and count > 0 and times > 0.7 * len(filled) and "  " not in middle

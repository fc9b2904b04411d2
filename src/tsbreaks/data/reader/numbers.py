"""Numbers as people write them."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from tsbreaks.data.dates import Places
from tsbreaks.data.reader.cells import UNSAVED, CellValue, Percent, require_saved
from tsbreaks.data.reader.options import Options
from tsbreaks.errors import InputError

_MISSING = {"", ".", "..", "...", "…", ":", "-", "–", "—", "--", "na", "n/a", "n.a.", "#n/a", "#na"}
_MISSING |= {"#nv", "nan", "<na>", "null", "none", "nd", "missing", "---", "....", "....."}
_MISSING |= {"(na)", "(d)", "(nm)", "n.a", "n.d.", "[x]", "[z]", "[c]"}
_GAPS = _MISSING | {"x", "/"}
_USUAL_CODES = [-9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999]
_USUAL_CODES += [99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999, -999999]
_TO_ASCII = str.maketrans("−－＋．，％０１２３４５６７８９", "--+.,%0123456789")
_SHAPE = str.maketrans("23456789", "11111111")
_SPACES = " '’\u00a0\u202f\u2009"
# Currency and percent signs, and the flags of statistics offices: "12.3 p", "12.3*".
_DECORATION = re.compile(r"[$£€¥]\s*|\s*[$£€¥%]|\*+$| [a-z]{1,3}$| ?\([a-z]\)$|(?<=\d) ?\([A-Z]\)$")


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group}{_SPACES}]\d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?", re.A)


_STYLES = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {
    ".": str.maketrans("", "", "," + _SPACES),
    ",": str.maketrans(",", ".", "." + _SPACES),
}


def is_missing(cell: CellValue) -> bool:
    return isinstance(cell, str) and _bare(cell).lower() in _MISSING


def is_gap(cell: CellValue) -> bool:
    """Whether a cell among the data is missing. In a heading, "x" would be a name."""
    return isinstance(cell, str) and _bare(cell).lower() in _GAPS


def is_number(cell: CellValue) -> bool:
    if isinstance(cell, float) or cell == UNSAVED:
        return True
    text = _bare(cell)
    return bool(_STYLES["."].fullmatch(text) or _STYLES[","].fullmatch(text))


def parse(
    cells: np.ndarray, places: Places, options: Options, settle: Callable[[str], str]
) -> np.ndarray:
    """Return a column as floats. Given a number that fits both decimal marks, `settle` chooses."""
    texts = {
        row: bare
        for row, cell in enumerate(cells)
        if isinstance(cell, str)
        and cell not in options.missing
        and (bare := _bare(cell)).lower() not in _GAPS
    }
    possible = set(options.decimal or ".,")
    fitting: set[str] = set()
    for row, text in texts.items():
        shape = text.translate(_SHAPE)
        if shape in fitting:
            continue
        fitting.add(shape)
        styles = _styles(text)
        if not styles:
            require_saved(cells[row], places[row])
            raise InputError(
                f"{places[row]} holds {cells[row]!r}, which is not a number. Correct it, or name "
                "it in `missing` if it marks a missing value."
            )
        if not possible & styles:
            raise InputError(
                f"{places[row]} holds {cells[row]!r}, which does not fit the decimal mark in use. "
                "Correct it, or set `decimal`."
            )
        possible &= styles

    example = next((text for text in texts.values() if re.search("[.,]", text)), None)
    mark = settle(example) if len(possible) > 1 and example else max(possible)
    values = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
    joined = "\n".join(texts.values()).translate(_TO_PLAIN[mark])
    values[list(texts)] = list(map(float, joined.split()))
    values[np.isin(values, _codes(options.missing, mark))] = np.nan
    if any(isinstance(cell, Percent) for cell in cells):  # 10.1% was typed among shares
        typed = [row for row in texts if "%" in cells[row]]
        values[typed] = [float(f"{value / 100:.15g}") for value in values[typed]]
    return values


def suspect_code(values: np.ndarray) -> float | None:
    """Return a value like -999 or -99.99 that lies far from all the others."""
    present = np.isin(values, _USUAL_CODES)
    rest = values[np.isfinite(values) & ~present]
    if not rest.size:
        return None
    for code in np.unique(values[present]):
        distance = max(rest.min() - code, code - rest.max())
        if distance > np.ptp(rest) * (0.25 if code <= -99 else 2):
            return float(code)
    return None


def _codes(markers: Iterable[str], mark: str) -> list[float]:
    """Return the markers that are numbers, read with the file's decimal mark if they fit it."""
    codes = []
    for text in map(_bare, markers):
        if styles := _styles(text):
            codes.append(float(text.translate(_TO_PLAIN[mark if mark in styles else max(styles)])))
    return codes


def mark_of(
    others: Iterable[CellValue], delimiter: str | None, notes: list[str], example: str
) -> str:
    """Choose the decimal mark for numbers like 1.234 or 1,234, from the table's `others`."""
    evidence = [_styles(_bare(cell)) for cell in others if isinstance(cell, str)]
    marks = {mark for styles in evidence if len(styles) == 1 for mark in styles}
    if len(marks) == 1:
        return marks.pop()
    if "." in example and delimiter != ";":
        return "."
    if "," in example and delimiter in (",", ";"):
        mark = "." if delimiter == "," else ","
        value = float(example.translate(_TO_PLAIN[mark]))
        notes.append(
            f"{example} was read as {value:g}, as is usual with this delimiter. If that is wrong, "
            "set `decimal`."
        )
        return mark
    raise InputError(
        f"Numbers like {example} are ambiguous: the mark may be a decimal point or separate "
        'thousands. Set `decimal` to "." or ",".'
    )


def _styles(text: str) -> set[str]:
    return {mark for mark, pattern in _STYLES.items() if pattern.fullmatch(text)}


def _bare(cell: str) -> str:
    if cell.isalpha() or not 0 < len(cell) < 100:
        return cell
    if cell.isascii() and cell[-1].isdigit() and cell.removeprefix("-")[0].isdigit():
        return cell
    text = _DECORATION.sub("", cell.translate(_TO_ASCII)).lstrip("'")
    return re.sub(r"^\((\d.*)\)$|^(\d.*)-$|^–(\d.*)$", r"-\1\2\3", text)

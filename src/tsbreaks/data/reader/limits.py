"""How much the reader takes in. Each limit is checked before the memory is spent."""

from tsbreaks.errors import InputError

MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 20_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 100_000
_ADVICE = "Save only the rows and columns that you need in a new file."


def require_shape(rows: int, columns: int) -> None:
    """Refuse a table that is too long, too wide or too large."""
    _require(rows, MAX_ROWS, "rows")
    _require(columns, MAX_COLUMNS, "columns")
    require_cells(rows * columns)


def require_cells(cells: int) -> None:
    _require(cells, MAX_CELLS, "cells")


def require_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size / 1e6:,.0f} MB, over the limit of "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB. {_ADVICE}"
        )


def _require(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"The file has at least {count:,} {what}, over the limit of {limit:,}. {_ADVICE}"
        )

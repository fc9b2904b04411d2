"""Zivot and Andrews' minimum t ratio. A break's cross-products gain one row from date to date."""

import numpy as np

from tsbreaks.core.compile import Matrix, bare
from tsbreaks.core.simd import elements
from tsbreaks.core.trend.broken import BOTH, LEVEL, SLOPE
from tsbreaks.core.unit_roots import zivot_andrews_numpy
from tsbreaks.core.unit_roots.lag_choice import (
    LAST_LAG,
    add_outer,
    keep_least,
    ratio_at_chosen_lags,
    rule_code,
    run_search,
    search_if_short,
    without_line,
    write_row,
)


def least_ratios(
    batch: Matrix,
    kind: int,
    first: int,
    last: int,
    fewest: int,
    most: int,
    *,
    rule: str = "t",
    path: bool = False,
) -> Matrix:
    """Search dates `first` to `last`, with `fewest` to `most` lags. See `run_search`."""
    batch, search = without_line(batch), (kind, first, last, fewest, most)
    if rule == "t":
        rows = search_if_short(
            _search,
            lambda own: zivot_andrews_numpy.least_ratios(own, *search),
            batch,
            zivot_andrews_numpy.microseconds(batch, *search),
            batch.shape[1] * (most + 4) // 20,
            path=path,
        )
        if rows is not None:
            return rows
    size = 5 + (kind == BOTH) + most
    shapes = (batch.shape[1] - 1,), (3, size, size), (3, size)
    options = kind, first, last, fewest, rule_code(rule)
    return run_search(_search, batch, shapes, *options, path=path)


@bare
def _search(
    series_in: np.ndarray,
    out: np.ndarray,
    changes_room: np.ndarray,
    squares_room: np.ndarray,
    rows_room: np.ndarray,
    kind: int,
    first: int,
    last: int,
    fewest: int,
    rule: int | None,
) -> None:
    series, found, changes = elements(series_in), elements(out), elements(changes_room)
    squares, rows = elements(squares_room), elements(rows_room)
    unbroken, gram, work = squares[0], squares[1], squares[2]
    row, steps, ramps = rows[0], rows[1], rows[2]  # the last two: sums of a row times DU and DT
    terms, size, nobs = 3 + (kind == BOTH), row.size, series.shape[1]
    for group in range(series.shape[0]):
        level, best = series[group], found[group]
        for i in range(nobs - 1):
            changes[i] = level[i + 1] - level[i]
        for a in range(size):
            steps[a], ramps[a] = 0.0, 0.0
            for b in range(a, size):
                unbroken[a, b] = 0.0
        for i in range(size - terms - 2, nobs - 1):
            write_row(i, terms, changes, level, row)
            add_outer(unbroken, row, 1.0)

        best[0] = np.inf
        for date in range(nobs - 1, first - 1, -1):
            write_row(date - 1, terms, changes, level, row)  # the first row after the break
            for a in range(size):
                steps[a] += row[a]
                ramps[a] += steps[a]
            if date <= last:
                _with_break(unbroken, steps, ramps, kind, float(nobs - date), gram)
                ratio, lags = ratio_at_chosen_lags(
                    gram, terms, changes, level, fewest, 0, rule, LAST_LAG, work, row
                )
                keep_least(best, ratio, lags, date, date)


@bare
def _with_break(
    unbroken: np.ndarray,
    steps: np.ndarray,
    ramps: np.ndarray,
    kind: int,
    later: float,
    gram: np.ndarray,
) -> None:
    """Write the cross-products for a break that leaves `later` observations after it."""
    size, ramp = steps.size, 2 + (kind == BOTH)
    for a in range(size):
        for b in range(a, size):
            gram[a, b] = unbroken[a, b]
    for a in range(size):
        if kind != SLOPE:
            gram[min(a, 2), max(a, 2)] = steps[a]
        if kind != LEVEL:
            gram[min(a, ramp), max(a, ramp)] = ramps[a]
    if kind != SLOPE:
        gram[2, 2] = later
    if kind != LEVEL:
        gram[ramp, ramp] = later * (later + 1) * (2 * later + 1) / 6
    if kind == BOTH:
        gram[2, 3] = later * (later + 1) / 2

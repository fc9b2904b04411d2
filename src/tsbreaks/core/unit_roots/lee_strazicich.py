"""Lee and Strazicich's minimum LM statistic, at a cost for each pair of dates that does not grow
with T.

A break after `date` puts an impulse at change number date - 1, and the impulses cut the changes
into segments. The detrended changes are zero at an impulse, and elsewhere the changes less a drift:
the segment's own if slopes break, or else a common one. Their running sum is the level S.

Sums within a segment come from prefix sums. Only the few terms near a cut are formed one by one.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, bare
from tsbreaks.core.simd import elements
from tsbreaks.core.unit_roots.lag_choice import (
    LAST_LAG,
    add_outer,
    complete,
    keep_least,
    ratio_at_chosen_lags,
    rule_code,
    run_search,
    without_line,
    write_row,
)

# The prefix sums of y, y squared and i y. After them come those of each lagged product of changes.
_SUM, _SQUARES, _MOMENT, _PRODUCTS = 0, 1, 2, 3


def least_ratios(
    batch: Matrix,
    n_breaks: int,
    first: int,
    last: int,
    fewest: int,
    most: int,
    *,
    slopes: bool,
    rule: str = "t",
    path: bool = False,
) -> Matrix:
    """Search dates `first` to `last`, with `fewest` to `most` lags. See `run_search`."""
    nobs, size = batch.shape[1], most + 3
    cuts, dates = np.array([-1, *[0] * n_breaks, nobs - 1]), (first, last, 3 if slopes else 2)
    shapes = (nobs, _PRODUCTS + most + 1), (2, nobs), (2, size, size), (size,), (3, 2)
    options = cuts, slopes, dates, fewest, rule_code(rule)
    return run_search(_search, without_line(batch), shapes, *options, path=path and n_breaks == 1)


@bare
def _search(
    series_in: np.ndarray,
    out: np.ndarray,
    prefix_room: np.ndarray,
    paths_room: np.ndarray,
    squares_room: np.ndarray,
    row_room: np.ndarray,
    lines_room: np.ndarray,
    cuts: Integers,
    slopes: bool,
    dates: tuple[int, int, int],
    fewest: int,
    rule: int | None,
) -> None:
    series, found, prefix = elements(series_in), elements(out), elements(prefix_room)
    paths, squares = elements(paths_room), elements(squares_room)
    row, lines = elements(row_room), elements(lines_room)
    changes, level, gram, work = paths[0, :-1], paths[1], squares[0], squares[1]
    (first, last, gap), n_breaks = dates, cuts.size - 2
    swept = n_breaks * (1 + slopes)
    for group in range(series.shape[0]):
        y, best = series[group], found[group]
        _prefix_sums(y, prefix)
        best[0] = np.inf
        for early in range(first, last + 1):
            start, stop = (early + gap, last + 1) if n_breaks == 2 else (early, early + 1)
            for late in range(start, stop):
                cuts[1], cuts[n_breaks] = early - 1, late - 1
                _detrend(y, cuts, slopes, row.size - 3, lines, changes, level)
                _cross_products(y, prefix, cuts, lines, changes, level, gram)
                _take_out_dummies(prefix, cuts, slopes, lines, changes, level, gram, row)
                ratio, lags = ratio_at_chosen_lags(
                    gram, 1, changes, level, fewest, swept, rule, LAST_LAG, work, row
                )
                keep_least(best, ratio, lags, early, late)


@bare
def _prefix_sums(y: np.ndarray, prefix: np.ndarray) -> None:
    for feature in range(prefix.shape[1]):
        prefix[0, feature] = 0.0
    for i in range(y.size - 1):
        prefix[i + 1, _SUM] = prefix[i, _SUM] + y[i]
        prefix[i + 1, _SQUARES] = prefix[i, _SQUARES] + y[i] * y[i]
        prefix[i + 1, _MOMENT] = prefix[i, _MOMENT] + float(i) * y[i]
        for lag in range(prefix.shape[1] - _PRODUCTS):
            product = (y[i + 1] - y[i]) * (y[i + 1 - lag] - y[i - lag]) if lag <= i else 0.0
            prefix[i + 1, _PRODUCTS + lag] = prefix[i, _PRODUCTS + lag] + product


@bare
def _detrend(
    y: np.ndarray,
    cuts: Integers,
    slopes: bool,
    most: int,
    lines: np.ndarray,
    changes: np.ndarray,
    level: np.ndarray,
) -> None:
    """Write each segment's offset and drift, and the changes and levels near its two ends."""
    count, segments = changes.size, cuts.size - 1
    common = y[count] - y[0]
    for cut in cuts[1:-1]:
        common -= y[cut + 1] - y[cut]
    common *= 1.0 / (count - segments + 1)
    reached = 0.0 * common
    for segment in range(segments):
        start, stop = cuts[segment] + 1, cuts[segment + 1]
        drift = (y[stop] - y[start]) * (1.0 / (stop - start)) if slopes else common
        offset = y[start] - float(start) * drift - reached
        lines[segment, 0], lines[segment, 1] = offset, drift
        head = min(start + most + 1, stop)
        for low, high in ((start, head), (max(stop - most, head), stop)):
            for i in range(low, high):
                changes[i], level[i] = y[i + 1] - y[i] - drift, y[i] - offset - float(i) * drift
        reached = level[stop] = y[stop] - offset - float(stop) * drift
        if stop < count:
            changes[stop] = 0.0


@bare
def _cross_products(
    y: np.ndarray,
    prefix: np.ndarray,
    cuts: Integers,
    lines: np.ndarray,
    changes: np.ndarray,
    level: np.ndarray,
    gram: np.ndarray,
) -> None:
    """Write the cross-products, except those of the constant, over the rows that have every lag."""
    most = gram.shape[0] - 3
    own, last = most + 1, most + 2
    for lag in range(most + 1):
        total = 0.0 * y[0]
        for segment in range(cuts.size - 1):
            start, stop, drift = cuts[segment] + 1, cuts[segment + 1], lines[segment, 1]
            inside = min(max(start + lag, most), stop)  # from here on the lag is in the segment
            for i in range(max(start, most), inside):
                total += changes[i] * changes[i - lag]
            both = y[stop] - y[inside] + y[stop - lag] - y[inside - lag]
            total += prefix[stop, _PRODUCTS + lag] - prefix[inside, _PRODUCTS + lag]
            total += drift * (float(stop - inside) * drift - both)
        gram[lag if lag else last, last] = total
    complete(gram, 1, changes, level)

    energy = 0.0 * y[0]
    for segment in range(cuts.size - 1):
        start, stop = max(cuts[segment] + 1, most), cuts[segment + 1]
        offset, drift, count = lines[segment, 0], lines[segment, 1], float(stop - start)
        centre = (start + stop - 1) / 2
        middle, total = offset + centre * drift, prefix[stop, _SUM] - prefix[start, _SUM]
        moment = prefix[stop, _MOMENT] - prefix[start, _MOMENT] - centre * total
        energy += prefix[stop, _SQUARES] - prefix[start, _SQUARES]
        energy += middle * (count * middle - 2.0 * total)
        energy += drift * (count * (count * count - 1) / 12 * drift - 2.0 * moment)
        if stop < changes.size:
            energy += level[stop] * level[stop]
    gram[own, own] = energy


@bare
def _take_out_dummies(
    prefix: np.ndarray,
    cuts: Integers,
    slopes: bool,
    lines: np.ndarray,
    changes: np.ndarray,
    level: np.ndarray,
    gram: np.ndarray,
    row: np.ndarray,
) -> None:
    """Drop each impulse's row, and centre the segments that have a constant of their own."""
    most = row.size - 3
    for a in range(row.size):
        gram[0, a] = 0.0
    for segment in range(cuts.size - 1):
        start, stop = max(cuts[segment] + 1, most), cuts[segment + 1]
        if stop < changes.size:
            write_row(stop, 1, changes, level, row)
            row[0] = 0.0
            add_outer(gram, row, -1.0)

        count, middle = float(stop - start), (start + stop - 1) / 2 * lines[segment, 1]
        row[most + 1] = prefix[stop, _SUM] - prefix[start, _SUM]
        row[most + 1] -= count * (lines[segment, 0] + middle)
        for lag in range(most + 1):
            row[lag if lag else most + 2] = level[stop - lag] - level[start - lag]
        if slopes and segment > 0:
            row[0] = 0.0
            add_outer(gram, row, -1.0 / count)
        else:
            row[0] = count
            for a in range(row.size):
                gram[0, a] += row[a]

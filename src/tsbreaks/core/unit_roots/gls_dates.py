"""The GLS parameter c, and the break dates of Carrion-i-Silvestre, Kim and Perron (2009)."""

from functools import lru_cache

import numpy as np

from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Matrix, Vector, each, kernel, takes
from tsbreaks.core.trend.broken import LEVEL, SLOPE

MOST_SLOPE_BREAKS = 5
# The response surface for c, which is part of Carrion-i-Silvestre, Kim and Perron's method. It has
# a constant, and coefficients on powers 1 to 4 of each sorted break fraction and of each distance
# between two fractions, in the order (1, 2), (1, 3), ..., (4, 5).
_CONSTANT = -13.12832
_SURFACE = np.array(
    [
        [-36.53045, 115.2092, -130.337, 51.98117],
        [0.0, -29.18712, 74.64396, -53.03452],
        [20.2423, -68.36453, 85.48737, -36.27221],
        [-4.596202, 5.873121, 0.0, 0.0],
        [-10.31678, 0.0, 0.0, 11.27727],
        [-23.39517, 64.95842, -80.1287, 38.52177],
        [-5.360149, 5.825729, 0.0, 0.0],
        [23.99683, -88.78176, 128.872, -65.21576],
        [4.788676, -11.54197, 6.387147, 0.0],
        [-27.10002, 83.48645, -118.1043, 62.86494],
        [-35.78388, 125.2349, -199.0615, 117.9976],
        [51.12371, -173.1259, 247.6469, -127.5544],
        [-29.8518, 80.95821, -98.05947, 46.2304],
        [-3.069174, 2.863782, 0.0, 0.0],
        [-37.45898, 118.2829, -160.5713, 79.1693],
    ]
)
# With three or more breaks close to the ends, the polynomial strays towards zero. We stop it here,
# just above its value for no break.
_HIGHEST = -13.0
_PAIRS = np.triu_indices(MOST_SLOPE_BREAKS, 1)


def gls_parameter(linear: bool, kinds: Integers, fractions: Matrix) -> Vector:
    """Return c for each row of break fractions. Breaks in level alone do not change it."""
    own = np.sort(fractions[:, (kinds & SLOPE) > 0])
    if not own.shape[1]:
        return np.full(len(fractions), -13.5 if linear else -7.0)
    padded = np.zeros((len(own), MOST_SLOPE_BREAKS))
    padded[:, : own.shape[1]] = own
    terms = np.hstack([padded, np.abs(padded[:, _PAIRS[0]] - padded[:, _PAIRS[1]])])
    total = np.zeros_like(terms)
    for coefficients in _SURFACE.T[::-1]:
        total = (total + coefficients) * terms
    return np.minimum(_CONSTANT + total.sum(axis=1), _HIGHEST)


def gls_dates(batch: Matrix, linear: bool, kinds: Integers, min_size: int) -> Integers:
    """Return each series' one or two dates with the least GLS sum of squares, paired with `kinds`.

    Every candidate has its own c.
    """
    dates, orders, starts, gaps = _candidates(batch.shape[1], linear, tuple(kinds), min_size)

    def search(rows: Matrix) -> Integers:
        # Row 0 holds the changes, and row 1 the lagged levels. Both end in a zero.
        levels = np.pad(rows.T, ((1, 0), (0, 0)))
        pair = np.pad([np.diff(levels, axis=0), levels[:-1]], ((0, 0), (0, 1), (0, 0)))
        once = pair[:, ::-1].cumsum(axis=1)
        sums = np.ascontiguousarray([pair, once[:, ::-1], once.cumsum(axis=1)[:, ::-1]])
        squares = np.einsum("itr,jtr->ijr", pair, pair, order="C")
        return dates[_least_ssr(sums, squares, orders, starts, gaps)]

    return by_slices(search, batch, batch.shape[1] // 10)


@lru_cache(4)
def _candidates(
    nobs: int, linear: bool, kinds: tuple[int, ...], min_size: int
) -> tuple[Integers, Integers, Integers, Vector]:
    """Return the sets of dates, their regressors' orders and starts, and each set's 1 - a.

    A step has order 0 and a ramp has order 1. The constant and the trend both start at date 0.
    """
    dates = np.arange(min_size, nobs - min_size + 1)[:, None]
    if len(kinds) == 2:
        distances = dates.T - dates
        apart = (distances if kinds[0] == kinds[1] else np.abs(distances)) >= min_size
        dates = min_size + np.argwhere(apart)
    terms = [(order, 0 * dates[:, 0]) for order in range(1 + linear)]
    for kind, own in zip(kinds, dates.T, strict=True):
        terms += [(order, own) for order, part in enumerate((LEVEL, SLOPE)) if kind & part]
    orders, starts = zip(*terms, strict=True)
    gaps = -gls_parameter(linear, np.array(kinds), dates / nobs) / nobs
    return dates, np.array(orders), np.column_stack(starts), gaps


@takes(lambda sums, squares, orders, _, gaps: gaps.size * orders.size * (40 + sums.shape[3]))
@kernel
def _least_ssr(
    sums: np.ndarray, squares: np.ndarray, orders: Integers, starts: Integers, gaps: Vector
) -> Integers:
    """Return each series' best candidate. `sums[n]` is summed n times from the sample's end.

    A quasi-difference is the change plus (1 - a) times the lagged level, so every cross-product
    follows from those sums. The series share each candidate's Cholesky factor.
    """
    nobs, count, size = sums.shape[2] - 1, sums.shape[3], orders.size
    factor, loadings = np.empty((size, size)), np.empty((size, count))
    least, best = np.empty(count), np.empty(count, np.int64)
    for candidate in range(gaps.size):
        gap = gaps[candidate]
        for i in range(size):
            order, start = orders[i], starts[candidate, i]
            for row in each(count):
                on_change = sums[order, 0, start, row] + gap * sums[order, 1, start, row]
                twice, after = order + 1, start + 1
                on_lag = sums[twice, 0, after, row] + gap * sums[twice, 1, after, row]
                loadings[i, row] = on_change + gap * on_lag
            for j in range(i + 1):
                entry = _cross_product(nobs, gap, order, start, orders[j], starts[candidate, j])
                for earlier in range(j):
                    entry -= factor[i, earlier] * factor[j, earlier]
                factor[i, j] = entry / factor[j, j] if j < i else np.sqrt(entry)
            for j in range(i):
                for row in each(count):
                    loadings[i, row] -= factor[i, j] * loadings[j, row]
            for row in each(count):
                loadings[i, row] /= factor[i, i]
        for row in range(count):
            ssr = squares[0, 0, row] + gap * (2.0 * squares[0, 1, row] + gap * squares[1, 1, row])
            for i in range(size):
                ssr -= loadings[i, row] * loadings[i, row]
            if candidate == 0 or ssr < least[row]:
                least[row], best[row] = ssr, candidate
    return best


@kernel
def _cross_product(
    nobs: int, gap: float, order: int, start: int, other_order: int, other_start: int
) -> float:
    """Return the inner product of two quasi-differenced regressors.

    A step becomes 1, g, g, ... after its start, and a ramp 1, 1 + g, 1 + 2g, ..., for g = 1 - a.
    """
    if start < other_start:
        order, start, other_order, other_start = other_order, other_start, order, start
    later, distance = nobs - start - 1.0, start - other_start
    level, slope = (1.0, gap) if order else (gap, 0.0)
    other_level, other_slope = (1.0 + gap * distance, gap) if other_order else (gap, 0.0)
    mixed = (level * other_slope + slope * other_level) * (later + 1.0) / 2.0
    squared = slope * other_slope * (later + 1.0) * (2.0 * later + 1.0) / 6.0
    return (other_level if distance else 1.0) + later * (level * other_level + mixed + squared)

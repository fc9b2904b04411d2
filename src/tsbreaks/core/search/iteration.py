"""Bai and Perron's (2003) iteration for break dates when some coefficients stay fixed.

It alternates between the fixed coefficients and the dates, from one start, and so can stop short of
the least sum of squares. The tests use `partial_change`; this serves to reproduce the published
tables.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, kernel
from tsbreaks.core.linear import dot, orthonormalise_with, stack
from tsbreaks.core.search.partial_change import subtract_fixed
from tsbreaks.core.search.partitions import search_batch
from tsbreaks.core.search.pure_change import prefix_costs, trace_back
from tsbreaks.core.search.regimes import regime_span
from tsbreaks.core.search.segments import Sums, whitened_sums
from tsbreaks.core.search.unrolled import address

_MOST_ROUNDS = 20


def iterated_dates(batch: np.ndarray, p: int, min_size: int, max_breaks: int) -> list[Integers]:
    """Return the dates at [breaks][replication], as `search_batch` does."""
    batch, count = np.ascontiguousarray(batch), batch.shape[1]
    dates = search_batch(batch, count - 1, min_size, max_breaks)[0]  # as if all coefficients broke
    if count > p + 1:
        for own in dates[1:]:
            _iterate(batch, p, min_size, address(count, p), address(p + 1, p), own)
    return dates


@kernel
def _iterate(
    batch: np.ndarray, p: int, h: int, whole: int | None, small: int | None, dates: Integers
) -> None:
    nobs, k = batch.shape[2], dates.shape[1]
    for row in range(batch.shape[0]):
        sums = Sums(whitened_sums(batch[row])[0], nobs, p, whole, None)
        net = _net_of_first_guess(batch[row], p, dates[row]).reshape((1, nobs))
        reduced = Sums(whitened_sums(stack(batch[row, :p], net))[0], nobs, p, small, None)
        work, spare = np.empty(sums.table.shape), np.empty(reduced.table.shape)
        bounds = np.zeros(k + 2, np.int64)
        bounds[k + 1] = nobs
        for rounds in range(_MOST_ROUNDS):
            trace_back(reduced, prefix_costs(reduced, h, k, k, spare), h, bounds, spare)
            moved = rounds == 0
            for r in range(k):
                moved |= dates[row, r] != bounds[r + 1]
                dates[row, r] = bounds[r + 1]
            if not moved:
                break
            subtract_fixed(sums, bounds, reduced.table, work)


@kernel
def _net_of_first_guess(variables: Matrix, p: int, dates: Integers) -> Vector:
    """Return y less its fixed part, as their first step estimates it.

    That step lets every coefficient break, takes the breaking regressors' part out of y, and
    regresses the rest on the fixed regressors alone.
    """
    count, nobs = variables.shape
    rest = variables[-1].copy()
    for regime in range(dates.size + 1):
        start, stop = regime_span(dates, regime, nobs)
        slopes = _slopes(variables[:-1, start:stop].copy(), variables[-1, start:stop])
        for i in range(p):
            for t in range(start, stop):
                rest[t] -= slopes[i] * variables[i, t]
    slopes, net = _slopes(variables[p:-1].copy(), rest), variables[-1].copy()
    for i in range(p, count - 1):
        for t in range(nobs):
            net[t] -= slopes[i - p] * variables[i, t]
    return net


@kernel
def _slopes(design: Matrix, y: Vector) -> Vector:
    """Return the least-squares coefficients. `design` is overwritten."""
    weights, slopes = np.eye(design.shape[0]), np.zeros(design.shape[0])
    orthonormalise_with(design, weights)
    for direction in range(slopes.size):
        loading = dot(design[direction], y)
        for i in range(slopes.size):
            slopes[i] += loading * weights[direction, i]
    return slopes

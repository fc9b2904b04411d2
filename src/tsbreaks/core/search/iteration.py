"""Bai and Perron's (2003) iteration for break dates when some coefficients stay fixed.

It alternates between the fixed coefficients and the dates, from one start, and so can stop short of
the least sum of squares. The tests use `partial_change`; this serves to reproduce the published
tables. Its scans run in single precision, which halves their time. That can only confuse partitions
whose SSRs differ by about a thousandth of the error variance.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, kernel
from tsbreaks.core.linear import dot, orthonormalise_with, stack
from tsbreaks.core.search.partial_change import subtract_fixed
from tsbreaks.core.search.pure_change import prefix_costs, search_pure, trace_back
from tsbreaks.core.search.regimes import regime_span
from tsbreaks.core.search.segments import Routines, Sums, whitened_sums
from tsbreaks.core.search.unrolled import address

_MOST_ROUNDS = 20


def iterated_dates(batch: np.ndarray, p: int, min_size: int, max_breaks: int) -> list[Integers]:
    """Return the dates at [breaks][replication], as `search_batch` does."""
    count = batch.shape[1]
    routines = address(count, p), *(address(n + 1, n, single=True) for n in (count - 1, p))
    bounds = np.empty((len(batch), max_breaks + 1, max_breaks + 2), np.int64)
    _search(np.ascontiguousarray(batch), p, min_size, routines, bounds)
    return [bounds[:, k, 1 : k + 1].copy() for k in range(max_breaks + 1)]


@kernel
def _search(batch: np.ndarray, p: int, h: int, routines: Routines, bounds: Integers) -> None:
    (_, count, nobs), most = batch.shape, bounds.shape[1] - 1
    for row in range(batch.shape[0]):
        table = whitened_sums(batch[row])[0]
        all_break = Sums(table.astype(np.float32), nobs, count - 1, routines[1], None)
        found = search_pure(all_break, h, most)[0]
        for k in range(most + 1):
            own = bounds[row, k, : k + 2]
            for r in range(k + 2):
                own[r] = found[k, r]
            if k > 0 and count > p + 1:
                net = _net_of_first_guess(batch[row], p, own[1:-1]).reshape((1, nobs))
                small = whitened_sums(stack(batch[row, :p], net))[0].astype(np.float32)
                reduced = Sums(small, nobs, p, routines[2], None)
                _iterate(Sums(table, nobs, p, routines[0], None), reduced, h, own)


@kernel
def _iterate(sums: Sums, reduced: Sums, h: int, bounds: Integers) -> None:
    k, work, spare = bounds.size - 2, np.empty_like(sums.table), np.empty_like(reduced.table)
    for rounds in range(_MOST_ROUNDS):
        before, moved = bounds.copy(), rounds == 0
        trace_back(reduced, prefix_costs(reduced, h, k, k, spare), h, bounds, spare)
        for r in range(k + 2):
            moved |= before[r] != bounds[r]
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

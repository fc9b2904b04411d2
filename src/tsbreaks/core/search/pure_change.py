"""Global least-squares break dates when every coefficient breaks, by dynamic programming.

A partition is held as its bounds: 0, the dates, T. `h` is the least length of a regime. Memory
grows linearly, because a segment's SSR is computed when needed and never stored.
"""

import numpy as np

from tsbreaks.core.compile import (
    Integers,
    Matrix,
    Vector,
    bare,
    in_numpy,
    integer,
    kernel,
    lanewise,
)
from tsbreaks.core.linear import assign
from tsbreaks.core.search.segments import Lanes, Sums, fit_segments


@kernel
def search_pure(sums: Sums, h: int, max_breaks: int) -> tuple[Integers, Vector]:
    """Return the bounds, one row for each of 0..max_breaks breaks, and their SSRs."""
    bounds, ssr = no_breaks(sums, max_breaks)
    work = np.empty_like(sums.table)
    costs = prefix_costs(sums, h, integer(1), max_breaks, work)
    for k in range(1, max_breaks + 1):
        ssr[k] = trace_back(sums, costs, h, bounds[k, : k + 2], work)
    return bounds, ssr


@kernel
def no_breaks(sums: Sums, max_breaks: int) -> tuple[Integers, Vector]:
    """Return the arrays that a search fills. Rows are padded with T."""
    bounds = np.full((max_breaks + 1, max_breaks + 2), sums.nobs)
    for k in range(max_breaks + 1):
        bounds[k, 0] = 0
    return bounds, np.full(max_breaks + 1, 1.0)


@lanewise
def prefix_costs(sums: Sums, h: int, fewest: int, most: int, work: Lanes) -> Matrix:
    """Return the least SSR of the first t observations with r breaks, at [r, t].

    Only entries that can be part of a partition with `fewest` to `most` breaks are filled.
    """
    p, nobs = sums.p, sums.nobs
    costs = np.full((most, nobs + 1), np.inf, work.dtype)
    fit_segments(sums, integer(0), h, nobs - 2 * h + 1, work)
    assign(costs[0, h : nobs - h + 1], work[p, p])
    for start in range(h, nobs - 2 * h + 1):
        deepest, first = min(start // h, most - 1), start + h
        count = nobs - max(fewest - deepest, 1) * h - first + 1
        if deepest < 1 or count < 1:
            continue
        fit_segments(sums, start, first, count, work)
        for r in range(1, deepest + 1):
            count = nobs - max(fewest - r, 1) * h - first + 1
            if count > 0 and costs[r - 1, start] < np.inf:
                _keep_smaller(costs, r, first, count, costs[r - 1, start], work, p)
    return costs


def _keep_in_numpy(
    costs: Matrix, r: int, first: int, count: int, before: float, work: Lanes, p: int
) -> None:
    known = costs[r, first : first + count]
    np.fmin(known, before + work[p, p, :count], out=known)


@in_numpy(_keep_in_numpy)
@bare
def _keep_smaller(
    costs: Matrix, r: int, first: int, count: int, before: float, work: Lanes, p: int
) -> None:
    """From date `first` on, lower the costs with r breaks to `before` plus a segment's SSR."""
    offset = np.uint64(first)
    for lane in range(np.uint64(count)):
        # A comparison here would compile to a masked store, which some processors do slowly.
        costs[r, offset + lane] = np.fmin(costs[r, offset + lane], before + work[p, p, lane])


@kernel
def trace_back(sums: Sums, costs: Matrix, h: int, bounds: Integers, work: Lanes) -> float:
    """Fill in the best dates from the last to the first, and return their SSR."""
    p, ssr = sums.p, np.inf
    for r in range(bounds.size - 2, 0, -1):
        first, count = r * h, bounds[r + 1] - (r + 1) * h + 1
        fit_segments(sums, bounds[r + 1], first, count, work)
        best, bounds[r] = np.inf, first
        for lane in range(count):
            if costs[r - 1, first + lane] + work[p, p, lane] < best:
                best, bounds[r] = costs[r - 1, first + lane] + work[p, p, lane], first + lane
        if r == bounds.size - 2:
            ssr = best
    return ssr

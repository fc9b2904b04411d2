"""Regressions on many segments at once, from prefix sums of cross-products.

Variables are ordered: breaking regressors, fixed regressors, y. Arrays are indexed [i, j, lane]
with i <= j. A lane is one candidate date, and each innermost loop runs along lanes, so that it
vectorises. Unsigned offsets spare those loops the check for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsbreaks.core.compile import Matrix, Vector, absent, in_numpy, inlined, kernel, lanewise
from tsbreaks.core.linear import assign, dot, orthonormalise, project_out
from tsbreaks.core.search.unrolled import REDUNDANT
from tsbreaks.core.simd import WIDTH, call

Lanes = NDArray[Any]  # in double precision, or for `iteration` in single
Routines = tuple[int | None, ...]
_BLOCK = 64


class Sums(NamedTuple):
    """Prefix sums, with the compiled routines for their shape."""

    table: Lanes
    nobs: int
    p: int  # breaking regressors
    routine: int | None  # the address of `fit_segments` for this shape, if it has one
    pooled: int | None  # and that of `pooled_ssrs`


@kernel
def whitened_sums(variables: Matrix) -> tuple[Lanes, float]:
    """Return prefix sums of the orthonormalised variables, and the SSR without a break.

    This changes no partition's fit, and keeps the sums from cancelling on trending or badly
    scaled data. SSRs from these sums are shares of the one returned.
    """
    basis = variables.copy()
    count, nobs = basis.shape
    orthonormalise(basis[:-1])
    for _ in range(2):
        project_out(basis[:-1], basis[-1])
    ssr = dot(basis[-1], basis[-1])
    orthonormalise(basis[-1:])

    table = np.zeros((count, count, nobs + 1 + WIDTH))  # the last block of lanes may overrun
    for i in range(count):
        for j in range(i, count):
            _sum_products(basis[i], basis[j], table[i, j, 1:])
    return table, ssr


@in_numpy(lambda left, right, sums: np.cumsum(left * right, out=sums[: left.size]))
@kernel
def _sum_products(left: Vector, right: Vector, sums: Vector) -> None:
    total = 0.0
    for t in range(left.size):
        total += left[t] * right[t]
        sums[t] = total


@inlined
def fit_segments(sums: Sums, anchor: int, first: int, count: int, work: Lanes) -> None:
    """Take the breaking regressors out of the rest, between `anchor` and each of `count` dates.

    The dates start at `first` and lie on one side of `anchor`. The cross-products of the residuals
    are left in work[p:, p:], which has the shape of the table.
    """
    _fit_by(sums.routine, absent(sums.routine), sums, (anchor, first, count), work)


@inlined
def _fit_by(
    routine: int | None, loops: int | None, sums: Sums, dates: tuple[int, int, int], work: Lanes
) -> None:
    """One of `routine` and `loops` is None, and numba compiles only the other's branch."""
    table, (anchor, first, count) = sums.table, dates
    if loops is not None:
        _fit_in_loops(table, sums.p, anchor, first, count, work)
    if routine is not None:
        arrays = _start_of(table), _start_of(work), 0, 0
        call(routine, (*arrays, table.shape[2], anchor, first, count))


@inlined
def pooled_ssrs(
    sums: Sums,
    anchor: int,
    first: int,
    count: int,
    right: Lanes,
    shift: int,
    others: Matrix,
    work: Lanes,
) -> float:
    """Return the least SSR of whole partitions, and leave all `count` of them in work[-1, -1].

    One regime runs from `anchor` to each date from `first` on. The next has been fitted into
    `right`, from its lane `shift` on. The rest add up to `others`.
    """
    dates = anchor, first, count
    return _pool_by(sums.pooled, absent(sums.pooled), sums, dates, right, shift, others, work)


@inlined
def _pool_by(
    routine: int | None,
    loops: int | None,
    sums: Sums,
    dates: tuple[int, int, int],
    right: Lanes,
    shift: int,
    others: Matrix,
    work: Lanes,
) -> float:
    table, last, (anchor, first, count) = sums.table, sums.table.shape[0] - 1, dates
    least = np.inf
    if loops is not None:
        _fit_in_loops(table, sums.p, anchor, first, count, work)
        least = _pool_in_loops(work, right, shift, others, sums.p, count)
    if routine is not None:
        ssrs = _start_of(work) + 8 * last * (last + 2) * table.shape[2]
        arrays = _start_of(table), _start_of(right) + 8 * shift, _start_of(others), ssrs
        least = call(routine, (*arrays, table.shape[2], anchor, first, count))
    return least


@inlined
def _start_of(array: np.ndarray) -> Any:
    return np.int64(array.ctypes.data)


def _swept(block: Lanes, pivots: int) -> Lanes:
    """Return the cross-products that remain after the first `pivots` variables are taken out."""
    for _ in range(pivots):
        row, pivot = block[0, 1:], block[0, 0]
        block = block[1:, 1:] - (row * np.where(pivot > REDUNDANT, 1.0 / pivot, 0.0))[:, None] * row
    return block


def _pool_in_numpy(
    work: Lanes, right: Lanes, shift: int, others: Matrix, p: int, count: int
) -> float:
    total = work[p:, p:, :count] + right[p:, p:, shift : shift + count] + others[p:, p:, None]
    work[-1, -1, :count] = _swept(total, len(total) - 1)[0, 0]
    return np.fmin.reduce(work[-1, -1, :count], initial=np.inf)


def _fit_in_numpy(table: Lanes, p: int, anchor: int, first: int, count: int, work: Lanes) -> None:
    block = table[:, :, first : first + count] - table[:, :, anchor, None]
    work[p:, p:, :count] = _swept(block if first > anchor else -block, p)


@in_numpy(_pool_in_numpy)
@lanewise
def _pool_in_loops(
    work: Lanes, right: Lanes, shift: int, others: Matrix, p: int, count: int
) -> float:
    size, offset, least = work.shape[0], np.uint64(shift), np.inf
    for i in range(p, size):
        for j in range(i, size):
            for lane in range(np.uint64(count)):
                work[i, j, lane] += right[i, j, offset + lane] + others[i, j]
    eliminate(work, p, count)
    for step in range(count):
        least = min(least, work[size - 1, size - 1, step])
    return least


@in_numpy(_fit_in_numpy)
@lanewise
def _fit_in_loops(table: Lanes, p: int, anchor: int, first: int, count: int, work: Lanes) -> None:
    """Do what the unrolled routine does, for any shape, on as many lanes as stay in the cache."""
    size, sign = table.shape[0], 1.0 if first > anchor else -1.0
    block, scaled = np.empty((size, size, _BLOCK)), np.empty((size, _BLOCK))
    for done in range(0, count, _BLOCK):
        lanes, source = np.uint64(min(count - done, _BLOCK)), np.uint64(first + done)
        for i in range(size):
            for j in range(i, size):
                origin = table[i, j, anchor]
                for lane in range(lanes):
                    block[i, j, lane] = sign * (table[i, j, source + lane] - origin)
        for k in range(p):
            for lane in range(lanes):
                pivot = block[k, k, lane]
                scaled[k, lane] = 1.0 / pivot if pivot > REDUNDANT else 0.0
            for i in range(k + 1, size):
                for lane in range(lanes):
                    scaled[i, lane] = block[k, i, lane] * scaled[k, lane]
                for j in range(i, size):
                    for lane in range(lanes):
                        block[i, j, lane] -= scaled[i, lane] * block[k, j, lane]
        for i in range(p, size):
            for j in range(i, size):
                assign(work[i, j, done : min(done + _BLOCK, count)], block[i, j])


@lanewise
def eliminate(work: Lanes, start: int, count: int) -> None:
    """Sweep the variables from `start` on out of the last. A pivot becomes its inverse, or zero."""
    size = work.shape[0]
    for k in range(start, size - 1):
        for lane in range(count):
            pivot = work[k, k, lane]
            work[k, k, lane] = 1.0 / pivot if pivot > REDUNDANT else 0.0
        for i in range(k + 1, size):
            for j in range(i, size):
                for lane in range(count):
                    work[i, j, lane] -= work[k, i, lane] * work[k, j, lane] * work[k, k, lane]

"""Search for a regression's break dates. Arrays are as in `regimes`."""

from functools import partial

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, interpreted_if_short, kernel
from tsbreaks.core.linear import assign
from tsbreaks.core.search import pure_change_numpy
from tsbreaks.core.search.partial_change import best_addition, search_partial
from tsbreaks.core.search.pure_change import search_pure
from tsbreaks.core.search.segments import Routines, Sums, whitened_sums
from tsbreaks.core.search.unrolled import address

# The search takes about this many times as long to compile as a small kernel does.
_SLOW_TO_COMPILE = 3


def search(
    variables: Matrix, p: int, min_size: int, max_breaks: int
) -> tuple[list[Integers], Vector]:
    """Return the best dates for each of 0..max_breaks breaks, and their SSRs."""
    dates, ssrs = search_batch(variables[None], p, min_size, max_breaks)
    return [rows[0] for rows in dates], ssrs[0]


def search_batch(
    batch: np.ndarray, p: int, min_size: int, max_breaks: int
) -> tuple[list[Integers], Matrix]:
    """Return `search` for a batch: the dates at [breaks][replication], and a row of SSRs each."""
    batch, (_, count, nobs) = np.ascontiguousarray(batch), batch.shape
    bounds = np.empty((len(batch), max_breaks + 1, max_breaks + 2), np.int64)
    ssrs = np.empty((len(batch), max_breaks + 1))
    # Choose here and not in a kernel, so that a model in which every coefficient breaks need not
    # compile the longer search.
    if count == p + 1:
        time = partial(pure_change_numpy.search_time, batch, min_size, max_breaks)
        with interpreted_if_short(_search_pure, time, _SLOW_TO_COMPILE):
            _search_pure(batch, p, min_size, address(count, p), bounds, ssrs)
    else:
        with interpreted_if_short(
            _search_partial, lambda: _scan_time(batch) * max_breaks**2 * nobs / 3
        ):
            routines = address(count, p), address(count, p, pooled=True), address(p + 1, p)
            _search_partial(batch, p, min_size, routines, bounds, ssrs)
    return [bounds[:, k, 1 : k + 1].copy() for k in range(max_breaks + 1)], ssrs


def add_breaks(batch: np.ndarray, p: int, dates: Integers, trim: float) -> Integers:
    """Return each replication's best further date, or -1 if no regime has room for one.

    `trim` is relative to the regime that the date splits.
    """
    bounds = np.pad(dates, [(0, 0), (1, 1)], constant_values=(0, batch.shape[2]))
    with interpreted_if_short(_add_breaks, lambda: _scan_time(batch) * bounds.shape[1] ** 2):
        routines = address(batch.shape[1], p), address(batch.shape[1], p, pooled=True)
        return _add_breaks(np.ascontiguousarray(batch), p, bounds, trim, routines)


def _scan_time(batch: np.ndarray) -> float:
    """Estimate the uncompiled microseconds to fit the segments from one date, in every series."""
    size, count, nobs = batch.shape
    return size * count * (10 + count**2 * nobs / 1000)


@in_numpy(lambda batch, p, h, routine, *out: pure_change_numpy.search_batch(batch, h, *out))
@kernel
def _search_pure(
    batch: np.ndarray, p: int, h: int, routine: int | None, bounds: Integers, ssrs: Matrix
) -> None:
    for row in range(batch.shape[0]):
        table, scale = whitened_sums(batch[row])
        found, shares = search_pure(
            Sums(table, batch.shape[2], p, routine, None), h, ssrs.shape[1] - 1
        )
        _keep(found, shares, scale, bounds[row], ssrs[row])


@kernel
def _search_partial(
    batch: np.ndarray, p: int, h: int, routines: Routines, bounds: Integers, ssrs: Matrix
) -> None:
    nobs = batch.shape[2]
    for row in range(batch.shape[0]):
        table, scale = whitened_sums(batch[row])
        reduced = np.empty((p + 1, p + 1, table.shape[2]))
        for i in range(p + 1):
            for j in range(p + 1):
                assign(reduced[i, j], table[i, j])
        sums = Sums(table, nobs, p, routines[0], routines[1])
        fewer = Sums(reduced, nobs, p, routines[2], None)
        found, shares = search_partial(sums, fewer, h, ssrs.shape[1] - 1)
        _keep(found, shares, scale, bounds[row], ssrs[row])


@kernel
def _keep(found: Integers, shares: Vector, scale: float, bounds: Integers, ssrs: Vector) -> None:
    for k in range(shares.size):
        ssrs[k] = scale * shares[k]
        for r in range(found.shape[1]):
            bounds[k, r] = found[k, r]


@kernel
def _add_breaks(
    batch: np.ndarray, p: int, bounds: Integers, trim: float, routines: Routines
) -> Integers:
    dates = np.empty(batch.shape[0], np.int64)
    for row in range(batch.shape[0]):
        table = whitened_sums(batch[row])[0]
        sums = Sums(table, batch.shape[2], p, routines[0], routines[1])
        work, spare = np.empty(table.shape), np.empty(table.shape)
        dates[row] = best_addition(sums, bounds[row], p + 1, trim, work, spare)[1]
    return dates

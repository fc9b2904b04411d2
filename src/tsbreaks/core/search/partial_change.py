"""Least-squares break dates when some coefficients stay fixed.

One and two breaks are enumerated. For more, we move single dates from several starts, then
alternate between the fixed coefficients and all dates, as in Bai and Perron (2003).
Conventions are those of `pure_change`.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, inlined, integer, kernel
from tsbreaks.core.search.pure_change import no_breaks, prefix_costs, trace_back
from tsbreaks.core.search.segments import Lanes, Sums, eliminate, fit_segments, pooled_ssrs

_GAIN = 1e-13  # a smaller fall in the SSR is only rounding error
_NOTES = 127
_NEIGHBOURS = 4
_MARGIN = 1e-7  # A bound must exceed the best SSR by more than any rounding error.


@kernel
def search_partial(sums: Sums, reduced: Sums, h: int, max_breaks: int) -> tuple[Integers, Vector]:
    """Return the bounds, one row for each of 0..max_breaks breaks, and their SSRs.

    `reduced` holds a copy of the sums of the breaking regressors and one more variable.
    """
    bounds, ssr = no_breaks(sums, max_breaks)
    work, spare = np.empty(sums.table.shape), np.empty(sums.table.shape)
    ssr[1], bounds[1, 1] = best_addition(sums, bounds[0, :2], h, 0.0, work, spare)
    if max_breaks >= 2:
        known = best_addition(sums, bounds[1, :3], h, 0.0, work, spare)[0]
        ssr[2], bounds[2, 1], bounds[2, 2] = _best_pair(sums, h, known, work, spare)
    for k in range(3, max_breaks + 1):
        ssr[k] = _best_of_starts(
            sums, reduced, h, bounds[k - 1, : k + 1], bounds[k, : k + 2], work, spare
        )
    return bounds, ssr


@kernel
def best_addition(
    sums: Sums, bounds: Integers, h: int, trim: float, work: Lanes, spare: Lanes
) -> tuple[float, int]:
    """Return the least SSR with one more break, and its date; infinity if there is no room.

    Each new regime keeps `h` observations, and the share `trim` of the one that is split.
    """
    best, best_date = np.inf, -1
    for regime in range(bounds.size - 1):
        start, stop = bounds[regime], bounds[regime + 1]
        margin = max(h, int(trim * (stop - start) + 1e-9))
        first, count = start + margin, stop - start - 2 * margin + 1
        if count > 0:
            others = _pooled(sums, bounds, regime, work)
            fit_segments(sums, stop, first, count, spare)
            ssr = pooled_ssrs(sums, start, first, count, spare, integer(0), others, work)
            if ssr < best:
                best, best_date = ssr, first + _lane_of(ssr, work)
    return best, best_date


@kernel
def _best_pair(
    sums: Sums, h: int, known: float, work: Lanes, tails: Lanes
) -> tuple[float, int, int]:
    """Return the least SSR with two breaks, and its dates. Some pair is `known` to reach that SSR.

    Leaving observations out can only lower an SSR. So one scan without the observations between
    a few neighbouring first dates bounds all their SSRs, and often rules them out together.
    """
    nobs, last = sums.nobs, sums.nobs - 2 * h
    fit_segments(sums, nobs, 2 * h, nobs - 3 * h + 1, tails)
    best, head = (np.inf, h, 2 * h), np.zeros(2, np.int64)
    together = _NEIGHBOURS if h > 2 * _NEIGHBOURS else 1
    for low in range(h, last + 1, together):
        high = min(low + together - 1, last)
        if high > low:
            head[1] = low
            others = _pooled(sums, head, integer(-1), work)
            bound = pooled_ssrs(sums, high, low + h, last - low + 1, tails, low - h, others, work)
            if bound > min(known, best[0]) + _MARGIN:
                continue
        for early in range(low, high + 1):
            head[1], count = early, last - early + 1
            others = _pooled(sums, head, integer(-1), work)
            ssr = pooled_ssrs(sums, early, early + h, count, tails, early - h, others, work)
            if ssr < best[0]:
                best = (ssr, early, early + h + _lane_of(ssr, work))
    return best


@kernel
def _pooled(sums: Sums, bounds: Integers, skip: int, work: Lanes) -> Matrix:
    """Add up the regimes' cross-products of fixed regressors and y, net of the breaking ones."""
    p, size = sums.p, sums.table.shape[0]
    total = np.zeros((size, size))
    for regime in range(bounds.size - 1):
        if regime != skip:
            fit_segments(sums, bounds[regime], bounds[regime + 1], integer(1), work)
            for i in range(p, size):
                for j in range(i, size):
                    total[i, j] += work[i, j, 0]
    return total


@inlined
def _lane_of(ssr: float, work: Lanes) -> int:
    last, lane = work.shape[0] - 1, 0
    while work[last, last, lane] != ssr:
        lane += 1
    return lane


@kernel
def _best_of_starts(
    sums: Sums,
    reduced: Sums,
    h: int,
    fewer: Integers,
    best_bounds: Integers,
    work: Lanes,
    spare: Lanes,
) -> float:
    """Improve several partitions date by date. Then re-date the best all at once, and repeat."""
    starts = _starts(sums, h, fewer, work, spare)
    best, ssr, bounds = np.inf, np.inf, starts[0]
    # The searches from different starts soon coincide, so remember each addition: the dates kept,
    # the date added and the SSR.
    notes = np.zeros((_NOTES, fewer.size + 2))
    for row in range(starts.shape[0]):
        improved = _relocate(sums, h, starts[row], notes, work, spare)
        if improved < ssr:
            ssr, bounds = improved, starts[row]

    k, small = bounds.size - 2, np.empty(reduced.table.shape)
    while ssr < best - _GAIN:
        best = ssr
        for r in range(k + 2):
            best_bounds[r] = bounds[r]
        subtract_fixed(sums, bounds, reduced.table, work)
        ssr = trace_back(reduced, prefix_costs(reduced, h, k, k, small), h, bounds, small)
        if ssr < best - _GAIN:
            ssr = _relocate(sums, h, bounds, notes, work, spare)
    return best


@kernel
def _starts(sums: Sums, h: int, fewer: Integers, work: Lanes, spare: Lanes) -> Integers:
    """Return partitions with one long regime each, an even one, and `fewer` with a date added."""
    k, nobs = fewer.size - 1, sums.nobs
    slack = nobs - (k + 1) * h
    date = best_addition(sums, fewer, h, 0.0, work, spare)[1]
    starts = np.full((k + 2 + (date > 0), k + 2), nobs)
    for r in range(k + 2):
        for long in range(k + 1):
            starts[long, r] = r * h + slack * (r > long)
        starts[k + 1, r] = r * h + slack * r // (k + 1)
    if date > 0:
        _insert(fewer, date, starts[k + 2])
    return starts


@kernel
def _relocate(
    sums: Sums, h: int, bounds: Integers, notes: Matrix, work: Lanes, spare: Lanes
) -> float:
    """Take out one date at a time and put it back where it fits best. Return the final SSR."""
    k, best = bounds.size - 2, np.inf
    rest = bounds[1:].copy()
    turn, idle = 0, 0
    while idle < k:
        for r in range(k + 1):
            rest[r] = bounds[r + (r > turn)]
        key = 0
        for r in range(k):
            key = (key * 1009 + rest[r]) % _NOTES
        note, known = notes[key], True
        for r in range(k + 1):
            known &= note[r] == rest[r]
            note[r] = rest[r]
        if not known:
            note[-1], note[-2] = best_addition(sums, rest, h, 0.0, work, spare)
        ssr, date = note[-1], int(note[-2])
        turn, idle = (turn + 1) % k, idle + 1
        if ssr < best - _GAIN:
            best, idle = ssr, 0
            _insert(rest, date, bounds)
    return best


@kernel
def _insert(fewer: Integers, date: int, bounds: Integers) -> None:
    for r in range(fewer.size):
        bounds[r + (fewer[r] > date)] = fewer[r]
        if fewer[r] < date:
            bounds[r + 1] = date


@kernel
def subtract_fixed(sums: Sums, bounds: Integers, reduced: Lanes, work: Lanes) -> None:
    """Give `reduced` the prefix sums of y less its fixed part, as this partition estimates it."""
    p, size = sums.p, sums.table.shape[0]
    total = _pooled(sums, bounds, integer(-1), work).reshape((size, size, 1))
    eliminate(total, p, integer(1))
    weights = np.full(size, 1.0)
    for i in range(size - 2, p - 1, -1):
        weights[i] = 0.0
        for j in range(i + 1, size):
            weights[i] -= total[i, j, 0] * weights[j] * total[i, i, 0]
    for i in range(p + 1):
        for t in range(sums.table.shape[2]):
            reduced[i, p, t] = 0.0
    for i in range(size):
        for j in range(max(i, p), size):
            weight = weights[j] * (1.0 if i < p else weights[i] * (1 + (i < j)))
            for t in range(sums.table.shape[2]):
                reduced[min(i, p), p, t] += weight * sums.table[i, j, t]

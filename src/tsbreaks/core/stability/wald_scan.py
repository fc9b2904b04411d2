"""Wald(F) at every break date, from sums that are updated from one date to the next.

At any date, the score of observation t is a linear map of its features g_t, the products of its
variables. The map differs between the two regimes, but g_t is the same at all dates. So the HAC
matrix is a sandwich of block sums of K(t - s) g_t g_s', which change by one term a date.

A batch is as in `wald`, and arrays in lanes are as in `regime_fits`.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from tsbreaks.core.compile import (
    Integers,
    Matrix,
    Vector,
    bare,
    interpreted_if_short,
    interpreting,
    unless_large,
)
from tsbreaks.core.longrun.hac import bartlett_sums, one_sided_sums
from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.core.simd import (
    dates_last,
    elements,
    from_lanes,
    if_positive,
    in_lanes,
    lane_width,
    packed,
    to_lanes,
    working_arrays,
)
from tsbreaks.core.stability.regime_fits import feature_count, features, regime_fits, score_maps

SUMMARIES = ("sup", "mean", "exp")
# The kernels of a scan take about this many times as long to compile as a small kernel does.
_SLOW_TO_COMPILE = 3


def regression_paths(
    variables: np.ndarray,
    p: int,
    restrictions: Matrix,
    first: int,
    window: int,
    bandwidths: Sequence[float],
) -> np.ndarray:
    """Return Wald(F) at [replication, bandwidth, date], for dates `first` to T - `first`."""
    count, n, nobs = len(variables), variables.shape[1] - 1, variables.shape[2]
    if is_wide(n, nobs):
        options = p, restrictions, first, window, bandwidths
        return np.array([_paths_by_date(own, *options) for own in variables])
    rows, m = len(restrictions), feature_count(n)
    with uncompiled_if_short(count * nobs, m, rows, len(bandwidths)):
        products = features(to_lanes(variables, lane_width(count, 2 * nobs * rows * m)))
        fits = regime_fits(products, n, p, restrictions, first)
        paths = wald_paths(products, fits.contrast, score_maps(fits), first, window, bandwidths)
    return from_lanes(paths, count)


def uncompiled_if_short(
    observations: int, m: int, rows: int, bandwidths: int
) -> AbstractContextManager[None]:
    """Decide once how all the steps of a scan run, since their arrays in lanes must match.

    The scan has `m` features and `rows` restrictions, and so many `observations` in all its series.
    """
    operations = 30 * m + bandwidths * m * (40 + m * (10 + 8 * rows))
    microseconds = unless_large(operations * (1 + observations / 1200), m * m * observations)
    return interpreted_if_short(_scan, lambda: microseconds, _SLOW_TO_COMPILE)


def is_wide(n: int, nobs: int) -> bool:
    """Whether there are so many regressors that it is faster to treat each date separately."""
    return n >= 10 and feature_count(n) ** 2 > 8 * nobs


def wald_paths(
    products: np.ndarray,
    contrast: np.ndarray,
    maps: np.ndarray,
    first: int,
    window: int,
    bandwidths: Sequence[float],
    support: Integers | None = None,
) -> np.ndarray:
    """Return the paths in lanes, at [bandwidth, date].

    If the maps weight only some features, `support` lists those of each restriction.
    """
    groups, nobs, m, width = products.shape
    dates, rows = contrast.shape[1:3]
    if support is None:
        support = np.tile(np.arange(m), (rows, 1))
    if interpreting():
        every = one_sided_sums(products.swapaxes(0, 1), window, bandwidths)
        return np.stack(
            [_scan_in_numpy(products, own, contrast, maps, support, first) for own in every], 1
        )
    paths = in_lanes(groups, (len(bandwidths), dates), width)
    sums = in_lanes(2, (nobs, m), width)
    rooms = working_arrays(width, (3, m, m), (rows, rows + 1), (2, m))
    shared: list[Any] = [*map(packed, (products, contrast, maps, paths, sums)), support, first]
    scan: Any = partial(_scan, *shared, *rooms)
    if window == BARTLETT:  # `_scan` computes the Bartlett sums itself.
        scan(0, groups, np.array(bandwidths, dtype=float), -1)
        return paths
    for group in range(groups):
        for number, sides in enumerate(one_sided_sums(products[group], window, bandwidths)):
            sums[0], sums[1] = sides
            scan(group, group + 1, np.empty(0), number)
    return paths


def summaries_by_trim(paths: np.ndarray, min_sizes: Sequence[int], nobs: int) -> np.ndarray:
    """Return SupW, MeanW and ExpW at [..., trimming], of paths scanned with the least trimming."""
    margins, length = np.subtract(min_sizes, min(min_sizes)), paths.shape[-1]
    # The trimmings are nested, so each stretch between two of their ends is summed only once.
    starts = np.unique([*margins, *(length - margins)])[:-1]
    peaks = np.maximum.reduceat(paths, starts, axis=-1)
    totals = np.add.reduceat(paths, starts, axis=-1)
    with np.errstate(invalid="ignore"):  # an infinite peak
        below = paths - np.repeat(peaks, np.diff(starts, append=length), axis=-1)
    below *= 0.5
    np.exp(np.fmax(below, -100.0, out=below), out=below)
    masses = peaks / 2 + np.log(np.add.reduceat(below, starts, axis=-1) / nobs)

    summaries = np.empty((*paths.shape[:-1], margins.size, 3))
    for index, margin in enumerate(margins):
        kept = slice(*np.searchsorted(starts, [margin, length - margin]))
        summaries[..., index, 0] = peaks[..., kept].max(axis=-1)
        summaries[..., index, 1] = totals[..., kept].sum(axis=-1) / nobs
        summaries[..., index, 2] = np.logaddexp.reduce(masses[..., kept], axis=-1)
    return summaries


def _paths_by_date(
    variables: Matrix,
    p: int,
    restrictions: Matrix,
    first: int,
    window: int,
    bandwidths: Sequence[float],
) -> Matrix:
    """Return one replication's paths from the scores themselves, formed anew at each date."""
    x, y = variables[:-1].T.copy(), variables[-1]
    fits = regime_fits(features(to_lanes(variables[None], 1)), x.shape[1], p, restrictions, first)
    by_date = zip(*(array[0, ..., 0] for array in fits), strict=True)
    scores, paths = np.empty((y.size, len(restrictions))), []
    for date, (contrast, coefficients, influence) in enumerate(by_date, first):
        for regime, rows in enumerate([slice(date), slice(date, None)]):
            np.matmul(x[rows], influence[regime].T, out=scores[rows])
            scores[rows] *= (y[rows] - x[rows] @ coefficients[regime])[:, None]
        halves = [scores.T @ past for past, _ in one_sided_sums(scores, window, bandwidths)]
        paths.append([_form(contrast, half + half.T) for half in halves])
    return np.transpose(paths)


def _form(contrast: Vector, variance: Matrix) -> float:
    try:
        return float(np.sum(np.linalg.solve(np.linalg.cholesky(variance), contrast) ** 2))
    except np.linalg.LinAlgError:
        return np.inf


def _scan_in_numpy(
    products: np.ndarray,
    sides: Sequence[np.ndarray],
    contrast: np.ndarray,
    maps: np.ndarray,
    support: Integers,
    first: int,
) -> np.ndarray:
    """Do what `_scan` does for one bandwidth, with the blocks of all dates at once."""
    g, (groups, dates, rows, width) = dates_last(products), contrast.shape
    past, future = ((g[:, None] * dates_last(own.swapaxes(0, 1))).cumsum(axis=-2) for own in sides)
    within = np.s_[..., first - 1 : first - 1 + dates, :]
    blocks = past[within], future[within], future[..., -1:, :]
    left, variance = (
        np.empty((*shape, groups, dates, width)) for shape in [(2, len(g)), (rows, rows + 1)]
    )
    _sandwich(blocks, dates_last(maps), support, left, variance)
    variance[:, rows] = dates_last(contrast)
    return np.asarray(_quadratic_form(variance))


@bare
def _scan(
    features: np.ndarray,
    contrasts: np.ndarray,
    weights: np.ndarray,
    out: np.ndarray,
    sums_room: np.ndarray,
    support: Integers,
    first: int,
    blocks_room: np.ndarray,
    variance_room: np.ndarray,
    left_room: np.ndarray,
    start: int,
    stop: int,
    bartlett: Vector,
    given: int,
) -> None:
    """Scan the groups from `start` to `stop`, at each bandwidth in `bartlett`.

    For another kernel, `sums_room` holds the sums for bandwidth number `given`, which is else -1.
    """
    products, contrast, maps = elements(features), elements(contrasts), elements(weights)
    paths, sums, blocks = elements(out), elements(sums_room), elements(blocks_room)
    variance, left = elements(variance_room), elements(left_room)
    rows, m = support.shape[0], products.shape[2]
    three = blocks[0], blocks[1], blocks[2]
    for group in range(start, stop):
        g, own_maps = products[group], maps[group]
        for number in range(max(given, 0), max(given + 1, bartlett.size)):
            if given < 0:
                bartlett_sums(g, bartlett[number], sums)
            _start_blocks(g, sums, first - 1, blocks)
            for date in range(contrast.shape[1]):
                t = first - 1 + date
                for i in range(m):
                    for j in range(m):
                        blocks[0, i, j] += g[t, i] * sums[0, t, j]
                        blocks[1, i, j] += g[t, i] * sums[1, t, j]
                _sandwich(three, own_maps[date], support, left, variance)
                for r in range(rows):
                    variance[r, rows] = contrast[group, date, r]
                paths[group, number, date] = _quadratic_form(variance)


@bare
def _start_blocks(g: np.ndarray, sums: np.ndarray, count: int, blocks: np.ndarray) -> None:
    """Write three sums of g_i times the weighted past or future of g_j.

    They are the past and the future over the first `count` dates, and the future over all dates.
    """
    nobs, m = g.shape
    for i in range(m):
        for j in range(m):
            past, future = 0.0 * g[0, i], 0.0 * g[0, i]
            for t in range(count):
                past += g[t, i] * sums[0, t, j]
                future += g[t, i] * sums[1, t, j]
            blocks[0, i, j], blocks[1, i, j], blocks[2, i, j] = past, future, future
    for t in range(count, nobs):
        for i in range(m):
            for j in range(m):
                blocks[2, i, j] += g[t, i] * sums[1, t, j]


@bare
def _sandwich(
    blocks: Sequence[np.ndarray],
    maps: np.ndarray,
    support: Integers,
    left: np.ndarray,
    half: np.ndarray,
) -> None:
    """Write a matrix that, added to its transpose, is the HAC matrix at one date."""
    (rows, used), (past, future, whole) = support.shape, blocks
    for r in range(rows):
        for j in range(past.shape[0]):
            early, late = 0.0, 0.0
            for slot in range(used):
                i, before = np.uint64(support[r, slot]), maps[0, r, slot]
                early += before * past[i, j]
                across, rest = future[i, j] - past[j, i], whole[i, j] - future[i, j]
                late += before * across + maps[1, r, slot] * rest
            left[0, j], left[1, j] = early, late
        for s in range(rows):
            total = 0.0
            for slot in range(used):
                i = np.uint64(support[s, slot])
                total += left[0, i] * maps[0, s, slot] + left[1, i] * maps[1, s, slot]
            half[r, s] = total


@bare
def _quadratic_form(system: np.ndarray) -> float:
    """Return d' V^-1 d for [half of V, d]. It is infinite where rounding leaves V singular."""
    rows, form = system.shape[0], 0.0
    for i in range(rows):
        for j in range(i, rows):
            system[i, j] += system[j, i]
    for k in range(rows):
        inverse = 1.0 / system[k, k]
        form += if_positive(system[k, k], system[k, rows] * system[k, rows] * inverse, np.inf)
        for i in range(k + 1, rows):
            factor = system[k, i] * inverse
            for j in range(i, rows + 1):
                system[i, j] -= factor * system[k, j]
    return form

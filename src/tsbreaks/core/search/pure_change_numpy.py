"""The dynamic programme of `pure_change` in NumPy, for jobs that do not repay compiling it.

It searches a whole batch at once, with the replications on the last axis. Regressors that are the
same in every replication have a last axis of length one, and so are worked on only once. It
maximises the explained sum of squares, which spares it the sums of y squared.
"""

from typing import Any

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, unless_large
from tsbreaks.core.linear import orthonormalise
from tsbreaks.core.search.unrolled import REDUNDANT

# Sums of the regressors' products at [i, j, date, replication], and of their products with y.
Products = tuple[np.ndarray, np.ndarray]


def search_time(batch: np.ndarray, h: int, max_breaks: int) -> float:
    """Estimate the microseconds of `search_batch`."""
    size, count, nobs = batch.shape
    p, starts = count - 1, max(nobs - 3 * h, 0) * (max_breaks > 1)
    scans = starts + max_breaks * (max_breaks + 1) / 2 + 4
    segments = starts**2 / 2 + (scans - starts) * nobs
    designs = 1 if _share_regressors(batch) else size
    operations = size * (3 + p**2 + 2 * p) + designs * (p**3 + 3 * p**2)
    return unless_large(scans * (8 + 14 * p) + segments * operations / 2500, designs * p * p * nobs)


def search_batch(batch: np.ndarray, h: int, bounds: Integers, ssrs: Matrix) -> None:
    """Fill in each replication's best bounds for each number of breaks, and their SSRs."""
    nobs, most = batch.shape[2], ssrs.shape[1] - 1
    sums, ssrs[:, 0] = _prefix_sums(batch)
    gains = _prefix_gains(sums, h, most)
    bounds[:], bounds[..., 0] = nobs, 0
    for k in range(1, most + 1):
        for r in range(k, 0, -1):
            dates, stops = slice(r * h, nobs - (k - r + 1) * h + 1), bounds[:, k, r + 1]
            totals = gains[r - 1, dates] + _explained(_at_each(sums, stops), _at(sums, dates))
            totals[np.c_[dates] > stops - h] = -np.inf
            bounds[:, k, r] = dates.start + totals.argmax(axis=0)
            if r == k:
                ssrs[:, k] = ssrs[:, 0] - totals.max(axis=0)


def _share_regressors(batch: np.ndarray) -> bool:
    return bool((batch[1:, :-1] == batch[0, :-1]).all())


def _prefix_sums(batch: np.ndarray) -> tuple[Products, np.ndarray]:
    """Return the sums for orthonormal regressors and y's residuals, and the SSR without a break."""
    x, y = batch[: 1 if _share_regressors(batch) else None, :-1].copy(), batch[:, -1:]
    for own in x:
        orthonormalise(own)
    for _ in range(2):
        y = y - y @ x.mT @ x
    x, y = (np.concatenate([0.0 * own[..., :1], own], axis=2).transpose(1, 2, 0) for own in (x, y))
    xx, xy = (np.ascontiguousarray(own).cumsum(axis=-2) for own in (x[:, None] * x, x * y))
    return (xx, xy), np.square(y[0]).sum(axis=0)


def _prefix_gains(sums: Products, h: int, most: int) -> np.ndarray:
    """Return the most that r breaks explain of the first t observations, at [r, t]."""
    _, length, size = sums[1].shape
    gains = np.full((most, length, size), -np.inf)
    for start in [0, *range(h, length - 2 * h)] if most > 1 else [0]:
        stops = slice(start + h, length - h)
        last = _explained(_at(sums, stops), _at(sums, slice(start, start + 1)))
        if start == 0:
            gains[0, stops] = last
        for r in range(1, min(start // h + 1, most)):
            np.maximum(gains[r, stops], gains[r - 1, start] + last, out=gains[r, stops])
    return gains


def _explained(late: Products, early: Products) -> Matrix:
    """Return the explained sum of squares of the observations between two prefix sums."""
    xx, xy = late[0] - early[0], late[1] - early[1]
    explained: Any = None
    for later in range(len(xy) - 1, -1, -1):
        inverse = np.where(xx[0, 0] > REDUNDANT, 1.0 / xx[0, 0], 0.0)
        slope, row = xy[0] * inverse, xx[0, 1:]
        explained = slope * xy[0] if explained is None else explained + slope * xy[0]
        if later:
            xx, xy = xx[1:, 1:] - (row * inverse)[:, None] * row, xy[1:] - row * slope
    return explained


def _at(sums: Products, dates: slice) -> Products:
    return sums[0][:, :, dates], sums[1][:, dates]


def _at_each(sums: Products, dates: Integers) -> Products:
    """Return each replication's sums at its own date."""
    xx, xy = (own[..., dates, np.arange(own.shape[-1])][..., None, :] for own in sums)
    return xx, xy

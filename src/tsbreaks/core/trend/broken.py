"""Regressors of a deterministic trend with abrupt breaks."""

import numpy as np

from tsbreaks.core.compile import (
    Integers,
    Matrix,
    Vector,
    each,
    in_numpy,
    kernel,
    takes,
    unless_large,
)
from tsbreaks.core.linear import assign, counting, residuals_on, stack
from tsbreaks.core.search.regimes import batch_residuals

LEVEL, SLOPE, BOTH = 1, 2, 3
BREAK_KINDS = {"level": LEVEL, "slope": SLOPE, "both": BOTH}


@takes(lambda time, linear, kinds, knots: 10 + time.size / 100)
@kernel
def broken_trend(time: Vector, linear: bool, kinds: Integers, knots: Vector) -> Matrix:
    """Return the rows 1, t if `linear`, then each break's DU = 1(t > knot) and DT = (t - knot)+."""
    count = 1 + linear
    for kind in kinds:
        count += 1 + (kind == BOTH)
    design = np.empty((count, time.size))
    for t in each(time.size):
        design[0, t] = 1.0
        if linear:
            design[1, t] = time[t]
    row = 1 + linear
    for index in range(kinds.size):
        if kinds[index] & LEVEL:
            for t in each(time.size):
                design[row, t] = time[t] > knots[index]
            row += 1
        if kinds[index] & SLOPE:
            for t in each(time.size):
                design[row, t] = np.maximum(time[t] - knots[index], 0.0)
            row += 1
    return design


@takes(lambda nobs, linear, kinds, dates: 15 + nobs / 100)
@kernel
def sample_trend(nobs: int, linear: bool, kinds: Integers, dates: Integers) -> Matrix:
    """Return `broken_trend` at t = 1..T. A date counts the observations up to its break."""
    knots = np.empty(dates.size)
    for index in range(dates.size):
        knots[index] = dates[index]
    return broken_trend(counting(1.0, nobs), linear, kinds, knots)


def break_terms(since: np.ndarray, kind: int) -> list[np.ndarray]:
    """Return a break's DU, its DT, or both, from an array of the times `since` the break."""
    return [since > 0] * int(kind != SLOPE) + [np.maximum(since, 0.0)] * int(kind != LEVEL)


def _residuals_in_numpy(
    batch: Matrix, linear: bool, kinds: Integers, dates: Integers, fixed: Matrix
) -> Matrix:
    time = np.arange(1.0, batch.shape[1] + 1)
    rows = [np.ones_like(time), time][: 1 + linear]
    for kind, own in zip(kinds, dates.T, strict=True):
        rows += break_terms(time - own[:, None], kind)
    return batch_residuals(np.stack(np.broadcast_arrays(*rows, *fixed, batch), 1), 0, dates[:, :0])


def _residuals_time(
    batch: Matrix, linear: bool, kinds: Integers, _: Integers, fixed: Matrix
) -> float:
    width = trend_size(linear, kinds) + len(fixed)
    return unless_large(width * (80 + batch.size * (8 + width) / 800), width * batch.size)


@takes(_residuals_time)
@in_numpy(_residuals_in_numpy)
@kernel
def trend_residuals(
    batch: Matrix, linear: bool, kinds: Integers, dates: Integers, fixed: Matrix
) -> Matrix:
    """Return each series' residuals on `fixed` and a trend with its own row of `dates`."""
    residuals = np.empty(batch.shape)
    for row in range(batch.shape[0]):
        design = stack(sample_trend(batch.shape[1], linear, kinds, dates[row]), fixed)
        assign(residuals[row], residuals_on(design, batch[row]))
    return residuals


def trend_size(linear: bool, kinds: Integers) -> int:
    """Return the number of coefficients in the trend."""
    return 1 + linear + len(kinds) + list(kinds).count(BOTH)

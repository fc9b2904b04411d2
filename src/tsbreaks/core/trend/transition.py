"""A trend with a logistic transition, fitted by nonlinear least squares.

The transition is 1 / (1 + exp(-speed (t - midpoint T) / sd(t))), as in Harvey and Mills (13).
"""

from itertools import product

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, each, in_numpy, integer, kernel, takes
from tsbreaks.core.linear import (
    COLLINEAR,
    assign,
    counting,
    dot,
    orthonormalise,
    project_out,
    stack,
    subtract,
)

# Below this speed the fit is a polynomial's to four digits, and rounding would soon take over.
MIN_SPEED = 0.01
# Above this rate per observation, the transition is a step.
MAX_RATE = 50.0
_MAX_ITERATIONS = 100
_FLAT = 1e-7
# Beyond this exponent the transition has ended. Going on to an overflow would be slow.
_FAR = 200.0
_BLOCK = 8

_PAPER_GRID = np.array(list(product(np.arange(1, 10) / 10, [1.5, 3, 7.5, 15, 30])))
_DENSE_GRID = np.array(list(product(np.arange(1, 100) / 100, np.geomspace(0.75, 384, 10))))
# Starting points, and whether to descend from the best. "local" is Harvey and Mills' footnote 5.
OPTIMISERS = {
    "grid": (_PAPER_GRID, False),
    "local": (_PAPER_GRID, True),
    "global": (_DENSE_GRID, True),
}


@takes(lambda time, *_: 30 + time.size / 20)
@kernel
def transition_trend(time: Vector, linear: bool, tilt: bool, centre: float, rate: float) -> Matrix:
    """Return regressors that span 1, t if `linear`, S_t, and t S_t if `tilt`."""
    design = np.empty((2 + linear + tilt, time.size))
    for t in each(time.size):
        design[0, t] = 1.0
        design[1, t] = time[t]
    _fill(time, centre, rate, integer(1), design[1 + linear :], np.empty(time.size))
    return design


@takes(lambda *_: 3)
@kernel
def rate_of(speed: float, nobs: int) -> float:
    """Return the logistic curve's rate per observation."""
    return min(max(abs(speed), MIN_SPEED) / np.sqrt(nobs * (nobs + 1) / 12.0), MAX_RATE)


@takes(
    lambda batch, linear, tilt, fixed, starts, _: (
        (len(batch) * (1500 + 5 * len(starts)) + 100 * len(starts)) * (1 + batch.shape[1] / 1000)
    )
)
@kernel
def fit_transitions(
    batch: Matrix, linear: bool, tilt: bool, fixed: Matrix, starts: Matrix, descend: bool
) -> tuple[Matrix, Matrix]:
    """Return each series' residuals on the trend and on `fixed`, and its (midpoint, speed).

    The fit starts from the best row of `starts`, and stays there unless `descend`.
    """
    count, nobs = batch.shape
    time = counting(1.0, nobs)
    base = stack(transition_trend(time, linear, tilt, 0.0, 1.0)[: 1 + linear], fixed)
    orthonormalise(base)
    residuals = batch.copy()
    for row in range(count):
        project_out(base, residuals[row])

    shapes, best = np.empty((count, 2)), np.full(count, -1.0)
    for start in range(starts.shape[0]):
        midpoint, speed = starts[start, 0], starts[start, 1]
        trend = transition_trend(time, linear, tilt, midpoint * nobs, rate_of(speed, nobs))
        basis = stack(base, trend[1 + linear :])
        orthonormalise(basis)
        for row in range(count):
            explained = 0.0
            for own in range(base.shape[0], basis.shape[0]):
                explained += dot(basis[own], residuals[row]) ** 2
            if explained > best[row]:
                best[row], shapes[row, 0], shapes[row, 1] = explained, midpoint, speed

    work = np.empty((3 + tilt, nobs))
    for row in range(count):
        midpoint, speed = shapes[row, 0], shapes[row, 1]
        if descend:
            midpoint, speed = _descend(residuals[row], time, base, work, midpoint, speed)
        _objective(residuals[row], time, base, work, midpoint, speed)
        assign(residuals[row], work[0])
        shapes[row, 0] = midpoint
        shapes[row, 1] = rate_of(speed, nobs) * np.sqrt(nobs * (nobs + 1) / 12.0)
    return residuals, shapes


def _exponentials_in_numpy(time: Vector, pivot: float, rate: float, _: int, out: Vector) -> None:
    np.exp(np.minimum(np.maximum(rate * (time - pivot), -_FAR), _FAR), out)


@in_numpy(_exponentials_in_numpy)
@kernel
def _exponentials(time: Vector, pivot: float, rate: float, block: int, out: Vector) -> None:
    """Write exp(rate (t - pivot)), with the exponent cut off at `_FAR`.

    To save calls of exp, each value is the product of one for the start of its `block` and one for
    its place there. So `block` must be 1 unless the times are evenly spaced.
    """
    for t in range(min(block, time.size)):
        out[t] = np.exp(rate * (time[t] - time[0]))
    least, most, reach = np.exp(-_FAR), np.exp(_FAR), _FAR + block * MAX_RATE
    for start in range((time.size - 1) // block * block, -1, -block):  # The first block goes last.
        head = np.exp(min(max(rate * (time[start] - pivot), -reach), reach))
        for t in range(min(block, time.size - start)):
            out[np.uint64(start + t)] = min(max(head * out[t], least), most)


@kernel
def _fill(
    time: Vector, centre: float, rate: float, block: int, rows: Matrix, slope: Vector
) -> float:
    """Write S, and (t - pivot) S if there is a second row. Write dS/dz, and return the pivot.

    S stands for 1 - S if that is the smaller one over the sample, and is scaled to peak near 1.
    The span is the same, and a midpoint far outside the sample loses no digits.
    """
    sign = 1.0 if 2.0 * centre >= time[0] + time[-1] else -1.0
    pivot = min(max(centre, time[0]), time[-1])
    floor = np.exp(sign * rate * (pivot - centre))
    _exponentials(time, pivot, sign * rate, block, rows[0])
    for t in each(time.size):
        rest = 1.0 / (1.0 + rows[0, t] * floor)
        rows[0, t] *= rest
        slope[t] = sign * rows[0, t] * rest
    if rows.shape[0] == 2:
        for t in each(time.size):
            rows[1, t] = (time[t] - pivot) * rows[0, t]
    return pivot


@kernel
def _objective(
    series: Vector, time: Vector, base: Matrix, work: Matrix, midpoint: float, speed: float
) -> tuple[float, float, float]:
    """Return log SSR and its gradient in (midpoint, speed). The residuals stay in work[0]."""
    nobs = series.size
    residuals, slope, rows = work[0], work[1], work[2:]
    rate, centre = rate_of(speed, nobs), midpoint * nobs
    pivot = _fill(time, centre, rate, integer(_BLOCK), rows, slope)
    assign(residuals, series)

    level, inverse = _regress(base, rows[0], residuals, dot(rows[0], rows[0]))
    tilt = 0.0
    if rows.shape[0] == 2:
        before, overlap = dot(rows[1], rows[1]), dot(rows[0], rows[1]) * inverse
        subtract(rows[1], overlap, rows[0])
        tilt = _regress(base, rows[1], residuals, before)[0]
        level -= overlap * tilt

    # The coefficients are at their optimum, so only S's own change moves the SSR.
    for t in each(nobs):
        slope[t] *= (level + tilt * (time[t] - pivot)) * residuals[t]
        rows[0, t] = time[t] - centre
    ssr = max(dot(residuals, residuals), 1e-300)
    by_midpoint = 2.0 * rate * nobs * dot(slope, base[0]) / base[0, 0] / ssr
    free = abs(speed) > MIN_SPEED and rate < MAX_RATE
    by_speed = -2.0 * rate / speed * dot(slope, rows[0]) / ssr if free else 0.0
    return np.log(ssr), by_midpoint, by_speed


@kernel
def _regress(
    base: Matrix, regressor: Vector, residuals: Vector, before: float
) -> tuple[float, float]:
    """Partial a regressor out of `residuals`.

    Return its coefficient, and the inverse of its sum of squares.
    """
    project_out(base, regressor)
    energy = dot(regressor, regressor)
    inverse = 1.0 / energy if energy > COLLINEAR**2 * before else 0.0
    coefficient = dot(regressor, residuals) * inverse
    subtract(residuals, coefficient, regressor)
    return coefficient, inverse


@kernel
def _descend(
    series: Vector, time: Vector, base: Matrix, work: Matrix, midpoint: float, speed: float
) -> tuple[float, float]:
    """Minimise by BFGS without bounds. (h11, h12, h22) is the inverse Hessian."""
    value, g1, g2 = _objective(series, time, base, work, midpoint, speed)
    h11, h12, h22 = 1.0, 0.0, 1.0
    for _ in range(_MAX_ITERATIONS):
        if max(abs(g1) * max(abs(midpoint), 1.0), abs(g2) * max(abs(speed), 1.0)) < _FLAT:
            break
        s1, s2 = -h11 * g1 - h12 * g2, -h12 * g1 - h22 * g2
        for _ in range(30):
            new, n1, n2 = _objective(series, time, base, work, midpoint + s1, speed + s2)
            fall = s1 * g1 + s2 * g2
            if new <= value + 1e-4 * fall:
                break
            shrink = min(max(0.5 * fall / (value + fall - new), 0.1), 0.5)
            s1, s2 = shrink * s1, shrink * s2
        if not new < value:
            break
        midpoint, speed, y1, y2 = midpoint + s1, speed + s2, n1 - g1, n2 - g2
        value, g1, g2 = new, n1, n2
        curvature = s1 * y1 + s2 * y2
        if curvature > 0.0:
            u1, u2 = h11 * y1 + h12 * y2, h12 * y1 + h22 * y2
            boost = 1.0 + (u1 * y1 + u2 * y2) / curvature
            h11 += (boost * s1 * s1 - 2.0 * s1 * u1) / curvature
            h12 += (boost * s1 * s2 - s1 * u2 - s2 * u1) / curvature
            h22 += (boost * s2 * s2 - 2.0 * s2 * u2) / curvature
        else:  # The objective is concave here, so take a longer step.
            h11, h12, h22 = 2.0 * h11, 2.0 * h12, 2.0 * h22
    return midpoint, speed

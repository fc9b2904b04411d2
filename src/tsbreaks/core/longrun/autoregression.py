"""Autoregressions without an intercept: fit them, filter by them, and run them forwards."""

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import assign, dot, subtract
from tsbreaks.core.simd import if_positive


def autoregression_time(order: int) -> float:
    """Estimate the uncompiled microseconds of one `autoregression`."""
    return 8 + 2 * order**2 + order**3 / 10


@takes(lambda series, order: autoregression_time(order))
@kernel
def autoregression(series: Vector, order: int) -> tuple[Vector, Vector]:
    """Return the least-squares coefficients, and the SSR after 0..order lags.

    Uncompiled, `series` may hold several series, one a column.
    """
    size, columns = len(series) - order, series.shape[1:]
    # Cross-products of lags 1..order and, last, of the series itself; upper triangle.
    gram = np.empty((order + 1, order + 1, *columns))
    for row in range(order + 1):
        left = series[order - 1 - row :] if row < order else series[order:]
        for column in range(row, order + 1):
            right = series[order - 1 - column :] if column < order else series[order:]
            gram[row, column] = dot(left[:size], right)

    path = np.empty((order + 1, *columns))
    path[0] = gram[order, order]
    for pivot in range(order):
        energy = gram[pivot, pivot]  # A redundant lag gets a zero coefficient.
        gram[pivot, pivot] = if_positive(energy - 1e-13 * path[0], energy, np.inf)
        for row in range(pivot + 1, order + 1):
            factor = gram[pivot, row] / gram[pivot, pivot]
            for column in range(row, order + 1):
                gram[row, column] -= factor * gram[pivot, column]
        path[pivot + 1] = gram[order, order]

    coefficients = np.empty((order, *columns))
    for row in range(order - 1, -1, -1):
        rest = dot(coefficients[row + 1 :], gram[row, row + 1 :])
        coefficients[row] = (gram[row, order] - rest) / gram[row, row]
    return coefficients, path


@takes(lambda series, least, most, penalty: autoregression_time(most))
@kernel
def choose_order(series: Vector, min_order: int, max_order: int, penalty: float) -> int:
    """Return the order with the least n log(SSR) + `penalty` order, all on the same n points."""
    if min_order == max_order:
        return max_order
    size = series.size - max_order
    path = autoregression(series, max_order)[1]
    best, best_order = np.inf, min_order
    for order in range(min_order, max_order + 1):
        criterion = size * np.log(max(path[order], 1e-14 * path[0])) + order * penalty
        if criterion < best:
            best, best_order = criterion, order
    return best_order


@takes(lambda series, coefficients: 3 * coefficients.size)
@kernel
def innovations_of(series: Vector, coefficients: Vector) -> Vector:
    """Return what the lags leave unexplained, from the first observation that has them all."""
    order = len(coefficients)
    innovations = series[order:].copy()
    for lag in range(1, order + 1):
        subtract(innovations, coefficients[lag - 1], series[order - lag :])
    return innovations


@takes(lambda batch, order: 3 * autoregression_time(order) + batch.size * (order + 1) ** 2 / 1000)
@in_numpy(lambda batch, order: autoregression(batch.T, order)[0].T.copy())
@kernel
def autoregressions(batch: Matrix, order: int) -> Matrix:
    """Return a row of coefficients for each series."""
    coefficients = np.empty((batch.shape[0], order))
    for row in range(batch.shape[0]):
        assign(coefficients[row], autoregression(batch[row], order)[0])
    return coefficients


def _recolour_in_numpy(shocks: Matrix, ar: Vector, level: Vector, feedback: Matrix) -> Matrix:
    errors = _recursion(shocks, np.broadcast_to(ar[:, None], (ar.size, shocks.shape[1])))
    return _recursion(level + errors[:, shocks.shape[1] - level.size :], feedback)


def _recursion(inputs: Matrix, slopes: Matrix) -> Matrix:
    """Return y_t = input_t + sum_j slopes[j - 1, t] y_(t-j), which is a banded linear system."""
    from scipy.linalg.lapack import dtbtrs  # slow to import

    if not slopes.size or not inputs.size:
        return inputs
    bands = [np.roll(-row, -lag) for lag, row in enumerate(slopes, 1)]
    return dtbtrs([np.ones(inputs.shape[1]), *bands], inputs.T, uplo="L", diag="U")[0].T


@takes(
    lambda shocks, ar, level, feedback: 30 + (ar.size + len(feedback)) * (10 + shocks.size / 200)
)
@in_numpy(_recolour_in_numpy)
@kernel
def recolour(shocks: Matrix, coefficients: Vector, level: Vector, feedback: Matrix) -> Matrix:
    """Return y_t = level_t + sum_j feedback[j - 1, t] y_(t-j) + u_t, for autoregressive u.

    Shocks beyond the length of `level` come first, and serve only as a burn-in for u. They may
    be overwritten.
    """
    count, length = shocks.shape
    series, burn_in = np.empty((count, level.size)), length - level.size
    for t in range(length):
        for lag in range(1, min(coefficients.size, t) + 1):
            for row in range(count):
                shocks[row, t] += coefficients[lag - 1] * shocks[row, t - lag]
    for row in range(count):
        for t in range(level.size):
            series[row, t] = level[t] + shocks[row, burn_in + t]
    for t in range(level.size):
        for lag in range(1, min(feedback.shape[0], t) + 1):
            for row in range(count):
                series[row, t] += feedback[lag - 1, t] * series[row, t - lag]
    return series


def within_root(coefficients: Vector, largest: float) -> Vector:
    """Return the coefficients with all roots shrunk alike, so that none exceeds `largest`."""
    if np.abs(coefficients).sum() <= largest**coefficients.size:
        return coefficients
    radius = np.abs(np.roots(np.r_[1.0, -coefficients])).max()
    return coefficients * min(largest / radius, 1.0) ** np.arange(1, coefficients.size + 1)

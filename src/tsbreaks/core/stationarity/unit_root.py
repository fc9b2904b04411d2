"""Statistics with a unit root as their null. `batch` holds one series a row."""

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import assign, dot, gram_schmidt, project_out
from tsbreaks.core.longrun.variance import windowed_sum
from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.core.stationarity.kpss import partial_sum_energy


@takes(lambda batch, lags: len(batch) * (20 + lags) + batch.size / 50)
@kernel
def difference_kpss(batch: Matrix, lags: int) -> Vector:
    """Return Cho's (2.20): the KPSS statistic of the differences, which are not demeaned."""
    count, nobs = batch.shape
    statistics, changes = np.empty(count), np.empty(nobs - 1)
    for row in range(count):
        _difference(batch[row], changes)
        variance = windowed_sum(changes, BARTLETT, lags + 1.0, lags) / (nobs - 1)
        statistics[row] = partial_sum_energy(changes) * ((nobs - 1) / nobs) ** 2 / variance
    return statistics


@takes(lambda batch, lags: len(batch) * (lags + 4) ** 2 * (2 + batch.shape[1] / 800))
@kernel
def dickey_fuller(batch: Matrix, lags: int) -> Vector:
    """Return the augmented Dickey-Fuller t statistic with a constant, or NaN for an exact fit."""
    count, size = batch.shape[0], batch.shape[1] - 1 - lags
    statistics, changes = np.empty(count), np.empty(batch.shape[1] - 1)
    design, residuals = np.empty((lags + 2, size)), np.empty(size)
    for row in range(count):
        _difference(batch[row], changes)
        for t in range(size):
            design[0, t] = 1.0
        for lag in range(1, lags + 1):
            assign(design[lag], changes[lags - lag :])
        assign(design[-1], batch[row, lags:])
        # One pass of Gram-Schmidt is stable if y is projected in the same order.
        rank = gram_schmidt(design, 1)
        assign(residuals, changes[lags:])
        total = dot(residuals, residuals)
        project_out(design[:-1], residuals)
        # The level comes last, so its t ratio is its orthonormal coefficient over sigma.
        loading = dot(design[-1], residuals)
        project_out(design[-1:], residuals)
        ssr = dot(residuals, residuals)
        sound = rank == lags + 2 and ssr > 1e-20 * total
        statistics[row] = loading / np.sqrt(ssr / (size - rank)) if sound else np.nan
    return statistics


@in_numpy(lambda series, changes: np.subtract(series[1:], series[:-1], changes))
@kernel
def _difference(series: Vector, changes: Vector) -> None:
    later = series[1:]
    for t in range(changes.size):
        changes[t] = later[t] - series[t]

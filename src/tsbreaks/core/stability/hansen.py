"""Hansen's (1992) LM tests on fully modified least squares.

Arrays are indexed [replication, time, variable].
"""

import numpy as np
from scipy.special import logsumexp

from tsbreaks.core.compile import Matrix, Vector, in_numpy, kernel, lanewise, takes, unless_large
from tsbreaks.core.linear import add_quadratic_form, assign
from tsbreaks.core.longrun.windows import QS, optimal_bandwidth, window_weights


def fully_modified(
    y: np.ndarray, z: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, Vector]:
    """Return the regressors from t = 2, the coefficients, the scores and Omega_(1.2)."""
    x = np.concatenate([np.ones_like(y), z], axis=2)
    errors = np.concatenate([residuals(y, x)[:, 1:], np.diff(z, axis=1)], axis=2)
    errors[..., 1:] -= errors[..., 1:].mean(axis=1, keepdims=True)
    x, y, nobs = x[:, 1:], y[:, 1:], errors.shape[1]

    one_sided = _one_sided_covariance(errors)
    omega = one_sided + one_sided.mT - errors.mT @ errors / nobs
    loading = np.linalg.solve(omega[:, 1:, 1:], omega[:, 1:, :1])
    purged = y - errors[..., 1:] @ loading
    bias = one_sided[:, :, :1] - one_sided[:, :, 1:] @ loading
    bias[:, 0] = 0.0  # the intercept needs no correction
    coefficients = np.linalg.solve(x.mT @ x, x.mT @ purged - nobs * bias)
    scores = x * (purged - x @ coefficients) - bias.mT
    return x, coefficients, scores, (omega[:, :1, :1] - omega[:, :1, 1:] @ loading).ravel()


def _paths_in_numpy(x: np.ndarray, scores: np.ndarray, min_size: int) -> Matrix:
    """The dates of all replications together are the lanes of `add_quadratic_form`."""
    (batch, nobs, count), x = x.shape, np.moveaxis(x, 2, 0)
    dates = slice(min_size - 1, nobs - min_size)
    halves = (x[:, None] * x / 2).cumsum(axis=-1)
    sums = np.moveaxis(scores, 2, 0).cumsum(axis=-1)[..., dates].reshape(count, -1)
    paths = np.zeros(sums.shape[1])
    for half in (halves[..., dates].copy(), halves[..., -1:] - halves[..., dates]):
        add_quadratic_form(half.reshape(count, count, -1), sums.copy(), paths)
    return paths.reshape(batch, -1)


@takes(lambda x, *_: unless_large((30 + x.size / 50) * x.shape[2], x.size * x.shape[2]))
@in_numpy(_paths_in_numpy)
@lanewise
def lm_paths(x: np.ndarray, scores: np.ndarray, min_size: int) -> Matrix:
    """Return S_t' V_t^-1 S_t at each date, for errors of unit long-run variance.

    With M_t the moments up to t, V_t^-1 is M_t^-1 + (M_T - M_t)^-1.
    """
    batch, nobs, count = x.shape
    dates = nobs - 2 * min_size + 1
    paths, running = np.zeros((batch, dates)), np.zeros(nobs + 1)
    halves, sums = np.zeros((2, count, count, dates)), np.empty((count, dates))
    at_dates = running[min_size:]
    for row in range(batch):
        for i in range(count):
            for j in range(i, count):
                for t in range(nobs):
                    running[t + 1] = running[t] + x[row, t, i] * x[row, t, j]
                share = 0.5 if i == j else 1.0  # the form adds each matrix to its transpose
                for lane in range(dates):
                    halves[0, i, j, lane] = share * at_dates[lane]
                    halves[1, i, j, lane] = share * (running[nobs] - at_dates[lane])
            for t in range(nobs):
                running[t + 1] = running[t] + scores[row, t, i]
            assign(sums[i], at_dates)
        for side in range(2):
            add_quadratic_form(halves[side], sums.copy(), paths[row])
    return paths


def lm_summaries(paths: Matrix) -> Matrix:
    """Return the columns sup, mean and exp."""
    exponential = logsumexp(paths / 2, axis=1) - np.log(paths.shape[1])
    return np.column_stack([paths.max(axis=1), paths.mean(axis=1), exponential])


def residuals(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    return y - x @ np.linalg.solve(x.mT @ x, x.mT @ y)


def _one_sided_covariance(errors: np.ndarray) -> np.ndarray:
    """Return the sum over j >= 0 of K(j / M) cov(e_(t-j), e_t), for QS and Andrews' M."""
    nobs = errors.shape[1]
    rho = (errors[:, 1:] * errors[:, :-1]).sum(axis=1) / (errors[:, :-1] ** 2).sum(axis=1)
    # Each variable counts as if it had unit variance, so that units do not matter.
    level = ((1.0 + rho) / (1.0 - rho)) ** 2
    curvature = np.sqrt((level * 4.0 * rho**2 / (1.0 - rho) ** 4).sum(axis=1) / level.sum(axis=1))
    weights = _andrews_weights(curvature, nobs)
    spectra = np.fft.rfft(errors, 2 * nobs, axis=1) * np.fft.rfft(weights, 2 * nobs)[..., None]
    return np.fft.irfft(spectra, axis=1)[:, :nobs].mT @ errors / nobs


@takes(lambda curvature, nobs: curvature.size * (30 + nobs / 20))
@kernel
def _andrews_weights(curvature: Vector, nobs: int) -> Matrix:
    weights = np.empty((curvature.size, nobs))
    for row in range(curvature.size):
        assign(weights[row], window_weights(QS, optimal_bandwidth(QS, curvature[row], nobs), nobs))
    return weights

"""Residuals and statistics of the CUSUM tests, the end-of-sample tests and monitoring.

`x` holds regressors at [replication, time, regressor]. Its first axis has length one if all
replications share them. `y` holds one series a row.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsbreaks.core.compile import Integers, Matrix

# A direction is absent from some rows if they hold less than this share of its length.
_ABSENT = 1e-7


def forecast_errors(x: np.ndarray, y: Matrix, count: int) -> Matrix:
    """Return y - x b at every date, with b fitted to the first `count` observations."""
    return _errors(_orthonormal_over(x, count), y, count)


def identifying_order(x: Matrix) -> Integers:
    """Return the dates, with those that raise the rank of the earlier regressors moved first.

    Such an observation, as when a dummy first equals one, cannot be forecast. It does not affect
    the forecasts of earlier ones either, so moving it leaves the recursive residuals as they were.
    """
    rest = np.linalg.qr(x)[0]
    lengths, first = np.linalg.norm(rest, axis=1), []
    for _ in range(x.shape[1]):
        first.append(np.argmax(np.linalg.norm(rest, axis=1) > _ABSENT * lengths))
        direction = rest[first[-1]] / np.linalg.norm(rest[first[-1]])
        rest = rest - np.outer(rest @ direction, direction)
    return np.concatenate([first, np.delete(np.arange(len(x)), first)])


def recursive_residuals(x: np.ndarray, y: Matrix) -> Matrix:
    """Return the T - k standardised one-step forecast errors. The first k rows have full rank."""
    nobs, k = x.shape[1:]
    start, parts = k, []
    # Refitting whenever the sample doubles keeps the running cross-products well conditioned.
    while start < nobs:
        stop = min(2 * start, nobs)
        basis = _orthonormal_over(x[:, :stop], start)
        new, errors = basis[:, start:], _errors(basis, y[:, :stop], start)[:, start:]
        information = np.eye(k) + _earlier_sums(new[..., None] * new[..., None, :])
        gains = np.linalg.solve(information, new[..., None])[..., 0]
        revisions = np.vecdot(gains, _earlier_sums(new * errors[..., None]))
        parts.append((errors - revisions) / np.sqrt(1.0 + np.vecdot(gains, new)))
        start = stop
    return np.concatenate(parts, axis=1)


def best_level_shifts(x: np.ndarray, y: Matrix, min_size: int) -> Integers:
    """Return, for each series, the least-squares date of one shift in the intercept."""
    nobs = y.shape[1]
    basis, dates = _orthonormal_over(x, nobs), np.arange(min_size, nobs - min_size + 1)
    sums = _errors(basis, y, nobs).cumsum(axis=1)[:, dates - 1]
    unexplained = dates - np.sum(basis.cumsum(axis=1)[:, dates - 1] ** 2, axis=2)
    return dates[np.argmax(sums**2 / np.maximum(unexplained, _ABSENT), axis=1)]


def runs(values: np.ndarray, length: int) -> np.ndarray:
    """Return every subsample of consecutive dates, at [replication, subsample, date, ...]."""
    return np.moveaxis(sliding_window_view(values, length, axis=1), -1, 2)


def subsample_residuals(x: np.ndarray, y: Matrix, length: int) -> np.ndarray:
    """Return each subsample's residuals, from a fit that omits the first half of the subsample."""
    nobs, omitted = y.shape[1], (length + 1) // 2
    basis = _orthonormal_over(x, nobs)
    regressors, residuals = runs(basis, length), runs(_errors(basis, y, nobs), length)
    left_out = regressors[:, :, :omitted]
    kept, axes = np.linalg.eigh(np.eye(x.shape[2]) - left_out.mT @ left_out)
    # A coefficient that only the omitted observations identify keeps its estimate.
    inverse = (axes / np.where(kept > _ABSENT, kept, np.inf)[..., None, :]) @ axes.mT
    changes = inverse @ (left_out.mT @ residuals[:, :, :omitted, None])
    return residuals + (regressors @ changes)[..., 0]


def s_statistics(regressors: np.ndarray, residuals: np.ndarray, covariance: np.ndarray) -> Matrix:
    """Return Andrews' S for each subsample.

    `covariance` has the matrix Sigma of each replication.
    """
    whitening = np.linalg.inv(np.linalg.cholesky(covariance))[:, None]
    whitened = whitening @ residuals[..., None]
    length, k = regressors.shape[2:]
    if length > k:
        axes, lengths, _ = np.linalg.svd(whitening @ regressors, full_matrices=False)
        whitened = (axes.mT @ whitened) * (lengths > _ABSENT * lengths[..., :1])[..., None]
    return np.sum(whitened**2, axis=(2, 3))


def _orthonormal_over(x: np.ndarray, count: int) -> np.ndarray:
    """Return combinations of the regressors that are orthonormal over the first `count` dates."""
    return x @ np.linalg.inv(np.linalg.qr(x[:, :count], mode="r"))


def _errors(basis: np.ndarray, y: Matrix, count: int) -> Matrix:
    return y - (y[:, None, :count] @ basis[:, :count] @ basis.mT)[:, 0]


def _earlier_sums(values: np.ndarray) -> np.ndarray:
    """Return, at each date, the sum over the dates before it."""
    sums = np.zeros_like(values)
    np.cumsum(values[:, :-1], axis=1, out=sums[:, 1:])
    return sums

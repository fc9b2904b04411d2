"""Independent checks of Tables 2.1, 3.6 and 3.9, which follow the text and draw their own data."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import poch

from tsbreaks.core.compile import Matrix, Vector, reduction

_MOMENTS = {0: (0.0, 1.0), 1: (0.5, 1.5), 2: (1.0, 2.0), 3: (2.0, 4.0)}
_BURN_IN = 100


def literal_sup_wald(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    spec: int,
    rho: float,
    fraction: float | None,
    b: float,
) -> Vector:
    """Draw SupW for the slope from the equations of section 2.4."""
    time, (mean, variance) = np.arange(1, nobs + 1), _MOMENTS[spec]
    eta, nu = rng.standard_normal((2, size, _BURN_IN + nobs))
    u = np.sqrt(1 - rho**2) * _autoregression(eta, rho)[:, _BURN_IN:]
    x = np.where(time <= 0.4 * nobs, u, mean + np.sqrt(variance) * u)
    slope = np.where(time <= (fraction or 1) * nobs, 1.0, 1.5)
    y = slope * x + _autoregression(nu, 0.5)[:, _BURN_IN:]
    return np.array([_sup_wald(*pair, round(b * nobs)) for pair in zip(y, x, strict=True)])


def literal_double_test(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    process: str,
    parameter: float,
    lags: list[int],
    adf: bool,
) -> Matrix:
    """Draw (2.17), and (2.20) or the Dickey-Fuller statistic, with dense matrices."""
    u = rng.standard_normal((size, nobs))
    if process == "i0":
        y = _autoregression(u, parameter)
    elif process == "i1":
        y = np.cumsum(u - parameter * np.pad(u, [(0, 0), (1, 0)])[:, :-1], axis=1)
    else:
        d, k = parameter - (parameter >= 0.5), np.arange(nobs)
        y = u @ np.linalg.cholesky(toeplitz(poch(d, k) / poch(1 - d, k))).T
        y = y.cumsum(axis=1) if parameter >= 0.5 else y

    def kpss(e: Matrix, lag: int) -> Vector:
        weights = toeplitz(np.maximum(1 - np.arange(e.shape[1]) / (lag + 1), 0))
        return np.sum(e.cumsum(axis=1) ** 2, axis=1) / nobs**2 / np.mean(e @ weights * e, axis=1)

    changes = np.diff(y)
    second = _dickey_fuller(y, changes, lags[1]) if adf else kpss(changes, lags[1])
    return np.column_stack([kpss(y - y.mean(axis=1, keepdims=True), lags[0]), second])


def _autoregression(shocks: Matrix, rho: float) -> Matrix:
    series = shocks.copy()
    for t in range(1, series.shape[1]):
        series[:, t] += rho * series[:, t - 1]
    return series


def _dickey_fuller(y: Matrix, changes: Matrix, lags: int) -> Vector:
    level, target = y[:, lags:-1], changes[:, lags:, None]
    lagged = [changes[:, lags - j : -j] for j in range(1, lags + 1)]
    x = np.stack([level, np.ones_like(level), *lagged], axis=2)
    inverse = np.linalg.inv(x.mT @ x)
    beta = inverse @ x.mT @ target
    variance = np.sum((target - x @ beta) ** 2, axis=(1, 2)) / (x.shape[1] - x.shape[2])
    return beta[:, 0, 0] / np.sqrt(variance * inverse[:, 0, 0])


@reduction
def _sup_wald(y: Vector, x: Vector, bandwidth: int) -> float:
    nobs, best = y.size, 0.0
    scores = np.empty(nobs)
    for date in range(nobs // 10, nobs - nobs // 10 + 1):
        change = _slope(y[:date], x[:date], scores[:date], 1.0)
        change += _slope(y[date:], x[date:], scores[date:], -1.0)
        for t in range(1, nobs):
            scores[t] += scores[t - 1]
        # Equation (1.4): the Bartlett estimator from the partial sums.
        variance, ahead = 0.0, scores[bandwidth:]
        for t in range(nobs):
            variance += scores[t] ** 2
        for t in range(ahead.size):
            variance -= scores[t] * ahead[t]
        best = max(best, change**2 * bandwidth / (2.0 * variance))
    return best


@reduction
def _slope(y: Vector, x: Vector, scores: Vector, sign: float) -> float:
    """Return a regime's slope, times `sign`, and write each observation's share of its error."""
    x_mean, y_mean, sxx, sxy = 0.0, 0.0, 0.0, 0.0
    for t in range(y.size):
        x_mean, y_mean = x_mean + x[t], y_mean + y[t]
    x_mean, y_mean = x_mean / y.size, y_mean / y.size
    for t in range(y.size):
        sxx, sxy = sxx + (x[t] - x_mean) ** 2, sxy + (x[t] - x_mean) * y[t]
    slope, weight = sxy / sxx, sign / sxx
    for t in range(y.size):
        scores[t] = weight * (x[t] - x_mean) * (y[t] - y_mean - slope * (x[t] - x_mean))
    return sign * slope

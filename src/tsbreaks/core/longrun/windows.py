"""Kernels, and the rules that choose their bandwidth from the data."""

from typing import Any

import numpy as np

from tsbreaks.core.compile import Vector, each, kernel, takes
from tsbreaks.core.linear import counting, dot
from tsbreaks.core.simd import if_positive

BARTLETT, PARZEN, QS = 0, 1, 2
WINDOWS = {"bartlett": BARTLETT, "parzen": PARZEN, "qs": QS}

# For each kernel: the constant of the optimal bandwidth (Andrews 1991), and the growth rate of the
# pilot lag (Newey and West 1994).
_CONSTANT = (1.1447, 2.6614, 1.3221)
_PILOT_RATE = (2 / 9, 4 / 25, 2 / 25)


@kernel
def window_weight(window: int, x: Any) -> Any:
    """Return K(x), the weight of a lag that is x >= 0 times the bandwidth."""
    if window == QS:
        z = 1.2 * np.pi * x
        series = 1.0 - z * z / 10.0 * (1.0 - z * z / 28.0 * (1.0 - z * z / 54.0))
        # The closed form loses its digits near zero.
        return if_positive(0.05 - z, series, 3.0 * (np.sin(z) / z - np.cos(z)) / (z * z))
    weight = 1.0 - x
    if window == PARZEN:
        weight = if_positive(x - 0.5, 2.0 * weight**3, 1.0 - 6.0 * x * x * weight)
    return if_positive(x - 1.0, 0.0, weight)


@kernel
def ar1_coefficient(series: Vector) -> float:
    """Return the slope of e_t on e_(t-1), without an intercept."""
    lagged = series[:-1]
    energy = dot(lagged, lagged)
    return if_positive(energy, dot(lagged, series[1:]) / energy, 0.0)


@kernel
def optimal_bandwidth(window: int, curvature: float, nobs: int) -> float:
    """Return c (alpha T)^(1 / (2q + 1)) for alpha = `curvature` squared, at most T."""
    rate = 1 / 3 if window == BARTLETT else 1 / 5
    return np.minimum(_CONSTANT[window] * (curvature * curvature * nobs) ** rate, float(nobs))


@kernel
def andrews_bandwidth(window: int, series: Vector) -> float:
    """Return Andrews' (1991) bandwidth from an AR(1) approximation."""
    rho = ar1_coefficient(series)
    curvature = 2.0 * rho / ((1.0 - rho) * (1.0 + rho if window == BARTLETT else 1.0 - rho))
    return optimal_bandwidth(window, curvature, len(series))


@kernel
def newey_west_bandwidth(window: int, series: Vector) -> float:
    """Return Newey and West's (1994) bandwidth from a truncated pilot estimate."""
    pilot = min(int(4.0 * (series.size / 100.0) ** _PILOT_RATE[window]), series.size - 1)
    level, derivative = dot(series, series), 0.0
    for lag in range(1, pilot + 1):
        product = 2.0 * dot(series[lag:], series)
        level += product
        derivative += product * (lag if window == BARTLETT else lag * lag)
    return optimal_bandwidth(window, derivative / level if derivative else 0.0, series.size)


@takes(lambda window, bandwidth, count: 25 + count / 20)
@kernel
def window_weights(window: int, bandwidth: float, count: int) -> Vector:
    """Return the weights of lags 0..count - 1."""
    weights = counting(0.0, count)
    for lag in each(count):
        weights[lag] = window_weight(window, weights[lag] / max(bandwidth, 1e-8))
    return weights

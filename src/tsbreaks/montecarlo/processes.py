"""Data-generating processes. Each returns one series a row."""

import math

import numpy as np
from scipy import fft

from tsbreaks.core.compile import Matrix, Vector, kernel


@kernel
def arma(shocks: Matrix, ar: float, ma: float, stationary_start: bool) -> Matrix:
    """Return u_t = ar u_(t-1) + e_t + ma e_(t-1), one observation shorter than `shocks`.

    With `stationary_start` and |ar| < 1, the first shock draws the initial state from the
    stationary distribution. Otherwise the process starts from zero.
    """
    series = np.empty((shocks.shape[0], shocks.shape[1] - 1))
    for row in range(series.shape[0]):
        state = shocks[row, 0]
        state *= 1.0 / np.sqrt(1.0 - ar * ar) if stationary_start and abs(ar) < 1.0 else 0.0
        for t in range(series.shape[1]):
            previous, state = state, ar * state + shocks[row, t + 1]
            series[row, t] = state + ma * previous
    return series


def fractional(rng: np.random.Generator, size: int, nobs: int, d: float) -> Matrix:
    """Draw Gaussian I(d) series exactly, for -0.5 <= d < 1.5, by circulant embedding.

    From d = 0.5 on, a series is the running sum of a stationary I(d - 1) one.
    """
    if d >= 0.5:
        return fractional(rng, size, nobs, d - 1.0).cumsum(axis=1)
    half = fft.next_fast_len(nobs, real=True)
    # The embedding's eigenvalues, which are never negative for these autocovariances.
    spectrum = np.maximum(fft.dct(fractional_autocovariances(d, half + 1), type=1), 0.0)
    shocks = rng.standard_normal((size, 2 * half + 2)).view(complex)
    shocks[:, [0, -1]] = np.sqrt(2.0) * shocks[:, [0, -1]].real
    return np.ascontiguousarray(fft.irfft(shocks * np.sqrt(spectrum * half))[:, :nobs])


def fractional_autocovariances(d: float, count: int) -> Vector:
    """Return the autocovariances of stationary I(d) at lags 0..count - 1."""
    lags = np.arange(1, count)
    variance = math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2
    return np.r_[variance, (lags - 1 + d) / (lags - d)].cumprod()

"""Kernel sums of vector series. Arrays are indexed [replication, variable, time]."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy import fft

from tsbreaks.core.compile import bare, interpreted, interpreting
from tsbreaks.core.longrun.windows import BARTLETT, window_weights


def hac(scores: np.ndarray, window: int, bandwidths: Sequence[float]) -> np.ndarray:
    """Return the sum over t and s of K(|t - s| / M) v_t v_s', at [replication, M, i, j]."""
    nobs = scores.shape[-1]
    size = _padded(nobs)
    spectra = fft.rfft(scores, size)
    # Each inner frequency counts twice, because the transform omits its mirror image.
    gains = np.array([_half_spectrum(window, M, nobs).real for M in bandwidths]) * 4.0 / size
    gains[:, [0, -1]] /= 2.0
    cross = (spectra[:, :, None] * spectra[:, None].conj()).real
    return np.moveaxis(cross @ gains.T, -1, 1)


def one_sided_sums(
    series: np.ndarray, window: int, bandwidths: Sequence[float]
) -> Iterator[Sequence[np.ndarray]]:
    """Yield, for each M, the kernel-weighted sums over each date's past and over its future.

    Here time is the first axis. The date itself counts half in each sum.
    """
    nobs = len(series)
    if window == BARTLETT and not interpreting():
        for bandwidth in bandwidths:
            sums = np.empty((2, *series.shape))
            bartlett_sums(series.reshape(nobs, -1), float(bandwidth), sums.reshape(2, nobs, -1))
            yield sums[0], sums[1]
        return
    spectra = fft.rfft(series, _padded(nobs), axis=0)
    for bandwidth in bandwidths:
        gain = _half_spectrum(window, bandwidth, nobs).reshape(-1, *[1] * (series.ndim - 1))
        yield [fft.irfft(spectra * g, axis=0, overwrite_x=True)[:nobs] for g in (gain, gain.conj())]


def _padded(nobs: int) -> int:
    return 2 * fft.next_fast_len(nobs, real=True)


@lru_cache(maxsize=32)
def _half_spectrum(window: int, bandwidth: float, nobs: int) -> np.ndarray:
    with interpreted():  # The digits must not depend on which caller fills the cache.
        weights = window_weights(window, float(bandwidth), nobs)
    weights[0] = 0.5
    return fft.rfft(weights, _padded(nobs))


@bare
def bartlett_sums(series: np.ndarray, bandwidth: float, sums: np.ndarray) -> None:
    """Write `one_sided_sums` at [side, time, variable].

    Moving on by one date lowers every positive weight by 1 / M, so two running sums for each side
    are enough.
    """
    nobs, slope = series.shape[0], 1.0 / bandwidth
    span = min(int(np.ceil(bandwidth)), nobs)
    # The weight that the line 1 - j / M gives to the first lag j at or beyond the bandwidth M.
    last = 1.0 - span * slope
    for i in range(series.shape[1]):
        plain, weighted, back_plain, back_weighted = 0.0, 0.0, 0.0, 0.0
        for t in range(nobs):
            s = np.uint64(nobs - 1 - t)
            value, back_value, gone, back_gone = series[t, i], series[s, i], 0.0, 0.0
            if t >= span:
                gone, back_gone = series[t - span, i], series[nobs - 1 - t + span, i]
            weighted += value - slope * plain - last * gone
            back_weighted += back_value - slope * back_plain - last * back_gone
            plain += value - gone
            back_plain += back_value - back_gone
            sums[0, t, i], sums[1, s, i] = weighted - 0.5 * value, back_weighted - 0.5 * back_value

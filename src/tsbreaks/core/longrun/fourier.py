"""Autocovariances of long series. NumPy's and SciPy's FFTs do not compile inside a kernel."""

import numpy as np
from numpy.typing import NDArray

from tsbreaks.core.compile import Vector, in_numpy, kernel
from tsbreaks.core.linear import dot

# Beyond this many lags, the transform is cheaper than one inner product a lag.
DIRECT_LAGS = 1500


@in_numpy(lambda series, max_lag: np.correlate(np.append(series, np.zeros(max_lag)), series))
@kernel
def lagged_products(series: Vector, max_lag: int) -> Vector:
    """Return sum_t e_t e_(t-j) for j = 0..max_lag."""
    products = np.empty(max_lag + 1)
    if max_lag <= DIRECT_LAGS:
        for lag in range(max_lag + 1):
            products[lag] = dot(series[lag:], series)
        return products
    size = 1
    while size < series.size + max_lag:
        size *= 2
    padded = np.empty(size, np.complex128)
    for t in range(size):
        padded[t] = series[t] if t < series.size else 0.0
    spectrum = _transform(padded)
    for k in range(size):
        spectrum[k] = spectrum[k].real ** 2 + spectrum[k].imag ** 2
    # The periodogram is real and even, so the forward transform also inverts it.
    circular = _transform(spectrum)
    for lag in range(max_lag + 1):
        products[lag] = circular[lag].real / size
    return products


@kernel
def _transform(values: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Return the DFT by Stockham's scheme. The size is a power of two; `values` is overwritten."""
    spare = np.empty(values.size, np.complex128)
    half, stride = values.size // 2, 1
    while half >= 1:
        for k in range(half):
            angle = -np.pi * k / half
            twiddle = complex(np.cos(angle), np.sin(angle))
            for offset in range(stride):
                low, high = values[offset + stride * k], values[offset + stride * (k + half)]
                spare[offset + stride * 2 * k] = low + high
                spare[offset + stride * (2 * k + 1)] = (low - high) * twiddle
        values, spare = spare, values
        half, stride = half // 2, stride * 2
    return values

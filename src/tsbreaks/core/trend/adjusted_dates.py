"""Least-squares dates for one or two breaks in a trend that has further, fixed regressors.

The break's own regressors DU and DT have known inner products, and their products with anything
else are sums over the rest of the sample. So a candidate costs one small elimination, which all
series share.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, kernel, takes
from tsbreaks.core.linear import dot
from tsbreaks.core.trend.broken import LEVEL, SLOPE

# A break's regressor is collinear with the fixed regressors if they leave less than this share of
# its sum of squares.
_REDUNDANT = 1e-11


@takes(
    lambda basis, residuals, kinds, _: (
        10 * (len(basis) + len(residuals)) * basis.shape[1] ** kinds.size
    )
)
@kernel
def adjusted_dates(basis: Matrix, residuals: Matrix, kinds: Integers, min_size: int) -> Integers:
    """Return each series' dates, paired with `kinds`, given its residuals on orthonormal rows."""
    count, nobs = residuals.shape
    with_basis, with_series = _tail_sums(basis), _tail_sums(residuals)
    best, dates = np.full(count, -1.0), np.full((count, kinds.size), min_size)
    terms = np.empty((4, 2), np.int64)  # each regressor's power of time, and its date
    gram, loadings, gains = np.empty((4, 4)), np.empty((4, count)), np.empty(count)
    for first in range(min_size, nobs - min_size + 1):
        for second in partner_dates(first, kinds, min_size, nobs):
            if kinds.size == 2 and abs(second - first) < min_size:
                continue
            size = 0
            for index in range(kinds.size):
                for power, kind in enumerate((LEVEL, SLOPE)):
                    if kinds[index] & kind:
                        terms[size, 0], terms[size, 1] = power, second if index else first
                        size += 1
            _explained(terms[:size], with_basis, with_series, gram, loadings, gains)
            for row in range(count):
                if gains[row] > best[row]:
                    best[row], dates[row, 0], dates[row, -1] = gains[row], first, second
    return dates


@kernel
def partner_dates(first: int, kinds: Integers, min_size: int, nobs: int) -> range:
    """Return the second dates to try. With one break that is the first date itself."""
    if kinds.size == 1:
        return range(first, first + 1)
    return range(first if kinds[0] == kinds[1] else min_size, nobs - min_size + 1)


@kernel
def _tail_sums(rows: Matrix) -> np.ndarray:
    """Return each row's inner product with DU and with DT, at [power, date, row]."""
    count, nobs = rows.shape
    sums = np.zeros((2, nobs + 1, count))
    for date in range(nobs - 1, -1, -1):
        for row in range(count):
            sums[0, date, row] = sums[0, date + 1, row] + rows[row, date]
            sums[1, date, row] = sums[1, date + 1, row] + sums[0, date, row]
    return sums


@kernel
def _inner_product(one: Integers, other: Integers, nobs: int) -> float:
    """Each regressor is a + b j at the j-th of the n observations after the later date."""
    later = max(one[1], other[1])
    n = float(nobs - later)
    a1, a2 = (later - one[1]) if one[0] else 1, (later - other[1]) if other[0] else 1
    linear, square = n * (n + 1) / 2, n * (n + 1) * (2 * n + 1) / 6
    return n * a1 * a2 + (a1 * other[0] + a2 * one[0]) * linear + one[0] * other[0] * square


@kernel
def _explained(
    terms: Integers,
    with_basis: np.ndarray,
    with_series: np.ndarray,
    factor: Matrix,
    loadings: Matrix,
    gains: np.ndarray,
) -> None:
    """Put into `gains` each series' fall in SSR from `terms`, by Cholesky's method."""
    nobs = with_basis.shape[1] - 1
    for row in range(gains.size):
        gains[row] = 0.0
    for i in range(terms.shape[0]):
        own = with_basis[terms[i, 0], terms[i, 1]]
        for j in range(i + 1):
            whole = _inner_product(terms[i], terms[j], nobs)
            rest = whole - dot(own, with_basis[terms[j, 0], terms[j, 1]])
            rest -= dot(factor[i, :j], factor[j, :j])
            if j < i:
                factor[i, j] = rest * factor[j, j]
            else:  # the diagonal holds inverses
                factor[i, i] = 1.0 / np.sqrt(rest) if rest > _REDUNDANT * whole else 0.0
        products = with_series[terms[i, 0], terms[i, 1]]
        for row in range(gains.size):
            loadings[i, row] = products[row]
        for j in range(i):
            for row in range(gains.size):
                loadings[i, row] -= factor[i, j] * loadings[j, row]
        for row in range(gains.size):
            loadings[i, row] *= factor[i, i]
            gains[row] += loadings[i, row] ** 2

"""The exact distribution of the KPSS statistic in a Gaussian sample of given length."""

import numpy as np
import scipy

from tsbreaks.core.compile import Matrix
from tsbreaks.core.linear import orthonormalise
from tsbreaks.null.exact import Form, QuadraticRatio


def sample_law(design: Matrix, lags: int | None = None) -> QuadraticRatio:
    """Return the distribution for `design`, with Bartlett `lags` or the variance SSR / (T - k)."""
    basis, nobs = design.copy(), design.shape[1]
    rank = orthonormalise(basis)

    def on_residuals(form: Matrix) -> Matrix:
        half = form - basis.T @ (basis @ form)
        return half - (half @ basis.T) @ basis

    steps = np.arange(nobs)
    numerator = on_residuals((nobs - np.maximum.outer(steps, steps)) / nobs**2)
    typical = float(np.trace(numerator))
    if lags is None:
        weights = np.linalg.eigvalsh(numerator)[rank:]
        equal = np.full(weights.size, 1 / (nobs - rank))
        return QuadraticRatio(Form.diagonal(weights), Form.diagonal(equal), typical)
    denominator = on_residuals(
        scipy.linalg.toeplitz(np.maximum(1 - steps / (lags + 1), 0.0)) / nobs
    )
    return QuadraticRatio(Form(numerator, np.empty(0)), Form(denominator, np.empty(0)), typical)

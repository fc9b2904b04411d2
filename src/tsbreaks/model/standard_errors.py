"""Standard errors of least-squares coefficients that hold up in short samples.

Each estimate is a weighted sum of y, so its error is the same weighted sum of the errors. We model
the errors as an autoregression, and rewrite that sum as one of uncorrelated innovations. Its
variance is then estimated as White does, with MacKinnon and White's correction for leverage (HC2).

Residuals look less persistent than errors do, and the more so the more regimes are fitted. So the
autoregression is fitted by restricted maximum likelihood, which allows for the regressors.
"""

from typing import NamedTuple

import numpy as np

from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.linear import orthonormalise

_LARGEST = float(np.arctanh(0.98))  # of a partial autocorrelation, on Fisher's scale
_MOST_LAGS, _STEP, _FEWEST_DEGREES = 4, 1e-3, 3.0
_ORDINARY = "The standard errors assume uncorrelated errors with a constant variance."
_ROBUST = (
    "The standard errors allow for heteroskedasticity{}. The p-values and intervals use "
    "Student's t, with degrees of freedom that allow for the sampling error in the standard "
    "errors."
)


class Precision(NamedTuple):
    """Standard errors, the degrees of freedom of their t ratios, and how they were made."""

    errors: Vector
    degrees: Vector
    note: str


def influence_of(design: Matrix) -> tuple[Matrix, Matrix]:
    """Return each coefficient's weights on y, and an orthonormal basis of the regressors.

    A regressor that the earlier ones determine has weights of zero.
    """
    basis = design.copy()
    orthonormalise(basis)
    kept = basis.any(axis=1)
    influence = np.zeros_like(design)
    influence[kept] = np.linalg.inv(basis[kept] @ design[kept].T) @ basis[kept]
    return influence, basis[kept]


def ordinary_precision(weights: Matrix, basis: Matrix, y: Vector) -> Precision:
    """Return the precision of ``weights @ y`` if the errors are white noise."""
    residuals, degrees = y - basis @ y @ basis, y.size - len(basis)
    variances = np.vecdot(weights, weights) * (residuals @ residuals) / (degrees or np.nan)
    return Precision(np.sqrt(variances), np.full(len(weights), float(degrees)), _ORDINARY)


def robust_precision(
    weights: Matrix, basis: Matrix, y: Vector, *, serial: bool = True
) -> Precision:
    """Return the precision of ``weights @ y`` under heteroskedasticity and serial correlation.

    The degrees of freedom are Satterthwaite's: they count the noise in the squared innovations and
    in the autoregression.
    """
    residuals = y - basis @ y @ basis
    scale = np.sqrt(np.mean(residuals**2))
    if y.size - len(basis) < _FEWEST_DEGREES:
        unknown = np.full(len(weights), np.nan)
        return Precision(unknown, unknown, "Too few observations are left for standard errors.")
    if not scale > 0.0:
        return ordinary_precision(weights, basis, y)
    rows = np.vstack([basis, residuals / scale])
    angles = _fit_autoregression(rows) if serial else np.empty(0)
    filtered = _whiten(rows, angles)
    directions = np.linalg.qr(filtered[:-1].T)[0]
    innovations = filtered[-1] - directions @ (filtered[-1] @ directions)
    kept_share = np.maximum(1.0 - np.vecdot(directions, directions), 0.0)
    # An observation with a dummy of its own says nothing of its variance, and gets the average.
    own = kept_share > 1e-8
    squares = np.full(y.size, innovations @ innovations / kept_share.sum())
    squares[own] = innovations[own] ** 2 / kept_share[own]

    loadings = _on_innovations(weights, angles) ** 2
    totals = np.maximum(loadings.sum(axis=1), 1e-300)
    noise = 2.0 * (loadings / totals[:, None]) ** 2 @ (1.0 / np.where(own, kept_share, 1.0))
    centre = _deviance(angles, rows)
    for step in _STEP * np.eye(angles.size):
        curvature = _deviance(angles + step, rows) + _deviance(angles - step, rows) - 2.0 * centre
        moved = (_on_innovations(weights, angles + step) ** 2).sum(axis=1)
        noise += 2.0 * (moved / totals - 1.0) ** 2 / max(curvature, _STEP**2)
    degrees = np.maximum(2.0 / np.maximum(noise, 1e-300), _FEWEST_DEGREES)
    note = _ROBUST.format(f" and for AR({angles.size}) errors" if serial else "")
    return Precision(scale * np.sqrt(loadings @ squares), degrees, note)


def _fit_autoregression(rows: Matrix) -> Vector:
    """Return the partial autocorrelations, on Fisher's scale. Lags are added while BIC falls."""
    from scipy.optimize import minimize  # slow to import

    spare = rows.shape[1] - len(rows) + 1
    best, angles = np.inf, np.empty(0)
    for order in range(1, max(min(_MOST_LAGS, spare // 15), 1) + 1):
        bounds = [(-_LARGEST, _LARGEST)] * order
        fit = minimize(_deviance, np.append(angles, 0.0), (rows,), bounds=bounds, tol=1e-8)
        criterion = fit.fun + order * np.log(spare)
        if criterion >= best:
            break
        best, angles = criterion, fit.x
    return angles


def _deviance(angles: Vector, rows: Matrix) -> float:
    """Return -2 times the restricted log likelihood. `rows` are the regressors and then y."""
    pivots = np.log(np.diag(np.linalg.qr(_whiten(rows, angles).T, mode="r")) ** 2)
    log_determinant = 2.0 * np.log(np.cosh(angles)) @ np.arange(1, angles.size + 1)
    spare = rows.shape[1] - len(rows) + 1
    return float(log_determinant + pivots[:-1].sum() + spare * pivots[-1])


def _filters(angles: Vector) -> tuple[Matrix, Vector]:
    """Return the matrix that whitens the first p observations, and the later ones' lag polynomial.

    This is the recursion of Durbin and Levinson.
    """
    start, polynomial = np.zeros((angles.size, angles.size)), np.ones(1)
    for t, partial in enumerate(np.tanh(angles)):
        start[t, : t + 1] = polynomial[::-1] / np.cosh(angles[t:]).prod()
        polynomial = np.append(polynomial, 0.0)
        polynomial = polynomial - partial * polynomial[::-1]
    return start, polynomial


def _whiten(rows: Matrix, angles: Vector) -> Matrix:
    (start, polynomial), order, nobs = _filters(angles), angles.size, rows.shape[1]
    filtered = rows.copy()
    filtered[:, :order] = rows[:, :order] @ start.T
    for lag in range(1, order + 1):
        filtered[:, order:] += polynomial[lag] * rows[:, order - lag : nobs - lag]
    return filtered


def _on_innovations(weights: Matrix, angles: Vector) -> Matrix:
    """Return the weights on the innovations that equal `weights` on the errors."""
    from scipy.linalg import solve_banded

    (start, polynomial), order = _filters(angles), angles.size
    # The transpose of the whitening matrix is upper triangular, with `order` bands.
    bands = np.repeat(polynomial[::-1, None], weights.shape[1], axis=1)
    for t in range(order):
        bands[order - t :, t] = start[t, : t + 1]
    return solve_banded((0, order), bands, weights.T).T

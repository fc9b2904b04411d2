"""Fit a regression whose errors are a first-order moving average, e_t + theta e_(t-1)."""

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, kernel, takes
from tsbreaks.core.linear import orthonormalise, residuals_on


def fit_moving_average(design: Matrix, series: Vector, candidates: Vector) -> tuple[float, Vector]:
    """Return the candidate theta with the greatest restricted likelihood, and the innovations.

    The ordinary likelihood ignores the estimation of the design's coefficients, and too often puts
    theta at -1.
    """
    basis = design.copy()
    rank = orthonormalise(basis)
    variables = np.vstack([basis[basis.any(axis=1)], series])

    def loss(theta: float) -> float:
        """Return a quantity that falls as the restricted likelihood rises."""
        whitened = _whiten(variables, theta)
        lengths = np.abs(np.diagonal(np.linalg.qr(whitened.T, mode="r")))
        determinant = (1.0 - theta ** (2 * series.size + 2)) / (1.0 - theta**2)
        penalty = np.sqrt(determinant) * lengths[:-1].prod()
        return lengths[-1] * penalty ** (1.0 / (series.size - rank))

    theta = min(candidates.tolist(), key=loss)
    whitened = _whiten(variables, theta)
    return theta, residuals_on(whitened[:-1], whitened[-1])


@takes(lambda variables, theta: 1.5 * variables.size)
@kernel
def _whiten(variables: Matrix, theta: float) -> Matrix:
    """Multiply each row by the inverse Cholesky factor of the moving average's covariance."""
    whitened = np.empty(variables.shape)
    for row in range(variables.shape[0]):
        below = previous = 0.0
        for t in range(variables.shape[1]):
            diagonal = np.sqrt(1.0 + theta * theta - below * below)
            whitened[row, t] = previous = (variables[row, t] - below * previous) / diagonal
            below = theta / diagonal
    return whitened

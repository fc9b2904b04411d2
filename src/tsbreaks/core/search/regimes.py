"""Fit a regression at given break dates, by orthogonalisation and not from prefix sums.

`variables` holds the breaking regressors, the fixed ones and y, one a row, and `p` counts the
first. A `batch` holds one such matrix a replication, and its `dates` have a row for each.
"""

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import (
    COLLINEAR,
    assign,
    dot,
    orthonormalise,
    orthonormalise_with,
    project_out,
    projection_time,
)


def _batch_time(batch: np.ndarray, p: int, dates: Integers) -> float:
    """Estimate the microseconds of `_fit_in_numpy`."""
    size, count, nobs = batch.shape
    width = count + p * dates.shape[1]
    return width * (30 + size * (1 + nobs * (2 + width / 4) / 200))


def _fit_in_numpy(batch: np.ndarray, p: int, dates: Integers) -> tuple[Matrix, np.ndarray]:
    """Return `batch_residuals` and `batch_coefficients`, by Gram-Schmidt on all series at once."""
    (size, _, nobs), regimes, y = batch.shape, dates.shape[1] + 1, batch[:, -1]
    inside = (np.arange(nobs) >= dates[..., None]).sum(axis=1)[:, None] == np.c_[:regimes]
    breaking = (inside[:, :, None] * batch[:, None, :p]).reshape(size, regimes * p, nobs)
    design = np.concatenate([breaking, batch[:, p:-1]], axis=1)
    # The last columns record each direction as a sum of regressors.
    width = design.shape[1]
    rows = np.concatenate([design, np.broadcast_to(np.eye(width), (size, width, width))], axis=2)
    basis, before = rows[..., :nobs], np.vecdot(design, design)
    for i in range(width):
        for _ in range(2):
            rows[:, i] -= (np.vecdot(basis[:, :i], basis[:, i, None])[:, None] @ rows[:, :i])[:, 0]
        after = np.vecdot(basis[:, i], basis[:, i])
        rows[:, i] *= np.where(after > COLLINEAR**2 * before[:, i], after**-0.5, 0.0)[:, None]
    fit = (np.vecdot(basis, y[:, None])[:, None] @ rows)[:, 0]
    by_regime, fixed = np.split(fit[:, nobs:], [regimes * p], axis=1)
    parts = by_regime.reshape(size, regimes, p), fixed[:, None].repeat(regimes, axis=1)
    return y - fit[:, :nobs], np.concatenate(parts, axis=2)


@kernel
def regime_span(dates: Integers, regime: int, nobs: int) -> tuple[int, int]:
    """Return the positions at which a regime starts and stops."""
    return dates[regime - 1] if regime > 0 else 0, dates[regime] if regime < dates.size else nobs


@takes(lambda variables, p, dates: 2 * len(variables) * (dates.size + 1))
@kernel
def regime_design(variables: Matrix, p: int, dates: Integers) -> Matrix:
    """Return each regime's copy of the breaking regressors, then the fixed ones."""
    count, nobs = variables.shape
    design = np.zeros((dates.size * p + count - 1, nobs))
    for regime in range(dates.size + 1):
        start, stop = regime_span(dates, regime, nobs)
        for i in range(p):
            assign(design[regime * p + i, start:stop], variables[i, start:stop])
    for i in range(p, count - 1):
        assign(design[dates.size * p + i], variables[i])
    return design


@takes(lambda variables, p, dates: 2 * projection_time(variables) * (dates.size + 1))
@kernel
def residuals_at(variables: Matrix, p: int, dates: Integers) -> Vector:
    """Return the residuals. The breaking regressors go first, regime by regime."""
    count, nobs = variables.shape
    rest = variables[p:].copy()
    for regime in range(dates.size + 1):
        start, stop = regime_span(dates, regime, nobs)
        basis = np.empty((p, stop - start))
        for i in range(p):
            assign(basis[i], variables[i, start:stop])
        orthonormalise(basis)
        for i in range(count - p):
            project_out(basis, rest[i, start:stop])
    for i in range(count - p - 1):
        if dot(rest[i], rest[i]) <= COLLINEAR**2 * dot(variables[p + i], variables[p + i]):
            # This fixed regressor is collinear with the regimes' regressors.
            assign(rest[i], np.zeros(nobs))
    orthonormalise(rest[:-1])
    project_out(rest[:-1], rest[-1])
    return rest[-1]


@takes(_batch_time)
@in_numpy(lambda *arguments: _fit_in_numpy(*arguments)[0])
@kernel
def batch_residuals(batch: np.ndarray, p: int, dates: Integers) -> Matrix:
    """Return `residuals_at` for each replication."""
    residuals = np.empty((batch.shape[0], batch.shape[2]))
    for row in range(batch.shape[0]):
        assign(residuals[row], residuals_at(batch[row], p, dates[row]))
    return residuals


@takes(_batch_time)
@in_numpy(lambda *arguments: _fit_in_numpy(*arguments)[1])
@kernel
def batch_coefficients(batch: np.ndarray, p: int, dates: Integers) -> np.ndarray:
    """Return the coefficients at [replication, regime, regressor]. A redundant one is zero."""
    breaks, count = dates.shape[1], batch.shape[1] - 1
    coefficients = np.zeros((batch.shape[0], breaks + 1, count))
    for row in range(batch.shape[0]):
        basis = regime_design(batch[row], p, dates[row])
        weights = np.eye(basis.shape[0])  # each direction as a sum of regressors
        orthonormalise_with(basis, weights)
        for direction in range(basis.shape[0]):
            loading = dot(basis[direction], batch[row, count])
            for regime in range(breaks + 1):
                for i in range(count):
                    column = (regime if i < p else breaks) * p + i
                    coefficients[row, regime, i] += loading * weights[direction, column]
    return coefficients

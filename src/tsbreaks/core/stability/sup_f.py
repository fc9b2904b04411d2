"""Kejriwal and Perron's F statistics. Arrays are as in `search.regimes`."""

from typing import Any

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import dot, orthonormalise, orthonormalise_with, stack
from tsbreaks.core.longrun.variance import windowed_sum
from tsbreaks.core.longrun.windows import QS, andrews_bandwidth
from tsbreaks.core.search.regimes import batch_residuals, regime_design, regime_span


def degrees_of_freedom(nobs: int, p: int, n_fixed: int, k: Any, *, intercept_breaks: bool) -> Any:
    """Return the degrees of freedom in equation (3), which do not count the intercepts."""
    return nobs - (k + 1) * (p - intercept_breaks) - (n_fixed - (not intercept_breaks))


@kernel
def hybrid_variance(null: Vector, alternative: Vector) -> float:
    """Return the hybrid long-run variance of equation (8).

    It uses the residuals under the null, and a bandwidth chosen from those under the alternative.
    """
    return windowed_sum(null, QS, andrews_bandwidth(QS, alternative), len(null)) / len(null)


def break_walds(
    batch: np.ndarray, p: int, kept: Integers, dates: Integers, stationary: int, *, corrected: bool
) -> Vector:
    """Return the Wald statistics for the breaks that `dates` adds to `kept`.

    The last `stationary` breaking regressors are I(0).
    """
    null, alternative = batch_residuals(batch, p, kept), batch_residuals(batch, p, dates)
    if corrected and stationary:
        return _robust_walds(batch, p, stationary, kept, dates, null, alternative)
    gains = np.vecdot(null - alternative, null - alternative)
    if corrected:
        return gains / _hybrid_variances(null, alternative)
    return gains / np.vecdot(alternative, alternative) * batch.shape[2]


def sup_fs(
    batch: np.ndarray,
    p: int,
    dates: Integers,
    stationary: int = 0,
    *,
    intercept_breaks: bool,
    corrected: bool,
) -> Vector:
    """Return F of equation (3) at `dates` or, if `corrected`, its robust form."""
    (_, count, nobs), k = batch.shape, dates.shape[1]
    share = degrees_of_freedom(nobs, p, count - 1 - p, k, intercept_breaks=intercept_breaks) / nobs
    none = np.empty((len(batch), 0), np.int64)
    return share * break_walds(batch, p, none, dates, stationary, corrected=corrected) / k


def with_leads_and_lags(variables: np.ndarray, integrated: np.ndarray, order: int) -> np.ndarray:
    """Add the differences of `integrated`, from `order` lags to `order` leads, as fixed regressors.

    The first `order` + 1 observations and the last `order` are lost. Both arrays may be batches.
    """
    changes, nobs = np.diff(integrated), variables.shape[-1] - 2 * order - 1
    shifted = [changes[..., start : start + nobs] for start in range(2 * order + 1)]
    usable = variables[..., order + 1 : order + 1 + nobs]
    return np.concatenate([usable[..., :-1, :], *shifted, usable[..., -1:, :]], axis=-2)


@takes(lambda null, alternative: 120 + null.size / 10)
@in_numpy(lambda null, alternative: hybrid_variance(null.T, alternative.T))
@kernel
def _hybrid_variances(null: Matrix, alternative: Matrix) -> Vector:
    variances = np.empty(null.shape[0])
    for row in range(null.shape[0]):
        variances[row] = hybrid_variance(null[row], alternative[row])
    return variances


@takes(lambda batch, p, stationary, kept, dates, *_: batch.size * (stationary + 1) ** 2)
@kernel
def _robust_walds(
    batch: np.ndarray,
    p: int,
    stationary: int,
    kept: Integers,
    dates: Integers,
    null: Matrix,
    alternative: Matrix,
) -> Vector:
    walds = np.empty(batch.shape[0])
    for row in range(batch.shape[0]):
        variance = hybrid_variance(null[row], alternative[row])
        bandwidth = andrews_bandwidth(QS, alternative[row])
        recoloured = batch[row].copy()
        _recolour(recoloured[p - stationary : p], dates[row], null[row], bandwidth, variance)
        form = _sandwich_form(batch[row], recoloured, p, kept[row], dates[row])
        walds[row] = form / variance
    return walds


@kernel
def _recolour(x: Matrix, dates: Integers, null: Vector, bandwidth: float, variance: float) -> None:
    """Rescale the I(0) regressors' deviations, as if their scores were uncorrelated in time.

    One long-run variance serves the intercept and I(1) regressors. The product of an I(0)
    regressor and the error has its own, which is estimated by the same hybrid rule. Deviations
    are from each regime's own mean, or a persistent regressor would inflate the statistic.
    """
    count, nobs = x.shape
    deviations = _deviations(x, dates)
    white = deviations.copy()
    orthonormalise(white)
    root = _symmetric_root(_score_covariance(white, null, bandwidth))
    for i in range(count):
        for j in range(count):
            weight = 0.0
            for k in range(count):
                weight += dot(deviations[i], white[k]) * root[k, j] / np.sqrt(variance)
            for t in range(nobs):
                x[i, t] += weight * white[j, t]
        for t in range(nobs):
            x[i, t] -= deviations[i, t]


@kernel
def _deviations(x: Matrix, dates: Integers) -> Matrix:
    deviations = x.copy()
    for i in range(x.shape[0]):
        for regime in range(dates.size + 1):
            start, stop = regime_span(dates, regime, x.shape[1])
            total = 0.0
            for t in range(start, stop):
                total += x[i, t]
            for t in range(start, stop):
                deviations[i, t] -= total / (stop - start)
    return deviations


@kernel
def _score_covariance(x: Matrix, errors: Vector, bandwidth: float) -> Matrix:
    """Return the long-run covariances of x times the errors, from the variances of their sums."""
    count, nobs = x.shape
    covariance, score = np.empty((count, count)), np.empty(nobs)
    for i in range(count):
        for j in range(i, -1, -1):
            for t in range(nobs):
                score[t] = (x[i, t] + x[j, t]) * errors[t]
            total = windowed_sum(score, QS, bandwidth, nobs)
            own = total / 4 if i == j else (total - covariance[i, i] - covariance[j, j]) / 2
            covariance[i, j] = covariance[j, i] = own
    return covariance


@kernel
def _symmetric_root(matrix: Matrix) -> Matrix:
    values, axes = np.linalg.eigh(matrix)
    root = np.zeros(matrix.shape)
    for k in range(values.size):
        for i in range(values.size):
            for j in range(values.size):
                root[i, j] += axes[i, k] * np.sqrt(abs(values[k])) * axes[j, k]
    return root


@kernel
def _sandwich_form(
    variables: Matrix, recoloured: Matrix, p: int, kept: Integers, dates: Integers
) -> float:
    """Return the Wald form when the scores have the covariance of `recoloured` regressors."""
    narrow, added = regime_design(variables, p, kept), dates.size * p
    # The last regime's regressors and the fixed ones follow from the others.
    directions = stack(narrow, regime_design(variables, p, dates)[:added])
    spread = stack(regime_design(recoloured, p, kept), regime_design(recoloured, p, dates)[:added])
    orthonormalise_with(directions, spread)
    tested = np.empty((added, 1))
    for i in range(added):
        tested[i, 0] = dot(directions[narrow.shape[0] + i], variables[-1])
    orthonormalise_with(spread[narrow.shape[0] :], tested)
    return dot(tested.reshape(added), tested.reshape(added))

"""Bai and Perron's F statistics and their covariance matrices, as R's mbreaks has them.

A batch is as in `search.regimes`. Other arrays are at [replication, regime, ...].
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import fft

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import assign, orthonormalise, stack
from tsbreaks.core.longrun.windows import QS, window_weight, window_weights
from tsbreaks.core.search.partitions import search_batch
from tsbreaks.core.search.regimes import (
    batch_coefficients,
    batch_residuals,
    regime_design,
)


class Covariance(NamedTuple):
    """How the covariance is estimated. As in mbreaks, it depends a little on the user's units.

    Attributes
    ----------
    units
        The matrix that turns the standardised breaking regressors into the user's.
    offsets
        What standardising subtracted from each fixed regressor, in standardised units.
    prewhiten
        Whether a VAR(1) filters the scores before the kernel is applied.
    serial_correction
        Whether the matrix is HAC. Otherwise the errors are taken to be uncorrelated.
    by_regime
        Whether each regime's errors have their own variance.
    """

    units: Matrix
    offsets: Vector
    prewhiten: bool
    serial_correction: bool = True
    by_regime: bool = True


def robust_fs(batch: np.ndarray, p: int, dates: Integers, covariance: Covariance) -> Vector:
    """Return F(k) at `dates`."""
    size, _, nobs = batch.shape
    return _fs(batch, p, dates, np.full(size, nobs), covariance)


def regime_fs(
    batch: np.ndarray, p: int, kept: Integers, min_size: int, covariance: Covariance
) -> tuple[Matrix, Integers]:
    """Return F(1) on each regime alone, at its best date, and those dates.

    A regime with no room for two of `min_size` has a statistic of zero and a date of -1.
    """
    size, _, nobs = batch.shape
    bounds = np.pad(kept, [(0, 0), (1, 1)], constant_values=(0, nobs))
    dates = _best_dates(batch, p, bounds, min_size)
    rows, regimes = np.nonzero(dates > 0)
    starts, stops = bounds[rows, regimes, None], bounds[rows, regimes + 1, None]
    statistics = np.zeros((size, kept.shape[1] + 1))
    if rows.size:
        alone = _by_regime(batch[rows], starts, stops - starts)[:, 0]
        own_dates, lengths = dates[rows, regimes, None] - starts, (stops - starts)[:, 0]
        statistics[rows, regimes] = _fs(alone, p, own_dates, lengths, covariance)
    return statistics, dates


def _fs(
    batch: np.ndarray, p: int, dates: Integers, lengths: Integers, covariance: Covariance
) -> Vector:
    """Return F(k) for samples of these lengths, which are followed by zeros."""
    k, regressors = dates.shape[1], batch.shape[1] - 1
    bounds = np.column_stack([np.zeros_like(lengths), dates, lengths])
    wald = _pure_change_walds if regressors == p else _partial_change_walds
    return (
        (lengths - k * p - regressors) / (lengths * k) * wald(batch, p, dates, bounds, covariance)
    )


def _pure_change_walds(
    batch: np.ndarray, p: int, dates: Integers, bounds: Integers, covariance: Covariance
) -> Vector:
    """When every coefficient breaks, the regimes' estimates are independent of each other."""
    residuals = batch_residuals(batch, p, dates)
    x, variances, filters = _regime_variances(batch, residuals, bounds, covariance)
    moments = filters @ x @ x.mT
    precisions = moments.mT @ _solve(variances, moments)
    # The Wald form for equal coefficients is their distance from their weighted mean.
    coefficients = batch_coefficients(batch, p, dates)[..., None]
    mean = _solve(precisions.sum(axis=1), (precisions @ coefficients).sum(axis=1))
    gaps = coefficients - mean[:, None]
    return (gaps.mT @ precisions @ gaps).sum(axis=(1, 2, 3))


def _partial_change_walds(
    batch: np.ndarray, p: int, dates: Integers, bounds: Integers, covariance: Covariance
) -> Vector:
    """Fixed coefficients tie the regimes' estimates together, so one matrix covers them all.

    Its scores are the residuals times the regimes' regressors, net of the fixed regressors.
    """
    basis, by_regime = _net_of_fixed(batch, p, dates, covariance.offsets)
    units = np.kron(np.eye(dates.shape[1] + 1), covariance.units) @ by_regime @ basis.mT
    residuals = batch_residuals(batch, p, dates)
    variances, filters = _joint_variances(basis, residuals, bounds, units, covariance)
    recolour = _solve(filters, np.eye(basis.shape[1]))[..., p:, :]
    changes = basis[:, p:] @ batch[:, -1, :, None]
    return (changes.mT @ _solve(recolour @ variances @ recolour.mT, changes))[:, 0, 0]


def _regime_variances(
    batch: np.ndarray, residuals: Matrix, bounds: Integers, covariance: Covariance
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each regime's regressors and its `_score_variances`, when all coefficients break."""
    starts, sizes, units = bounds[:, :-1], np.diff(bounds), covariance.units
    x = _by_regime(batch[:, :-1], starts, sizes)
    if not covariance.serial_correction:
        noise = _error_variances(residuals, bounds, by_regime=covariance.by_regime)
        return x, noise[..., None, None] * (x @ x.mT), np.eye(len(units))
    if covariance.by_regime:
        scores = x * _by_regime(residuals[:, None], starts, sizes)
        return x, *_score_variances(scores, sizes, units, prewhiten=covariance.prewhiten)
    scores, lengths = (batch[:, :-1] * residuals[:, None])[:, None], bounds[:, -1:]
    whole, filters = _score_variances(scores, lengths, units, prewhiten=covariance.prewhiten)
    return x, whole * (sizes / lengths)[..., None, None], filters


def _joint_variances(
    x: np.ndarray, residuals: Matrix, bounds: Integers, units: np.ndarray, covariance: Covariance
) -> tuple[np.ndarray, np.ndarray]:
    """Return `_score_variances` for regressors that span the whole sample."""
    if covariance.serial_correction:
        scores = x * residuals[:, None]
        return _score_variances(scores, bounds[:, -1], units, prewhiten=covariance.prewhiten)
    noise = _error_variances(residuals, bounds, by_regime=covariance.by_regime)
    by_date = noise[:, None] @ _membership(bounds, x.shape[-1])
    return (x * by_date) @ x.mT, np.eye(x.shape[1])


def _error_variances(residuals: Matrix, bounds: Integers, *, by_regime: bool) -> Matrix:
    """Return each regime's error variance: its own, or else that of the whole sample."""
    squares = residuals**2
    ssrs = np.vecdot(_membership(bounds, squares.shape[1]), squares[:, None])
    if not by_regime:
        return np.broadcast_to(ssrs.sum(axis=1, keepdims=True) / bounds[:, -1:], ssrs.shape)
    # mbreaks starts the sum for a regime between two breaks one observation early.
    ssrs[:, 1:-1] += np.take_along_axis(squares, bounds[:, 1:-2] - 1, axis=1)
    return ssrs / np.diff(bounds)


def _membership(bounds: Integers, width: int) -> np.ndarray:
    """Return whether each regime holds each date."""
    times = np.arange(width)
    return (bounds[:, :-1, None] <= times) & (times < bounds[:, 1:, None])


def _score_variances(
    scores: np.ndarray, lengths: Integers, units: np.ndarray, *, prewhiten: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the variance of the filtered scores' sum, and the filter I - B of their VAR(1)."""
    filters, kept = np.eye(scores.shape[-2]), lengths
    if prewhiten:
        now, before = _with_lag(scores, lengths)
        slopes = _solve(before @ before.mT, before @ now.mT).mT
        scores, filters, kept = now - slopes @ before, filters - slopes, lengths - 1
    return _long_run_variances(scores, kept, units) * lengths[..., None, None], filters


def _long_run_variances(scores: np.ndarray, lengths: Integers, units: np.ndarray) -> np.ndarray:
    """Sum all lags with the QS kernel, at Andrews' bandwidth from an AR(1) for each score."""
    now, before = _with_lag(units @ scores, lengths)
    roots = np.vecdot(now, before) / np.vecdot(before, before)
    errors = now - roots[..., None] * before
    levels = np.vecdot(errors, errors) / (1.0 - roots) ** 2
    weights = (levels / levels.max(axis=-1, keepdims=True)) ** 2
    curvature = (weights * 4.0 * roots**2 / (1.0 - roots) ** 4).sum(axis=-1) / weights.sum(axis=-1)
    bandwidths = 1.3221 * (curvature * lengths) ** 0.2

    width = scores.shape[-1]
    size = 2 * fft.next_fast_len(width, real=True)
    window = _windows(bandwidths.ravel(), lengths.ravel(), width).reshape(*lengths.shape, 1, width)
    past = fft.irfft(fft.rfft(scores, size) * fft.rfft(window, size))[..., :width]
    half = scores @ past.mT
    return (half + half.mT) / (lengths - scores.shape[-2])[..., None, None]


def _by_regime(values: np.ndarray, starts: Integers, lengths: Integers) -> np.ndarray:
    """Return each regime's values at [..., variable, time], followed by zeros."""
    steps = np.arange(lengths.max())
    positions = np.minimum(starts[..., None] + steps, values.shape[-1] - 1)
    taken = np.take_along_axis(values[:, None], positions[:, :, None], axis=-1)
    return taken * (steps < lengths[..., None, None])


def _with_lag(values: np.ndarray, lengths: Integers) -> tuple[np.ndarray, np.ndarray]:
    inside = np.arange(1, values.shape[-1]) < lengths[..., None, None]
    return values[..., 1:], values[..., :-1] * inside


def _solve(matrices: np.ndarray, right: np.ndarray) -> np.ndarray:
    """A singular matrix gives a huge or undefined answer, and does not stop the batch."""
    ridge = 1e-15 * np.abs(np.diagonal(matrices, axis1=-2, axis2=-1)) + 1e-300
    return np.linalg.solve(matrices + ridge[..., None] * np.eye(matrices.shape[-1]), right)


def _windows_in_numpy(bandwidths: Vector, lengths: Integers, width: int) -> Matrix:
    lags = np.arange(width)
    weights = window_weight(QS, lags / np.maximum(bandwidths, 1e-8)[:, None])
    return np.where(lags == 0, 0.5, np.where(lags < lengths[:, None], weights, 0.0))


@takes(lambda bandwidths, lengths, width: 30 + lengths.size * width / 25)
@in_numpy(_windows_in_numpy)
@kernel
def _windows(bandwidths: Vector, lengths: Integers, width: int) -> Matrix:
    weights = np.zeros((bandwidths.size, width))
    for row in range(bandwidths.size):
        assign(weights[row, : lengths[row]], window_weights(QS, bandwidths[row], lengths[row]))
        weights[row, 0] = 0.5
    return weights


@takes(lambda batch, p, dates, offsets: batch.size * (dates.shape[1] + 1))
@kernel
def _net_of_fixed(
    batch: np.ndarray, p: int, dates: Integers, offsets: Vector
) -> tuple[np.ndarray, np.ndarray]:
    """Return an orthonormal basis of the regimes' regressors net of the fixed ones, and those.

    The first `p` rows of the basis belong to the regression without breaks. The others are tested.
    """
    size, count, nobs = batch.shape
    width = (dates.shape[1] + 1) * p
    basis, by_regime = np.empty((size, width, nobs)), np.empty((size, width, nobs))
    for row in range(size):
        design = regime_design(batch[row], p, dates[row])
        fixed = design[width:]
        for i in range(count - 1 - p):
            for t in range(nobs):
                fixed[i, t] += offsets[i] * batch[row, 0, t]  # the intercept's row
        directions = stack(stack(fixed, batch[row, :p]), design[: width - p])
        orthonormalise(directions)
        for i in range(width):
            assign(basis[row, i], directions[count - 1 - p + i])
            assign(by_regime[row, i], design[i])
    return basis, by_regime


def _best_dates(batch: np.ndarray, p: int, bounds: Integers, min_size: int) -> Integers:
    """Return the least-squares date of one break in each regime taken alone, or -1."""
    dates = np.full((len(batch), bounds.shape[1] - 1), -1)
    alike = defaultdict(list)  # Series with the same regime are searched together.
    for row, own in enumerate(bounds.tolist()):
        for regime, (start, stop) in enumerate(pairwise(own)):
            if stop - start >= max(2 * min_size, p + batch.shape[1]):
                alike[regime, start, stop].append(row)
    for (regime, start, stop), rows in alike.items():
        found = search_batch(batch[rows, :, start:stop], p, min_size, 1)[0][1]
        dates[rows, regime] = start + found[:, 0]
    return dates

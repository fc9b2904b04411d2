"""The KPSS statistic around a broken or smooth trend. `batch` holds one series a row."""

from functools import lru_cache

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, interpreted, kernel, takes
from tsbreaks.core.linear import orthonormalise, residual_rows, stack
from tsbreaks.core.longrun.variance import (
    IID,
    VarianceRule,
    columnwise,
    long_run_variance,
    variance_time,
)
from tsbreaks.core.trend.adjusted_dates import partner_dates
from tsbreaks.core.trend.broken import sample_trend, trend_residuals, trend_size
from tsbreaks.core.trend.dates import dates_by_row
from tsbreaks.core.trend.transition import fit_transitions


@in_numpy(lambda residuals: np.square(residuals.cumsum(0)).sum(0) / len(residuals) ** 2)
@kernel
def partial_sum_energy(residuals: Vector) -> float:
    """Return T^-2 sum(S_t^2), the numerator of the KPSS statistic."""
    running = 0.0
    energy = 0.0
    for residual in residuals:
        running += residual
        energy += running * running
    return energy / residuals.size**2


def _statistics_time(residuals: Matrix, n_regressors: int, rule: VarianceRule) -> float:
    one = variance_time(residuals.shape[1], rule)
    return 2 * one + residuals.size / 10 if columnwise(rule) else len(residuals) * one


def _statistics_in_numpy(residuals: Matrix, n_regressors: int, rule: VarianceRule) -> Vector:
    parts = [residuals.T] if columnwise(rule) and len(residuals) > 1 else residuals
    variances = np.hstack([long_run_variance(own, n_regressors, rule)[0] for own in parts])
    return partial_sum_energy(residuals.T) / variances


@takes(_statistics_time)
@in_numpy(_statistics_in_numpy)
@kernel
def kpss_statistics(residuals: Matrix, n_regressors: int, rule: VarianceRule) -> Vector:
    """Return the statistic for each row of residuals from a fitted trend."""
    statistics = np.empty(residuals.shape[0])
    for row in range(residuals.shape[0]):
        variance = long_run_variance(residuals[row], n_regressors, rule)[0]
        statistics[row] = partial_sum_energy(residuals[row]) / variance
    return statistics


def kpss_at_dates(
    batch: Matrix, linear: bool, kinds: Integers, dates: Integers, rule: VarianceRule
) -> Vector:
    """Return each series' statistic, with the same break dates for all."""
    design = sample_trend(batch.shape[1], linear, kinds, dates)
    return kpss_statistics(residual_rows(design, batch), len(design), rule)


def kpss_at_least_squares(
    batch: Matrix, linear: bool, kinds: Integers, min_size: int, rule: VarianceRule
) -> tuple[Vector, Integers]:
    """Return each series' statistic at its own least-squares dates, and those dates."""
    dates = dates_by_row(batch, linear, kinds, min_size)
    residuals = trend_residuals(batch, linear, kinds, dates, batch[:0])
    return kpss_statistics(residuals, trend_size(linear, kinds), rule), dates


def smooth_kpss_fits(
    batch: Matrix, linear: bool, tilt: bool, starts: Matrix, descend: bool, rule: VarianceRule
) -> Matrix:
    """Return each series' statistic around its own fitted transition, its midpoint and speed."""
    residuals, shapes = fit_transitions(batch, linear, tilt, batch[:0], starts, descend)
    return np.column_stack([kpss_statistics(residuals, 2 + linear + tilt, rule), shapes])


def kpss_at_minimum(
    batch: Matrix, linear: bool, kinds: Integers, min_size: int, rule: VarianceRule
) -> tuple[Vector, Integers]:
    """Return each series' smallest statistic over one or two break dates, and where it occurs."""
    if rule == IID and kinds.size == 1:
        return _least_without_lags(batch, linear, int(kinds[0]), min_size)
    return least_kpss(batch, linear, kinds, batch[:0], min_size, rule)


def _least_without_lags(
    batch: Matrix, linear: bool, kind: int, min_size: int
) -> tuple[Vector, Integers]:
    """Search for one break without forming any date's residuals.

    Both parts of the statistic are then quadratic in the coefficients of the break's regressors.
    """
    count, nobs = batch.shape
    unbroken, breaks = _bases(nobs, linear, kind, min_size)
    residuals = batch - batch @ unbroken.T @ unbroken
    sums, break_sums = residuals.cumsum(axis=1), breaks.cumsum(axis=2)
    coefficients, overlaps = (  # at [date, regressor, series]
        (rows.reshape(-1, nobs) @ series.T).reshape(len(breaks), -1, count)
        for rows, series in [(breaks, residuals), (break_sums, sums)]
    )
    change = coefficients * (break_sums @ break_sums.mT @ coefficients - 2.0 * overlaps)
    energy = (np.vecdot(sums, sums) + change.sum(axis=1)) / nobs**2
    ssr = np.vecdot(residuals, residuals) - np.square(coefficients).sum(axis=1)
    statistics = energy / ssr * (nobs - len(unbroken) - breaks.shape[1])
    return statistics.min(axis=0), min_size + statistics.argmin(axis=0)[:, None]


@lru_cache(maxsize=2)
def _bases(nobs: int, linear: bool, kind: int, min_size: int) -> tuple[Matrix, np.ndarray]:
    """Return an orthonormal basis of the trend, and the rows that a break adds to it, by date."""
    dates = np.arange(min_size, nobs - min_size + 1)[:, None]
    with interpreted():  # The digits must not depend on which caller fills the cache.
        designs = np.array([sample_trend(nobs, linear, np.array([kind]), date) for date in dates])
        for design in designs:
            orthonormalise(design)
    return designs[0, : 1 + linear].copy(), designs[:, 1 + linear :].copy()


@kernel
def least_kpss(
    batch: Matrix, linear: bool, kinds: Integers, fixed: Matrix, min_size: int, rule: VarianceRule
) -> tuple[Vector, Integers]:
    """Return `kpss_at_minimum` for a trend with further regressors."""
    count, nobs = batch.shape
    least = np.full(count, np.inf)
    dates = np.full((count, kinds.size), min_size, np.int64)
    candidate = np.empty(kinds.size, np.int64)
    for first in range(min_size, nobs - min_size + 1):
        for second in partner_dates(first, kinds, min_size, nobs):
            if kinds.size == 2 and abs(second - first) < min_size:
                continue
            candidate[0], candidate[-1] = first, second
            design = stack(sample_trend(nobs, linear, kinds, candidate), fixed)
            statistics = kpss_statistics(residual_rows(design, batch), design.shape[0], rule)
            for row in range(count):
                if statistics[row] < least[row]:
                    least[row] = statistics[row]
                    dates[row, 0], dates[row, -1] = first, second
    return least, dates

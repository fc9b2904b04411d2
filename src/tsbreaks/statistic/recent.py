"""The CUSUM, end-of-sample and monitoring statistics, and the fits that their bootstraps use."""

from dataclasses import dataclass, replace

import numpy as np

from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.search.regimes import batch_coefficients
from tsbreaks.core.stability import recent
from tsbreaks.statistic.base import ConditionalMean
from tsbreaks.statistic.regression import Design, KnownBreaks, Regimes


@dataclass(frozen=True, eq=False)
class Cusum:
    """The largest cumulated residual, relative to the boundary's shape.

    `order` is the `identifying_order` for recursive residuals, and None for OLS residuals.
    """

    design: Design
    order: Integers | None

    def __call__(self, batch: Matrix) -> Matrix:
        paths = by_slices(self.paths, batch, self.design.regressors.size // 10)
        return np.max(np.abs(paths) / self.shape, axis=1, keepdims=True)

    @property
    def positions(self) -> Integers:
        """The positions of the observations that have a residual."""
        k, nobs = self.design.regressors.shape
        return np.arange(nobs) if self.order is None else self.order[k:]

    @property
    def shape(self) -> Vector:
        """The boundary for a critical value of one."""
        count = self.positions.size
        return np.ones(count) if self.order is None else 1 + 2 * np.arange(1, count + 1) / count

    def paths(self, batch: Matrix) -> Matrix:
        x, (k, nobs) = _regressors(self.design, batch), self.design.regressors.shape
        if self.order is None:
            residuals = recent.forecast_errors(x, batch, nobs)
            variance = _variance(residuals, k)
        else:
            residuals = recent.recursive_residuals(x[:, self.order], batch[:, self.order])
            variance = residuals.var(axis=1, ddof=1, keepdims=True)
        return residuals.cumsum(axis=1) / np.sqrt(variance * residuals.shape[1])


@dataclass(frozen=True, eq=False)
class EndOfSample:
    """The statistic `kind`, which is "s", "p" or "r", for the last `length` observations.

    P and R depend on the units of y. So each series is rescaled until its residual variance before
    those observations is `variance`, the user's. That makes the bootstrap one of a ratio.
    """

    design: Design
    length: int
    kind: str
    variance: float

    def __call__(self, batch: Matrix) -> Matrix:
        def last_run(rows: Matrix) -> Matrix:
            return self.paths(rows, subsamples=False)

        return by_slices(last_run, batch, self.design.regressors.size * self.length // 10)

    def paths(self, batch: Matrix, *, subsamples: bool = True) -> Matrix:
        """Return the statistic of each subsample of the stable period, then of the tested one."""
        x, (k, nobs) = _regressors(self.design, batch), self.design.regressors.shape
        length, stable = self.length, nobs - self.length
        every_run = recent.runs(recent.forecast_errors(x, batch, nobs), length)
        residuals, starts = every_run[:, -1:], [stable]
        if subsamples:
            earlier = recent.subsample_residuals(x[:, :stable], batch[:, :stable], length)
            residuals = np.concatenate([earlier, residuals], axis=1)
            starts = [*range(earlier.shape[1]), stable]
        if self.kind == "s":
            covariance = every_run.mT @ every_run / (stable + 1)
            return recent.s_statistics(recent.runs(x, length)[:, starts], residuals, covariance)
        if self.kind == "r":
            residuals = residuals[..., ::-1].cumsum(axis=2)
        variance = _variance(recent.forecast_errors(x, batch, stable)[:, :stable], k)
        return np.sum(residuals**2, axis=2) / variance * self.variance


@dataclass(frozen=True, eq=False)
class Detector:
    """The largest ratio of the cumulated forecast errors to `boundary`, after the history."""

    design: Design
    history: int
    boundary: Vector

    def __call__(self, batch: Matrix) -> Matrix:
        return np.max(np.abs(self.paths(batch)) / self.boundary, axis=1, keepdims=True)

    def paths(self, batch: Matrix) -> Matrix:
        errors = recent.forecast_errors(_regressors(self.design, batch), batch, self.history)
        variance = _variance(errors[:, : self.history], len(self.design.regressors))
        return errors[:, self.history :].cumsum(axis=1) / np.sqrt(variance * self.history)


@dataclass(frozen=True, eq=False)
class LevelShift(Regimes):
    """The regression with one shift in its intercept, which is the only breaking regressor."""

    min_size: int

    @property
    def n_parameters(self) -> int:
        return len(self.design.regressors) + 2

    def dates(self, variables: np.ndarray) -> Integers:
        x = (variables if self.design.own_lags else variables[:1])[:, :-1].mT
        return recent.best_level_shifts(x, variables[:, -1], self.min_size)[:, None]


@dataclass(frozen=True, eq=False)
class StablePeriod(KnownBreaks):
    """The regression fitted to its first `count` observations. Only those have residuals."""

    count: int = 0

    def residuals(self, batch: Matrix) -> Matrix:
        x = _regressors(self.design, batch)[:, : self.count]
        return recent.forecast_errors(x, batch[:, : self.count], self.count)

    def lag_slopes(self, batch: Matrix) -> Matrix:
        if not self.design.own_lags:
            return np.empty((len(batch), 0))
        variables = self.design.variables(batch)[..., : self.count].copy()
        coefficients = batch_coefficients(variables, self.design.p, self.dates(variables))
        return coefficients[:, 0, [own.row for own in self.design.own_lags]]

    def mean(self, series: Vector, lag_slopes: Vector) -> ConditionalMean:
        """Return the stable period's fit, carried on to the end of the sample."""
        variables, without_y = self.design.variables(np.array([series, 0.0 * series]))
        x, y = variables[:-1, : self.count], series[: self.count]
        lagged = [own.row for own in self.design.own_lags]
        others, coefficients = np.delete(np.arange(len(x)), lagged), np.zeros(len(x))
        if lagged:
            coefficients[lagged] = self._not_explosive(lag_slopes)
        coefficients[others] = np.linalg.lstsq(x[others].T, y - coefficients @ x)[0]
        return replace(super().mean(series, lag_slopes), level=coefficients @ without_y[:-1])


def _regressors(design: Design, batch: Matrix) -> np.ndarray:
    """Return the regressors at [replication, time, regressor], only once if all share them."""
    return design.variables(batch)[:, :-1].mT if design.own_lags else design.regressors.T[None]


def _variance(residuals: Matrix, k: int) -> Matrix:
    return np.sum(residuals**2, axis=1, keepdims=True) / (residuals.shape[1] - k)

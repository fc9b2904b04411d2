"""The KPSS statistic, and the trends that it is taken around."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import residual_rows, stack
from tsbreaks.core.longrun.variance import VarianceRule
from tsbreaks.core.stationarity.kpss import kpss_statistics, least_kpss
from tsbreaks.core.trend.adjusted_dates import adjusted_dates
from tsbreaks.core.trend.broken import sample_trend, trend_residuals, trend_size
from tsbreaks.core.trend.dates import dates_by_row
from tsbreaks.core.trend.transition import OPTIMISERS, fit_transitions, rate_of, transition_trend
from tsbreaks.statistic.base import ConditionalMean

# A regressor is slow if 1 - rho is below this number over T, as it is for a step or a trend.
_SLOW = 15.0


@dataclass(frozen=True, eq=False)
class TrendFamily(ABC):
    """A family of trends. A `shape` picks one: its break dates, or its midpoint and speed.

    Attributes
    ----------
    fixed
        Further regressors, one a row. It has no rows if there are none.
    """

    linear: bool
    fixed: Matrix

    @property
    def nobs(self) -> int:
        return self.fixed.shape[1]

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of coefficients, without those of `fixed`."""

    @abstractmethod
    def fit(self, batch: Matrix) -> tuple[Matrix, np.ndarray]:
        """Return each series' residuals, and its shape."""

    @abstractmethod
    def design(self, shape: np.ndarray) -> Matrix:
        """Return all regressors at one shape."""

    @abstractmethod
    def at(self, shape: np.ndarray) -> "TrendFamily":
        """Return the trend that keeps this shape for every series."""

    @property
    def n_parameters(self) -> int:
        return self.size + len(self.fixed)

    def bounded(self, rule: VarianceRule) -> VarianceRule:
        """Return the rule with its default kappa, one over the number of the trend's coefficients.

        A slow regressor in `fixed` belongs to the trend. Seasonal and outlier dummies do not: they
        absorb little of a unit root, and a tighter bound would reject persistent errors too often.
        """
        if rule.kappa or not len(self.fixed):
            return rule
        reversion = np.mean(np.diff(self.fixed) ** 2, axis=1) / (2.0 * self.fixed.var(axis=1))
        slow = int(np.count_nonzero(reversion < min(_SLOW / self.nobs, 0.4)))
        return rule._replace(kappa=1.0 / (self.size + slow))

    def residuals(self, batch: Matrix) -> Matrix:
        return self.fit(batch)[0]

    def lag_slopes(self, batch: Matrix) -> Matrix:
        return np.empty((len(batch), 0))

    def mean(self, series: Vector, lag_slopes: Vector) -> ConditionalMean:
        return ConditionalMean.static(series - self.residuals(series[None])[0])

    def without_change(self) -> "KnownDates":
        none = np.empty(0, np.int64)
        return KnownDates(self.linear, self.fixed, none, none)

    def _fit_at(self, shape: np.ndarray, batch: Matrix) -> tuple[Matrix, np.ndarray]:
        return residual_rows(self.design(shape), batch), shape[None].repeat(len(batch), axis=0)


@dataclass(frozen=True, eq=False)
class BrokenTrend(TrendFamily):
    """A trend with one abrupt break of each of `kinds`."""

    kinds: Integers

    @property
    def size(self) -> int:
        return trend_size(self.linear, self.kinds)

    def design(self, shape: Integers) -> Matrix:
        trend = sample_trend(self.nobs, self.linear, self.kinds, shape)
        return np.concatenate([trend, self.fixed])

    def at(self, shape: Integers) -> "KnownDates":
        return KnownDates(self.linear, self.fixed, self.kinds, shape)


@dataclass(frozen=True, eq=False)
class KnownDates(BrokenTrend):
    dates: Integers

    def fit(self, batch: Matrix) -> tuple[Matrix, Integers]:
        return self._fit_at(self.dates, batch)


@dataclass(frozen=True, eq=False)
class SearchedDates(BrokenTrend):
    """A broken trend whose dates are estimated by least squares, separately for each series."""

    min_size: int

    def fit(self, batch: Matrix) -> tuple[Matrix, Integers]:
        dates = self.search(batch)
        return trend_residuals(batch, self.linear, self.kinds, dates, self.fixed), dates

    def search(self, batch: Matrix) -> Integers:
        if not len(self.fixed):
            return dates_by_row(batch, self.linear, self.kinds, self.min_size)
        unbroken = self.without_change()
        basis = unbroken.design(unbroken.dates)
        residuals = residual_rows(basis, batch)  # which leaves the basis orthonormal
        return adjusted_dates(basis, residuals, self.kinds, self.min_size)


@dataclass(frozen=True, eq=False)
class LeastStatisticDates(SearchedDates):
    """A broken trend whose dates minimise the KPSS statistic, separately for each series."""

    rule: VarianceRule

    def search(self, batch: Matrix) -> Integers:
        rule = self.bounded(self.rule)
        return least_kpss(batch, self.linear, self.kinds, self.fixed, self.min_size, rule)[1]


@dataclass(frozen=True, eq=False)
class SmoothTrend(TrendFamily):
    """A trend with a logistic transition. Its (midpoint, speed) is fitted unless `known`."""

    tilt: bool
    known: Vector | None

    @property
    def size(self) -> int:
        return 2 + self.linear + self.tilt

    def fit(self, batch: Matrix) -> tuple[Matrix, Matrix]:
        if self.known is not None:
            return self._fit_at(self.known, batch)
        return fit_transitions(batch, self.linear, self.tilt, self.fixed, *OPTIMISERS["local"])

    def design(self, shape: Vector) -> Matrix:
        centre, rate = shape[0] * self.nobs, rate_of(shape[1], self.nobs)
        time = np.arange(1.0, self.nobs + 1)
        return stack(transition_trend(time, self.linear, self.tilt, centre, rate), self.fixed)

    def at(self, shape: Vector) -> "SmoothTrend":
        return replace(self, known=shape)


@dataclass(frozen=True, eq=False)
class FourierTrend(TrendFamily):
    """A trend with sine and cosine terms.

    Each series gets the one of `frequencies` that fits it best.
    """

    frequencies: Vector

    @property
    def size(self) -> int:
        return 3 + self.linear

    def fit(self, batch: Matrix) -> tuple[Matrix, Matrix]:
        shapes = self.frequencies[:, None]
        residuals = np.array([residual_rows(self.design(shape), batch) for shape in shapes])
        best = np.vecdot(residuals, residuals).argmin(axis=0)
        return residuals[best, np.arange(len(batch))], shapes[best]

    def design(self, shape: Vector) -> Matrix:
        return stack(self.waves(np.arange(1, self.nobs + 1) / self.nobs, shape[0]), self.fixed)

    def at(self, shape: Vector) -> "FourierTrend":
        return replace(self, frequencies=shape)

    def waves(self, time: Vector, frequency: float) -> Matrix:
        """Return the trend's regressors at these fractions of the sample."""
        angle = 2 * np.pi * frequency * time
        line = [np.ones_like(time), time][: 1 + self.linear]
        return np.array([*line, np.sin(angle), np.cos(angle)])


@dataclass(frozen=True, eq=False)
class Kpss:
    """The KPSS statistic around each series' own fit of `trend`."""

    trend: TrendFamily
    rule: VarianceRule

    def __post_init__(self) -> None:
        object.__setattr__(self, "rule", self.trend.bounded(self.rule))

    def __call__(self, batch: Matrix) -> Matrix:
        return self.of_residuals(self.trend.residuals(batch))[:, None]

    @property
    def searches(self) -> bool:
        """Whether the trend's shape differs from series to series."""
        if isinstance(self.trend, SmoothTrend):
            return self.trend.known is None
        if isinstance(self.trend, FourierTrend):
            return self.trend.frequencies.size > 1
        return isinstance(self.trend, SearchedDates)

    def of_residuals(self, residuals: Matrix) -> Vector:
        return kpss_statistics(residuals, self.trend.n_parameters, self.rule)

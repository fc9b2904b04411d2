"""A regression's design, and its fit with known or searched breaks."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.longrun.autoregression import within_root
from tsbreaks.core.search.partitions import add_breaks, search_batch
from tsbreaks.core.search.regimes import batch_coefficients, batch_residuals
from tsbreaks.statistic.base import ConditionalMean

_MOST_BREAKS = 5
# A search for several breaks takes time in the square of the length.
_LONGEST_FOR_SEVERAL = 5_000


@dataclass(frozen=True, eq=False)
class OwnLag:
    """A regressor that is `offset` + `factor` y_(t-lag), wherever the sample has that lag.

    If `summed`, the lag is of y's running sum: y is a change, and the regressor its level.
    """

    row: int
    lag: int
    offset: Vector
    factor: Vector
    summed: bool = False

    def earlier(self, batch: np.ndarray) -> np.ndarray:
        return (batch.cumsum(axis=-1) if self.summed else batch)[..., : -self.lag]


@dataclass(frozen=True, eq=False)
class Design:
    """The regressors, one a row. The coefficients of the first `p` may break.

    They are the same for every series, except those that are lags of the series itself.
    """

    regressors: Matrix
    p: int
    own_lags: tuple[OwnLag, ...] = ()

    @property
    def nobs(self) -> int:
        return self.regressors.shape[1]

    def variables(self, batch: Matrix) -> np.ndarray:
        """Return the regressors and then the series, at [replication, variable, time]."""
        variables = np.empty((len(batch), len(self.regressors) + 1, self.nobs))
        variables[:, :-1] = self.regressors
        variables[:, -1] = batch
        for own in self.own_lags:
            variables[:, own.row, own.lag :] = own.offset + own.factor * own.earlier(batch)
        return variables

    def with_fixed(self, rows: Matrix) -> "Design":
        return replace(self, regressors=np.concatenate([self.regressors, rows]))


@dataclass(frozen=True, eq=False)
class Regimes(ABC):
    """The regression, fitted with some breaks."""

    design: Design

    @property
    @abstractmethod
    def n_parameters(self) -> int:
        """The number of parameters that an information criterion counts."""

    @abstractmethod
    def dates(self, variables: np.ndarray) -> Integers:
        """Return a row of break dates for each replication."""

    def residuals(self, batch: Matrix) -> Matrix:
        variables = self.design.variables(batch)
        return batch_residuals(variables, self.design.p, self.dates(variables))

    def lag_slopes(self, batch: Matrix) -> Matrix:
        if not self.design.own_lags:
            return np.empty((len(batch), 0))
        variables = self.design.variables(batch)
        slopes, lengths = self._lag_slopes_by_regime(variables, self.dates(variables))
        return (lengths[:, None] @ slopes)[:, 0] / self.design.nobs

    def mean(self, series: Vector, lag_slopes: Vector) -> ConditionalMean:
        design, variables = self.design, self.design.variables(series[None])
        dates = self.dates(variables)
        if not design.own_lags:
            return ConditionalMean.static(series - batch_residuals(variables, design.p, dates)[0])

        (by_regime,), (lengths,) = self._lag_slopes_by_regime(variables, dates)
        by_regime += lag_slopes - lengths @ by_regime / design.nobs
        slopes = np.array([self._not_explosive(own) for own in by_regime]).repeat(lengths, axis=0)
        # Take the lags' part out of y, and fit the other regressors to the rest.
        on_values, on_sums = np.zeros((2, max(own.lag for own in design.own_lags), design.nobs))
        from_lags = np.zeros(design.nobs)
        for own, slope in zip(design.own_lags, slopes.T, strict=True):
            weights = own.factor * slope[own.lag :]
            (on_sums if own.summed else on_values)[own.lag - 1, own.lag :] = weights
            from_lags[own.lag :] += weights * own.earlier(series)
            variables[0, -1] -= slope * variables[0, own.row]
            variables[0, own.row] = 0.0
        level = series - batch_residuals(variables, design.p, dates)[0] - from_lags
        if any(own.summed for own in design.own_lags):
            return ConditionalMean.with_sums(level, on_values, on_sums)
        return ConditionalMean(level, on_values)

    def _lag_slopes_by_regime(
        self, variables: np.ndarray, dates: Integers
    ) -> tuple[np.ndarray, Integers]:
        """Return the slopes at [replication, regime, lag], and the regimes' lengths."""
        rows = [own.row for own in self.design.own_lags]
        slopes = batch_coefficients(variables, self.design.p, dates)[..., rows]
        return slopes, np.diff(dates, prepend=0, append=self.design.nobs)

    def _not_explosive(self, slopes: Vector) -> Vector:
        own_lags = self.design.own_lags
        lags = np.array([own.lag for own in own_lags])
        summed = np.array([own.summed for own in own_lags])
        factors = np.array([own.factor[np.abs(own.factor).argmax()] for own in own_lags])
        weights = factors * slopes
        polynomial = np.zeros(lags.max())
        polynomial[lags[~summed] - 1] = weights[~summed]
        weights[~summed] = within_root(polynomial, 1.0)[lags[~summed] - 1]
        if summed.any():  # A positive coefficient on the lagged level would be explosive.
            weights[summed] -= max(weights[summed].sum(), 0.0) / summed.sum()
        return weights / factors


@dataclass(frozen=True, eq=False)
class KnownBreaks(Regimes):
    known: tuple[int, ...] = ()

    @property
    def n_parameters(self) -> int:
        return len(self.design.regressors) + len(self.known) * self.design.p

    def dates(self, variables: np.ndarray) -> Integers:
        return np.tile(np.array(self.known, np.int64), (len(variables), 1))


@dataclass(frozen=True, eq=False)
class SearchedBreaks(Regimes):
    n_breaks: int
    min_size: int

    @property
    def n_parameters(self) -> int:
        return len(self.design.regressors) + self.n_breaks * (self.design.p + 1)

    def dates(self, variables: np.ndarray) -> Integers:
        most = max(self.n_breaks, 1)
        return search_batch(variables, self.design.p, self.min_size, most)[0][self.n_breaks]


def unknown_breaks(design: Design, min_size: int) -> tuple[SearchedBreaks, ...]:
    """Return fits with one or more breaks, since an omitted break looks like persistence."""
    room = (design.nobs - len(design.regressors) - 5) // design.p
    most = min(design.nobs // min_size - 1, room, _MOST_BREAKS)
    if design.nobs > _LONGEST_FOR_SEVERAL:
        most = 1
    return tuple(SearchedBreaks(design, k, min_size) for k in range(1, max(most, 1) + 1))


@dataclass(frozen=True, eq=False)
class OneMoreBreak(KnownBreaks):
    """The known breaks, and the best further one. `trim` is relative to the regime it splits."""

    trim: float = 0.0

    def dates(self, variables: np.ndarray) -> Integers:
        known = super().dates(variables)
        added = add_breaks(variables, self.design.p, known, self.trim)
        return np.sort(np.column_stack([known, np.maximum(added, 0)]))

"""Kejriwal and Perron's statistics for multiple breaks."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.search.partitions import add_breaks, search_batch
from tsbreaks.core.stability.bai_perron import Covariance, regime_fs, robust_fs
from tsbreaks.core.stability.sup_f import break_walds, sup_fs
from tsbreaks.statistic.regression import Design


@dataclass(frozen=True, eq=False)
class SupF:
    """sup-F(1), ..., sup-F(max_breaks), and then UDmax.

    Attributes
    ----------
    corrected
        Whether to allow for serial correlation.
    stationary
        How many breaking regressors are I(0). They follow the I(1) regressors.
    """

    design: Design
    min_size: int
    max_breaks: int
    intercept_breaks: bool
    corrected: bool
    stationary: int

    def __call__(self, batch: Matrix) -> Matrix:
        return by_slices(self._statistics, batch, batch.shape[1] // 4)

    def at(self, variables: np.ndarray, partitions: list[Integers]) -> Matrix:
        """Return the statistics, given what `search_batch` found."""
        sup_f = partial(sup_fs, intercept_breaks=self.intercept_breaks, corrected=self.corrected)
        columns = [sup_f(variables, self.design.p, own, self.stationary) for own in partitions[1:]]
        return np.column_stack([*columns, np.max(columns, axis=0)])

    def sequential(self, k: int, trim: float) -> "Sequential":
        return Sequential(self, k, trim)

    def _statistics(self, batch: Matrix) -> Matrix:
        variables = self.design.variables(batch)
        partitions = search_batch(variables, self.design.p, self.min_size, self.max_breaks)[0]
        return self.at(variables, partitions)


@dataclass(frozen=True, eq=False)
class Sequential:
    """SEQ(k + 1 | k). It is zero for a series in which no regime has room for another break."""

    sup_f: SupF
    k: int
    trim: float

    def __call__(self, batch: Matrix) -> Matrix:
        return by_slices(self._statistics, batch, batch.shape[1] // 4)[:, None]

    def at(self, variables: np.ndarray, kept: Integers) -> tuple[Vector, Integers]:
        """Return the statistics given the best k dates, and all k + 1 dates."""
        test, p = self.sup_f, self.sup_f.design.p
        added = add_breaks(variables, p, kept, self.trim)
        dates, room = np.sort(np.column_stack([kept, added])), added > 0
        statistics = np.zeros(len(variables))
        statistics[room] = break_walds(
            variables[room], p, kept[room], dates[room], test.stationary, corrected=test.corrected
        )
        return statistics, dates

    def _statistics(self, batch: Matrix) -> Vector:
        design = self.sup_f.design
        variables = design.variables(batch)
        kept = search_batch(variables, design.p, self.sup_f.min_size, self.k)[0][-1]
        return self.at(variables, kept)[0]


@dataclass(frozen=True, eq=False)
class RegimeSupF(SupF):
    """Bai and Perron's form, whose covariance matrix comes from the fit with breaks."""

    covariance: Covariance

    def at(self, variables: np.ndarray, partitions: list[Integers]) -> Matrix:
        p = self.design.p
        with np.errstate(all="ignore"):
            columns = [robust_fs(variables, p, dates, self.covariance) for dates in partitions[1:]]
        return np.column_stack([*columns, np.max(columns, axis=0)])

    def sequential(self, k: int, trim: float) -> "Sequential":
        return RegimeSequential(self, k, trim)

    def describe_variance(self) -> str:
        own = self.covariance
        if not own.serial_correction:
            scope = "by regime" if own.by_regime else "one for all regimes"
            return f"{scope}, no serial correlation"
        separate = own.by_regime and len(self.design.regressors) == self.design.p
        scope = "by regime" if separate else "one HAC matrix for all regimes"
        return f"{scope}, quadratic spectral{', prewhitened' if own.prewhiten else ''}"


@dataclass(frozen=True, eq=False)
class RegimeSequential(Sequential):
    """The largest sup-F(1) over the regimes, with the whole sample's minimum regime length."""

    sup_f: RegimeSupF

    def at(self, variables: np.ndarray, kept: Integers) -> tuple[Vector, Integers]:
        test = self.sup_f
        options = test.min_size, test.covariance
        with np.errstate(all="ignore"):
            statistics, dates = regime_fs(variables.copy(), test.design.p, kept, *options)
        best = np.where(dates > 0, statistics, -1.0).argmax(axis=1, keepdims=True)
        added = np.take_along_axis(dates, best, axis=1)
        return statistics.max(axis=1), np.sort(np.hstack([kept, added]))


@dataclass(frozen=True, eq=False)
class AtKeptDates:
    """A sequential statistic whose null's dates are known, and so are not searched for."""

    sequential: Sequential
    kept: Integers

    def __call__(self, batch: Matrix) -> Matrix:
        variables = self.sequential.sup_f.design.variables(batch)
        return self.sequential.at(variables, np.tile(self.kept, (len(batch), 1)))[0][:, None]


@dataclass(frozen=True, eq=False)
class WeightedMax:
    """WDmax: the largest of the sup-F(k), each times its weight."""

    sup_f: SupF
    weights: Vector

    def __call__(self, batch: Matrix) -> Matrix:
        return (self.sup_f(batch)[:, :-1] * self.weights).max(axis=1, keepdims=True)

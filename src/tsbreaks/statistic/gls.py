"""The unit-root statistics on a GLS-detrended series, at given or searched break dates."""

from dataclasses import dataclass

import numpy as np

from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.trend.broken import trend_residuals
from tsbreaks.core.unit_roots.gls import choose_lags, gls_statistics
from tsbreaks.core.unit_roots.gls_dates import gls_dates, gls_parameter
from tsbreaks.statistic.kpss import BrokenTrend, SearchedDates


def usual_lags(nobs: int) -> int:
    """Return Schwert's bound on the lags, or fewer where a short sample cannot bear so many."""
    return min(int(12 * (nobs / 100) ** 0.25), (nobs - 10) // 3)


@dataclass(frozen=True, eq=False)
class GlsDates(SearchedDates):
    """Each series gets the dates with the least sum of squares after quasi-differencing."""

    def search(self, batch: Matrix) -> Integers:
        # This changes no result, and only reduces rounding error.
        residuals = self.without_change().residuals(batch)
        return gls_dates(residuals, self.linear, self.kinds, self.min_size)


@dataclass(frozen=True, eq=False)
class Gls:
    """The statistic `name`. Small values reject, so a call returns their negatives.

    Attributes
    ----------
    rule
        How to choose from 0 to `most` lags. None always takes `most`.
    """

    trend: BrokenTrend
    name: str
    rule: str | None
    most: int

    def __call__(self, batch: Matrix) -> Matrix:
        return -by_slices(self.details, batch, batch.shape[1] // 4)[:, :1]

    def details(self, batch: Matrix) -> Matrix:
        """Return a row for each series: the statistic, its lags, and its dates."""
        return self._of_residuals(*self.trend.fit(batch))

    def at(self, batch: Matrix, dates: Integers) -> Matrix:
        """Return `details` with each series' breaks at its own row of `dates`."""
        trend = self.trend
        residuals = trend_residuals(batch, trend.linear, trend.kinds, dates, trend.fixed)
        return self._of_residuals(residuals, dates)

    def _of_residuals(self, residuals: Matrix, dates: Integers) -> Matrix:
        distinct = dates if isinstance(self.trend, SearchedDates) else dates[:1]
        designs = np.array([self.trend.design(own) for own in distinct])
        with np.errstate(all="ignore"):  # An exact fit gives NaN, which the caller handles.
            lags = np.full(len(residuals), self.most)
            if self.rule is not None:
                lags = choose_lags(residuals, self.rule, self.most)
            found = gls_statistics(residuals, designs, self.c(distinct), lags, self.trend.linear)
        return np.column_stack([found[self.name], lags, dates])

    def c(self, dates: Integers) -> Vector:
        """Return the GLS parameter for each row of `dates`."""
        return gls_parameter(self.trend.linear, self.trend.kinds, dates / self.trend.nobs)

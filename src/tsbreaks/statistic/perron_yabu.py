"""Perron and Yabu's exponential average of Wald statistics for a break in a trend."""

from dataclasses import dataclass

import numpy as np

from tsbreaks.core.compile import Integers, Matrix
from tsbreaks.core.trend.perron_yabu import wald_paths
from tsbreaks.statistic.kpss import SearchedDates

FEWEST_OBSERVATIONS = 20


@dataclass(frozen=True, eq=False)
class PerronYabu:
    """The statistic for one break of this `kind` in `nobs` observations."""

    nobs: int
    kind: int
    trim: float

    @property
    def most(self) -> int:
        """The largest number of lags. The second bound matters only below 30 observations."""
        return min(int(12 * (self.nobs / 100) ** 0.25), (self.nobs - 6) // 3)

    @property
    def trend(self) -> SearchedDates:
        """The trend with one break, at its least-squares date."""
        min_size = max(int(self.trim * self.nobs + 1e-9), 2)
        return SearchedDates(True, np.empty((0, self.nobs)), np.array([self.kind]), min_size)

    @property
    def dates(self) -> Integers:
        """The candidate dates."""
        last = min(int((1 - self.trim) * self.nobs + 1e-9), self.nobs - 2)
        return np.arange(max(self.trend.min_size, self.most + 2), last + 1)

    def __call__(self, batch: Matrix) -> Matrix:
        return self.of_paths(self.paths(batch))

    def paths(self, batch: Matrix) -> Matrix:
        """Return each series' Wald statistic at each of `dates`."""
        # This changes no result, and only reduces rounding error.
        residuals = self.trend.without_change().residuals(batch)
        first, last = self.dates[[0, -1]].tolist()
        return wald_paths(residuals, self.kind, first, last, self.most)

    def of_paths(self, paths: Matrix) -> Matrix:
        """Return ln(sum exp(W / 2) / T). The divisor is T, and not the number of dates.

        As in the authors' program, the sum has floor((1 - 2 trim) T) + 2 terms. W counts as zero at
        any date that is skipped to leave room for the lags.
        """
        skipped = int((1 - 2 * self.trim) * self.nobs + 1e-9) + 2 - paths.shape[1]
        paths = np.pad(paths, ((0, 0), (0, skipped)))
        peaks = paths.max(axis=1, keepdims=True) / 2
        return peaks + np.log(np.exp(paths / 2 - peaks).sum(axis=1, keepdims=True) / self.nobs)

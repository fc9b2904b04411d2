"""The interfaces of a statistic and of a fit. Both are immutable, and can be sent to a worker."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tsbreaks.core.compile import Matrix, Vector


class Statistic(Protocol):
    """A statistic whose large values reject. It runs in kernels or in NumPy, without the GIL."""

    def __call__(self, batch: Matrix) -> Matrix:
        """Return a row of statistics for each row of `batch`, which is one series."""


@dataclass(frozen=True, eq=False)
class ConditionalMean:
    """The rule y_t = level_t + sum_j feedback[j - 1, t] y_(t-j) + error_t.

    If `summed`, the rule is for the running sum of the series.
    """

    level: Vector
    feedback: Matrix
    summed: bool = False

    @classmethod
    def static(cls, level: Vector) -> "ConditionalMean":
        return cls(level, np.empty((0, level.size)))

    @classmethod
    def with_sums(cls, level: Vector, on_values: Matrix, on_sums: Matrix) -> "ConditionalMean":
        """Return the rule for a series that depends on lags of its running sum too."""
        feedback = np.zeros((len(on_values) + 1, level.size))
        feedback[0] = 1.0
        feedback[:-1] += on_values + on_sums
        feedback[1:] -= on_values
        return cls(level, np.triu(feedback, 1), summed=True)

    @property
    def persistence(self) -> float:
        """The sum of the coefficients on the series' own lags, averaged over time."""
        return 0.0 if self.summed else float(self.feedback.sum(axis=0).mean())


class Fit(Protocol):
    """A model for the mean of a series, with any search that fitting it takes."""

    @property
    def n_parameters(self) -> int:
        """The number of parameters that an information criterion counts."""

    def residuals(self, batch: Matrix) -> Matrix:
        """Return each series' residuals."""

    def lag_slopes(self, batch: Matrix) -> Matrix:
        """Return each series' coefficients on its own lags, if it has any, averaged over time."""

    def mean(self, series: Vector, lag_slopes: Vector) -> ConditionalMean:
        """Return the model as fitted to one series, with those averages imposed."""

"""Null distributions of the CUSUM and end-of-sample statistics, and the boundary for monitoring."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, kolmogi, kolmogorov, ndtr

from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.null import power
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.procedure import Procedure
from tsbreaks.statistic.recent import EndOfSample

# Below this value the series for the recursive CUSUM's p-value is poor, and a line replaces it.
_LINEAR_BELOW, _SLOPE = 0.3, 0.1465


class OlsCusumLimit(NullDistribution):
    """The largest absolute value of a Brownian bridge."""

    method = "limiting distribution"

    def _sf(self, x: float) -> float:
        return float(kolmogorov(x))

    def _cdf(self, x: float) -> float:
        return 1.0 - self._sf(x)

    def _isf(self, q: float) -> float:
        return float(kolmogi(q))

    def _ppf(self, q: float) -> float:
        return self._isf(1.0 - q)


class RecursiveCusumLimit(OlsCusumLimit):
    """The largest value of |B(r)| / (1 + 2r), for a Brownian motion B on the unit interval."""

    def _sf(self, x: float) -> float:
        if x < _LINEAR_BELOW:
            return 1.0 - _SLOPE * max(x, 0.0)
        once = ndtr(-3 * x) + math.exp(-4 * x * x) * (ndtr(x) - ndtr(-5 * x))
        return float(2 * (once - math.exp(-16 * x * x) * ndtr(-x)))

    def _isf(self, q: float) -> float:
        from scipy.optimize import brentq  # slow to import

        return brentq(lambda x: self._sf(x) - q, 0.0, 20.0) if q else math.inf


@dataclass(frozen=True, eq=False)
class SubsampledProcedure(Procedure):
    """An end-of-sample test. Without a bootstrap, each series gives its own critical value."""

    def power(
        self, null: NullDistribution, level: float, shift: float, replications: int, seed: int
    ) -> float:
        if self.sampling.bootstrap:
            return super().power(null, level, shift, replications, seed)
        assert isinstance(self.statistic, EndOfSample)
        assert self.shifted is not None
        world = self._broken_world(self.shifted * shift, np.random.default_rng(seed))
        rule = power.Above(_ShareBelow(self.statistic), 0, 1.0 - level - 1e-9)
        return power.rejection_rate(rule, world, self.series.size, replications, seed)


@dataclass(frozen=True, eq=False)
class _ShareBelow:
    """One minus each series' subsampling p-value."""

    statistic: EndOfSample

    def __call__(self, batch: Matrix) -> Matrix:
        weight = self.statistic.design.regressors.size * self.statistic.length
        paths = by_slices(self.statistic.paths, batch, weight)
        return np.mean(paths[:, :-1] < paths[:, -1:], axis=1, keepdims=True)


def monitoring_boundary(history: int, nobs: int, level: float) -> Vector:
    """Return the boundary of Chu, Stinchcombe and White at the dates after the history."""
    # They solve 2 (1 - Phi(a) + a phi(a)) = level. That is the tail of a chi-square(3) at a^2.
    squared, x = chdtri(3, level), np.arange(history + 1, nobs + 1) / history
    return np.sqrt(x * (x - 1) * (squared + np.log(x / (x - 1))))

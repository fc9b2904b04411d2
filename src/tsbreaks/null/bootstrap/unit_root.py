"""The bootstrap's model in a unit-root test: an AR or MA(1) process in the differences."""

from dataclasses import dataclass, field

import numpy as np

from tsbreaks.caveats import USE_BOOTSTRAP
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.linear import residuals_on
from tsbreaks.core.longrun.autoregression import (
    autoregression,
    choose_order,
    innovations_of,
    within_root,
)
from tsbreaks.core.longrun.moving_average import fit_moving_average
from tsbreaks.null.bootstrap.scheme import LARGEST_ROOT, longest_order
from tsbreaks.null.bootstrap.world import World
from tsbreaks.statistic.base import ConditionalMean

# Without these two bounds the model would mimic a stationary series' differences, and the test
# would never reject.
_MOST_LAGS = 4
_LOWEST_MA = -0.8
# A small or positive MA term needs no model of its own, since a few lags imitate it.
_HIGHEST_MA, _MA_STEP = -0.1, 0.025
_OVERDIFFERENCED = (
    "Each change in the series is mostly reversed in the following periods. The series may be "
    "stationary, but a unit root with a large negative moving-average term (a small random walk "
    "under much larger noise) looks the same"
)
_TOO_MANY_REJECTIONS = (
    f"{_OVERDIFFERENCED}, and the standard test then rejects the unit root too often. "
    f"{USE_BOOTSTRAP}"
)
_LITTLE_POWER = (
    f"{_OVERDIFFERENCED}. The bootstrap allows for a coefficient down to {_LOWEST_MA}, so it often "
    "fails to reject such a series even when it is stationary."
)


@dataclass(frozen=True, eq=False)
class UnitRootScheme:
    """Each change keeps its date and gets a random sign, so the null keeps any break in level.

    Attributes
    ----------
    regressors
        One a row, the constant first. The statistic does not depend on their coefficients.
    lowest_ma
        The bound on the moving-average coefficient.
    """

    regressors: Matrix
    lowest_ma: float = field(default=_LOWEST_MA, kw_only=True)

    def world(self, series: Vector, rng: np.random.Generator) -> World:
        """Return the autoregression or the moving average, whichever BIC prefers."""
        nobs, design = series.size, self._design_of_changes(series)
        candidates = np.arange(self.lowest_ma, _HIGHEST_MA + _MA_STEP / 2, _MA_STEP)
        theta, shocks = fit_moving_average(design, np.diff(series), candidates)
        changes = residuals_on(design, np.diff(series))
        order = choose_order(changes, 0, _most_lags(nobs), np.log(nobs))
        coefficients = within_root(autoregression(changes, order)[0], LARGEST_ROOT)
        innovations = innovations_of(changes, coefficients)

        summing = ConditionalMean(np.zeros(nobs), np.ones((1, nobs)))
        rows = changes.size - _most_lags(nobs)
        if _bic_scale(shocks[-rows:], 1) < _bic_scale(innovations[-rows:], order):
            return World(summing, np.empty(0), shocks, moving_average=theta)
        return World(summing, coefficients, innovations)

    def warnings(self, series: Vector, *, bootstrap: bool) -> list[str]:
        """Warn of a large negative moving-average term, which costs either size or power."""
        if self.reversal(series) >= -1.0:
            return []
        return [_LITTLE_POWER if bootstrap else _TOO_MANY_REJECTIONS]

    def reversal(self, series: Vector) -> float:
        """Return the sum of the changes' AR coefficients. It is negative if they are reversed."""
        changes = residuals_on(self._design_of_changes(series), np.diff(series))
        return float(autoregression(changes, _most_lags(series.size))[0].sum())

    def _design_of_changes(self, series: Vector) -> Matrix:
        return np.vstack([np.ones(series.size - 1), np.diff(self._design(series)[1:])])

    def _design(self, series: Vector) -> Matrix:
        return self.regressors


def _most_lags(nobs: int) -> int:
    return min(longest_order(nobs), _MOST_LAGS)


def _bic_scale(innovations: Vector, n_parameters: int) -> float:
    """Return exp(BIC / n), which is defined even for an exact fit."""
    return float(innovations @ innovations) * innovations.size ** (n_parameters / innovations.size)

"""Fit the bootstrap's model to a series.

Residuals under the null mistake a real break for persistence, which costs power. So the errors'
autoregression is fitted to residuals from a searched break. Those understate persistence, and we
correct the bias by simulation. If the data give a coefficient of 0.60, and samples simulated with
0.60 give 0.50 on average after the same search, then we use 0.70.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.longrun.autoregression import (
    autoregression,
    autoregressions,
    choose_order,
    innovations_of,
    within_root,
)
from tsbreaks.null.bootstrap.world import World
from tsbreaks.statistic.base import Fit

LARGEST_ROOT = 0.99
# Without a bound, the bootstrap of a stationarity test would mimic the unit root.
STATIONARY_SUM = 0.9
_CORRECTION_DRAWS = 40
_CORRECTION_ROUNDS = 2
_NEAR_UNIT_ROOT = 0.95
_TOO_PERSISTENT = Caveat(
    "The errors may have a unit root, which can be mistaken for breaks and can hide true ones. The "
    "bootstrap's size has been measured only for roots up to 0.9. With a single series or "
    "stationary regressors, test the differences. With I(1) regressors, first test for "
    "cointegration with gregory_hansen or cointegration_kpss.",
    Concern.MODEL,
)
_HIDDEN_ROOT = (
    "The errors seem to have a large autoregressive root with a negative moving-average term. Even "
    "the bootstrap can then reject a true null hypothesis 15% of the time at the 5% level. Use "
    "the 1% level instead."
)


@dataclass(frozen=True, eq=False)
class Scheme:
    """How to simulate samples in which a test's null hypothesis is true.

    Attributes
    ----------
    null
        The model whose fit is the mean of every draw.
    alternatives
        Models whose residuals estimate the errors, whether or not the null holds. BIC chooses one.
    stationarity
        Whether the null is stationarity. The AR coefficients then sum to at most `STATIONARY_SUM`.
    resample
        As in `World`.
    short_regimes
        Whether a fitted regime may have very few observations for each coefficient. Its residuals
        are then too small and negatively correlated, and the draws must imitate neither.
    """

    null: Fit
    alternatives: tuple[Fit, ...]
    stationarity: bool = False
    resample: bool = False
    short_regimes: bool = False

    def world(self, series: Vector, rng: np.random.Generator) -> World:
        """Return the bootstrap's model: the most persistent of the autoregressions tried."""
        fit, residuals = best_fit(self.alternatives, series)
        orders = self._orders(residuals)
        worlds = [self._corrected(series, fit, residuals, order, rng) for order in sorted(orders)]
        return max(worlds, key=lambda world: world.coefficients.sum())

    def simplest_world(self, series: Vector, rng: np.random.Generator) -> World:
        """Return the model whose order BIC chooses, whose errors may be white noise."""
        fit, residuals = best_fit(self.alternatives, series)
        return self._corrected(series, fit, residuals, _bic_order(residuals, least=0), rng)

    def white_noise_world(self, series: Vector, scale: Vector | None) -> World | None:
        """Return the null's fit with Gaussian errors, or None if plain white noise is equivalent.

        The errors' standard deviation is in proportion to `scale`, or else constant.
        """
        lag_slopes = self.null.lag_slopes(series[None])[0]
        if scale is None and not lag_slopes.size:
            return None
        scale = np.ones(series.size) if scale is None else scale
        deviations = scale * np.std(self.null.residuals(series[None])[0] / scale)
        return World(self.null.mean(series, lag_slopes), np.empty(0), deviations, gaussian=True)

    def warnings(self, world: World) -> list[str]:
        """Warn of errors on which even the bootstrap's size is not assured."""
        total, later = world.coefficients.sum(), world.coefficients[1:].sum()
        with_own_lags = 1.0 - (1.0 - total) * (1.0 - world.mean.persistence)
        if with_own_lags > _NEAR_UNIT_ROOT:  # A test of stationarity bounds the sum below this.
            return [_TOO_PERSISTENT]
        if total > 0.6 and later > 2.5 / np.sqrt(world.mean.level.size):
            return [_HIDDEN_ROOT]
        return []

    def _orders(self, residuals: Vector) -> set[int]:
        """Return the AR orders to try.

        BIC alone chooses too few lags when a large root comes with a negative MA term.
        """
        nobs, shortest = residuals.size, _bic_order(residuals, least=1)
        longer = min(round(nobs ** (1 / 3) / 1.5), longest_order(nobs))
        # Taking the more persistent of two fits would make these tests reject too seldom.
        if self.stationarity:
            longest = max(shortest, min(longer + 1, longest_order(nobs)))
            return {choose_order(residuals, shortest, longest, 1.0)}
        return {shortest, max(shortest, longer)}

    def _corrected(
        self, series: Vector, fit: Fit, residuals: Vector, order: int, rng: np.random.Generator
    ) -> World:
        """Correct the errors' coefficients, and after them any slopes on the series' own lags."""
        inflation = np.sqrt(series.size / max(series.size - fit.n_parameters - order, 1))

        def build(estimate: Vector) -> World:
            coefficients = self._bounded(estimate[:order])
            mean = self.null.mean(series, estimate[order:])
            innovations = inflation * innovations_of(residuals, coefficients)
            return World(mean, coefficients, innovations, self.resample or self.short_regimes)

        def estimates(batch: Matrix) -> Matrix:
            return np.hstack([autoregressions(fit.residuals(batch), order), fit.lag_slopes(batch)])

        def average(world: World) -> Vector:
            weight = series.size // 10
            draws = in_batches(lambda n: estimates(world.draw(rng, n)), _CORRECTION_DRAWS, weight)
            return draws.mean(axis=0)

        observed = estimates(series[None])[0]
        estimate = observed.copy()
        for _ in range(_CORRECTION_ROUNDS):
            estimate[:order] = self._bounded(estimate[:order])
            estimate += observed - average(build(estimate))
        return build(estimate)

    def _bounded(self, coefficients: Vector) -> Vector:
        if self.short_regimes and coefficients.sum() < 0.0:
            return np.zeros_like(coefficients)
        coefficients = within_root(coefficients, LARGEST_ROOT)
        if not self.stationarity or coefficients.sum() <= STATIONARY_SUM:
            return coefficients
        return within_root(coefficients * (STATIONARY_SUM / coefficients.sum()), LARGEST_ROOT)


def best_fit(fits: Sequence[Fit], series: Vector) -> tuple[Fit, Vector]:
    """Return the fit with the least BIC once two lags are allowed for, and its residuals."""
    pairs = ((fit, fit.residuals(series[None])[0]) for fit in fits)
    return min(pairs, key=lambda pair: bic_with_lags(pair[1], pair[0].n_parameters))


def bic_with_lags(residuals: Vector, n_parameters: int) -> float:
    """Return BIC for AR(2) errors, so that a model gets no credit for imitating persistence."""
    ssr = max(autoregression(residuals, 2)[1][-1], 1e-300)
    return residuals.size * np.log(ssr) + n_parameters * np.log(residuals.size)


def _bic_order(residuals: Vector, least: int) -> int:
    return choose_order(residuals, least, longest_order(residuals.size), np.log(residuals.size))


def longest_order(nobs: int) -> int:
    """Return enough lags for a monthly season, if the sample is long enough."""
    return min(max(nobs // 10, 1), 13)

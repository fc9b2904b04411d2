"""The power of a test: how often it rejects in samples simulated under an alternative."""

import math
from dataclasses import dataclass
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix
from tsbreaks.core.longrun.autoregression import recolour
from tsbreaks.null.bootstrap import Scheme, UnitRootScheme, World
from tsbreaks.null.kpss_limit import design_limit
from tsbreaks.null.private import content_key, private_draws
from tsbreaks.statistic.base import Statistic
from tsbreaks.statistic.kpss import Kpss

# Enough cosines for a p-value to about three digits.
_ROUGH_TERMS = 30
_FIRST_DRAWS = 24
# The autoregressive root against which the power of a unit-root test is measured.
STATIONARY_ROOT = 0.8


@dataclass(frozen=True, eq=False)
class Above:
    """A rule that rejects when the statistic exceeds one critical value."""

    statistic: Statistic
    column: int
    critical_value: float

    def __call__(self, batch: Matrix, rng: np.random.Generator) -> np.ndarray:
        return self.statistic(batch)[:, self.column] > self.critical_value


@dataclass(frozen=True, eq=False)
class AtFittedTrend:
    """Tests each series with the exact limiting distribution at its own fitted trend."""

    statistic: Kpss
    level: float

    def __call__(self, batch: Matrix, rng: np.random.Generator) -> np.ndarray:
        trend = self.statistic.trend
        residuals, shapes = trend.fit(batch)
        laws = [design_limit(trend.design(shape), _ROUGH_TERMS) for shape in shapes]
        pairs = zip(laws, self.statistic.of_residuals(residuals), strict=True)
        return np.array([law.pvalue(value) <= self.level for law, value in pairs])


@dataclass(frozen=True, eq=False)
class Bootstrapped:
    """Tests each series with a small bootstrap of its own. It must reject under every scheme."""

    statistic: Statistic
    schemes: tuple[Scheme | UnitRootScheme, ...]
    column: int
    level: float

    def __call__(self, batch: Matrix, rng: np.random.Generator) -> np.ndarray:
        rejected = []
        for series, value in zip(batch, self.statistic(batch)[:, self.column], strict=True):
            worlds = (scheme.world(series, rng) for scheme in self.schemes)
            rejected.append(all(self._rejects(value, world, rng) for world in worlds))
        return np.array(rejected)

    def _rejects(self, value: float, world: World, rng: np.random.Generator) -> bool:
        count, beyond = max(math.ceil(5 / self.level) - 1, 99), 0
        # a test rejects if at most this many draws exceed its statistic
        allowed = math.floor(self.level * (count + 1) + 1e-9) - 1
        # The first few draws often show that the test cannot reject.
        for size in (_FIRST_DRAWS, count - _FIRST_DRAWS):
            if beyond <= allowed:
                draws = self.statistic(world.draw(rng, size))[:, self.column]
                beyond += int(np.sum(~(draws < value)))
        return beyond <= allowed


Rule = Above | AtFittedTrend | Bootstrapped


# The power against a random walk is the same for every series of one length.
@cached(LRUCache(1024), content_key, lock=Lock())
def rejection_rate(
    rule: Rule, world: World | float, nobs: int, replications: int, seed: int
) -> float:
    """Return the share of rejections among draws from `world`, or from an AR(1) with that root."""
    parameters = {"rule": rule, "world": world, "nobs": nobs}
    return float(private_draws(power, parameters, replications, seed).mean())


def power(
    rng: np.random.Generator, size: int, *, rule: Rule, world: World | float, nobs: int
) -> np.ndarray:
    def draw(count: int) -> np.ndarray:
        if isinstance(world, World):
            return rule(world.draw(rng, count), rng)
        shocks = rng.standard_normal((count, nobs))
        if world == 1.0:
            return rule(shocks.cumsum(axis=1), rng)
        return rule(recolour(shocks, np.array([world]), np.zeros(nobs), shocks[:0]), rng)

    return in_batches(draw, size, nobs // 10)

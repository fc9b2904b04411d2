"""A bootstrap that learns the errors from a stable period, and draws them for later dates too."""

from dataclasses import dataclass, field

import numpy as np

from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.longrun.autoregression import recolour
from tsbreaks.null.bootstrap.scheme import Scheme
from tsbreaks.null.bootstrap.world import BURN_IN, World
from tsbreaks.statistic.recent import StablePeriod
from tsbreaks.statistic.regression import Design


@dataclass(frozen=True, eq=False)
class PooledWorld(World):
    """A bootstrap model that resamples innovations across dates, as the later dates have none.

    `innovations` have unit variance, and `deviations` holds the shocks' standard deviation by date.
    """

    deviations: Vector = field(kw_only=True)

    def draw(self, rng: np.random.Generator, size: int) -> Matrix:
        pool = self.innovations - self.innovations.mean()
        shocks = rng.choice(pool, (size, self.mean.level.size + BURN_IN))
        shocks *= np.pad(self.deviations, (BURN_IN, 0), "edge")
        drawn = recolour(shocks, self.coefficients, self.mean.level, self.mean.feedback)
        return np.diff(drawn, prepend=0.0) if self.mean.summed else drawn


@dataclass(frozen=True, eq=False)
class StablePeriodScheme(Scheme):
    """The scheme of `end_of_sample` and `monitor`. No later value of the series affects it.

    Attributes
    ----------
    count
        The number of observations in the stable period.
    variance_change
        The number before a change in the errors' variance, if any. Later dates get the new one.
    """

    count: int = 0
    variance_change: int | None = None

    @classmethod
    def of(cls, design: Design, count: int, variance_change: int | None) -> "StablePeriodScheme":
        fit = StablePeriod(design, count=count)
        return cls(fit, (fit,), count=count, variance_change=variance_change)

    def world(self, series: Vector, rng: np.random.Generator) -> World:
        return self._pooled(super().world(series, rng))

    def simplest_world(self, series: Vector, rng: np.random.Generator) -> World:
        return self._pooled(super().simplest_world(series, rng))

    def _pooled(self, world: World) -> PooledWorld:
        innovations, order = world.innovations, world.coefficients.size
        splits = [] if self.variance_change is None else [max(self.variance_change - order, 1)]
        parts = np.split(innovations, splits)
        sizes = np.concatenate([np.full(part.size, np.sqrt(np.mean(part**2))) for part in parts])
        deviations = np.pad(sizes, (order, world.mean.level.size - self.count), "edge")
        pool = innovations / np.maximum(sizes, 1e-300)
        return PooledWorld(
            world.mean, world.coefficients, pool, resample=True, deviations=deviations
        )

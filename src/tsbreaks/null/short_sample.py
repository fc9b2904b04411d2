"""Replace a limiting distribution that fails in a short sample by a simulated one.

A long-run variance from a few observations is noisy and biased, but a limiting distribution treats
it as known. So the whole statistic is computed on Gaussian white noise, at the user's sample size
and with the user's regressors. The limit stays in use unless that shows it to reject too often.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from threading import Condition

import numpy as np
from cachetools import LRUCache, cached

from tsbreaks.caveats import USE_BOOTSTRAP
from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix
from tsbreaks.montecarlo import DEFAULT_SEED
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.bootstrap import World
from tsbreaks.null.private import content_key, private_draws
from tsbreaks.null.simulated import RECENT_BYTES, Simulated
from tsbreaks.statistic.base import Statistic

# The limit is kept if its 5% critical value rejects at most this share of the simulated samples.
LARGEST_SIZE = 0.075
_TRIAL_DRAWS, _FEWEST_DRAWS = 2_000, 999
# If one replication costs more than the first limit, fewer are made. If it costs more than the
# second, the check is skipped.
_CHEAP, _AFFORDABLE = 3_000, 120_000
_CHUNK_SIZE = 200
# A sample that cannot be checked gets a warning if it has less than this share of what it needs.
_DOUBTFUL = 0.6
_TOO_SHORT = (
    "The sample is short for so many coefficients, and the standard p-value, which comes from a "
    f"limiting distribution, may then be far too small. {USE_BOOTSTRAP}"
)


@dataclass(frozen=True, eq=False)
class ShortSample:
    """What it takes to check a limiting distribution on white noise.

    Attributes
    ----------
    statistic
        The statistic. Where the null hypothesis has breaks, it holds them at the fitted dates.
    adequacy
        The sample's length, divided by the length from which the limit is known to be accurate.
    cost
        The time that one draw takes, in units of about 30 nanoseconds.
    world
        The fit under the null, with Gaussian errors. It is None unless a regressor is a lag of the
        series or the errors' variance changes, since the statistics depend on nothing else in it.
    """

    statistic: Statistic
    nobs: int
    adequacy: float
    cost: float
    world: World | None = None

    def corrected(
        self, limit: Sequence[NullDistribution], replications: int, seed: int
    ) -> Sequence[NullDistribution]:
        """Return `limit`, or simulated distributions in its place if it rejects too often."""
        if self.cost > _AFFORDABLE:
            warnings = [_TOO_SHORT] if self.adequacy < _DOUBTFUL else []
            return [own.with_warnings(warnings) for own in limit]
        trial = self._draws(_TRIAL_DRAWS, DEFAULT_SEED)
        critical_values = [own.critical_value(0.05) for own in limit]
        if np.mean(trial > critical_values, axis=0).max() <= LARGEST_SIZE:
            return limit
        method = (
            f"simulated on white noise at T = {self.nobs}, where the limiting distribution "
            "rejects too often"
        )
        return [Simulated(own, method) for own in self._draws(replications, seed).T]

    def _draws(self, count: int, seed: int) -> Matrix:
        count = max(count // math.ceil(self.cost / _CHEAP), min(count, _FEWEST_DRAWS))
        return _recent_draws(self.statistic, self.nobs, self.world, count, seed)


@cached(LRUCache(RECENT_BYTES, lambda draws: draws.nbytes), content_key, condition=Condition())
def _recent_draws(
    statistic: Statistic, nobs: int, world: World | None, count: int, seed: int
) -> Matrix:
    parameters = {"statistic": statistic, "nobs": nobs, "world": world}
    draws = private_draws(whole_statistic, parameters, count, seed, _CHUNK_SIZE)
    return np.where(np.isnan(draws), np.inf, draws)  # a failed draw counts against rejecting


def whole_statistic(
    rng: np.random.Generator, size: int, *, statistic: Statistic, nobs: int, world: World | None
) -> Matrix:
    """Draw the statistic on series whose errors are Gaussian white noise."""

    def draw(count: int) -> Matrix:
        return statistic(world.draw(rng, count) if world else rng.standard_normal((count, nobs)))

    return in_batches(draw, size, nobs // 10)

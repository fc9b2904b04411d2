"""The standard null distribution of Perron and Yabu's statistic, and of its sequential form."""

from collections.abc import Sequence

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.simulated import Simulated, null_draws
from tsbreaks.statistic.perron_yabu import PerronYabu

# The cost of the statistic grows with the square of the sample size, so the simulated samples have
# at most this length.
_MOST_STEPS = 250


def perron_yabu_distribution(statistic: PerronYabu, replications: int, seed: int) -> Simulated:
    """Simulate white noise and random walks. Each quantile is the higher of the two."""
    steps = min(statistic.nobs, _MOST_STEPS)
    parameters = {"nobs": steps, "kind": statistic.kind, "trim": statistic.trim}
    draws = null_draws(Experiment(perron_yabu_null, parameters), replications, seed)
    method = f"simulated with I(0) and I(1) errors, T = {steps}, whichever gives the larger p-value"
    return Simulated(np.sort(draws, axis=0).max(axis=1), method)


def perron_yabu_null(
    rng: np.random.Generator, size: int, *, nobs: int, kind: int, trim: float
) -> Matrix:
    """Return the statistic on white noise, and on its running sum."""
    statistic = PerronYabu(nobs, kind, trim)

    def draw(count: int) -> Matrix:
        noise = rng.standard_normal((count, nobs))
        return np.hstack([statistic(noise), statistic(noise.cumsum(axis=1))])

    return in_batches(draw, size, nobs // 10)


def greatest_of(regimes: Sequence[Simulated], method: str, seed: int) -> Simulated:
    """Return the distribution of the greatest of the regimes' statistics, which are independent."""
    rng = np.random.default_rng(seed)
    return Simulated(np.max([rng.permutation(own.draws) for own in regimes], axis=0), method)

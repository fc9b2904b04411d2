"""The standard null distribution of the unit-root statistics on a GLS-detrended series."""

from contextlib import nullcontext
from typing import Any

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Integers, Vector
from tsbreaks.montecarlo import Experiment, options
from tsbreaks.null.simulated import NULL_STEPS, Simulated, null_draws
from tsbreaks.statistic.gls import Gls, GlsDates, usual_lags
from tsbreaks.statistic.kpss import KnownDates

# The cost of a search for two dates grows with the square of the sample size, so the simulated
# samples have at most this length.
_QUADRATIC_STEPS = 250


def gls_distribution(statistic: Gls, dates: Integers, replications: int, seed: int) -> Simulated:
    """Simulate the statistic on Gaussian random walks, with the same choice of lags.

    After a search, the distribution depends on whether the breaks exist. If they are large, the
    search finds them, and the distribution is that for given `dates`. So both cases are simulated,
    and each quantile is the lower of the two.
    """
    trend, most = statistic.trend, statistic.most
    nobs, searched = trend.nobs, isinstance(trend, GlsDates)
    longest = _QUADRATIC_STEPS if searched and dates.size == 2 else NULL_STEPS
    steps = min(nobs, max(longest, 10 * most))
    if statistic.rule is not None and most == usual_lags(nobs):
        most = usual_lags(steps)
    model = {"nobs": steps, "linear": trend.linear, "kinds": trend.kinds.tolist()}
    model |= {"name": statistic.name, "rule": statistic.rule, "most": most}

    def simulated(**where: Any) -> Vector:
        return null_draws(Experiment(gls_null, model | where), replications, seed)

    held = _scaled(dates, nobs, steps).tolist()
    # Any dates come from a user's data, and so must not go to disk.
    with options(cache=False) if held else nullcontext():
        draws = simulated(dates=held)
    method = f"simulated on random walks, T = {steps}"
    if isinstance(trend, GlsDates):
        unbroken = simulated(min_size=max(trend.min_size * steps // nobs, 2))
        draws = np.minimum(np.sort(draws), np.sort(unbroken))
        method += ", with and without breaks, whichever gives the larger p-value"
    return Simulated(draws, method)


def gls_null(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    linear: bool,
    kinds: list[int],
    name: str,
    rule: str | None,
    most: int,
    dates: list[int] | None = None,
    min_size: int = 0,
) -> Vector:
    terms = linear, np.empty((0, nobs)), np.array(kinds, np.int64)
    given = np.array(dates or [], np.int64)
    trend = GlsDates(*terms, min_size) if dates is None else KnownDates(*terms, given)
    statistic = Gls(trend, name, rule, most)

    def draw(count: int) -> Vector:
        return statistic.details(rng.standard_normal((count, nobs)).cumsum(axis=1))[:, 0]

    return in_batches(draw, size, nobs // 4)


def _scaled(dates: Integers, nobs: int, steps: int) -> Integers:
    """Return the same fractions of a shorter sample. Every regime keeps two observations."""
    if steps == nobs:
        return dates
    ranks = dates.argsort().argsort()
    return 2 * (ranks + 1) + dates * (steps - 2 * dates.size - 2) // nobs

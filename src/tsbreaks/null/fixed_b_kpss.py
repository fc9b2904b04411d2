"""Null distributions of the two statistics in the Double-KPSS test."""

from functools import lru_cache

import numpy as np

from tsbreaks.core.compile import Vector
from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import spectral
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.exact import Form, QuadraticRatio, WeightedChiSquare
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.null.simulated import NULL_STEPS, Simulated, null_draws
from tsbreaks.statistic.dickey_fuller import augmented_dickey_fuller


@lru_cache(maxsize=256)
def kpss_law(b: float, *, demeaned: bool) -> NullDistribution:
    """Return the limiting distribution with Bartlett's kernel: of levels if `demeaned`.

    Otherwise it is that of differences. b = 0 gives the traditional distribution.
    """
    if b == 0 and demeaned:
        return broken_trend_limit(False)
    if b == 0:  # the integral of a squared Brownian motion
        weights = (np.pi * (np.arange(200) + 0.5)) ** -2
        return WeightedChiSquare(weights, 0.5 - weights.sum(), "exact limiting distribution")

    n = spectral.STEPS
    basis = spectral.cosines([0, n], spectral.terms_for(min(b, max(1.0 - b, 1e-9))))[0]
    denominator, rest = spectral.window_form(basis, np.full(n, n**-0.5), BARTLETT, b)
    sums = basis.cumsum(axis=1) / n
    numerator = sums @ sums.T
    rest_of_numerator = ((n + 1) / (2 * n) - np.trace(numerator)) / rest.size
    kept = slice(int(demeaned), None)
    return QuadraticRatio(
        numerator=Form(numerator[kept, kept], np.full(rest.size, rest_of_numerator)),
        denominator=Form(denominator[kept, kept], rest),
        typical=0.3,
        method="exact fixed-b limiting distribution",
    )


def dickey_fuller_law(
    nobs: int, lags: int, replications: int, seed: int, *, fixed_b: bool, rule: str | None = None
) -> Simulated:
    """Return the distribution with the user's share of lags if `fixed_b`, and else with none.

    With a `rule`, `lags` is the most that it may choose.
    """
    steps = min(nobs, NULL_STEPS) if fixed_b else NULL_STEPS
    used = lags * steps // nobs if fixed_b else 0
    choice = {"rule": rule} if rule and used else {}
    experiment = Experiment(dickey_fuller_null, {"nobs": steps, "lags": used, **choice})
    draws = null_draws(experiment, replications, seed)
    return Simulated(draws, f"simulated at T = {steps} with {'at most ' * bool(choice)}{used} lags")


def dickey_fuller_null(
    rng: np.random.Generator, size: int, *, nobs: int, lags: int, rule: str | None = None
) -> Vector:
    """Draw the augmented Dickey-Fuller statistic of a random walk."""
    return augmented_dickey_fuller(rng.standard_normal((size, nobs)).cumsum(axis=1), rule, lags)[0]

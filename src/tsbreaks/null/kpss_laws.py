"""The standard null distributions of a user's KPSS statistic."""

from functools import lru_cache, partial

import numpy as np

from tsbreaks.core.compile import Vector
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.exact import WeightedChiSquare
from tsbreaks.null.kpss_limit import broken_trend_limit, design_limit, known_trend_limit
from tsbreaks.null.kpss_search import searched_kpss, shrink
from tsbreaks.null.private import private_draws
from tsbreaks.null.simulated import NULL_STEPS, Simulated, null_draws
from tsbreaks.null.transition import fitted_transition_kpss, transition_limit
from tsbreaks.statistic.kpss import (
    BrokenTrend,
    FourierTrend,
    Kpss,
    LeastStatisticDates,
    SearchedDates,
    SmoothTrend,
    TrendFamily,
)

# Minimising the statistic takes a whole regression for each date, or each pair of dates.
_LEAST_STATISTIC_STEPS = {1: 250, 2: 60}


def conditional_law(trend: TrendFamily, shape: np.ndarray) -> WeightedChiSquare:
    """Return the exact limiting distribution, as if the trend's shape had been known."""
    if len(trend.fixed):
        return design_limit(trend.design(shape))
    if isinstance(trend, SmoothTrend):
        return transition_limit(
            shape[0], shape[1], trend.nobs, linear=trend.linear, tilt=trend.tilt
        )
    if isinstance(trend, FourierTrend):
        return _fourier_limit(float(shape[0]), linear=trend.linear)
    assert isinstance(trend, BrokenTrend)
    fractions = tuple((shape / trend.nobs).tolist())
    return broken_trend_limit(trend.linear, tuple(trend.kinds.tolist()), fractions)


@lru_cache(maxsize=64)
def _fourier_limit(frequency: float, *, linear: bool) -> WeightedChiSquare:
    waves = partial(FourierTrend(linear, np.empty((0, 0)), np.empty(0)).waves, frequency=frequency)
    terms = 125 + 4 * min(int(frequency), 100)
    return known_trend_limit(waves, (), terms, "exact limiting distribution at the frequency")


def unconditional_law(statistic: Kpss, replications: int, seed: int) -> Simulated:
    """Return the statistic's distribution when a change is searched for in white noise."""
    trend, nobs = statistic.trend, statistic.trend.nobs
    if len(trend.fixed):  # With the user's regressors, the simulation must have full length.
        draws = private_draws(on_white_noise, {"statistic": statistic}, replications, seed)
        return Simulated(draws, f"simulated without a change in the trend, T = {nobs}")
    least = isinstance(trend, LeastStatisticDates)
    steps = min(nobs, NULL_STEPS)
    if isinstance(trend, LeastStatisticDates):
        steps = min(nobs, _LEAST_STATISTIC_STEPS[trend.kinds.size])
    shared = {"nobs": steps, "linear": trend.linear, "rule": shrink(statistic.rule, steps / nobs)}
    if isinstance(trend, SearchedDates):
        own = {
            "kinds": sorted(trend.kinds.tolist()),
            "select": "statistic" if least else "ssr",
            "min_size": max(trend.min_size * steps // nobs, 2),
        }
        experiment, change = Experiment(searched_kpss, shared | own), "break"
    else:
        assert isinstance(trend, SmoothTrend)
        own = {"tilt": trend.tilt, "optimiser": "local"}
        experiment, change = Experiment(fitted_transition_kpss, shared | own), "transition"
    draws = null_draws(experiment, replications, seed)
    return Simulated(draws, f"simulated without a {change}, T = {steps}")


def on_white_noise(rng: np.random.Generator, size: int, *, statistic: Kpss) -> Vector:
    return statistic(rng.standard_normal((size, statistic.trend.nobs)))[:, 0]

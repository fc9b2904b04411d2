"""The six tests' critical values at a given sample size."""

from functools import cache

import numpy as np
import scipy

from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.longrun.variance import IID, VarianceRule
from tsbreaks.core.trend.broken import sample_trend
from tsbreaks.core.trend.transition import MIN_SPEED, rate_of, transition_trend
from tsbreaks.data.checks import regime_size
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import NullDistribution, Simulated
from tsbreaks.null.kpss_sample import sample_law
from tsbreaks.null.kpss_search import searched_kpss
from tsbreaks.null.transition import fitted_transition_kpss
from tsbreaks.replication.harvey_mills_2004.experiments import MODELS, SELECT, smooth_form
from tsbreaks.replication.run import Run

REPLICATIONS = 10_000


def min_size(run: Run, nobs: int) -> int:
    return regime_size(run.design["trim"], nobs, 1, least=2)


def unconditional(
    run: Run, model: str, test: str, nobs: int, rule: VarianceRule = IID, optimiser: str = "local"
) -> Simulated:
    """Return a statistic's distribution, search included, when the trend does not change."""
    linear, kind = MODELS[model]
    common = {"nobs": nobs, "linear": linear, "rule": rule}
    if test == "smooth":
        own = {"tilt": smooth_form(model)[1], "optimiser": optimiser}
        experiment = Experiment(fitted_transition_kpss, common | own)
    else:
        own = {"kinds": [kind], "select": SELECT[test], "min_size": min_size(run, nobs)}
        experiment = Experiment(searched_kpss, common | own)
    return run.null(experiment, REPLICATIONS)


@cache
def known_break(model: str, nobs: int, date: int, lags: int | None = None) -> NullDistribution:
    linear, kind = MODELS[model]
    return sample_law(sample_trend(nobs, linear, np.array([kind]), np.array([date])), lags)


def known_transition(
    model: str, nobs: int, midpoint: float, speed: float, lags: int | None = None
) -> NullDistribution:
    time, rate = np.arange(1.0, nobs + 1), rate_of(float(speed), nobs)
    return sample_law(
        transition_trend(time, *smooth_form(model), float(midpoint * nobs), rate), lags
    )


def conditional(model: str, test: str, nobs: int, fits: Matrix) -> Vector:
    """Return each replication's 5% critical value, as if its fitted change were known."""
    if test != "smooth":
        dates, position = np.unique(fits[:, 1].astype(int), return_inverse=True)
        return np.array([known_break(model, nobs, d).critical_value(0.05) for d in dates])[position]
    surface = _transition_surface("2" if model == "2b" else model, nobs)
    points = [np.abs(fits[:, 1] - _centre(nobs)), np.log(fits[:, 2])]
    points = [
        np.clip(x, nodes[0], nodes[-1]) for x, nodes in zip(points, surface.grid, strict=True)
    ]
    return surface(np.column_stack(points))


def _centre(nobs: int) -> float:
    return (nobs + 1) / (2 * nobs)


@cache
def _transition_surface(model: str, nobs: int) -> "scipy.interpolate.RegularGridInterpolator":
    """Return exact 5% values by the midpoint's distance from the centre, and by log speed."""
    distances = np.r_[np.linspace(0.0, 0.5, 21), 0.55, 0.65, 0.8, 1.2, 2.0, 4.0, 20.0]
    speeds = np.r_[MIN_SPEED, 0.2, np.geomspace(0.5, 32, 13), 64, 200, 1500]
    values = [
        [known_transition(model, nobs, _centre(nobs) + d, s).isf(0.05) for s in speeds]
        for d in distances
    ]
    return scipy.interpolate.RegularGridInterpolator((distances, np.log(speeds)), values)

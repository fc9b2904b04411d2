"""Monitor new observations for a break, with a bound on the chance of a false alarm."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Date, Inference, Seed
from tsbreaks.caveats import USE_BOOTSTRAP, Caveat, Concern
from tsbreaks.core.compile import Vector
from tsbreaks.core.stability.recent import forecast_errors
from tsbreaks.data import checks
from tsbreaks.data.labels import position
from tsbreaks.errors import InputError, require_enough_draws, significance_level
from tsbreaks.model import recent
from tsbreaks.model.diagnostics import Tolerance, residual_warnings, variance_change
from tsbreaks.model.estimate_table import regression_estimates
from tsbreaks.model.regression import Regression
from tsbreaks.null import NullDistribution
from tsbreaks.null.bootstrap.stable_period import StablePeriodScheme
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Procedure, Sampling
from tsbreaks.null.recent import monitoring_boundary
from tsbreaks.results import MonitorResult
from tsbreaks.statistic.recent import Detector
from tsbreaks.statistic.regression import Design

_TOLERANCE = Tolerance(span=0.0, argument="x")
# The bootstrap's samples are at least this many times as long as the history.
_HORIZON = 5
# The standard boundary holds its level if the history has this many observations, and so many
# more for each coefficient.
_SHORTEST, _PER_COEFFICIENT = 20, 5


def monitor(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    history: Date,
    level: float = 0.05,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> MonitorResult:
    """Fit a stable history, and raise an alarm when the sum of later forecast errors is too large.

    The procedure follows Chu, Stinchcombe and White (1996) and Zeileis, Leisch, Kleiber and Hornik
    (2005). Call the function again, with the same `history`, whenever an observation arrives. An
    ordinary test that is repeated in this way becomes ever more likely to reject by chance. Here
    the boundary widens over time, which keeps the probability of a false alarm at `level`.

    Parameters
    ----------
    y : array_like
        The dependent series: the history, and all that has been observed since.
    x : array_like, optional
        Stationary regressors, which may include lags of `y`. An intercept is always included.
    history : date
        The last date of the stable period.
    level : float
        The probability of ever raising a false alarm.
    inference : {"standard", "bootstrap"}
        The standard boundary is for uncorrelated errors. The bootstrap rescales it for errors like
        those of the history. Its level holds until the sample is five times as long as the
        history, or to the end of a longer sample.
    replications, seed
        The number of replications and the seed for the bootstrap.

    Returns
    -------
    MonitorResult
        Its `estimates` are those of the history.

    References
    ----------
    Chu, Stinchcombe and White (1996); Zeileis, Leisch, Kleiber and Hornik (2005).

    Examples
    --------
    >>> tb.monitor(tb.example("nile"), history=1895).alarm
    1904
    """
    sampling, level = Sampling.of(inference, replications, seed), significance_level(level)
    series = checks.as_series(y)
    blocks = recent.blocks_of(series, x=x)
    model, index = Regression.of(series, [], blocks), series.index
    count = position(index, history) + 1
    if count == series.size:
        raise InputError(
            f"The history ends with the sample, at {checks.label(index[-1])}, so there is nothing "
            "to monitor. Give an earlier `history`, or wait for the next observation."
        )
    stable = recent.stable_regression(series, blocks, count)

    boundary = monitoring_boundary(count, series.size, level)
    path = Detector(model.design, count, boundary).paths(model.values[None])[0]
    errors = forecast_errors(model.design.regressors.T[None], model.values[None], count)[0]
    warnings = residual_warnings(
        index[:count], errors[:count], recent.NO_DATES, sampling, _TOLERANCE
    )
    if sampling.bootstrap:
        null = _largest_ratio(model, errors[:count], level, sampling)
        factor = null.critical_value(level)
        boundary, method = factor * boundary, f"{factor:.3g} times the standard one ({null.method})"
        warnings += null.warnings
    else:
        method = "for uncorrelated errors"
        warnings += _boundary_warnings(model, stable)

    outside = count + 1 + np.flatnonzero(np.abs(path) > boundary)
    return MonitorResult(
        title="Monitoring by the CUSUM of forecast errors",
        series=series,
        break_obs=tuple(outside[:1].tolist()),
        fitted=model.fitted(errors),
        path=pd.Series(path, index[count:], name="cusum"),
        boundary=pd.Series(boundary, index[count:], name="boundary"),
        level=level,
        settings={
            "regressors": ", ".join(model.names),
            "history": f"up to {checks.label(index[count - 1])} ({count} observations)",
            "boundary": method,
        },
        warnings=tuple(warnings),
        estimator=partial(regression_estimates, stable),
    )


def _largest_ratio(
    model: Regression, residuals: Vector, level: float, sampling: Sampling
) -> NullDistribution:
    """Bootstrap the path's largest ratio to the standard boundary, given the history's residuals.

    The samples reach beyond the data, so that the boundary stays the same as observations arrive.
    """
    require_enough_draws(sampling.replications, level, "cannot give a boundary")
    count = residuals.size
    unseen = max(_HORIZON * count - model.series.size, 0)
    means = model.variables[:, :count].mean(axis=1, keepdims=True)
    variables = np.hstack([model.variables, means.repeat(unseen, axis=1)])
    own_lags = tuple(
        replace(
            own,
            offset=np.pad(own.offset, (0, unseen), "edge"),
            factor=np.pad(own.factor, (0, unseen), "edge"),
        )
        for own in model.design.own_lags
    )
    design = Design(variables[:-1], model.p, own_lags)
    detector = Detector(design, count, monitoring_boundary(count, design.nobs, level))
    scheme = StablePeriodScheme.of(design, count, variance_change(residuals))
    procedure = Procedure(detector, scheme, variables[-1], sampling)
    return procedure.distributions(lambda *_: ())[0]


def _boundary_warnings(model: Regression, stable: Regression) -> list[str]:
    warnings: list[str] = []
    if stable.series.size < _SHORTEST + _PER_COEFFICIENT * len(stable.names):
        warnings.append(
            f"The history has only {stable.series.size} observations, which is too few to "
            "estimate the variance and autocorrelation of the errors well. The probability of a "
            f"false alarm may then exceed the significance level. {USE_BOOTSTRAP}"
        )
    if names := recent.drifting(model):
        text = (
            f"`{names[0]}` has a trend, a unit root or a step, but the standard boundary assumes "
            "stationary regressors. False alarms are common unless such a regressor is "
            f"differenced. {USE_BOOTSTRAP}"
        )
        warnings.append(Caveat(text, Concern.MODEL))
    return warnings

"""One answer about a series: is it stationary, did it break, and when?"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks import __version__
from tsbreaks.aliases import ArrayLike, Seed, TrendName
from tsbreaks.core.analysis.error_models import largest_stationary_root
from tsbreaks.core.analysis.preparation import residuals
from tsbreaks.core.analysis.search import KINDS, MeanPath
from tsbreaks.data import checks
from tsbreaks.data.labels import dates_at
from tsbreaks.data.limits import require_few_regressors
from tsbreaks.errors import InputError, whole_number
from tsbreaks.inference.published_tests import published_tests
from tsbreaks.model.analysis import Allowances, Posterior
from tsbreaks.model.analysis_fit import AnalysisFit, analysis_warnings
from tsbreaks.model.answer import Answer, break_probabilities
from tsbreaks.model.trend import TrendModel
from tsbreaks.null.procedure import DEFAULT_SEED, integer_seed
from tsbreaks.results import AnalysisResult
from tsbreaks.results.analysis import Alternative
from tsbreaks.results.crossing import CANNOT_TELL, STATIONARY, UNIT_ROOT

FEWEST_OBSERVATIONS, MOST_OBSERVATIONS = 20, 10_000
_MOST_BREAKS, _MOST_REGRESSORS = 8, 60
# With less noise than this, relative to the trend's range, rounding would decide the answer.
_LEAST_NOISE = 1e-5
_VERDICTS = {True: STATIONARY, False: UNIT_ROOT, None: CANNOT_TELL}


def analyse(
    y: ArrayLike,
    *,
    trend: TrendName | None = None,
    fixed: ArrayLike | None = None,
    max_breaks: int = 4,
    seed: Seed = DEFAULT_SEED,
) -> AnalysisResult:
    """Say whether a series is stationary or has a unit root, and whether and when it breaks.

    Trends, breaks, outliers and persistent errors are easily mistaken for one another. This
    function therefore compares complete models of the series by their posterior probabilities. It
    allows automatically for a fixed seasonal pattern, fat tails and changes in variance. The method
    is ours and has not been refereed, so the result also offers the published tests. `analyze` is
    the same function.

    Parameters
    ----------
    y : array_like
        The series, in time order: from 20 to 10,000 observations.
    trend : {"c", "ct"}, optional
        A constant, or a constant and a linear trend. By default it is chosen from the data.
    fixed : array_like, optional
        At most 60 further regressors whose coefficients do not break, such as dummies for known
        events. They are taken as independent of the errors. A categorical becomes dummies.
    max_breaks : int
        The largest number of breaks that a model may have, from 0 to 8.
    seed : int or numpy.random.Generator
        The seed for the p-values of the result's `tests`. The answer itself involves no simulation.

    Returns
    -------
    AnalysisResult

    Examples
    --------
    >>> result = tb.analyse(tb.example("nile"))
    >>> result.verdict, result.breaks, result.break_dates
    ('stationary', ('level',), (1898,))
    """
    seed, most = whole_number("seed", integer_seed(seed)), whole_number("max_breaks", max_breaks)
    if most > _MOST_BREAKS:
        raise InputError(f"`max_breaks` can be at most {_MOST_BREAKS}; got {most}.")
    model = _checked(y, trend, fixed)
    series = model.series
    trends = [False, True] if trend is None else [model.linear]
    posterior = Posterior.of(model.values, model.fixed, trends, most)
    answer, allowances = Answer.of(posterior), posterior.allowances
    fit = AnalysisFit.of(model, answer, checks.as_regressors(fixed, "fixed", series)[0])
    fitted = pd.Series(fit.mean_path + fit.effects, series.index, name=series.name)
    _require_noise(series, fit)

    verdict, path, adjusted = (
        _VERDICTS[answer.stationary],
        _fields(answer.path),
        series - fit.effects,
    )
    alternatives = [
        Alternative(_VERDICTS[own.stationary], own.probability, series.index, **_fields(own.path))
        for own in answer.alternatives()
    ]
    return AnalysisResult(
        title="Analysis of trend, breaks and persistence",
        series=series,
        verdict=verdict,
        probability_stationary=min(posterior.stationary, 1.0),
        **path,
        break_probabilities=tuple(
            min(own, 1.0) for own in break_probabilities(posterior, answer.path)
        ),
        confidence_intervals=tuple(dates_at(series.index, own) for own in answer.date_intervals()),
        estimator=fit.estimates.with_notes,
        fitted=fitted,
        adjusted=adjusted,
        outliers=dates_at(series.index, [position + 1 for position in allowances.outliers]),
        alternatives=tuple(alternatives),
        largest_root=largest_stationary_root(series.size),
        version=__version__,
        run_tests=partial(published_tests, adjusted, verdict, seed=seed, **path),
        settings=_settings(model, allowances, most, chosen=trend is None),
        warnings=analysis_warnings(series, answer, most),
    )


def _checked(y: ArrayLike, trend: TrendName | None, fixed: ArrayLike | None) -> TrendModel:
    """Return the series and its regressors, if there are neither too few nor too many."""
    series = checks.as_series(y, MOST_OBSERVATIONS)
    model = TrendModel.of(series, "c" if trend is None else trend, fixed, None, None)
    if trend is None and len(model.fixed):
        time = np.linspace(-1, 1, series.size)
        if checks.is_exact_fit(time, residuals(np.vstack([time**0, model.fixed]), time)):
            raise InputError(
                "`fixed` holds a linear trend, whose slope could not then break. Drop that "
                "regressor, since the analysis fits a trend itself. To keep the regressor and "
                'its constant slope, pass trend="c".'
            )
    require_few_regressors(len(model.fixed), series.size, _MOST_REGRESSORS)
    if series.size < (needed := FEWEST_OBSERVATIONS + len(model.fixed)):
        raise InputError(
            f"`{series.name}` has too few observations: {series.size}. The analysis needs at least "
            f"{needed}."
        )
    return model


def _require_noise(series: pd.Series, fit: AnalysisFit) -> None:
    noise = series.to_numpy() - fit.mean_path - fit.effects
    checks.require_noise(series, noise, "a trend with breaks and dummies")
    if np.ptp(noise) < _LEAST_NOISE * np.ptp(fit.mean_path):
        raise InputError(
            f"`{series.name}` is fitted exactly by a trend with breaks, to within "
            f"{_LEAST_NOISE:g} of its range. That is too little noise to analyse: subtract the "
            "trend first."
        )


def _fields(path: MeanPath) -> dict[str, Any]:
    return {
        "trend": "ct" if path.linear else "c",
        "breaks": tuple(KINDS[own.kind] for own in path.breaks),
        "break_obs": tuple(own.date for own in path.breaks),
    }


def _settings(
    model: TrendModel, allowances: Allowances, most: int, *, chosen: bool
) -> dict[str, Any]:
    settings: dict[str, Any] = {"trend": "chosen from the data" if chosen else "given"}
    settings["max_breaks"] = most
    if model.fixed_names:
        settings["fixed"] = ", ".join(model.fixed_names)
    if allowances.period > 1:
        settings["seasons"] = f"a fixed pattern that repeats every {allowances.period} observations"
    if (ratio := allowances.scale.max() / allowances.scale.min()) > 1:
        settings["variance"] = f"changing: the standard deviation varies by a factor of {ratio:.2g}"
    return settings

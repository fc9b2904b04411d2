"""The fit of the description that `analyse` chose, in the user's units."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.analysis.estimation import averaged_gls, shape_rows
from tsbreaks.core.analysis.likelihood import STEP, Likelihood
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.data import checks
from tsbreaks.data.calendar import label
from tsbreaks.model.answer import Answer
from tsbreaks.model.estimate_table import Estimates, from_arrays, regime_spans
from tsbreaks.model.shocks import robust_scale
from tsbreaks.model.trend import TrendModel

# A warning needs a p-value below this, or an innovation of so many standard deviations.
_UNUSUAL, _LARGE_SHOCK = 0.001, 4.5
# A last regime of fewer observations than this may yet prove to be a run of outliers.
_TOO_RECENT = 4
_LAGS_CHECKED = (1, 2, 3, 4, 5, 6, 7, 12)
_METHOD = (
    "The estimates are by generalised least squares, averaged over the ARMA models for the "
    "errors. Only the regressors in `fixed` have p-values, because the other terms were chosen "
    "from the data."
)
_SEASONS = "Season 1 is that of the first observation, {}. The effects of all seasons sum to zero."
_NO_LEVEL = "The intercept has no standard error, since the series may have a unit root."


@dataclass(frozen=True, eq=False)
class AnalysisFit:
    """`mean_path` is the trend with its breaks, and `effects` the rest of the fitted values."""

    estimates: Estimates
    mean_path: Vector
    effects: Vector

    @classmethod
    def of(cls, model: TrendModel, answer: Answer, fixed: Matrix) -> "AnalysisFit":
        """`fixed` holds the user's regressors in their own units."""
        allowances, index = answer.posterior.allowances, model.series.index
        columns, fixed_scales = answer.path.columns, [checks.standardise(row)[2] for row in fixed]
        shapes, others = shape_rows(columns, index.size), allowances.sample.regressors[1:].copy()
        others[: len(fixed)] = fixed / np.reshape(fixed_scales, (-1, 1))
        design = np.vstack([np.ones(index.size), shapes, others])
        fit = averaged_gls(allowances.sample, design, *answer.errors)
        estimates, errors = model.scale * np.array(fit)
        estimates[0] += checks.standardise(model.series.to_numpy())[1]
        slopes = estimates[1 + len(shapes) :]
        path, effects = estimates[1 : 1 + len(shapes)] @ shapes, slopes @ others
        if not answer.stationary:  # The intercept is not identified, so centre the residuals.
            estimates[0], errors[0] = np.mean(model.series - path - effects), np.nan
        # The path takes the regressors' average effect, so that it runs through the series.
        average = np.mean(slopes[: len(fixed)] @ others[: len(fixed)])

        dates = [own.date for own in answer.path.breaks]
        terms = [("const", 1)]
        for shape, date in columns:
            change = "change in level" if shape == STEP else "change in slope"
            terms.append((change, dates.index(date) + 2) if date else ("trend", 1))
        names = [*model.fixed_names, *(f"season {n}" for n in range(1, allowances.period))]
        names += [f"outlier at {label(index[position])}" for position in allowances.outliers]
        given = np.isin(np.arange(len(design)), len(terms) + np.arange(len(fixed_scales)))
        units = np.ones(len(design))
        units[given] = fixed_scales
        notes = [regime_spans(index, dates)] if dates else []
        notes += [_SEASONS.format(label(index[0]))] * (allowances.period > 1)
        table = from_arrays(
            [*(term for term, _ in terms), *names],
            [*(regime for _, regime in terms), *["all"] * len(names)],
            estimates / units,
            errors / units,
            valid=given,
            notes=[*notes, _METHOD, *([] if answer.stationary else [_NO_LEVEL])],
        )
        return cls(table, estimates[0] + average + path, effects - average)


def analysis_warnings(series: pd.Series, answer: Answer, max_breaks: int) -> tuple[str, ...]:
    """Return the reasons to doubt that any of the descriptions suits the series."""
    allowances, (models, _) = answer.posterior.allowances, answer.errors
    (shocks,) = Likelihood(allowances.sample, models[:1]).innovations(answer.path.columns)
    deviation = max(robust_scale(np.abs(shocks)), shocks.std())
    last_two = (series.size - 2, series.size - 1)
    recent = [
        t for t in last_two if t in allowances.outliers or abs(shocks[t]) > _LARGE_SHOCK * deviation
    ]
    recent += [own.date for own in answer.path.breaks if series.size - own.date < _TOO_RECENT]
    warnings = []
    if recent:
        text = (
            f"The value at {label(series.index[min(recent)])} is far out of line. It is so near "
            "the end of the sample that it may be one unusual value or the start of a break. "
            "Only later data can tell."
        )
        warnings.append(Caveat(text, Concern.OUTLIER))
    if _autocorrelated(shocks.clip(-3 * deviation, 3 * deviation)):
        text = (
            "The innovations are still autocorrelated, so the series has dynamics that none of "
            "the ARMA models describes, such as a changing seasonal pattern. The probabilities "
            "may therefore overstate the evidence. If the series is seasonal, use seasonally "
            "adjusted or annual values."
        )
        warnings.append(Caveat(text, Concern.MODEL))
    if _swings_grow_with_level(series.to_numpy(), allowances.scale):
        text = (
            "The series is positive and its fluctuations grow with its level, as they do under "
            "exponential growth. A linear trend can follow such growth only by breaking, so the "
            "breaks may be spurious. Analyse the logarithm of the series."
        )
        warnings.append(Caveat(text, Concern.MODEL))
    if len(answer.path.breaks) == max_breaks > 0:
        text = "The number of breaks is the most allowed, so there may be more. Raise `max_breaks`."
        warnings.append(Caveat(text, Concern.READING))
    return tuple(warnings)


def _autocorrelated(shocks: Vector) -> bool:
    """Box and Pierce's test, with each autocovariance divided by its own standard error."""
    centred = shocks - shocks.mean()
    products = [centred[lag:] * centred[:-lag] for lag in _LAGS_CHECKED]
    statistic = sum(own.sum() ** 2 / max(own @ own, 1e-300) for own in products)
    return bool(scipy.special.chdtrc(len(products), statistic) < _UNUSUAL)


def _swings_grow_with_level(values: Vector, scale: Vector) -> bool:
    """Whether the level and the innovations' standard deviation both rise by a similar factor.

    The factor must also be large.
    """
    if values.min() <= 0:
        return False
    fifth = values.size // 5
    level, swings = (own[-fifth:].mean() / own[:fifth].mean() for own in (values, scale))
    return bool(level > 3 and swings > max(2, level**0.5))

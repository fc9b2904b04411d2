"""Least-squares estimates at given dates: criteria, coefficients and the dates' intervals."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.search.regimes import batch_coefficients
from tsbreaks.core.stability.sup_f import hybrid_variance
from tsbreaks.model.date_intervals import error_bounds
from tsbreaks.model.regression import Regression
from tsbreaks.model.standard_errors import Precision
from tsbreaks.null import Simulated
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.bootstrap.scheme import bic_with_lags
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.statistic.dates import Coefficients, DateRatios
from tsbreaks.statistic.regression import SearchedBreaks

_OVERLAP = (
    "The confidence intervals of two break dates overlap, so the data do not separate the "
    "regimes clearly and their coefficients are unreliable. Try a model with fewer breaks."
)
_KERNEL = (
    "The standard errors are from a HAC estimator with the quadratic spectral kernel. They are "
    "too small if a regime is short or the errors are persistent. Bootstrap standard errors are "
    "more reliable in those cases."
)


class Uncertainty(NamedTuple):
    """Standard errors in the user's units, and for each date its first and last plausible count."""

    errors: Matrix
    intervals: list[tuple[int, int]]
    method: str
    warnings: list[str]


def information_criteria(model: Regression, ssrs: Vector, name: str) -> dict[int, float]:
    """Return Yao's BIC, or Liu, Wu and Zidek's criterion, as Bai and Perron (2003) state them."""
    nobs, breaks = model.series.size, np.arange(ssrs.size)
    counts = len(model.names) + breaks * (model.p + 1)
    fit = np.log(np.maximum(ssrs, 1e-12 * ssrs[0])) + 2.0 * np.log(model.scales[-1])
    if name == "bic":
        values = fit - np.log(nobs) + counts * np.log(nobs) / nobs
    else:
        values = fit - np.log(np.maximum(nobs - counts, 1e-300))
        values += counts * 0.299 * np.log(nobs) ** 2.1 / nobs
    return dict(enumerate(values.tolist()))


def early_stop_warnings(model: Regression, partitions: list[Integers], chosen: int) -> list[str]:
    """Warn if BIC finds at least two breaks more than the `chosen` number."""
    residuals = [model.residuals(dates) for dates in partitions]
    criteria = information_criteria(model, np.vecdot(residuals, residuals), "bic")
    best = min(criteria, key=criteria.__getitem__)
    # Persistent errors alone make BIC count too many, so it must agree once lags are allowed for.
    more, fewer = (bic_with_lags(residuals[k], k * (model.p + 1)) for k in (best, chosen))
    if best < chosen + 2 or more >= fewer:
        return []
    text = (
        f"BIC chooses {best} breaks, which is well above the number that the sequential tests "
        "find. Breaks that reverse each other can stop those tests too early, but persistent "
        "errors can also lead BIC to choose too many. To see the dates that BIC chooses, call "
        'find_breaks with n_breaks="bic".'
    )
    return [Caveat(text, Concern.MODEL)]


def kernel_precision(weights: Matrix, basis: Matrix, residuals: Vector) -> Precision:
    """Return HAC standard errors, from the quadratic spectral kernel at Andrews' bandwidth."""
    variances = [hybrid_variance(scores, scores) * scores.size for scores in weights * residuals]
    return Precision(np.sqrt(variances), np.full(len(weights), np.inf), _KERNEL)


def limit_intervals(
    model: Regression,
    dates: Integers,
    residuals: Vector,
    confidence: float,
    *,
    robust: bool,
    integrated: bool = False,
) -> list[tuple[int, int]]:
    """Return Bai's intervals. With `integrated` regressors, a break has its size near its date."""
    nobs, p = residuals.size, model.p
    coefficients = batch_coefficients(model.variables[None], p, dates[None])[0]
    regimes = [slice(*pair) for pair in pairwise([0, *dates, nobs])]
    intervals = []
    for number, date in enumerate(dates.tolist()):
        shift = (coefficients[number + 1, :p] - coefficients[number, :p]) @ model.variables[:p]
        sides = [_moments(shift[r], residuals[r], robust=robust) for r in regimes[number:][:2]]
        signals, variances = zip(*sides, strict=True)
        if integrated:
            reach = math.isqrt(nobs)
            near = shift[max(date - reach, 0) : date], shift[date : date + reach]
            signals = tuple(float(np.mean(own**2)) for own in near)
        before, after = (
            math.ceil(min(bound, nobs)) for bound in error_bounds(signals, variances, confidence)
        )
        intervals.append((max(date - before, 1), min(date + after, nobs - 1)))
    return intervals


def bootstrap_estimates(
    model: Regression, dates: Integers, min_size: int, confidence: float, sampling: Sampling
) -> Uncertainty:
    """Return the standard errors and the intervals.

    Samples are simulated with the fitted breaks as the truth, and their dates are estimated. Each
    gives a ratio of the SSR at the true date to the least SSR. An interval spans the dates at which
    the data's own ratio is below the `confidence` quantile of those ratios.
    """
    fit = SearchedBreaks(model.design, len(dates), min_size)
    scheme = Scheme(fit, (fit,))
    world, draws = Procedure(Coefficients(fit, dates), scheme, model.values, sampling).bootstrap()
    coefficients = draws.reshape(len(draws), len(dates) + 1, -1)
    coefficients[..., model.intercept] -= coefficients @ (model.centres / model.scales)[:-1]
    errors = coefficients.std(axis=0, ddof=1) * model.scales[-1] / model.scales[:-1]

    intervals = []
    if len(dates):
        intervals = _bootstrap_intervals(model, DateRatios(fit, dates), confidence, sampling)
    warnings = scheme.warnings(world)
    if any(earlier[1] >= later[0] for earlier, later in pairwise(intervals)):
        warnings.append(_OVERLAP)
    return Uncertainty(errors, intervals, f"{world.describe()}; {len(draws):,} draws", warnings)


def _bootstrap_intervals(
    model: Regression, statistic: DateRatios, confidence: float, sampling: Sampling
) -> list[tuple[int, int]]:
    fit = statistic.fit
    # The residuals beside a break determine its date. Random signs would leave their sizes
    # unchanged, so the residuals are resampled instead.
    scheme = Scheme(fit, (fit,), resample=True)
    draws = Procedure(statistic, scheme, model.values, sampling).bootstrap()[1]
    candidates, intervals = np.arange(fit.min_size, model.series.size - fit.min_size + 1), []
    for number, ratios in enumerate(draws.T):
        limit = max(Simulated(ratios).ppf(confidence), 1.0)
        plausible = candidates[statistic.profile(model.values, number, candidates) <= limit]
        intervals.append((int(plausible[0]), int(plausible[-1])))
    return intervals


def _moments(shift: Vector, residuals: Vector, *, robust: bool) -> tuple[float, float]:
    """Return the mean square of the break's effect in a regime, and the error variance there."""
    signal = float(shift @ shift) / shift.size
    if robust and signal > 0.0:
        return signal, hybrid_variance(shift * residuals, shift * residuals) / signal
    return signal, float(residuals @ residuals) / shift.size

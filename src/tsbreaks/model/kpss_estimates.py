"""The coefficients of the trend that a KPSS test fitted: broken, smooth or Fourier."""

from typing import TYPE_CHECKING

import numpy as np
import scipy

from tsbreaks.core.compile import Vector
from tsbreaks.core.trend.broken import BREAK_KINDS
from tsbreaks.core.trend.transition import rate_of
from tsbreaks.model.estimate_table import Estimates, combination_estimates, trend_estimates
from tsbreaks.statistic.kpss import (
    BrokenTrend,
    FourierTrend,
    LeastStatisticDates,
    SearchedDates,
    SmoothTrend,
    TrendFamily,
)

if TYPE_CHECKING:
    from tsbreaks.model.trend import TrendModel

_KIND_NAMES = {kind: name for name, kind in BREAK_KINDS.items()}
_STATIONARY = "The standard errors assume that the series is stationary around this trend."
_REJECTED = (
    "The test rejects stationarity. If the cause is a misspecified trend, these estimates are "
    "unreliable too."
)
_REDATED = (
    "The table uses the least-squares break dates, because a date that minimises the statistic "
    "is a less accurate estimate."
)
_LIMITS = "Regimes 1 and 2 are the trends long before and long after the transition."
_FITTED = (
    "The standard errors allow for the estimation of the midpoint and speed, and assume that the "
    "transition exists. The changes have no p-values, because the transition was placed where "
    "they look largest."
)
_UNSEEN = (
    "The table gives no standard errors. More than 5% of the transition falls outside the sample "
    "at one end, so the trend in that regime is an extrapolation."
)
_WAVE = (
    "The sine and cosine terms have no p-values, because their frequency was chosen to give the "
    "best fit."
)


def kpss_estimates(
    model: "TrendModel", trend: TrendFamily, shape: np.ndarray, *, rejected: bool
) -> Estimates:
    """Return the trend's coefficients. If stationarity is `rejected`, allow for a unit root."""
    if isinstance(trend, SmoothTrend):
        table = _transition(model, trend, *shape, unit_root=rejected)
    elif isinstance(trend, FourierTrend):
        table = _wave(model, trend, shape[0], unit_root=rejected)
    else:
        assert isinstance(trend, BrokenTrend)
        table = _broken(model, trend, shape, unit_root=rejected)
    return table.with_notes(_REJECTED if rejected else _STATIONARY)


def _broken(
    model: "TrendModel", trend: BrokenTrend, dates: np.ndarray, *, unit_root: bool
) -> Estimates:
    notes = []
    if isinstance(trend, LeastStatisticDates):
        search = SearchedDates(trend.linear, trend.fixed, trend.kinds, trend.min_size)
        dates, notes = search.search(model.values[None])[0], [_REDATED]
    return trend_estimates(
        model.series,
        [_KIND_NAMES[kind] for kind in trend.kinds],
        dates.tolist(),
        linear=trend.linear,
        fixed=model.given,
        searched=isinstance(trend, SearchedDates),
        unit_root=unit_root,
    ).with_notes(*notes)


def _transition(
    model: "TrendModel", trend: SmoothTrend, midpoint: float, speed: float, *, unit_root: bool
) -> Estimates:
    time = np.arange(1.0, trend.nobs + 1)
    distance = time - midpoint * trend.nobs
    exponent = np.clip(rate_of(speed, trend.nobs) * distance, -200.0, 200.0)
    done, to_do = scipy.special.expit(exponent), scipy.special.expit(-exponent)
    # Of the two, the one that is smaller over the sample keeps more digits.
    late = midpoint >= 0.5
    share = done if late else -to_do
    design = np.array([time**0, time, share, distance * share])
    used = [True, trend.linear, True, trend.tilt]
    intercept, slope, step, bend = np.eye(4)[:, used]
    shift = step - midpoint * trend.nobs * bend
    if not late:
        intercept, slope = intercept - shift, slope - bend
    rows: list[tuple[str, int | str, Vector]] = [("const", 1, intercept)]
    rows += [("trend", 1, slope)] * trend.tilt + [("const", 2, intercept + shift)]
    rows += [("trend", 2 if trend.tilt else "all", slope + bend)]
    rows += [("change in level", 2, step), ("change in slope", 2, bend)]
    rows = [row for row in rows if row[2].any()]

    design, fitted = design[used], trend.known is None
    table = combination_estimates(model.series, design, rows, model.given, unit_root=unit_root)
    if max(done[0], to_do[-1]) > 0.05:
        return table.without_errors(_UNSEEN).with_notes(_LIMITS)
    if not fitted:
        return table.with_notes(_LIMITS)
    # Nonlinear least squares: add the trend's derivatives by the midpoint and by the speed.
    changes = table[table["term"].isin(["change in level", "change in slope"])]
    sizes = changes["estimate"].to_numpy()[: 1 + trend.tilt]
    tangent = np.polynomial.polynomial.polyval(distance, sizes / np.abs(sizes).max()) * done * to_do
    derivatives = np.array([tangent, distance * tangent])
    table = combination_estimates(
        model.series, design, rows, model.given, unit_root=unit_root, derivatives=derivatives
    )
    return table.with_notes(_LIMITS).without_pvalues(_FITTED, changes["term"])


def _wave(
    model: "TrendModel", trend: FourierTrend, frequency: float, *, unit_root: bool
) -> Estimates:
    design = trend.waves(np.arange(1, trend.nobs + 1) / trend.nobs, frequency)
    terms = ["const", *["trend"] * trend.linear, "sine", "cosine"]
    if trend.linear:
        design[1] *= trend.nobs
    rows = [(term, 1, unit) for term, unit in zip(terms, np.eye(len(terms)), strict=True)]
    table = combination_estimates(model.series, design, rows, model.given, unit_root=unit_root)
    return table.without_pvalues(_WAVE, terms[-2:]) if trend.frequencies.size > 1 else table

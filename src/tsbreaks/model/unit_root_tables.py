"""The two tables of a unit-root test: its test regression, and the model whose errors it tests.

Each is a module-level function, so that a result can hold it and compute the table on first use.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import residuals_on
from tsbreaks.core.longrun.autoregression import choose_order
from tsbreaks.core.trend.broken import BREAK_KINDS, LEVEL, SLOPE, sample_trend
from tsbreaks.core.trend.dates import dates_by_row
from tsbreaks.core.trend.perron_yabu import TAU, corrected_root
from tsbreaks.core.unit_roots.gls import gls_detrended
from tsbreaks.data import checks
from tsbreaks.data.calendar import label
from tsbreaks.model.cointegration import Cointegration
from tsbreaks.model.estimate_table import (
    Estimates,
    cointegrating_estimates,
    from_arrays,
    trend_estimates,
)
from tsbreaks.model.standard_errors import influence_of, ordinary_precision
from tsbreaks.null import NullDistribution
from tsbreaks.statistic.gls import usual_lags

_NOT_NORMAL = (
    "Under a unit root, the t ratios of the lagged level and of any constant, trend or dummy do "
    "not have a normal distribution. The table therefore gives them no p-value or confidence "
    "interval."
)
_LAGS_AS_GIVEN = (
    "The p-values of the lagged differences assume uncorrelated errors with a constant variance. "
    "They ignore any search for lags or dates, so they are too small after one."
)
_LEAST_SQUARES_DATES = (
    "The table uses the least-squares break dates, which can differ from the dates that the test "
    "chose."
)
_SPURIOUS = (
    "The test does not reject at the 5% level, so the regression may be spurious. The table "
    "gives no p-values, and its standard errors and confidence intervals are valid only if the "
    "series are cointegrated."
)
_STATIONARY = "The evidence against a unit root is strong, so the errors are taken as stationary."
_TOO_WIDE = (
    "If the errors are in fact stationary, these intervals are too wide. For that case, use the "
    "estimates of kpss with the same breaks."
)
_PICKED_SWING = (
    "Under a unit root the search can mistake a long swing in the errors for a break, so a "
    "change in level has no standard error."
)
_NO_MEAN = (
    "The tests do not find the series to be I(0). With a unit root or long memory, the standard "
    "error of its mean would not be valid."
)
_KIND_NAMES = {kind: name for name, kind in BREAK_KINDS.items()}
# A false rejection gives intervals that are far too narrow, so we ask for more than the usual 5%.
_FIRM_LEVEL = 0.01


def dickey_fuller_regression(
    level: Vector,
    lags: int,
    symbol: str,
    terms: Mapping[str, Vector] | None = None,
    *,
    changes: Vector | None = None,
    adjust_dof: bool = True,
) -> Estimates:
    """Regress the changes on the lagged `level`, on `terms` and on lags of the level's changes.

    Each of `terms` has a value for every change. `changes` are by default those of `level`, and
    `symbol` is the level's name in the table.
    """
    terms, nobs = terms or {}, level.size
    values, centre, scale = checks.standardise(level)
    if "const" not in terms:
        values, centre = level / scale, 0.0
    own = np.diff(values)
    lagged = [own[lags - lag : nobs - 1 - lag] for lag in range(1, lags + 1)]
    design = np.array([values[lags:-1], *(term[lags:] for term in terms.values()), *lagged])
    target = (own if changes is None else changes / scale)[lags:]
    weights, basis = influence_of(design)
    if "const" in terms:
        weights[1 + list(terms).index("const")] -= centre / scale * weights[0]
    precision = ordinary_precision(weights, basis, target)
    errors, degrees = precision.errors, precision.degrees
    if not adjust_dof:
        errors = errors * np.sqrt(degrees / target.size)

    units = np.r_[1.0, np.full(len(terms), scale), np.ones(lags)]
    normal = np.arange(len(design)) > len(terms)
    return from_arrays(
        [f"{symbol}[-1]", *terms, *(f"d({symbol})[-{lag}]" for lag in range(1, lags + 1))],
        ["all"] * len(design),
        weights @ target * units,
        errors * units,
        valid=normal,
        degrees=np.where(normal, degrees, np.nan),
        notes=[_NOT_NORMAL, *[_LAGS_AS_GIVEN] * (lags > 0)],
    )


def series_regression(series: pd.Series, kind: int | None, dates: Integers, lags: int) -> Estimates:
    """Return Zivot and Andrews' regression, or with no `kind` that of Dickey and Fuller."""
    terms = {"const": np.ones(series.size - 1)}
    meaning = "The dependent variable is d(y), the change in the series y."
    if kind is not None:
        names = ["trend", *_dummy_names(series.index, kind, dates, "DU", "DT")]
        terms |= dict(zip(names, _trend(series.size, kind, dates)[1:, 1:], strict=True))
        meaning += " DU is one after its date, and DT counts the periods since its date."
    table = dickey_fuller_regression(series.to_numpy(), lags, "y", terms)
    return table.with_notes(meaning, "The t ratio of y[-1] is the test statistic.")


def lee_strazicich_regression(
    series: pd.Series, kind: int, dates: Integers, lags: int
) -> Estimates:
    """Return the regression of the changes on those of the trend and on the detrended level."""
    values, _, scale = checks.standardise(series.to_numpy())
    steps = np.diff(_trend(series.size, kind, dates)[1:])
    level = scale * np.r_[0.0, residuals_on(steps.copy(), np.diff(values)).cumsum()]
    names = ["const", *_dummy_names(series.index, kind, dates, "B", "DU")]
    terms = dict(zip(names, steps, strict=True))
    table = dickey_fuller_regression(level, lags, "S", terms, changes=scale * np.diff(values))
    return table.with_notes(
        "The dependent variable is the change in the series. S is the series less a trend that is "
        "estimated from the changes. B is one in the first period after its date, and DU is one in "
        "every period after its date.",
        "The t ratio of S[-1] is the test statistic.",
    )


def gls_regression(
    series: pd.Series, design: Matrix, c: float, lags: int, statistic: str
) -> Estimates:
    """Return the regression on the series after `design` is removed by GLS."""
    values, _, scale = checks.standardise(series.to_numpy())
    detrended = gls_detrended(values[None], design[None], np.array([1.0 + c / values.size]))[0]
    role = "This regression gives the long-run variance in the test statistic."
    return dickey_fuller_regression(scale * detrended[0], lags, "u", adjust_dof=False).with_notes(
        "The dependent variable is d(u), where u is the series less its GLS trend. The error "
        "variance is the sum of squared residuals divided by the number of observations in this "
        "regression.",
        "The t ratio of u[-1] is the test statistic." if statistic == "adf" else role,
    )


def residual_regression(residuals: Vector, lags: int, statistic: str) -> Estimates:
    """Return Gregory and Hansen's regression. For Zt and Za, it has no lagged differences."""
    adf = statistic == "adf"
    role = "The test statistic corrects this regression for serial correlation."
    return dickey_fuller_regression(residuals, lags if adf else 0, "u").with_notes(
        "The dependent variable is d(u), where u is the residual of the static regression with a "
        "break at the date that minimises the statistic.",
        "The t ratio of u[-1] is the test statistic." if adf else role,
    )


def rules_out_unit_root(null: NullDistribution, statistic: float) -> bool:
    """Whether a test rejects firmly enough for standard errors that assume stationary errors."""
    return null.pvalue(statistic, lower_tail=True) <= _FIRM_LEVEL


def regime_trends(
    series: pd.Series,
    breaks: Sequence[str],
    dates: Sequence[int],
    *,
    linear: bool = True,
    searched: bool = True,
    stationary: bool,
) -> Estimates:
    """Return the trend in each regime. Unless `stationary`, the errors may have a unit root."""
    table = trend_estimates(
        series, breaks, dates, linear=linear, searched=searched, unit_root=not stationary
    )
    if stationary:
        return table.with_notes(_STATIONARY)
    table = table.with_notes(_TOO_WIDE)
    if searched and (shifts := table["term"] == "change in level").any():
        table.loc[shifts, ["se", "t", "pvalue"]] = np.nan
        return table.with_notes(_PICKED_SWING)
    return table


def least_squares_trend(
    series: pd.Series, kinds: Integers, min_size: int, *, linear: bool = True, stationary: bool
) -> Estimates:
    """Return `regime_trends` at the least-squares dates of one or two breaks."""
    values = checks.standardise(series.to_numpy())[0]
    shortest = min(min_size, series.size // (kinds.size + 1))
    dates = dates_by_row(values[None], linear, kinds, shortest)[0].tolist()
    breaks = [_KIND_NAMES[kind] for kind in kinds]
    table = regime_trends(series, breaks, dates, linear=linear, stationary=stationary)
    return table.with_notes(_LEAST_SQUARES_DATES)


def perron_yabu_trend(series: pd.Series, kind: int, dates: Integers) -> Estimates:
    """Return `regime_trends`, with errors that are stationary if Perron and Yabu's root says so.

    Their thresholds are for one break, so with more breaks a unit root is always allowed for.
    """
    nobs, stationary = series.size, False
    if dates.size == 1:
        design = _trend(nobs, kind, dates)
        residuals = residuals_on(design, checks.standardise(series.to_numpy())[0])
        order = choose_order(residuals, 1, usual_lags(nobs), np.log(nobs))
        threshold = TAU[kind - 1, (10 * dates[0] - 1) // nobs]
        stationary = corrected_root(residuals, order, len(design), threshold) < 1.0
    breaks = [_KIND_NAMES[kind]] * dates.size
    return regime_trends(series, breaks, dates.tolist(), stationary=stationary)


def series_mean(series: pd.Series, *, stationary: bool) -> Estimates:
    """Return the mean, with a standard error only if the series is `stationary`."""
    table = trend_estimates(series, linear=False)
    return table if stationary else table.without_errors(_NO_MEAN)


def cointegrating_vector(problem: Cointegration, trim: float, *, rejected: bool) -> Estimates:
    """Return dynamic OLS at the least-squares date, with p-values only if the test `rejected`."""
    table = cointegrating_estimates(problem.model, problem.integrated, trim=trim)
    table = table.with_notes(_LEAST_SQUARES_DATES)
    return table if rejected else table.without_pvalues(_SPURIOUS)


def _trend(nobs: int, kind: int, dates: Integers) -> Matrix:
    return sample_trend(nobs, True, np.full(dates.size, kind), dates)


def _dummy_names(
    index: pd.Index, kind: int, dates: Sequence[int] | Integers, level: str, slope: str
) -> list[str]:
    symbols = [symbol for part, symbol in ((LEVEL, level), (SLOPE, slope)) if kind & part]
    return [f"{symbol}({label(index[date - 1])})" for date in dates for symbol in symbols]

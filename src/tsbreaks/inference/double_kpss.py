"""The Double-KPSS test of integer against fractional integration."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, LagRule, Seed
from tsbreaks.core.stationarity.unit_root import difference_kpss
from tsbreaks.data import checks
from tsbreaks.errors import InputError, one_of
from tsbreaks.model.shocks import Shocks
from tsbreaks.model.trend import TrendModel
from tsbreaks.model.unit_root import describe_lags, rule_and_most
from tsbreaks.model.unit_root_tables import series_mean, series_regression
from tsbreaks.model.variance import bartlett_lags, schwert_lags
from tsbreaks.null import NullDistribution
from tsbreaks.null.fixed_b_kpss import dickey_fuller_law, kpss_law
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import DoubleKpssResult, KpssResult
from tsbreaks.results.single import DickeyFullerResult
from tsbreaks.statistic.dickey_fuller import augmented_dickey_fuller

# Cho, section 3.5.2: below this, no lag rule both holds the size and has much power.
USEFUL_LENGTH = 500
_MOST_WITH_RULE = 100_000
_WHERE_RULES_GO = 'To run such a regression, set unit_root="adf" and give the rule as `diff_lags`.'
_NO_BOOTSTRAP = (
    "double_kpss has no bootstrap, because an autoregression fitted to the series would imitate "
    "the long memory that the test looks for. Leave `inference` out, and allow for persistent "
    "errors with more `lags`. To test I(0) against I(1) only, use the bootstrap of kpss."
)


def double_kpss(
    y: ArrayLike,
    *,
    lags: int | None = None,
    diff_lags: int | LagRule | None = None,
    max_lags: int | None = None,
    unit_root: Literal["kpss", "adf"] = "kpss",
    inference: Literal["standard", "fixed_b", "traditional"] = "fixed_b",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> DoubleKpssResult:
    """Test that a series is I(0) or I(1), against fractional integration.

    This is the Double-KPSS test of Cho, Amsler and Schmidt (2015). It combines a KPSS test of I(0)
    with a test of I(1), and rejects only if both tests reject. The series may have a mean, but no
    trend or drift.

    Parameters
    ----------
    y : array_like
        The series, in time order.
    lags : int, optional
        The number of lags in the Bartlett kernel, for the test on levels. The default is floor(k (T
        / 100)^(1/4)), with k = 4 below 200 observations and 12 from there on.
    diff_lags : int or {"t", "aic", "bic", "maic"}, optional
        The number of lags in the unit-root test. The default is the same as `lags`. For the
        Dickey-Fuller test it may be a rule, as in `zivot_andrews`.
    max_lags : int, optional
        The largest number of lags that such a rule may choose. By default ``floor(12 * (T / 100) **
        0.25)``, or fewer in a short sample.
    unit_root : {"kpss", "adf"}
        The lower-tail KPSS test on differences, or the augmented Dickey-Fuller test.
    inference : {"standard", "fixed_b", "traditional"}
        The first two are the same: the null distributions allow for the number of lags. With
        "traditional" they do not. There is no bootstrap, since it would imitate long memory.
    replications, seed : int
        The number of replications and the seed for the simulated p-value of the Dickey-Fuller test.

    Returns
    -------
    DoubleKpssResult

    References
    ----------
    Cho (2014), chapter 3; Cho, Amsler and Schmidt (2015).

    Examples
    --------
    >>> tb.double_kpss(tb.example("inflation")["inflation"], lags=5).outcome
    'fractional'
    """
    if str(inference) == "bootstrap":
        raise InputError(_NO_BOOTSTRAP)
    sampling = Sampling.of("standard", replications, seed)
    series = checks.as_series(y)
    nobs = series.size
    fixed_b = (
        one_of("inference", inference, ["standard", "fixed_b", "traditional"]) != "traditional"
    )
    if lags is None:
        lags = schwert_lags(4 if nobs < 200 else 12, nobs)
    lags = bartlett_lags(lags, _WHERE_RULES_GO)
    adf = one_of("unit_root", unit_root, ["kpss", "adf"]) == "adf"
    argument = "lags" if diff_lags is None else "diff_lags"
    rule, most = _unit_root_lags(
        series, lags if diff_lags is None else diff_lags, max_lags, adf=adf
    )

    level_test = _level_test(series, lags, sampling, fixed_b=fixed_b)
    changes = np.diff(series.to_numpy())
    checks.require_noise(series, changes - changes.mean(), "a linear trend")

    null: NullDistribution
    if adf:
        titles = "KPSS and Dickey-Fuller tests", "Augmented Dickey-Fuller test"
        statistic, used = _adf(series, rule, most, argument)
        null = dickey_fuller_law(
            nobs, most, replications, sampling.seed, fixed_b=fixed_b, rule=rule
        )
    else:
        titles = "Double-KPSS test", "KPSS test on differences"
        statistic, used = _difference_kpss(series, most, argument), most
        null = kpss_law((most + 1) / (nobs - 1) if fixed_b else 0.0, demeaned=False)
    shown = describe_lags(used, rule, most) if rule else used
    regression = partial(series_regression, series, None, np.empty(0, np.int64), used)
    result = DoubleKpssResult(
        title=titles[0],
        series=series,
        level_test=level_test,
        unit_root_test=DickeyFullerResult(
            title=titles[1],
            null_hypothesis="the series has a unit root, without drift",
            alternative="the series is integrated of an order below one",
            statistic=statistic,
            null=null,
            lower_tail=True,
            series=series,
            fit_regression=regression if adf else None,
            settings={"lags": shown},
        ),
        settings={"lags": lags, "diff_lags": shown},
        warnings=level_test.warnings,
    )
    if result.outcome != "fractional":  # Low power is no reason to doubt a rejection.
        result = replace(result, warnings=(*_length_warnings(nobs), *result.warnings))
    return result.with_estimator(partial(series_mean, series, stationary=result.outcome == "I(0)"))


def _unit_root_lags(
    series: pd.Series, diff_lags: Any, max_lags: Any, *, adf: bool
) -> tuple[str | None, int]:
    """Return the rule that chooses the unit-root test's lags, if any does, and the most lags."""
    if adf and isinstance(diff_lags, str):
        if series.size < 20:
            raise InputError(
                f"Too few observations to choose the lags: {series.size}. A rule needs at least "
                "20. Give `diff_lags` as a number."
            )
        checks.as_series(series, _MOST_WITH_RULE)
        return rule_and_most(diff_lags, max_lags, series.size, "diff_lags")
    if max_lags is not None:
        raise InputError('`max_lags` needs unit_root="adf" and a rule, such as diff_lags="bic".')
    return None, bartlett_lags(diff_lags, _WHERE_RULES_GO, "diff_lags")


def _level_test(series: pd.Series, lags: int, sampling: Sampling, *, fixed_b: bool) -> KpssResult:
    """Return the test of I(0). It does not warn of persistence, which is what it tests for."""
    model = TrendModel.of(series, "c", None, lags, None)
    fit = model.fit(model.broken((), None, "ssr", None))
    procedure = fit.procedure(sampling)
    if fixed_b:  # The fixed-b distribution, which is set below, already allows for the lags.
        procedure = replace(procedure, short_sample=None)
    result = KpssResult(**fit.figures(procedure), title="KPSS test", settings=fit.settings())
    warnings = Shocks.of(fit.residuals).warnings(series.index, (), None)
    if not fixed_b:
        return replace(result, warnings=(*fit.bandwidth_warnings(result.null), *warnings))
    return replace(
        result,
        null=kpss_law((lags + 1) / series.size, demeaned=True),
        procedure=replace(procedure, at_fitted_trend=False),
        warnings=tuple(warnings),
    )


def _difference_kpss(series: pd.Series, lags: int, argument: str) -> float:
    if lags > series.size - 2:
        raise InputError(
            f"Too many lags: `{argument}` is {lags} for {series.size - 1} differences. Use fewer."
        )
    return difference_kpss(checks.standardise(series.to_numpy())[0][None], lags)[0]


def _adf(series: pd.Series, rule: str | None, lags: int, argument: str) -> tuple[float, int]:
    """Return the statistic and its lags. With a `rule`, `lags` is the most that it may choose."""
    if series.size < 2 * lags + 7:
        raise InputError(
            f"Too many lags: `{argument}` is {lags} for {series.size} observations. Use fewer."
        )
    values = checks.standardise(series.to_numpy())[0]
    (statistic,), (used,) = augmented_dickey_fuller(values[None], rule, lags)
    if np.isnan(statistic):
        raise InputError(
            f"`{series.name}` is fitted exactly by its own lags, so only rounding error is left "
            "to test."
        )
    return statistic, int(used)


def _length_warnings(nobs: int) -> list[str]:
    if nobs >= USEFUL_LENGTH:
        return []
    return [
        f"With {nobs} observations the test has little power against fractional integration, so a "
        f"failure to reject is weak evidence. The test needs about {USEFUL_LENGTH} observations "
        "or more. Fewer lags would raise its power, but it could then reject a true null "
        "hypothesis too often."
    ]

"""Gregory and Hansen's test of no cointegration, against cointegration with one break."""

import math
from functools import partial
from typing import Any, Literal

from tsbreaks.aliases import ArrayLike, CointegrationShift, EstimatorName, Inference, LagRule, Seed
from tsbreaks.core.compile import Vector
from tsbreaks.core.longrun.variance import long_run_variance
from tsbreaks.core.longrun.windows import ar1_coefficient
from tsbreaks.core.unit_roots.gregory_hansen import STATISTICS
from tsbreaks.data import checks
from tsbreaks.errors import InputError, one_of
from tsbreaks.model.cointegration import Cointegration
from tsbreaks.model.regression import Regression
from tsbreaks.model.unit_root import (
    MAX_QUADRATIC_OBSERVATIONS,
    SEARCH_REPLICATIONS,
    Least,
    lag_range,
    lag_rule,
    shock_warnings,
)
from tsbreaks.model.unit_root_tables import cointegrating_vector, residual_regression
from tsbreaks.model.variance import LongRunVariance, choose_estimator
from tsbreaks.null.bootstrap import UnitRootScheme
from tsbreaks.null.procedure import DEFAULT_SEED, Procedure, Sampling
from tsbreaks.null.unit_root_laws import unit_root_law
from tsbreaks.results import UnitRootResult
from tsbreaks.statistic.regression import Design
from tsbreaks.statistic.unit_root import GregoryHansen, Search

_NAMES = {"adf": "ADF", "zt": "Zt", "za": "Za"}
# With `lrv`, every date can cost a sum over all pairs of observations.
_MOST_WITH_LRV = 1_000


def gregory_hansen(
    y: ArrayLike,
    z: ArrayLike,
    *,
    shift: CointegrationShift = "level",
    statistic: Literal["adf", "zt", "za"] = "adf",
    lags: int | LagRule | None = None,
    max_lags: int | None = None,
    lrv: EstimatorName | LongRunVariance | None = None,
    trim: float = 0.15,
    inference: Inference = "standard",
    replications: int = SEARCH_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> UnitRootResult:
    """Test for no cointegration, against a cointegrating relation with one break.

    This is the test of Gregory and Hansen (1996). A rejection is evidence of cointegration. It is
    not evidence of a break, because the test also rejects when the relation is stable.

    Parameters
    ----------
    y, z : array_like
        The dependent series and its I(1) regressors. An intercept is included.
    shift : {"level", "trend", "regime", "regime_trend"}
        "level" breaks the intercept, and "trend" adds a linear trend that does not break. "regime"
        breaks the intercept and the slopes, and "regime_trend" adds a trend that breaks too.
    statistic : {"adf", "zt", "za"}
        The unit-root statistic that is computed from the residuals at each candidate date. The test
        uses its smallest value.
    lags : int or {"t", "aic", "bic", "maic"}, optional
        For ADF, the number of lagged differences, or the rule that chooses it at each date, as in
        `zivot_andrews`. The default, "t", drops lags until the last one's absolute t ratio exceeds
        1.96. For Zt and Za, the number of Bartlett lags; by default ``round(4 (T / 100)^(2/9))``.
    max_lags : int, optional
        For ADF, the largest number of lags that a rule may choose. By default 6, or a seventh of a
        short sample.
    lrv : str or LongRunVariance, optional
        For Zt and Za, an estimator of the long-run variance in place of `lags`, as in `kpss`. It
        is applied anew at each date, which is slower, and allows at most 1,000 observations.
    trim : float
        Each regime has at least ``floor(trim * T)`` observations.
    inference : {"standard", "bootstrap"}
        The standard p-value is simulated from independent random walks without drift. The bootstrap
        holds `z` fixed, and allows for correlated differences and a changing variance.
    replications, seed : int
        The number of replications and the seed for the simulated p-value.

    Returns
    -------
    UnitRootResult

    References
    ----------
    Gregory and Hansen (1996).

    Examples
    --------
    >>> us = tb.example("money_demand")
    >>> tb.gregory_hansen(us.money - us.prices, us[["output", "interest"]], replications=99).nobs
    90
    """
    sampling = Sampling.of(inference, replications, seed)
    problem = Cointegration.of(y, z, shift, MAX_QUADRATIC_OBSERVATIONS)
    model, name = problem.model, one_of("statistic", statistic, STATISTICS)
    estimator = _variance_estimator(name, lags, max_lags, lrv)
    test = _statistic(model, name, lags, max_lags, estimator, trim)
    least = Least.of(test, model.values, model.series.name)
    residuals = model.residuals(least.dates)
    model.require_noise(residuals, 1)

    procedure = Procedure(test, UnitRootScheme(model.variables[:-1]), model.values, sampling)
    case: dict[str, Any] = {"shift": shift, "regressors": len(problem.integrated)}
    (null,) = procedure.distributions(partial(unit_root_law, test, model.series.size, **case))
    index, unbroken = model.series.index, model.residuals(least.dates[:0])
    warnings = shock_warnings(index, residuals, unbroken, least.dates, sampling, test.search)
    warnings += problem.stationarity_warnings(least.dates)
    settings = least.settings(test, trim)
    if estimator is not None:
        settings = {"long-run variance": _describe(estimator, residuals), "trimming": trim}
    rejected = null.pvalue(least.value, lower_tail=True) <= 0.05
    return UnitRootResult(
        title=f"Gregory-Hansen {_NAMES[name]} test",
        null_hypothesis="the series are not cointegrated",
        alternative=f"the series are cointegrated, perhaps with a break in {problem.breaking}",
        statistic=least.value,
        null=null,
        procedure=procedure,
        series=model.series,
        break_obs=tuple(least.dates.tolist()),
        fitted=model.fitted(residuals),
        lags=least.lags,
        path=least.path(index, test.search, _NAMES[name]),
        fit_regression=partial(residual_regression, residuals, least.lags, name),
        estimator=partial(cointegrating_vector, problem, trim, rejected=rejected),
        settings=settings,
        warnings=(*warnings, *problem.drift_warnings(sampling)),
    )


def _variance_estimator(name: str, lags: Any, max_lags: Any, lrv: Any) -> LongRunVariance | None:
    """Return the estimator that `lrv` names, if any. Refuse an option that the statistic lacks."""
    if name == "adf":
        if lrv is not None:
            raise InputError(
                'ADF uses no long-run variance. Leave `lrv` out, or set statistic="zt" or "za".'
            )
        return None
    if max_lags is not None:
        raise InputError(
            f"{_NAMES[name]} has no lagged differences for `max_lags` to limit. Give `lags` or "
            '`lrv`, or set statistic="adf".'
        )
    estimator = choose_estimator(lags, lrv)
    return None if lrv is None else estimator


def _statistic(
    model: Regression,
    name: str,
    lags: Any,
    max_lags: Any,
    estimator: LongRunVariance | None,
    trim: Any,
) -> GregoryHansen:
    nobs, design = model.series.size, Design(model.variables[:-1], model.p)
    model.require_searchable(40 * nobs * len(model.variables))
    margin = checks.regime_size(trim, nobs, 1, model.p + 1)
    model.require_identified((0, margin), (nobs - margin, nobs))
    if name == "adf":
        search = Search(margin, nobs - margin, *lag_range(lags, max_lags, 6, nobs))
        return GregoryHansen(search, design, name, rule=lag_rule(lags))
    if estimator is None:
        most = lag_range(lags, None, round(4 * (nobs / 100) ** (2 / 9)), nobs)[1]
        return GregoryHansen(Search(margin, nobs - margin, most, most), design, name)
    if nobs > _MOST_WITH_LRV:
        raise InputError(
            f"With `lrv` the limit is {_MOST_WITH_LRV:,} observations, and there are {nobs:,}. "
            "Give a number of Bartlett `lags` in its place."
        )
    rule = estimator.rule(nobs - 1)
    most = max(math.ceil(rule.bandwidth) - 1, rule.max_order)
    return GregoryHansen(Search(margin, nobs - margin, most, most), design, name, rule)


def _describe(estimator: LongRunVariance, residuals: Vector) -> str:
    """Return the estimator in words, with the bandwidth and filter that it used on `residuals`."""
    errors = residuals[1:] - ar1_coefficient(residuals) * residuals[:-1]
    return estimator.describe(*long_run_variance(errors, 1, estimator.rule(errors.size))[1:])

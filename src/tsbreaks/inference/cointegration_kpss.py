"""A KPSS test whose null is cointegration, with any number of breaks."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from tsbreaks.aliases import ArrayLike, CointegrationShift, Dates, EstimatorName, Inference, Seed
from tsbreaks.core.compile import Integers
from tsbreaks.core.longrun.variance import long_run_variance
from tsbreaks.data import checks
from tsbreaks.data.labels import count_up_to
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.errors import InputError, counted, whole_number
from tsbreaks.model.cointegration import Cointegration
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.dynamic_ols import dynamic_ols, endogenous_design
from tsbreaks.model.estimate_table import Estimates, cointegrating_estimates
from tsbreaks.model.paths import cointegration_kpss_path
from tsbreaks.model.regression import Regression
from tsbreaks.model.trend import checked_kpss, listed
from tsbreaks.model.variance import LongRunVariance, choose_estimator
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Procedure, Sampling
from tsbreaks.null.unit_root_laws import cointegration_kpss_law
from tsbreaks.results import StationarityResult
from tsbreaks.statistic.cointegration import CointegrationKpss
from tsbreaks.statistic.regression import KnownBreaks, Regimes, SearchedBreaks

_TOLERANCE = Tolerance(span=0.025, argument=None)
_REJECTED = (
    "The table gives no p-values, because the test rejects cointegration. Without cointegration "
    "the standard errors are not valid."
)


def cointegration_kpss(
    y: ArrayLike,
    z: ArrayLike,
    *,
    shift: CointegrationShift = "level",
    n_breaks: int = 1,
    dates: Dates | None = None,
    leads_lags: int | Literal["bic"] | None = "bic",
    trim: float = 0.15,
    lags: int | None = None,
    lrv: LongRunVariance | EstimatorName | None = None,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> StationarityResult:
    """Test for cointegration with breaks, against a spurious regression.

    The test applies the KPSS statistic to the residuals of a cointegrating regression, as Shin
    (1994) proposed. Carrion-i-Silvestre and Sansó (2006) and Arai and Kurozumi (2007) extended it
    to a regression with a break. A large statistic is evidence against cointegration.

    Parameters
    ----------
    y, z, shift
        As in `gregory_hansen`.
    n_breaks : int
        The number of break dates to estimate by least squares. Zero gives the test of Shin (1994).
    dates : sequence, optional
        Known dates, in place of a search: the last observation of each old regime.
    leads_lags : int, "bic" or None
        The number of leads and lags of the differences of `z`, which correct for its endogeneity.
        With "bic", the number is chosen in the regression without breaks. With None, the regression
        has no differences at all.
    trim : float
        In a search, each regime has at least ``floor(trim * T)`` observations.
    lags, lrv
        The long-run variance, as in `kpss`.
    inference : {"standard", "bootstrap"}
        The standard p-value comes from the limiting distribution at the break fractions, and
        assumes regressors without drift. The bootstrap holds `z` fixed and repeats the search. Its
        null hypothesis is as in `kpss`.
    replications, seed : int
        The number of replications and the seed for the simulated p-value.

    Returns
    -------
    StationarityResult
        Its `estimates` is the cointegrating vector in each regime, by dynamic OLS. Unless
        `leads_lags` is a number, AIC chooses the leads and lags for the estimates, at the dates.

    References
    ----------
    Shin (1994); Carrion-i-Silvestre and Sansó (2006); Arai and Kurozumi (2007).

    Examples
    --------
    >>> us = tb.example("money_demand")
    >>> drivers = us[["output", "interest"]]
    >>> tb.cointegration_kpss(us.money - us.prices, drivers, dates=[1945]).break_dates
    (1945,)
    """
    sampling = Sampling.of(inference, replications, seed)
    problem = Cointegration.of(y, z, shift, MAX_SEARCH_OBSERVATIONS)
    static = model = problem.model
    lost = 0, 0
    settings: dict[str, Any] = {}
    if leads_lags is not None:
        model, order = dynamic_ols(static, problem.integrated, leads_lags)
        lost, settings = (order + 1, order), {"leads_and_lags": order}
    known = None if dates is None else [count_up_to(static.series.index, d) for d in listed(dates)]
    fit, counts = _fit(model, n_breaks, known, lost[0], trim)
    residuals = model.residuals(counts)
    model.require_noise(residuals, counts.size)

    size, nobs = len(static.names) + counts.size * model.p, model.series.size
    estimator = choose_estimator(lags, lrv)
    statistic = CointegrationKpss(fit, size, estimator.rule(nobs))
    _, bandwidth, ar_order = long_run_variance(residuals, size, statistic.rule)
    settings["variance"] = estimator.describe(bandwidth, ar_order)
    held = replace(statistic, fit=KnownBreaks(model.design, tuple(counts.tolist())))
    if leads_lags is None:
        fit = replace(fit, design=endogenous_design(model, problem.integrated))
    procedure = Procedure(statistic, Scheme(fit, (fit,), stationarity=True), model.values, sampling)
    procedure = checked_kpss(procedure, held, held.fit.n_parameters, bandwidth)
    case = shift, len(problem.integrated), counts / nobs
    (null,) = procedure.distributions(partial(cointegration_kpss_law, *case))
    value = statistic(model.values[None])[0, 0]

    relation = f"{counted(counts.size, 'break')} in {problem.breaking}"
    min_size = getattr(fit, "min_size", 0)
    warnings = model.regime_warnings(counts, residuals, min_size)
    warnings += model.data_warnings(counts, residuals, sampling, _TOLERANCE, model.names, min_size)
    warnings += problem.stationarity_warnings(counts + lost[0])
    break_obs = tuple((counts + lost[0]).tolist())
    options: dict[str, Any] = {"dates": break_obs, "searched": known is None}
    options |= {
        "leads_lags": leads_lags,
        "rejected": null.pvalue(value) <= 0.05,
    }
    scan = partial(cointegration_kpss_path, model, statistic, min_size)
    return StationarityResult(
        title=f"KPSS test of cointegration with {counted(counts.size, 'break')}",
        null_hypothesis=f"the series are cointegrated, in a relation with {relation}",
        alternative=(
            "the series are not cointegrated, or the relation has breaks that this model misses"
        ),
        statistic=value,
        null=null,
        procedure=procedure,
        series=static.series,
        lost=lost,
        break_obs=break_obs,
        estimator=partial(_estimates, problem, **options),
        scan=scan if known is None and counts.size == 1 else None,
        fitted=model.fitted(residuals).reindex(static.series.index),
        settings=settings,
        warnings=(*warnings, *problem.drift_warnings(sampling)),
    )


def _estimates(problem: Cointegration, *, rejected: bool, **options: Any) -> Estimates:
    table = cointegrating_estimates(problem.model, problem.integrated, **options)
    return table.without_pvalues(_REJECTED) if rejected else table


def _fit(
    model: Regression, n_breaks: Any, known: list[int] | None, skipped: int, trim: Any
) -> tuple[Regimes, Integers]:
    """Return the fit and its dates, which count from the first observation that is not skipped."""
    nobs, count = model.series.size, whole_number("n_breaks", n_breaks)
    if known is not None and count not in (1, len(known)):
        raise InputError(f"`n_breaks` is {count}, but `dates` has {counted(len(known), 'date')}.")
    if known is None and count > 0:
        min_size = checks.regime_size(trim, nobs, count, model.p + 1, "n_breaks")
        fit: Regimes = SearchedBreaks(model.design, count, min_size)
        dates = model.search(min_size, count)[0][count]
    else:
        dates = np.sort(np.array(known or [], np.int64)) - skipped
        fit = KnownBreaks(model.design, tuple(dates.tolist()))
    model.require_identified(*pairwise([0, *dates.clip(0, nobs), nobs]))
    if nobs < fit.n_parameters + 5:
        raise InputError(f"Too few observations: {nobs} for {fit.n_parameters} coefficients.")
    return fit, dates

"""The KPSS test of stationarity around a trend with any number of abrupt breaks."""

from collections.abc import Iterable
from functools import partial
from typing import Literal

import numpy as np

from tsbreaks.aliases import ArrayLike, BreakKind, Dates, EstimatorName, Inference, Seed, TrendName
from tsbreaks.caveats import Caveat, Concern
from tsbreaks.errors import InputError, counted, flag
from tsbreaks.model.paths import kpss_path
from tsbreaks.model.trend import TrendFit, TrendModel, break_names
from tsbreaks.model.variance import LongRunVariance
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import KpssResult
from tsbreaks.statistic.kpss import LeastStatisticDates, SearchedDates

_AT_EDGE = Caveat(
    "An estimated break date is at the edge of the trimming. The true break may lie outside the "
    "dates that were searched, or there may be no break. Try a smaller `trim`, or fewer breaks.",
    Concern.READING,
)
_TOO_SELDOM = (
    "The break dates were chosen to minimise the statistic, but the p-value treats them as "
    'known. The test therefore rejects far too seldom. Use select="ssr", which chooses the dates '
    "by least squares."
)


def kpss(
    y: ArrayLike,
    *,
    trend: TrendName = "c",
    breaks: BreakKind | Iterable[BreakKind] = (),
    dates: Dates | None = None,
    select: Literal["ssr", "statistic"] = "ssr",
    fixed: ArrayLike | None = None,
    conditional: bool = True,
    trim: float = 0.15,
    lags: int | None = None,
    lrv: LongRunVariance | EstimatorName | None = None,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> KpssResult:
    """Test stationarity around a trend that may break, against a unit root.

    This is the test of Kwiatkowski, Phillips, Schmidt and Shin (1992). The versions with breaks
    follow Harvey and Mills (2004) for one break, and Carrion-i-Silvestre and Sansó (2005) for two.
    The statistic compares the partial sums of the residuals with their long-run variance. A large
    value is evidence against stationarity.

    Parameters
    ----------
    y : array_like
        The series, in time order. A bare array is labelled 1..T.
    trend : {"c", "ct"}
        A constant, or a constant and a linear trend.
    breaks : sequence of {"level", "slope", "both"}
        The kind of each break.
    dates : sequence, optional
        For each break, the label of the old regime's last observation. If left out, up to two
        dates are searched for, in either order.
    select : {"ssr", "statistic"}
        Whether the search minimises the sum of squared residuals or the test statistic.
    fixed : array_like, optional
        Further regressors, such as seasonal or outlier dummies. A categorical becomes dummies.
        The search and the p-value allow for them, and assume that they are independent of the
        errors.
    conditional : bool
        True takes the p-value from the exact limiting distribution at the break fractions, which is
        right if the breaks exist. False simulates the search on series without a break.
    trim : float
        In a search, each regime has at least ``floor(trim * T)`` observations.
    lags : int, optional
        Use the Bartlett estimator of the long-run variance with this many lags.
    lrv : LongRunVariance or str, optional
        Use another estimator: "iid", "schwert4", "schwert12", "newey_west", "andrews" or "spc".
        The default, "prewhitened", is "spc" with a bound that tightens as the trend grows.
    inference : {"standard", "bootstrap"}
        The standard p-value is found as in the papers. The bootstrap allows for persistent errors
        and a changing variance. Its null hypothesis is that the autoregressive coefficients sum to
        at most 0.9.
    replications : int
        The number of replications in the bootstrap, or in any other simulation of the p-value.
    seed : int or numpy.random.Generator
        The seed of that simulation. If it is a generator, each call draws one integer from it.

    Returns
    -------
    KpssResult
        Its `estimates` has each regime's intercept and slope, and the changes at each break. For a
        series in logarithms, the slopes are growth rates.

    References
    ----------
    Kwiatkowski, Phillips, Schmidt and Shin (1992); Harvey and Mills (2004);
    Carrion-i-Silvestre and Sansó (2005).

    Examples
    --------
    >>> nile = tb.example("nile")
    >>> tb.kpss(nile, lags=4).rejects()
    True
    >>> result = tb.kpss(nile, breaks=["level"], lags=4)
    >>> result.break_dates, result.rejects()
    ((1898,), False)
    """
    sampling = Sampling.of(inference, replications, seed)
    model = TrendModel.of(y, trend, fixed, lags, lrv)
    names = break_names(breaks, linear=model.linear)
    family = model.broken(names, dates, select, trim)
    searched = isinstance(family, SearchedDates)
    if not flag("conditional", conditional) and not searched:
        raise InputError(
            "conditional=False allows for a search over break dates, but this call searches for "
            "none. Give `breaks` and leave `dates` out, or drop the option."
        )
    fit = model.fit(family)
    warnings = _edge_warnings(fit)
    if isinstance(family, LeastStatisticDates) and conditional:
        warnings += sampling.if_standard(_TOO_SELDOM)

    criterion = "least squares" if select == "ssr" else "the smallest statistic"
    search = {"dates": f"chosen by {criterion}, trimming {trim:g}"} if searched else {}
    scan = partial(kpss_path, model.series, model.values, fit.statistic)
    return KpssResult(
        **fit.figures(fit.procedure(sampling, conditional=conditional), warnings),
        title=f"KPSS test with {counted(len(names), 'break')}" if names else "KPSS test",
        breaks=names,
        scan=scan if searched and len(names) == 1 else None,
        break_obs=tuple(fit.shape.tolist()),
        settings=fit.settings(**search),
    )


def _edge_warnings(fit: TrendFit) -> list[str]:
    trend = fit.statistic.trend
    if not isinstance(trend, SearchedDates):
        return []
    shortest = np.diff([0, *sorted(fit.shape), trend.nobs]).min()
    return [_AT_EDGE] if shortest == trend.min_size else []

"""The GLS tests of a unit root: DF-GLS, Ng and Perron's, and their versions with breaks."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, BreakKind, Dates, Inference, LagRule, Seed, TrendName
from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Vector
from tsbreaks.core.linear import orthonormalise
from tsbreaks.core.unit_roots.gls import STATISTICS
from tsbreaks.core.unit_roots.gls_dates import MOST_SLOPE_BREAKS
from tsbreaks.data import checks
from tsbreaks.errors import InputError, counted, one_of
from tsbreaks.model.estimate_table import Estimates
from tsbreaks.model.trend import TrendModel, break_names
from tsbreaks.model.unit_root import (
    MAX_QUADRATIC_OBSERVATIONS,
    SEARCH_REPLICATIONS,
    Least,
    describe_lags,
    rule_and_most,
    shock_warnings,
)
from tsbreaks.model.unit_root_tables import (
    gls_regression,
    least_squares_trend,
    regime_trends,
    rules_out_unit_root,
)
from tsbreaks.null.bootstrap.broken_walk import BrokenWalkScheme
from tsbreaks.null.gls import gls_distribution
from tsbreaks.null.procedure import DEFAULT_SEED, Procedure, Sampling
from tsbreaks.results import GlsResult
from tsbreaks.statistic.gls import Gls, GlsDates
from tsbreaks.statistic.kpss import BrokenTrend, KnownDates, SearchedDates
from tsbreaks.statistic.unit_root import Search

# By the number of dates searched for.
_LIMITS = (100_000, MAX_QUADRATIC_OBSERVATIONS, 1_000)


def gls_unit_root(
    y: ArrayLike,
    *,
    trend: TrendName = "ct",
    breaks: BreakKind | Iterable[BreakKind] = (),
    dates: Dates | None = None,
    statistic: Literal["adf", "mza", "mzt", "msb", "mpt", "pt"] = "mzt",
    lags: int | LagRule = "maic",
    max_lags: int | None = None,
    trim: float = 0.15,
    inference: Inference = "standard",
    replications: int = SEARCH_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> GlsResult:
    """Test for a unit root after removing a trend, which may break, by generalised least squares.

    Without breaks, these are the tests of Elliott, Rothenberg and Stock (1996) and of Ng and Perron
    (2001). With breaks, they are those of Carrion-i-Silvestre, Kim and Perron (2009), which allow
    the breaks under both hypotheses. A rejection therefore does not show that there is a break:
    `perron_yabu` tests that.

    Parameters
    ----------
    y : array_like
        The series, in time order: at most 100,000 observations, or 5,000 in a search for one date,
        or 1,000 in a search for two.
    trend : {"c", "ct"}
        A constant, or a constant and a linear trend.
    breaks : sequence of {"level", "slope", "both"}
        The kind of each break, for at most five.
    dates : sequence, optional
        For each break, the label of the old regime's last observation. If left out, one or two
        dates are chosen to minimise the GLS sum of squares. The p-value is then the larger of two:
        one for a series without breaks, and one for a series with large breaks at those dates.
    statistic : {"adf", "mza", "mzt", "msb", "mpt", "pt"}
        The Dickey-Fuller t ratio (DF-GLS), one of Ng and Perron's four M statistics, or the
        point-optimal statistic. Small values of each reject.
    lags : int or {"maic", "t", "aic", "bic"}
        The number of lagged differences, or the rule that chooses it on least-squares residuals.
        "maic" is the modified AIC, and "t" drops lags until the last one's absolute t ratio exceeds
        1.645.
    max_lags : int, optional
        The largest number of lags that a rule may choose. By default ``floor(12 * (T / 100) **
        0.25)``, or fewer in a short sample.
    trim : float
        In a search, each regime has at least ``floor(trim * T)`` observations.
    inference, replications, seed
        As in `zivot_andrews`.

    Returns
    -------
    GlsResult

    References
    ----------
    Elliott, Rothenberg and Stock (1996); Ng and Perron (2001); Perron and Qu (2007);
    Carrion-i-Silvestre, Kim and Perron (2009).

    Examples
    --------
    >>> rate = np.log(tb.example("nelson_plosser")["unemployment_rate"].dropna())
    >>> result = tb.gls_unit_root(rate, trend="c", statistic="adf")
    >>> result.lags, result.rejects()
    (2, True)
    """
    sampling = Sampling.of(inference, replications, seed)
    model = TrendModel.of(y, trend, None, None, None)
    series, values = model.series, model.values
    names = break_names(breaks, linear=model.linear)
    family = _family(model, names, dates, trim)
    name = one_of("statistic", statistic, STATISTICS)
    test = Gls(family, name, *rule_and_most(lags, max_lags, series.size))
    (residuals,), (found,) = family.fit(values[None])
    description = model.describe(family, found)
    checks.require_noise(series, model.scale * residuals, description)
    own = Least.of(test, values, series.name)

    min_size = family.min_size if isinstance(family, GlsDates) else 0
    rival = BrokenWalkScheme.of(family, with_breaks=True) if min_size else None
    procedure = Procedure(test, BrokenWalkScheme.of(family), values, sampling, rival=rival)
    (null,) = procedure.distributions(partial(gls_distribution, test, found))
    unbroken = family.without_change().residuals(values[None])[0]
    search = Search(min_size, series.size - min_size, 0, test.most)
    warnings = shock_warnings(series.index, residuals, unbroken, found, sampling, search)

    settings = {"trend": description, "lags": describe_lags(own.lags, test.rule, test.most)}
    if min_size:
        settings["dates"] = f"chosen by the GLS sum of squares, trimming {trim:g}"
    allowed = f" with at most {counted(len(names), 'break')}" if names else ""
    title = "DF-GLS test" if name == "adf" else f"GLS {STATISTICS[name]} test"
    c = float(test.c(found[None])[0])
    return GlsResult(
        title=f"{title} with {counted(len(names), 'break')}" if names else title,
        null_hypothesis="the series has a unit root" + ", with or without breaks" * bool(names),
        alternative=f"the series is stationary around {model.trend_name}{allowed}",
        statistic=own.value,
        null=null,
        procedure=procedure,
        series=series,
        break_obs=tuple(found.tolist()),
        fitted=series - model.scale * residuals,
        lags=own.lags,
        c=c,
        fit_regression=partial(gls_regression, series, family.design(found), c, own.lags, name),
        estimator=_estimator(
            series, family, names, found, stationary=rules_out_unit_root(null, own.value)
        ),
        path=_path(test, values, series.index, min_size) if min_size and len(names) == 1 else None,
        settings=settings,
        warnings=tuple(warnings),
    )


def _family(model: TrendModel, names: tuple[str, ...], dates: Any, trim: Any) -> BrokenTrend:
    """Return the trend with its given dates or its search, if the sample suits it."""
    if len(names) > MOST_SLOPE_BREAKS:
        raise InputError(f"This test allows at most {MOST_SLOPE_BREAKS} breaks; got {len(names)}.")
    family, nobs = model.broken(names, dates, "ssr", trim), model.series.size
    if nobs < (needed := max(20, 3 * family.size)):
        raise InputError(f"Too few observations: {nobs}. This test needs at least {needed}.")
    checks.as_series(model.series, _LIMITS[len(names) if dates is None else 0])
    if isinstance(family, SearchedDates):
        return GlsDates(family.linear, family.fixed, family.kinds, family.min_size)
    assert isinstance(family, KnownDates)
    if orthonormalise(family.design(family.dates)) < family.size:
        raise InputError(
            "These dates leave a regime too short for its own level and slope. Move the dates "
            "further apart, or further from the ends of the sample."
        )
    return family


def _estimator(
    series: pd.Series,
    family: BrokenTrend,
    names: tuple[str, ...],
    dates: Integers,
    *,
    stationary: bool,
) -> Callable[[], Estimates]:
    """Return what fits the trend. GLS dates suit a root near one, and OLS dates a smaller root."""
    case = {"linear": family.linear, "stationary": stationary}
    if isinstance(family, GlsDates) and stationary:
        return partial(least_squares_trend, series, family.kinds, family.min_size, **case)
    searched = isinstance(family, GlsDates)
    return partial(regime_trends, series, names, dates.tolist(), searched=searched, **case)


def _path(test: Gls, values: Vector, index: pd.Index, min_size: int) -> pd.Series:
    """Return the statistic at each candidate date."""

    def at(dates: Integers) -> Vector:
        return test.at(np.tile(values, (len(dates), 1)), dates[:, None])[:, 0]

    dates = np.arange(min_size, values.size - min_size + 1)
    path = by_slices(at, dates, values.size // 4)
    return pd.Series(path, index[dates - 1], name=STATISTICS[test.name])

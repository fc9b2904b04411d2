"""Zivot and Andrews' test of a unit root against a trend with one break."""

from tsbreaks.aliases import ArrayLike, BreakKind, Inference, LagRule, Seed
from tsbreaks.core.trend.broken import BREAK_KINDS
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.errors import one_of
from tsbreaks.inference.unit_root_search import around_broken_trend
from tsbreaks.model.unit_root import lag_rule, trend_search
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import UnitRootResult
from tsbreaks.statistic.unit_root import ZivotAndrews


def zivot_andrews(
    y: ArrayLike,
    *,
    shift: BreakKind = "level",
    lags: int | LagRule | None = None,
    max_lags: int | None = None,
    trim: float = 0.15,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> UnitRootResult:
    """Test for a unit root, against stationarity around a trend with one break.

    This is the test of Zivot and Andrews (1992). Its null hypothesis has no break, so it rejects
    too often when a series has both a unit root and a large break. The bootstrap allows for a break
    in level under the null, and so does `lee_strazicich`.

    Parameters
    ----------
    y : array_like
        The series, in time order.
    shift : {"level", "slope", "both"}
        What breaks in the linear trend: models A, B and C.
    lags : int or {"t", "aic", "bic", "maic"}, optional
        The number of lagged differences, or the rule that chooses it at each date. The default,
        "t", drops lags until the last one's absolute t ratio exceeds 1.645. The three criteria
        compare regressions on the same observations. "maic" is Ng and Perron's modified AIC.
    max_lags : int, optional
        The largest number of lags that a rule may choose. By default 8, or a seventh of a short
        sample.
    trim : float
        Each regime has at least ``floor(trim * T)`` observations, and the first has at least
        three more than the largest number of lags.
    inference : {"standard", "bootstrap"}
        The standard p-value is simulated from Gaussian random walks. The bootstrap uses the series'
        own differences, and so allows for their correlation and changing variance. Both repeat the
        choice of lags.
    replications, seed : int
        The number of replications and the seed for the simulated p-value.

    Returns
    -------
    UnitRootResult

    References
    ----------
    Zivot and Andrews (1992).

    Examples
    --------
    >>> gnp = np.log(tb.example("nelson_plosser")["real_gnp"].dropna())
    >>> result = tb.zivot_andrews(gnp, lags=8, replications=999)
    >>> round(result.statistic, 3), result.break_dates
    (-5.576, (1929,))
    """
    sampling = Sampling.of(inference, replications, seed)
    series = checks.as_series(y, MAX_SEARCH_OBSERVATIONS)
    kind = BREAK_KINDS[one_of("shift", shift, BREAK_KINDS)]
    search = trend_search(series.size, trim, lags, max_lags)
    statistic = ZivotAndrews(search, kind, rule=lag_rule(lags))
    return around_broken_trend(
        series,
        statistic,
        kind,
        trim,
        sampling,
        title="Zivot-Andrews test",
        null_hypothesis="the series has a unit root, and no break",
    )

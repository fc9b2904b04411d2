"""Lee and Strazicich's LM test of a unit root, with one or two breaks."""

from typing import Literal

from tsbreaks.aliases import ArrayLike, Inference, LagRule, Seed
from tsbreaks.core.trend.broken import BREAK_KINDS
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.errors import InputError, counted, one_of, whole_number
from tsbreaks.inference.unit_root_search import around_broken_trend
from tsbreaks.model.unit_root import (
    MAX_QUADRATIC_OBSERVATIONS,
    SEARCH_REPLICATIONS,
    lag_rule,
    trend_search,
)
from tsbreaks.null.procedure import DEFAULT_SEED, Sampling
from tsbreaks.results import UnitRootResult
from tsbreaks.statistic.unit_root import LeeStrazicich


def lee_strazicich(
    y: ArrayLike,
    *,
    shift: Literal["level", "both"] = "level",
    n_breaks: int = 2,
    lags: int | LagRule | None = None,
    max_lags: int | None = None,
    trim: float = 0.1,
    inference: Inference = "standard",
    replications: int = SEARCH_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> UnitRootResult:
    """Test for a unit root, with one or two breaks allowed under both hypotheses.

    This is the minimum LM test of Lee and Strazicich (2003, 2013). Breaks in level do not change
    its limiting distribution. Large breaks in slope do change it, but the null distribution is
    simulated without any break.

    Parameters
    ----------
    y : array_like
        The series, in time order.
    shift : {"level", "both"}
        What breaks in the linear trend: models A and C.
    n_breaks : {1, 2}
        The number of breaks. Two dates must be at least 2 periods apart, or 3 if the slope breaks
        too.
    lags, max_lags, trim, inference, replications, seed
        As in `zivot_andrews`.

    Returns
    -------
    UnitRootResult

    References
    ----------
    Lee and Strazicich (2003, 2013).

    Examples
    --------
    >>> tb.lee_strazicich(tb.example("nile"), n_breaks=1, lags=0, replications=199).rejects()
    True
    """
    sampling = Sampling.of(inference, replications, seed)
    count = one_of("n_breaks", whole_number("n_breaks", n_breaks), [1, 2])
    series = checks.as_series(y, [MAX_SEARCH_OBSERVATIONS, MAX_QUADRATIC_OBSERVATIONS][count - 1])
    slopes = one_of("shift", shift, ["level", "both"]) == "both"
    search = trend_search(series.size, trim, lags, max_lags)
    if count == 2 and search.last - search.first < 3:
        raise InputError(f"trim={trim:g} leaves no room for two breaks. Lower `trim`.")
    return around_broken_trend(
        series,
        LeeStrazicich(search, slopes, count, rule=lag_rule(lags)),
        BREAK_KINDS[shift],
        trim,
        sampling,
        title=f"Lee-Strazicich test with {counted(count, 'break')}",
        null_hypothesis="the series has a unit root, with or without breaks",
    )

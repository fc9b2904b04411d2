"""A user's series made ready for a unit-root test that searches for its dates."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from tsbreaks.core.compile import Integers, Vector
from tsbreaks.core.linear import residuals_on
from tsbreaks.core.trend.broken import sample_trend
from tsbreaks.core.unit_roots.lag_choice import LAG_RULES, without_line
from tsbreaks.data import checks
from tsbreaks.errors import InputError, one_of, whole_number
from tsbreaks.model.diagnostics import Tolerance, residual_warnings
from tsbreaks.null.procedure import Sampling
from tsbreaks.statistic.gls import Gls, usual_lags
from tsbreaks.statistic.unit_root import LeastOverDates, LeeStrazicich, Search, ZivotAndrews

# Searches whose cost grows with the square of the length.
MAX_QUADRATIC_OBSERVATIONS = 5_000
_ROUNDING = 1e-10
SEARCH_REPLICATIONS = 2_000
_MOST_LAGS = 60
_ANY_PERSISTENCE = Tolerance(span=math.inf, argument=None)


def lag_rule(lags: Any, default: str = "t", argument: str = "lags") -> str:
    """Return the rule that `lags` names, or else `default`."""
    return one_of(f"rule for `{argument}`", lags, LAG_RULES) if isinstance(lags, str) else default


def rule_and_most(
    lags: Any, max_lags: Any, nobs: int, argument: str = "lags"
) -> tuple[str | None, int]:
    """Return the rule that chooses the lags, if any does, and the most lags."""
    if lags is not None and not isinstance(lags, str):
        return None, lag_range(lags, max_lags, 0, nobs)[1]
    rule = lag_rule(lags, "maic", argument)
    return rule, usual_lags(nobs) if max_lags is None else lag_range(None, max_lags, 0, nobs)[1]


def describe_lags(lags: int, rule: str | None, most: int) -> str:
    """Return the number of lags, and how any `rule` chose it."""
    return f"{lags}, chosen by {LAG_RULES[rule]} from at most {most}" if rule else str(lags)


def lag_range(lags: Any, max_lags: Any, usual: int, nobs: int) -> tuple[int, int]:
    """Return the fewest and the most lags. The most is `usual`, or fewer in a short sample."""
    if isinstance(lags, str):  # A rule chooses the lags.
        lags = None
    if lags is not None and max_lags is not None:
        raise InputError("Give `lags` to fix the lags, or `max_lags` to choose them, not both.")
    if lags is None and max_lags is None:
        return 0, min(usual, nobs // 7)
    name = "max_lags" if lags is None else "lags"
    most, limit = whole_number(name, lags if max_lags is None else max_lags), (nobs - 10) // 3
    if most > min(limit, _MOST_LAGS):
        raise InputError(
            f"Too many lags: `{name}` is {most}, and {nobs} observations allow at most "
            f"{min(limit, _MOST_LAGS)}."
        )
    return 0 if lags is None else most, most


def trend_search(nobs: int, trim: Any, lags: Any, max_lags: Any) -> Search:
    """Return the dates and lags to try.

    The first regime keeps two observations even with the largest number of lags.
    """
    if nobs < 20:
        raise InputError(f"Too few observations: {nobs}. This test needs at least 20.")
    fewest, most = lag_range(lags, max_lags, 8, nobs)
    margin = checks.regime_size(trim, nobs, 1, least=2)
    return Search(max(margin, most + 3), nobs - margin, fewest, most)


def _has_no_noise(statistic: LeastOverDates | Gls, values: Vector) -> bool:
    """Whether a standardised series is so near a broken line that rounding decides the search."""
    bends, noise = np.abs(np.diff(values, 2)), _ROUNDING
    if isinstance(statistic, ZivotAndrews | LeeStrazicich):
        if bends[statistic.search.most + 1 :].max() <= noise:  # The most lags then fit exactly.
            return True
        # These searches subtract sums of squares, in which a vast break leaves no digits for the
        # noise. An outlier does no such harm, so a running median removes it first.
        smoothed = np.median(sliding_window_view(values, 3), axis=1)
        noise = max(noise, min(3e-7 * np.ptp(without_line(smoothed[None])), 0.01 * bends.max()))
    return int(np.count_nonzero(bends > noise)) <= 4  # Two breaks make four bends.


@dataclass(frozen=True)
class Least:
    """The user's own statistic, with the lags and the dates at which it is reached.

    In a search for one date, `by_date` has the statistic for a break after each observation.
    """

    value: float
    lags: int
    dates: Integers
    by_date: Vector

    @classmethod
    def of(cls, statistic: LeastOverDates | Gls, values: Vector, name: Any) -> "Least":
        """Search `values`. A second search in other units reveals any rounding error."""
        batch = np.array([values, 0.7 * values])
        if isinstance(statistic, Gls):
            (own, again), by_date = statistic.details(batch), np.empty(0)
        else:
            rows = statistic.details(batch, path=True)
            (own, again), by_date = rows[:, :4], rows[0, 4:].copy()
        value, lags, *dates = own
        agree = math.isfinite(value) and abs(value - again[0]) <= 1e-5 * abs(value)
        if not agree or _has_no_noise(statistic, values):
            raise InputError(
                f"`{name}` is fitted exactly by a break and its own past, or a break dwarfs the "
                "rest. Only rounding error is left to test."
            )
        return cls(value, int(lags), np.unique(dates).astype(np.int64), by_date)

    def path(self, index: pd.Index, search: Search, name: str) -> pd.Series | None:
        """Return the statistic at each candidate date, if the search was for one date."""
        if not self.by_date.size:
            return None
        return pd.Series(self.by_date, index, name=name).iloc[search.first - 1 : search.last]

    def settings(self, statistic: LeastOverDates, trim: float) -> dict[str, Any]:
        _, _, fewest, most = statistic.search
        lags = describe_lags(self.lags, statistic.rule if fewest < most else None, most)
        if fewest < most and statistic.rule == "t":
            lags = f"{self.lags}, chosen from {most} down"
        return {"lags": lags, "trimming": trim}


def trend_residuals(values: Vector, kind: int, dates: Integers) -> Vector:
    """Return the residuals around a line with breaks of one kind."""
    return residuals_on(sample_trend(values.size, True, np.full(dates.size, kind), dates), values)


def shock_warnings(
    index: pd.Index,
    residuals: Vector,
    unbroken: Vector,
    dates: Integers,
    sampling: Sampling,
    search: Search,
) -> list[str]:
    """Warn of outliers and of a changing variance. Persistence is what these tests are about."""
    margin = index.size - search.last
    return residual_warnings(index, residuals, dates, sampling, _ANY_PERSISTENCE, margin, unbroken)

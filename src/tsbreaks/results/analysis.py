"""The result of `analyse`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from tsbreaks.aliases import BreakKind, TrendName
from tsbreaks.data.calendar import label
from tsbreaks.data.labels import dates_at
from tsbreaks.model.trend import TRENDS
from tsbreaks.results import published, wording
from tsbreaks.results.base import Result
from tsbreaks.results.single import TestResult

if TYPE_CHECKING:
    from altair import TopLevelMixin


@dataclass(frozen=True)
class Alternative:
    """Another description of the series. Its `verdict` is "stationary" or "unit root"."""

    verdict: str
    probability: float
    index: pd.Index = field(repr=False, compare=False)
    trend: TrendName
    breaks: tuple[BreakKind, ...]
    break_obs: tuple[int, ...]

    @property
    def break_dates(self) -> tuple[Any, ...]:
        return dates_at(self.index, self.break_obs)

    @property
    def description(self) -> str:
        return wording.description(self.verdict, self.trend, self.breaks, self.break_dates)

    def __repr__(self) -> str:
        return f"<{self.description}: probability {wording.probability(self.probability)}>"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AnalysisResult(Result):
    """The result of `analyse`: a `Result` with these further attributes.

    Attributes
    ----------
    verdict : str
        "stationary" or "unit root" if that has a probability of 0.85 or more, and otherwise
        "the data cannot tell". A unit root includes every root above `largest_root`.
    probability_stationary : float
        The posterior probability that the errors are stationary. It is not a p-value.
    trend : {"c", "ct"}
        A constant, or a linear trend. Under a unit root, a linear trend is a drift.
    breaks : tuple of {"level", "slope", "both"}
        The kind of each break that has a probability of 0.75 or more.
    break_probabilities : tuple of float
        The probability that there is a break near each date.
    confidence_intervals : tuple of (date, date)
        For each break, the central 95% of its date's posterior distribution, given that the break
        exists and that the others are at their dates.
    estimates : pandas.DataFrame
        The intercept and slope of the first regime, the changes at the start of each later one,
        and the effects of `fixed`, seasons and outliers, whose regime is "all". Only `fixed` has
        p-values, since the data chose the other terms. The intercept has a standard error only if
        the series is stationary.
    outliers : tuple
        The dates of the outliers, which the analysis has allowed for.
    adjusted : pandas.Series
        The series less the estimated effects of `fixed`, seasons and outliers.
    alternatives : tuple
        Up to three other descriptions, each at least a hundredth as probable as the best. Each has
        `verdict`, `probability`, `trend`, `breaks`, `break_dates`, `break_obs` and `description`.
    largest_root : float
        The largest autoregressive root that counts as stationary in a sample of this length.
    """

    verdict: str
    probability_stationary: float
    trend: TrendName
    breaks: tuple[BreakKind, ...]
    break_probabilities: tuple[float, ...]
    confidence_intervals: tuple[tuple[Any, Any], ...]
    outliers: tuple[Any, ...]
    adjusted: pd.Series
    alternatives: tuple[Alternative, ...]
    largest_root: float
    version: str  # of the library, which `methods` cites
    run_tests: Callable[[], list[published.PublishedTest]]

    @property
    def n_breaks(self) -> int:
        return len(self.break_obs)

    @property
    def conclusion(self) -> str:
        return " ".join(wording.findings(self))

    @property
    def advice(self) -> str:
        """What the verdict implies for the next step."""
        return wording.ADVICE[self.verdict]

    @cached_property
    def published(self) -> list[published.PublishedTest]:
        return self.run_tests()

    @property
    def tests(self) -> list[TestResult]:
        """The published tests of `adjusted` that suit the answer. They are run on first use.

        A test that refuses the series is left out, and `methods` says so.
        """
        return [own.result for own in self.published if own.result is not None]

    def table_of_tests(self) -> pd.DataFrame:
        """Return one row for each of `tests`."""
        return published.table_of(self.published)

    def disagreements(self) -> list[str]:
        """Say which of `tests` go against the answer at the 5% level, and why they might."""
        return published.disagreements(self.published, self.verdict, breaks=bool(self.breaks))

    def methods(self) -> str:
        """Return a paragraph for a paper, followed by its references. This runs `tests`."""
        return wording.methods(self)

    def to_frame(self) -> pd.DataFrame:
        """Return the answer as one row."""
        row = {"verdict": self.verdict, "probability_stationary": self.probability_stationary}
        row |= {"trend": self.trend, "nobs": self.nobs, "breaks": ", ".join(self.breaks)}
        dates = {"break_dates": self.break_dates, "outliers": self.outliers}
        row |= {name: ", ".join(map(label, own)) for name, own in dates.items()}
        return pd.DataFrame([row], index=[self.series.name])

    def table_of_alternatives(self) -> pd.DataFrame:
        """Return one row for each of `alternatives`."""
        rows = [
            [own.description, wording.probability(own.probability)] for own in self.alternatives
        ]
        return pd.DataFrame(rows, columns=["alternative", "probability"])

    @property
    def mean_path(self) -> pd.Series:
        """The fitted trend with its breaks, without `fixed`, seasons and outliers."""
        return self.fitted - (self.series - self.adjusted)

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the series, its fitted trend and its breaks."""
        from tsbreaks.display.charts import over_time

        curves = {"observed": self.series, "fitted trend": self.mean_path}
        return over_time(curves, str(self.series.name), dates=self.break_dates)

    def _figures(self) -> dict[str, Any]:
        own = ["verdict", "probability_stationary", "trend", "breaks", "break_probabilities"]
        own += ["confidence_intervals", "outliers", "largest_root"]
        theirs = ["verdict", "probability", "trend", "breaks", "break_obs", "break_dates"]
        return {name: getattr(self, name) for name in own} | {
            "estimates": self.estimates.to_dict("records"),
            "alternatives": [{n: getattr(other, n) for n in theirs} for other in self.alternatives],
        }

    def _facts(self) -> dict[str, str]:
        facts = super()._facts() | {"Verdict": self.verdict}
        facts["Trend"] = f"{TRENDS[self.trend]}, {facts['Trend']}"
        for number, own in enumerate(self.alternatives, 1):
            odds = wording.probability(own.probability)
            facts[f"Alternative {number}"] = f"{own.description} (probability {odds})"
        return facts

    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return (self.table_of_estimates(),)

    def _tables_beside_coefficients(self) -> tuple[pd.DataFrame, ...]:
        return ()

    def table_of_estimates(self) -> pd.DataFrame:
        """Return `estimates` for display: without the seasons that it found, or empty columns."""
        found = (
            self.estimates["term"].str.fullmatch(r"season \d+") & self.estimates["pvalue"].isna()
        )
        shown = self.estimates[~found]
        return shown.dropna(axis=1, how="all").reset_index(drop=True)

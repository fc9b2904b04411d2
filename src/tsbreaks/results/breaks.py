"""Results that count or date several breaks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data.calendar import label
from tsbreaks.deferred import deferrable
from tsbreaks.errors import counted
from tsbreaks.results.base import Result, SearchResult
from tsbreaks.results.single import TestResult


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BreaksResult(SearchResult):
    """The result of `find_breaks`: a `Result` with these further attributes.

    Attributes
    ----------
    ssr : float
        The sum of squared residuals.
    coefficients, standard_errors : pandas.DataFrame
        One row a regime; fixed coefficients repeat. NaN marks a regressor that the others
        determine within that regime.
    confidence_intervals : tuple of (date, date)
        For each break, the first and last date of its interval, within the sample.
    criteria : dict
        The criterion's value by number of breaks, if one chose that number.
    path : pandas.Series or None
        With one break, the sum of squared residuals at each candidate date.
    """

    ssr: float
    coefficients: pd.DataFrame = deferrable()
    standard_errors: pd.DataFrame = deferrable()
    confidence_intervals: tuple[tuple[Any, Any], ...] = deferrable()
    criteria: dict[int, float]

    @property
    def n_breaks(self) -> int:
        return len(self.break_obs)

    @property
    def conclusion(self) -> str:
        if not self.break_obs:
            return "The regression is fitted without a break."
        dates = ", ".join(map(label, self.break_dates))
        return (
            f"The least-squares fit breaks after {dates}. The confidence intervals assume that "
            "each break exists."
        )

    def to_frame(self) -> pd.DataFrame:
        """Return one row a regime: its span, coefficients and their standard errors."""
        index = self.series.index
        bounds = [self.lost[0], *self.break_obs, index.size - self.lost[1]]
        spans = {"first": index[bounds[:-1]], "last": index[np.subtract(bounds[1:], 1)]}
        frame = pd.DataFrame(spans | {"nobs": np.diff(bounds)}, self.coefficients.index)
        return pd.concat([frame, self.coefficients, self.standard_errors.add_suffix(" se")], axis=1)

    def _figures(self) -> dict[str, Any]:
        return {
            "n_breaks": self.n_breaks,
            "ssr": self.ssr,
            "coefficients": self.coefficients.to_dict("list"),
            "standard_errors": self.standard_errors.to_dict("list"),
            "confidence_intervals": self.confidence_intervals,
            "criteria": self.criteria,
        }

    def _facts(self) -> dict[str, str]:
        spans = [" to ".join(map(label, pair)) for pair in self.confidence_intervals]
        intervals = {"Intervals": ", ".join(spans)} if spans else {}
        return super()._facts() | intervals | {"SSR": f"{self.ssr:.6g}"}

    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return (self.to_frame(),)

    def _tables_beside_coefficients(self) -> tuple[pd.DataFrame, ...]:
        return ()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SupFResult(TestResult, SearchResult):
    """One of the tests in a `MultipleBreaksResult`: a `TestResult` with this further attribute.

    Attributes
    ----------
    path : pandas.Series or None
        For sup-F(1), the F statistic at each candidate date. The test takes the least-squares
        date, where a robust statistic need not be at its maximum.
    """


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MultipleBreaksResult(Result):
    """The result of `multiple_breaks`: a `Result` whose breaks are those chosen.

    Attributes
    ----------
    sup_f : dict of SupFResult
        For each k, the test of no break against k breaks.
    udmax : TestResult
        The test of no break against any number of breaks up to the maximum.
    sequential : dict of TestResult
        For each k, the test of k breaks against k + 1. A k is missing if no regime has room for
        another break.
    n_breaks : int
        The number of breaks chosen. It is zero if UDmax does not reject. Otherwise it is the first
        k whose sequential test does not reject.
    leads_lags : int or None
        The leads and lags of dynamic OLS.
    two_step : pandas.DataFrame or None
        If asked for, each coefficient's test. It has no rows if no break is found.
    path : pandas.Series
        The F statistic for one break at each candidate date.
    """

    sup_f: dict[int, SupFResult]
    udmax: TestResult
    sequential: dict[int, TestResult]
    level: float
    leads_lags: int | None
    two_step: pd.DataFrame | None = None

    @property
    def n_breaks(self) -> int:
        return len(self.break_obs)

    @property
    def path(self) -> pd.Series | None:
        return self.sup_f[1].path

    def power(self, level: float = 0.05, shift: float | None = None, **options: Any) -> float:
        """Return the probability that UDmax finds a break: see `TestResult.power`."""
        return self.udmax.power(level, shift, **options)

    @property
    def conclusion(self) -> str:
        lead = f"At the {100 * self.level:g}% level the tests find"
        if not self.n_breaks:
            return f"{lead} no break. The data are consistent with a stable regression."
        dates = ", ".join(map(label, self.break_dates))
        finding = f"{lead} {counted(self.n_breaks, 'break')}, after {dates}."
        if self.two_step is None:
            return finding
        changed = ", ".join(self.two_step.index[self.two_step["pvalue"] <= self.level])
        if not changed:
            return f"{finding} In separate tests, no single coefficient is found to change."
        return f"{finding} In separate tests, these coefficients are found to change: {changed}."

    @property
    def tests(self) -> list[TestResult]:
        """Every single test, in the order of the table."""
        return [*self.sup_f.values(), self.udmax, *self.sequential.values()]

    def to_frame(self) -> pd.DataFrame:
        """Return one row a test."""
        return pd.concat([test.to_frame().set_axis([test.title]) for test in self.tests])

    def _figures(self) -> dict[str, Any]:
        second = {} if self.two_step is None else {"two_step": self.two_step.to_dict("index")}
        return second | {
            "n_breaks": self.n_breaks,
            "leads_lags": self.leads_lags,
            "sup_f": {k: test.to_dict() for k, test in self.sup_f.items()},
            "udmax": self.udmax.to_dict(),
            "sequential": {k: test.to_dict() for k, test in self.sequential.items()},
        }

    def _facts(self) -> dict[str, str]:
        hypotheses = {"Null": self.udmax.null_hypothesis, "Alternative": self.udmax.alternative}
        return hypotheses | super()._facts() | {"UDmax p-value": self.udmax.describe_pvalue()}

    def _tables(self) -> tuple[pd.DataFrame, ...]:
        frame = self.to_frame()[["statistic", "cv_0.05", "pvalue", "break_dates"]]
        frame.columns = ["statistic", "5% value", "p-value", "dates"]
        if self.two_step is None or self.two_step.empty:
            return (frame.reset_index(names="test"),)
        return frame.reset_index(names="test"), self.two_step.reset_index()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BaiPerronResult(MultipleBreaksResult):
    """The result of `bai_perron`: a `MultipleBreaksResult` with this further attribute.

    A sequential test for which no regime has room has a statistic of zero.

    Attributes
    ----------
    wdmax : TestResult
        A weighted UDmax test. The weights give every sup-F(k) the same critical value.
    """

    wdmax: TestResult

    @property
    def tests(self) -> list[TestResult]:
        return [*self.sup_f.values(), self.udmax, self.wdmax, *self.sequential.values()]

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"wdmax": self.wdmax.to_dict()}

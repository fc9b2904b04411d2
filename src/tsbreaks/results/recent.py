"""The results of `cusum`, `end_of_sample` and `monitor`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from tsbreaks.data.calendar import label
from tsbreaks.data.labels import dates_at
from tsbreaks.null.subsampled import Subsampled
from tsbreaks.results.base import Result
from tsbreaks.results.single import TestResult

if TYPE_CHECKING:
    from altair import TopLevelMixin


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CusumResult(TestResult):
    """The result of `cusum`: a `TestResult` with these further attributes.

    Its one break is the date at which the path is largest relative to the boundary, whether or not
    the test rejects. With recursive residuals, that date can be long after the true break.

    Attributes
    ----------
    path : pandas.Series
        The cumulated and standardised residuals by date.
    boundary : pandas.Series
        The test rejects at the 5% level if the path's absolute value exceeds this boundary.
    crossing : date or None
        The first date at which it does. With OLS residuals, that can be before the break.
    recursive : bool
        Whether the residuals are recursive.
    """

    path: pd.Series
    boundary: pd.Series
    recursive: bool
    _dates_heading = "Maximum at"
    _exported = ("crossing",)

    @property
    def crossing(self) -> Any:
        outside = self.path.index[self.path.abs() > self.boundary]
        return dates_at(outside, [1])[0] if outside.size else None

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the path between its 5% boundaries.

        A dashed line marks the recursive path's first crossing, or the OLS path's peak.
        """
        from tsbreaks.display.charts import within_boundary

        crossing = () if self.crossing is None else (self.crossing,)
        dates = crossing if self.recursive else self.break_dates
        return within_boundary(self.path, self.boundary, "5% boundary", self.title, dates)

    def _facts(self) -> dict[str, str]:
        if self.crossing is None or not self.recursive:
            return super()._facts()
        return super()._facts() | {"First crossing": label(self.crossing)}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class EndOfSampleResult(TestResult):
    """The result of `end_of_sample`: a `TestResult` with this further attribute.

    Its one break is the stable period's last date. `power` puts its break there too.

    Attributes
    ----------
    path : pandas.Series
        The statistic of each subsample of the stable period, and then of the tested observations.
        Each is labelled by its last date.
    """

    path: pd.Series
    _dates_heading = "Stable up to"

    def describe_pvalue(self) -> str:
        if isinstance(self.null, Subsampled):  # a share of zero is not a tiny probability
            return f"{self.pvalue:.3g} ({self.null.method})"
        return super().describe_pvalue()

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the subsamples' statistics and the 5% critical value."""
        from tsbreaks.display.charts import over_time

        index = self.series.index
        tested = pd.Series(self.statistic, index[self.break_obs[0] - 1 :])
        curves = {
            "earlier subsamples, by last date": self.path.iloc[:-1].reindex(index),
            "5% boundary": pd.Series(self.critical_values[0.05], index),
            "the tested subsample": tested.reindex(index),
        }
        return over_time(curves, self.title, "statistic", self.break_dates)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MonitorResult(Result):
    """The result of `monitor`: a `Result` with these further attributes.

    `break_dates` holds the alarm, if there is one. The break itself came some time before it.

    Attributes
    ----------
    alarm : date or None
        The first date at which the path's absolute value exceeds the boundary.
    path, boundary : pandas.Series
        The cumulated and standardised forecast errors after the history, and their boundary.
    level : float
        The probability of a false alarm that the boundary allows.
    """

    path: pd.Series
    boundary: pd.Series
    level: float
    _dates_heading = "Alarm at"

    @property
    def alarm(self) -> Any:
        return self.break_dates[0] if self.break_obs else None

    @property
    def conclusion(self) -> str:
        at_level = f"at the {100 * self.level:g}% level"
        if self.alarm is None:
            return (
                f"No alarm {at_level}: the later data are consistent with the regression fitted "
                "to the history."
            )
        side = "above" if self.path.iloc[self.break_obs[0] - self.nobs - 1] > 0 else "below"
        return (
            f"Alarm at {label(self.alarm)}, {at_level}. By that date the series had run too far "
            f"{side} the forecasts made from its history."
        )

    def to_frame(self) -> pd.DataFrame:
        row = self._figures() | {"nobs": self.nobs}
        return pd.DataFrame([row], index=[self.series.name])

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the path between its boundaries, with the alarm marked."""
        from tsbreaks.display.charts import within_boundary

        name = f"{100 * self.level:g}% boundary"
        return within_boundary(self.path, self.boundary, name, self.title, self.break_dates)

    def _figures(self) -> dict[str, Any]:
        ratio = float((self.path.abs() / self.boundary).max())
        return {"alarm": self.alarm, "level": self.level, "largest_ratio_to_boundary": ratio}

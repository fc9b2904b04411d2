"""What every result offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pandas as pd

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.data.calendar import index_warnings, label
from tsbreaks.data.checks import flat_stretch_warnings
from tsbreaks.data.labels import dates_at
from tsbreaks.deferred import deferrable, later, now
from tsbreaks.display.summary import CaptionedTable, Summary
from tsbreaks.model.estimate_table import Estimates, from_arrays
from tsbreaks.results.advice import arranged

if TYPE_CHECKING:
    from altair import TopLevelMixin


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(ABC):
    """The base of all results. Print one for a summary.

    Attributes
    ----------
    series : pandas.Series
        The series tested.
    nobs : int
        The number of observations used.
    break_obs : tuple of int
        For each break, the number of observations up to it.
    break_dates : tuple
        For each break, the label of the old regime's last observation.
    fitted : pandas.Series or None
        The fitted trend or regression.
    estimates : pandas.DataFrame
        The fitted model's coefficients: term, regime, estimate, se, t and pvalue. It also has
        `notes`, `conf_int()` and `to_latex()`. It is computed on first use.
    settings : dict
        The choices behind the result.
    warnings : tuple of str
        Reasons to distrust the result, the most important first.
    """

    title: str
    series: pd.Series = deferrable()
    break_obs: tuple[int, ...] = ()
    fitted: pd.Series | None = deferrable(None)
    settings: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = deferrable(())
    lost: tuple[int, int] = (0, 0)  # observations given up to lags and to leads
    estimator: Callable[[], Estimates] | None = None  # it must pickle
    _dates_heading: ClassVar[str] = "Break dates"

    def __post_init__(self) -> None:
        given = vars(self)["warnings"], self._warnings_of_parts()
        object.__setattr__(self, "warnings", later(_all_warnings, self.series, *given))
        # The user gets a copy, so that editing it cannot change the fields that are still to come.
        object.__setattr__(self, "series", later(self.series.copy))

    @property
    def nobs(self) -> int:
        return self.series.size - sum(self.lost)

    @property
    def break_dates(self) -> tuple[Any, ...]:
        return dates_at(self.series.index, self.break_obs)

    @cached_property
    def estimates(self) -> Estimates:
        if self.estimator is None:
            return from_arrays([], [], [], [], notes=["This result has no coefficients."])
        return self.estimator()

    @property
    @abstractmethod
    def conclusion(self) -> str:
        """The finding, in a plain sentence."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the main figures as a table."""

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as built-in types, ready for JSON."""
        common = {
            "test": self.title,
            "series": self.series.name,
            "nobs": self.nobs,
            "break_obs": self.break_obs,
            "break_dates": self.break_dates,
            "settings": self.settings,
        }
        closing = {"conclusion": self.conclusion, "warnings": self.warnings}
        return _plain(common | self._figures() | closing)

    def with_warnings(self, warnings: tuple[str, ...]) -> Self:
        """Return a copy that has these warnings too."""
        result = copy(self)
        object.__setattr__(result, "warnings", arranged(self.warnings + warnings))
        return result

    def with_estimator(self, estimator: Callable[[], Estimates]) -> Self:
        """Return a copy whose `estimates` come from `estimator`."""
        result = copy(self)
        vars(result).pop("estimates", None)
        object.__setattr__(result, "estimator", estimator)
        return result

    def summary(self) -> Summary:
        """Return the printed result together with its coefficients, as statsmodels does.

        It has `as_text()`, `as_html()`, `as_latex()`, `as_csv()` and `tables`.
        """
        brief, named = self._summary(), self._coefficients().items()
        tables = [own.shown(heading) for heading, own in named if len(own)]
        return replace(
            brief, parts=(*tables, *map(CaptionedTable, self._tables_beside_coefficients()))
        )

    def to_latex(self) -> str:
        """Return the printed result as LaTeX tables that need no package."""
        return self._summary().as_latex()

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the series, its fit and its breaks."""
        from tsbreaks.display.charts import over_time  # Altair is slow to import

        curves = {"observed": self.series}
        if self.fitted is not None:
            curves["fitted"] = self.fitted
        return over_time(curves, self.title, str(self.series.name), self.break_dates)

    def __repr__(self) -> str:
        return self._summary().as_text()

    def _repr_html_(self) -> str:
        return self._summary().as_html()

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """Return this result's own entries of `to_dict`."""

    def _warnings_of_parts(self) -> tuple[str, ...]:
        return ()

    def _facts(self) -> dict[str, str]:
        first, last = self.series.index[[self.lost[0], -1 - self.lost[1]]]
        sample = f"{self.series.name}, {label(first)} to {label(last)} ({self.nobs} observations)"
        facts = {"Sample": sample}
        for name, value in self.settings.items():
            text = f"{value:.4g}" if isinstance(value, float) else str(value)
            facts[name.replace("_", " ").capitalize()] = text
        if self.break_obs:
            facts[self._dates_heading] = ", ".join(map(label, self.break_dates))
        return facts

    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return ()

    def _coefficients(self) -> dict[str, Estimates]:
        """Return the tables of coefficients in `summary`, by heading."""
        return {"Estimates": self.estimates}

    def _tables_beside_coefficients(self) -> tuple[pd.DataFrame, ...]:
        """Return those of `_tables` that do not repeat the coefficients."""
        return self._tables()

    def _summary(self) -> Summary:
        tables = tuple(map(CaptionedTable, self._tables()))
        return Summary(self.title, self._facts(), self.conclusion, self.warnings, tables)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SearchResult(Result):
    """A `Result` that may come from a search over one date.

    Attributes
    ----------
    path : pandas.Series or None
        If one date was searched for, the search's criterion at each candidate date. It is computed
        on first use.
    """

    scan: Callable[[], pd.Series] | None = None  # it must pickle

    @cached_property
    def path(self) -> pd.Series | None:
        return None if self.scan is None else self.scan()


def _all_warnings(series: pd.Series, *groups: tuple[str, ...]) -> tuple[str, ...]:
    on_data = (*index_warnings(series.index), *flat_stretch_warnings(series))
    caveats = [Caveat(text, Concern.DATA) for text in on_data]
    return arranged(caveats + [text for group in groups for text in now(group)])


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, str):
        return str(value)  # a warning is of a subclass
    return value if value is None or isinstance(value, int | float) else label(value)

"""The tests that the report's notebook of version 0.1.0 runs, one after another."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import tsbreaks as tb
from tsbreaks.aliases import TrendName
from tsbreaks.data import checks
from tsbreaks.errors import one_of
from tsbreaks.inference.published_tests import LONGEST_BOOTSTRAP, inference_for
from tsbreaks.report.study import paragraph
from tsbreaks.results.quiet import quietly

__all__ = ["Survey", "choose_trend", "paragraph"]


def choose_trend(series: pd.Series, trend: str | None) -> tuple[TrendName, str]:
    """Return "c" or "ct", and a sentence that says why."""
    values = checks.standardise(series.to_numpy())[0]
    share = np.corrcoef(np.arange(series.size), values)[0, 1] ** 2
    names: list[TrendName] = ["c", "ct"]
    chosen = one_of("trend", trend or ("ct" if share > 0.5 else "c"), names)
    reason = "as you asked" if trend else f"since a line explains {share:.0%} of its variance"
    shape = "a linear trend" if chosen == "ct" else "a constant"
    return chosen, f"The series is tested around {shape}, {reason}."


class Survey:
    """Runs each test that the series allows, and keeps the reason for any that it does not."""

    def __init__(self, series: pd.Series, trend: str | None) -> None:
        self.series = checks.as_series(series)
        self.trend, self.trend_note = choose_trend(self.series, trend)
        self.results: dict[str, Any] = {}
        self.inference: dict[str, Any] = {}
        if series.size <= LONGEST_BOOTSTRAP:
            self.inference = inference_for(series.size)

    def stationarity(self) -> None:
        kind = "both" if self.trend == "ct" else "level"
        tb.kpss(self.series, trend=self.trend)  # a series that this refuses has no report
        for count, name in enumerate(["no break", "one break", "two breaks"]):
            self._run(name, tb.kpss, trend=self.trend, breaks=[kind] * count, **self.inference)
        self._run("a smooth transition", tb.smooth_kpss, trend=self.trend, **self.inference)

    def breaks(self) -> None:
        """Look for shifts in the mean or, around a trend, in the average change."""
        target = self.series
        if self.trend == "ct":
            paragraph(
                "Because the series has a trend, these tests look for breaks in its average change."
            )
            target = target.diff().iloc[1:].rename(f"change in {target.name}")
        tests = self._run("count", tb.multiple_breaks, target, **self.inference)
        if tests and tests.n_breaks:
            options = {"n_breaks": tests.n_breaks, "serial_correction": True} | self.inference
            self._run("dates", tb.find_breaks, target, **options)

    def memory(self) -> None:
        if self.trend == "ct":
            paragraph("The Double-KPSS test allows no trend, so it is not run. Try --diff.")
        else:
            self._run("memory", tb.double_kpss)

    def findings(self) -> list[str]:
        """Return what the results do and do not support."""
        names = [
            n
            for n in ("no break", "one break", "two breaks", "a smooth transition")
            if n in self.results
        ]
        listing = ", ".join(f"{self.results[n].pvalue:.2g} with {n}" for n in names)
        kept = [name for name in names if not self.results[name].rejects()]
        kind = "bootstrap" if self.inference else "standard"
        lines = [f"The {kind} p-values for stationarity are {listing}."]
        if not kept:
            lines.append(
                "Stationarity is rejected around every trend. The series may have a unit root, "
                "or a trend of another shape."
            )
        else:
            lines.append(
                f"The simplest model that is not rejected has {kept[0]}. This does not prove "
                "stationarity. These tests often miss a unit root, especially when breaks are "
                "allowed."
            )
        if "count" in self.results:
            count = self.results["count"]
            lines.append(f"For the mean of {count.series.name}: {count.conclusion}")
            if count.n_breaks and not kept and self.trend == "c":
                lines.append(
                    "A unit root can be mistaken for breaks, so do not rely on these dates."
                )
        if "memory" in self.results:
            lines.append(self.results["memory"].conclusion)
        lines += self._outliers()
        return [
            *lines,
            "Several tests were run on the same data, and no p-value allows for that. None of "
            "them says why a series changed, and none allows for seasonality.",
        ]

    def _outliers(self) -> list[str]:
        """Return the first warning of outliers that any test gave."""
        warned = (text for result in self.results.values() for text in result.warnings)
        return [text.partition(" To leave")[0] for text in warned if "gross outlier" in text][:1]

    def _run(
        self, name: str, test: Callable[..., Any], series: pd.Series | None = None, **options: Any
    ) -> Any:
        from IPython.display import display

        try:
            with quietly():
                result = test(self.series if series is None else series, **options)
        except tb.InputError as error:
            paragraph(f"{test.__name__} ({name}) could not be run. {error}")
            return None
        self.results[name] = result
        display(result)
        if name not in ("no break", "count", "memory"):
            display(result.plot())
        return result

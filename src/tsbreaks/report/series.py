"""The report on one series: a rendering of `analyse`."""

from typing import Any

import pandas as pd

import tsbreaks as tb
from tsbreaks.aliases import TrendName
from tsbreaks.display import notebook
from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.display.summary import latex_table
from tsbreaks.inference.analyse import FEWEST_OBSERVATIONS, MOST_OBSERVATIONS
from tsbreaks.report.study import Study, paragraph
from tsbreaks.report.survey import choose_trend
from tsbreaks.results import wording
from tsbreaks.results.crossing import CANNOT_TELL

_IN_FULL = "Each test in full"
METHOD = (
    "The probabilities come from the function analyse, whose method is our own and has not been "
    "refereed. They are posterior probabilities, not p-values."
)


def series_study(frame: pd.DataFrame, trend: TrendName | None, notes: list[str]) -> Study:
    """Return the report on a frame's first column. Its other columns are fixed dummies."""
    if FEWEST_OBSERVATIONS <= len(frame) <= MOST_OBSERVATIONS:
        return SeriesStudy(analysis_of(frame, trend), notes)
    return UnanalysedStudy(frame, trend, notes)


def analysis_of(frame: pd.DataFrame, trend: TrendName | None) -> tb.AnalysisResult:
    return tb.analyse(frame.iloc[:, 0], trend=trend, fixed=_dummies(frame))


class SeriesStudy(Study):
    def __init__(self, analysis: tb.AnalysisResult, notes: list[str]) -> None:
        super().__init__(analysis.nobs, [*notes, METHOD])
        self.analysis, self.series = analysis, analysis.series
        self.verdict, self.trend = analysis.verdict, analysis.trend
        self.title = f"Report on {self.series.name}"

    def answer(self) -> list[str]:
        return wording.findings(self.analysis)

    def picture(self) -> Any:
        return self.analysis.plot()

    def show_answer(self) -> None:
        super().show_answer()
        analysis = self.analysis
        paragraph("The next step", tag="h2")
        paragraph(*analysis.warnings, analysis.advice)
        paragraph("Other descriptions", tag="h2")
        if analysis.alternatives:
            undecided = analysis.verdict == CANNOT_TELL
            paragraph(f"These descriptions of the series {'remain' if undecided else 'also fit'}.")
            notebook.show_html(_left_aligned(analysis.table_of_alternatives()))
        else:
            paragraph("No other description is even a hundredth as probable as the best.")

    def show_details(self) -> None:
        analysis = self.analysis
        table = analysis.table_of_tests()
        paragraph(
            "The table gives published tests, which you can cite in a paper. The KPSS, DF-GLS "
            "and MZt tests take the trend and breaks above as given, and the others search for "
            "dates of their own. A p-value of 0.05 or less rejects the null hypothesis at the 5% "
            "level."
        )
        notebook.show_frame(table, ".3f")
        files = {"CSV": ("tests.csv", csv_text(table)), "LaTeX": ("tests.tex", latex_table(table))}
        links = [notebook.link_to(*own, kind) for kind, own in files.items()]
        notebook.show_html(f"<p>Download the table as {' or '.join(links)}.</p>")
        paragraph(*analysis.disagreements() or ["None of these tests contradicts the answer."])
        paragraph("A paragraph for a paper", tag="h2")
        paragraph(*analysis.methods().split("\n\n"))
        self.sections["The analysis in full, with its estimates"] = [analysis]
        self.sections[_IN_FULL] = [
            own.result or f"The {own.name} test could not be run. {own.refusal}"
            for own in analysis.published
        ]
        super().show_details()


class UnanalysedStudy(Study):
    """A series that is too short or too long for `analyse` gets two tests that allow a break."""

    def __init__(self, frame: pd.DataFrame, trend: TrendName | None, notes: list[str]) -> None:
        self.series, fixed = frame.iloc[:, 0], _dummies(frame)
        self.trend, why = choose_trend(self.series, trend)
        super().__init__(len(frame), [*notes, why])
        self.title, kind = (
            f"Report on {self.series.name}",
            "both" if self.trend == "ct" else "level",
        )
        options: dict[str, Any] = {"trend": self.trend, "fixed": fixed} | self.inference
        self.results = [
            tb.kpss(self.series, **options)
        ]  # A series that this refuses has no report.
        self.sections[_IN_FULL] += self.results
        self.results.append(self.run(_IN_FULL, tb.kpss, self.series, breaks=kind, **options))
        if fixed is None:
            options = {"shift": kind} | self.inference
            self.results.append(self.run(_IN_FULL, tb.zivot_andrews, self.series, **options))

    def answer(self) -> list[str]:
        lead = (
            f"The full analysis needs between {FEWEST_OBSERVATIONS} and {MOST_OBSERVATIONS:,} "
            f"observations, and this series has {self.series.size:,}. The report therefore gives "
            "no verdict, only the results of separate tests."
        )
        return [lead, *(f"{own.title}. {own.conclusion}" for own in self.results if own)]

    def picture(self) -> Any:
        return (self.results[1] or self.results[0]).plot()


def _dummies(frame: pd.DataFrame) -> pd.DataFrame | None:
    return frame.iloc[:, 1:] if frame.shape[1] > 1 else None


def _left_aligned(table: pd.DataFrame) -> str:
    return f'<div class="tsb-sentences">{notebook.frame_html(table)}</div>'

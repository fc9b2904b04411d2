"""The report on several series: one row and one small chart for each."""

import html
from collections import Counter
from functools import partial

import pandas as pd

import tsbreaks as tb
from tsbreaks.aliases import TrendName
from tsbreaks.data.calendar import label
from tsbreaks.data.prepare import Prepared
from tsbreaks.display import notebook
from tsbreaks.display.sparkline import sparkline
from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.errors import counted
from tsbreaks.montecarlo.engine import run_each
from tsbreaks.report.series import METHOD, analysis_of
from tsbreaks.report.study import Study, paragraph
from tsbreaks.results import wording
from tsbreaks.results.crossing import OUTCOMES

_HEADINGS = ("series", "", "verdict", "probability of stationarity", "breaks and outliers")


class SeveralStudy(Study):
    def __init__(self, prepared: Prepared, trend: TrendName | None, notes: list[str]) -> None:
        super().__init__(0, [*notes, METHOD])
        self.title = f"Report on {len(prepared)} series"
        found = run_each(partial(_analysis, prepared, trend), len(prepared), "report", "series")
        self.found = [(name, own) for (name, _), own in zip(prepared, found, strict=True)]
        self.analyses = [own for own in found if not isinstance(own, str)]
        if not self.analyses:
            raise tb.InputError(found[0])
        self.sections["Each series in words"] = [
            " ".join([own.conclusion, *own.warnings]) for own in self.analyses
        ]

    def answer(self) -> list[str]:
        verdicts = Counter(own.verdict for own in self.analyses)
        counts = [
            f"{outcome} for {verdicts[outcome]} series" for outcome in OUTCOMES if verdicts[outcome]
        ]
        if refused := len(self.found) - len(self.analyses):
            counts.append(f"not analysed for {refused} series")
        broken = sum(bool(own.breaks) for own in self.analyses)
        total = sum(own.n_breaks for own in self.analyses)
        breaks = f"There {'is' if total == 1 else 'are'} {counted(total, 'well supported break')}"
        return [
            f"The verdicts are: {'; '.join(counts)}. A verdict of a unit root also covers a root "
            "too near one to be distinguished from it.",
            f"{breaks}, in {broken} of the series." if total else "No break is well supported.",
        ]

    def table(self) -> str:
        head = "".join(f"<th>{name}</th>" for name in _HEADINGS)
        rows = "".join(
            f"<tr><th>{html.escape(str(name))}</th>{_cells(own)}</tr>" for name, own in self.found
        )
        answers = pd.concat(own.to_frame() for own in self.analyses).rename_axis("series")
        return (
            '<div class="tsb-sentences"><div class="tsb-scroll tex2jax_ignore mathjax_ignore">'
            f'<table class="tsb-frame"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
            f"</div></div>{notebook.download('answers.csv', csv_text(answers, index=True))}"
        )

    def show_details(self) -> None:
        paragraph(
            "Each series is analysed separately. To see the alternative models and the published "
            "tests for one series, ask for a report on that series with --column. In a panel, "
            "pick its unit with --where."
        )
        super().show_details()


def _analysis(prepared: Prepared, trend: TrendName | None, number: int) -> tb.AnalysisResult | str:
    frame = prepared[number][1]
    try:
        return frame if isinstance(frame, str) else analysis_of(frame, trend)
    except tb.InputError as error:
        return str(error)


def _cells(own: tb.AnalysisResult | str) -> str:
    if isinstance(own, str):
        return f'<td colspan="{len(_HEADINGS) - 1}">{html.escape(own)}</td>'
    events = [
        wording.breaks_phrase(own.breaks, own.break_dates) if own.breaks else "no clear break"
    ]
    events += [f"an outlier at {label(date)}" for date in own.outliers[:3]]
    events += ["further outliers"] * (len(own.outliers) > 3) + ["see its warning"] * bool(
        own.warnings
    )
    span = " to ".join(map(label, own.series.index[[0, -1]]))
    chart = sparkline(own.series.to_numpy(), own.mean_path.to_numpy(), own.break_obs)
    texts = [own.verdict, wording.probability(own.probability_stationary), "; ".join(events)]
    cells = [f"{chart}<br><small>{html.escape(span)}</small>", *map(html.escape, texts)]
    return "".join(f"<td>{cell}</td>" for cell in cells)

"""The report on a regression: is it cointegrated, when did it break, and by how much?"""

from typing import Any

import pandas as pd

import tsbreaks as tb
from tsbreaks.data.calendar import label
from tsbreaks.display import charts, notebook
from tsbreaks.report.study import Study, breaks_sentence
from tsbreaks.results.crossing import CANNOT_TELL, CONFLICT, STATIONARY, UNIT_ROOT, cross
from tsbreaks.results.wording import pvalue

_COINTEGRATION, _BREAKS = "Cointegration", "How many breaks, and when"
_NOT_COINTEGRATED = (
    "If the series are not cointegrated, the estimated breaks and coefficients are spurious."
)
_TAKEN_AS_STATIONARY = (
    "These tests assume that the errors are stationary. Pass any I(1) regressor as --z, and any "
    "trend as --fixed trend."
)


class RegressionStudy(Study):
    """`z` is I(1) and `x` stationary. Their coefficients may break, and those of `fixed` not."""

    def __init__(
        self,
        y: pd.Series,
        notes: list[str],
        z: pd.DataFrame | None = None,
        x: pd.DataFrame | None = None,
        fixed: pd.DataFrame | None = None,
    ) -> None:
        super().__init__(y.size, notes)
        self.y, self.z = y, z
        self.names = [name for part in (z, x, fixed) if part is not None for name in part]
        self.title = f"Report on {y.name}, regressed on {', '.join(self.names[:6])}"
        self.verdict, self.kpss, self.unit_root = CANNOT_TELL, None, None
        if z is not None:
            options = {"shift": "regime"} | self.inference
            self.kpss = self.run(_COINTEGRATION, tb.cointegration_kpss, y, z, **options)
            self.unit_root = self.run(_COINTEGRATION, tb.gregory_hansen, y, z, **options)
        if self.kpss is not None and self.unit_root is not None:
            self.verdict = cross(self.kpss, self.unit_root)

        dynamic = None if z is None else "bic"
        given = {"z": z, "x": x, "x_fixed": fixed, "leads_lags": dynamic, "two_step": fixed is None}
        self.count = self.run(_BREAKS, tb.multiple_breaks, y, **given, **self.inference)
        self.dated = None
        if self.count is not None:
            model = {"z": z, "fixed": fixed, "leads_lags": self.count.leads_lags}
            model |= {"n_breaks": self.count.n_breaks, "serial_correction": True}
            self.dated = self.run(_BREAKS, tb.find_breaks, y, x, **model, **self.inference)

    def answer(self) -> list[str]:
        dated = self.dated if self.count is not None and self.count.n_breaks else None
        breaks = breaks_sentence("The relation", self.count, dated)
        caution = self.gravest_warning() or ""
        if self.z is None:
            return [breaks, self._which(), f"{_TAKEN_AS_STATIONARY} {caution}".strip()]
        if self.verdict != STATIONARY:
            caution = f"{_NOT_COINTEGRATED} {caution}".strip()
        return [self._cointegration(), breaks, caution or self._which()]

    def picture(self) -> Any:
        curves = {"observed": self.y}
        if self.dated is None:
            return charts.over_time(curves, str(self.y.name))
        curves["fitted"] = self.dated.fitted
        return charts.over_time(curves, str(self.y.name), dates=self.dated.break_dates)

    def table(self) -> str:
        if self.dated is None:
            return ""
        regimes, columns = self.dated.to_frame(), {}
        for _, regime in regimes.iterrows():
            span = f"{label(regime['first'])} to {label(regime['last'])}"
            columns[span] = [
                f"{regime[n]:.4g} ({regime[n + ' se']:.2g})" for n in ["const", *self.names]
            ]
        table = notebook.frame_html(pd.DataFrame(columns, ["intercept", *self.names]))
        return f"<p><b>Coefficients by regime</b>, with standard errors.</p>{table}"

    def _cointegration(self) -> str:
        if self.kpss is None or self.unit_root is None:
            return (
                "The data cannot tell whether the series are cointegrated: a test could not be run."
            )
        ours, theirs = pvalue(self.kpss), pvalue(self.unit_root)
        return {
            STATIONARY: (
                "The series are cointegrated, with a break allowed. The null hypothesis of no "
                f"cointegration is rejected ({theirs}), and that of cointegration is not ({ours})."
            ),
            UNIT_ROOT: (
                "The series are not cointegrated, even with a break allowed. The null hypothesis "
                f"of cointegration is rejected ({ours}), and that of no cointegration is not "
                f"({theirs})."
            ),
            CANNOT_TELL: "The data cannot tell whether the series are cointegrated: with a break "
            f"allowed, neither cointegration ({ours}) nor its absence ({theirs}) is rejected.",
            CONFLICT: "The tests conflict: with a break allowed, both cointegration "
            f"({ours}) and its absence ({theirs}) are rejected.",
        }[self.verdict]

    def _which(self) -> str:
        steps = None if self.count is None else self.count.two_step
        if steps is None or steps.empty:
            return "The coefficients are in the table below."
        changed = ", ".join(steps.rename({"const": "intercept"}).query("pvalue <= 0.05").index)
        if not changed:
            return "In separate tests, no single coefficient is found to change."
        return f"In separate tests, these coefficients are found to change: {changed}."

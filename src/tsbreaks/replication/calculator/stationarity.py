"""The calculator's KPSS tests of stationarity."""

from dataclasses import replace
from functools import partial

import numpy as np

from tsbreaks.core.trend.broken import BOTH, LEVEL, SLOPE
from tsbreaks.null import NullDistribution
from tsbreaks.null.fixed_b_kpss import kpss_law
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.null.transition import transition_limit
from tsbreaks.replication.calculator import published
from tsbreaks.replication.calculator.grid import Axis, Family, Selection
from tsbreaks.replication.carrion_sanso_2005.tables import MODELS as TWO_BREAK_MODELS
from tsbreaks.replication.harvey_mills_2004 import HARVEY_MILLS
from tsbreaks.replication.harvey_mills_2004.critical_values import unconditional
from tsbreaks.replication.harvey_mills_2004.experiments import MODELS, smooth_form
from tsbreaks.replication.harvey_mills_2004.tables import LIMIT_STEPS
from tsbreaks.replication.run import Run

TRENDS = {False: "a constant", True: "a linear trend"}
KINDS = {LEVEL: "level", SLOPE: "slope", BOTH: "both"}
_CHANGES = {LEVEL: "the level", SLOPE: "the slope", BOTH: "the level and the slope"}
_FRACTIONS = np.linspace(0.002, 0.998, 13).round(4).tolist()
_MIDPOINTS = [0.01, 0.02, 0.035, 0.05, 0.075, *(np.arange(2, 11) / 20).tolist()]
_SPEEDS = [0.5, 0.9, 1.5, 2.1, 3, 4.7, 7.5, 10.6, 15, 21, 30, 60, 120]
_NO_CHANGE = "The simulated series are white noise, with no change in the trend."


def known_breaks() -> Family:
    # Cho's table of fixed-b values starts with the usual ones, at b = 0.
    cells = published.cells("cho_2014", "table_3_2")
    usual = published.fields(
        cells[(cells["statistic"] == "kpss") & (cells["b"].astype(float) == 0)]
    )
    one_date = [Axis("break fraction", np.linspace(0.002, 0.998, 21).round(4).tolist(), 0.5)]
    cases = []
    for linear, trend in TRENDS.items():
        unbroken = partial(broken_trend_limit, linear)
        cases.append(Selection([trend, "none"], unbroken, **({} if linear else usual)))
        for kind in KINDS if linear else [LEVEL]:
            null = partial(_one_break, kind, linear=linear)
            cases.append(Selection([trend, f"one: {KINDS[kind]}"], null, one_date))
    two_dates = [
        Axis("fraction of the break named first", _FRACTIONS, 0.3),
        Axis("fraction of the break named second", _FRACTIONS, 0.6),
    ]
    for number, (model, kinds) in enumerate(TWO_BREAK_MODELS.items(), 2):
        linear, cells = model != "AAn", published.cells("carrion_sanso_2005", f"table_{number}")
        choices = [TRENDS[linear], f"two: {KINDS[kinds[0]]} and {KINDS[kinds[1]]} ({model})"]
        null = partial(_two_breaks, kinds, linear=linear)
        values = published.fields(cells, ["lambda1", "lambda2"])
        cases.append(Selection(choices, null, two_dates, two_dates=True, **values))
    about = (
        "The null hypothesis is stationarity. A break fraction is the share of the sample up to "
        "the break. A break in “both” changes the level and the slope."
    )
    return Family("KPSS, up to two breaks at given dates", ["trend", "breaks"], cases, about)


def _one_break(kind: int, fraction: float, *, linear: bool) -> NullDistribution:
    return broken_trend_limit(linear, (kind,), (fraction,))


def _two_breaks(
    kinds: tuple[int, ...], first: float, share: float, *, linear: bool
) -> NullDistribution:
    return broken_trend_limit(linear, kinds, (first, first + share * (1 - first)))


def estimated_break(run: Run) -> Family:
    cells, cases = published.cells(HARVEY_MILLS.name, "table_1"), []
    for trim in (0.15, HARVEY_MILLS.design["trim"]):
        trimmed = replace(run, design={"trim": trim})
        for (model, size), own in cells.groupby(["model", "nobs"], sort=False):
            nobs = LIMIT_STEPS if size == "inf" else int(size)
            null = partial(unconditional, trimmed, model, "min_ssr", nobs)
            values = published.fields(own) if trim == HARVEY_MILLS.design["trim"] else {}
            cases.append(Selection([*_model(model), f"{trim:g}", str(nobs)], null, **values))
    about = f"The null hypothesis is stationarity. Least squares chooses the date. {_NO_CHANGE}"
    lists = ["trend", "what changes", "trimming", "sample size"]
    return Family("KPSS, one break at an estimated date", lists, cases, about)


def known_transition() -> Family:
    axes = [Axis("midpoint", _MIDPOINTS, 0.5, "mirrored"), Axis("speed", _SPEEDS, 15, "log")]
    cases = []
    for model, own in published.cells(HARVEY_MILLS.name, "table_3").groupby("model"):
        linear, tilt = smooth_form(model)
        null = partial(transition_limit, nobs=LIMIT_STEPS, linear=linear, tilt=tilt)
        values = published.fields(own, ["lambda", "gamma"])
        cases.append(Selection(_model(model), null, axes, **values))
    about = (
        "The null hypothesis is stationarity. The midpoint of the logistic transition is a "
        "fraction of the sample. The speed is Harvey and Mills' γ."
    )
    return Family("KPSS, a given smooth transition", ["trend", "what changes"], cases, about)


def estimated_transition(run: Run) -> Family:
    cells, cases = published.cells(HARVEY_MILLS.name, "table_2"), []
    for (model, size), own in cells.groupby(["model", "nobs"], sort=False):
        null = partial(unconditional, run, model, "smooth", int(size))
        cases.append(Selection([*_model(model), size], null, **published.fields(own)))
    about = f"The null hypothesis is stationarity. Least squares fits the transition. {_NO_CHANGE}"
    lists = ["trend", "what changes", "sample size"]
    return Family("KPSS, an estimated smooth transition", lists, cases, about)


def _model(name: str) -> list[str]:
    """Describe one of Harvey and Mills' models."""
    linear, kind = MODELS[name]
    return [TRENDS[linear], f"{_CHANGES[kind]} (model {name})"]


def fixed_b() -> Family:
    cells, cases = published.cells("cho_2014", "table_3_2"), []
    ratio = Axis("b = (lags + 1) / T", [0, 0.02, 0.05, *(np.arange(1, 10) / 10).tolist()], 0.1)
    for key, name in {"kpss": "levels", "kpss_diff": "differences"}.items():
        values = published.fields(cells[cells["statistic"] == key], ["b"])
        null = partial(kpss_law, demeaned=key == "kpss")
        cases.append(Selection([name], null, [ratio], lower_tail=key != "kpss", **values))
    about = (
        "The statistic uses Bartlett's kernel. In levels, the null hypothesis is stationarity "
        "around a constant. In differences, the null hypothesis is a unit root."
    )
    return Family("KPSS, fixed-b", ["series"], cases, about)

"""Use the book's controls as a reader would. Each function returns the faults that it finds."""

import re
from typing import Any

import numpy as np
from playwright.sync_api import Page

import tsbreaks as tb
from tsbreaks.null import NullDistribution

NOISE = np.random.default_rng(0).standard_normal((3, 1000))


def calculator_cases() -> list[tuple[dict[str, str], dict[str, float], Any]]:
    """Return choices, typed numbers that lie on no grid, and the library's result for the case."""
    y, x, steps = NOISE
    walk, size = steps.cumsum(), {"replications": 4000}
    kpss = {"test": "KPSS, up to two breaks at given dates", "trend": "a linear trend"}
    smooth = {"test": "KPSS, a given smooth transition", "trend": "a constant"}
    wald = {"test": "Wald test for a break at a known date", "statistic": "Wald(F)"}
    scan = {"test": "Wald test for a break at an unknown date", "statistic": "ExpW"}
    scan |= {"kernel": "Bartlett", "restrictions": "1", "trimming": "0.15"}
    unit_root = {"test": "Zivot-Andrews test of a unit root", "what changes": "the level (model A)"}
    model = {"test": "Kejriwal-Perron tests for multiple breaks", "the intercept": "breaks"}
    counts = ["breaking I(1) regressors", "fixed I(1) regressors", "breaking I(0) regressors"]
    shifted = y + 9 * (np.arange(y.size) >= y.size // 2)
    return [
        (
            kpss | {"breaks": "one: both"},
            {"break fraction": 0.237},
            tb.kpss(y, trend="ct", breaks="both", dates=237),
        ),
        (
            kpss | {"breaks": "two: level and slope (AB-BA)"},
            {"fraction of the break named first": 0.71, "fraction of the break named second": 0.34},
            tb.kpss(y, trend="ct", breaks=["level", "slope"], dates=[710, 340]),
        ),
        (
            smooth,
            {"midpoint": 0.63, "speed": 12},
            tb.smooth_kpss(y, trend="c", midpoint=0.63, speed=12),
        ),
        (
            {"test": "KPSS, fixed-b", "series": "levels"},
            {"b = (lags + 1) / T": 0.13},
            tb.double_kpss(y, lags=129).level_test,
        ),
        (
            wald | {"kernel": "Parzen", "restrictions": "1"},
            {"break fraction": 0.65, "b = bandwidth / T": 0.15},
            tb.wald_break(y, date=650, kernel="parzen", b=0.15),
        ),
        (scan, {"b = bandwidth / T": 0.15}, tb.wald_scan(y, b=0.15, summary="exp", **size)),
        (unit_root | {"sample size": "250"}, {}, tb.zivot_andrews(walk[:250], lags=0, **size)),
        (
            model | dict(zip(counts, "010", strict=True)) | {"statistic": "SEQ(2|1)"},
            {},
            tb.multiple_breaks(shifted, z_fixed=walk, max_breaks=2, **size).sequential[1],
        ),
        (
            model | dict(zip(counts, "101", strict=True)) | {"statistic": "sup-F(2)"},
            {},
            tb.multiple_breaks(y, z=walk, x=x, max_breaks=2, **size).sup_f[2],
        ),
    ]


def calculator(page: Page) -> list[str]:
    """Compare its p-values with the library's."""
    faults = []
    for choices, numbers, result in calculator_cases():
        for name, choice in choices.items():
            page.locator(f'.tsb-calculator select[name="{name}"]').select_option(choice)
        for level in (0.3, 0.07):
            statistic = result.null.critical_value(level, isinstance(result, tb.UnitRootResult))
            for name, number in (numbers | {"your statistic": statistic}).items():
                page.locator(f'.tsb-calculator input[name="{name}"]').fill(str(number))
            shown = page.locator(".tsb-calculator output").inner_text()
            found = re.fullmatch(r"p = ([\d.]+)", shown)
            if not found or abs(float(found[1]) - level) > allowed_error(page, result.null, level):
                faults.append(f"the calculator gives {shown!r} for {level}, at {choices}")
    if "do not use" not in page.locator(".tsb-calculator").inner_text():
        faults.append("the calculator shows Table 2b without its warning")
    return faults


def allowed_error(page: Page, null: NullDistribution, level: float) -> float:
    """Return four standard errors of the two simulations, or 3% of an exact p-value."""
    stated = re.search(r"with ([\d,]+) replications", page.locator(".tsb-answer").inner_text())
    if not stated:
        return 0.03 * level
    own = np.sqrt(level * (1 - level) / int(stated[1].replace(",", "")))
    return 4 * np.hypot(own, null.probability_se(level))


def slider(page: Page) -> list[str]:
    chart = page.locator(".tsb-chart:has(input[type=range])")
    before = chart.locator("svg").inner_html()
    chart.locator("input").press("Home")
    page.wait_for_timeout(300)
    return ["the slider moves nothing"] if chart.locator("svg").inner_html() == before else []


def tables(page: Page) -> list[str]:
    """Follow a link to a table that the picker hides, and switch it by the keyboard."""
    name = page.locator(".tsb-picker > details:has(.tsb-grid)").last.get_attribute("id")
    page.evaluate("name => location.hash = name", name)
    table = page.locator(f"#{name}")
    table.locator(".tsb-grid").wait_for(timeout=5_000)
    views = []
    for _ in range(3):
        views.append(table.locator(".tsb-grid tbody").inner_text())
        table.locator("input:checked").press("ArrowRight")
    faults = [] if len(set(views)) == 3 else ["the switch does not show three views"]
    if table.locator("xpath=../details").locator("visible=true").count() != 1:
        faults.append("the picker does not show exactly one table")
    return faults


# What to drive on any page that has it.
CONTROLS = {
    ".tsb-calculator": calculator,
    ".tsb-chart input[type=range]": slider,
    ".tsb-picker .tsb-grid": tables,
}

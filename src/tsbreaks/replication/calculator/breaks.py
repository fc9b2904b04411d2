"""The calculator's tests for breaks in a regression."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from tsbreaks.core.longrun.windows import BARTLETT, WINDOWS
from tsbreaks.core.stability.wald_scan import SUMMARIES
from tsbreaks.data.checks import trimmed
from tsbreaks.display.headings import value_name
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import NullDistribution, Simulated
from tsbreaks.null.fixed_b_wald import SCAN_STEPS, scan_limit
from tsbreaks.replication import judge
from tsbreaks.replication.calculator import published
from tsbreaks.replication.calculator.grid import Axis, Family, Selection
from tsbreaks.replication.cho_2014.grids import LIMIT_REPLICATIONS, RATIOS
from tsbreaks.replication.cho_2014.known_date import limit_law as known_date_limit
from tsbreaks.replication.declarations import Cell
from tsbreaks.replication.grid import as_cells
from tsbreaks.replication.kejriwal_perron_2008 import KEJRIWAL_PERRON, tables
from tsbreaks.replication.run import Run

_RATIO = Axis("b = bandwidth / T", RATIOS, 0.1, "root")
_TRIMS = (0.05, 0.1, 0.15, 0.2)
_COUNTS = range(1, 6)
_NO_BREAK = "The null hypothesis is that no coefficient changes."
_SEQUENTIAL = "SEQ(k+1|k) tests k breaks against k + 1, and UDmax allows up to five breaks."
_EVENLY_SPACED = (
    "In this model the distribution depends on the dates of the breaks already found. The "
    "calculator assumes evenly spaced dates. The published values rest on a formula that does not "
    "hold in this model."
)
_ITERATION = (
    "The published values suit Bai and Perron's iterative search, which can stop before it finds "
    "the best dates. The calculator's values suit the search of tb.multiple_breaks."
)


def known_date(run: Run) -> Family:
    cells = published.cells("cho_2014", *(f"table_1_{number}" for number in range(1, 13)))
    fraction = Axis("break fraction", [0.1, 0.2, 0.3, 0.4, 0.5], 0.5, "mirrored")
    run, cases = replace(run), []  # A copy of the run, so that its draws go when the family does.

    def null(keys: dict, share: float, b: float) -> NullDistribution:
        return known_date_limit(run, Cell(**keys, lambda_=share, b=b))

    for (statistic, kernel, count), own in cells.groupby(["statistic", "kernel", "restrictions"]):
        keys = {"statistic": statistic, "kernel": kernel, "restrictions": int(count)}
        choices = [value_name("", statistic), value_name("", kernel), count]
        values = published.fields(own, ["lambda", "b"])
        cases.append(Selection(choices, partial(null, keys), [fraction, _RATIO], **values))
    about = (
        f"{_NO_BREAK} The statistic is not divided by the number of restrictions. Wald(F) uses "
        "one long-run variance from the full sample, and Wald(S) uses one for each regime."
    )
    lists = ["statistic", "kernel", "restrictions"]
    return Family("Wald test for a break at a known date", lists, cases, about)


def unknown_date(run: Run) -> Family:
    cells, cases = published.cells("cho_2014", "table_1_26", "table_1_27"), []
    run, kernels = replace(run), [*cells["kernel"].unique(), None]
    trims = sorted(_TRIMS, key=lambda trim: trim != 0.15)  # The menu starts at its first case.
    for summary, kernel, count, trim in product(SUMMARIES, kernels, (1, 2), trims):
        name = value_name("", kernel) if kernel else "any, with b near 0"
        choices = [value_name("statistic", summary), name, str(count), f"{trim:g}"]
        same = (cells["statistic"] == summary) & (cells["kernel"] == kernel)
        own = cells[same & (cells["trim"].astype(float) == trim)]
        values = published.fields(own, ["b"]) if count == 2 else {}
        null, axes = partial(_scan, run, summary, kernel, count, trim), [_RATIO] if kernel else []
        cases.append(Selection(choices, null, axes, signed=summary == "exp", **values))
    about = (
        f"{_NO_BREAK} The Wald statistics are not divided by the number of restrictions. MeanW and "
        "ExpW divide their sums by T, and not by the number of dates."
    )
    lists = ["statistic", "kernel", "restrictions", "trimming"]
    return Family("Wald test for a break at an unknown date", lists, cases, about)


def _scan(
    run: Run, summary: str, kernel: str | None, restrictions: int, trim: float, b: float = 0
) -> Simulated:
    """Return a limiting distribution. All summaries, bandwidths and trimmings share their draws."""
    ratios = RATIOS if kernel else (0,)
    parameters = {
        "nobs": SCAN_STEPS,
        "restrictions": restrictions,
        "window": WINDOWS[kernel] if kernel else BARTLETT,
        "b": ratios,
        "min_sizes": [trimmed(own, SCAN_STEPS) for own in _TRIMS],
    }
    experiment = Experiment(scan_limit, parameters, f"scan limit {restrictions}")
    position = ratios.index(b), _TRIMS.index(trim), SUMMARIES.index(summary)
    return run.null(experiment, LIMIT_REPLICATIONS, *position)


def bai_perron(run: Run) -> Family:
    """Their limiting distributions are Kejriwal and Perron's, without any I(1) regressor."""
    run, cases = judge.start(KEJRIWAL_PERRON, run), []
    for coefficients in _COUNTS:
        model = tables.PLAIN | {"q_b": 0, "p_b": coefficients - 1}
        nulls = {f"sup-F({k})": partial(_multiple, run, model, "supF", k) for k in _COUNTS}
        nulls["UDmax"] = partial(_multiple, run, model, "UDmax", None)
        nulls["WDmax, weights for 5%"] = partial(_weighted_maximum, run, model)
        nulls |= {f"SEQ({k + 1}|{k})": partial(_multiple, run, model, "SEQ", k) for k in _COUNTS}
        cases += [Selection([str(coefficients), name], null) for name, null in nulls.items()]
    about = (
        "The regressors are stationary, and the trimming is 0.15. F is divided by the number of "
        f"breaks, but not by the number of coefficients. {_SEQUENTIAL}"
    )
    lists = ["breaking coefficients, with the intercept", "statistic"]
    return Family("Bai-Perron tests for multiple breaks", lists, cases, about)


def _weighted_maximum(run: Run, model: dict[str, Any]) -> NullDistribution:
    """Return the distribution of WDmax, whose weights give each sup-F(k) the same 5% value."""
    nulls = [tables.limit_law(run, model, k) for k in _COUNTS]
    weighted = [null.as_drawn * nulls[0].isf(0.05) / null.isf(0.05) for null in nulls]
    return Simulated(np.max(weighted, axis=0))


def kejriwal_perron(run: Run) -> Family:
    run, cases = judge.start(KEJRIWAL_PERRON, run), []
    names = [f"table_{number}{letter}" for number, letter in product("1234", "abcde")]
    cells, keys = published.cells(KEJRIWAL_PERRON.name, *names), [*tables.PLAIN, "test", "k"]
    groups = [own for _, own in cells.groupby(keys, sort=False)]
    for cell, own in zip(as_cells(cells[keys].drop_duplicates()), groups, strict=True):
        test = {"supF": f"sup-F({cell.k})", "UDmax": "UDmax"}.get(cell.test)
        choices = ["breaks" if cell.intercept_breaks else "is fixed"]
        choices += [*map(str, (cell.q_b, cell.q_f, cell.p_b)), "yes" if cell.trending else "no"]
        choices += [test or f"SEQ({cell.k + 1}|{cell.k})"]
        null = partial(_multiple, run, tables.model_of(cell), cell.test, cell.k)
        cases.append(Selection(choices, null, note=_note(cell), **published.fields(own)))
    about = (
        "The regression is cointegrated, and the trimming is 0.15. F is divided by the number of "
        f"breaks, but not by the number of coefficients. {_SEQUENTIAL}"
    )
    lists = ["the intercept", "breaking I(1) regressors", "fixed I(1) regressors"]
    lists += ["breaking I(0) regressors", "the I(1) regressors drift", "statistic"]
    return Family("Kejriwal-Perron tests for multiple breaks", lists, cases, about)


def _note(cell: Cell) -> str:
    only_intercept = cell.q_b == cell.p_b == 0 and cell.test != "SEQ"
    notes = {_ITERATION: only_intercept, _EVENLY_SPACED: tables.corollary_fails(cell)}
    return " ".join(note for note, applies in notes.items() if applies)


def _multiple(run: Run, model: dict[str, Any], test: str, k: Any) -> NullDistribution:
    if test == "SEQ":
        return tables.sequential_limit(run, model, k)
    return tables.limit_law(run, model, k)

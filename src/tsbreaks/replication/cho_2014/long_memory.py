"""Tables 3.2-3.9: integer against fractional integration."""

from functools import partial

import numpy as np

from tsbreaks.core.compile import Matrix
from tsbreaks.errors import number_between, whole_number
from tsbreaks.model.variance import schwert_lags
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import NullDistribution
from tsbreaks.null.fixed_b_kpss import dickey_fuller_null, kpss_law
from tsbreaks.replication.cho_2014.grids import LIMIT_REPLICATIONS, among
from tsbreaks.replication.cho_2014.memory_experiments import both_statistics, double_kpss_statistics
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Estimate, Observed, Quantile, Rate
from tsbreaks.replication.run import Run

REPLICATIONS = 5_000


def rejections(run: Run, cell: Cell, draws: Matrix | None = None, *, slip: bool = False) -> Rate:
    """Return a cell's rate, from `draws` if given. A blank lag rule leaves that test out.

    With `slip`, b counts one lag fewer, and the differences' autocovariances are divided by T.
    """

    def column(test: int, rule: int) -> np.ndarray:
        values = (statistics(run, cell, rule, test) if draws is None else draws)[:, test]
        return values * cell.nobs / (cell.nobs - 1) if slip and test else values

    extra_lag = 0 if slip else run.design["extra_lag"]
    parts = [
        (column(test, rule), _law(run, cell, rule, test, extra_lag), test == 1)
        for test, rule in enumerate([cell.lag_rule, cell.lag_rule_diff])
        if rule is not None
    ]

    def rejects(level: float) -> np.ndarray:
        beyond = [(values < null.critical_value(level, low)) == low for values, null, low in parts]
        return np.logical_and.reduce(beyond)

    return Rate(rejects, cell.level, parts[-1][1].replications, LIMIT_REPLICATIONS)


def statistics(run: Run, cell: Cell, rule: int, test: int = 1) -> Matrix:
    """Return both statistics under one lag rule. The ADF statistic is computed only for test 1."""
    nobs, adf = whole_number("sample_sizes", cell.nobs, 30), test == 1 and "adf" in cell.statistic
    data = {"nobs": nobs, "process": cell.process}
    data["parameter"] = number_between("parameters", cell.parameter, -0.5, 1.5)
    rules, place = among(() if adf else (0, 4, 12, 25, 50), rule)
    design = {"data": data, "lags": [schwert_lags(k, nobs) for k in rules], "adf": adf}
    experiment = Experiment(double_kpss_statistics, design, repr(data), keep=nobs >= 500)
    return run.draws(experiment, REPLICATIONS)[..., place]


def _law(run: Run, cell: Cell, rule: int, differences: int, extra_lag: int) -> NullDistribution:
    """Return the null distribution of the level test (0) or of the unit-root test (1)."""
    if differences and "adf" in cell.statistic:
        experiment = Experiment(dickey_fuller_null, {"nobs": cell.nobs, "lags": 0})
        return run.null(experiment, LIMIT_REPLICATIONS)
    span = (schwert_lags(rule, cell.nobs) + extra_lag) * (cell.inference == "fixed_b")
    return kpss_law(span / (cell.nobs - differences), demeaned=not differences)


def _critical_value(run: Run, cell: Cell) -> Estimate:
    levels, b = cell.statistic == "kpss", number_between("ratios", cell.b, -1e-9, 1 + 1e-9)
    if levels and b == 1:  # the statistic is the same for every series, so any one gives it
        return Observed(
            float(both_statistics(np.arange(10.0)[None], [9], adf=False)[0, 0, 0]), 1e-9
        )
    return Quantile(kpss_law(b, demeaned=levels), cell.level, lower_tail=not levels)


def true_heading(table: str, cell: Cell) -> tuple[int, int] | None:
    """Return the lag rules behind a joint test's column, if they are not those of its heading."""
    headed = cell.lag_rule, cell.lag_rule_diff
    if table == "table_3_9":
        return {(4, 4): (4, 12), (12, 12): (25, 0), (25, 25): (50, 12)}.get(headed)
    if table == "table_3_6" and cell.nobs == 50:
        return {(12, 12): (25, 12), (25, 12): (12, 12)}.get(headed)
    if table in ("table_3_6", "table_3_7") and cell.process == "id":
        return {(25, 25): (25, 12), (50, 25): (25, 25)}.get(headed)
    if table == "table_3_6":
        return {(25, 25): (50, 25), (50, 25): (25, 25)}.get(headed)
    return None


def _as_run(table: str, run: Run, cell: Cell) -> Rate:
    if rules := true_heading(table, cell):
        cell = Cell(**vars(cell) | {"lag_rule": rules[0], "lag_rule_diff": rules[1]})
    return rejections(run, cell, slip=table == "table_3_6")


def _rates(name: str) -> Table:
    as_run = partial(_as_run, name) if name in ("table_3_6", "table_3_7", "table_3_9") else None
    return Table(name, rejections, _TESTS, shared=_TESTS, as_run=as_run)


_TESTS = ("statistic", "lag_rule", "lag_rule_diff")
TABLES = (
    Table("table_3_2", _critical_value, ("statistic", "level")),
    *(_rates(f"table_3_{number}") for number in range(3, 10)),
)

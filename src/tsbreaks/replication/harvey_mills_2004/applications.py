"""Table 8: the tests on four real series, or on substitutes for them."""

from pathlib import Path
from typing import Any

import numpy as np

from tsbreaks.aliases import TrendName
from tsbreaks.data.examples import example
from tsbreaks.data.prepare import prepare
from tsbreaks.errors import InputError
from tsbreaks.inference.kpss import kpss
from tsbreaks.inference.smooth_kpss import smooth_kpss
from tsbreaks.model.variance import ESTIMATORS, schwert_lags
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Observed
from tsbreaks.replication.harvey_mills_2004 import critical_values
from tsbreaks.replication.harvey_mills_2004.experiments import SELECT
from tsbreaks.replication.run import Run
from tsbreaks.results import KpssResult

SERIES = {
    "sp500": "S&P 500 index, in logs",
    "uk_gdp": "UK GDP, in logs",
    "uk_industrial_production": "British industrial production, in logs",
    "usd_gbp": "Dollars per pound",
}
# The shipped UK GDP starts 18 years late, so it is not compared with the paper.
_JUDGED_STAND_INS = ("sp500", "usd_gbp")
_SHIFTS: dict[str, Any] = {"1": "level", "2": "both", "2a": "level", "2b": "slope"}


def own_file(run: Run, name: str) -> Path | None:
    """Return the reader's file for a series, if there is one."""
    if run.design["data_dir"] is None:
        return None
    paths = {key: Path(run.design["data_dir"]) / f"{key}.csv" for key in SERIES}
    if not any(path.is_file() for path in paths.values()):
        files = ", ".join(path.name for path in paths.values())
        raise InputError(f"`data_dir` {run.design['data_dir']} holds none of {files}.")
    return paths[name] if paths[name].is_file() else None


def apply(run: Run, name: str, model: str, test: str) -> KpssResult | None:
    """Test the reader's series or its substitute. Return None if there is neither."""
    path = own_file(run, name)
    if path is None and name == "uk_industrial_production":
        return None
    levels = example(name) if path is None else prepare(path, [None]).iloc[:, 0]
    series = levels if name == "usd_gbp" else np.log(levels)
    trend: TrendName = "c" if model == "1" else "ct"
    lags = schwert_lags(4, series.size)
    if test == "smooth":
        return smooth_kpss(series, trend=trend, shift=_SHIFTS[model], lags=lags)
    return kpss(
        series,
        trend=trend,
        breaks=_SHIFTS[model],
        select=SELECT[test],
        trim=run.design["trim"],
        lags=lags,
    )


def _stars(run: Run, cell: Cell, result: Any) -> int:
    """Count rejections at 10%, 5% and 1%, at the sample's own length and lags as in the paper."""
    nobs, lags = result.nobs, schwert_lags(4, result.nobs)
    if not cell.conditional:
        rule = ESTIMATORS["schwert4"].rule(nobs)
        pvalue = critical_values.unconditional(run, cell.model, cell.test, nobs, rule).pvalue
    elif cell.test == "smooth":
        transition = result.midpoint, result.speed
        pvalue = critical_values.known_transition(cell.model, nobs, *transition, lags).pvalue
    else:
        pvalue = critical_values.known_break(cell.model, nobs, *result.break_obs, lags).pvalue
    return int(np.sum(pvalue(result.statistic) <= np.array([0.1, 0.05, 0.01])))


def _ordinal(date: str) -> float:
    year, _, month = date.partition(":")
    return 12 * int(year) + int(month) if month else int(year)


def _figure(run: Run, cell: Cell) -> Observed | None:
    """Return a figure with its tolerance for data of another vintage."""
    if cell.series not in _JUDGED_STAND_INS and own_file(run, cell.series) is None:
        return None
    result: Any = apply(run, cell.series, cell.model, cell.test)
    if cell.quantity == "statistic":
        return Observed(result.statistic, max(0.005, 0.1 * result.statistic))
    if cell.quantity == "stars":
        return Observed(_stars(run, cell, result), 1)
    if cell.quantity == "lambda":
        return Observed(result.midpoint, 0.02)
    if cell.quantity == "gamma":
        return Observed(result.speed, 0.25 * result.speed)
    date = str(result.break_dates[0]).replace("-0", ":").replace("-", ":")
    return Observed(date, 2, _ordinal)


TABLE_8 = Table(
    "table_8",
    _figure,
    ("test", "conditional"),
    admits=lambda run, cell: (cell.model, cell.test) != ("2b", "smooth"),
    depends_on=("trim",),
)

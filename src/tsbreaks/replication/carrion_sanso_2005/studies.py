"""What the chapter shows beyond the paper's tables."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Matrix
from tsbreaks.core.stationarity.kpss import kpss_at_dates, kpss_at_least_squares
from tsbreaks.core.trend.broken import LEVEL
from tsbreaks.model.variance import ESTIMATORS
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.replication import judge
from tsbreaks.replication.carrion_sanso_2005 import CARRION_SANSO
from tsbreaks.replication.carrion_sanso_2005.tables import READINGS, critical_values, limit_law
from tsbreaks.replication.run import Run


def kpss_under_shifts(rng: np.random.Generator, size: int, *, jump: float) -> Matrix:
    """Simulate the statistics with no break and with two, when the mean jumps twice."""
    series = jump * (np.arange(150) // 50) + rng.standard_normal((size, 150))
    rule, kinds = ESTIMATORS["prewhitened"].rule(150), np.array([LEVEL, LEVEL])
    plain = kpss_at_dates(series, False, kinds[:0], kinds[:0], rule)
    return np.column_stack([plain, *kpss_at_least_squares(series, False, kinds, 22, rule)])


def false_rejections(run: Run) -> pd.DataFrame:
    """Return how often each test rejects a stationary series, by the size of its two jumps."""
    rows = []
    for jump in np.linspace(0.0, 2.0, 9):
        draws = run.draws(Experiment(kpss_under_shifts, {"jump": jump}, "shifts"), 2_000)
        plain = draws[:, 0] > broken_trend_limit(False).critical_value(0.05)
        critical = critical_values("AAn", *draws[:, 2:].T / 150)
        rows += [(jump, "no break allowed", plain.mean())]
        rows += [(jump, "two breaks allowed", np.mean(draws[:, 1] > critical))]
    return pd.DataFrame(rows, columns=["size of each jump", "test", "rejection rate"])


def critical_value_map(models: list[str], level: float = 0.05) -> pd.DataFrame:
    """Return exact critical values on a grid of break fractions."""
    grid = np.arange(1, 20) / 20
    rows = [
        (model, first, second, limit_law(model, first, second).critical_value(level))
        for model, first, second in product(models, grid, grid)
        if first < second or ("-" in model and first > second)
    ]
    return pd.DataFrame(rows, columns=["model", "λ₁", "λ₂", "critical value"])


def compare_readings(run: Run) -> pd.DataFrame:
    """Return how closely each variant of Table 9's design matches the published values."""
    table = replace(CARRION_SANSO.table("table_9"), as_run=None, unjudged_if=())
    paper, rows = replace(CARRION_SANSO, findings=()), []
    for name, reading in READINGS.items():
        cells = judge.recompute(paper, table, replace(run, design={"reading": name}))
        distance = float(np.sqrt((cells["deviation"] ** 2).mean()))
        rows.append((name, reading.description, cells["verdict"].eq("agrees").sum(), distance))
    return pd.DataFrame(rows, columns=["reading", "meaning", "cells agreeing", "RMS gap (s.e.)"])

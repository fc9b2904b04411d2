"""Figures 1.1-1.13, and simulations that extend the dissertation's chapters 1 and 2."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.core.stability.wald_scan import SUMMARIES
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import Simulated
from tsbreaks.null.fixed_b_wald import known_date_experiment
from tsbreaks.replication.cho_2014 import known_date, moment_shift, unknown_date
from tsbreaks.replication.cho_2014.grids import LIMIT_REPLICATIONS, RATIOS, SIZE_REPLICATIONS, TRIMS
from tsbreaks.replication.cho_2014.wald_experiments import wald_at_date
from tsbreaks.replication.declarations import Cell
from tsbreaks.replication.run import Run

KERNELS = {"bartlett": "Bartlett", "qs": "QS"}
STATISTICS = {"wald_f": "Wald(F)", "wald_s": "Wald(S)"}
_FURTHER_REPLICATIONS = 10_000
_DELTAS = list(range(25))


def size_by_date(run: Run) -> pd.DataFrame:
    """Return Figure 1.1."""
    rows = []
    for kernel, date in product(KERNELS, range(5, 50, 5)):
        design = {"nobs": 50, "dgp": "figure", "date": date, "window": WINDOWS[kernel]}
        experiment = Experiment(wald_at_date, design | {"ratios": [[0.2]]}, "figure 1.1")
        draws = run.draws(experiment, SIZE_REPLICATIONS)
        cell = Cell(statistic="wald_f", kernel=kernel, restrictions=2, lambda_=date / 50, b=0.2)
        laws = {"fixed-b": known_date.limit_law(run, cell), "chi-square": known_date.chi_square(2)}
        for name, law in laws.items():
            rows.append(
                (date / 50, KERNELS[kernel], name, np.mean(draws > law.critical_value(0.05)))
            )
    return pd.DataFrame(rows, columns=["λ", "kernel", "critical value", "rejection rate"])


def local_power(run: Run, statistic: str, kernel: str, fraction: float, b: float) -> pd.DataFrame:
    """Return the limiting power against a change of (delta, delta) / sqrt(T).

    Wald(S) gets the same bandwidth in each regime as Wald(F).
    """
    ratios = (b,) if statistic == "wald_f" else (b / fraction, b / (1 - fraction))
    power = _power(run, kernel, fraction, ratios)
    labels = {"statistic": STATISTICS[statistic], "kernel": KERNELS[kernel], "λ": fraction, "b": b}
    return pd.DataFrame({"δ": _DELTAS, "power": power} | labels)


def split_power(run: Run, kernel: str, fraction: float, b: float, delta: int) -> float:
    """Return Wald(S)'s limiting power with b1 = b2 = b."""
    return _power(run, kernel, fraction, (b, b))[_DELTAS.index(delta)]


def _power(run: Run, kernel: str, fraction: float, ratios: tuple[float, ...]) -> np.ndarray:
    experiment = known_date_experiment(WINDOWS[kernel], fraction, ratios, 2, _DELTAS)
    draws = run.draws(experiment, LIMIT_REPLICATIONS)
    return (draws > Simulated(draws[:, 0]).critical_value(0.05)).mean(axis=0)


def power_by_statistic(run: Run) -> pd.DataFrame:
    """Return Figures 1.2-1.5."""
    designs = enumerate([(0.2, 0.2), (0.2, 0.5), (0.2, 1.0), (0.5, 1.0)], 2)
    return pd.concat(
        local_power(run, *test, fraction, b).assign(figure=f"Figure 1.{n}. λ = {fraction}, b = {b}")
        for (n, (fraction, b)), test in product(designs, product(STATISTICS, KERNELS))
    )


def power_by_design(
    run: Run, first: int, fractions: list[float], ratios: list[float]
) -> pd.DataFrame:
    """Return four figures from number `first` on, one for each statistic and kernel."""
    frames = []
    for number, (statistic, kernel) in enumerate(product(STATISTICS, KERNELS), first):
        title = f"Figure 1.{number}. {STATISTICS[statistic]}, {KERNELS[kernel]}"
        for design in product(fractions, ratios):
            frames.append(local_power(run, statistic, kernel, *design).assign(figure=title))
    return pd.concat(frames)


def omitted_critical_values(run: Run, kernel: str, restrictions: int) -> pd.DataFrame:
    """Return 5% values for an unknown date in the layout of Table 1.26."""
    # Table 2.1 has already drawn the Bartlett limit in full.
    stated = LIMIT_REPLICATIONS if kernel == "bartlett" else _FURTHER_REPLICATIONS
    columns = {
        (f"trim {trim}", summary): [
            unknown_date.limit_law(run, summary, kernel, b, trim, restrictions, stated).isf(0.05)
            for b in RATIOS
        ]
        for trim, summary in product(TRIMS, SUMMARIES)
    }
    return pd.DataFrame(columns, pd.Index(RATIOS, name="b"))


def shift_rates(run: Run, tests: dict[str, dict[str, Any]], fraction: float | None) -> pd.DataFrame:
    """Return rejection rates in percent for rho = 0.5 and b = 0.1, by test and specification."""
    rows = {}
    for (name, test), nobs in product(tests.items(), (100, 300)):
        keys = {"nobs": nobs, "rho": 0.5, "b": 0.1, "trim": 0.1, "level": 0.05, "lambda0": fraction}
        cells = [Cell(**keys, spec=spec, statistic=test["statistic"]) for spec in range(4)]
        rate = partial(moment_shift.rejections, estimated=test.get("estimated", False))
        rows[name, nobs] = {
            f"spec {cell.spec}": 100 * rate(run, cell, SIZE_REPLICATIONS).value for cell in cells
        }
    return pd.DataFrame(rows).T.rename_axis(["test", "T"])

"""How often each public test rejects a true null, with its default settings."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import tsbreaks as tb
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.errors import whole_number
from tsbreaks.montecarlo import Experiment
from tsbreaks.montecarlo.processes import arma
from tsbreaks.replication.grid import listed
from tsbreaks.replication.run import Run


def _step(u: Vector) -> np.ndarray:
    return 5.0 * (np.arange(u.size) >= 0.4 * u.size)


def _curve(u: Vector) -> np.ndarray:
    return 2.5 * np.tanh(25.0 * (np.arange(u.size) / u.size - 0.4))


# Each function builds data that satisfy the test's null hypothesis, and runs the test.
# Its arguments are the errors u and an independent white noise x.
TESTS: dict[str, Callable[[Vector, Vector], Any]] = {
    "kpss": lambda u, x: tb.kpss(u),
    "kpss, one break": lambda u, x: tb.kpss(u + _step(u), breaks=["level"]),
    "smooth_kpss": lambda u, x: tb.smooth_kpss(u + _curve(u)),
    "double_kpss, I(0)": lambda u, x: tb.double_kpss(u),
    "double_kpss, I(1)": lambda u, x: tb.double_kpss(u.cumsum()),
    "multiple_breaks": lambda u, x: tb.multiple_breaks(u + x.cumsum(), z=x.cumsum()).udmax,
    "hansen_lm": lambda u, x: tb.hansen_lm(u + x.cumsum(), x.cumsum()),
    "wald_break": lambda u, x: tb.wald_break(u + x, x, date=u.size // 2),
    "wald_scan": lambda u, x: tb.wald_scan(u + x, x),
    "moment_shift_scan": lambda u, x: tb.moment_shift_scan(
        u + x * (1 + _step(u) / 10), x * (1 + _step(u) / 10), shift_date=int(np.ceil(0.4 * u.size))
    ),
}
_INTERVAL = "find_breaks, interval misses"


def null_rejections(
    rng: np.random.Generator, size: int, *, test: str, nobs: int, rho: float
) -> Matrix:
    """Call a public test as a user would, and return whether it rejects at 5%."""
    errors = arma(rng.standard_normal((size, nobs + 1)), rho, 0.0, True)
    if test == _INTERVAL:
        date = np.ceil(0.4 * nobs)
        spans = [
            tb.find_breaks(u + _step(u) / 3, n_breaks=1).confidence_intervals[0] for u in errors
        ]
        return np.array([not low <= date <= high for low, high in spans])
    pairs = zip(errors, rng.standard_normal((size, nobs)), strict=True)
    return np.array([TESTS[test](u, x).pvalue <= 0.05 for u, x in pairs])


def rejection_rates(run: Run, sample_sizes: Any, rhos: Any) -> pd.DataFrame:
    """Return the percentage of true null hypotheses rejected, with a row for each test."""
    columns = {}
    # Use one worker: the calls hold the GIL, and each reuses the last one's null distribution.
    with warnings.catch_warnings(action="ignore", category=tb.ResultWarning), tb.options(workers=1):
        for nobs in listed(sample_sizes):
            for rho in listed(rhos):
                keys = {"nobs": whole_number("sample_sizes", nobs, 40), "rho": float(rho)}
                columns[f"T = {nobs}", f"ρ = {rho:g}"] = {
                    test: 100
                    * run.draws(Experiment(null_rejections, keys | {"test": test}), 1_000).mean()
                    for test in [*TESTS, _INTERVAL]
                }
    return pd.DataFrame(columns)

"""Size and power of the KPSS test under each named long-run variance estimator."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Matrix
from tsbreaks.core.longrun.variance import VarianceRule
from tsbreaks.core.stationarity.kpss import kpss_at_dates
from tsbreaks.core.trend.broken import BOTH, LEVEL
from tsbreaks.errors import whole_number
from tsbreaks.model.variance import ESTIMATORS
from tsbreaks.montecarlo import Experiment
from tsbreaks.montecarlo.processes import arma
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.replication.grid import listed
from tsbreaks.replication.run import Run

# For each trend: whether it has a slope, the kind of each break, and the break fractions.
TRENDS: dict[str, tuple[bool, tuple[int, ...], tuple[float, ...]]] = {
    "constant": (False, (), ()),
    "linear trend": (True, (), ()),
    "one level break": (False, (LEVEL,), (0.5,)),
    "two breaks in level and slope": (True, (BOTH, BOTH), (0.3, 0.7)),
}
RHOS = (0.0, 0.3, 0.5, 0.7, 0.8, 0.9, 1.0)


def kpss_by_estimator(
    rng: np.random.Generator, size: int, *, nobs: int, trend: str, rho: float, rules: Sequence[Any]
) -> Matrix:
    """Simulate the statistic with AR(1) errors and known dates. Each estimator has a column."""
    linear, kinds, fractions = TRENDS[trend]
    series = arma(rng.standard_normal((size, nobs + 1)), rho, 0.0, True)
    codes, dates = np.array(kinds, np.int64), np.round(np.multiply(fractions, nobs)).astype(int)
    columns = [kpss_at_dates(series, linear, codes, dates, VarianceRule(*rule)) for rule in rules]
    return np.column_stack(columns)


def rejection_rates(run: Run, sample_sizes: Any) -> pd.DataFrame:
    """Return how often the test rejects at the 5% level with each estimator."""
    rows = []
    for trend, nobs, rho in product(TRENDS, listed(sample_sizes), RHOS):
        rules = [lrv.rule(whole_number("sample_sizes", nobs, 30)) for lrv in ESTIMATORS.values()]
        keys = {"trend": trend, "nobs": nobs, "rho": rho}
        draws = run.draws(Experiment(kpss_by_estimator, keys | {"rules": rules}), 10_000)
        rates = (draws > broken_trend_limit(*TRENDS[trend]).critical_value(0.05)).mean(axis=0)
        rows += [keys | {"lrv": n, "rate": r} for n, r in zip(ESTIMATORS, rates, strict=True)]
    return pd.DataFrame(rows)

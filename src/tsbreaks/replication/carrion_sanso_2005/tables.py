"""Tables 2-8, of critical values, and Table 9, of size and power."""

from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import scipy

from tsbreaks.aliases import BandwidthRule
from tsbreaks.core.compile import Matrix
from tsbreaks.core.trend.broken import BOTH, LEVEL, SLOPE
from tsbreaks.data.checks import regime_size
from tsbreaks.errors import number_between, one_of, whole_number
from tsbreaks.model.variance import LongRunVariance, schwert_lags
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import NullDistribution
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.replication.carrion_sanso_2005.experiments import TRUE_FRACTIONS, two_break_kpss
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Quantile, Rate
from tsbreaks.replication.run import Run

REPLICATIONS = 2_000
MODELS = {
    "AAn": (LEVEL, LEVEL),
    "AA": (LEVEL, LEVEL),
    "BB": (SLOPE, SLOPE),
    "CC": (BOTH, BOTH),
    "AB-BA": (LEVEL, SLOPE),
    "AC-CA": (LEVEL, BOTH),
    "BC-CB": (SLOPE, BOTH),
}


@dataclass(frozen=True)
class Reading:
    """One way to settle what the paper leaves open in Table 9."""

    description: str
    joined: bool = False
    trim: float = 0.05
    min_order: int = 1
    order_scale: int = 12  # the greatest AR order follows Schwert's rule; zero fixes the order
    bandwidth: BandwidthRule = "truncated"
    true_dates: bool = False


AS_WRITTEN, AS_RUN, KEPT_READING = "as_written", "as_run", "kept"
READINGS = {
    AS_WRITTEN: Reading("slope shift times (t - date), trimming 0.15", joined=True, trim=0.15),
    AS_RUN: Reading("slope shift times t, no trimming", trim=0.0),
    KEPT_READING: Reading("slope shift times t, trimming 0.05, AR order from 1 by BIC"),
    "joined": Reading("as kept, but slope shift times (t - date)", joined=True),
    "trim_15": Reading("as kept, but trimming 0.15", trim=0.15),
    "trim_02": Reading("as kept, but trimming 0.02", trim=0.02),
    "order_0": Reading("as kept, but AR order 0 allowed", min_order=0),
    "order_1": Reading("as kept, but AR order always 1", order_scale=0),
    "andrews": Reading("as kept, but Andrews' bandwidth, untruncated", bandwidth="andrews"),
    "true_dates": Reading("as kept, but critical value at the true dates", true_dates=True),
}


def limit_law(model: str, first: float, second: float) -> NullDistribution:
    """Return a model's limiting distribution. `first` belongs to its name's first letter."""
    fractions = tuple(number_between("fractions", value, 0.0, 1.0) for value in (first, second))
    return broken_trend_limit(model != "AAn", MODELS[model], fractions)


def critical_values(model: str, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return a model's 5% critical values, interpolated between exact ones."""
    return _critical_surface(model)(first, (second - first) / (1.0 - first), grid=False)


@cache
def _critical_surface(model: str) -> "scipy.interpolate.RectBivariateSpline":
    nodes = np.linspace(0.01, 0.99, 17)
    values = [[limit_law(model, a, a + b * (1 - a)).isf(0.05) for b in nodes] for a in nodes]
    return scipy.interpolate.RectBivariateSpline(nodes, nodes, values)


def _critical_value(run: Run, cell: Cell) -> Quantile:
    return Quantile(limit_law(cell.model, cell.lambda1, cell.lambda2), cell.level)


def _distinct(run: Run, cell: Cell) -> bool:
    mixed = len(set(MODELS[cell.model])) == 2
    return cell.lambda1 != cell.lambda2 if mixed else cell.lambda1 < cell.lambda2


def _size_or_power(run: Run, cell: Cell, name: str | None = None) -> Rate:
    reading = READINGS[one_of("reading", name or run.design["reading"], READINGS)]
    nobs = whole_number("sample_sizes", cell.nobs, 40)
    orders = (reading.min_order, max(schwert_lags(reading.order_scale, nobs), 1))
    lrv = LongRunVariance("qs", reading.bandwidth, prewhiten=orders, kappa=0.15)
    parameters = {
        "design": cell.design,
        "nobs": nobs,
        "rho": number_between("rhos", cell.rho, -1.0, 1.0 + 1e-9),
        "joined": reading.joined,
        "min_size": regime_size(reading.trim, nobs, 2, least=2) if reading.trim else 2,
        "rule": lrv.rule(nobs),
    }
    stream = f"two breaks {cell.design} {nobs} {cell.rho}"
    draws = run.draws(Experiment(two_break_kpss, parameters, stream), REPLICATIONS)
    return rejections(draws, true_dates=reading.true_dates)


def rejections(draws: Matrix, *, true_dates: bool = False) -> Rate:
    """Return the rejection rate. Each row holds a statistic and its two break fractions."""
    statistic, first, second = draws.T
    null = limit_law("CC", *TRUE_FRACTIONS)
    if not true_dates:  # Rescale, so that one critical value serves every replication.
        statistic = statistic * null.critical_value(0.05) / critical_values("CC", first, second)
    return Rate.against(statistic, null, 0.05, theirs=20_000)


_LIMITS = Table("", _critical_value, ("lambda2",), rows=("level",), admits=_distinct)
TABLES = (
    *(replace(_LIMITS, name=f"table_{number}") for number in range(2, 9)),
    Table(
        "table_9",
        _size_or_power,
        ("rho",),
        as_run=partial(_size_or_power, name=AS_RUN),
        unjudged_if=("reading",),
    ),
)

"""The calculator's tests of a unit root and of no cointegration. Small values reject.

Each statistic is simulated on Gaussian random walks, without lagged differences.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

from tsbreaks.core.compile import Vector
from tsbreaks.core.trend.broken import BOTH, LEVEL, SLOPE
from tsbreaks.model.unit_root import trend_search
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.gls import gls_null
from tsbreaks.null.simulated import DEFAULT_REPLICATIONS
from tsbreaks.null.unit_root_laws import (
    gregory_hansen_null,
    lee_strazicich_null,
    zivot_andrews_null,
)
from tsbreaks.replication.calculator.grid import Family, Selection
from tsbreaks.replication.calculator.stationarity import TRENDS
from tsbreaks.replication.run import Run

_SIZES = (100, 250, 500)
# For a search whose cost grows with the square of the sample size.
_SHORT_SIZES = _SIZES[:2]
_TRIM = 0.15
_GLS = {"adf": "DF-GLS", "mza": "MZa", "mzt": "MZt", "msb": "MSB", "mpt": "MPT", "pt": "PT"}
_MODELS = {
    LEVEL: "the level (model A)",
    SLOPE: "the slope (model B)",
    BOTH: "the level and the slope (model C)",
}
_SHIFTS = {
    "level": "the intercept (C)",
    "trend": "the intercept, beside a fixed trend (C/T)",
    "regime": "the intercept and the slopes (C/S)",
    "regime_trend": "the intercept, the slopes and a trend (C/S/T)",
}
_NO_LAGS = "The simulation uses random walks without a break, and no lagged differences."


def gls(run: Run) -> Family:
    cases = []
    for name, linear, nobs in product(_GLS, TRENDS, _SIZES):
        own = {"linear": linear, "kinds": [], "dates": [], "name": name, "rule": None, "most": 0}
        choices, signed = [_GLS[name], TRENDS[linear]], name not in ("msb", "mpt")
        cases.append(_case(run, choices, gls_null, nobs, own, signed=signed))
    about = f"The null hypothesis is a unit root. {_NO_LAGS}"
    lists = ["statistic", "trend", "sample size"]
    return Family("DF-GLS and Ng-Perron tests of a unit root", lists, cases, about)


def zivot_andrews(run: Run) -> Family:
    cases = [
        _case(run, [model], zivot_andrews_null, nobs, {"kind": kind, **_search(nobs, _TRIM)})
        for (kind, model), nobs in product(_MODELS.items(), _SIZES)
    ]
    about = f"The null hypothesis is a unit root, and the trimming is {_TRIM}. {_NO_LAGS}"
    return Family(
        "Zivot-Andrews test of a unit root", ["what changes", "sample size"], cases, about
    )


def lee_strazicich(run: Run) -> Family:
    cases = []
    for count, kind, trim in product((1, 2), (LEVEL, BOTH), (0.1, _TRIM)):
        for nobs in _SIZES if count == 1 else _SHORT_SIZES:
            own = {"slopes": kind == BOTH, "n_breaks": count, **_search(nobs, trim)}
            choices = [str(count), _MODELS[kind], f"{trim:g}"]
            cases.append(_case(run, choices, lee_strazicich_null, nobs, own))
    about = (
        "The null hypothesis is a unit root. Lee and Strazicich, and tb.lee_strazicich, use a "
        f"trimming of 0.1. {_NO_LAGS}"
    )
    lists = ["number of breaks", "what changes", "trimming", "sample size"]
    return Family("Lee-Strazicich test of a unit root", lists, cases, about)


def gregory_hansen(run: Run) -> Family:
    names, cases = {"adf": "ADF or Zt", "za": "Za"}, []
    for name, shift, count, nobs in product(names, _SHIFTS, range(1, 5), _SHORT_SIZES):
        own = {"shift": shift, "regressors": count, "name": name, **_search(nobs, _TRIM)}
        choices = [names[name], _SHIFTS[shift], str(count)]
        cases.append(_case(run, choices, gregory_hansen_null, nobs, own))
    about = f"The null hypothesis is no cointegration, and the trimming is {_TRIM}. {_NO_LAGS}"
    lists = ["statistic", "what changes", "I(1) regressors", "sample size"]
    return Family("Gregory-Hansen test of no cointegration", lists, cases, about)


def _search(nobs: int, trim: float) -> dict[str, Any]:
    return {"search": trend_search(nobs, trim, lags=0, max_lags=None)}


def _case(
    run: Run,
    choices: Sequence[str],
    sampler: Callable[..., Vector],
    nobs: int,
    parameters: dict[str, Any],
    *,
    signed: bool = True,
) -> Selection:
    """Return a case whose last choice is the sample size."""
    experiment = Experiment(sampler, parameters | {"nobs": nobs}, chunk_size=200)
    null = partial(run.null, experiment, DEFAULT_REPLICATIONS)
    return Selection([*choices, str(nobs)], null, lower_tail=True, signed=signed)

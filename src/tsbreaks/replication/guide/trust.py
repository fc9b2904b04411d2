"""Size and power of every public test, with its standard p-value and with the bootstrap."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from functools import partial
from importlib import metadata, util
from typing import Any

import numpy as np
import pandas as pd

import tsbreaks as tb
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.errors import number_between, whole_number
from tsbreaks.montecarlo import Experiment, simulate
from tsbreaks.replication.grid import listed
from tsbreaks.replication.guide import trust_designs as designs
from tsbreaks.replication.guide.trust_designs import INTERVAL, KPSS, ZIVOT_ANDREWS, Errors, Trial
from tsbreaks.replication.run import Run

SAMPLES = {"quick": 20, "paper": 200, "precise": 2_000}
METHODS = ["standard", "bootstrap"]
WARNED = "warned"
PICTURED = [*designs.TESTS, INTERVAL]
EVERY_TEST = [*designs.TESTS, *designs.FURTHER_TESTS, INTERVAL]
_LEVEL = 0.05


def _statsmodels(y: Vector) -> bool:
    from statsmodels.tsa.stattools import kpss

    with warnings.catch_warnings(action="ignore"):  # its import turns its warnings back on
        statistic, _, _, critical = kpss(y)
    return statistic > critical["5%"]


def _arch(name: str, y: Vector) -> float:
    """Return whether it rejects, or NaN where it refuses the sample."""
    from arch import unitroot
    from arch.utility.exceptions import InfeasibleTestException

    try:
        return getattr(unitroot, name)(y).pvalue <= _LEVEL
    except InfeasibleTestException:
        return np.nan


def _statsmodels_unit_root(y: Vector) -> float:
    from statsmodels.tsa.stattools import zivot_andrews

    try:
        statistic, _, critical, _, _ = zivot_andrews(y)
    except ValueError:  # it chose more lags than its trimming leaves room for
        return np.nan
    return statistic < critical["5%"]


_PEERS: dict[str, dict[str, Callable[[Vector], float]]] = {
    "statsmodels": {KPSS: _statsmodels, ZIVOT_ANDREWS: _statsmodels_unit_root},
    "arch": {KPSS: partial(_arch, "KPSS"), ZIVOT_ANDREWS: partial(_arch, "ZivotAndrews")},
}


def installed_peers() -> dict[str, str]:
    """Return the version of each other package to compare with that is installed."""
    return {name: metadata.version(name) for name in _PEERS if util.find_spec(name)}


def samples(run: Run) -> int:
    return run.replications or SAMPLES[run.profile]


def over_persistence(
    run: Run, rhos: Any, nobs: int, tests: Iterable[str] = PICTURED
) -> pd.DataFrame:
    """Return size and power for AR(1) errors with each of `rhos`."""
    roots = [number_between("rhos", rho, -1.0, 1.0) for rho in listed(rhos)]
    cases = {rho: (nobs, Errors(ar=(rho,))) for rho in roots}
    return measure(run, tests, cases, "ρ")


def over_sample_size(
    run: Run, sample_sizes: Any, rho: float, tests: Iterable[str] = PICTURED
) -> pd.DataFrame:
    """Return size and power at each of `sample_sizes`."""
    errors = Errors(ar=(number_between("rho", rho, -1.0, 1.0),))
    return measure(run, tests, {nobs: (nobs, errors) for nobs in listed(sample_sizes)}, "T")


def on_harder_errors(run: Run, nobs: int, tests: Iterable[str] = EVERY_TEST) -> pd.DataFrame:
    """Return the size for each of the harder designs."""
    cases = {name: (nobs, errors) for name, errors in designs.HARDER.items()}
    return measure(run, tests, cases, "errors", ["size"])


def measure(
    run: Run,
    tests: Iterable[str],
    cases: Mapping[Any, tuple[int, Errors]],
    key: str,
    figures: Iterable[str] = ("size", "power"),
) -> pd.DataFrame:
    """Return percentages, one row for each test, case, figure and method."""
    rows = []
    # One worker: the calls hold the interpreter, and each shares its null with the next.
    with warnings.catch_warnings(action="ignore"), tb.options(workers=1):
        for test in tests:
            peers = installed_peers() if test in (KPSS, ZIVOT_ANDREWS) and key != "errors" else {}
            for case, (nobs, errors) in cases.items():
                for figure in figures:
                    parameters = {"test": test, "nobs": whole_number("T", nobs, 40), "peers": peers}
                    parameters |= {"errors": asdict(errors), "broken": figure == "power"}
                    experiment = Experiment(verdicts, parameters, _stream(parameters), 20)
                    shares = np.nanmean(simulate(experiment, samples(run), run.seed), axis=0)
                    for method, share in zip([*METHODS, WARNED, *peers], shares, strict=True):
                        rows.append([test, case, figure, method, 100 * share])
    frame = pd.DataFrame(rows, columns=["test", key, "figure", "method", "percent"])
    return frame.dropna(ignore_index=True)


def verdicts(
    rng: np.random.Generator,
    size: int,
    *,
    test: str,
    nobs: int,
    errors: dict[str, Any],
    broken: bool,
    peers: dict[str, str],
) -> Matrix:
    """Return whether each method rejects, whether the result warns, and each peer's verdict."""
    rows = []
    for data in Trial.group(rng, size, nobs, Errors(**errors), broken=broken):
        own = _intervals(data, rng) if test == INTERVAL else _rejections(test, data, rng)
        series = data.noise if test == KPSS else data.integrated
        rows.append([*own, *(_PEERS[name][test](series) for name in peers)])
    return np.array(rows, dtype=float)


def _stream(parameters: dict[str, Any]) -> str:
    """The draws must not depend on which other packages are installed."""
    return repr({name: value for name, value in parameters.items() if name != "peers"})


def _rejections(test: str, data: Trial, rng: np.random.Generator) -> list[float]:
    result = (designs.TESTS | designs.FURTHER_TESTS)[test](data)
    warned = _warns(result)
    if isinstance(result, tb.MonitorResult):
        seed = int(rng.integers(2**32))
        bootstrap = designs.monitoring(data, inference="bootstrap", replications=99, seed=seed)
        return [result.alarm is not None, bootstrap.alarm is not None, warned]
    if isinstance(result, tb.MultipleBreaksResult):
        result = result.sequential[1] if test == designs.SEQUENTIAL else result.udmax
    if test.startswith("double_kpss"):
        return [result.rejects(), np.nan, np.nan]
    # This is the call's own bootstrap, for the one statistic that decides.
    procedure = result.procedure
    rule = procedure.bootstrapped(_LEVEL)
    return [result.rejects(), rule(procedure.series[None], rng)[0], warned]


def _intervals(data: Trial, rng: np.random.Generator) -> list[float]:
    """As its size, whether an interval misses. As its power, the share of dates it rules out."""
    y, date = data.u + designs.SHIFT * data.after(0.4), round(0.4 * data.nobs)
    standard = tb.find_breaks(y, n_breaks=1)
    seed = int(rng.integers(2**32))
    bootstrap = tb.find_breaks(y, n_breaks=1, inference="bootstrap", replications=199, seed=seed)
    figures = []
    for result in (standard, bootstrap):
        first, last = result.confidence_intervals[0]
        figures.append(1 - (last - first) / data.nobs if data.broken else not first <= date <= last)
    return [*figures, _warns(standard)]


def _warns(result: tb.Result) -> bool:
    return any('inference="bootstrap"' in warning for warning in result.warnings)

"""The standard null distributions of the tests for a unit root and for cointegration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Vector
from tsbreaks.core.longrun.variance import IID, VarianceRule
from tsbreaks.core.search.regimes import batch_residuals
from tsbreaks.core.stationarity.kpss import kpss_statistics
from tsbreaks.core.unit_roots import gregory_hansen, lee_strazicich, zivot_andrews
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.simulated import NULL_STEPS, Simulated, null_draws
from tsbreaks.statistic.unit_root import (
    GregoryHansen,
    LeastOverDates,
    LeeStrazicich,
    Search,
    ZivotAndrews,
)

# By the kind of shift: whether there is a trend, whether it breaks, and whether the slopes do.
SHIFTS = {
    "level": (False, False, False),
    "trend": (True, False, False),
    "regime": (False, False, True),
    "regime_trend": (True, True, True),
}
# If a search's cost grows with the square of the sample size, the simulated samples have at most
# this length.
_QUADRATIC_STEPS = 250
# Za is T times an estimate's error, and so nears its limit more slowly than a t ratio does.
_ZA_STEPS = 1_000
_CHUNK_SIZE = 48


def unit_root_law(
    statistic: LeastOverDates, nobs: int, replications: int, seed: int, **regression: Any
) -> Simulated:
    """Simulate the statistic on Gaussian random walks, with the same search and choice of lags."""
    first, last, fewest, most = statistic.search
    own: dict[str, Any]
    if isinstance(statistic, ZivotAndrews):
        sampler: Any = zivot_andrews_null
        longest, own = NULL_STEPS, {"kind": statistic.kind}
    elif isinstance(statistic, LeeStrazicich):
        longest = NULL_STEPS if statistic.n_breaks == 1 else _QUADRATIC_STEPS
        sampler, own = lee_strazicich_null, {"slopes": statistic.slopes}
        own["n_breaks"] = statistic.n_breaks
    else:
        assert isinstance(statistic, GregoryHansen)
        sampler, longest = gregory_hansen_null, _ZA_STEPS if statistic.name == "za" else NULL_STEPS
        own = {"name": statistic.name, **regression}
        if statistic.lrv is not None:
            own["lrv"] = statistic.lrv
    # The parameters determine the random numbers, so the default rule is left out of them.
    if statistic.rule != "t":
        own["rule"] = statistic.rule

    steps = min(nobs, max(longest, 10 * most))
    if steps < nobs:
        least = max(most + 3, regression.get("regressors", 0) + 3)
        first, last = max(first * steps // nobs, least), min(last * steps // nobs, steps - least)
    parameters = own | {"nobs": steps, "search": Search(first, last, fewest, most)}
    draws = null_draws(Experiment(sampler, parameters, chunk_size=_CHUNK_SIZE), replications, seed)
    return Simulated(draws, f"simulated on random walks without a break, T = {steps}")


def cointegration_kpss_law(
    shift: str, regressors: int, fractions: Vector, replications: int, seed: int
) -> Simulated:
    """Return the limiting distribution with breaks at these fractions."""
    dates = np.round(fractions * NULL_STEPS).astype(int).tolist()
    parameters = {"shift": shift, "regressors": regressors, "dates": dates}
    draws = null_draws(Experiment(cointegration_kpss_null, parameters), replications, seed)
    return Simulated(draws, f"limiting distribution at the break fractions, in {NULL_STEPS} steps")


def zivot_andrews_null(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    kind: int,
    search: Sequence[int],
    rule: str = "t",
) -> Vector:
    return zivot_andrews.least_ratios(_walks(rng, size, nobs), kind, *search, rule=rule)[:, 0]


def lee_strazicich_null(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    slopes: bool,
    n_breaks: int,
    search: Sequence[int],
    rule: str = "t",
) -> Vector:
    walks = _walks(rng, size, nobs)
    return lee_strazicich.least_ratios(walks, n_breaks, *search, slopes=slopes, rule=rule)[:, 0]


def gregory_hansen_null(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    shift: str,
    regressors: int,
    name: str,
    search: Sequence[int],
    rule: str = "t",
    lrv: VarianceRule | None = None,
) -> Vector:
    variables, p = _regression(shift, _walks(rng, size, regressors + 1, nobs))
    return gregory_hansen.least_statistics(variables, p, name, *search, rule=rule, lrv=lrv)[:, 0]


def cointegration_kpss_null(
    rng: np.random.Generator, size: int, *, shift: str, regressors: int, dates: Sequence[int]
) -> Vector:
    def draw(count: int) -> Vector:
        data = rng.standard_normal((count, regressors + 1, NULL_STEPS))
        data[:, :-1] = data[:, :-1].cumsum(axis=2)
        variables, p = _regression(shift, data)
        residuals = batch_residuals(variables, p, np.tile(np.array(dates, np.int64), (count, 1)))
        return kpss_statistics(residuals, variables.shape[1] - 1 + p * len(dates), IID)

    return in_batches(draw, size, NULL_STEPS // 4)


def _walks(rng: np.random.Generator, *shape: int) -> np.ndarray:
    return rng.standard_normal(shape).cumsum(axis=-1)


def _regression(shift: str, data: np.ndarray) -> tuple[np.ndarray, int]:
    """Put a constant, and any trend, before z and y. Return that batch, and how many break."""
    (count, size, nobs), (trend, trend_breaks, slopes_break) = data.shape, SHIFTS[shift]
    terms = np.arange(float(nobs)) ** np.arange(1 + trend)[:, None]
    variables = np.concatenate([np.broadcast_to(terms, (count, *terms.shape)), data], axis=1)
    return variables, 1 + trend_breaks + slopes_break * (size - 1)

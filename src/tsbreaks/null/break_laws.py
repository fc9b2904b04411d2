"""The standard null distributions of the tests for breaks, one for each column of a statistic."""

from dataclasses import asdict, dataclass

import numpy as np

from tsbreaks.core.compile import Matrix
from tsbreaks.core.stability.sup_f import degrees_of_freedom
from tsbreaks.errors import InputError
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import fixed_b_wald
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.fixed_b_wald import SCAN_STEPS
from tsbreaks.null.simulated import NULL_STEPS, Simulated, null_draws
from tsbreaks.null.sup_f import limit_statistics, lm_limits, partition_ssrs
from tsbreaks.statistic.hansen import HansenLm
from tsbreaks.statistic.sup_f import SupF
from tsbreaks.statistic.wald import MomentShiftScan, WaldAtDate, WaldScan


@dataclass(frozen=True)
class Case:
    """What the distribution of sup-F depends on. The names are those of `sup_f.draw_batch`."""

    q_f: int
    q_b: int
    p_b: int
    intercept_breaks: bool
    trending: bool
    x_mean: float


def known_date_law(statistic: WaldAtDate, replications: int, seed: int) -> NullDistribution:
    rows = len(statistic.hypothesis.restrictions)
    case = statistic.window, statistic.date / statistic.hypothesis.design.nobs, statistic.b
    if rows == 1:
        return fixed_b_wald.one_restriction_law(*case)
    draws = null_draws(fixed_b_wald.known_date_experiment(*case, rows), replications, seed)
    return Simulated(draws[:, 0], "simulated fixed-b limiting distribution")


def scan_laws(statistic: WaldScan, replications: int, seed: int) -> list[Simulated]:
    nobs = statistic.hypothesis.design.nobs
    steps = min(nobs, SCAN_STEPS)
    parameters = {
        "nobs": steps,
        "restrictions": len(statistic.hypothesis.restrictions),
        "window": statistic.window,
        "b": [statistic.b],
        "min_sizes": [max(statistic.min_size * steps // nobs, 2)],
    }
    draws = null_draws(Experiment(fixed_b_wald.scan_limit, parameters), replications, seed)
    return _by_column(draws[:, 0, 0], _method("fixed-b limiting distribution", steps, SCAN_STEPS))


def moment_shift_law(statistic: MomentShiftScan, replications: int, seed: int) -> Simulated:
    nobs = statistic.design.nobs
    steps = min(nobs, SCAN_STEPS)
    parameters = {
        "nobs": steps,
        "shift": statistic.shift * steps // nobs,
        "full": statistic.full,
        "window": statistic.window,
        "min_size": max(statistic.min_size * steps // nobs, 3),
        "b": [statistic.b],
    }
    draws = null_draws(Experiment(fixed_b_wald.moment_shift_limit, parameters), replications, seed)
    return Simulated(draws[:, 0], _method("fixed-b limiting distribution", steps, SCAN_STEPS))


def hansen_laws(
    statistic: HansenLm, replications: int, seed: int, *, trending: bool
) -> list[Simulated]:
    nobs, p = statistic.design.nobs - 1, statistic.design.p
    steps = min(nobs, NULL_STEPS)
    min_size = max(statistic.min_size * steps // nobs, p + 1)
    parameters = {"nobs": steps, "q": p - 1, "trending": trending, "min_size": min_size}
    draws = null_draws(Experiment(lm_limits, parameters), replications, seed)
    return _by_column(draws, _method("limiting distribution", steps, NULL_STEPS))


def sup_f_laws(statistic: SupF, case: Case, replications: int, seed: int) -> list[Simulated]:
    """Fixed I(0) regressors do not change the limiting distribution, so they are left out."""
    nobs, p, most = statistic.design.nobs, statistic.design.p, statistic.max_breaks
    # With the hybrid variance the paper uses the limiting distribution, which needs many steps.
    steps = NULL_STEPS if statistic.corrected else min(nobs, NULL_STEPS)
    size = max(statistic.min_size * steps // nobs, p + 1)
    if (most + 1) * size > steps:
        raise InputError(f"Too many breaks to simulate in {steps} steps. Lower `max_breaks`.")
    parameters = {"model": asdict(case) | {"nobs": steps}, "min_size": size, "max_breaks": most}
    ssrs = null_draws(Experiment(partition_ssrs, parameters), replications, seed)
    draws, method = limit_statistics(ssrs), f"limiting distribution simulated in {steps} steps"
    if not statistic.corrected:
        n_fixed = case.q_f if case.intercept_breaks else case.q_f + 1
        counts = np.arange(1, most + 1)
        freedom = degrees_of_freedom(
            steps, p, n_fixed, counts, intercept_breaks=case.intercept_breaks
        )
        draws, method = draws * freedom / ssrs[:, 1:], f"simulated at T = {steps}"
    return _by_column(np.column_stack([draws, draws.max(axis=1)]), method)


def _by_column(draws: Matrix, method: str) -> list[Simulated]:
    return [Simulated(column, method) for column in draws.T]


def _method(name: str, steps: int, full: int) -> str:
    """Describe a simulation. Only one of `full` length approximates the limiting distribution."""
    if steps < full:
        return f"{name}, approximated by simulation at T = {steps}"
    return f"{name} simulated in {steps} steps"

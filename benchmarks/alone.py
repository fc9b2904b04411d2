"""Costs that have no peer: single calls, the bootstrap, and what the partial search misses."""

import itertools
import warnings
from functools import partial

import numpy as np

import tsbreaks as tb
from benchmarks.peers import regression
from benchmarks.timing import seconds
from tsbreaks.core.search.partitions import search
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.null.sup_f import draw_batch


def report(what: str, figure: str) -> None:
    print(f"| {what} | {figure} |", flush=True)


def single_calls() -> None:
    law = partial(broken_trend_limit.__wrapped__, True, (3, 3), (0.21, 0.63))
    report("an exact two-break p-value", f"{seconds(lambda: law().sf(0.04)) * 1e3:.1f} ms")
    longest = partial(tb.find_breaks, *regression(20_000), n_breaks=5)
    report("`find_breaks`, 5 breaks, T = 20,000", f"{seconds(longest):.2f} s")
    for nobs in (150, 2000):
        noise = np.random.default_rng(0).standard_normal(nobs)
        report(f"`analyse`, T = {nobs:,}", f"{seconds(partial(tb.analyse, noise)):.2f} s")


def workflows() -> None:
    rng, seeds = np.random.default_rng(0), itertools.count(1)  # a seed's null stays in memory
    walk, table = rng.standard_normal(200).cumsum(), rng.standard_normal((500, 1000))
    with tb.options(cache=False):
        two_breaks = partial(tb.lee_strazicich, walk, shift="both")
        two_breaks(replications=99)
        taken = seconds(lambda: two_breaks(replications=999, seed=next(seeds)))
        report("`lee_strazicich`, two breaks, T = 200, 999 draws", f"{taken:.1f} s")
        for test in ("kpss", "zivot_andrews", "multiple_breaks"):
            tb.screen(table[:100, :2], test, replications=99)
            taken = seconds(partial(tb.screen, table, test))
            report(f"`screen`, 1,000 series of 500, `{test}`", f"{taken:.1f} s")


def bootstraps() -> None:
    y, x, steps = np.random.default_rng(0).standard_normal((3, 250))
    z = steps.cumsum()
    calls = {
        "`kpss`": partial(tb.kpss, y),
        "`kpss`, two breaks": partial(tb.kpss, y, trend="ct", breaks=["both", "both"]),
        "`smooth_kpss`": partial(tb.smooth_kpss, y),
        "`wald_break`": partial(tb.wald_break, y, x, date=125),
        "`wald_scan`": partial(tb.wald_scan, y, x),
        "`moment_shift_scan`": partial(tb.moment_shift_scan, y, x, shift_date=100),
        "`hansen_lm`": partial(tb.hansen_lm, y + z, z),
        "`find_breaks`": partial(tb.find_breaks, y, x, n_breaks=2),
        "`bai_perron`": partial(tb.bai_perron, y),
        "`fourier_kpss`": partial(tb.fourier_kpss, y),
        "`zivot_andrews`": partial(tb.zivot_andrews, z),
        "`gregory_hansen`": partial(tb.gregory_hansen, x.cumsum(), z),
        "`cointegration_kpss`": partial(tb.cointegration_kpss, y + z, z),
        "`multiple_breaks`": partial(tb.multiple_breaks, y),
        "`multiple_breaks` with `x`": partial(tb.multiple_breaks, y, x=x),
        "`multiple_breaks` with `z`, 2 leads and lags": partial(
            tb.multiple_breaks, y + z, z=z, leads_lags=2
        ),
    }
    for name, call in calls.items():
        call(inference="bootstrap", replications=99)  # compiles
        taken = seconds(partial(call, inference="bootstrap", replications=999))
        report(f"999 bootstrap draws, T = 250: {name}", f"{taken:.2f} s")


def three_break_ssr(variables: np.ndarray, p: int, h: int) -> float:
    """Return the least SSR over every three dates, from the normal equations of each segment."""
    count, nobs = variables.shape
    sums = np.cumsum(
        np.pad(np.einsum("it,jt->tij", variables, variables), [(1, 0), (0, 0), (0, 0)]), 0
    )
    net = np.zeros((nobs + 1, nobs + 1, count - p, count - p))
    start, stop = np.triu_indices(nobs + 1, h)
    block = sums[stop] - sums[start]
    net[start, stop] = block[:, p:, p:] - block[:, p:, :p] @ np.linalg.solve(
        block[:, :p, :p], block[:, :p, p:]
    )
    a, b, c = np.meshgrid(*[np.arange(h, nobs - h + 1)] * 3, indexing="ij", sparse=True)
    a, b, c = (dates + h for dates in np.nonzero((b - a >= h) & (c - b >= h)))
    total = net[0, a] + net[a, b] + net[b, c] + net[c, nobs]
    return (np.linalg.det(total) / np.linalg.det(total[:, :-1, :-1])).min()


def miss_rate(samples: int = 400) -> None:
    rng, steps = np.random.default_rng(0), np.repeat([0, 1, 0, 1], 25)
    for label, jump in (("no break", 0), ("three real breaks", 2)):
        losses = []
        for _ in range(samples):
            (variables,), p = draw_batch(
                rng, 1, 100, 2, 1, 0, intercept_breaks=True, trending=False
            )
            variables[-1] += jump * steps
            ssrs, best = search(variables, p, 15, 3)[1], three_break_ssr(variables, p, 15)
            losses.append((ssrs[3] - best) / (ssrs[0] - best))
        missed = np.mean(np.array(losses) > 1e-7)
        report(
            f"partial search misses, {label}",
            f"{missed:.1%}; sup-F(3) is {np.mean(losses):.2%} low on average",
        )


def main() -> None:
    warnings.simplefilter("ignore", tb.ResultWarning)
    print("\n| measure | result |\n|---|--:|")
    for benchmark in (single_calls, workflows, bootstraps, miss_rate):
        benchmark()

"""Our routines against other packages and against the literal versions."""

import shutil
import subprocess
import warnings
from functools import partial

import numpy as np
import ruptures
import statsmodels.api as sm
import tsecon
from arch.unitroot import KPSS
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller, kpss, zivot_andrews

import tsbreaks as tb
from benchmarks.timing import compare, row, seconds
from tests.reference import breaks, transition
from tests.reference import kpss as literal
from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.core.trend.broken import LEVEL
from tsbreaks.model.hac_wald import WaldProblem
from tsbreaks.model.variance import schwert_lags
from tsbreaks.replication.cho_2014.memory_experiments import both_statistics
from tsbreaks.replication.harvey_mills_2004.experiments import apply_test, draw_series
from tsbreaks.statistic.unit_root import Search, ZivotAndrews

_STRUCCHANGE = """
data <- read.table(file("stdin"))
time <- system.time(fit <- strucchange::breakpoints(V1 ~ V2, data = data, h = 0.15, breaks = 5))
cat(time[["elapsed"]], strucchange::breakpoints(fit, breaks = 5)$breakpoints)
"""


def regression(nobs: int) -> tuple[np.ndarray, np.ndarray]:
    x, noise = np.random.default_rng(nobs).standard_normal((2, nobs))
    return x * (6 * np.arange(nobs) // nobs % 2) + noise, x


def plain_kpss(nobs: int) -> None:
    y, lags = regression(nobs)[0], schwert_lags(12, nobs)
    peers = {"statsmodels": lambda: kpss(y, "c", lags)[0], "arch": lambda: KPSS(y, lags).stat}
    for name, peer in peers.items():
        compare("`kpss`", nobs, lambda: tb.kpss(y, lags=lags).statistic, name, peer)


def five_breaks(nobs: int) -> None:
    (y, x), task = regression(nobs), "`find_breaks`, 5 breaks"
    design = sm.add_constant(x)

    def ours() -> tuple[int, ...]:
        return tb.find_breaks(y, x, n_breaks=5).break_obs

    def by_tsecon() -> np.ndarray:
        return np.add(
            tsecon.bai_perron(y, design, max_breaks=5, trim=0.15)["break_dates_by_m"][-1], 1
        )

    def by_ruptures() -> list[int]:
        search = ruptures.Dynp("linear", min_size=int(0.15 * nobs), jump=1)
        return search.fit(np.column_stack([y, design])).predict(5)[:-1]

    compare(task, nobs, ours, "tsecon", by_tsecon)
    compare(task, nobs, ours, "ruptures", by_ruptures)
    if nobs <= 500 and shutil.which("Rscript"):
        table = "".join(f"{a:.17g} {b:.17g}\n" for a, b in zip(y, x, strict=True))
        done = subprocess.run(
            ["Rscript", "-e", _STRUCCHANGE], input=table, text=True, capture_output=True
        )
        if done.returncode == 0:
            elapsed, *dates = map(float, done.stdout.split())
            assert_allclose(ours(), dates)
            row(task, nobs, seconds(ours), "strucchange", elapsed)


def wald_path(nobs: int) -> None:
    (y, x), min_size = regression(nobs), int(0.15 * nobs)
    design, contrast = sm.add_constant(x), np.hstack([np.eye(2), -np.eye(2)])

    def one_regression(date: int) -> float:
        model = sm.OLS(y, breaks.design(design, design[:, :0], [date]))
        fit = model.fit(
            cov_type="HAC", cov_kwds={"maxlags": nobs // 10 - 1, "use_correction": False}
        )
        return fit.wald_test(contrast, scalar=True).statistic

    problem = WaldProblem.of(y, x, None, None)
    ours = partial(problem.path, problem.scan(BARTLETT, 0.1, 0.15))
    dates = range(min_size, nobs - min_size + 1)
    compare("Wald path", nobs, ours, "statsmodels", lambda: [one_regression(d) for d in dates])


def unit_root(nobs: int) -> None:
    """The statistic with 4 lags, without a p-value."""
    walk, margin = regression(nobs)[0].cumsum(), int(0.15 * nobs)
    statistic = ZivotAndrews(Search(margin, nobs - margin, 4, 4), LEVEL)
    peer = partial(zivot_andrews, walk, maxlag=4, autolag=None)
    ours = partial(statistic.details, walk[None])
    compare("Zivot-Andrews", nobs, lambda: ours()[0, 0], "statsmodels", lambda: peer()[0])
    batch = partial(statistic.details, np.tile(walk, (256, 1)))
    row("the same, a share of a batch", nobs, seconds(batch) / 256, "statsmodels", seconds(peer))


def six_tests() -> None:
    """One replication of Harvey and Mills' tests, as a share of a batch."""
    batch = draw_series(np.random.default_rng(0), 250, 100, 0.4, level=10, speed=12)
    tests = ("min_stat", "min_ssr", "smooth")

    def ours() -> np.ndarray:
        return np.array([apply_test(batch, "2", test, 20)[:, 0] for test in tests]).T

    def slow(y: np.ndarray) -> list[float]:
        dates = [
            literal.search(y, "ct", ["both"], 20, c) for c in (literal.iid_statistic, literal.ssr)
        ]
        instant = [literal.iid_statistic(y, literal.design(100, "ct", ["both"], d)) for d in dates]
        return [*instant, transition.fit(y, "ct", "both")[0]]

    assert_allclose(ours()[:10], [slow(y) for y in batch[:10]], rtol=1e-3)
    theirs = seconds(lambda: [slow(y) for y in batch[:10]]) / 10
    row("six tests, one replication", 100, seconds(ours) / 250, "literal", theirs)


def all_lag_rules() -> None:
    """One replication of the Double-KPSS test, with five KPSS lag rules and then three for ADF."""
    batch = np.random.default_rng(0).standard_normal((250, 500)).cumsum(axis=1)
    lags = [schwert_lags(rule, 500) for rule in (0, 4, 12, 25, 50)]
    for adf, own in ((False, lags), (True, lags[1:4])):

        def peer(y: np.ndarray, adf: bool = adf, own: list[int] = own) -> list[list[float]]:
            # statsmodels demeans the differences, so that call is timed but not compared.
            second = [
                adfuller(y, n, autolag=None)[0] if adf else kpss(np.diff(y), "c", n)[0] for n in own
            ]
            return [[kpss(y, "c", n)[0] for n in own], second]

        ours = partial(both_statistics, batch, own, adf=adf)
        assert_allclose(ours()[0, : 1 + adf], peer(batch[0])[: 1 + adf], rtol=1e-8)
        task = f"{'KPSS and ADF' if adf else 'Double-KPSS'}, all lag rules"
        row(task, 500, seconds(ours) / 250, "statsmodels", seconds(partial(peer, batch[0])))


def main() -> None:
    warnings.simplefilter("ignore")  # statsmodels warns whenever its p-value is clipped
    print("| task | T | ours (ms) | against | theirs (ms) | ratio |\n|---|--:|--:|---|--:|--:|")
    for benchmark, sizes in (
        (plain_kpss, (200, 20_000)),
        (five_breaks, (500, 2_000)),
        (wald_path, (500,)),
        (unit_root, (200, 500)),
    ):
        for nobs in sizes:
            benchmark(nobs)
    six_tests()
    all_lag_rules()

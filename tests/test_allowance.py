"""Short jobs run uncompiled, with the same draws and, up to rounding, the same results."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsbreaks as tb
from tsbreaks.core import allowance, stored_code
from tsbreaks.core.compile import interpreted, interpreting, kernel, takes
from tsbreaks.core.longrun import autoregression, variance, windows
from tsbreaks.core.search import partitions, regimes
from tsbreaks.core.stability import bai_perron
from tsbreaks.core.trend import broken, dates
from tsbreaks.fingerprint import source_fingerprint
from tsbreaks.montecarlo import Experiment, simulate


def _compiled(microseconds):
    return not interpreting()


# This kernel reports how it was run. Its stand-in for machine code spares the tests a compilation.
probe = takes(lambda microseconds: microseconds)(kernel(_compiled))
probe.dispatcher = lambda: _compiled


def probes(rng, size, *, microseconds, calls):
    return np.tile([probe(microseconds) for _ in range(calls)], (size, 1))


@pytest.fixture
def new_process(monkeypatch, tmp_path):
    """Start the accounts afresh, with no machine code on disk."""
    monkeypatch.delenv(allowance.ALWAYS_COMPILE)
    monkeypatch.setattr(stored_code, "folder", lambda: tmp_path)

    def restart():
        monkeypatch.setattr(allowance, "_outside_jobs", Counter())
        monkeypatch.setattr(allowance, "_in_jobs", Counter())
        allowance._first_account.cache_clear()

    restart()
    yield restart
    allowance._first_account.cache_clear()


def test_a_kernel_is_compiled_once_its_calls_pass_the_allowance(new_process):
    third = allowance.ALLOWANCE // 3
    assert [probe(third) for _ in range(5)] == [False, False, False, True, True]
    assert probe(1)


def test_the_variable_compiles_everything(new_process, monkeypatch):
    monkeypatch.setenv(allowance.ALWAYS_COMPILE, "1")
    assert probe(1)


@pytest.mark.parametrize(("ending", "used"), [("", True), (stored_code.INNER, False)])
def test_code_from_an_earlier_run_is_used_at_once(new_process, tmp_path, ending, used):
    folder = tmp_path / source_fingerprint(Path(__file__))
    folder.mkdir()
    (folder / f"_compiled{ending}-{'0' * 32}.nbc").touch()
    with allowance.single_use():
        assert not probe(1)
    assert probe(1) == used


@pytest.mark.parametrize("workers", [1, 2, 5])
def test_every_chunk_makes_the_same_choice_on_any_number_of_workers(new_process, workers):
    parameters = {"microseconds": allowance.ALLOWANCE // 25, "calls": 4}
    experiment = Experiment(probes, parameters, chunk_size=1)
    with tb.options(workers=workers, cache=False):
        for _ in range(1 + allowance.IN_ALL_JOBS // allowance.ALLOWANCE):
            assert simulate(experiment, 10).tolist() == [[False, False, True, True]] * 10
        assert simulate(experiment, 10).all()  # A long loop of jobs repays compiling.
    assert not probe(1)  # The user's own series is still treated as it was before the jobs.


def cases():
    rng = np.random.default_rng(0)
    batch = rng.standard_normal((3, 5, 70))
    batch[:, 0], batch[:, 1] = 1.0, batch[:, 1].cumsum(axis=1)
    batch[0, 3] = np.arange(70) >= 20  # At a break after 20, the regimes absorb this regressor.
    series, at = batch[:, -1].copy(), np.array([[20, 45], [11, 30], [30, 60]])
    for p in (2, 4):
        yield regimes.batch_residuals, batch, p, at
        yield regimes.batch_coefficients, batch, p, at
        yield (lambda *given: partitions.search_batch(*given)[1]), batch[1:], p, 10, 3
        yield partitions.add_breaks, batch[1:], p, at[1:], 0.15
    for kinds in [1], [2], [3], [1, 2], [3, 3]:
        yield dates.dates_by_row, series, True, np.array(kinds), 8
        yield broken.sample_trend, 70, True, np.array(kinds), at[0, : len(kinds)]
    for window in windows.WINDOWS.values():
        for selector in variance.FIXED, variance.ANDREWS, variance.NEWEY_WEST, variance.TRUNCATED:
            rule = variance.VarianceRule(window, selector, 40.0, 1, 3)
            yield variance.long_run_variance, series[0].cumsum(), 2, rule
    yield autoregression.recolour, series, np.array([0.5, -0.2]), np.ones(60), series[:2, :60] / 9
    yield bai_perron._windows, np.array([0.0, 3.5, 200.0]), np.array([5, 9, 7]), 9


@pytest.mark.parametrize("case", list(cases()))
def test_a_kernel_gives_the_same_values_uncompiled(case):
    def run():
        function, *given = (own.copy() if isinstance(own, np.ndarray) else own for own in case)
        return function(*given)

    with interpreted():
        uncompiled = run()
    assert_allclose(uncompiled, run(), rtol=1e-9, atol=1e-11)


def test_pruning_keeps_the_best_pair_of_dates(rng):
    batch = rng.standard_normal((40, 4, 60))
    batch[:, 0], batch[:, 1] = 1.0, batch[:, 1].cumsum(axis=1)
    pairs = np.array([(a, b) for a in range(9, 43) for b in range(a + 9, 52)])
    for variables, found in zip(batch, partitions.search_batch(batch, 2, 9, 2)[0][2], strict=True):
        residuals = regimes.batch_residuals(np.tile(variables, (len(pairs), 1, 1)), 2, pairs)
        assert_array_equal(found, pairs[np.vecdot(residuals, residuals).argmin()])


FIRST_CALLS = """
import json, sys, tsbreaks as tb
nile = tb.example("nile")
results = [
    tb.analyse(nile),
    tb.kpss(nile, breaks=["level"], inference="bootstrap", replications=199),
    tb.smooth_kpss(nile, trend="c", midpoint=0.3, speed=9),
    tb.double_kpss(nile),
    tb.wald_break(nile, date=1898),
    tb.find_breaks(nile, n_breaks="bic"),
    tb.gls_unit_root(nile, replications=199),
    tb.cusum(nile),
]
figures = [own.to_frame().select_dtypes("number").to_numpy(float).ravel() for own in results]
figures = [value for own in figures for value in own]
"""


@pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
def test_short_first_calls_need_no_compiler(tmp_path):
    program = f"{FIRST_CALLS}print(json.dumps([figures, 'numba' in sys.modules]))"
    variables = os.environ | {allowance.ALWAYS_COMPILE: "", "NUMBA_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-W", "ignore", "-c", program], env=variables)
    figures, imported = json.loads(output)
    assert not imported
    compiled = {}
    exec(FIRST_CALLS, compiled)
    assert_allclose(figures, compiled["figures"], rtol=1e-9)

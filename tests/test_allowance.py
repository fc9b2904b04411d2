"""Short jobs run uncompiled, with the same draws and, up to rounding, the same results."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsbreaks as tb
from tsbreaks.core import allowance, stored_code
from tsbreaks.core.compile import interpreted_if_short, interpreting, kernel, takes
from tsbreaks.core.stability import wald_scan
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


def test_a_kernel_that_is_slow_to_compile_has_more_allowances(new_process):
    chosen = []
    for _ in range(4):
        with interpreted_if_short(probe, lambda: allowance.ALLOWANCE * 0.9, 3):
            chosen.append(interpreting())
    assert chosen == [True, True, True, False]


@pytest.mark.parametrize(("nobs", "uncompiled"), [(500, True), (20_000, False)])
def test_a_scan_is_compiled_if_numpy_would_need_much_memory(new_process, nobs, uncompiled):
    with wald_scan.uncompiled_if_short(nobs, 54, 1, 1):
        assert interpreting() == uncompiled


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
    tb.bai_perron(nile, max_breaks=2, trim=0.2, replications=99),
    tb.wald_scan(nile, replications=99),
    tb.hansen_lm(nile, (nile - 900).cumsum(), replications=99),
    tb.gregory_hansen(nile, (nile - 900).cumsum(), replications=99),
    tb.zivot_andrews(nile, replications=99),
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

"""The library gives the same answers uncompiled, and when numba's private API has changed.

Each case runs this file as a script, since a process settles how it compiles only once.
"""

import json
import os
import subprocess
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsbreaks as tb
from tests.declared import call, parameters
from tsbreaks.core import simd
from tsbreaks.core.compile import interpreted
from tsbreaks.inference import TESTS

NOBS = 40
SMALL = {"max_breaks": 2, "n_breaks": 1, "trim": 0.25, "max_lags": 1, "midpoint": 0.6, "speed": 9}


# Uncompiled, these two simulations would take minutes at their usual sizes.
@mock.patch("tsbreaks.null.break_laws.NULL_STEPS", NOBS)
@mock.patch.multiple(
    "tsbreaks.null.short_sample", _TRIAL_DRAWS=99, _FEWEST_DRAWS=99, _CHUNK_SIZE=99
)
def every_function():
    """Return the figures of each public test on a short sample, with each kind of inference."""
    x, noise = np.random.default_rng(1).standard_normal((2, NOBS))
    y = x + noise + 3 * (np.arange(NOBS) >= 25)
    figures = {}
    for name in TESTS:
        own = parameters(name)
        options = {key: value for key, value in SMALL.items() if key in own}
        if name == "double_kpss":  # It takes `max_lags` only with its ADF test.
            options |= {"unit_root": "adf", "diff_lags": "bic"}
        figures[name] = numbers(call(name, y, x, 20, **options))
        if "inference" in own and name != "double_kpss":
            result = call(name, y, x, 20, inference="bootstrap", **options)
            figures[f"{name} bootstrap"] = numbers(result)
    # A step would leave the speed unidentified, and rounding would decide where the search stops.
    rise = noise + 6 * np.tanh((np.arange(NOBS) - 22) / 5)
    figures["search for a transition"] = numbers(tb.smooth_kpss(rise, trend="c"))
    figures["two breaks"] = numbers(call("kpss", y, x, trend="ct", breaks=["level", "both"]))
    figures["a GLS search"] = numbers(call("gls_unit_root", y.cumsum(), x, breaks="slope"))
    figures["partial change"] = numbers(tb.find_breaks(y, fixed=x, n_breaks=3))
    figures["screen"] = list(tb.screen(pd.DataFrame({"y": y, "x": x}), tb.kpss)["pvalue"])
    return figures


def numbers(result):
    table = result.to_frame().select_dtypes("number")
    return [*map(int, result.break_obs), *table.to_numpy(float).ravel()]


def kernels():
    """Return figures from two small kernels, which between them use each private piece."""
    from tsbreaks.core.search import segments, unrolled
    from tsbreaks.core.stability.regime_fits import features

    batch = np.random.default_rng(1).standard_normal((11, 2, 20))
    products = features(simd.to_lanes(batch, simd.lane_width(11)))
    table = np.einsum("it,jt->ijt", *[batch[0]] * 2).cumsum(axis=2)
    work = np.zeros_like(table)
    segments.fit_segments(segments.Sums(table, 20, 1, unrolled.address(2, 1), None), 0, 3, 8, work)
    return {"segments": list(work[1, 1]), "products": list(simd.from_lanes(products, 11).ravel())}


def take_private_names_away():
    """Hide numba's inner modules from this library. numba itself still needs them."""
    import builtins

    real = builtins.__import__

    def guarded(name, scope=None, local=None, fromlist=(), level=0):
        # numba's C code imports in the scope of its caller, with an empty list of names.
        ours = (scope or {}).get("__name__", "").startswith("tsbreaks") and fromlist != []
        if ours and name.startswith("numba.core"):
            raise ImportError(name)
        return real(name, scope, local, fromlist, level)

    builtins.__import__ = guarded
    from numba.core.cpu import CPUTargetOptions

    (holder,) = (base for base in CPUTargetOptions.__mro__ if "_nrt" in vars(base))
    del holder._nrt


def spoil_packs_and_routines():
    """Leave the names in place, but make vector instructions give wrong numbers."""
    from llvmlite import ir

    def spoilt(real):
        return lambda builder, left, right, *rest, **options: (
            left if left.type == simd.VECTOR else real(builder, left, right, *rest, **options)
        )

    ir.IRBuilder.fmul, ir.IRBuilder.fsub = spoilt(ir.IRBuilder.fmul), spoilt(ir.IRBuilder.fsub)


def in_new_process(*functions, **variables):
    """Call these functions there. Return the last one's figures, and all RuntimeWarnings."""
    command = [sys.executable, "-m", "tests.test_numba", *(own.__name__ for own in functions)]
    root = Path(__file__).parents[1]
    return json.loads(subprocess.check_output(command, cwd=root, env=os.environ | variables))


def assert_same(figures, expected):
    assert list(figures) == list(expected)
    for name in expected:
        assert_allclose(figures[name], expected[name], rtol=1e-7, atol=1e-12, err_msg=name)


@pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
def test_every_function_gives_the_same_answers_uncompiled():
    figures, warned = in_new_process(every_function, NUMBA_DISABLE_JIT="1")
    assert_same(figures, every_function())
    assert not warned


@pytest.mark.parametrize("fault", [take_private_names_away, spoil_packs_and_routines])
def test_a_change_in_numba_costs_one_warning_and_no_result(fault, tmp_path):
    figures, (warning,) = in_new_process(fault, kernels, NUMBA_CACHE_DIR=str(tmp_path))
    assert_same(figures, kernels())
    assert "more slowly" in warning
    assert ("a wrong result" in warning) == (fault is spoil_packs_and_routines)


def test_this_numba_passes_every_trial():
    from tsbreaks.core import machine_code
    from tsbreaks.core.search import unrolled

    names = vars(machine_code) | vars(unrolled)
    trials = [trial for name, trial in names.items() if name.endswith("_trial")]
    assert len(trials) == 5
    assert [trial for trial in trials if not machine_code.passes(trial)] == []


def test_an_uncompiled_entry_behaves_like_a_number():
    lanes = np.arange(6.0).reshape(2, 3)
    with interpreted():
        values = simd.elements(simd.packed(lanes))
    first = total = values[0]
    total += values[1]
    values[0] = simd.if_positive(first - 1.0, total, -1.0)
    assert (values.shape, first.tolist(), lanes[0].tolist()) == ((2,), [0, 1, 2], [-1, -1, 7])


if __name__ == "__main__":
    with warnings.catch_warnings(record=True, action="always") as caught:
        returned = [globals()[name]() for name in sys.argv[1:]]
    messages = [str(own.message) for own in caught if own.category is RuntimeWarning]
    print(json.dumps([returned[-1], messages]))

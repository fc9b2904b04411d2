"""Shared by the tests and the doctests."""

import gc
import os
from unittest import mock

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import tsbreaks as tb

# Tests share their kernels, so compiling repays itself. `test_allowance.py` tests the other way.
os.environ["TSBREAKS_COMPILE"] = "1"
gc.set_threshold(50_000)  # The compiler makes many objects, and little garbage.


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory, doctest_namespace):
    doctest_namespace.update(tb=tb, np=np)
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # The workers share one cache, and so compile once.
        folder = folder.parent
        threadpool_limits(1)  # Each worker has one core.
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TSBREAKS_CACHE", str(folder / "cache"))
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(2005)


@pytest.fixture(scope="module")
def few_short_sample_draws():
    """Check the limit on fewer draws, for tests that do not depend on the check's accuracy."""
    with mock.patch.multiple("tsbreaks.null.short_sample", _TRIAL_DRAWS=200, _FEWEST_DRAWS=99):
        yield

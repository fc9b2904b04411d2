"""Shared by the tests and the doctests."""

import os

import numpy as np
import pytest

import tsbreaks as tb

# Tests share their kernels, so compiling repays itself. `test_allowance.py` tests the other way.
os.environ["TSBREAKS_COMPILE"] = "1"


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory, doctest_namespace):
    doctest_namespace.update(tb=tb, np=np)
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # The workers share one cache, and so compile once.
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TSBREAKS_CACHE", str(folder / "cache"))
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(2005)

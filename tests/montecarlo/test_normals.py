"""The compiled normal draws are NumPy's own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsbreaks.montecarlo import normals


def generators():
    return normals.Generator(np.random.PCG64(1)), np.random.default_rng(1)


def test_the_draws_are_those_of_numpy_even_in_the_tails():
    ours, theirs = (rng.standard_normal((1000, 1000)) for rng in generators())
    assert_allclose(ours, theirs, rtol=1e-13)
    assert min(np.sum(ours > normals._TAIL), np.sum(ours < -normals._TAIL)) > 100


def test_other_draws_go_on_from_the_same_state():
    def mixed(rng):
        half = rng.integers(100, size=3, dtype=np.int32)  # This leaves 32 bits for the next call.
        parts = [half, rng.standard_normal(5000), rng.integers(100, size=3, dtype=np.int32)]
        return np.concatenate([*parts, rng.standard_normal(5), rng.standard_normal(5000)])

    assert_allclose(*map(mixed, generators()), rtol=1e-13)


@pytest.mark.parametrize("options", [{}, {"size": ()}, {"size": 5000, "dtype": np.float32}])
def test_it_takes_all_of_numpys_arguments(options):
    ours, theirs = (rng.standard_normal(**options) for rng in generators())
    assert type(ours) is type(theirs)
    assert_allclose(ours, theirs, rtol=0, strict=True)

"""Fields that are computed on first use behave like any others."""

import pickle
from dataclasses import dataclass, replace

import pytest

import tsbreaks as tb
from tsbreaks.deferred import deferrable, later


@dataclass(frozen=True)
class Pair:
    first: int = deferrable()
    second: int = deferrable(2)


def test_the_call_is_made_once_and_only_when_it_is_needed():
    calls = [1, 5]
    pair = Pair(later(calls.pop))
    assert (pair.second, calls) == (2, [1, 5])
    assert (pair.first, pair.first, calls) == (5, 5, [1])
    assert replace(pair, second=3) == Pair(5, 3)


def test_a_field_without_a_default_is_required():
    with pytest.raises(TypeError, match="first"):
        Pair()


@pytest.mark.parametrize("options", [{"breaks": "level", "lags": 2}, {"n_breaks": 2}])
def test_an_unread_result_survives_pickling_and_a_change_to_the_data(options):
    test, nile = tb.kpss if "lags" in options else tb.find_breaks, tb.example("nile").astype(float)
    nile[1940] = 3000.0
    expected = test(nile, **options).to_dict()
    unread = test(nile, **options)
    nile[1940] = 900.0
    edited = test(tb.example("nile"), **options)
    edited.series.iloc[:] *= 100
    assert edited.fitted.equals(test(tb.example("nile"), **options).fitted)
    assert any("outlier" in text for text in expected["warnings"])
    assert pickle.loads(pickle.dumps(unread)).to_dict() == unread.to_dict() == expected

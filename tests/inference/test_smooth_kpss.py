from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsbreaks as tb
from tests.reference import kpss, transition
from tsbreaks.core.trend.transition import _exponentials

MODELS = [("c", "level"), ("ct", "level"), ("ct", "both")]
SP500 = Path(__file__).parents[3] / "shared/data/sp500_1870_2000.csv"


@pytest.mark.parametrize(("trend", "shift"), MODELS)
@pytest.mark.parametrize(("midpoint", "speed"), [(0.33, 6), (0.55, 20), (0.7, 11)])
def test_fit_equals_scipy_on_a_clear_transition(rng, trend, shift, midpoint, speed):
    y = 15 * transition.design(150, "c", "level", midpoint, speed)[:, 1] + rng.standard_normal(150)
    found = tb.smooth_kpss(y, trend=trend, shift=shift, lrv="iid")
    expected = transition.fit(y, trend, shift)
    assert_allclose([found.statistic, found.midpoint, found.speed], expected, rtol=2e-4)


@pytest.mark.parametrize(("trend", "shift"), MODELS)
@pytest.mark.parametrize(("midpoint", "speed"), [(0.2, 3), (0.6, 30), (1.3, 2), (-0.2, 1)])
def test_a_known_transition_and_its_law(rng, trend, shift, midpoint, speed):
    y, x = rng.standard_normal(400), transition.design(400, trend, shift, midpoint, speed)
    result = tb.smooth_kpss(y, trend=trend, shift=shift, midpoint=midpoint, speed=speed, lrv="iid")
    assert_allclose(result.statistic, kpss.iid_statistic(y, x), rtol=1e-9)
    size = kpss.imhof(kpss.partial_sum_weights(x), result.critical_values[0.05])
    assert_allclose(size, 0.05, atol=1e-3)


@pytest.mark.parametrize("nobs", [5, 8, 30, 301])
@pytest.mark.parametrize("rate", [1e-4, -0.3, 7.0, -50.0])
def test_exponentials_by_blocks_equal_those_one_by_one(nobs, rate):
    time, found = np.arange(1.0, nobs + 1), np.empty(nobs)
    _exponentials(time, 0.37 * nobs, rate, 8, found)
    assert_allclose(found, np.exp(np.clip(rate * (time - 0.37 * nobs), -200, 200)), rtol=1e-12)


def test_an_infinite_speed_is_the_instant_break(rng):
    y = rng.standard_normal(100) + 1e4 * (np.arange(100) >= 37)
    smooth, instant = tb.smooth_kpss(y, lags=2), tb.kpss(y, trend="ct", breaks="both", lags=2)
    assert smooth.break_obs == instant.break_obs == (37,)
    assert np.sum((y - smooth.fitted) ** 2) <= np.sum((y - instant.fitted) ** 2)
    step = tb.smooth_kpss(y, midpoint=0.375, speed=1e300, lags=2)
    assert_allclose(step.statistic, instant.statistic, rtol=1e-5)


def test_a_flat_transition_is_a_cubic(rng):
    y, t = rng.standard_normal(101), np.arange(-50.0, 51)
    flat = tb.smooth_kpss(y, shift="level", midpoint=51 / 101, speed=1e-9, lrv="iid")
    assert_allclose(flat.statistic, kpss.iid_statistic(y, np.column_stack([t**0, t, t**3])), 1e-4)


@pytest.mark.parametrize("midpoint", [1e4, -1e4])
def test_a_distant_midpoint_is_an_exponential(rng, midpoint):
    y, t = rng.standard_normal(100), np.arange(1.0, 101)
    x = np.column_stack([t**0, np.exp(np.sign(midpoint) * 2 * t / t.std(ddof=1))])
    far = tb.smooth_kpss(y, trend="c", midpoint=midpoint, speed=2, lrv="iid")
    assert_allclose(far.statistic, kpss.iid_statistic(y, x))
    assert far.break_dates == ()


def test_noise_never_derails_the_fit(rng):
    pvalues = [tb.smooth_kpss(y).pvalue for y in rng.standard_t(2, (60, 30))]
    assert all(0 < pvalue <= 1 for pvalue in pvalues)


def test_warns_of_a_slow_transition_beyond_the_sample(rng):
    y = np.exp(np.linspace(0, 2, 100)) + 1e-3 * rng.standard_normal(100)
    outside, slow = tb.smooth_kpss(y, trend="c", lags=0).warnings
    assert "outside the sample" in outside
    assert "slow" in slow


def test_half_a_transition_is_refused(rng):
    with pytest.raises(tb.InputError, match="both `midpoint` and `speed`"):
        tb.smooth_kpss(rng.standard_normal(50), speed=3)


@pytest.mark.skipif(not SP500.exists(), reason="this S&P 500 series is not distributed")
@pytest.mark.parametrize(
    ("trend", "kind", "date", "printed"),
    [
        ("c", "level", 1954, 0.607),
        ("ct", "level", 1912, 0.265),
        ("ct", "slope", 1943, 0.059),
        ("ct", "both", 1939, 0.059),
    ],
)
def test_sp500_matches_table_8(trend, kind, date, printed):
    y = np.log(pd.read_csv(SP500, index_col=0)["value"])
    result = tb.kpss(y, trend=trend, breaks=[kind], lags=4, trim=0.2)
    assert result.break_dates == (date,)
    assert_allclose(result.statistic, printed, atol=0.002)

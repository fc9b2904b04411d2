"""A warning or a conclusion is a claim: it appears where it is true, and seldom elsewhere."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tsbreaks as tb

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
FEW = {"replications": 99}
TIME = np.arange(120)
SEARCHES = {
    "kpss": lambda y: tb.kpss(y, breaks="level"),
    "zivot_andrews": lambda y: tb.zivot_andrews(y, **FEW),
    "find_breaks": lambda y: tb.find_breaks(y, n_breaks=1),
    "multiple_breaks": lambda y: tb.multiple_breaks(y, **FEW),
    "bai_perron": lambda y: tb.bai_perron(y, max_breaks=3, **FEW),
    "wald_scan": lambda y: tb.wald_scan(y, **FEW),
}
every_search = pytest.mark.parametrize("name", SEARCHES)


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("name", ["kpss", "zivot_andrews", "find_breaks"])
def test_walks_and_slowdowns_have_no_outlier_and_no_jump(rng, name):
    steps = rng.standard_normal((40, 120))
    steps[20:] += 3 * (TIME < 45)
    texts = [said(SEARCHES[name](y)) for y in steps.cumsum(axis=1)]
    assert not [text for text in texts if "outlier" in text or "jump" in text]
    assert sum("too near an end" in text for text in texts) <= 1


@every_search
@pytest.mark.parametrize("length", [1, 2])
def test_a_spike_in_a_walk_is_an_outlier(rng, name, length):
    y = rng.standard_normal(120).cumsum()
    y[70 : 70 + length] -= 14
    dates = ", ".join(str(71 + t) for t in range(length))
    assert f"at {dates}, which can hide" in SEARCHES[name](y).warnings[0]


@pytest.mark.parametrize("date", [2, 60, 118, 119])
def test_a_lasting_jump_is_never_called_an_outlier(rng, date):
    text = said(tb.kpss(rng.standard_normal(120).cumsum() + 15 * (date <= TIME)))
    assert "outlier" not in text
    assert f"at {date + 1}" in text


@every_search
@pytest.mark.parametrize("date", [7, 111])
def test_a_break_beyond_the_trimming_is_dated(rng, name, date):
    y = rng.standard_normal(120) + 7 * (date <= TIME)
    assert f"after {date}, which is too near an end" in said(SEARCHES[name](y))


@pytest.mark.parametrize("name", sorted(set(SEARCHES) - {"zivot_andrews", "multiple_breaks"}))
def test_a_trend_is_not_passed_off_as_steps(rng, name):
    noise = rng.standard_normal(120)
    assert "staircase" in said(SEARCHES[name](noise + TIME / 10))
    assert "staircase" not in said(SEARCHES[name](noise + 4 * (TIME >= 50)))


def test_a_count_far_below_that_of_bic_is_mentioned(rng):
    noise = rng.standard_normal(120)
    assert "BIC chooses 5 breaks" in said(tb.multiple_breaks(noise + 4 * (TIME // 20 % 2), **FEW))
    assert "BIC" not in said(tb.multiple_breaks(noise + 4 * (TIME >= 50), **FEW))


@pytest.mark.parametrize("test", [tb.gregory_hansen, tb.cointegration_kpss])
def test_a_stationary_series_is_not_called_cointegrated(rng, test):
    noise, other, steps = rng.standard_normal((3, 120))
    z = steps.cumsum()
    assert "`y` looks stationary" in said(test(noise + 4 * (TIME >= 50), z, **FEW))
    assert "`z` looks stationary" in said(test(noise + other, other, **FEW))
    assert "looks stationary" not in said(test(z + noise, z, **FEW))


@pytest.mark.parametrize("inference", ["standard", "bootstrap"])
@pytest.mark.parametrize(
    "name", ["zivot_andrews", "lee_strazicich", "gregory_hansen", "gls_unit_root"]
)
def test_a_large_negative_moving_average_term_draws_a_warning(rng, name, inference):
    shocks, steps = rng.standard_normal((2, 120))
    z = [steps.cumsum()] if name == "gregory_hansen" else []
    for ma, expected in [(-0.8, True), (0.0, False)]:
        y = lfilter([1, ma], [1, -1], shocks)
        result = getattr(tb, name)(y, *z, inference=inference, **FEW)
        assert ("moving-average" in said(result)) == expected


@pytest.mark.parametrize("test", [tb.zivot_andrews, tb.lee_strazicich])
def test_rejecting_a_unit_root_claims_no_break(rng, test):
    result = test(rng.standard_normal(120), lags=0, **FEW)
    assert result.rejects()
    assert "at most" in result.conclusion
    assert "Break dates" not in str(result)


def test_a_step_dummy_draws_a_warning_and_other_dummies_do_not(rng):
    y = rng.standard_normal(120)
    assert "step dummy" in said(tb.wald_break(y, date=60, fixed=TIME >= 45))
    for dummy in (TIME % 4 == 0, TIME == 9, TIME >= 117):
        assert "step dummy" not in said(tb.wald_break(y, date=60, fixed=dummy))


def test_the_most_important_warning_comes_first_and_each_once(rng):
    y = lfilter([1], [1, -0.9], rng.standard_normal(120)) + 25 * (TIME == 30)
    years = 1850 + TIME + 3 * (TIME > 99)
    warnings = tb.wald_scan(pd.Series(y, years), **FEW).warnings
    assert [text.split()[2] for text in warnings[:2]] == ["skip", "a"]
    assert "gross outlier" in warnings[1]
    assert "persistent" in " ".join(warnings[2:])
    assert len(set(warnings)) == len(warnings)


def test_several_reasons_for_the_bootstrap_make_one_warning(rng):
    y = lfilter([1], [1, -0.9], rng.standard_normal(120) * np.where(TIME < 60, 1, 5))
    result = tb.wald_break(y, date=60)
    (advice,) = [text for text in result.warnings if "bootstrap" in text]
    assert "persistent" in advice
    assert "standard deviation rises" in advice
    assert advice.count('inference="bootstrap"') == 1
    restored = pickle.loads(pickle.dumps(result))
    assert restored.with_warnings(tuple(advice.parts)).warnings == result.warnings

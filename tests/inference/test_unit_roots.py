"""Zivot-Andrews, Lee-Strazicich and the Fourier KPSS test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import tsbreaks as tb
from tests.reference import kpss as literal_kpss
from tests.reference import unit_roots as reference

FEW = {"replications": 99}
LAGS = [({"lags": 0}, [0]), ({"lags": 2}, [2]), ({"max_lags": 4}, range(5))]


@pytest.fixture
def y(rng):
    steps = lfilter([1], [1, -0.3, 0.3], rng.standard_normal(48))
    return 50 + (0.4 + steps).cumsum() + 4 * (np.arange(48) >= 20)


def found(result):
    return pytest.approx(result.statistic, rel=1e-8), result.lags, result.break_obs


@pytest.mark.parametrize("shift", ["level", "slope", "both"])
@pytest.mark.parametrize(("options", "lags"), LAGS)
def test_zivot_andrews_equals_one_regression_a_date(y, shift, options, lags):
    result = tb.zivot_andrews(y, shift=shift, **options, **FEW)
    assert reference.zivot_andrews(y, shift, range(7, 42), lags) == found(result)


@pytest.mark.parametrize("shift", ["level", "both"])
@pytest.mark.parametrize("n_breaks", [1, 2])
@pytest.mark.parametrize(("options", "lags"), LAGS)
def test_lee_strazicich_equals_one_regression_a_pair(y, shift, n_breaks, options, lags):
    result = tb.lee_strazicich(y, shift=shift, n_breaks=n_breaks, **options, **FEW)
    dates = range(max(4, max(lags) + 3), 45)
    assert reference.lee_strazicich(y, shift, n_breaks, dates, lags) == found(result)


@pytest.mark.parametrize("shift", ["level", "both"])
def test_two_dates_may_lie_closer_than_the_lags_reach(y, shift):
    statistic = tb.lee_strazicich(y, shift=shift, lags=6, trim=0.46, **FEW).statistic
    assert_allclose(statistic, reference.lee_strazicich(y, shift, 2, range(22, 27), [6])[0])


# R's urca, as quoted in the tests of statsmodels.
@pytest.mark.parametrize(
    ("name", "shift", "lags", "statistic", "count"),
    [
        ("real_gnp", "level", 8, -5.57615, 21),
        ("gnp_deflator", "level", 5, -4.12155, 41),
        ("stock_prices", "both", 1, -5.60689, 66),
    ],
)
def test_zivot_andrews_equals_urca(name, shift, lags, statistic, count):
    series = np.log(tb.example("nelson_plosser")[name].dropna())
    result = tb.zivot_andrews(series, shift=shift, lags=lags, **FEW)
    assert (result.statistic, result.break_obs) == (pytest.approx(statistic, abs=5e-4), (count,))


# The 5% values in urca and in GAUSS's tspdlib.
@pytest.mark.parametrize(
    ("test", "nobs", "options", "value"),
    [
        (tb.zivot_andrews, 500, {"shift": "level"}, -4.80),
        (tb.zivot_andrews, 500, {"shift": "slope"}, -4.42),
        (tb.zivot_andrews, 500, {"shift": "both"}, -5.08),
        (tb.lee_strazicich, 100, {"n_breaks": 1}, -3.566),
        (tb.lee_strazicich, 100, {"n_breaks": 2}, -3.842),
    ],
)
def test_the_laws_match_published_values(rng, test, nobs, options, value):
    result = test(rng.standard_normal(nobs).cumsum(), lags=0, replications=3000, **options)
    assert result.critical_values[0.05] == pytest.approx(value, abs=0.1)


def test_the_bootstrap_allows_for_a_break_under_the_null(rng):
    walks = rng.standard_normal((40, 100)).cumsum(axis=1) + 10 * (np.arange(100) >= 50)
    rates = [
        np.mean([tb.zivot_andrews(y, lags=0, inference=kind, **FEW).rejects() for y in walks])
        for kind in ("standard", "bootstrap")
    ]
    assert rates[1] <= 0.15 < 0.3 < rates[0]


def test_power_is_against_a_stationary_root(rng):
    short, long = (tb.zivot_andrews(rng.standard_normal(n), lags=0, **FEW) for n in (40, 400))
    assert short.power(replications=200) < 0.3 < 0.95 < long.power(replications=200)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda y: tb.zivot_andrews(y, lags=2, max_lags=4), "not both"),
        (lambda y: tb.zivot_andrews(y, max_lags=20), "at most 12"),
        (lambda y: tb.zivot_andrews(y[:15]), "at least 20"),
        (lambda y: tb.lee_strazicich(y, shift="slope"), "level, both"),
        (lambda y: tb.lee_strazicich(y, n_breaks=3), "1, 2"),
        (lambda y: tb.lee_strazicich(y, trim=0.49), "no room"),
        (lambda y: tb.zivot_andrews(np.arange(48.0)), "fitted exactly"),
        (lambda y: tb.fourier_kpss(y, frequency=24), "below 24"),
    ],
)
def test_bad_options_are_named(y, call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call(y)


@pytest.mark.parametrize("test", [tb.zivot_andrews, tb.lee_strazicich])
@pytest.mark.parametrize("size", [1e8, 1e9, 1e10])
def test_a_break_that_dwarfs_the_noise_is_refused(rng, test, size):
    for noise in rng.standard_normal((20, 48)):
        with pytest.raises(tb.InputError, match="dwarfs"):
            test(noise + size * (np.arange(48) >= 24), **FEW)


@pytest.mark.parametrize("test", [tb.zivot_andrews, tb.lee_strazicich])
def test_a_series_that_stops_moving_within_the_lags_is_refused(rng, test):
    for steps in rng.standard_normal((20, 48)):
        with pytest.raises(tb.InputError, match="its own past"):
            test((steps * (np.arange(48) < 5)).cumsum(), max_lags=4, **FEW)


def test_an_outlier_or_a_smooth_trend_is_not_taken_for_a_vast_break(rng):
    smooth, spiked = np.arange(5000.0) ** 2 + rng.standard_normal(5000), rng.standard_normal(100)
    spiked[40] = 1e9
    for y in smooth, spiked:
        result = tb.zivot_andrews(y, lags=0, **FEW)
        literal = reference.zivot_andrews(y, "level", result.break_obs, [0])[0]
        assert_allclose(result.statistic, literal, rtol=1e-4)


def test_a_trend_that_dwarfs_the_noise_changes_nothing(y):
    steep = tb.zivot_andrews(y + 1e6 * np.arange(len(y)), **FEW)
    assert_allclose(steep.statistic, tb.zivot_andrews(y, **FEW).statistic, rtol=1e-5)


def test_fourier_kpss_equals_the_literal_one(rng):
    t = np.arange(1, 81)
    y = 2 * np.sin(2 * np.pi * 3 * t / 80 + 1) + 0.1 * t + rng.standard_normal(80)
    design = np.column_stack([t**0, t, np.sin(6 * np.pi * t / 80), np.cos(6 * np.pi * t / 80)])
    result = tb.fourier_kpss(y, trend="ct", lrv="iid")
    assert result.frequency == 3
    assert_allclose(result.statistic, literal_kpss.iid_statistic(y, design))


# tspdlib's 5% values for over 500 observations.
@pytest.mark.parametrize(
    ("trend", "frequency", "value"),
    [("c", 1, 0.1704), ("c", 2, 0.4047), ("ct", 1, 0.0538), ("ct", 5, 0.1451)],
)
def test_the_fourier_law_matches_published_values(rng, trend, frequency, value):
    result = tb.fourier_kpss(rng.standard_normal(501), trend=trend, frequency=frequency)
    assert result.critical_values[0.05] == pytest.approx(value, rel=0.02)

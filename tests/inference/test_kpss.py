import datetime
import json
import warnings
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import kpss as statsmodels_kpss

import tsbreaks as tb
from tests.reference import kpss as reference
from tsbreaks.core.longrun.variance import IID
from tsbreaks.core.stationarity.kpss import kpss_at_minimum
from tsbreaks.core.trend.broken import BREAK_KINDS

ONE_BREAK = [("c", ["level"]), ("ct", ["level"]), ("ct", ["slope"]), ("ct", ["both"])]
TWO_BREAKS = [
    ("c", ["level", "level"]),
    ("ct", ["level", "level"]),
    ("ct", ["slope", "slope"]),
    ("ct", ["both", "both"]),
    ("ct", ["level", "slope"]),
    ("ct", ["level", "both"]),
    ("ct", ["slope", "both"]),
]


@pytest.fixture
def y(rng):
    return rng.standard_normal(120) + 0.3 * rng.standard_normal(120).cumsum()


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("lags", [0, 1, 4, 25])
def test_equals_statsmodels(y, trend, lags):
    with warnings.catch_warnings(action="ignore"):
        expected = statsmodels_kpss(y, trend, lags)[0]
    assert_allclose(tb.kpss(y, trend=trend, lags=lags).statistic, expected, rtol=1e-10)


@pytest.mark.parametrize(("trend", "kinds"), ONE_BREAK + TWO_BREAKS)
@pytest.mark.parametrize("select", ["ssr", "statistic"])
def test_search_equals_brute_force(rng, trend, kinds, select):
    criterion = reference.ssr if select == "ssr" else reference.iid_statistic
    for y in rng.standard_normal((3, 40)).cumsum(axis=1):
        found = tb.kpss(y, trend=trend, breaks=kinds, select=select, lrv="iid")
        dates = reference.search(y, trend, kinds, 6, criterion)
        assert set(zip(kinds, found.break_obs, strict=True)) == set(zip(kinds, dates, strict=True))
        expected = reference.iid_statistic(y, reference.design(40, trend, kinds, dates))
        assert_allclose(found.statistic, expected, rtol=1e-9)


@pytest.mark.parametrize("kernel", ["bartlett", "parzen", "qs"])
@pytest.mark.parametrize("bandwidth", [6.5, "andrews"])
def test_windows_equal_the_literal_sum(y, kernel, bandwidth):
    e = y - y.mean()
    width = reference.andrews_bandwidth(e, kernel) if bandwidth == "andrews" else bandwidth
    result = tb.kpss(y, lrv=tb.LongRunVariance(kernel, bandwidth))
    assert_allclose(result.long_run_variance, reference.long_run_variance(e, kernel, width))


def test_long_series_take_the_fourier_route(rng):
    y = rng.standard_normal(2500)
    expected = reference.long_run_variance(y - y.mean(), "qs", 40)
    assert_allclose(tb.kpss(y, lrv=tb.LongRunVariance("qs", 40)).long_run_variance, expected)


def test_newey_west_bandwidth(y):
    e = y - y.mean()
    gamma = np.array([e[j:] @ e[: 120 - j] for j in range(5)])
    ratio = 2 * (np.arange(5) @ gamma) / (2 * gamma.sum() - gamma[0])
    assert_allclose(tb.kpss(y, lrv="newey_west").bandwidth, 1.1447 * (ratio**2 * 120) ** (1 / 3))


@pytest.mark.parametrize("kappa", [0.02, 0.15, 1.0])
def test_prewhitening_equals_the_literal_recipe(y, kappa):
    result = tb.kpss(y, lrv=tb.LongRunVariance("qs", "andrews", prewhiten=(1, 5), kappa=kappa))
    expected = reference.prewhitened_variance(y - y.mean(), range(1, 6), kappa)
    assert_allclose(result.long_run_variance, expected)


def test_default_bound_is_one_over_the_number_of_coefficients(rng):
    y = rng.standard_normal(100).cumsum().cumsum()
    e = reference.residuals(y, reference.design(100, "ct"))
    expected = reference.prewhitened_variance(e, [1], 0.5)
    assert_allclose(tb.kpss(y, trend="ct").long_run_variance, expected)


def test_any_number_of_known_dates_pair_with_their_kinds(y):
    kinds, dates = ["both", "level", "slope"], [90, 25, 60]
    result = tb.kpss(y, trend="ct", breaks=kinds, dates=dates, lrv="iid")
    expected = reference.iid_statistic(y, reference.design(120, "ct", kinds, dates))
    assert_allclose(result.statistic, expected)
    assert result.break_obs == (90, 25, 60)


@pytest.mark.parametrize(
    ("index", "date"),
    [
        (pd.period_range("1600Q1", periods=120, freq="Q"), "1609Q4"),
        (pd.period_range("1900", periods=120, freq="Y"), 1939),
        (pd.date_range("2000-01-01", periods=120, freq="MS"), "2003-04"),
        (pd.RangeIndex(120), 39),
    ],
)
def test_a_date_is_the_last_label_of_the_old_regime(rng, index, date):
    y = pd.Series(rng.standard_normal(120) + 20 * (np.arange(120) >= 40), index)
    found = tb.kpss(y, breaks=["level"])
    assert (found.break_obs, found.break_dates) == ((40,), (index[39],))
    assert tb.kpss(y, breaks=["level"], dates=[date]).statistic == found.statistic


def test_pvalues_run_past_any_table(rng):
    assert 0 < tb.kpss(rng.standard_normal(400).cumsum(), lags=0).pvalue < 1e-10
    assert tb.kpss(np.diff(rng.standard_normal(400)), lags=0).pvalue > 0.999


@pytest.mark.parametrize(("trend", "kinds"), [ONE_BREAK[0], TWO_BREAKS[3]])
def test_unconditional_test_has_its_size_without_a_break(rng, trend, kinds):
    options = {"trend": trend, "breaks": kinds, "lrv": "iid"}
    null = tb.kpss(rng.standard_normal(40), conditional=False, replications=2000, **options).null
    statistics = [tb.kpss(y, **options).statistic for y in rng.standard_normal((300, 40))]
    assert abs(np.mean(np.array(statistics) > null.ppf(0.75)) - 0.25) < 0.1


def test_warnings(rng, y):
    early = rng.standard_normal(100) + 10 * (np.arange(100) >= 12)
    assert "edge of the trimming" in tb.kpss(early, breaks=["level"]).warnings[-1]
    wide = tb.kpss(y, trend="ct", breaks=["both", "both"], dates=[40, 80], lags=12)
    assert "simulated on white noise" in wide.null.method
    widest = tb.kpss(rng.standard_normal(70_000), lags=50_000)
    assert "white noise would often be rejected" in " ".join(widest.warnings)
    assert not tb.kpss(rng.standard_normal(120), lags=12).warnings


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lags": 119}, "Too many lags"),
        ({"lags": -1}, "whole number"),
        ({"lags": 2, "lrv": "spc"}, "not both"),
        ({"lrv": "andrew"}, "Did you mean 'andrews'"),
        ({"breaks": ["level"], "dates": [500]}, "outside the sample"),
        ({"breaks": ["level"], "dates": [0]}, "outside the sample"),
        ({"breaks": ["level"], "dates": [120]}, "ends the sample"),
        ({"breaks": ["level"], "dates": [20, 40]}, "one kind"),
        ({"breaks": ["level"] * 2, "dates": [20, 20]}, "share a date"),
        ({"breaks": ["level"] * 3}, "At most two"),
        ({"breaks": ["slope"]}, 'trend="ct"'),
        ({"breaks": ["both"], "trend": "ct", "dates": [119]}, "too short"),
        ({"breaks": ["level"] * 2, "trim": 0.4}, "Too many breaks"),
        ({"conditional": False}, "searches for none"),
    ],
)
def test_bad_options_are_named(y, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.kpss(y, **options)


@pytest.mark.parametrize("options", [{"trend": "ct"}, {"trend": "ct", "breaks": ["both"]}])
@pytest.mark.parametrize("line", [np.arange(80), 1e9 + 0.1 * np.arange(80)])
def test_an_exact_line_is_refused(line, options):
    with pytest.raises(tb.InputError, match="fitted exactly"):
        tb.kpss(line, **options)


def test_result_is_frozen_and_tells_all(y):
    result = tb.kpss(y, breaks=["level"], lags=2)
    with pytest.raises(FrozenInstanceError):
        result.pvalue = 1
    assert list(result.critical_values) == [0.1, 0.05, 0.025, 0.01]
    assert_allclose(result.null.sf(result.critical_values[0.025]), 0.025)
    assert json.loads(json.dumps(result.to_dict()))["statistic"] == result.statistic
    for phrase in ["stationary", "unit root", "2 lags", "exact", "5% level"]:
        assert phrase in " ".join(str(result).split())


@pytest.mark.parametrize("date", ["2003-06-01", datetime.date(2003, 6, 1), pd.Timestamp("2003-06")])
@pytest.mark.parametrize("make", [pd.period_range, pd.date_range])
def test_a_day_names_its_month(y, make, date):
    months = make("2000-01", periods=120, freq="M" if make is pd.period_range else "MS")
    assert tb.kpss(pd.Series(y, months), breaks="level", dates=[date]).break_obs == (42,)
    with pytest.raises(tb.InputError, match="ambiguous"):
        tb.kpss(pd.Series(y, months), breaks="level", dates=["01/06/2003"])


@pytest.mark.parametrize("form", ["%Y-%m", "%b %Y", "%d/%m/%Y"])
def test_dates_left_as_text_must_be_in_order_too(y, form):
    series = pd.Series(y, pd.date_range("2000-01", periods=120, freq="MS").strftime(form))
    assert tb.kpss(series).statistic == tb.kpss(y).statistic
    with pytest.raises(tb.InputError, match="time order"):
        tb.kpss(series[::-1])


@pytest.mark.parametrize(("nobs", "min_size"), [(30, 2), (301, 120)])
@pytest.mark.parametrize(
    ("trend", "kind"), [("c", "level"), ("ct", "level"), ("ct", "slope"), ("ct", "both")]
)
def test_the_least_statistic_without_lags_equals_the_literal_one(rng, nobs, min_size, trend, kind):
    noise, steps = rng.standard_normal((2, nobs))
    batch = np.array([noise, steps.cumsum(), noise + 50 * (np.arange(nobs) >= nobs // 2)])
    kinds = np.array([BREAK_KINDS[kind]])
    statistics, dates = kpss_at_minimum(batch, trend == "ct", kinds, min_size, IID)
    for y, statistic, date in zip(batch, statistics, dates, strict=True):
        assert tuple(date) == reference.search(y, trend, [kind], min_size, reference.iid_statistic)
        x = reference.design(nobs, trend, [kind], date)
        assert_allclose(statistic, reference.iid_statistic(y, x), rtol=1e-8)

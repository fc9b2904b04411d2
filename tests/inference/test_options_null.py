"""Options that change a null distribution, against simulated samples and published values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import tsbreaks as tb
from tests import declared
from tsbreaks.model.regression import Regression
from tsbreaks.model.two_step import coefficient_tests

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
NOBS = 300
TIME = np.arange(1, NOBS + 1)
SOME = {"replications": 499}


def autoregressive(shocks, rho):
    return lfilter([1], [1, -rho], shocks)


# Each takes white noise for y and for two regressors.
CASES = {
    "split variance": lambda y, a, b: tb.wald_break(
        y, a + b + 2, fixed=b, date=90, restrictions="const", variance="split", b=(0.2, 0.9)
    ),
    "mean of a scan": lambda y, a, b: tb.wald_scan(
        y, a + b + 2, fixed=b, restrictions="x", summary="mean", b=0.5, trim=0.3, **SOME
    ),
    "split moment shift": lambda y, a, b: tb.moment_shift_scan(
        y, a * (1 + (TIME > 120)), shift_date=120, variance="split", b=0.4, **SOME
    ),
    "drift and a fixed intercept": lambda y, a, b: (
        tb.multiple_breaks(
            y, z=a.cumsum() + TIME, x=b, trending=True, intercept_breaks=False, max_breaks=1, **SOME
        ).udmax
    ),
    "mean LM with drift": lambda y, a, b: tb.hansen_lm(
        y + a, a.cumsum() + TIME, summary="mean", trending=True, trim=0.3, **SOME
    ),
    "two known dates": lambda y, a, b: tb.cointegration_kpss(
        y + a, a.cumsum(), shift="regime_trend", dates=[80, 200], leads_lags=4, lrv="iid", **SOME
    ),
    "least statistic": lambda y, a, b: tb.kpss(
        y, breaks="level", select="statistic", conditional=False, trim=0.4, lags=2, **SOME
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_pvalues_are_uniform_under_the_null(rng, name):
    # Each group of 25 series has the same regressors, and so needs one simulation at those.
    groups = rng.standard_normal((4, 27, NOBS))
    pvalues = [CASES[name](y, a, b).pvalue for a, b, *series in groups for y in series]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


def test_seasonal_dummies_leave_the_size_with_persistent_errors(rng):
    samples = autoregressive(rng.standard_normal((100, NOBS)), 0.9)
    months = pd.Categorical(TIME % 12)
    assert np.mean([tb.kpss(y, fixed=months).rejects() for y in samples]) < 0.12


def test_the_second_step_holds_its_size_with_related_stationary_regressors(rng):
    """Each regressor is nearly white, but given the other it is persistent, as the errors are."""
    rejected = []
    for common, own, shocks in rng.standard_normal((200, 3, NOBS)):
        x = np.array([3 * common + autoregressive(own, 0.8), 3 * common]) + 5
        model = Regression.of(pd.Series(autoregressive(shocks, 0.6)), [(x, ["a", "b"])], [])
        rejected.append(
            coefficient_tests(model, np.array([100, 200]), [], corrected=True)["pvalue"] < 0.05
        )
    assert np.mean(rejected, axis=0).max() < 0.12


def test_gregory_and_hansens_zt_with_a_breaking_trend_is_near_its_published_value(rng):
    y, z = rng.standard_normal((2, 250)).cumsum(axis=1)
    result = tb.gregory_hansen(y, z, shift="regime_trend", statistic="zt", lags=0)
    assert result.critical_values[0.05] == pytest.approx(-5.50, rel=0.05)  # GAUSS's tspdlib


# Kejriwal and Perron's 5% values of sup-F(1), with one I(1) regressor.
@pytest.mark.parametrize(("trending", "value"), [(False, 12.11), (True, 13.03)])
def test_drift_moves_the_critical_value_as_published(rng, trending, value):
    y, changes = rng.standard_normal((2, NOBS))
    z = np.cumsum(changes + trending)
    result = tb.multiple_breaks(y, z=z, trending=trending, max_breaks=1)
    assert result.udmax.critical_values[0.05] == pytest.approx(value, abs=0.45)


@pytest.mark.parametrize("name", ["wald_scan", "moment_shift_scan", "hansen_lm"])
def test_a_long_samples_null_distribution_keeps_its_share_of_trimming(rng, name):
    def critical_values(nobs):
        y, x = rng.standard_normal((2, nobs))
        x = x.cumsum() if name == "hansen_lm" else x
        return declared.call(name, y, x, date=nobs // 2, trim=0.2).critical_values

    assert critical_values(2000) == critical_values(1000)

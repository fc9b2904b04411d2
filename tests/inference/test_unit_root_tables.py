"""The test regression and the estimates of the unit-root tests."""

import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import tsbreaks as tb
from tests.reference import gls as literal_gls
from tests.reference import kpss as literal_kpss
from tests.reference import unit_roots as reference

FEW = {"replications": 99}
NOBS = 80
TIME = np.arange(1, NOBS + 1)


@pytest.fixture
def walk(rng):
    return 500 + 7 * (0.4 + rng.standard_normal(NOBS)).cumsum()


@pytest.fixture
def broken(rng):
    return 3 + 0.1 * TIME + (6 + 0.3 * (TIME - 45)) * (TIME > 45) + rng.standard_normal(NOBS)


def assert_regression(table, target, level, terms, lags):
    """Compare with statsmodels. Only the lagged differences may have p-values and intervals."""
    lagged = [np.diff(level)[lags - lag : -lag] for lag in range(1, lags + 1)]
    fit = sm.OLS(target[lags:], np.column_stack([level[lags:-1], terms[lags:], *lagged])).fit()
    assert_allclose(table[["estimate", "se", "t"]].T, [fit.params, fit.bse, fit.tvalues], rtol=1e-7)
    normal = np.arange(len(table)) > terms.shape[1]
    assert_allclose(table["pvalue"], np.where(normal, fit.pvalues, np.nan), rtol=1e-7)
    intervals = np.where(normal[:, None], fit.conf_int(), np.nan)
    assert_allclose(table.conf_int()[["lower", "upper"]], intervals, rtol=1e-7)


@pytest.mark.parametrize("shift", ["level", "slope", "both"])
def test_zivot_and_andrews_regression(walk, shift):
    result = tb.zivot_andrews(walk, shift=shift, lags=2, **FEW)
    terms = literal_gls.design(NOBS, "ct", [shift], result.break_obs)[1:]
    assert_regression(result.regression, np.diff(walk), walk, terms, 2)
    assert_allclose(result.regression["t"][0], result.statistic)


@pytest.mark.parametrize("shift", ["level", "both"])
@pytest.mark.parametrize("n_breaks", [1, 2])
def test_lee_and_strazicichs_regression(walk, shift, n_breaks):
    result = tb.lee_strazicich(walk, shift=shift, n_breaks=n_breaks, lags=2, trim=0.3, **FEW)
    z = literal_gls.design(NOBS, "ct", [shift] * n_breaks, result.break_obs)[:, 1:]
    steps = np.diff(z, axis=0)
    level = walk - walk[0] - (z - z[0]) @ literal_gls.regress(np.diff(walk), steps)[0]
    assert_regression(result.regression, np.diff(walk), level, steps, 2)
    assert_allclose(result.regression["t"][0], result.statistic)
    assert f"B({result.break_obs[-1]})" in list(result.regression["term"])


@pytest.mark.parametrize(("statistic", "lags"), [("adf", 2), ("zt", 0)])
def test_gregory_and_hansens_regression(walk, rng, statistic, lags):
    z = rng.standard_normal((NOBS, 1)).cumsum(axis=0)
    result = tb.gregory_hansen(walk, z, statistic=statistic, lags=2, **FEW)
    u = literal_kpss.residuals(walk, reference.cointegration_design(z, "level", result.break_obs))
    assert_regression(result.regression, np.diff(u), u, np.empty((NOBS - 1, 0)), lags)
    assert np.isclose(result.regression["t"][0], result.statistic) == (statistic == "adf")


@pytest.mark.parametrize("breaks", [[], ["both"], ["slope", "level"]])
def test_the_gls_regression_gives_the_statistic(walk, breaks):
    adf, mzt = (
        tb.gls_unit_root(walk, breaks=breaks, statistic=name, lags=2, **FEW)
        for name in ("adf", "mzt")
    )
    assert_allclose(adf.regression["t"][0], adf.statistic)
    assert_allclose(mzt.regression["estimate"], adf.regression["estimate"])
    assert list(adf.regression["term"]) == ["u[-1]", "d(u)[-1]", "d(u)[-2]"]


def test_double_kpss_has_a_regression_only_with_adf(walk):
    result = tb.double_kpss(walk, unit_root="adf", diff_lags=3, **FEW)
    assert_regression(result.regression, np.diff(walk), walk, np.ones((NOBS - 1, 1)), 3)
    assert_allclose(result.regression["t"][0], result.unit_root_test.statistic)
    assert_allclose(result.estimates[["estimate", "se"]], [[walk.mean(), np.nan]])
    assert tb.double_kpss(walk).regression.empty


def test_the_summary_shows_both_tables_after_pickling(walk):
    result = pickle.loads(pickle.dumps(tb.zivot_andrews(walk, lags="bic", **FEW)))
    text = result.summary().as_text()
    assert all(
        part in text for part in ("Estimates", "Test regression", "y[-1]", "not have a normal")
    )
    assert "Test regression" not in str(result)


TREND_TESTS = [
    lambda y: tb.zivot_andrews(y, shift="both", lags=0, **FEW),
    lambda y: tb.lee_strazicich(y, shift="both", n_breaks=1, lags=0, **FEW),
    lambda y: tb.gls_unit_root(y, breaks=["both"], lags=0, **FEW),
    lambda y: tb.perron_yabu(y, shift="both", **FEW),
]


@pytest.mark.parametrize("test", TREND_TESTS)
def test_each_regime_gets_its_own_line(broken, test):
    table = test(broken).estimates.set_index(["regime", "term"])
    for regime, own in ((1, TIME <= 45), (2, TIME > 45)):
        line = np.polyfit(TIME[own], broken[own], 1)
        assert_allclose(table.loc[regime].loc[["trend", "const"], "estimate"], line)
    assert table["se"].notna().all()


@pytest.mark.parametrize("test", TREND_TESTS)
def test_a_level_has_no_standard_error_under_a_unit_root(walk, test):
    table = test(walk).estimates
    levels = table["term"].isin(["const", "change in level"])
    assert list(table["se"].isna()) == list(levels)
    assert table["pvalue"][levels].isna().all()


def test_the_cointegrating_vector_is_dated_by_least_squares(rng):
    z = rng.standard_normal((NOBS, 1)).cumsum(axis=0)
    y = 1 + (2 + 3 * (TIME > 45)) * z[:, 0] + 8 * (TIME > 45) + 0.2 * rng.standard_normal(NOBS)
    result = tb.gregory_hansen(y, z, shift="regime", **FEW)
    assert_allclose(result.estimates["estimate"], [1, 2, 9, 5], atol=0.3)
    assert "to 45;" in result.estimates.notes[0]
    assert result.estimates["pvalue"].notna().all()


def test_a_regression_that_may_be_spurious_has_no_pvalues(walk, rng):
    result = tb.gregory_hansen(walk, rng.standard_normal(NOBS).cumsum(), **FEW)
    assert not result.rejects()
    assert result.estimates["pvalue"].isna().all()
    assert "spurious" in result.estimates.notes[-1]

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.special import gamma
from statsmodels.tsa.stattools import adfuller

import tsbreaks as tb
from tests.reference import kpss
from tsbreaks.montecarlo.processes import fractional
from tsbreaks.null.fixed_b_kpss import kpss_law


@pytest.mark.parametrize("lags", [0, 3, 17])
def test_statistics_equal_the_literal_ones_and_statsmodels(rng, lags):
    y = 40 + rng.standard_normal(150).cumsum()
    result = tb.double_kpss(y, lags=2, diff_lags=lags)
    variance = kpss.long_run_variance(np.diff(y), "bartlett", lags + 1)
    assert_allclose(result.unit_root_test.statistic, np.sum((y - y[0]) ** 2) / 150**2 / variance)
    assert result.level_test.statistic == tb.kpss(y, lags=2).statistic
    assert result.pvalue == max(result.level_test.pvalue, result.unit_root_test.pvalue)

    adf = tb.double_kpss(y, diff_lags=lags, unit_root="adf", inference="traditional").unit_root_test
    peer = adfuller(y, lags, autolag=None)
    assert_allclose(adf.statistic, peer[0], rtol=1e-8)
    assert_allclose(adf.pvalue, peer[1], atol=0.02)


@pytest.mark.parametrize("demeaned", [True, False])
@pytest.mark.parametrize("b", [0.005, 0.1, 0.5, 0.97])
def test_fixed_b_law_matches_a_dense_eigenproblem(b, demeaned):
    n = 1000
    residuals = np.eye(n) - demeaned / n
    sums = residuals.cumsum(axis=0) / n
    variance = residuals @ kpss.window_matrix("bartlett", n, b * n) @ residuals / n
    value = kpss_law(b, demeaned=demeaned).critical_value(0.05, lower_tail=not demeaned)
    forms = [sums.T @ sums - factor * value * variance for factor in (1.002, 0.998)]
    low, high = (kpss.imhof(np.linalg.eigvalsh(form), 0) for form in forms)
    assert low < (0.05 if demeaned else 0.95) < high


@pytest.mark.parametrize("d", [0.1, 0.3, 0.45, 0.499, 0.5, 0.75, 0.9])
def test_fractional_noise_has_its_exact_covariance(d):
    class UnitVectors:
        def standard_normal(self, shape):
            return np.eye(shape[1])

    # The draws are linear in the shocks, so unit shocks reveal the covariance itself.
    loadings, k = fractional(UnitVectors(), 0, 23, d), np.arange(23)
    if d >= 0.5:
        loadings, d = np.diff(loadings, prepend=0), d - 1
    expected = gamma(1 - 2 * d) * gamma(k + d) / (gamma(d) * gamma(1 - d) * gamma(k + 1 - d))
    assert_allclose(loadings.T @ loadings, toeplitz(expected), rtol=1e-9)


def test_the_four_outcomes(rng):
    noise = rng.standard_normal(3000)
    assert tb.double_kpss(np.diff(noise)).outcome == "I(0)"
    assert tb.double_kpss((noise + 0.05).cumsum()).outcome == "I(1)"
    assert tb.double_kpss(fractional(rng, 1, 20_000, 0.45)[0], lags=5).outcome == "fractional"
    short = tb.double_kpss(np.r_[3, noise[:19]], lags=8)
    assert short.outcome == "inconclusive"
    assert "little power" in short.warnings[0]


def test_low_power_is_not_mentioned_under_a_rejection():
    result = tb.double_kpss(tb.example("inflation")["inflation"], lags=5)
    assert result.outcome == "fractional"
    assert "little power" not in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lags": 59}, r"b = 1\), the statistic degenerates"),
        ({"diff_lags": 59}, "Too many lags"),
        ({"diff_lags": 28, "unit_root": "adf"}, "Too many lags"),
    ],
)
def test_degenerate_lags_are_refused(rng, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.double_kpss(rng.standard_normal(60), **options)

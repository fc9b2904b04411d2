import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.reference import kpss as reference
from tsbreaks.core.quadratic import tail_probabilities
from tsbreaks.null import Simulated, WeightedChiSquare
from tsbreaks.null.kpss_limit import broken_trend_limit
from tsbreaks.replication.carrion_sanso_2005.tables import MODELS, critical_values, limit_law

KINDS = {1: "level", 2: "slope", 3: "both"}


@pytest.mark.parametrize("df", [1, 2, 7, 60])
@pytest.mark.parametrize("tail", [1e-200, 1e-12, 0.05, 0.5])
def test_equal_weights_give_chi_square_in_both_tails(df, tail):
    law = WeightedChiSquare(np.ones(df))
    assert_allclose(law.sf(stats.chi2.isf(tail, df)), tail, rtol=1e-7)
    tail = max(tail, 1e-20)
    assert_allclose(law.cdf(stats.chi2.ppf(tail, df)), tail, rtol=1e-7)


@pytest.mark.parametrize("x", [0.01, 1, 30, 1e6])
def test_mixed_signs_give_the_f_distribution(x):
    weights = np.array([1 / 3] * 3 + [-x / 8] * 8)
    assert_allclose(tail_probabilities(weights, 0.0)[1], stats.f.sf(x, 3, 8), rtol=1e-7)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("fractions", "level"), [((0.1, 0.2), 0.01), ((0.3, 0.7), 0.1), ((0.9, 0.4), 0.01)]
)
def test_limit_is_within_a_thousandth_of_a_long_sample(model, fractions, level):
    kinds = [KINDS[kind] for kind in MODELS[model]]
    trend = "c" if model == "AAn" else "ct"
    # A kink midway between two observations brings the sample within O(1 / T^2) of the limit.
    x = reference.design(600, trend, kinds, 600 * np.array(fractions) + 0.5)
    weights = reference.partial_sum_weights(x)
    value = limit_law(model, *fractions).isf(level)
    low, high = (reference.imhof(weights, value * factor) for factor in (1.001, 0.999))
    assert low < level < high


def test_plain_limit_is_the_cramer_von_mises_law():
    assert_allclose(
        broken_trend_limit(False).isf([0.1, 0.05, 0.01]), [0.34730, 0.46136, 0.74346], 2e-5
    )


def test_tail_falls_and_stays_a_probability():
    tail = broken_trend_limit(True, (3, 3), (0.2, 0.6)).sf(np.geomspace(1e-4, 1e3, 300))
    assert (np.diff(tail) <= 0).all()
    assert (tail[0], tail[-1]) == (1, 0)


@pytest.mark.parametrize("model", ["AAn", "CC"])
def test_interpolated_critical_values_are_close(rng, model):
    first, second = rng.uniform(0.02, 0.45, 15), rng.uniform(0.5, 0.98, 15)
    exact = [limit_law(model, *pair).isf(0.05) for pair in zip(first, second, strict=True)]
    assert_allclose(critical_values(model, first, second), exact, rtol=3e-3)


def test_simulated_pvalue_counts_the_observation():
    law = Simulated(np.arange(1.0, 100))
    assert (law.pvalue(1e9), law.pvalue(95), law.pvalue(0, lower_tail=True)) == (0.01, 0.06, 0.01)
    assert_allclose(law.ppf(0.95), 95)

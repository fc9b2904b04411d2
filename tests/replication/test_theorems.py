"""The results behind the papers' tables, and the conditions without which they fail."""

import numpy as np
import pytest

import tsbreaks as tb
from tsbreaks.replication import judge
from tsbreaks.replication.carrion_sanso_2005 import divergence
from tsbreaks.replication.cho_2014 import fixed_regressors
from tsbreaks.replication.cho_2014.moment_shift import depends_on_break, depends_on_moments
from tsbreaks.replication.cho_2014.wald_experiments import wald_with_moment_shift
from tsbreaks.replication.estimates import proportion_gap
from tsbreaks.replication.kejriwal_perron_2008 import KEJRIWAL_PERRON, irrelevant_regressor
from tsbreaks.replication.kejriwal_perron_2008.experiments import cointegrated, sup_f_tests
from tsbreaks.replication.run import Run

# Under a unit root the numerator grows like T^2. The variance grows like T with the bound, like
# T^(5/4) with Schwert's lags, and like T^2 without a bound or with Andrews' bandwidth.
EXPONENTS = {
    "prewhitened, κ = 0.15": 1.0,
    "Bartlett, Schwert's lags": 0.75,
    "prewhitened, no bound": 0.0,
    "Andrews' bandwidth": 0.0,
}


@pytest.mark.parametrize("model", ["AAn", "CC"])
def test_kpss_diverges_at_rate_t_only_with_the_bound(model):
    """Carrion-i-Silvestre and Sansó's Theorem 2. An exponent's standard error is at most 0.04."""
    run = Run(seed=1, replications=250)
    medians = divergence.median_statistics(run, model, [400, 3200], searched=False)
    assert divergence.exponents(medians).to_dict() == pytest.approx(EXPONENTS, abs=0.16)


def test_kpss_diverges_at_rate_t_when_the_dates_are_estimated():
    """The search is slow, so the samples are shorter, and the standard error is about 0.06."""
    run = Run(seed=1, replications=250)
    medians = divergence.median_statistics(run, "AAn", [400, 1600], searched=True)
    exponents = divergence.exponents(medians)
    assert exponents["prewhitened, κ = 0.15"] == pytest.approx(1.0, abs=0.25)
    assert exponents["prewhitened, no bound"] == pytest.approx(0.0, abs=0.25)


@pytest.fixture(scope="module")
def wald():
    effects = fixed_regressors.effects(Run(seed=1, replications=2000), [50, 800])
    return effects.set_index(["fixed", "tested", "T"]).sort_index()


@pytest.mark.parametrize("tested", fixed_regressors.TESTED)
def test_stationary_fixed_regressors_leave_the_limit_of_wald_unchanged(wald, tested):
    """Cho's Theorem 3. Their effect is O(T^(-1/2)), so it should fall to a quarter or less."""
    short, long = (wald.loc["two stationary", tested, nobs] for nobs in (50, 800))
    assert 0 < long["change"] < short["change"] / 3
    assert abs(proportion_gap(long["rejection rate"], 2000, 0.05, 0)) < 4


def test_a_fixed_trend_changes_the_limit_of_wald_for_the_intercept(wald):
    short, long = (wald.loc["a linear trend", "intercept", nobs] for nobs in (50, 800))
    assert long["change"] > short["change"] / 2
    assert proportion_gap(long["rejection rate"], 2000, 0.05, 0) > 4


def test_an_irrelevant_regressor_leaves_the_size_of_udmax_unchanged():
    """Kejriwal and Perron's Section 6.1. A change has a standard error of at most 0.008."""
    run = judge.start(KEJRIWAL_PERRON, Run(seed=1, replications=500))
    changes = irrelevant_regressor.size_changes(run, 120, {"i.i.d.": 0.0})["change in size"]
    assert 0 < changes.abs().max() < 0.032
    assert abs(changes.mean()) < 0.01


def test_the_study_of_an_irrelevant_regressor_uses_the_public_statistic(rng):
    (y, z), x = cointegrated(rng, 1, 120, 5), rng.normal(1.0, 1.0, (1, 120))
    studied = sup_f_tests(y, z, 0.2, 3, corrected=True, dols=True, fixed=[x])
    options = {"trim": 0.2, "max_breaks": 3, "leads_lags": 2, "replications": 99}
    public = tb.multiple_breaks(y[0], z=z[0], fixed=x[0], **options)
    np.testing.assert_allclose(studied[0], [public.sup_f[k].statistic for k in (1, 2, 3)])


@pytest.mark.parametrize("statistic", ["sup", "t1", "t1_f", "t2", "t2_f"])
@pytest.mark.parametrize("fraction", [None, 0.2, 0.4, 0.7])
def test_specifications_share_a_simulation_only_if_their_draws_are_equal(statistic, fraction):
    design = {"nobs": 50, "rho": 0.5, "b": [0.1], "min_size": 5, "estimated": False}
    design |= {"statistic": statistic, "fraction": fraction}
    draws = [wald_with_moment_shift(np.random.default_rng(0), 8, spec=s, **design) for s in (0, 3)]
    assert np.allclose(*draws, rtol=1e-9) != depends_on_moments(statistic, fraction)
    unbroken = design | {"fraction": None, "spec": 3}
    stable = wald_with_moment_shift(np.random.default_rng(0), 8, **unbroken)
    assert np.allclose(stable, draws[1], rtol=1e-9) != depends_on_break(statistic, fraction)

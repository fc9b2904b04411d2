"""The bootstrap, the power, and the warnings that point to them."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import tsbreaks as tb
from tests import declared
from tests.reference import kpss as reference
from tsbreaks.core.longrun.autoregression import recolour, within_root
from tsbreaks.inference import TESTS
from tsbreaks.model.own_lags import find_own_lags
from tsbreaks.montecarlo import cache
from tsbreaks.null.bootstrap import World
from tsbreaks.statistic.base import ConditionalMean

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
NOBS = 100
BOOTSTRAP = {"inference": "bootstrap", "replications": 99}
STEP = np.arange(NOBS) >= 50
# Each takes y, x and further options. Every declared test with a bootstrap and one statistic is
# checked with its defaults, unless an entry of its name chooses other options.
CALLS = {
    name: partial(declared.call, name)
    for name in TESTS
    if "inference" in declared.parameters(name)
    and issubclass(declared.returns(name), tb.TestResult)
} | {
    "kpss searched": lambda y, x, **o: tb.kpss(y, trend="ct", breaks=["level", "slope"], **o),
    "kpss fixed": lambda y, x, **o: tb.kpss(y, breaks="level", fixed=x, conditional=False, **o),
    "kpss least": lambda y, x, **o: tb.kpss(y, breaks="level", select="statistic", **o),
    "smooth_kpss": lambda y, x, **o: tb.smooth_kpss(y, trend="c", midpoint=0.5, speed=9, **o),
    "wald_break": lambda y, x, **o: tb.wald_break(y, x, date=40, restrictions="x", **o),
    "wald_scan": lambda y, x, **o: tb.wald_scan(y, x, restrictions="const", summary="exp", **o),
    "hansen_lm": lambda y, x, **o: tb.hansen_lm(y, x, summary="mean", **o),
    "zivot_andrews": lambda y, x, **o: tb.zivot_andrews(y, shift="both", **o),
    "lee_strazicich": lambda y, x, **o: tb.lee_strazicich(y, max_lags=2, **o),
    "gregory_hansen": lambda y, x, **o: tb.gregory_hansen(y, x, shift="regime", **o),
    "cointegration_kpss": lambda y, x, **o: tb.cointegration_kpss(y, x, leads_lags=None, **o),
    "bai_perron": lambda y, x, **o: tb.bai_perron(y, fixed=x, max_breaks=2, **o).sequential[1],
    "sup-F": lambda y, x, **o: tb.multiple_breaks(y, x=x, max_breaks=3, **o).sup_f[2],
    "UDmax": lambda y, x, **o: tb.multiple_breaks(y, x_fixed=x, max_breaks=3, **o).udmax,
    "SEQ": lambda y, x, **o: tb.multiple_breaks(y, x=x, max_breaks=3, **o).sequential[2],
}
every_test = pytest.mark.parametrize("name", CALLS)


def autoregressive(rng, rho, nobs=NOBS):
    return lfilter([1], [1, -rho], rng.standard_normal(nobs + 100))[100:]


@pytest.fixture
def data(rng):
    x = autoregressive(rng, 0.5)
    return x + autoregressive(rng, 0.6), x


@every_test
def test_a_draw_gets_the_statistic_that_a_users_call_would(rng, name, data):
    y, x = data
    procedure = CALLS[name](y, x, **BOOTSTRAP).procedure
    draws = procedure.scheme.world(procedure.series, rng).draw(rng, 3)
    expected = [CALLS[name](draw, x, replications=99).statistic for draw in draws]
    sign = -1 if procedure.unit_root else 1
    assert_allclose(sign * procedure.statistic(draws)[:, procedure.column], expected, rtol=1e-7)


@every_test
def test_only_the_seed_moves_the_result(name, data):
    y, x = data
    with tb.options(workers=1):
        first = CALLS[name](y, x, **BOOTSTRAP)
    assert first.statistic == CALLS[name](y, x, replications=99).statistic
    assert "bootstrap" in first.null.method
    with tb.options(workers=3):
        assert_array_equal(CALLS[name](y, x, **BOOTSTRAP).null.draws, first.null.draws)
    rescaled = CALLS[name](1e6 * y + 1e7, x / 50, **BOOTSTRAP)
    assert_allclose(rescaled.null.draws, first.null.draws, rtol=1e-5)
    assert CALLS[name](y, x, seed=1, **BOOTSTRAP).null.draws[-1] != first.null.draws[-1]


def test_nothing_of_the_users_data_is_stored(data, tmp_path, monkeypatch):
    monkeypatch.setenv("TSBREAKS_CACHE", str(tmp_path))
    tb.wald_scan(*data, **BOOTSTRAP).power()
    assert not list(cache.folder().rglob("*"))


def test_a_world_equals_the_literal_recursion(rng):
    level, innovations = rng.standard_normal((2, 30))
    feedback = np.r_[0.0, np.full(29, 0.4)][None]
    world = World(ConditionalMean(level, feedback), np.array([0.5, -0.2]), innovations[2:])
    for y in world.draw(rng, 4):
        errors = y - level - feedback[0] * np.roll(y, 1)
        assert_allclose(np.abs(lfilter([1, -0.5, 0.2], [1], errors)[2:]), np.abs(innovations[2:]))


def test_roots_are_shrunk_to_the_bound(rng):
    for coefficients in rng.standard_normal((50, 3)):
        radius = np.abs(np.roots([1, *-coefficients])).max()
        shrunk = np.abs(np.roots([1, *-within_root(coefficients, 0.99)])).max()
        assert_allclose(shrunk, min(radius, 0.99))


def test_the_correction_removes_the_bias_of_a_searched_break(rng):
    sums = []
    for _ in range(60):
        procedure = tb.wald_scan(autoregressive(rng, 0.8), replications=99).procedure
        sums.append(procedure.scheme.simplest_world(procedure.series, rng).coefficients.sum())
    assert abs(np.mean(sums) - 0.8) < 0.04  # uncorrected, it is about 0.69


@pytest.mark.parametrize("test", [tb.wald_scan, CALLS["moment_shift_scan"]])
def test_a_lagged_dependent_variable_is_rebuilt(rng, test):
    y = 5 + autoregressive(rng, 0.7, NOBS + 1)
    options = {"moments": (5, 5, 2, 2)} if test is not tb.wald_scan else {}
    procedure = test(y[1:], y[:-1], **options, **BOOTSTRAP).procedure
    world = procedure.scheme.world(procedure.series, rng)
    assert 0.4 < world.mean.feedback[0, 1:].mean() < 0.95
    draw = world.draw(rng, 1)
    units = np.polyfit(procedure.series, y[1:], 1)
    rebuilt = np.r_[y[0], np.polyval(units, draw[0])]
    expected = test(rebuilt[1:], rebuilt[:-1], replications=99, **options).statistic
    assert_allclose(procedure.statistic(draw)[0, 0], expected, rtol=1e-7)


def test_own_lags_are_told_from_other_regressors(rng):
    y = autoregressive(rng, 0.99, 140)
    rows = np.array([np.ones(120), 3 * y[19:-1] + 1, y[8:-12], y[19:-1] + rng.normal(0, 0.05, 120)])
    assert sorted((own.row, own.lag) for own in find_own_lags(rows, y[20:])) == [(1, 1), (2, 12)]


def test_an_endogenous_regressor_keeps_its_part_in_the_errors(rng):
    steps = rng.standard_normal(200)
    z = steps.cumsum()
    procedure = tb.hansen_lm(z + 2 * steps + rng.standard_normal(200), z, **BOOTSTRAP).procedure
    for y in procedure.scheme.world(procedure.series, rng).draw(rng, 3):
        assert np.corrcoef(sm.OLS(y, sm.add_constant(z)).fit().resid, steps)[0, 1] > 0.8


def test_size_holds_where_the_standard_test_fails_and_power_remains(rng):
    def rate(shift, rho, **options):
        def one(seed):
            y = autoregressive(rng, rho) * np.where(np.arange(NOBS) < 70, 1, 2) + shift * STEP
            return tb.wald_scan(y, seed=seed if options else 0, **options).rejects()

        return np.mean([one(seed) for seed in range(200)])

    assert rate(0, 0.85) > 0.25
    assert rate(0, 0.85, **BOOTSTRAP) < 0.11
    assert rate(4, 0.5, **BOOTSTRAP) > 0.8


def test_a_stationarity_bootstrap_states_its_bound_and_rejects_random_walks(rng):
    results = [tb.kpss(y, **BOOTSTRAP) for y in rng.standard_normal((80, 200)).cumsum(axis=1)]
    assert "at most 0.9" in results[0].null_hypothesis
    assert np.mean([result.rejects() for result in results]) > 0.6


def test_intervals_cover_persistent_errors_and_stay_short_for_a_clear_break(rng):
    def interval(y):
        return tb.find_breaks(y, n_breaks=1, **BOOTSTRAP).confidence_intervals[0]

    spans = np.array([interval(autoregressive(rng, 0.8) + 3 * STEP) for _ in range(150)])
    assert np.mean((spans[:, 0] > 50) | (spans[:, 1] < 50)) < 0.12
    assert np.mean([np.ptp(interval(y + 3 * STEP)) for y in rng.standard_normal((20, NOBS))]) < 3


def test_an_interval_spans_the_dates_that_fit_nearly_as_well(rng):
    y = rng.standard_normal(NOBS) + 1.5 * STEP
    result = tb.find_breaks(y, n_breaks=1, **BOOTSTRAP)
    first, last = result.confidence_intervals[0]
    ssr = {d: reference.ssr(y, reference.design(NOBS, "c", ["level"], [d])) for d in range(15, 86)}
    outside = [value for date, value in ssr.items() if not first <= date <= last]
    assert max(ssr[first], ssr[last]) < min(outside)


def test_an_interval_ends_near_the_limiting_quantile_of_the_likelihood_ratio(rng):
    """For a small break, that ratio's distribution function tends to (1 - exp(-x / 2))^2."""
    nobs, dates = 1000, np.arange(150, 851)
    for _ in range(5):
        y = rng.standard_normal(nobs) + 0.3 * (np.arange(nobs) >= 500)
        options = {"confidence": 0.5, "inference": "bootstrap", "replications": 299}
        ((first, last),) = tb.find_breaks(y, n_breaks=1, **options).confidence_intervals
        sums = (y - y.mean()).cumsum()[dates - 1]
        ssrs = nobs * y.var() - nobs * sums**2 / (dates * (nobs - dates))
        probability = (1 - np.exp(-nobs * np.log(ssrs / ssrs.min()) / 2)) ** 2
        assert probability[np.isin(dates, [first, last])].max() < 0.6
        assert probability[(dates < first) | (dates > last)].min() > 0.3


def test_the_innovations_make_up_for_the_fitted_coefficients(rng):
    """Residuals from 12 coefficients and 60 observations have only 80% of the errors' variance."""
    variances = []
    for data in rng.standard_normal((40, 60, 6)):
        y = data[:, 0]
        procedure = tb.wald_break(y, data[:, 1:], date=30, **BOOTSTRAP).procedure
        world = procedure.scheme.simplest_world(procedure.series, rng)
        variances.append(np.mean(world.innovations**2) * y.var() / procedure.series.var())
    assert abs(np.mean(variances) - 1) < 0.1  # three standard errors


def test_bootstrap_standard_errors_match_theory(rng):
    x = 10 + 3 * rng.standard_normal(600)
    y = 2 * x + 50 * (np.arange(600) >= 300) + autoregressive(rng, 0.5, 600)
    errors = tb.find_breaks(y, x - 10, n_breaks=1, inference="bootstrap", replications=999)
    expected = np.array([2.0, (1 / 0.75) ** 0.5 / 3]) / 300**0.5
    assert_allclose(errors.standard_errors, [expected, expected], rtol=0.25)
    shifted = tb.find_breaks(y, x, n_breaks=1, inference="bootstrap", replications=999)
    assert_allclose(shifted.standard_errors["const"], np.hypot(*expected * [1, 10]), rtol=0.25)


@pytest.mark.parametrize(
    "options", [{}, {"trend": "ct", "breaks": ["both"]}, {"breaks": "level", "conditional": False}]
)
def test_power_is_the_rejection_rate_of_random_walks(rng, options):
    walks = rng.standard_normal((400, 60)).cumsum(axis=1)
    literal = np.mean([tb.kpss(y, **options).rejects(0.1) for y in walks])
    assert abs(tb.kpss(rng.standard_normal(60), **options).power(0.1) - literal) < 0.08


def test_power_against_a_break_follows_its_size_and_the_errors(rng):
    noise = rng.standard_normal((400, NOBS))
    literal = np.mean([tb.wald_scan(u + 0.6 * STEP).rejects() for u in noise])
    white = [tb.wald_scan(u) for u in noise[:9]]
    assert abs(np.median([result.power(shift=0.6) for result in white]) - literal) < 0.08
    assert np.median([result.power(shift=0) for result in white]) < 0.08
    persistent = tb.wald_scan(autoregressive(rng, 0.7), **BOOTSTRAP)
    assert persistent.power(replications=100) < np.median([r.power() for r in white]) - 0.3


def test_a_blind_test_says_so(rng):
    y = rng.standard_normal(120)
    assert "low power" in tb.kpss(y, trend="ct", breaks=["both", "both"]).conclusion
    assert "are consistent with" in tb.kpss(y).conclusion


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda y: tb.kpss(y, inference="boot"), "Did you mean 'bootstrap'"),
        (lambda y: tb.kpss(y, inference="bootstrap", replications=10), "at least 99"),
        (lambda y: tb.wald_scan(y, replications=10**9), "at most"),
        (lambda y: tb.kpss(y).power(shift=1), "no `shift`"),
        (lambda y: tb.kpss(y).power(5), "0.05"),
        (lambda y: tb.double_kpss(y).unit_root_test.power(), "not available"),
    ],
)
def test_bad_options_are_named(data, call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call(data[0])


WARNING_CALLS = {
    "kpss": tb.kpss,
    "wald_scan": tb.wald_scan,
    "find_breaks": lambda y, **o: tb.find_breaks(y, n_breaks=1, **o),
    "multiple_breaks": lambda y, **o: tb.multiple_breaks(y, max_breaks=2, **o),
}


@pytest.mark.parametrize("name", WARNING_CALLS)
def test_awkward_errors_draw_a_warning_and_white_noise_seldom_does(rng, name):
    def share(samples, **options):
        results = [WARNING_CALLS[name](y, **options) for y in samples]
        return np.mean(['inference="bootstrap"' in " ".join(r.warnings) for r in results])

    noise = rng.standard_normal((50, 120))
    persistent = [autoregressive(rng, 0.85, 120) for _ in range(50)]
    assert share(noise) <= 0.1
    assert share(persistent) >= 0.9
    assert share(noise * np.repeat([3, 1], 60)) >= 0.9
    assert share(persistent[:2], **BOOTSTRAP) == 0


def test_a_slow_root_under_noise_draws_a_warning_that_a_plain_ar_1_seldom_does(rng):
    def share(ar, ma):
        batch = lfilter([1, ma], [1, -ar], rng.standard_normal((100, 250)))[:, 100:]
        return np.mean(["bootstrap" in " ".join(tb.kpss(y).warnings) for y in batch])

    assert share(0.85, -0.5) > 0.85
    assert share(0.4, 0) < 0.3


@pytest.mark.parametrize("rho", [0, 0.9])
def test_an_outlier_is_named_once_and_a_dummy_removes_it(rng, rho):
    y = pd.Series(autoregressive(rng, rho), pd.period_range("2000Q1", periods=NOBS, freq="Q"))
    y["2020Q2"] -= 15
    (warning,) = [text for text in tb.kpss(y).warnings if "outlier" in text]
    assert "outlier at 2020Q2," in warning
    assert '--fixed "dummy(2020Q2)"' in warning
    assert "outlier" not in " ".join(tb.kpss(y, fixed=y.index == "2020Q2").warnings)


def test_a_lagged_level_is_rebuilt_when_y_is_its_change(rng):
    level = autoregressive(rng, 0.7, NOBS + 2)
    change = np.diff(level)
    x = np.column_stack([level[1:-1], change[:-1]])
    procedure = tb.wald_scan(change[1:], x, **BOOTSTRAP).procedure
    design = procedure.statistic.hypothesis.design
    assert {(own.row, own.summed) for own in design.own_lags} == {(1, True), (2, False)}
    assert_allclose(design.variables(procedure.series[None])[0, :-1], design.regressors, atol=1e-9)

    # With the data's own residuals as shocks, the fitted rule gives the data back.
    fit = procedure.scheme.null
    mean = fit.mean(procedure.series, fit.lag_slopes(procedure.series[None])[0])
    sums = recolour(fit.residuals(procedure.series[None]), np.zeros(0), mean.level, mean.feedback)
    assert_allclose(np.diff(sums[0], prepend=0), procedure.series, atol=1e-8)


def test_a_unit_root_in_the_own_lag_draws_the_warning(rng):
    walk = rng.standard_normal(400).cumsum()
    assert "unit root" in " ".join(tb.wald_scan(walk[1:], walk[:-1], **BOOTSTRAP).warnings)


def test_two_large_breaks_do_not_pass_for_persistence(rng):
    y = rng.standard_normal(150) + np.repeat([0, 6, 12], 50)
    world = tb.wald_scan(y, **BOOTSTRAP).procedure.bootstrap()[0]
    assert world.coefficients.sum() < 0.5


def test_standard_errors_allow_for_a_variance_that_follows_x(rng):
    x = rng.standard_normal(400)
    y = x + x**2 * rng.standard_normal(400)
    result = tb.find_breaks(y, x, n_breaks=0, inference="bootstrap", replications=999)
    robust = sm.OLS(y, sm.add_constant(x)).fit(cov_type="HC1").bse
    assert result.standard_errors.iloc[0, 1] == pytest.approx(robust[1], rel=0.15)


def test_a_needless_break_does_not_mix_regimes_in_the_standard_errors(rng):
    y = rng.standard_normal(200) + np.repeat([0, 20], 100)
    result = tb.find_breaks(y, n_breaks=2, **BOOTSTRAP)
    assert result.standard_errors.max().item() < 0.5


def test_a_sequential_test_has_power_beside_a_break_at_mid_sample(rng):
    result = tb.multiple_breaks(rng.standard_normal(NOBS) + 8 * STEP, max_breaks=2)
    assert result.sequential[1].power(shift=3, replications=200) > 0.8


def test_each_single_test_carries_the_warnings_on_the_data(rng):
    y = rng.standard_normal(NOBS)
    y[30] += 20
    result = tb.multiple_breaks(y, max_breaks=2, replications=99)
    for test in (result.udmax, result.sup_f[1], result.sequential[1]):
        assert "outlier at 31" in " ".join(test.warnings)


def test_a_lasting_jump_is_not_sent_to_a_dummy(rng):
    (warning,) = tb.kpss(rng.standard_normal(NOBS) + 30 * STEP, **BOOTSTRAP).warnings
    assert "jump at 51" in warning


@pytest.mark.parametrize(
    "test",
    [
        lambda y, z: tb.kpss(y, breaks="level"),
        lambda y, z: tb.smooth_kpss(y, trend="c", midpoint=0.501, speed=1e4),
        lambda y, z: tb.find_breaks(y, n_breaks=1),
        lambda y, z: tb.wald_break(y, date=300),
        lambda y, z: tb.cointegration_kpss(y, z, leads_lags=0, replications=99),
    ],
)
def test_the_step_of_a_fit_is_not_blamed_on_the_data(rng, test):
    noise, steps = rng.standard_normal((2, 600))
    result = test(30 * np.tanh(np.linspace(-8, 8, 600)) + noise, steps.cumsum())
    assert (result.series - result.fitted).diff().min() < -20
    assert "jump" not in " ".join(result.warnings)


def test_the_first_observation_is_an_outlier_only_if_it_stands_alone(rng):
    noise = rng.standard_normal(60)
    slowing = 800 * (1 - np.exp(-np.arange(60) / 40)) + noise
    assert "outlier" not in " ".join(tb.kpss(slowing, trend="ct").warnings)
    for t in (0, 1):
        assert f"outlier at {t + 1}," in " ".join(tb.kpss(noise + 15 * np.eye(60)[t]).warnings)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda y: tb.kpss(y, **BOOTSTRAP).rejects(0.001), "at least 999"),
        (lambda y: tb.kpss(y[1:], fixed=y[:-1]), "lag of the series"),
        (lambda y: tb.wald_scan(y, fixed=pd.DataFrame({"step": STEP}, range(1, 101))), "`step`"),
    ],
)
def test_what_cannot_be_tested_is_refused(data, call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call(data[0])

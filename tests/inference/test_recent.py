"""`cusum`, `end_of_sample` and `monitor`."""

import json

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.stats.diagnostic import breaks_cusumolsresid

import tsbreaks as tb
from tests.reference import recent as reference
from tsbreaks.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
NOBS = 70
NILE = tb.example("nile")
BOOTSTRAP = {"inference": "bootstrap", "replications": 99}


@pytest.fixture
def data(rng):
    """y, two regressors, and the design with its intercept."""
    x = rng.standard_normal((NOBS, 2)) + np.array([3, -1])
    return x.sum(axis=1) + rng.standard_normal(NOBS), x, sm.add_constant(x)


def autoregressive(rng, rho, nobs):
    return lfilter([1], [1, -rho], rng.standard_normal(nobs + 50))[50:]


def advises_bootstrap(result):
    return any("bootstrap" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("residuals", "statistic", "pvalue", "critical_values"),
    [
        ("recursive", 2.06692088890315, 7.4868838e-08, [0.8499238, 0.9478982, 1.142974]),
        ("ols", 2.95176610266337, 5.4085535e-08, [1.2238479, 1.3580986, 1.627624]),
    ],
)
def test_cusum_matches_strucchange(residuals, statistic, pvalue, critical_values):
    """The figures are from strucchange 1.5-3."""
    result = tb.cusum(NILE, residuals=residuals)
    assert_allclose([result.statistic, result.pvalue], [statistic, pvalue], rtol=1e-7)
    assert_allclose(result.null.isf([0.1, 0.05, 0.01]), critical_values, rtol=1e-6)
    assert not result.warnings  # the break does not pass for persistence


def test_cusum_matches_statsmodels(data):
    y, x, design = data
    errors = sm.RecursiveLS(y, design).fit().resid_recursive[3:]
    expected = errors.cumsum() / errors.std(ddof=1) / np.sqrt(errors.size)
    assert_allclose(tb.cusum(y, x).path, expected, rtol=1e-6)
    result = tb.cusum(y, x, residuals="ols")
    expected = breaks_cusumolsresid(sm.OLS(y, design).fit().resid, ddof=3)[:2]
    assert_allclose([result.statistic, result.pvalue], expected)


def test_recursive_residuals_allow_for_dummies_and_trends(data):
    time = np.arange(NOBS)
    x = np.column_stack([time, time**2, time == 30, time >= 50])
    errors = reference.recursive_residuals(data[0], sm.add_constant(x))
    path = tb.cusum(data[0], x).path
    assert_allclose(path, errors.cumsum() / errors.std(ddof=1) / np.sqrt(NOBS - 5), atol=1e-8)
    assert set(range(1, NOBS + 1)) - set(path.index) == {1, 2, 3, 31, 51}


@pytest.mark.parametrize("residuals", ["recursive", "ols"])
def test_cusum_rejects_when_its_path_crosses_the_boundary(rng, residuals):
    series = rng.standard_normal((20, NOBS)) + 0.8 * (np.arange(NOBS) >= 25)
    results = [tb.cusum(y, residuals=residuals) for y in series]
    assert {(own.rejects(), own.crossing is None) for own in results} == {
        (True, False),
        (False, True),
    }


@pytest.mark.parametrize(
    ("last", "length", "kind", "statistic", "pvalue"),
    [
        (1970, 5, "p", 144927.2125, 30 / 91),
        (1970, 5, "r", 1444700.137, 21 / 91),
        (1902, 4, "p", 298681.8789, 0.0),
        (1902, 4, "r", 2153506.9043, 0.0),
    ],
)
def test_end_of_sample_matches_breaktest(last, length, kind, statistic, pvalue):
    """The figures are from breaktest 1.0.3."""
    result = tb.end_of_sample(NILE.loc[:last], length=length, statistic=kind)
    assert_allclose([result.statistic, result.pvalue], [statistic, pvalue], rtol=1e-9)
    assert result.break_dates == (last - length,)


@pytest.mark.parametrize("kind", ["s", "p", "r"])
@pytest.mark.parametrize("length", [1, 2, 3, 7])
def test_end_of_sample_matches_one_regression_per_run(data, kind, length):
    y, x, design = data
    expected = reference.end_of_sample(y, design, length, kind)
    result = tb.end_of_sample(y, x, length=length, statistic=kind)
    assert_allclose(result.path, expected, rtol=1e-8)
    assert result.pvalue == np.mean(expected[:-1] >= expected[-1])
    for level, value in result.critical_values.items():
        assert result.null.pvalue(value * (1 + 1e-9)) <= level < result.null.pvalue(value)


def test_cointegration_takes_p_and_dynamic_ols(rng):
    z = rng.standard_normal(NOBS).cumsum()
    y = 2 * z + rng.standard_normal(NOBS)
    result = tb.end_of_sample(y, z=z, length=4)
    assert result.statistic == tb.end_of_sample(y, z, length=4, statistic="p").statistic
    assert "dynamic OLS" in " ".join(result.estimates.notes)
    assert abs(result.estimates["estimate"].iloc[1] - 2) < 4 * result.estimates["se"].iloc[1]


def test_estimates_are_those_of_the_stable_period(data):
    y, x, design = data
    results = {
        NOBS: tb.cusum(y, x),
        60: tb.end_of_sample(y, x, length=10),
        40: tb.monitor(y, x, history=40),
    }
    for count, result in results.items():
        expected = reference.coefficients(y[:count], design[:count])
        assert_allclose(result.estimates["estimate"], expected)
        assert set(result.estimates["regime"]) == {1}
        assert_allclose(result.fitted, design @ expected)


def test_power_is_the_share_of_calls_that_reject(rng):
    shift = 1.5 * (np.arange(NOBS) >= NOBS - 3)
    series = rng.standard_normal((200, NOBS))
    share = np.mean([tb.end_of_sample(y + shift, length=3).rejects() for y in series])
    powers = [tb.end_of_sample(y, length=3).power(shift=1.5, replications=99) for y in series[:9]]
    assert abs(np.mean(powers) - share) < 0.15


def test_monitor_matches_strucchange():
    """strucchange 1.5-3 raises the alarm at observation 34."""
    result = tb.monitor(NILE, history=1895)
    assert (result.alarm, result.break_obs) == (1904, (34,))
    assert "below" in result.conclusion
    assert tb.monitor(NILE.loc[:1903], history=1895).alarm is None


@pytest.mark.parametrize("level", [0.01, 0.1])
def test_monitor_matches_its_formula(data, level):
    y, x, design = data
    result = tb.monitor(y, x, history=30, level=level)
    assert_allclose([result.path, result.boundary], reference.monitor(y, design, 30, level))


@pytest.mark.parametrize("options", [{}, BOOTSTRAP])
@pytest.mark.parametrize("lagged", [False, True])
def test_later_data_change_neither_the_path_nor_the_boundary(rng, options, lagged):
    y = autoregressive(rng, 0.5, 121) + 4 * (np.arange(121) > 70)
    early, late = (
        tb.monitor(y[1 : end + 1], y[:end] if lagged else None, history=40, **options)
        for end in (60, 120)
    )
    assert_allclose(late.path[:20], early.path)
    assert_allclose(late.boundary[:20], early.boundary, rtol=1e-6)


@pytest.mark.parametrize(
    "run",
    [
        lambda y, **o: tb.cusum(y, **o),
        lambda y, **o: tb.monitor(y, history=100, **o),
    ],
)
def test_persistent_errors_draw_a_warning_and_the_bootstrap_allows_for_them(rng, run):
    def rate(results):
        return np.mean(
            [r.alarm is not None if hasattr(r, "alarm") else r.rejects() for r in results]
        )

    series = [autoregressive(rng, 0.7, 200) for _ in range(60)]
    standard = [run(y) for y in series]
    assert rate(standard) > 0.35
    assert all(map(advises_bootstrap, standard))
    assert rate([run(y, seed=seed, **BOOTSTRAP) for seed, y in enumerate(series)]) < 0.17


@pytest.mark.parametrize("kind", ["s", "p", "r"])
def test_the_bootstrap_finds_one_value_out_of_line(data, kind):
    y = np.r_[data[0][:-1], data[0][-1] + 10]
    assert tb.end_of_sample(y, data[1], length=1, statistic=kind, **BOOTSTRAP).rejects()


def test_the_bootstrap_carries_the_latest_variance_forward(rng):
    y = rng.standard_normal(200) * np.where(np.arange(200) < 120, 1, 5)
    procedure = tb.end_of_sample(y, length=5).procedure
    deviations = procedure.scheme.world(procedure.series, rng).draw(rng, 500).std(axis=0)
    assert 3.5 < deviations[-5:].mean() / deviations[:50].mean() < 7


def test_short_periods_and_trending_regressors_draw_warnings(data):
    y, time = data[0], np.arange(NOBS)
    for result, cause in [
        (tb.end_of_sample(y, length=10, statistic="p"), "only 60 observations"),
        (tb.monitor(y, history=12), "only 12 observations"),
        (tb.monitor(y, time, history=40), "has a trend"),
        (tb.cusum(y, time, residuals="ols"), "has a trend"),
    ]:
        assert cause in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda y, x: tb.cusum(y, residuals="OLS"), "Choose from"),
        (lambda y, x: tb.end_of_sample(y, length=0), "`length` must be"),
        (lambda y, x: tb.end_of_sample(y, length=24), "at most 23"),
        (lambda y, x: tb.end_of_sample(y, z=x, length=4, statistic="s"), "stationary"),
        (lambda y, x: tb.end_of_sample(1e200 * y, z=x, length=4), "Rescale"),
        (lambda y, x: tb.end_of_sample(y, np.arange(NOBS) > 67, length=4), "constant there"),
        (lambda y, x: tb.end_of_sample(np.arange(NOBS) % 2, length=4), "exact pattern"),
        (lambda y, x: tb.monitor(y, history=NOBS), "nothing to monitor"),
        (lambda y, x: tb.monitor(y, history=6), "has 6 observations, but needs 10"),
        (lambda y, x: tb.monitor(y, history=30, level=5), "write 0.05"),
        (lambda y, x: tb.monitor(y, history=30, level=0.001, **BOOTSTRAP), "at least 999"),
    ],
)
def test_bad_options_are_refused(data, call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call(*data[:2])


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        ("cusum --residuals ols", "statistic", 2.951766),
        ("end-of-sample --length 5 --statistic r", "pvalue", 21 / 91),
        ("monitor --history 1895", "alarm", 1904),
    ],
)
def test_each_has_a_command(tmp_path, capsys, line, key, expected):
    NILE.to_csv(tmp_path / "nile.csv")
    name, *options = line.split()
    main(["test", name, str(tmp_path / "nile.csv"), *options, "--json"])
    assert_allclose(float(json.loads(capsys.readouterr().out)[key]), expected, rtol=1e-6)

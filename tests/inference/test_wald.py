import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import logsumexp

import tsbreaks as tb
from tests.reference import breaks, kpss
from tests.reference import wald as reference
from tsbreaks.core import simd
from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.core.stability import wald_scan
from tsbreaks.core.stability.moment_shift import Side, shift_paths
from tsbreaks.null.fixed_b_wald import one_restriction_law, scan_limit, variance_weights, wald_limit

KERNELS = list(WINDOWS)
FEW = {"replications": 99}


@pytest.fixture
def data(rng):
    """y, two regressors that may break, and one that may not."""
    y, *x = rng.standard_normal((4, 70))
    return y + x[0], np.column_stack(x[:2]) + 1, x[2][:, None] - 2


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("b", [0.013, 0.13, 1.0, (0.3, 0.07), (2.5, 1.0)])
@pytest.mark.parametrize("n_fixed", [0, 1])
@pytest.mark.parametrize("restrictions", [[[1, 0, 0]], [[0, 1, -1], [2, 0, 1]]])
def test_known_date_equals_the_literal_statistic(data, kernel, b, n_fixed, restrictions):
    y, x, fixed = data[0], data[1], data[2][:, :n_fixed]
    options = {"kernel": kernel, "b": b, "restrictions": restrictions}
    variance = "full" if np.isscalar(b) else "split"
    result = tb.wald_break(y, x, date=30, fixed=fixed, variance=variance, **options, **FEW)
    assert_allclose(
        result.statistic, reference.wald(y, sm.add_constant(x), fixed, 30, **options), 1e-8
    )


@pytest.mark.parametrize("restrictions", [None, [[1, -2]]])
def test_a_fixed_intercept_gives_the_literal_statistics(data, restrictions):
    y, x, fixed = data[0] + 5, data[1], data[2]
    options = {"fixed": fixed, "intercept_breaks": False, "restrictions": restrictions} | FEW

    def literal(date, b=0.1):
        return reference.wald(y, x, sm.add_constant(fixed), date, "bartlett", b, restrictions)

    known = tb.wald_break(y, x, date=30, **options)
    split = tb.wald_break(y, x, date=30, variance="split", **options)
    assert_allclose(
        [known.statistic, split.statistic], [literal(30), literal(30, (0.1, 0.1))], 1e-8
    )
    assert known.restrictions == (1 if restrictions else 2)
    path = tb.wald_scan(y, x, **options).path
    assert_allclose(path, [literal(date) for date in path.index], 1e-8)


def test_the_estimates_are_those_of_the_tested_regression(data):
    y, x, fixed = data
    held = tb.wald_break(y, x, date=30, fixed=fixed, intercept_breaks=False, **FEW)
    scan = tb.wald_scan(y, x, fixed=fixed, **FEW)
    shift = tb.moment_shift_scan(y, x[:, 0], shift_date=35, **FEW)
    designs = {
        held: breaks.design(x, sm.add_constant(fixed), [30]),
        scan: breaks.design(sm.add_constant(x), fixed, scan.break_obs),
        shift: breaks.design(sm.add_constant(x[:, 0]), x[:, :0], sorted([35, *shift.break_obs])),
    }
    for result, design in designs.items():
        assert_allclose(result.estimates["estimate"], sm.OLS(y, design).fit().params)
    assert held.estimates["regime"].tolist() == [1, 1, 2, 2, "all", "all"]


def test_a_fixed_intercept_needs_a_regressor_that_breaks(data):
    with pytest.raises(tb.InputError, match="Nothing may break"):
        tb.wald_scan(data[0], fixed=data[2], intercept_breaks=False)


def test_bartlett_equals_statsmodels(data):
    y, x, fixed = data
    fit = sm.OLS(y, breaks.design(sm.add_constant(x), fixed, [30]))
    fit = fit.fit(cov_type="HAC", cov_kwds={"maxlags": 6, "use_correction": False})
    peer = fit.wald_test(np.hstack([np.eye(3), -np.eye(3), np.zeros((3, 1))]), scalar=True)
    result = tb.wald_break(y, x, date=30, fixed=fixed, b=0.1, **FEW)
    assert_allclose([result.statistic, result.chi2_pvalue], [peer.statistic, peer.pvalue], 1e-9)


def test_restrictions_by_name(data):
    y, x = data[0], pd.DataFrame(data[1], columns=["a", "b"])
    by_name = tb.wald_break(y, x, date=30, restrictions=["b", "const"], **FEW)
    by_matrix = tb.wald_break(y, x, date=30, restrictions=[[1, 0, 0], [0, 0, 1]], **FEW)
    assert_allclose(by_name.statistic, by_matrix.statistic)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("b", [0.013, 0.13, 1.0])
@pytest.mark.parametrize("n_fixed", [0, 1])
@pytest.mark.parametrize("scale", [1, 1e9])
def test_scan_matches_one_regression_per_date(data, kernel, b, n_fixed, scale):
    y, x, fixed = data[0], data[1], data[2][:, :n_fixed]
    options = {"kernel": kernel, "b": b, "restrictions": [[0, 1, 0], [0, 0, 1]]}
    scan = tb.wald_scan(y, (x + 1e3) * [scale, 1 / scale], fixed=fixed * scale, **options, **FEW)
    assert list(scan.path.index) == list(range(10, 61))
    expected = [reference.wald(y, sm.add_constant(x), fixed, d, **options) for d in range(10, 61)]
    assert_allclose(scan.path, expected, rtol=1e-8)


@pytest.mark.parametrize("kernel", ["bartlett", "qs"])
def test_a_scan_with_many_regressors_equals_one_regression_per_date(rng, kernel, monkeypatch):
    monkeypatch.setattr("tsbreaks.null.short_sample._AFFORDABLE", 0)  # Only the path matters here.
    y, x, fixed = rng.standard_normal(90), rng.standard_normal((90, 3)), rng.normal(size=(90, 9))
    scan = tb.wald_scan(y, x, fixed=fixed, kernel=kernel, **FEW)
    expected = [reference.wald(y, sm.add_constant(x), fixed, d, kernel, 0.1) for d in range(13, 78)]
    assert_allclose(scan.path, expected, rtol=1e-8)


@pytest.mark.parametrize("window", WINDOWS.values())
def test_replications_side_by_side_equal_each_alone(rng, window, monkeypatch):
    batch = rng.standard_normal((11, 4, 50))
    options = 2, np.eye(2), 8, window, [3.0, 20.5]
    together = wald_scan.regression_paths(batch, *options)
    monkeypatch.setattr(simd, "_MOST_IN_LANES", 0)
    alone = [wald_scan.regression_paths(own[None], *options)[0] for own in batch]
    assert_allclose(together, alone, rtol=1e-9)


@pytest.mark.parametrize("full", [True, False])
def test_each_replication_may_have_its_own_moments(rng, full):
    y, x = rng.standard_normal((2, 10, 60))
    means, spreads = rng.uniform(1, 2, (2, 2, 10, 1))
    rows = slice(0, 25), slice(25, 60)
    options = {"min_size": 6, "window": 0, "bandwidths": [6.0], "slope": False, "full": full}
    together = shift_paths(y, x, list(map(Side, rows, means, spreads)), **options)
    for i in (0, 9):
        sides = list(map(Side, rows, means[:, i, 0], spreads[:, i, 0]))
        assert_allclose(together[i], shift_paths(y[[i]], x[[i]], sides, **options)[0], rtol=1e-10)


def test_summaries_of_nested_trimmings_equal_the_literal_ones(rng):
    paths = rng.chisquare(2, (3, 2, 91)) * [[1], [1e4]]
    paths[0, 0, 2] = np.inf
    summaries = wald_scan.summaries_by_trim(paths, [20, 5, 50], 100)
    for index, margin in enumerate([15, 0, 45]):
        kept = paths[..., margin : 91 - margin]
        expected = [kept.max(-1), kept.sum(-1) / 100, logsumexp(kept / 2, -1) - np.log(100)]
        assert_allclose(summaries[:, :, index], np.stack(expected, -1))


def test_summaries_divide_by_the_sample_size(data):
    results = {s: tb.wald_scan(*data[:2], summary=s, **FEW) for s in ("sup", "mean", "exp")}
    path = results["sup"].path
    expected = [path.max(), path.sum() / 70, np.log(np.exp(path / 2).sum() / 70)]
    assert_allclose([result.statistic for result in results.values()], expected)


def test_a_huge_break_stays_finite_and_accurate(data):
    y, x = data[0] + 3e4 * (np.arange(70) >= 40), data[1]
    result = tb.wald_scan(y, x, summary="exp", **FEW)
    peak = reference.wald(y, sm.add_constant(x), x[:, :0], 40, "bartlett", 0.1)
    assert peak > 1e9
    assert_allclose(result.statistic, peak / 2 - np.log(70), rtol=1e-8)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("b", [(0.03,), (0.9,), (0.2, 1.5)])
def test_exact_law_matches_a_dense_eigenproblem(kernel, b):
    n, date = 800, 240
    x = breaks.design(np.ones((n, 1)), np.empty((n, 0)), [date])
    contrast = x @ [1 / date, -1 / (n - date)]
    window = kpss.window_matrix(kernel, n, b[0] * n)
    if len(b) == 2:
        parts = zip([date, n - date], b, strict=True)
        window = reference.block_diag(*(kpss.window_matrix(kernel, m, c * m) for m, c in parts))
    scores = contrast[:, None] * kpss.residuals(np.eye(n), x)
    weights = np.linalg.eigvalsh(scores.T @ window @ scores) / (contrast @ contrast)
    value = one_restriction_law(WINDOWS[kernel], 0.3, b).isf(0.05)
    assert_allclose(kpss.imhof(np.r_[1, -value * weights], 0), 0.05, atol=1e-4)


def test_a_vanishing_bandwidth_gives_chi_square():
    assert_allclose(one_restriction_law(0, 0.5, (1e-5,)).isf(0.05), stats.chi2.isf(0.05, 1), 5e-3)


def test_drawn_limits_agree_with_the_exact_one(rng):
    value = one_restriction_law(2, 0.5, (0.3,)).isf(0.25)
    direct = wald_limit(rng, 4000, window=2, fraction=0.5, b=[0.3], restrictions=1, shifts=[0])
    paths = scan_limit(rng, 4000, nobs=200, restrictions=1, window=2, b=[0.3], min_sizes=[100])
    assert_allclose([np.mean(direct > value), np.mean(paths[:, 0, 0, 0] > value)], 0.25, atol=0.025)


@pytest.mark.parametrize("coefficient", ["slope", "intercept"])
@pytest.mark.parametrize("variance", ["full", "split"])
@pytest.mark.parametrize("kernel", KERNELS)
def test_moment_shift_equals_the_literal_statistic(rng, coefficient, variance, kernel):
    moments = (1, 3, 2, 5)
    x = np.r_[1 + 2**0.5 * rng.standard_normal(35), 3 + 5**0.5 * rng.standard_normal(45)]
    y = x + rng.standard_normal(80)
    options = {"coefficient": coefficient, "variance": variance, "kernel": kernel, "b": 0.23}
    result = tb.moment_shift_scan(y, x, shift_date=35, moments=moments, **options, **FEW)
    assert list(result.path.index) == [*range(8, 28), *range(43, 73)]
    design = coefficient == "slope", variance == "full", kernel, 0.23
    expected = [reference.moment_shift(y, x, 35, moments, d, *design) for d in result.path.index]
    assert_allclose(result.path, expected, rtol=1e-8)


def test_moments_are_estimated_by_regime_and_the_result_says_so(data):
    y, x = data[0], data[1][:, 0]
    moments = {"means": (x[:30].mean(), x[30:].mean()), "variances": (x[:30].var(), x[30:].var())}
    given, left_out = (
        tb.moment_shift_scan(y, x, shift_date=30, moments=m, **FEW) for m in (moments, None)
    )
    assert_allclose(left_out.statistic, given.statistic)
    assert ("assumes them known" in left_out.warnings[0], given.warnings) == (True, ())


def test_singular_cases_are_refused(data):
    y, x, _ = data
    t = np.arange(70)
    for call in (
        lambda: tb.wald_break(y, 1.0 * (t > 50), date=30),
        lambda: tb.wald_scan(y, 1.0 * (t > 50)),
        lambda: tb.moment_shift_scan(y, 1.0 * (t > 50), shift_date=30),
        lambda: tb.wald_break(y, x, date=3),
        lambda: tb.wald_break(y, 1.0 * np.isin(t, [5, 50]), date=30, restrictions=[[1, 1]]),
        lambda: tb.wald_break(y, 1.0 * np.isin(t, [5, 50]), date=30),
        lambda: tb.wald_break(y, x, date=30, kernel="qs", b=200),
    ):
        with pytest.raises(tb.InputError, match="singular"):
            call()


@pytest.mark.parametrize("date", [14, 30, 56])
def test_a_fixed_step_is_refused_however_the_scan_rounds(rng, date):
    step = 1.0 * (np.arange(70) >= date)
    for y, x in rng.standard_normal((20, 2, 70)):
        for breaking in (None, x):
            with pytest.raises(tb.InputError, match=f"singular for a break after {date}: `fixed`"):
                tb.wald_scan(y, breaking, fixed=step, trim=0.2, **FEW)


@pytest.mark.parametrize("fraction", [0.0006, 0.0012, 0.009, 0.9992])
def test_the_law_resolves_a_very_short_regime(fraction):
    """Within a regime much shorter than b, Bartlett's estimate has mean length / (3 b)."""
    short = min(fraction, 1 - fraction)
    mean = short * (1 - 0.1 / (1 - short)) + (1 - short) * short / 0.3
    assert_allclose(variance_weights(0, fraction, (0.1,)).sum(), mean, rtol=0.01)

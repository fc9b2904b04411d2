"""A kernel that is not compiled gives the same values as its machine code, up to rounding."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tsbreaks.core import linear, quadratic
from tsbreaks.core.compile import interpreted
from tsbreaks.core.longrun import autoregression, variance, windows
from tsbreaks.core.search import partitions, regimes
from tsbreaks.core.stability import bai_perron, hansen, moment_shift, sup_f, wald_scan
from tsbreaks.core.stationarity import kpss
from tsbreaks.core.trend import broken, dates
from tsbreaks.core.unit_roots import gls_dates, gregory_hansen, zivot_andrews
from tsbreaks.core.unit_roots.lag_choice import LAG_RULES
from tsbreaks.null import fixed_b_wald


def cases():
    rng = np.random.default_rng(0)
    batch = rng.standard_normal((3, 5, 70))
    batch[:, 0], batch[:, 1] = 1.0, batch[:, 1].cumsum(axis=1)
    batch[0, 3] = np.arange(70) >= 20  # At a break after 20, the regimes absorb this regressor.
    series, at = batch[:, -1].copy(), np.array([[20, 45], [11, 30], [30, 60]])
    for p in (2, 4):
        yield regimes.batch_residuals, batch, p, at
        yield regimes.batch_coefficients, batch, p, at
        yield (lambda *given: partitions.search_batch(*given)[1]), batch[1:], p, 10, 3
        yield partitions.add_breaks, batch[1:], p, at[1:], 0.15
    for kinds in [1], [2], [3], [1, 2], [3, 3]:
        yield dates.dates_by_row, series, True, np.array(kinds), 8
        yield (
            broken.trend_residuals,
            series,
            True,
            np.array(kinds),
            at[:, : len(kinds)],
            batch[0, 2:4],
        )
        yield gls_dates.gls_dates, series.cumsum(axis=1), True, np.array(kinds), 20
        yield broken.sample_trend, 70, True, np.array(kinds), at[0, : len(kinds)]
    for window in windows.WINDOWS.values():
        for selector in variance.FIXED, variance.ANDREWS, variance.NEWEY_WEST, variance.TRUNCATED:
            rule = variance.VarianceRule(window, selector, 40.0, 1, 3)
            yield variance.long_run_variance, series[0].cumsum(), 2, rule
            for bandwidth, order in (0.0, 0), (7.5, 0), (7.5, 2):
                rule = variance.VarianceRule(window, selector, bandwidth, order, order)
                yield kpss.kpss_statistics, series + series.cumsum(axis=1) / 5, 2, rule
    for kind, lags in product([1, 2, 3], [(0, 0), (0, 4), (1, 3), (3, 3)]):
        walks = series.cumsum(axis=1) + 30 * (np.arange(70) >= 25)
        yield partial(zivot_andrews.least_ratios, path=True), walks, kind, 10, 60, *lags
    for p, (statistic, rule) in product(
        [1, 4], [("zt", "t"), ("za", "t"), *product(["adf"], LAG_RULES)]
    ):
        search = partial(gregory_hansen.least_statistics, rule=rule, path=True)
        yield search, batch[1:], p, statistic, 10, 60, 0, 4
    yield dates.dates_by_row, series, False, np.array([1]), 8
    yield sup_f._hybrid_variances, series, batch[:, 2].copy()
    yield linear.residual_rows, batch[0, :4], series
    # In the last series, the second and third lags repeat the first.
    yield autoregression.autoregressions, np.vstack([series, np.resize([1.0, -1.0], 70)]), 3
    yield hansen.lm_paths, batch[:, :3].mT.copy(), batch[:, 2:].mT.copy(), 10
    for x in 0.01, 0.3, 40.0:
        yield quadratic.tail_probabilities, np.arange(1.0, 50) ** -2 / 10, x
    yield quadratic.tail_probabilities, np.array([1.0, -0.2, -0.1]), 0.0
    yield autoregression.recolour, series, np.empty(0), np.ones(70), series[:0]
    yield autoregression.recolour, series, np.array([0.5, -0.2]), np.ones(60), series[:2, :60] / 9
    yield bai_perron._windows, np.array([0.0, 3.5, 200.0]), np.array([5, 9, 7]), 9


@pytest.mark.parametrize("case", list(cases()))
def test_a_kernel_gives_the_same_values_uncompiled(case):
    def run():
        function, *given = (own.copy() if isinstance(own, np.ndarray) else own for own in case)
        return function(*given)

    with interpreted():
        uncompiled = run()
    assert_allclose(uncompiled, run(), rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize(("p", "max_breaks"), [(1, 5), (1, 1), (3, 2), (4, 3)])
def test_the_dynamic_programme_finds_the_same_dates_in_numpy(rng, shared, p, max_breaks):
    batch = rng.standard_normal((30, p + 1, 60))
    batch[:, 0], batch[:10, -1, 25:] = 1.0, batch[:10, -1, 25:] + 4
    if p == 4:
        batch[:, 3] = np.arange(60) % 50 == 4  # It is zero throughout the middle regimes.
    if shared:
        batch[:, :-1] = batch[0, :-1]
    with interpreted():
        found, ssrs = partitions.search_batch(batch, p, 10, max_breaks)
    expected, expected_ssrs = partitions.search_batch(batch, p, 10, max_breaks)
    assert_array_equal(np.hstack(found), np.hstack(expected))
    assert_allclose(ssrs, expected_ssrs, rtol=1e-10)


def scans():
    y, x, w = np.random.default_rng(0).standard_normal((3, 11, 60))
    variables = np.stack([np.ones_like(y), x, w, y], axis=1)
    sides = moment_shift.Side(slice(0, 25), 0.0, 1.0), moment_shift.Side(slice(25, 60), 0.5, 2.0)
    for window in windows.WINDOWS.values():
        for p, restrictions in (3, np.eye(3)), (2, np.array([[0.0, 1.0]])):
            yield partial(
                wald_scan.regression_paths, variables, p, restrictions, 9, window, [4.5, 12]
            )
        limit = {"nobs": 60, "restrictions": 2, "window": window, "b": [0.2], "min_sizes": [6, 12]}
        yield lambda limit=limit: fixed_b_wald.scan_limit(np.random.default_rng(0), 9, **limit)
    for slope, full in product([False, True], repeat=2):
        options = {"slope": slope, "full": full}
        yield partial(moment_shift.shift_paths, y, x, sides, 8, windows.BARTLETT, [6], **options)


@pytest.mark.parametrize("scan", list(scans()))
def test_a_wald_scan_gives_the_same_values_with_all_dates_at_once(scan):
    with interpreted():
        uncompiled = scan()
    assert_allclose(uncompiled, scan(), rtol=1e-8)


@pytest.mark.parametrize("kinds", [[1, 1], [2, 2], [3, 3], [3, 2]])
def test_skipping_dates_keeps_the_best_pair_in_a_trend(rng, kinds):
    batch = rng.standard_normal((60, 80))
    batch[:20], batch[20:40, 30:] = batch[:20].cumsum(axis=1), batch[20:40, 30:] + 50
    with interpreted():  # NumPy tries every pair.
        expected = dates.dates_by_row(batch, True, np.array(kinds), 3)
    assert_array_equal(dates.dates_by_row(batch, True, np.array(kinds), 3), expected)


def test_pruning_keeps_the_best_pair_of_dates(rng):
    batch = rng.standard_normal((40, 4, 60))
    batch[:, 0], batch[:, 1] = 1.0, batch[:, 1].cumsum(axis=1)
    pairs = np.array([(a, b) for a in range(9, 43) for b in range(a + 9, 52)])
    for variables, found in zip(batch, partitions.search_batch(batch, 2, 9, 2)[0][2], strict=True):
        residuals = regimes.batch_residuals(np.tile(variables, (len(pairs), 1, 1)), 2, pairs)
        assert_array_equal(found, pairs[np.vecdot(residuals, residuals).argmin()])

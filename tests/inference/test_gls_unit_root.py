"""DF-GLS, Ng and Perron's tests, and Carrion-i-Silvestre, Kim and Perron's tests with breaks."""

from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import tsbreaks as tb
from tests.reference import gls as reference
from tsbreaks.core.trend.broken import BREAK_KINDS
from tsbreaks.core.unit_roots.gls_dates import gls_parameter

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning")
FEW = {"replications": 99}
NOBS = 60


@pytest.fixture
def y(rng):
    steps = lfilter([1, -0.4], [1, -0.3, 0.4], rng.standard_normal(NOBS))
    return 50 + (0.4 + steps).cumsum() + 3 * (np.arange(NOBS) >= 24)


def nelson_plosser(name):
    return np.log(tb.example("nelson_plosser")[name].dropna())


@pytest.mark.parametrize("lags", [0, 3])
@pytest.mark.parametrize(
    ("trend", "breaks", "dates", "c"),
    [
        ("c", [], [], -7.0),
        ("ct", [], [], -13.5),
        ("c", ["level", "level"], [40, 24], -7.0),
        ("ct", ["level"], [24], -13.5),
        ("ct", ["slope"], [24], reference.one_break_c(0.4)),
        ("ct", ["level", "both"], [24, 45], reference.one_break_c(0.75)),
    ],
)
def test_every_statistic_equals_the_literal_one(y, trend, breaks, dates, c, lags):
    z = reference.design(NOBS, trend, breaks, dates)
    options = {"trend": trend, "breaks": breaks, "dates": dates, "lags": lags}
    for name, expected in reference.statistics(y, z, c, lags, trend).items():
        result = tb.gls_unit_root(y, statistic=name, **options, **FEW)
        assert_allclose([result.statistic, result.c], [expected, c], rtol=1e-7, err_msg=name)


@pytest.mark.parametrize("rule", ["maic", "t", "aic", "bic"])
@pytest.mark.parametrize(("max_lags", "most"), [(None, 10), (4, 4)])
def test_each_series_of_a_batch_gets_its_own_lags(rng, rule, max_lags, most):
    batch = lfilter([1, -0.6], [1, -1], rng.standard_normal((12, NOBS)))
    z = reference.design(NOBS, "ct")
    lags = [reference.choose_lags(y, z, rule, most) for y in batch]
    values = [
        reference.statistics(y, z, -13.5, own, "ct")["mzt"]
        for y, own in zip(batch, lags, strict=True)
    ]
    statistic = tb.gls_unit_root(batch[0], lags=rule, max_lags=max_lags, **FEW).procedure.statistic
    assert len(set(lags)) > 1
    assert_allclose(statistic.details(batch), np.column_stack([values, lags]), rtol=1e-8)


@pytest.mark.parametrize(
    ("trend", "breaks"),
    [
        ("c", ["level"]),
        ("ct", ["slope"]),
        ("ct", ["both"]),
        ("c", ["level", "level"]),
        ("ct", ["both", "both"]),
        ("ct", ["slope", "level"]),
    ],
)
def test_the_search_finds_the_least_gls_sum_of_squares(y, trend, breaks):
    kinds = np.array([BREAK_KINDS[kind] for kind in breaks])

    def ssr(dates):
        (c,) = gls_parameter(trend == "ct", kinds, np.array([dates]) / NOBS)
        return reference.gls(y, reference.design(NOBS, trend, breaks, dates), 1 + c / NOBS)[1]

    candidates = permutations(range(12, 49), len(breaks))
    best = min((own for own in candidates if np.all(np.abs(np.diff(own)) >= 12)), key=ssr)
    result = tb.gls_unit_root(y, trend=trend, breaks=breaks, trim=0.2, **FEW)
    given = tb.gls_unit_root(y, trend=trend, breaks=breaks, dates=best, **FEW)
    assert sorted(result.break_obs) == sorted(best)
    assert result.statistic == pytest.approx(given.statistic)
    assert result.pvalue >= given.pvalue


def test_the_path_holds_the_statistic_at_each_date(y):
    def at(date):
        z = reference.design(NOBS, "ct", ["both"], [date])
        lags = reference.choose_lags(y, z, "maic", 4)
        return reference.statistics(y, z, reference.one_break_c(date / NOBS), lags, "ct")["mzt"]

    path = tb.gls_unit_root(y, breaks="both", max_lags=4, **FEW).path
    assert list(path.index) == list(range(9, 52))
    assert_allclose(path, [at(date) for date in path.index], rtol=1e-7)


# The examples in the help file of ckptest 1.0.0 for Stata, whose series has 111 observations.
@pytest.mark.parametrize(
    ("dates", "c"),
    [
        ([76], -16.540334475318),
        ([49, 87], -20.74831653366),
        ([11, 22, 47, 76, 93], -29.369543956212),
    ],
)
def test_c_equals_ckptest(rng, dates, c):
    walk = rng.standard_normal(111).cumsum()
    result = tb.gls_unit_root(walk, breaks=["both"] * len(dates), dates=dates[::-1], **FEW)
    assert result.c == pytest.approx(c, rel=1e-10)


def in_our_units(ratio, nobs, lags):
    """arch also subtracts the number of coefficients from the divisor of the variance."""
    rows = nobs - lags - 1
    return ratio * np.sqrt(rows / (rows - lags - 1))


# arch 9.0.0, DFGLS(trend="ct", method="maic").
@pytest.mark.parametrize(
    ("name", "lags", "ratio"),
    [
        ("real_gnp", 0, -1.8396637473878004),
        ("nominal_gnp", 1, -2.3621983850964763),
        ("unemployment_rate", 2, -2.971645735155997),
        ("stock_prices", 5, -1.0099886483460765),
    ],
)
def test_the_modified_aic_equals_that_of_arch(name, lags, ratio):
    series = nelson_plosser(name)
    result = tb.gls_unit_root(series, statistic="adf", **FEW)
    assert result.lags == lags
    assert result.statistic == pytest.approx(in_our_units(ratio, series.size, lags), rel=1e-9)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("rule", ["aic", "bic"])
def test_df_gls_equals_that_of_arch(y, trend, rule):
    theirs = pytest.importorskip("arch.unitroot").DFGLS(y, trend=trend, method=rule, max_lags=6)
    result = tb.gls_unit_root(y, trend=trend, statistic="adf", lags=rule, max_lags=6, **FEW)
    assert result.lags == theirs.lags
    assert result.statistic == pytest.approx(in_our_units(theirs.stat, NOBS, theirs.lags))


# The 5% values of Ng and Perron (2001), Table I, and of Carrion-i-Silvestre, Kim and Perron (2009),
# Table 2, as typed in GAUSS's tspdlib. They are limits, which 500 observations only approach.
@pytest.mark.parametrize(
    ("statistic", "options", "value"),
    [
        ("adf", {"trend": "c"}, -1.98),
        ("mza", {"trend": "c"}, -8.1),
        ("mpt", {"trend": "c"}, 3.17),
        ("mzt", {}, -2.91),
        ("msb", {}, 0.168),
        ("pt", {}, 5.48),
        ("mzt", {"breaks": "both", "dates": [250]}, -3.419),
        ("mzt", {"breaks": ["both", "both"], "dates": [150, 350]}, -3.849),
    ],
)
def test_published_critical_values_have_about_their_level(rng, statistic, options, value):
    walk = rng.standard_normal(500).cumsum()
    null = tb.gls_unit_root(walk, statistic=statistic, lags=0, replications=4000, **options).null
    assert 0.03 < null.pvalue(value, lower_tail=True) < 0.065


@pytest.mark.parametrize("inference", ["standard", "bootstrap"])
def test_a_search_has_its_size_in_the_worse_case_with_or_without_a_break(rng, inference):
    walks = rng.standard_normal((1000, NOBS)).cumsum(axis=1)
    result = tb.gls_unit_root(walks[0], breaks="slope", inference=inference, replications=999)
    ramp = np.maximum(np.arange(1, NOBS + 1) - result.break_obs[0], 0)
    values = [result.procedure.statistic.details(walks + slope * ramp)[:, 0] for slope in (0, 5)]
    assert 0.02 < max(np.mean(own < result.critical_values[0.05]) for own in values) < 0.09


def test_a_stationary_series_with_a_break_is_told_from_a_unit_root(rng):
    y = lfilter([1], [1, -0.6], rng.standard_normal(200)) + 0.3 * np.arange(-100, 100).clip(0)
    assert tb.gls_unit_root(y, breaks="slope", lags="bic", **FEW).rejects()
    assert not tb.gls_unit_root(y, lags="bic", **FEW).rejects()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"statistic": "za"}, "mza"),
        ({"lags": "hqic"}, "maic"),
        ({"lags": 2, "max_lags": 4}, "not both"),
        ({"max_lags": 30}, "at most 16"),
        ({"trend": "c", "breaks": "slope"}, 'needs trend="ct"'),
        ({"breaks": ["level"] * 3}, "pass them as `dates`"),
        ({"breaks": ["level"] * 6, "dates": range(8, 56, 8)}, "at most 5 breaks"),
        ({"dates": [20]}, "one kind"),
        ({"breaks": ["both", "both"], "dates": [20, 21]}, "too short"),
    ],
)
def test_bad_options_are_named(y, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.gls_unit_root(y, **options)


def test_a_short_or_exactly_fitted_series_is_refused(y):
    with pytest.raises(tb.InputError, match="at least 20"):
        tb.gls_unit_root(y[:19])
    with pytest.raises(tb.InputError, match="fitted exactly"):
        tb.gls_unit_root(np.arange(-30.0, 30).clip(0), breaks="slope")

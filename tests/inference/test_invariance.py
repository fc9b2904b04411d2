"""What theory says cannot move a result: units, levels, the regressors' order and time's labels."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests import declared
from tests.declared import figures
from tsbreaks.inference import REGRESSORS, TESTS

pytestmark = [
    pytest.mark.filterwarnings("ignore::tsbreaks.ResultWarning"),
    pytest.mark.usefixtures("few_short_sample_draws"),
]
NOBS, DATE = 90, 40
# With a fixed regressor, three breaks take the iterative search.
OPTIONS = declared.OPTIONS | {"find_breaks": {"n_breaks": 3}}
WITH_SEVERAL_REGRESSORS = [
    (name, argument)
    for name in TESTS
    for argument in REGRESSORS
    if argument in declared.parameters(name) and name != "moment_shift_scan"
]
quick = settings(
    max_examples=3,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)

seeds = st.integers(0, 2**32)
scales = st.floats(1e-150, 1e150) | st.floats(-1e150, -1e-150)
levels = st.integers(-(10**7), 10**7)
starts = st.integers(1500, 2100).map("{}-01-01".format)
indexes = st.one_of(
    st.builds(
        lambda start, step: pd.RangeIndex(start, start + NOBS * step, step),
        st.integers(-3000, 3000),
        st.integers(1, 10),
    ),
    st.builds(pd.period_range, starts, periods=st.just(NOBS), freq=st.sampled_from("YQMWD")),
    st.builds(
        pd.date_range,
        st.dates(pd.Timestamp("1700").date(), pd.Timestamp("2100").date()),
        periods=st.just(NOBS),
        freq=st.sampled_from(["YE", "QS", "ME", "B", "h"]),
        tz=st.sampled_from([None, "UTC"]),
    ),
)


def sample(seed):
    """Return y, which rises around observation 60, and three regressors.

    All are whole numbers, so that adding a level to them causes no rounding error.
    """
    noise, *regressors = np.random.default_rng(seed).standard_normal((4, NOBS))
    rise = 3 * np.tanh((np.arange(NOBS) - 59.5) / 2)
    return np.round(1000 * np.array([regressors[0] + noise + rise, *regressors]))


def run(name, y, x, /, date=DATE, **options):
    return declared.call(name, y, x, date, **OPTIONS.get(name, {}), **options)


@cache
def unlabelled(name):
    return run(name, *sample(0)[:2])


@pytest.mark.parametrize("name", TESTS)
@quick
@given(seeds, st.tuples(scales, scales, scales), st.tuples(levels, levels, levels), st.booleans())
@example(1, (1e-150, 1e150, -1.0), (10**7, -(10**7), 10**7), False)
@example(2, (-1e150, 1e-150, 3.7), (-(10**7), 10**7, -50_000), True)
def test_units_and_levels_do_not_matter(name, seed, scales, levels, bootstrap):
    own = declared.parameters(name)
    if name == "bai_perron":  # As in mbreaks, its bandwidth depends on the regressors' units.
        scales, levels = (scales[0], 1.0, scales[2]), (levels[0], 0, 0)

    def result(y, x, fixed):
        options = {"fixed": fixed} if "fixed" in own else {}
        options |= {"x": x} if "x" in own else {}
        if bootstrap and "inference" in own and name != "double_kpss":
            options["inference"] = "bootstrap"
        return figures(run(name, y, x, **options))

    data = sample(seed)[:3]
    moved = np.array(scales)[:, None] * (data + np.array(levels)[:, None])
    assert_allclose(result(*moved), result(*data), rtol=1e-5)


@pytest.mark.parametrize(("name", "argument"), WITH_SEVERAL_REGRESSORS)
@settings(quick, max_examples=2)
@given(seeds, st.permutations(range(3)).filter(lambda order: order != sorted(order)))
def test_the_order_of_the_regressors_does_not_matter(name, argument, seed, order):
    y, *columns = sample(seed)
    regressors = np.column_stack(columns)
    first, second = (run(name, y, None, **{argument: regressors[:, o]}) for o in (order, range(3)))
    assert_allclose(figures(first), figures(second), rtol=1e-5)


@pytest.mark.parametrize("name", TESTS)
@quick
@given(indexes)
@example(pd.period_range("1650Q1", periods=NOBS, freq="Q"))
def test_the_labels_of_time_only_name_the_dates(name, index):
    y, x = (pd.Series(values, index) for values in sample(0)[:2])
    result = run(name, y, x, index[DATE - 1])
    assert_allclose(figures(result), figures(unlabelled(name)), rtol=1e-12)
    assert result.break_dates == tuple(index[count - 1] for count in result.break_obs)

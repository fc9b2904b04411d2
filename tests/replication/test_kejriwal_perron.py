from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.reference import breaks as reference
from tsbreaks.core.search.iteration import iterated_dates
from tsbreaks.core.search.partitions import search_batch
from tsbreaks.core.search.regimes import batch_residuals
from tsbreaks.null.sup_f import draw_batch
from tsbreaks.replication import judge
from tsbreaks.replication.estimates import proportion_gap
from tsbreaks.replication.kejriwal_perron_2008 import KEJRIWAL_PERRON as PAPER
from tsbreaks.replication.kejriwal_perron_2008 import sizes
from tsbreaks.replication.run import Run

CORRECTIONS = Path(__file__).parents[2] / "corrections/kejriwal_perron_2008"


@pytest.mark.parametrize("model", [(2, 0, 0, True), (0, 1, 0, False), (1, 1, 1, True)])
def test_the_iteration_equals_the_literal_one(rng, model):
    batch, p = draw_batch(rng, 6, 40, *model[:3], intercept_breaks=model[3], trending=False)
    for variables, dates in zip(batch, iterated_dates(batch, p, 8, 2)[2], strict=True):
        y, breaking, fixed = variables[-1], variables[:p].T, variables[p:-1].T
        assert_array_equal(dates, reference.iterated_dates(y, breaking, fixed, 8, 2))


def test_single_precision_finds_the_least_squares_dates_among_many_walks(rng):
    batch, p = draw_batch(rng, 40, 500, 0, 4, 2, intercept_breaks=True, trending=True)
    least = search_batch(batch, p, 75, 5)[1]
    for k, dates in enumerate(iterated_dates(batch, p, 75, 5)):
        residuals = batch_residuals(batch, p, dates)
        assert_allclose(np.vecdot(residuals, residuals), least[:, k], rtol=0, atol=0.01)


def judged(name, replications, **grid):
    return judge.recompute(PAPER, PAPER.table(name), Run(seed=1, replications=replications), grid)


def test_the_iteration_explains_table_1b():
    cells = judged("table_1b", 1500, q_f=4, trending="true")
    assert set(cells["verdict"]) == {"agrees", "explained"}
    assert cells["as_run_deviation"].abs().max() < 4 < cells["block_deviation"].min()
    assert not cells["do_not_use"].any()


def test_a_confirmed_block_is_marked_even_where_a_small_run_sees_nothing():
    cells = judged("table_2b", 20, q_b=1, p_b=1, trending="false")
    assert "agrees" in set(cells["verdict"])
    assert cells["do_not_use"].all()


@pytest.mark.parametrize("number", "1234")
@pytest.mark.parametrize("letter", "abcde")
def test_a_fresh_run_is_consistent_with_the_corrected_tables(number, letter):
    """Each stored 10% value of the table's last model is passed by about 10% of new draws."""
    name = f"table_{number}{letter}"
    stored = pd.read_csv(CORRECTIONS / f"{name}.csv", dtype=str, keep_default_na=False)
    assert list(stored.columns[8:14]) == [*judge.PUBLIC_COLUMNS, "as_run"]
    assert list(stored.columns[-2:]) == ["seed", "commit"]
    replications = stored["replications"].astype(int).min()
    assert replications >= (10_000 if "corollary" in stored else 50_000)
    model = ["q_f", "q_b", "p_b", "trending"]
    own = stored[(stored[model] == stored[model].iloc[-1]).all(axis=1) & (stored["level"] == "0.1")]
    run = judge.start(PAPER, Run(seed=1, replications=500))
    table = PAPER.table(name)
    estimate = table.simulated if "corollary" in stored else table.estimate
    gaps = [estimate(run, c).gap(float(c.value), replications) for c in judge.as_cells(own)]
    assert 0 < np.abs(gaps).max() < 4


def test_an_erratum_must_be_wrong_for_the_sequential_statistic_itself():
    """Table 3c's value is too low for Corollary 1(b), but is sound for the test. 4c's is not."""
    run = Run(seed=1, replications=5000, design={"max_breaks": 1})
    grid = {"q_b": 1, "trending": "true", "k": 2, "level": 0.1}
    (sound,) = judge.recompute(PAPER, PAPER.table("table_3c"), run, grid).itertuples()
    assert (sound.verdict, sound.do_not_use) == ("explained", False)
    assert sound.deviation > 4
    assert sound.real_size == pytest.approx(0.1, abs=0.02)
    run = Run(seed=1, replications=1500, design={"max_breaks": 1})
    grid |= {"q_b": 0, "q_f": 1, "p_b": 2}
    (wrong,) = judge.recompute(PAPER, PAPER.table("table_4c"), run, grid).itertuples()
    assert (wrong.verdict, wrong.do_not_use) == ("erratum", True)
    assert float(wrong.published) < wrong.simulated < wrong.value


@pytest.mark.parametrize("study", ["short_samples", "uneven_dates"])
def test_a_fresh_run_is_consistent_with_the_stored_sizes(study):
    stored = sizes.stored(study).query("table in ('1c', '3c') and trending")
    stored = stored.query("nobs == 100") if "nobs" in stored else stored
    fresh = getattr(sizes, study)(stored.assign(replications=1000), seed=1)
    for name in stored.filter(like="_size"):
        cases = zip(fresh[name], stored[name], stored["replications"], strict=True)
        gaps = [proportion_gap(new, 1000, old, count) for new, old, count in cases]
        assert 0 < np.abs(gaps).max() < 4

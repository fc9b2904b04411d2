"""The calculator's stored grid, against a fresh run and against published critical values."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr, ndtri

from tsbreaks.replication import calculator
from tsbreaks.replication.calculator import families, store, unit_roots
from tsbreaks.replication.calculator.grid import SCORES
from tsbreaks.replication.run import Run

FRESH = 250
CORRECTIONS = Path(__file__).parents[2] / "corrections/kejriwal_perron_2008"


@pytest.fixture(scope="module")
def grid():
    return store.read()


@pytest.fixture(scope="module")
def offered():
    return {family.name: family for family in families.every(Run(seed=1, replications=FRESH))}


@pytest.fixture(scope="module")
def stored(grid, offered):
    """Return a function that finds a case by a word of its test, with its stored quantiles."""

    def find(word, key):
        (name,) = [name for name in offered if word in name]
        (case,) = [case for case in offered[name].cases if case.key == key]
        scaled = grid["families"][name][key]["quantiles"]
        return case, np.sinh(scaled) if case.signed else np.exp(scaled)

    return find


def share_below(quantiles, value):
    return ndtr(np.interp(value, quantiles, SCORES))


def quantile(quantiles, share):
    return np.interp(ndtri(share), SCORES, quantiles)


def four_errors(share, *replications):
    """Return four standard errors of the gap between a stored share and other simulations of it."""
    return 4 * np.sqrt(
        share * (1 - share) * sum(1 / n for n in (store.REPLICATIONS, *replications))
    )


def test_the_file_names_its_origin_and_holds_every_case(grid, offered):
    assert re.fullmatch("[0-9a-f]{7,}", grid["commit"])
    assert (grid["seed"], grid["replications"]) == (0, 20_000)
    assert store.FILE.stat().st_size < 1_000_000
    assert grid["families"].keys() == offered.keys()
    for name, family in offered.items():
        assert sorted(grid["families"][name]) == sorted(case.key for case in family.cases)
        for case in family.cases:
            numbers = grid["families"][name][case.key]
            assert numbers.get("replications", 20_000) == 20_000
            assert np.shape(numbers["quantiles"]) == (len(case.points), SCORES.size)
            assert (np.diff(numbers["quantiles"]) > 0).all()


def test_the_default_page_simulates_nothing(monkeypatch, grid):
    shown = []
    monkeypatch.setattr(calculator.notebook, "show_html", shown.append)
    monkeypatch.setattr(Run, "draws", lambda *_: pytest.fail("The page ran a simulation."))
    calculator.show(Run())
    assert f"stored. Commit {grid['commit']}" in shown[-1]
    assert len(shown[-1].encode()) < 2_000_000


@pytest.mark.parametrize(
    ("run", "count"), [(Run(replications=50), 50), (Run(seed=1), 1_000), (Run("precise"), 100_000)]
)
def test_parameters_recompute_the_grid(monkeypatch, run, count):
    monkeypatch.setattr(families, "every", lambda own: [unit_roots.gls(own)._replace(cases=[])])
    fresh = store.for_run(run)
    assert "commit" not in fresh
    assert (fresh["seed"], fresh["replications"]) == (run.seed, count)


@pytest.mark.parametrize(
    ("word", "key"),
    [
        ("given dates", "a linear trend | one: both"),
        ("estimated date", "a constant | the level (model 1) | 0.15 | 100"),
        ("given smooth", "a linear trend | the level (model 2a)"),
        ("estimated smooth", "a constant | the level (model 1) | 50"),
        ("fixed-b", "differences"),
        ("a known date", "Wald(S) | Parzen | 2"),
        ("unknown date", "ExpW | Bartlett | 1 | 0.15"),
        ("Bai-Perron", "1 | WDmax, weights for 5%"),
        ("Kejriwal", "breaks | 0 | 1 | 0 | no | SEQ(2|1)"),
        ("DF-GLS", "MZt | a linear trend | 100"),
        ("Zivot", "the level (model A) | 100"),
        ("Strazicich", "1 | the level (model A) | 0.15 | 100"),
        ("Gregory", "Za | the intercept (C) | 1 | 100"),
    ],
)
def test_a_fresh_run_agrees_with_the_file(stored, word, key):
    case, rows = stored(word, key)
    middle = len(rows) // 2
    fresh = case.distribution(*case.points[middle])
    for share in (0.1, 0.5, 0.9):
        allowed = four_errors(share, fresh.replications) if fresh.replications else 0.002
        assert abs(fresh.cdf(quantile(rows[middle], share)) - share) < allowed


@pytest.mark.parametrize("table", ["1a", "1b", "2b", "3b"])
def test_the_corrected_tables_agree_with_the_file(stored, table):
    cells = pd.read_csv(CORRECTIONS / f"table_{table}.csv")
    cells = cells.query("level == 0.05 and q_f + q_b + p_b <= 2 and k <= 3")
    assert len(cells) >= 6
    for cell in cells.itertuples():
        k, intercept = int(cell.k), "breaks" if cell.intercept_breaks else "is fixed"
        test = f"SEQ({k + 1}|{k})" if cell.test == "SEQ" else f"sup-F({k})"
        model = f"{cell.q_b} | {cell.q_f} | {cell.p_b} | {'yes' if cell.trending else 'no'}"
        (row,) = stored("Kejriwal", f"{intercept} | {model} | {test}")[1]
        assert abs(share_below(row, cell.value) - 0.95) < four_errors(0.05, cell.replications)


@pytest.mark.parametrize("word", ["estimated date", "given smooth", "estimated smooth"])
def test_harvey_and_mills_tables_agree_with_the_file(stored, offered, word):
    (family,) = [family for name, family in offered.items() if word in name]
    gaps = []
    for case in family.cases:
        rows = dict(zip(case.points, stored(word, case.key)[1], strict=True))
        for point, level, value, _ in case.published:
            if level == 0.05 and tuple(point) in rows:
                gaps.append(share_below(rows[tuple(point)], float(value)) - 0.95)
    assert len(gaps) >= 12
    assert np.abs(gaps).max() < four_errors(0.05, 10_000)


# The 5% values of Bai and Perron, as in R's mbreaks; of Zivot and Andrews, as in R's urca; and of
# Lee and Strazicich, Gregory and Hansen, and Ng and Perron, as in GAUSS's tspdlib. They come from
# other simulations, mostly at other sample sizes, so each need only lie within 4% of ours.
@pytest.mark.parametrize(
    ("word", "key", "value"),
    [
        ("unknown date", "SupW | any, with b near 0 | 1 | 0.15", 8.58),
        ("unknown date", "SupW | any, with b near 0 | 2 | 0.15", 11.47),
        ("Bai-Perron", "1 | sup-F(1)", 8.58),
        ("Bai-Perron", "2 | sup-F(3)", 8.36),
        ("Bai-Perron", "5 | sup-F(2)", 15.62),
        ("Bai-Perron", "1 | UDmax", 8.88),
        ("Bai-Perron", "2 | WDmax, weights for 5%", 12.81),
        ("Bai-Perron", "1 | SEQ(3|2)", 11.14),
        ("Zivot", "the level (model A) | 500", -4.80),
        ("Zivot", "the slope (model B) | 500", -4.42),
        ("Zivot", "the level and the slope (model C) | 500", -5.08),
        ("Strazicich", "1 | the level (model A) | 0.1 | 100", -3.566),
        ("Strazicich", "2 | the level (model A) | 0.1 | 100", -3.842),
        ("Gregory", "ADF or Zt | the intercept (C) | 1 | 250", -4.61),
        ("Gregory", "ADF or Zt | the intercept, beside a fixed trend (C/T) | 2 | 250", -5.29),
        ("Gregory", "ADF or Zt | the intercept and the slopes (C/S) | 4 | 250", -6.41),
        ("DF-GLS", "MZt | a constant | 500", -1.98),
        ("DF-GLS", "DF-GLS | a linear trend | 500", -2.91),
        ("DF-GLS", "MSB | a constant | 500", 0.233),
    ],
)
def test_other_authors_values_agree_with_the_file(stored, word, key, value):
    case, (row,) = stored(word, key)
    assert_allclose(quantile(row, 0.05 if case.lower_tail else 0.95), value, rtol=0.04)


@pytest.mark.parametrize(
    ("word", "key", "value"),
    [
        ("Gregory", "Za | the intercept (C) | 1", -40.48),
        ("DF-GLS", "MZa | a linear trend", -17.3),
        ("DF-GLS", "MPT | a linear trend", 5.48),
    ],
)
def test_slow_statistics_tend_to_the_published_limits(stored, word, key, value):
    """These are not t ratios, and near their limits slowly. So extrapolate in 1 / T."""
    sizes = np.array([100, 250] if word == "Gregory" else [100, 250, 500])
    values = [quantile(stored(word, f"{key} | {nobs}")[1][0], 0.05) for nobs in sizes]
    assert_allclose(np.polyfit(1 / sizes, values, 1)[1], value, rtol=0.04)

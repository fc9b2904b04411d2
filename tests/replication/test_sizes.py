"""The stored study of size and power."""

import numpy as np
import pytest

from tsbreaks.replication.guide import trust, trust_study, trust_tables
from tsbreaks.replication.guide.trust_study import DESIGN, Study
from tsbreaks.replication.run import Run


def test_the_stored_run_covers_every_test_with_enough_samples():
    study = Study.of(Run(), *DESIGN)
    assert study.commit
    assert study.samples >= trust_study.STORED_SAMPLES
    assert list(study.harder["test"].unique()) == trust.EVERY_TEST
    for part, cases in [(study.by_rho, DESIGN[0]), (study.by_size, DESIGN[2])]:
        assert list(part["test"].unique()) == trust.PICTURED
        assert list(part.iloc[:, 1].unique()) == cases


@pytest.mark.parametrize("test", ["kpss, one break", "wald_scan"])
def test_a_fresh_run_agrees_with_the_stored_one(test):
    count, keys = 60, ["test", "ρ", "figure", "method"]
    fresh = trust.over_persistence(Run(seed=1, replications=count), [0.7], DESIGN[1], [test])
    both = fresh.merge(Study.stored().by_rho, on=keys, suffixes=["", " stored"])
    assert len(both) == 6
    stored = both["percent stored"].clip(3, 97)
    assert np.all(np.abs(both["percent"] - stored) < 4 * np.sqrt(stored * (100 - stored) / count))


@pytest.mark.parametrize(
    ("run", "design"),
    [(Run(seed=1), DESIGN), (Run(replications=20), DESIGN), (Run(), ([0.5], *DESIGN[1:]))],
)
def test_any_change_of_parameters_asks_for_a_fresh_run(run, design, monkeypatch):
    monkeypatch.setattr(Study, "fresh", lambda *arguments: arguments)
    assert Study.of(run, *design) == (run, *design)


def test_the_prose_names_the_largest_size_of_the_bootstrap():
    harder = Study.stored().harder
    worst = harder.query("method == 'bootstrap'").sort_values("percent").iloc[-1]
    assert f"are {worst.percent:.0f}% for `{worst.test}`" in trust_tables.weak_spots(harder)

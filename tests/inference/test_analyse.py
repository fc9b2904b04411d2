"""The answer of `analyse`, on series whose truth is known."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tsbreaks as tb
from tsbreaks.cli import main
from tsbreaks.data.prepare import prepare
from tsbreaks.inference import published_tests
from tsbreaks.replication.guide import accuracy
from tsbreaks.results import published

ROOT = Path(__file__).parents[2]
WILD = ROOT.parent / "shared/wild"
TIME = np.arange(1, 151)
needs_downloads = pytest.mark.skipif(not WILD.exists(), reason="the real downloads are absent")


@pytest.fixture(scope="module")
def nile():
    return tb.analyse(tb.example("nile"))


@pytest.fixture
def noise(rng):
    return lfilter([1], [1, -0.4], rng.standard_normal(TIME.size))


def estimate(result, term):
    return result.estimates.set_index("term").loc[term]


def test_the_nile_falls_after_1898(nile):
    assert (nile.verdict, nile.trend, nile.breaks) == ("stationary", "c", ("level",))
    ((first, last),) = nile.confidence_intervals
    assert 1893 < first < nile.break_dates[0] == 1898 < last < 1903
    before, after = nile.series.loc[:1898].mean(), nile.series.loc[1899:].mean()
    assert nile.estimates["estimate"].tolist() == pytest.approx([before, after - before], abs=5)
    assert nile.estimates["pvalue"].isna().all()
    assert tb.analyze is tb.analyse


def test_an_undecided_answer_says_what_remains():
    result = tb.analyse(tb.example("real_interest"))
    assert result.verdict == "the data cannot tell"
    assert len(result.alternatives) <= 3
    assert {own.verdict for own in result.alternatives} == {"stationary", "unit root"}
    assert (1972, 1980) in [tuple(d.year for d in own.break_dates) for own in result.alternatives]
    for words in ("too near one", "shocks die out", "shocks are permanent"):
        assert words in result.conclusion


@needs_downloads
def test_the_pandemic_is_an_outlier_that_leaves_the_verdict_alone():
    gdp = prepare(WILD / "ons_abmi.csv", [None], frequency="Q", log=[]).iloc[:, 0]
    whole, before = tb.analyse(gdp), tb.analyse(gdp[:"2019Q4"])
    assert whole.outliers == (pd.Period("2020Q2"),)
    assert whole.verdict == before.verdict == "unit root"
    assert "too near one" in whole.conclusion
    assert np.isnan(estimate(whole, "const")["se"])


@needs_downloads
def test_the_great_inflation_is_among_the_alternatives():
    result = tb.analyse(prepare(WILD / "stata_wpi1.csv", ["wpi"], log=[]).iloc[:, 0])
    (own,) = [own for own in result.alternatives if own.breaks == ("slope", "slope")]
    assert [date.year for date in own.break_dates] == pytest.approx([1972, 1981], abs=1)


@pytest.mark.parametrize(
    ("path", "trend", "breaks", "dates"),
    [
        (0 * TIME, "c", (), []),
        (0.2 * TIME - 7 * (TIME > 70), "ct", ("level",), [70]),
        (6 * (TIME > 45) + 6 * (TIME > 105), "c", ("level", "level"), [45, 105]),
        (TIME - (TIME - 80).clip(0), "ct", ("slope",), [80]),
        (7 * (TIME > 144), "c", ("level",), [144]),
        (2_000 * TIME, "ct", (), []),
        (300_000 * (TIME > 70), "c", ("level",), [70]),
    ],
)
def test_plain_shapes_are_named(noise, path, trend, breaks, dates):
    result = tb.analyse(path + noise)
    assert (result.trend, result.breaks) == (trend, breaks)
    assert result.probability_stationary > 0.5
    assert result.break_obs == pytest.approx(dates, abs=2)
    assert np.median(np.abs(result.fitted - path)) < 0.5
    assert (result.outliers, result.warnings) == ((), ())


@pytest.mark.parametrize("spike", [12, 1e7])
def test_regressors_seasons_and_an_outlier_are_allowed_for(rng, noise, spike):
    x = pd.Series(50 + 100 * rng.standard_normal(TIME.size), TIME, name="rain")
    season = np.resize([4, -1, 0, -3], TIME.size)
    result = tb.analyse(noise + 6 * (TIME > 90) + 0.03 * x + season + spike * (TIME == 30), fixed=x)
    assert (result.verdict, result.break_obs, result.outliers) == ("stationary", (90,), (30,))
    truth = {"const": 0, "rain": 0.03, "season 1": 4, "change in level": 6, "outlier at 30": spike}
    for term, value in truth.items():
        assert abs(estimate(result, term)["estimate"] - value) < 3 * estimate(result, term)["se"]
    assert result.estimates.dropna(subset="pvalue")["term"].tolist() == ["rain"]
    assert np.std(result.adjusted - noise - 6 * (TIME > 90)) < 0.3


def test_options_bind(noise):
    y = noise + 8 * (TIME > 40) + 8 * (TIME > 100)
    assert tb.analyse(y, trend="ct").trend == "ct"
    imposed = tb.analyse(y, trend="c", max_breaks=0).conclusion
    assert "A drift was ruled out in advance. No break was allowed" in imposed
    assert "Raise `max_breaks`" in tb.analyse(y, max_breaks=1).warnings[-1]
    assert tb.analyse(y, fixed=1.0 * (TIME > 40)).break_obs == (100,)
    assert tb.analyse(noise + TIME, fixed=TIME, trend="c").verdict == "stationary"


def test_a_regressors_name_changes_no_figure(rng, noise):
    x = pd.DataFrame(rng.standard_normal((150, 2)), TIME, ["trend", "season 7"])
    result = tb.analyse(noise + 0.5 * TIME + (TIME - 80).clip(0) + 3 * x["trend"], fixed=x)
    before, after = re.search(r"slope changes from (\S+) to (\S+)", result.conclusion).groups()
    assert [float(before), float(after)] == pytest.approx([0.5, 1.5], abs=0.03)
    assert "season 7" in str(result)


def test_each_warning_has_its_cause(rng, noise):
    seasonal_walk = lfilter([1], [1, 0, 0, 0, -1], rng.standard_normal(TIME.size))
    causes = {
        "Only later data can tell": noise + 20 * (TIME == 150),
        "still autocorrelated": seasonal_walk,
        "Analyse the logarithm": np.exp(0.03 * TIME + 0.05 * noise),
    }
    for words, y in causes.items():
        assert words in " ".join(tb.analyse(y).warnings)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.sin(np.arange(19)), {}, "at least 20"),
        (np.sin(np.arange(10_001)), {}, "limit of 10,000"),
        (np.resize([1.0, 2, 5, 3], 60), {}, "fitted exactly"),
        (1.0 * (TIME == 70), {}, "fitted exactly"),
        (1e7 * TIME + np.sin(TIME**2), {}, "too little noise"),
        (np.sin(TIME), {"trend": "t"}, "Unknown trend"),
        (np.sin(TIME), {"fixed": 1990 + TIME / 4}, "holds a linear trend"),
        (np.sin(TIME), {"max_breaks": 9}, "at most 8"),
        (np.sin(TIME), {"fixed": np.eye(150, 61)}, "limit of 60"),
    ],
)
def test_refusals_name_the_cause(y, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.analyse(y, **options)


def test_the_tests_wait_until_they_are_asked_for(nile):
    str(nile), nile.to_dict()
    copy = pickle.loads(pickle.dumps(nile))
    assert "published" not in vars(copy)
    options = {"breaks": "level", "dates": 1898, "inference": "bootstrap", "replications": 999}
    assert copy.tests[0].pvalue == tb.kpss(nile.series, **options).pvalue
    assert len(copy.tests) == len(copy.table_of_tests()) == 5
    paragraph, *references = copy.methods().split("\n\n")
    assert "has not been refereed" in paragraph
    assert "After 1898 its level falls by 250" in paragraph
    assert "The UDmax test (Bai and Perron, 1998) rejects" in paragraph
    assert references[0].startswith("Bai, J. and P. Perron (1998)")


@pytest.mark.parametrize(
    ("verdict", "breaks", "expected"),
    [
        ("stationary", True, ["A test rejects stationarity", "C test does not reject the absence"]),
        ("unit root", False, ["B test rejects a unit root"]),
        ("the data cannot tell", False, ["A test rejects stationarity", "B test rejects a unit"]),
    ],
)
def test_only_tests_that_go_against_the_answer_are_named(nile, verdict, breaks, expected):
    rejecting, accepting = tb.kpss(nile.series, lags=4), tb.kpss(nile.series, breaks="level")
    tests = [
        published.PublishedTest("A", "stationary", "", rejecting),
        published.PublishedTest("B", "unit root", "", rejecting),
        published.PublishedTest("C", "no break", "", accepting),
        published.PublishedTest("D", "no break", "", None, "It refused."),
    ]
    found = published.disagreements(tests, verdict, breaks=breaks)
    assert all(words in text for words, text in zip(expected, found, strict=True))


def test_each_cited_work_is_in_the_bibliography():
    entries = (ROOT / "book/references.bib").read_text(encoding="utf-8").split("@")
    for key, (citation, _) in published.SOURCES.items():
        (entry,) = [own for own in entries if f"{{{key}," in own]
        assert citation[-4:] in entry


def test_it_works_in_screen_and_as_a_command(nile, tmp_path, capsys):
    table = tb.screen(pd.DataFrame({"nile": nile.series, "flat": 1.0}), "analyse")
    assert table.loc["nile", ["verdict", "break_dates"]].tolist() == ["stationary", "1898"]
    assert "constant" in table.loc["flat", "error"]
    nile.series.to_csv(tmp_path / "nile.csv")
    assert main(["test", "analyse", str(tmp_path / "nile.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["break_dates"] == ["1898"]


def test_a_fresh_study_agrees_with_the_stored_one():
    kinds, count = ["step, cycle", "walk, GARCH"], 15
    stored = accuracy.study(None, 0).set_index(["nobs", "kind"]).loc[150].loc[kinds]
    fresh = accuracy.measure(kinds, [150], count, seed=1).set_index("kind")
    figures = ["right", "wrong", "breaks found", "false date"]
    shares = (stored[figures] / 100).clip(0.05, 0.95)
    gaps = (fresh[figures] - stored[figures]).abs() / 100 / np.sqrt(shares * (1 - shares) / count)
    assert gaps.max(axis=None) < 3.5


def test_the_published_udmax_is_that_of_multiple_breaks():
    nile, options = tb.example("nile"), {"inference": "bootstrap", "replications": 99, "seed": 1}
    shortened = published_tests._udmax(nile, **options)
    assert shortened.to_dict() == tb.multiple_breaks(nile, **options).udmax.to_dict()

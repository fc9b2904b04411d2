import nbformat
import numpy as np
import pandas as pd
import pytest

import tsbreaks as tb
from tsbreaks import notebook_files
from tsbreaks.cli import main
from tsbreaks.report import execution, page
from tsbreaks.report.choice import study_of
from tsbreaks.report.survey import Survey


def test_report_is_self_contained_and_keeps_names_plain(tmp_path, monkeypatch):
    name = '</script><img src=x> "\\1 {0}  # Δ'
    path = tmp_path / "work/nile {x}.html"
    path.parent.mkdir()
    tb.example("nile").rename(name).to_csv(path)
    before = path.read_bytes()
    monkeypatch.chdir(path.parent)
    assert main(["report", path.name, "--column", name, "--out", "out {y}"]) == 0
    assert path.read_bytes() == before

    monkeypatch.chdir(path.parent.rename(tmp_path / "moved") / "out {y}")
    with open("nile {x}-report.html", encoding="utf-8") as file:
        text = file.read()
    assert "<img" not in text.partition("<script>(function")[0]
    assert "<script src" not in text
    answer = text.partition("<details")[0]
    assert "is stationary around a mean that shifts" in answer
    parts = ["After 1898 its level falls", "The next step", "Other descriptions", "<td>KPSS</td>"]
    parts += [
        'download="tests.csv"',
        'download="tests.tex"',
        "has not been refereed",
        "Econometrica",
    ]
    places = [answer.index(part) for part in parts]
    assert places == sorted(places)
    notebook = nbformat.read("nile {x}-report.ipynb", 4)
    assert "1898" in nbformat.writes(notebook)
    variables = {}
    exec(notebook.cells[0].source + "\n" + notebook.cells[1].source, variables)
    assert variables["study"].series.size == 100


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Runs the command without executing its notebook, and returns the names that it prints."""
    monkeypatch.setattr(execution, "run", lambda given: notebook_files.read(execution.TEMPLATE))
    monkeypatch.setattr(page, "chart_script", lambda: "")
    monkeypatch.chdir(tmp_path)
    nile = tb.example("nile")
    nile.to_csv("one.csv")
    pd.DataFrame({"a b": nile, "a/b": nile + 1, "a%b": nile + 2}).to_csv("many.csv")
    stacked = [nile.to_frame().assign(country=name) for name in ("Egypt", "Sudan")]
    pd.concat(stacked).to_csv("long.csv")

    def run(*words):
        assert main(["report", *words]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def test_an_untouched_report_is_replaced(report, tmp_path):
    assert (
        report("one.csv") == report("one.csv", "--log") == ["one-report.html", "one-report.ipynb"]
    )
    assert "log" in notebook_files.defaults(tmp_path / "one-report.ipynb")["preparation"]


@pytest.mark.parametrize("which", [0, 1])
def test_an_edited_file_is_kept(report, tmp_path, which):
    edited = tmp_path / report("one.csv")[which]
    text = edited.read_text(encoding="utf-8").replace("The tests behind it", "My heading")
    edited.write_text(text, encoding="utf-8")
    again = report("one.csv")
    assert edited.name not in again
    assert report("one.csv") == again
    assert edited.read_text(encoding="utf-8") == text


@pytest.mark.parametrize(
    ("words", "choices"),
    [
        (["many.csv", "--column"], ["a b", "a/b", "a%b"]),
        (["long.csv", "--where"], ["country=Egypt", "country=Sudan"]),
    ],
)
def test_each_series_has_its_own_names(report, words, choices):
    written = [report(*words, choice) for choice in choices]
    assert written[0][0] == words[0].replace(".csv", "-report.html")
    assert len({name for pair in written for name in pair}) == 2 * len(choices)
    assert [report(*words, choice) for choice in choices] == written


def test_foreign_files_and_links_are_kept(report, tmp_path):
    (tmp_path / "one-report.html").write_text("mine")
    (tmp_path / "one-report.ipynb").symlink_to("nowhere")
    assert not {"one-report.html", "one-report.ipynb"} & set(report("one.csv"))
    assert (tmp_path / "one-report.html").read_text() == "mine"
    assert not (tmp_path / "nowhere").exists()


def test_a_report_with_no_seal_keeps_its_notebook(report, tmp_path):
    html, path = (tmp_path / name for name in report("one.csv"))
    notebook = notebook_files.read(path)
    del notebook.metadata["tsbreaks"]
    notebook_files.save(notebook, path)
    html.write_text(
        page.render(f"Report on {tb.example('nile').name}", notebook, ""), encoding="utf-8"
    )
    before = path.read_bytes()
    assert report("one.csv") == ["one-report.html", "one-report-2.ipynb"]
    assert path.read_bytes() == before


@pytest.fixture
def macro(tmp_path, rng):
    z, walk = rng.standard_normal((2, 160)).cumsum(axis=1)
    y = z * np.where(np.arange(160) < 90, 1, 2) + 9 * (np.arange(160) >= 90) + rng.normal(size=160)
    frame = pd.DataFrame({"y": y, "z": z, "walk": walk, "calm": rng.normal(size=160), "flat": 1.0})
    frame.loc[:19, "calm"] = np.nan
    frame.set_axis(pd.RangeIndex(1851, 2011, name="year")).to_csv(tmp_path / "macro.csv")
    return tmp_path / "macro.csv"


def test_a_regression_gets_its_verdict_dates_and_coefficients(macro):
    study = study_of(macro, "y", regressors={"z": ["z"]})
    verdict, breaks, _ = study.answer()
    assert verdict.startswith("The series are cointegrated")
    assert "after 1940" in breaks
    assert study.dated.coefficients["z"].tolist() == pytest.approx([1, 2], abs=0.15)
    assert " to 1940</th>" in study.table()


def test_several_series_get_a_row_each(macro):
    study = study_of(macro, ["walk", "calm", "flat"])
    walk, calm = study.analyses
    assert (calm.verdict, calm.series.index[0].year) == ("stationary", 1871)
    assert walk.verdict != "stationary"
    assert "not analysed for 1" in study.answer()[0]
    assert "is constant" in study.table()
    assert any(note.startswith("calm: Trimmed") for note in study.notes)
    assert study.table().count("<svg") == 2


def test_dummies_alone_adjust_a_series_and_keep_its_trend(tmp_path, rng):
    quarters = pd.period_range("1990Q1", periods=132, freq="Q")
    clean = pd.Series(np.arange(132) + rng.standard_normal(132), quarters, name="gdp")
    seen = clean + np.resize([0, 9, -6, 4], 132) - 40 * (quarters == "2020Q2")
    seen.rename_axis("date").to_csv(tmp_path / "gdp.csv")
    dummies = {"fixed": ["season", "dummy(2020Q2)"]}
    study = study_of(tmp_path / "gdp.csv", regressors=dummies)
    assert (study.trend, study.verdict) == ("ct", "stationary")
    assert "outlier" not in " ".join(study.answer())
    assert (study.analysis.adjusted - clean).drop("2020Q2").std() < 0.5
    (same,) = study_of(tmp_path / "gdp.csv", [], regressors=dummies).analyses
    assert same.estimates.equals(study.analysis.estimates)


def test_a_series_too_short_to_analyse_still_gets_a_report(tmp_path):
    tb.example("nile").loc[1890:1907].to_csv(tmp_path / "short.csv")
    study = study_of(tmp_path / "short.csv")
    lead, first, *_ = study.answer()
    assert "this series has 18" in lead
    assert first.startswith("KPSS test")
    assert study.picture().to_dict()


def test_a_regression_refuses_a_trend_that_it_would_ignore(macro, capsys):
    assert main(["report", str(macro), "--column", "y", "--x-fixed", "z", "--trend", "ct"]) == 2
    assert "--fixed trend" in capsys.readouterr().err


def test_a_file_with_several_series_needs_no_option(report, tmp_path):
    assert notebook_files.defaults(tmp_path / report("many.csv")[1])["column"] == []


def test_the_notebook_of_the_first_release_still_has_its_survey():
    survey = Survey(tb.example("nile"), None)
    survey.inference = {"replications": 99}
    for part in (survey.stationarity, survey.breaks, survey.memory):
        part()
    assert "not rejected has one break" in " ".join(survey.findings())


def test_a_report_on_a_panel_has_a_row_for_each_unit(report):
    long = pd.read_csv("long.csv")
    pd.concat([long, long[:5].assign(country="Chad")]).to_csv("long.csv", index=False)
    (name, _) = report("long.csv", "--by", "country")
    notebook = nbformat.read(name.replace(".html", ".ipynb"), 4)
    variables = {}
    exec(notebook.cells[0].source + "\n" + notebook.cells[1].source, variables)
    egypt, sudan, chad = (found for _, found in variables["study"].found)
    assert egypt.series.name.endswith("(Egypt)")
    assert egypt.break_obs == sudan.break_obs == (28,)
    assert "observations" in chad

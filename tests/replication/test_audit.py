"""The stored count of verdicts, the corrections on offer, and the audit's sentences."""

import base64
import json
import re
import runpy
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from tsbreaks.errors import InputError
from tsbreaks.replication import counts, errata, judge, printed, scorecard, wording
from tsbreaks.replication.audit import Audit
from tsbreaks.replication.declarations import Finding
from tsbreaks.replication.former_titles import FORMER_TITLES
from tsbreaks.replication.kejriwal_perron_2008 import corrections
from tsbreaks.replication.papers import PAPERS
from tsbreaks.replication.run import Run

ROOT = Path(__file__).parents[2]
TABLES = [(paper, table.name) for paper in PAPERS.values() for table in paper.tables]


def record(folder, **parameters):
    """Write the build.json of a build whose chapters ran with these parameters."""
    versions = dict.fromkeys(["tsbreaks", "numpy", "scipy", "numba"], "1")
    given = {"profile": "paper", "seed": 3} | parameters
    entry = {"parameters": given, "commit": "abc", "seconds": 1, "versions": versions}
    pages = {f"book/{paper.name}/{paper.page(name)}.ipynb": entry for paper, name in TABLES}
    (folder / "build.json").write_text(json.dumps({"format": 1, "notebooks": pages}))


@pytest.fixture
def build(tmp_path):
    """A build's folder in which every table has two cells that agree, and one erratum."""
    columns = judge.PUBLIC_COLUMNS + judge.EVIDENCE_COLUMNS + judge.LATER_COLUMNS
    cells = pd.DataFrame({"verdict": ["agrees", "agrees", "erratum"]}, columns=columns)
    text = cells.assign(do_not_use=[False, True, True]).to_csv(index=False)
    for paper, name in TABLES:
        path = tmp_path / "evidence" / paper.name / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    record(tmp_path)
    return tmp_path


def test_the_readme_quotes_the_stored_counts():
    stored, readme = counts.stored().counts, (ROOT / "README.md").read_text("utf-8")
    order = ["agrees", "explained", "erratum", "open", "unreadable", "no_data"]
    assert f"| {' | '.join(f'{stored[name]:,}' for name in order)} |" in readme
    for name in ("cells", "do_not_use"):
        assert re.search(rf"{stored[name]:,}\s+(\w+\s+)?cells", readme)


def test_the_stored_counts_cover_every_published_cell():
    stored = counts.stored().counts
    published = sum(len(printed.cells(paper.name, name)) for paper, name in TABLES)
    assert stored["cells"] == sum(stored[verdict] for verdict in judge.VERDICTS) == published


def test_only_a_whole_build_at_the_papers_size_is_counted(build):
    counts_of = runpy.run_path(str(ROOT / "scripts/make_counts.py"))["counts_of"]
    found = counts_of(build)
    assert (found.profile, found.seed, found.commit) == ("paper", 3, "abc")
    assert found.counts.keys() == counts.stored().counts.keys()
    assert (found.counts["erratum"], found.counts["do_not_use"]) == (83, 166)

    next(build.glob("evidence/*/*.csv")).unlink()
    with pytest.raises(InputError, match="lacks some of the tables"):
        counts_of(build)
    for name, value in {"profile": "quick", "replications": 50}.items():
        record(build, **{name: value})
        with pytest.raises(InputError, match=f"{name} = {value}"):
            counts_of(build)


def test_a_smaller_build_gives_its_count_second_and_says_why(build):
    record(build, profile="quick")
    audit = Audit(Run(), str(build))
    text = audit.summary()
    stored = text.index(f"{counts.stored().counts['erratum']:,} errata")
    assert stored < text.index("own count, 83 errata") < text.index("fewer replications")
    assert audit.totals().loc["all", ["agree", "of which in doubt"]].tolist() == [166, 83]


def test_the_corrections_on_offer_are_the_stored_files(monkeypatch):
    shown = []
    monkeypatch.setattr(errata.notebook, "show_html", shown.append)
    errata.show_corrections()
    links = re.findall(r'download="corrected_(.*?)" href="data:text/csv;base64,(.*?)"', shown[0])
    assert len(links) == 20
    for name, payload in links:
        stored = (corrections.folder() / name).read_text("utf-8")
        assert base64.b64decode(payload).decode().splitlines() == stored.splitlines()


def test_the_wheel_carries_the_corrections_beside_the_book():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    included = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert Path(included["corrections"]) == Path(included["_toc.yml"]).with_name("corrections")


@pytest.mark.parametrize(
    ("found", "sentence"),
    [
        ({"agrees": 1200, "open": 0}, "All 1,200 cells agree with the published values."),
        ({"erratum": 1}, "The only cell is an erratum."),
        (
            {"erratum": 2, "agrees": 1},
            "Of the 3 cells, 1 agrees with the published value and 2 are errata.",
        ),
    ],
)
def test_a_count_of_verdicts_is_a_sentence(found, sentence):
    assert wording.verdicts(found) == sentence


def test_findings_with_one_text_share_one_title():
    twins = [Finding("scan", f"Faults in Table {n}", "The same.", ()) for n in (1, 2)]
    other = Finding("scan", "Another", "Different.", ())
    titles = [title for title, _ in wording.titled([*twins, other])]
    assert titles == ["Faults in Tables 1 and 2", "Another"]


def test_a_finding_stored_under_an_earlier_title_is_still_recognised(build):
    path = build / "evidence/cho_2014/table_3_6.csv"
    pd.read_csv(path).assign(finding="Table 3.6 has a slip of convention").to_csv(path, index=False)
    titles = {finding.title for paper in PAPERS.values() for finding in paper.findings}
    assert set(scorecard.load(build)["cho_2014", "table_3_6"]["finding"]) <= titles
    assert set(FORMER_TITLES.values()) <= titles

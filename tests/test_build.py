"""The build, on a small book of its own."""

import io
import json
from pathlib import Path
from unittest import mock

import nbformat
import pandas as pd
import pytest

from tsbreaks import build
from tsbreaks.cli import main
from tsbreaks.errors import BuildError
from tsbreaks.replication.grid import listed

PARAMETERS = 'profile = "quick"\nseed = 0  # a note\nfactor = 1.0\nfail = False'
BODY = """
from tsbreaks.replication.carrion_sanso_2005 import tables
from tsbreaks.replication.chapter import Chapter
assert not fail
sound = tables.two_break_kpss
tables.two_break_kpss = lambda *a, **k: sound(*a, **k) * [factor, 1, 1]
Chapter("carrion_sanso_2005", profile, seed, None, None, {{"nobs": 100}}).show("{table}")
"""


@pytest.fixture
def out(tmp_path, monkeypatch):
    source = tmp_path / "source {x}"
    for name, table in [("exact", "table_2"), ("simulated", "table_9")]:
        cells = [
            nbformat.v4.new_markdown_cell(f"# {name}"),
            nbformat.v4.new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
            nbformat.v4.new_code_cell(BODY.format(table=table)),
        ]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        (source / "book" / name).mkdir(parents=True)
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, source / "book" / name / "page.ipynb")
    (source / "_config.yml").write_text("title: small")
    toc = "format: jb-book\nroot: book/exact/page\nchapters:\n- file: book/simulated/page\n"
    (source / "_toc.yml").write_text(toc)
    monkeypatch.setattr(build, "book_source", lambda: source)
    return tmp_path / "out {seed}"


@pytest.fixture
def _rival_kernelspec(tmp_path, monkeypatch):
    folder = tmp_path / "jupyter/kernels/python3"
    folder.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))


@pytest.mark.usefixtures("_rival_kernelspec")
def test_chapters_accumulate_and_a_failure_loses_nothing(out, capsys):
    def run(*words):
        return main(["build", "--out", str(out), *words])

    assert run("--chapter", "exact", "-p", "seed", "7") == 0
    assert "not run in this build" in (out / "html/book/simulated/page.html").read_text()
    assert "seed = 7  # a note" in (out / "notebooks/book/exact/page.ipynb").read_text()

    assert run("--chapter", "simulated", "-p", "factor", "1.4") == 1
    assert "table_9" in capsys.readouterr().err
    assert list(pd.read_csv(out / "tables/scorecard.csv")["table"]) == ["table_2", "table_9"]
    record = json.loads((out / "build.json").read_text())["notebooks"]["book/exact/page.ipynb"]
    assert record["parameters"]["seed"] == 7
    assert "numba" in record["versions"]
    assert record["core_seconds"] > 0

    def published():
        return {path: path.read_bytes() for path in out.glob("[!.]*/**/*") if path.is_file()}

    before = published()
    assert run("-p", "fail", "True") == 1
    assert published() == before


@pytest.mark.parametrize(
    ("words", "valid"),
    [
        ("build -p sed 7", "seed"),
        ("build -p seed", "-p seed 7"),
        ("build -p trims [0.1,0.2", "100,200"),
        ("build --chapter carrion", "carrion_sanso_2005"),
        ("build --profile fast", "precise"),
        ("table carrion_sanso_2005 table_1", "table_9"),
        ("table carion table_2", "carrion_sanso_2005"),
    ],
)
def test_a_misspelling_is_refused_with_the_valid_names(words, valid, capsys):
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert valid in line


LISTS = ["0.1,0.2", "0.1, 0.2", "0.1 0.2", "[0.1,0.2]", "[0.1, 0.2]", "[0.1 0.2]", "(0.1, 0.2)"]


@pytest.fixture
def received(tmp_path, monkeypatch):
    """Run a command on a notebook's cell of parameters, and return the value that it is given."""
    source = """profile = "quick"
trims = None  # such as [0.15]
rhos = [0, 0.5]
title = "Prices"
data_dir = None  # a folder
"""
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]})
    (tmp_path / "book/any").mkdir(parents=True)
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "book/any/page.ipynb")
    monkeypatch.setattr(build, "book_source", lambda: tmp_path)

    def command(name, *words):
        with mock.patch.object(build.notebooks, "run", side_effect=BuildError) as run:
            assert main(["build", "-p", name, *words, "--out", str(tmp_path / "out")]) == 1
        return run.call_args.args[2][name]

    return command


@pytest.mark.parametrize("text", LISTS)
def test_a_list_is_read_as_a_reader_types_it(received, text):
    assert received("trims", text) == received("rhos", *text.split()) == [0.1, 0.2]
    assert listed(text) == [0.1, 0.2]  # papermill hands a notebook the text itself


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("trims", "0.1", [0.1]),
        ("trims", "None", None),
        ("rhos", "0", [0]),
        ("rhos", "-0.5,0.5", [-0.5, 0.5]),
        ("rhos", "2a, 'b, c'", ["2a", "b, c"]),
        ("title", "1,2", "1,2"),
        ("title", "Prices, wages", "Prices, wages"),
        ("data_dir", "2020,2021", "2020,2021"),
    ],
)
def test_a_value_takes_the_form_that_its_parameter_needs(received, name, text, value):
    assert received(name, text) == value


def test_the_longest_notebooks_start_first(monkeypatch, tmp_path):
    started = []
    monkeypatch.setattr(build, "_run", lambda kernels, source, work, page, _: started.append(page))
    monkeypatch.setenv("TSBREAKS_WORKERS", "1")
    pages = [Path(f"book/any/{name}.ipynb") for name in ("new", "one_break", "cointegration")]
    made = build._run_all(tmp_path, tmp_path, pages, {})
    assert started == pages[::-1]
    assert list(made) == [page.as_posix() for page in pages]


def test_table_prints_the_contracted_columns(capsys):
    assert main(["table", "carrion_sanso_2005", "table_5"]) == 0
    cells = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(cells)[:4] == ["model", "lambda1", "lambda2", "level"]
    assert " ".join(list(cells)[4:]) == "value se replications published verdict as_run"
    assert (len(cells), set(cells["replications"])) == (144, {0})


def test_notebooks_are_stored_without_outputs():
    pages = list(build.book_source().glob("book/*/*.ipynb"))
    assert pages
    assert not any(cell.get("outputs") for page in pages for cell in nbformat.read(page, 4).cells)

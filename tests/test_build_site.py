"""Moved pages, and the links that a page shows when its repository is known."""

import re
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from tsbreaks import InputError, build
from tsbreaks.build import moved_pages, record
from tsbreaks.display import site

OLD, NEW = "book/guide/variance.ipynb", "book/primer/variance.ipynb"
SIZES, OTHER = "book/guide/sizes.ipynb", "book/paper/other.ipynb"


def write_page(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [
        nbformat.v4.new_markdown_cell(f"# Title\n\n{text}"),
        nbformat.v4.new_code_cell('profile = "quick"', metadata={"tags": ["parameters"]}),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


@pytest.mark.parametrize("chapter", ["variance", "guide", "primer"])
def test_the_moved_notebook_gets_its_parameters_under_each_name(chapter, tmp_path):
    stop = mock.patch.object(build, "_run_all", side_effect=InterruptedError)
    with stop as run_all, pytest.raises(InterruptedError):
        build.build(tmp_path, chapter=chapter, parameters={"sample_sizes": "100,200"})
    assert Path(NEW) in run_all.call_args.args[2]


@pytest.mark.parametrize("manifest", [True, False], ids=["0.2.0", "0.1.0"])
def test_a_released_folder_keeps_its_moved_notebook(manifest, tmp_path, monkeypatch):
    source, out = tmp_path / "source", tmp_path / "out"
    commands = []

    def run_all(source, work, pages, parameters):
        for page in pages:
            (work / "notebooks" / page).parent.mkdir(parents=True, exist_ok=True)
            (work / "notebooks" / page).write_bytes((source / page).read_bytes())
        entry = {"parameters": {"profile": parameters["profile"]}, "versions": {"tsbreaks": "0"}}
        return {page.as_posix(): entry for page in pages}

    def jupyter_book(command, cwd, **_):
        commands.append(command)
        stage = cwd / "source"
        for page in list(stage.glob("book/*/*.ipynb")):
            html = (stage / "_build/html" / page.relative_to(stage)).with_suffix(".html")
            html.parent.mkdir(parents=True, exist_ok=True)
            html.write_bytes(page.read_bytes())
        return mock.Mock(returncode=0)

    monkeypatch.setattr(build, "book_source", lambda: source)
    monkeypatch.setattr(build, "_run_all", run_all)
    monkeypatch.setattr(build, "subprocess", mock.Mock(run=jupyter_book))
    write_page(source / OLD, "Old results: [a](sizes.ipynb#top), [b](../paper/other.ipynb).")
    write_page(source / OTHER, "[c](../guide/variance.ipynb)")
    write_page(source / SIZES, "Sizes")
    for name in ("_config.yml", "_toc.yml"):
        (source / name).touch()
    build.build(out, "paper")
    if not manifest:
        record.write(out, {key: part for key, part in record.read(out).items() if key != "files"})

    (source / OLD).unlink()
    write_page(source / NEW, "New prose")
    for _ in range(2):
        build.build(out, chapter="sizes")
        made = record.read(out)["notebooks"]
        assert set(made) == {NEW, SIZES, OTHER}
        assert made[NEW]["parameters"] == {"profile": "paper"}
        assert not (out / "notebooks" / OLD).exists()
        shown = (out / "html/book/primer/variance.html").read_text()
        assert "Old results: [a](../guide/sizes.ipynb#top), [b](../paper/other.ipynb)." in shown
        assert "[c](../primer/variance.ipynb)" in (out / "html/book/paper/other.html").read_text()
        redirect = (out / "html/book/guide/variance.html").read_text()
        assert "url=../primer/variance.html" in redirect
        assert "Old results" not in redirect
    build.build(out)
    assert ["-W" in command for command in commands] == [True, False, False, True]


def test_every_moved_page_is_at_its_new_place():
    for old, new in moved_pages.MOVED.items():
        assert (build.book_source() / new).exists()
        assert not (build.book_source() / old).exists()


@pytest.mark.parametrize(
    ("address", "links"),
    [
        ("", set()),
        ("https://example.org/someone/book.git", {"https://example.org/someone/book"}),
        (
            "https://github.com/made-up-owner/book",
            {
                "https://github.com/made-up-owner/book",
                "https://mybinder.org/v2/gh/made-up-owner/book/abc123?urlpath=lab/tree/book/a.ipynb",
                "https://colab.research.google.com/github/made-up-owner/book/blob/abc123/book/a.ipynb",
            },
        ),
    ],
)
def test_a_page_links_only_to_the_repository_that_is_given(address, links, tmp_path, monkeypatch):
    monkeypatch.setenv(site.ADDRESS, address)
    monkeypatch.setenv(site.REVISION, "abc123")
    source, html = tmp_path / "source", tmp_path / "html"
    write_page(source / "book/a.ipynb", "Text")
    (source / "conf.py").write_text(
        "extensions = ['myst_nb', 'sphinx_thebe', 'tsbreaks.display.site']\n"
        "html_theme, root_doc, nb_execution_mode = 'sphinx_book_theme', 'book/a', 'off'\n"
        "html_theme_options = {'use_download_button': True}\n"
    )
    with docutils_namespace():
        Sphinx(source, source, html, tmp_path / "trees", "html", status=None, warning=None).build()
    page = (html / "book/a.html").read_text(encoding="utf-8")
    assert set(re.findall(r'<a href="(https:[^"]+)" target="_blank"', page)) == links
    assert (f'%pip install "git+{address}@abc123"' in page) == ("github" in address)
    assert "THEBE_JS_URL" not in page
    assert (html / "_sources/book/a.ipynb.js").read_text().startswith('tsbSave("a.ipynb", ')


@pytest.mark.parametrize("name", [site.ADDRESS, site.REVISION])
def test_a_bad_address_is_refused_before_the_build_starts(name, tmp_path, monkeypatch):
    monkeypatch.setenv(site.ADDRESS, "https://example.org/someone/book")
    monkeypatch.setenv(name, "my book")
    with pytest.raises(InputError, match=name):
        build.build(tmp_path / "out")
    assert not (tmp_path / "out").exists()

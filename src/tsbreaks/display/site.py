"""A Sphinx extension for the buttons above each page: download, repository, Colab and Binder."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tsbreaks.display.offline import asset
from tsbreaks.errors import InputError

ADDRESS = "TSBREAKS_REPOSITORY"
REVISION = "TSBREAKS_REVISION"
_LAUNCHERS = {
    "binderhub_url": "https://mybinder.org",
    "colab_url": "https://colab.research.google.com",
    "notebook_interface": "jupyterlab",
}
_HOW_TO_LAUNCH = """<details class="tsb-launch"><summary>Run this page in your browser</summary>
<p>The rocket button at the top opens this notebook on Binder or Colab. Binder installs tsbreaks
by itself. On Colab, first run this line in a new cell, and restart the session if Colab asks.</p>
<div class="highlight"><pre>%pip install "git+{address}@{revision}"</pre></div></details>"""


@dataclass(frozen=True)
class Repository:
    """Where the book's sources are published, and the commit, tag or branch that was built."""

    address: str
    revision: str

    @property
    def can_launch(self) -> bool:
        """Whether the repository is on GitHub, the only host from which Colab opens notebooks."""
        return self.address.startswith("https://github.com/")


def repository() -> Repository | None:
    """Return the repository that the environment names, or None if it names none."""
    address = os.environ.get(ADDRESS, "").rstrip("/").removesuffix(".git")
    revision = os.environ.get(REVISION) or "main"
    if not address:
        return None
    if not re.fullmatch(r"https://[\w.:-]+/[\w.-]+/[\w.-]+", address):
        raise InputError(f"{ADDRESS} must have the form https://HOST/OWNER/NAME, or be unset.")
    if not re.fullmatch(r"[\w./-]+", revision):
        raise InputError(f"{REVISION} must name a commit, a tag or a branch, not {revision!r}.")
    return Repository(address, revision)


def setup(app: Any) -> dict[str, bool]:
    """Register the buttons with Sphinx."""
    _switch_off_thebe(app)
    app.connect("config-inited", _add_links)
    app.connect("builder-inited", _write_script)
    app.connect("html-page-context", _write_download)
    app.connect("html-page-context", _explain_launch)
    app.add_js_file("download.js", loading_method="defer")
    return {"parallel_read_safe": True}


def _switch_off_thebe(app: Any) -> None:
    """Jupyter Book always loads Thebe, whose script declares a constant twice and so fails."""
    for event in ("env-before-read-docs", "doctree-resolved"):
        for listener in list(app.events.listeners[event]):
            if listener.handler.__module__ == "sphinx_thebe":
                app.disconnect(listener.id)


def _add_links(app: Any, config: Any) -> None:
    if source := repository():
        config.html_theme_options.update(
            repository_url=source.address,
            repository_branch=source.revision,
            repository_provider="github",
            use_repository_button=True,
            launch_buttons=_LAUNCHERS if source.can_launch else {},
        )


def _explain_launch(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    source = repository()
    if source and source.can_launch and context.get("page_source_suffix") == ".ipynb":
        note = _HOW_TO_LAUNCH.format(address=source.address, revision=source.revision)
        context["body"] = context["body"].replace("</h1>", f"</h1>{note}", 1)


def _write_script(app: Any) -> None:
    _write(Path(app.outdir, "_static/download.js"), asset("download.js"))


def _write_download(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Copy the page's source into a script, the only file that a page opened from disk can read."""
    if name := context.get("sourcename"):
        text = Path(app.env.doc2path(page)).read_text(encoding="utf-8")
        call = f"tsbSave({json.dumps(Path(name).name)}, {json.dumps(text)});\n"
        _write(Path(app.outdir, "_sources", f"{name}.js"), call)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")

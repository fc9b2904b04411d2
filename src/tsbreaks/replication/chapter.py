"""What a chapter's notebook calls."""

import html
from collections.abc import Mapping
from typing import Any

import pandas as pd

from tsbreaks.display import grids, notebook
from tsbreaks.replication import judge, printed, scorecard, wording
from tsbreaks.replication.grid import typed
from tsbreaks.replication.papers import paper_named
from tsbreaks.replication.run import Run

_FOLD_ABOVE = 130


class Chapter:
    """A paper's tables under one set of notebook parameters.

    Parameters
    ----------
    paper
        Its folder's name, such as "cho_2014".
    profile, seed, replications, output_dir
        As in the notebooks' cell of parameters.
    grid
        New values for keys of the tables. None keeps the paper's.
    design
        New values for the paper's own settings.
    """

    def __init__(
        self,
        paper: str,
        profile: str,
        seed: int,
        replications: int | None,
        output_dir: str | None,
        grid: Mapping[str, Any] | None = None,
        **design: Any,
    ) -> None:
        self.paper = paper_named(paper)
        self.run = judge.start(self.paper, Run(profile, seed, replications, design))
        self._grid, self._folder = grid, scorecard.results_folder(output_dir)
        self._tables: dict[str, pd.DataFrame] = {}
        changed = {name: v for name, v in design.items() if v != self.paper.design[name]}
        announce(self.run, changed)

    def cells(self, *names: str) -> pd.DataFrame:
        """Return the judged cells of these tables, with numbers as numbers."""
        frames = []
        for name in names:
            cells = self._judged(name).assign(table=name)
            for key in self._entry(name)["keys"].split():
                cells[key] = [typed(key, text) for text in cells[key]]
            frames.append(cells.assign(printed=pd.to_numeric(cells["published"], errors="coerce")))
        return pd.concat(frames, ignore_index=True)

    def show(self, *names: str) -> None:
        """Display tables in the paper's layout. Of more than two, the reader picks one."""
        panels = [self._panel(name, folded=len(names) > 2) for name in names]
        notebook.show_html(grids.picker(panels) if len(names) > 2 else "".join(panels))

    def verdicts(self, *names: str) -> str:
        """Return sentences that count the verdicts of these tables."""
        cells = pd.concat([self._judged(name) for name in names])
        return (
            f"{wording.verdicts(cells['verdict'].value_counts().to_dict())} These counts belong "
            "to this run. [The scorecard](../audit/scorecard.ipynb) defines the verdicts, and "
            "counts them with the papers' own numbers of replications."
        )

    def findings(self, *names: str) -> None:
        """Display what is recorded about these tables, or about all of them."""
        chosen = [f for f in self.paper.findings if not names or set(names) & set(f.tables)]
        for title, group in wording.titled(chosen):
            notebook.say(f"**{title}.** {group[0].text}")

    def _panel(self, name: str, *, folded: bool) -> str:
        table, cells, entry = self.paper.table(name), self._judged(name), self._entry(name)
        title = f"{table.label}. {entry['title']}"
        layout = entry["keys"].split(), table.rows, table.columns
        grid = grids.shaded(cells.assign(shade=scorecard.shades(cells)), *layout, name)
        source = f"{title}, of {self.paper.citation}, as recomputed by tsbreaks"
        links = (
            notebook.link_to(f"{name}.csv", judge.public(cells), "CSV"),
            notebook.link_to(f"{name}.tex", grids.as_latex(cells, *layout, source), "LaTeX"),
        )
        body = f"{grid}<p>Download as {' or '.join(links)}.</p>"
        folded = folded or len(cells) > _FOLD_ABOVE
        return grids.panel(name, title, wording.caption(cells), body, folded)

    def _entry(self, name: str) -> dict[str, str]:
        return printed.catalogue(self.paper.name)[name]

    def _judged(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            cells = judge.recompute(self.paper, self.paper.table(name), self.run, self._grid)
            if self._folder is not None:
                scorecard.save(self._folder, self.paper.name, name, cells)
            self._tables[name] = cells
        return self._tables[name]


def announce(run: Run, changed: Mapping[str, Any] | None = None) -> None:
    """Prepare the notebook's display, and say what made the page."""
    notebook.prepare()
    size = f" and {run.replications:,} replications" if run.replications else ""
    size += "".join(f", {name} = {html.escape(str(v))}" for name, v in (changed or {}).items())
    caution = " Its simulated figures are rough." * (
        run.profile == "quick" and not run.replications
    )
    notebook.show_html(
        f'<p class="tsb-banner">Made with the <b>{run.profile}</b> profile, '
        f"seed {run.seed}{size}.{caution}</p>"
    )

"""What the scorecard and errata pages show."""

import json
from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd

from tsbreaks.display import notebook
from tsbreaks.errors import counted
from tsbreaks.replication import counts, judge, scorecard
from tsbreaks.replication.declarations import Finding, Paper
from tsbreaks.replication.papers import PAPERS
from tsbreaks.replication.run import Run

# Each verdict as a reader sees it, and its colour.
_SHOWN = {
    "agrees": ("agree", "#1aa179"),
    "explained": ("explained", "#8f6bd8"),
    "erratum": ("errata", "#3f8fd2"),
    "open": ("open", "#e8772e"),
    "unreadable": ("unreadable", "#8a8f98"),
    "no_data": ("no data", "#c4c8ce"),
}
_NAMES = {verdict: name for verdict, (name, _) in _SHOWN.items()}
_NAMES |= {"do_not_use": "share an erratum's cause", "in_failed_blocks": "fail a joint test"}


class Audit:
    """The tables of a build. Outside a build, all of them are computed afresh."""

    def __init__(self, run: Run, results_dir: str | None) -> None:
        self._run, self._folder = run, scorecard.results_folder(results_dir)
        if self._folder is not None:
            self.judged = scorecard.load(self._folder)
        else:
            runs = {name: judge.start(paper, run) for name, paper in PAPERS.items()}
            self.judged = {
                (name, table.name): judge.recompute(paper, table, runs[name])
                for name, paper in PAPERS.items()
                for table in paper.tables
            }
        self.card = scorecard.scorecard(self.judged)

    def banner(self) -> str:
        """Return, as HTML, which profiles made these tables."""
        profiles = " and ".join(sorted(self._settings("profile")))
        return f'<p class="tsb-banner">Made with the <b>{profiles}</b> profile.</p>'

    def announce(self) -> None:
        """Prepare the notebook's display, and show the banner."""
        notebook.prepare()
        notebook.show_html(self.banner())

    def headline(self) -> str:
        """Return, as HTML, the stored count of verdicts, and what made it."""
        stored = counts.stored()
        row = pd.DataFrame([stored.counts])[["cells", *_SHOWN]].rename(columns=_NAMES)
        return (
            "<p>With the papers' own numbers of replications, we find "
            f"<b>{stored.counts['erratum']:,} errata</b> among {stored.counts['cells']:,} "
            f"published cells.</p>{notebook.frame_html(row.map('{:,}'.format))}"
            f"<p>The faults behind the errata affect {stored.counts['do_not_use']:,} cells in all. "
            "We advise against all of those, although many are too near our values to count as "
            f"errata. These counts are stored from a build with the <b>{stored.profile}</b> "
            f"profile and seed {stored.seed}, at commit {stored.commit}.</p>"
        )

    def comparison(self) -> str:
        """Return, as HTML, this build's count of errata, and why it is not the stored count."""
        own, stored = counts.totals(self.card), counts.stored().counts
        if own == stored:
            return "<p>The build that you are reading obtains the same counts.</p>"
        errata = "1 erratum" if own["erratum"] == 1 else f"{own['erratum']:,} errata"
        sentences = [f"The build that you are reading has its own count, {errata}."]
        if own["cells"] != stored["cells"]:
            sentences.append(
                f"It has {own['cells']:,} cells, because it omits tables or changes their grids."
            )
        if any(self._settings("replications")) or "precise" in self._settings("profile"):
            sentences.append(
                "Its numbers of replications are not the papers'. More replications reveal smaller "
                "errors, and fewer replications hide them."
            )
        elif "quick" in self._settings("profile"):
            sentences.append(
                "It uses the <b>quick</b> profile, which runs fewer replications. Its standard "
                "errors are therefore larger, and small errors in the papers pass as agreement."
            )
        elif own["cells"] == stored["cells"]:
            sentences.append(
                "A cell near the limit of four standard errors can change its verdict with the "
                "seed, the parameters or the version of the code."
            )
        return f"<p>{' '.join(sentences)}</p>"

    def summary(self) -> str:
        """Return, as HTML, the stored count and then this build's verdicts by paper."""
        by_paper = notebook.frame_html(self.totals().map("{:,}".format))
        return self.headline() + self.comparison() + by_paper

    def totals(self) -> pd.DataFrame:
        """Return the verdicts by paper."""
        authors = [PAPERS[name].citation.partition(" (")[0] for name in self.card["paper"]]
        shades = map(scorecard.shades, self.judged.values())
        doubted = [own.isin(["doubtful", "unsafe"]).sum() for own in shades]
        card = self.card.assign(paper=authors)[["paper", "cells", *_SHOWN]]
        card.insert(3, "of which in doubt", doubted)
        totals = card.groupby("paper", sort=False).sum()
        totals.loc["all"] = totals.sum()
        totals["not compared"] = totals.pop("unreadable") + totals.pop("no_data")
        return totals.astype(int).rename(columns=_NAMES).rename_axis(None)

    def overview(self) -> Any:
        """Return a chart with one bar a table, split by verdict. A cell in doubt is not green."""
        shades = [
            (paper, table, shade, count)
            for (paper, table), own in self.judged.items()
            for shade, count in scorecard.shades(own).value_counts().items()
        ]
        cells = pd.DataFrame(shades, columns=["paper", "table", "verdict", "count"])
        cells["verdict"] = cells["verdict"].replace("doubtful", "unsafe")
        shown = {
            "agrees": ("agree, not in doubt", _SHOWN["agrees"][1]),
            "unsafe": ("agree, but in doubt", "#a9cdee"),
        } | {verdict: look for verdict, look in _SHOWN.items() if verdict != "agrees"}
        cells["paper"] = [PAPERS[name].citation for name in cells["paper"]]
        cells["table"] = cells["table"].str[6:].str.replace("_", ".")
        cells["order"] = cells["verdict"].map(list(shown).index)
        cells["verdict"] = [shown[verdict][0] for verdict in cells["verdict"]]
        names, colors = map(list, zip(*shown.values(), strict=True))
        bars = alt.Chart({"values": cells.to_dict("records")}).mark_bar()
        bars = bars.encode(
            alt.X("table:N", sort=None, title=None).axis(
                labelOverlap="greedy", labelSeparation=8, labelAngle=0
            ),
            alt.Y("count:Q", stack="normalize", title=None).axis(tickCount=2),
            alt.Color("verdict:N", title=None)
            .scale(domain=names, range=colors)
            .legend(orient="bottom", columns=3, labelLimit=0),
            alt.Order("order:Q"),
            tooltip=["table:N", "verdict:N", "count:Q"],
        )
        facet = alt.Facet("paper:N", title=None, sort=[p.citation for p in PAPERS.values()])
        chart = bars.properties(width=290, height=80).facet(
            facet, columns=2, title="The verdicts of this build, with one bar for each table"
        )
        return chart.resolve_scale(x="independent")

    def table_list(self, paper: Paper) -> str:
        """Return a paper's rows of the scorecard as HTML, each linked to its table."""
        rows = self.card[self.card["paper"] == paper.name]
        frame = rows[["cells", *_NAMES]].replace(0, "").rename(columns=_NAMES)
        frame = frame.loc[:, (frame != "").any()]
        frame["mean difference (s.e.)"] = (
            rows["mean_deviation"].map("{:+.2f}".format).replace("+nan", "")
        )
        frame["smallest detectable difference"] = [
            scorecard.resolution(self.judged[paper.name, name]) for name in rows["table"]
        ]
        targets = {name: f"../{paper.name}/{paper.page(name)}.html" for name in rows["table"]}
        frame.index = [
            f'<a href="{to}#{n}">{paper.table(n).label.removeprefix("Table ")}</a>'
            for n, to in targets.items()
        ]
        with pd.option_context("display.max_colwidth", None):
            table = frame.to_html(escape=False, border=0, classes="tsb-frame")
        return f'<div class="tsb-scroll">{table}</div>'

    def evidence(self, paper: Paper, finding: Finding) -> str:
        """Return, as HTML, how many of this build's differing cells a finding accounts for."""
        parts = [
            cells[cells["finding"] == finding.title]
            for (name, table), cells in self.judged.items()
            if name == paper.name and table in finding.tables
        ]
        if finding.kind == "choice" or not parts:
            return ""
        verdicts = pd.concat(parts)["verdict"]
        wanted = {"formula": "explained", "scan": "unreadable"}.get(finding.kind, finding.kind)
        if not (count := int(verdicts.eq(wanted).sum())):
            return ""
        cells = counted(count, "differing cell")
        return f"<p><i>In this build the finding accounts for {cells}.</i></p>"

    def provenance(self) -> pd.DataFrame:
        """Return what made each notebook, if these tables come from a build."""
        rows = {
            page.stem: {
                **{key: str(entry["parameters"].get(key, "")) for key in ("profile", "seed")},
                "commit": entry["commit"],
                "seconds": round(entry["seconds"]),
                **{name: entry["versions"][name] for name in ("numpy", "scipy", "numba")},
            }
            for page, entry in self._records().items()
            if page.parent.name != "audit"
        }
        return pd.DataFrame.from_dict(rows, "index")

    def _records(self) -> dict[Path, Any]:
        path = (self._folder or Path()) / "build.json"
        made = json.loads(path.read_bytes())["notebooks"] if self._folder and path.exists() else {}
        return {Path(page): entry for page, entry in sorted(made.items())}

    def _settings(self, name: str) -> set[Any]:
        """Return the values of a parameter in the notebooks that made these tables."""
        made = [entry for page, entry in self._records().items() if page.parent.name in PAPERS]
        return {entry["parameters"].get(name) for entry in made} or {getattr(self._run, name)}

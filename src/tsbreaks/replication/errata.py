"""The page of errata: each finding with its picture, and a script that shows it."""

import ast
import html
import subprocess
import sys
from collections.abc import Mapping
from typing import Any

import pandas as pd
from IPython.display import display

from tsbreaks.display import charts, grids, notebook
from tsbreaks.replication import printed, wording
from tsbreaks.replication.audit import Audit
from tsbreaks.replication.book import book_source
from tsbreaks.replication.declarations import Finding, Paper
from tsbreaks.replication.estimates import TOLERANCE
from tsbreaks.replication.grid import as_cells
from tsbreaks.replication.kejriwal_perron_2008 import KEJRIWAL_PERRON, corrections, sizes
from tsbreaks.replication.papers import PAPERS
from tsbreaks.syntax import parse

_FINDINGS = [(paper, finding) for paper in PAPERS.values() for finding in paper.findings]
_BY_SCRIPT = {f.advice.script.removesuffix(".py"): (p, f) for p, f in _FINDINGS if f.advice}
_AS_DESCRIBED = {"value": "as the paper describes", "as_run": "our variant"}
# This variant is a procedure that the paper cites, so the usual labels would mislead.
_CURVES = {"iteration": {"value": "the global minimum", "as_run": "Bai and Perron's iteration"}}
# This finding covers a few cells of other tables too, but its claim is about one table.
_PICTURED = {"iteration": "table_1b"}


def summary(names: list[str]) -> None:
    """Display a numbered list of findings, each of which is named by its script."""
    items = []
    for number, name in enumerate(names, 1):
        paper, finding = _BY_SCRIPT[name]
        assert finding.advice is not None
        advice = finding.advice
        noun = "Tables" if "," in advice.tables.partition(":")[0] else "Table"
        items.append(
            f"{number}. **[{finding.title}](finding-{number}).** {paper.citation}, {noun} "
            f"{advice.tables}. This concerns {advice.who}. {advice.action}."
        )
    notebook.say("\n\n".join(items))


def show_count(audit: Audit) -> None:
    """Display the stored count of errata, and then this build's."""
    notebook.show_html(audit.headline() + audit.comparison())


def show_corrections() -> None:
    """Offer the stored corrections to Kejriwal and Perron's tables for download."""
    groups: dict[tuple[str, str, str], list[str]] = {}
    for name, cells in corrections.tables().items():
        text = (corrections.folder() / f"{name}.csv").read_text(encoding="utf-8")
        link = notebook.link_to(f"corrected_{name}.csv", text, name.removeprefix("table_"))
        origin = cells["replications"].iloc[0], cells["seed"].iloc[0], cells["commit"].iloc[0]
        groups.setdefault(origin, []).append(link)
    items = "".join(
        f"<li>Tables {', '.join(links)}. These are stored from {int(replications):,} "
        f"replications, with seed {seed}, at commit {commit}.</li>"
        for (replications, seed, commit), links in groups.items()
    )
    readme = (corrections.folder() / "README.md").read_text(encoding="utf-8")
    guide = notebook.link_to("README.md", readme, "A short guide")
    notebook.show_html(f"<ul>{items}</ul><p>{guide} describes the columns.</p>")


def causes(audit: Audit) -> str:
    """Return a sentence on how many of this build's errata the variants reproduce."""
    if not audit.judged:
        return ""
    errata = pd.concat(audit.judged.values()).query("verdict == 'erratum'")
    if errata.empty:
        return ""
    missed = (~(errata["as_run_deviation"].abs() <= TOLERANCE)).sum()
    share = f"all but {missed:,}" if missed else "all"
    return f"The variants reproduce the published value for {share} of this build's errata."


def typical_sizes(audit: Audit) -> str:
    """Return, in Markdown, the sizes of Kejriwal and Perron's 5% values under an erratum."""
    tables = [own for (paper, _), own in audit.judged.items() if paper == "kejriwal_perron_2008"]
    if not tables:
        return ""
    cells = pd.concat(tables).dropna(subset="real_size").query("do_not_use")
    if cells.empty:
        return ""
    cells = cells.query("level == '0.05'")
    names = {"UDmax": "UDmax", "SEQ": "The sequential test", "supF": "sup-F($k$)"}
    parts = [
        f"- {name} has a median size of {found.median():.0%}, and a largest of {found.max():.0%}."
        for test, name in names.items()
        if len(found := cells.loc[cells["test"] == test, "real_size"])
    ]
    opening = (
        "Take the published 5% values that findings 1 to 3 concern. This build estimates their "
        "sizes in a long sample as follows."
    )
    return "\n".join([opening, "", *parts])


def show(audit: Audit, name: str) -> None:
    """Display a finding: its claim, its picture, its script with the output, and its cells."""
    paper, finding = _BY_SCRIPT[name]
    notebook.say(f"**{finding.title}** ({_source(paper, finding)}). {finding.text}")
    # The stored tables are precise. A quick build's noise would hide how well a variant fits.
    own = {table: cells for (of, table), cells in audit.judged.items() if of == paper.name}
    tables = corrections.tables() if paper is KEJRIWAL_PERRON else own
    if (picture := _picture(tables, name)) is not None:
        display(picture)
    notebook.show_html(_script_with_output(name) + audit.evidence(paper, finding))


def show_short_samples(name: str, seed: int | None = None) -> None:
    """Display a finding's sizes by sample size. They are stored, unless a `seed` is given."""
    cases = sizes.stored("short_samples").query("finding == @name")
    if seed is not None:
        cases = sizes.short_samples(cases, seed)
    notebook.say(
        "**Size in per cent, with the published value → with the corrected value.** "
        f"{_origin(cases, seed)}"
    )
    notebook.show_frame(sizes.by_sample_size(cases))


def show_uneven_dates(seed: int | None = None) -> None:
    """Say how much the breaks' dates matter. The sizes are stored, unless a `seed` is given."""
    cases = sizes.stored("uneven_dates")
    if seed is not None:
        cases = sizes.uneven_dates(cases, seed)
    found = cases["corrected_size"]
    notebook.say(
        "**How much do the dates matter?** The corrected tables and the calculator assume evenly "
        "spaced breaks. We moved one or three breaks as near to either end of the sample as the "
        f"trimming allows, in two models of each table. In these {len(cases)} cases the corrected "
        f"5% values had sizes of {found.min():.1%} to {found.max():.1%}, with a median of "
        f"{found.median():.1%}. {_origin(cases, seed)}"
    )


def show_rest(audit: Audit, kind: str) -> None:
    """Display the findings of one kind that have no section of their own."""
    for paper in PAPERS.values():
        rest = [own for own in paper.findings if own.kind == kind and own.advice is None]
        for title, group in wording.titled(rest):
            notebook.say(f"**{title}** ({_source(paper, group[0])}). {group[0].text}")
            if len(group) == 1 and (evidence := audit.evidence(paper, group[0])):
                notebook.show_html(evidence)


def _source(paper: Paper, finding: Finding) -> str:
    label = paper.citation.replace("(", "").replace(")", "")
    return f"[{label}](../{paper.name}/{paper.page(finding.tables[0])}.ipynb)"


def _origin(cases: pd.DataFrame, seed: int | None) -> str:
    first = cases.iloc[0]
    draws = f"{first['replications']:,} replications for each model, with seed {first['seed']}"
    if seed is not None:
        return f"These figures were measured in this run, from {draws}."
    return f"These figures are stored from {draws}, at commit {first['commit']}."


def _picture(tables: Mapping[str, pd.DataFrame], script: str) -> Any:
    """Plot our two values less the published one, for the finding's cells at the 5% level."""
    paper, finding = _BY_SCRIPT[script]
    parts, only = [], _PICTURED.get(script)
    for name in [only] if only else finding.tables:
        if (cells := tables.get(name)) is not None:
            keys = cells[printed.catalogue(paper.name)[name]["keys"].split()]
            covered = cells[[finding.covers(cell) for cell in as_cells(keys)]]
            parts.append(covered.query("level == '0.05'") if "level" in keys else covered)
    if not parts:
        return None
    if finding.kind == "formula":
        return _formula_picture(pd.concat(parts))
    ours = _CURVES.get(script, _AS_DESCRIBED)
    published, gap = "published value", "our value minus the published value"
    names = {"published": published} | ours
    values = pd.concat(parts)[list(names)].rename(columns=names)
    values = values.apply(pd.to_numeric, errors="coerce").dropna(subset=published)
    points = values.melt(published, var_name="computed", value_name="ours").dropna()
    points[gap] = points["ours"] - points[published]
    title = "On the line, our value equals the published one"
    title += f" ({paper.table(only).label})" if only else ""
    if points.empty:
        return None
    return charts.gaps(points, published, gap, "computed", title)


def _formula_picture(cells: pd.DataFrame) -> Any:
    formula, gap = "5% value from the formula", "simulated value minus formula"
    value, simulated = pd.to_numeric(cells["value"]), pd.to_numeric(cells["simulated"])
    kinds = cells["trending"].map({"false": "no drift", "true": "drift"})
    points = pd.DataFrame({formula: value, gap: simulated - value, "regressors": kinds})
    title = "Below the line, the formula's critical value is too high"
    return charts.gaps(points, formula, gap, "regressors", title) if points[gap].count() else None


def _script_with_output(name: str) -> str:
    path = book_source() / f"book/audit/scripts/{name}.py"
    output = subprocess.check_output([sys.executable, path], encoding="utf-8")
    source = path.read_text(encoding="utf-8")
    body = _code(source) + notebook.download(path.name, source)
    checked = (ast.get_docstring(parse(source)) or "").partition("\n")[0]
    digest = f"{checked} The script's output follows."
    folded = grids.panel(f"script-{name}", path.name, digest, body, folded=True)
    return f'<div class="tex2jax_ignore mathjax_ignore">{folded}{_code(output)}</div>'


def _code(text: str) -> str:
    return f'<pre class="tsb-code">{html.escape(text)}</pre>'

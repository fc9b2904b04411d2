"""Sentences about judged cells, which the chapters and the audit pages share."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import pandas as pd

from tsbreaks.errors import counted
from tsbreaks.replication import scorecard
from tsbreaks.replication.declarations import Finding
from tsbreaks.results.published import listing

# What is said of one cell with each verdict, and of several.
_PREDICATES = {
    "agrees": ("agrees with the published value", "agree with the published values"),
    "explained": ("has an explained difference", "have an explained difference"),
    "erratum": ("is an erratum", "are errata"),
    "open": ("differs for an unknown reason", "differ for an unknown reason"),
    "unreadable": ("is unreadable in the scan", "are unreadable in the scan"),
    "no_data": ("needs data that we lack", "need data that we lack"),
    "": ("is not compared with the paper", "are not compared with the paper"),
}


def verdicts(counts: Mapping[str, int]) -> str:
    """Return a sentence that counts cells by verdict."""
    found = {verdict: counts[verdict] for verdict in _PREDICATES if counts.get(verdict)}
    total = sum(found.values())
    if len(found) == 1:
        one, several = _PREDICATES[next(iter(found))]
        return f"The only cell {one}." if total == 1 else f"All {total:,} cells {several}."
    parts = [f"{count:,} {_PREDICATES[verdict][count != 1]}" for verdict, count in found.items()]
    return f"Of the {total:,} cells, {listing(parts)}."


def caption(cells: pd.DataFrame) -> str:
    """Return the sentences under a table's title: its verdicts, and how precise our values are."""
    sentences = [verdicts(cells["verdict"].value_counts().to_dict())]
    if affected := int(cells["do_not_use"].sum()):
        sentences.append(
            f"We advise against {counted(affected, 'published value')}, because of a fault that "
            "the page of errata describes."
        )
    if doubtful := int((scorecard.in_doubt(cells) & ~cells["do_not_use"]).sum()):
        sentences.append(
            f"The agreement of {counted(doubtful, 'cell')} is in doubt, because a joint test with "
            "related cells finds a difference."
        )
    return " ".join([*sentences, *_precision(cells)])


def titled(findings: Iterable[Finding]) -> list[tuple[str, list[Finding]]]:
    """Group the findings that have the same text, and give each group one title."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.text].append(finding)
    return [(_one_title([own.title for own in group]), group) for group in groups.values()]


def _one_title(titles: list[str]) -> str:
    openings, _, tables = zip(*(title.rpartition("Table ") for title in titles), strict=True)
    if len(titles) > 1 and len(set(openings)) == 1 and openings[0]:
        return f"{openings[0]}Tables {listing(tables)}"
    return ". ".join(titles)


def _precision(cells: pd.DataFrame) -> list[str]:
    if cells["value"].dtype == object or cells["verdict"].eq("no_data").any():
        return ["The table is computed from real data."]
    sizes = sorted(set(cells["replications"]))
    simulated = " or ".join(f"{size:,}" for size in sizes if size)
    if not simulated:
        basis = "Our values are computed without simulation."
    elif 0 in sizes:
        basis = f"Our values come from {simulated} replications, where they need simulation."
    else:
        basis = f"Our values come from {simulated} replications."
    if smallest := scorecard.resolution(cells):
        return [basis, f"In a typical cell, a difference below about {smallest} would go unseen."]
    return [basis]

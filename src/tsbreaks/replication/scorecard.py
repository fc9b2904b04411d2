"""Judged tables on disk, and their tally."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.replication import judge
from tsbreaks.replication.estimates import TOLERANCE
from tsbreaks.replication.former_titles import FORMER_TITLES
from tsbreaks.replication.papers import PAPERS

Judged = Mapping[tuple[str, str], pd.DataFrame]
_COLUMNS = [
    *("paper", "table", "cells", "agrees", "erratum", "open", "unreadable", "no_data"),
    *("mean_deviation", "unexpected", "allowed"),
    *("explained", "do_not_use", "in_failed_blocks", "smallest_error"),
]


def results_folder(given: str | None) -> Path | None:
    """Return where a notebook's tables go: the folder given, that of a running build, or none."""
    folder = given or os.environ.get("TSBREAKS_RESULTS")
    return Path(folder) if folder else None


def save(folder: Path, paper: str, table: str, cells: pd.DataFrame) -> None:
    """Write the table for users, and beside it the same with the evidence for each verdict."""
    for part, text in (("tables", judge.public(cells)), ("evidence", csv_text(cells))):
        path = folder / part / paper / f"{table}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def load(folder: Path) -> Judged:
    """Read every table that has been saved under `folder`, in the papers' order."""
    judged = {}
    for paper in PAPERS.values():
        for table in paper.tables:
            if (path := folder / "evidence" / paper.name / f"{table.name}.csv").exists():
                judged[paper.name, table.name] = _read(path)
    return judged


def _read(path: Path) -> pd.DataFrame:
    cells = pd.read_csv(path, dtype=str, keep_default_na=False)
    cells = cells.assign(**{name: "" for name in judge.LATER_COLUMNS if name not in cells})
    cells["finding"] = cells["finding"].replace(FORMER_TITLES)
    numbers = ["se", "replications", "deviation", "real_size", "check"]
    numbers += [name for name in judge.LATER_COLUMNS if name != "do_not_use"]
    cells[numbers] = cells[numbers].apply(pd.to_numeric)
    return cells.assign(
        do_not_use=(cells["do_not_use"] == "True") | (cells["verdict"] == "erratum")
    )


def in_doubt(cells: pd.DataFrame) -> pd.Series:
    """Mark the cells that agree one by one, but whose block as a whole does not."""
    return (cells["verdict"] == "agrees") & (cells["block_deviation"].abs() > TOLERANCE)


def shades(cells: pd.DataFrame) -> pd.Series:
    """Return each cell's verdict, but withhold `agrees` where the cell's block is wrong."""
    shade = cells["verdict"].mask(in_doubt(cells), "doubtful")
    return shade.mask(cells["do_not_use"] & (cells["verdict"] == "agrees"), "unsafe")


def resolution(cells: pd.DataFrame) -> str:
    """Return the smallest error that this run could have seen in a table's median cell."""
    errors = cells["smallest_error"].astype(float)
    if errors.isna().all():
        return ""
    if cells["real_size"].notna().any():  # critical values, which span orders of magnitude
        return f"{(errors / cells['value'].astype(float)).median():.1%}"
    return f"{errors.median():.2g}"


def tally(cells: pd.DataFrame) -> dict[str, float]:
    """Count a table's verdicts. `unexpected` cells are open and under no recorded finding."""
    verdicts = cells["verdict"]
    compared = cells.loc[verdicts.isin(["agrees", "erratum", "explained", "open"]), "deviation"]
    return {
        "cells": len(cells),
        **{verdict: int((verdicts == verdict).sum()) for verdict in judge.VERDICTS},
        "mean_deviation": float(compared.astype(float).mean()),
        "unexpected": int(((verdicts == "open") & (cells["finding"] == "")).sum()),
        # Lone cells pass four standard errors once in 16,000, but neighbours share their draws.
        "allowed": 1 + len(compared) // 100,
        "do_not_use": int(cells["do_not_use"].sum()),
        "in_failed_blocks": int(in_doubt(cells).sum()),
        "smallest_error": float(cells["smallest_error"].astype(float).dropna().median()),
    }


def scorecard(judged: Judged) -> pd.DataFrame:
    """Return one row a table."""
    rows = [{"paper": p, "table": t} | tally(cells) for (p, t), cells in judged.items()]
    return pd.DataFrame(rows, columns=_COLUMNS)


def alarms(card: pd.DataFrame) -> list[str]:
    """Name the tables that differ by more than chance and the recorded findings allow."""
    return [
        f"{row.paper} {row.table}: {row.unexpected} cells differ for no recorded reason, "
        f"and chance allows {row.allowed}."
        for row in card[card["unexpected"] > card["allowed"]].itertuples()
    ]

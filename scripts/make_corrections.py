"""Remake corrections/kejriwal_perron_2008, and the stored sizes of those values.

On one core, the part "tables" takes about an hour, "sequential" 12 minutes and "sizes" 4.
"""

import argparse
from pathlib import Path

import pandas as pd
from provenance import current_commit

from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.replication import judge
from tsbreaks.replication.grid import as_cells
from tsbreaks.replication.kejriwal_perron_2008 import KEJRIWAL_PERRON as PAPER
from tsbreaks.replication.kejriwal_perron_2008 import sizes
from tsbreaks.replication.kejriwal_perron_2008.tables import PLAIN
from tsbreaks.replication.run import Run

SEED = 0
PARTS = ("tables", "sequential", "sizes")
# Corollary 1(b) does not hold in these tables, so their corrections simulate the statistic itself.
SEQUENTIAL = [f"table_{name}" for name in ("3b", "3c", "3d", "3e", "4a", "4c", "4d", "4e")]
OTHERS = [table.name for table in PAPER.tables if table.name not in [*SEQUENTIAL, "table_5"]]
# The study of short samples covers these findings, which are named by their scripts.
STUDIED = {
    "other_regressors": ("2b", "2c", "2d", "4b", "4c", "4d"),
    "missing_walk": ("1a", "1d", "1e", "3a", "3d", "3e"),
    "missing_trend": ("1c", "3c"),
    "iteration": ("1b",),
    "dependent_regimes": ("3b",),
}


def save(path: Path, cells: pd.DataFrame, commit: str) -> None:
    text = csv_text(cells.assign(seed=SEED, commit=commit))
    path.write_text(text, encoding="utf-8", newline="")
    print(path.name, flush=True)


def corrected(name: str, run: Run) -> pd.DataFrame:
    """Return a table whose `value` is the one to use."""
    cells = judge.public_columns(judge.recompute(PAPER, PAPER.table(name), run))
    if name not in SEQUENTIAL:
        return cells
    corollary, value, se = cells["value"], cells.pop("simulated"), cells.pop("simulated_se")
    return cells.assign(value=value, se=se, corollary=corollary)


def five_percent(folder: Path, name: str) -> pd.DataFrame:
    """Return a stored table's 5% values."""
    cells = pd.read_csv(folder / f"table_{name}.csv").query("level == 0.05")
    cells = cells.assign(table=name, corrected=cells["value"], k=cells["k"].fillna(0).astype(int))
    return cells[["table", *PLAIN, "test", "k", "published", "corrected"]]


def short_sample_cases(folder: Path) -> pd.DataFrame:
    """Take every model that a finding covers. Its models share about 12,000 replications."""
    tests = {("UDmax", 0): "UDmax", ("supF", 3): "sup-F(3)", ("SEQ", 1): "SEQ(2|1)"}
    findings = {own.advice.script.removesuffix(".py"): own for own in PAPER.findings if own.advice}
    parts = []
    for script, names in STUDIED.items():
        cells = pd.concat(five_percent(folder, name) for name in names)
        keys = cells[[*PLAIN, "test", "k"]].astype(str).replace({"True": "true", "False": "false"})
        cells = cells[[findings[script].covers(cell) for cell in as_cells(keys)]]
        cells["test"] = [tests.get(key) for key in zip(cells["test"], cells.pop("k"), strict=True)]
        chunks = -(-48 // len(cells[list(PLAIN)].drop_duplicates()))
        parts.append(cells.dropna().assign(finding=script, replications=250 * chunks))
    cases = pd.concat(parts).merge(pd.Series([100, 250, 500], name="nobs"), how="cross")
    return cases.merge(pd.Series([True, False], name="serial_correction"), how="cross")


def uneven_date_cases(folder: Path) -> pd.DataFrame:
    """Take the first and the last model of each table, with one true break and with three."""
    tables = [five_percent(folder, name.removeprefix("table_")) for name in SEQUENTIAL]
    cases = pd.concat(
        cells.query("k in (1, 3)").groupby("k").nth([0, -1]).drop(columns=["test", "published"])
        for cells in tables
    )
    dates = pd.Series(["early", "late"], name="dates")
    return cases.merge(dates, how="cross").assign(replications=4_000)


def main(folder: Path, parts: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    commit = current_commit()
    jobs = {
        "tables": (OTHERS, Run(seed=SEED, replications=50_000)),
        # The corollary needs only sup-F(1), and a search for one break is far quicker.
        "sequential": (SEQUENTIAL, Run(seed=SEED, replications=10_000, design={"max_breaks": 1})),
    }
    for part, (names, settings) in jobs.items():
        run = judge.start(PAPER, settings)
        for name in names if part in parts else ():
            save(folder / f"{name}.csv", corrected(name, run), commit)
    if "sizes" in parts:
        short = sizes.short_samples(short_sample_cases(folder), SEED)
        save(sizes.FOLDER / "short_samples.csv", short, commit)
        uneven = sizes.uneven_dates(uneven_date_cases(folder), SEED)
        save(sizes.FOLDER / "uneven_dates.csv", uneven, commit)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=f"corrections/{PAPER.name}")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to remake")
    arguments = parser.parse_args()
    main(arguments.folder, arguments.only)

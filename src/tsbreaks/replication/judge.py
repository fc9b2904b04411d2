"""Compute a table and give each printed cell its verdict, by one rule."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.errors import InputError, one_of
from tsbreaks.montecarlo.blas import serial_blas
from tsbreaks.replication import printed
from tsbreaks.replication.blocks import CellBlock
from tsbreaks.replication.declarations import Cell, Finding, Paper, Table
from tsbreaks.replication.estimates import TOLERANCE, Estimate
from tsbreaks.replication.grid import as_cells, regrid
from tsbreaks.replication.run import Run

VERDICTS = ("agrees", "erratum", "open", "unreadable", "no_data", "explained")
PUBLIC_COLUMNS = ["value", "se", "replications", "published", "verdict"]
EVIDENCE_COLUMNS = ["status", "deviation", "real_size", "check", "finding"]
# A build from an earlier version lacks some or all of these.
LATER_COLUMNS = ["as_run", "as_run_deviation", "block_deviation", "smallest_error", "do_not_use"]
LATER_COLUMNS += ["simulated", "simulated_se"]
Row = dict[str, Any]


def start(paper: Paper, run: Run) -> Run:
    """Return `run` with the paper's design filled in."""
    for name in run.design:
        one_of("setting", name, paper.design)
    if run.design.keys() == paper.design.keys():
        return run  # it keeps its draws
    return replace(run, design={**paper.design, **run.design})


@serial_blas()
def recompute(
    paper: Paper, table: Table, run: Run, grid: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Return the keys as text, then `PUBLIC_COLUMNS`, `EVIDENCE_COLUMNS` and `LATER_COLUMNS`."""
    run = start(paper, run)
    entry = printed.catalogue(paper.name)[table.name]
    source = printed.cells(paper.name, table.name).rename(columns={"value": "published"})
    source["half_unit"] = printed.half_units(source["published"])
    keys = regrid(source[entry["keys"].split()], grid or {})
    keys = keys[[table.admits(run, cell) for cell in as_cells(keys)]].reset_index(drop=True)
    if keys.empty:
        raise InputError(f"No cell of {table.label} makes sense with these parameters.")
    changed = {name for name, value in run.design.items() if value != paper.design[name]}
    if changed & set(table.depends_on):
        source = source.iloc[:0]
    published = keys.merge(source, how="left").fillna({"published": "", "status": ""})

    stated = int(entry["replications"] or table.assumed_replications)
    judge = _Judge(paper, table, run, stated, 100.0 if entry["unit"] == "percent" else 1.0)
    blocks: dict[tuple, CellBlock] = defaultdict(CellBlock)
    homes = [
        blocks[tuple(row)] for row in keys.drop(columns=[*table.shared], errors="ignore").values
    ]
    rows = list(map(judge.row, as_cells(keys), published.itertuples(), homes))
    cells = pd.DataFrame(rows, columns=PUBLIC_COLUMNS + EVIDENCE_COLUMNS + LATER_COLUMNS)
    overall = {block: block.deviation for block in blocks.values()}
    cells["block_deviation"] = [overall[block] for block in homes]
    if changed & set(table.unjudged_if):
        cells = cells.assign(verdict="", finding="", block_deviation=math.nan, do_not_use=False)
    if entry["kind"] == "empirical":  # judged by a tolerance, so there are no standard errors
        cells["deviation"] = math.nan
    return keys.join(cells)


def public(cells: pd.DataFrame) -> str:
    """Return a table as the CSV that users get."""
    return csv_text(public_columns(cells))


def public_columns(cells: pd.DataFrame) -> pd.DataFrame:
    """Drop the evidence. Only a table that has simulated its test keeps the columns for that."""
    kept = ["as_run"]
    if "simulated" in cells and cells["simulated"].notna().any():
        kept += ["simulated", "simulated_se"]
    dropped = [name for name in EVIDENCE_COLUMNS + LATER_COLUMNS if name not in kept]
    return cells.drop(columns=dropped, errors="ignore")


@dataclass(frozen=True)
class _Judge:
    """One table's cells. The paper ran `stated` replications, and prints rates times `unit`."""

    paper: Paper
    table: Table
    run: Run
    stated: int
    unit: float

    def row(self, cell: Cell, record: Any, block: CellBlock) -> Row:
        """Return a cell's columns, and add its gap to its block."""
        found = [f for f in self.paper.findings if self.table.name in f.tables and f.covers(cell)]
        row = {"published": record.published, "status": record.status, "verdict": "", "finding": ""}
        row["do_not_use"] = bool(record.status) and any(f.kind == "erratum" for f in found)
        ours = self.table.estimate(self.run, cell)
        if ours is None:
            verdict = "no_data" if record.published else "unreadable" if record.status else ""
            return row | {"verdict": verdict, "replications": 0}
        row |= {"value": self._shown(ours), "se": ours.se * self.unit}
        row["replications"] = ours.replications
        if (simulated := self.table.simulated(self.run, cell)) is not None:
            row |= {"simulated": self._shown(simulated), "simulated_se": simulated.se * self.unit}
        if record.status:
            row |= self._as_run(cell, record, ours)
        if not record.published:
            return row | {"verdict": "unreadable" if record.status else ""}

        row["deviation"] = self._deviation(ours, record)
        row["real_size"] = (simulated or ours).real_size(record.published)
        row["smallest_error"] = ours.smallest_error(self.stated) * self.unit + record.half_unit
        if record.status != "suspect":
            block.add(ours, row["deviation"], self.stated)
        if abs(row["deviation"]) <= TOLERANCE:
            return row | {"verdict": "agrees"}
        return row | self._verdict_on_gap(cell, record, ours, simulated, row, found)

    def _as_run(self, cell: Cell, record: Any, ours: Estimate) -> Row:
        if self.table.as_run is None or not self.paper.findings:
            return {}
        variant = self.table.as_run(self.run, cell) or ours
        deviation = self._deviation(variant, record) if record.published else math.nan
        return {"as_run": self._shown(variant), "as_run_deviation": deviation}

    def _verdict_on_gap(
        self,
        cell: Cell,
        record: Any,
        ours: Estimate,
        simulated: Estimate | None,
        row: Row,
        found: list[Finding],
    ) -> Row:
        def title(kind: str) -> str:
            return next((finding.title for finding in found if finding.kind == kind), "")

        if title("explained") and abs(row.get("as_run_deviation", math.inf)) <= TOLERANCE:
            return {"verdict": "explained", "finding": title("explained")}
        if record.status == "suspect":
            return {"verdict": "unreadable", "finding": title("scan")}
        # The formula's value does not show that a test errs. The test itself must err that way.
        side = math.copysign(1.0, row["deviation"])
        if simulated is not None and side * self._deviation(simulated, record) <= TOLERANCE / 2:
            if abs(self._deviation(simulated, record)) <= TOLERANCE:
                return {"verdict": "explained", "finding": title("formula"), "do_not_use": False}
            return {"verdict": "open", "finding": title("formula")}
        outcome: Row = {"verdict": "open", "finding": title("open")}
        for finding in found:
            if finding.check is not None:
                second = finding.check(self.run, cell)
                outcome["check"] = self._shown(second)
                # It supports us if it agrees with our value, and differs from the paper's likewise.
                margin = side * self._deviation(second, record)
                if margin > 0 and _agree(second, ours):
                    outcome["finding"] = finding.title
                    if margin > TOLERANCE / 2:
                        return outcome | {"verdict": "erratum"}
        return outcome

    def _deviation(self, estimate: Estimate, record: Any) -> float:
        return estimate.deviation(record.published, record.half_unit, self.stated, self.unit)

    def _shown(self, estimate: Estimate) -> Any:
        return estimate.value * self.unit if isinstance(estimate.value, float) else estimate.value


def _agree(second: Estimate, ours: Estimate) -> bool:
    if not second.replications and not ours.replications:
        return math.isclose(second.value, ours.value, rel_tol=2e-3)
    return abs(second.gap(ours.value, ours.replications)) <= TOLERANCE

"""The calculator's grid of quantiles, which takes too long to compute in every build.

It is stored beside this file, and `scripts/make_calculator.py` remakes it. Only computed numbers
are stored. Labels, notes and published values join them when the page is made.
"""

import json
from pathlib import Path
from typing import Any

from tsbreaks.montecarlo.blas import serial_blas
from tsbreaks.replication.calculator import families
from tsbreaks.replication.run import Run

FILE = Path(__file__).parent / "stored/grid.json"
REPLICATIONS = 20_000

Grid = dict[str, Any]


def for_run(run: Run) -> Grid:
    """Return the stored grid, unless `run` asks for another seed or number of replications."""
    stored = read()
    if run.replications is None and run.profile != "precise" and run.seed == stored["seed"]:
        return stored
    return compute(run.size(REPLICATIONS), run.seed)


@serial_blas()
def compute(replications: int, seed: int) -> Grid:
    """Return the quantiles of every case of every family."""
    run = Run(seed=seed, replications=replications)
    numbers = {family.name: family.compute() for family in families.every(run)}
    return {"seed": seed, "replications": replications, "families": numbers}


def read() -> Grid:
    return json.loads(FILE.read_text(encoding="utf-8"))


def write(grid: Grid, commit: str) -> None:
    """Store the grid with one case a line, so that a change can be read in a diff."""
    text = json.dumps({"commit": commit, **grid}, separators=(",", ":"), allow_nan=False)
    FILE.parent.mkdir(exist_ok=True)
    FILE.write_text(text.replace("},", "},\n") + "\n", encoding="utf-8", newline="")

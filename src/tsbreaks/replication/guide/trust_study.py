"""The whole study of size and power, either stored or computed afresh.

A precise run takes over an hour, so one is stored beside this file. `scripts/measure_sizes.py`
remakes it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from tsbreaks.replication.grid import listed
from tsbreaks.replication.guide import trust
from tsbreaks.replication.run import Run

FILE = Path(__file__).parent / "stored/sizes.csv"
STORED_SAMPLES = 1_000
# The stored run's design: `rhos`, `nobs`, `sample_sizes` and `rho`.
DESIGN = [0, 0.4, 0.7, 0.9], 120, [60, 120, 240], 0.7
_KEYS = {"ρ": float, "T": int, "errors": str}


@dataclass(frozen=True)
class Study:
    """Rejection rates in per cent, in the form that `trust.measure` returns.

    Attributes
    ----------
    samples
        The number of simulated samples behind each rate.
    commit
        The commit that made the stored run, or None for a fresh one.
    """

    by_rho: pd.DataFrame
    by_size: pd.DataFrame
    harder: pd.DataFrame
    samples: int
    seed: int
    commit: str | None = None

    @classmethod
    def of(cls, run: Run, rhos: Any, nobs: int, sample_sizes: Any, rho: float) -> "Study":
        """Return the stored run, unless the reader asks for other draws or another design."""
        design = listed(rhos), nobs, listed(sample_sizes), rho
        if design == DESIGN and run.seed == 0 and run.replications is None:
            return cls.stored()
        return cls.fresh(run, *design)

    @classmethod
    def fresh(
        cls,
        run: Run,
        rhos: Any,
        nobs: int,
        sample_sizes: Any,
        rho: float,
        tests: Sequence[str] = trust.EVERY_TEST,
    ) -> "Study":
        pictured = [test for test in trust.PICTURED if test in tests]
        return cls(
            trust.over_persistence(run, rhos, nobs, pictured),
            trust.over_sample_size(run, sample_sizes, rho, pictured),
            trust.on_harder_errors(run, nobs, tests),
            trust.samples(run),
            run.seed,
        )

    @classmethod
    def stored(cls) -> "Study":
        table = pd.read_csv(FILE, dtype={"case": str, "commit": str})
        by_rho, by_size, harder = (_part(table, key) for key in _KEYS)
        samples, seed, commit = table.loc[0, ["replications", "seed", "commit"]]
        return cls(by_rho, by_size, harder, int(samples), int(seed), commit)

    def table(self) -> pd.DataFrame:
        """Return every rate in one table. `varied` says whether `case` is ρ, T or the errors."""
        parts = zip(_KEYS, (self.by_rho, self.by_size, self.harder), strict=True)
        rows = [part.rename(columns={key: "case"}).assign(varied=key) for key, part in parts]
        table = pd.concat([part.astype({"case": str}) for part in rows if len(part)])
        columns = ["test", "varied", "case", "figure", "method", "percent"]
        return table[columns].round(1).assign(replications=self.samples, seed=self.seed)


def _part(table: pd.DataFrame, key: str) -> pd.DataFrame:
    rows = table.loc[table["varied"] == key, ["test", "case", "figure", "method", "percent"]]
    return rows.astype({"case": _KEYS[key]}).rename(columns={"case": key}).reset_index(drop=True)

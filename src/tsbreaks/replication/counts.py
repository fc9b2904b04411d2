"""The count of verdicts that the project quotes: that of a build with the papers' replications.

Such a build is slow, so its counts are stored. `scripts/make_counts.py` rewrites them.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tsbreaks.replication.judge import VERDICTS

PATH = Path(__file__).with_name("paper_counts.json")


@dataclass(frozen=True)
class StoredCounts:
    """A build's `totals`, with what made that build."""

    profile: str
    seed: int
    commit: str
    counts: dict[str, int]


def stored() -> StoredCounts:
    return StoredCounts(**json.loads(PATH.read_bytes()))


def totals(card: pd.DataFrame) -> dict[str, int]:
    """Add up a scorecard: all cells, each verdict, and the cells that we advise against."""
    return {name: int(card[name].sum()) for name in ("cells", *VERDICTS, "do_not_use")}

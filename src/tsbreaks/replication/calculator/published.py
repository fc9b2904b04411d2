"""The published critical values that the calculator shows beside its own."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from tsbreaks.replication import printed
from tsbreaks.replication.grid import as_cells
from tsbreaks.replication.papers import PAPERS


def cells(paper: str, *tables: str) -> pd.DataFrame:
    """Return the cells of these tables, each marked `unsafe` if an erratum covers it."""
    parts = []
    for table in tables:
        own = printed.cells(paper, table)
        errata = [f for f in PAPERS[paper].findings if f.kind == "erratum" and table in f.tables]
        keys = as_cells(own[printed.catalogue(paper)[table]["keys"].split()])
        parts.append(own.assign(unsafe=[any(f.covers(cell) for f in errata) for cell in keys]))
    return pd.concat(parts, ignore_index=True).assign(source=PAPERS[paper].citation)


def fields(own: pd.DataFrame, numbers: Sequence[str] = ()) -> dict[str, Any]:
    """Return a `Selection`'s published values. The keys `numbers` are what the reader types."""
    legible = own[own["value"] != ""].to_dict("records")
    rows = [
        [[float(row[key]) for key in numbers], float(row["level"]), row["value"], row["unsafe"]]
        for row in legible
    ]
    return {"published": rows, "source": legible[0]["source"]} if legible else {}

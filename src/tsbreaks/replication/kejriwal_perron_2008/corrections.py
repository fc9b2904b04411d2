"""The stored corrections to Tables 1-4, which `scripts/make_corrections.py` remakes."""

from pathlib import Path

import pandas as pd

from tsbreaks.replication.book import book_source


def folder() -> Path:
    """Return where the files are, in a checkout or in an installed wheel."""
    return book_source() / "corrections/kejriwal_perron_2008"


def tables() -> dict[str, pd.DataFrame]:
    """Return each table as text, in the columns that a recomputed table has.

    So `value` follows the paper's Corollary 1(b). Where the corollary fails, `simulated` holds the
    critical value of the statistic itself.
    """
    found = {}
    for path in sorted(folder().glob("table_*.csv")):
        cells = pd.read_csv(path, dtype=str, keep_default_na=False)
        found[path.stem] = (
            cells.rename(columns={"value": "simulated", "corollary": "value"})
            if "corollary" in cells
            else cells
        )
    return found

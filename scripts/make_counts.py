"""Store the count of verdicts that the README and the book quote.

Run `make book PROFILE=paper`, and then this script on the build's folder.
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from tsbreaks import notebook_files
from tsbreaks.build import record
from tsbreaks.errors import InputError
from tsbreaks.replication import counts, scorecard
from tsbreaks.replication.book import book_source
from tsbreaks.replication.papers import PAPERS


def counts_of(folder: Path) -> counts.StoredCounts:
    """Count a build's verdicts. It must hold every table, at the papers' own settings."""
    made = (record.read(folder) or {}).get("notebooks", {})
    origins = set()
    for name, paper in PAPERS.items():
        for page in sorted({f"book/{name}/{paper.page(t.name)}.ipynb" for t in paper.tables}):
            if page not in made:
                raise InputError(f"{folder} has no run of {page}. Build the whole book.")
            given = made[page]["parameters"]
            wanted = notebook_files.defaults(book_source() / page) | {"profile": "paper"}
            for key in sorted(wanted.keys() - {"seed", "output_dir"}):
                if given.get(key, wanted[key]) != wanted[key]:
                    raise InputError(f"{page} ran with {key} = {given[key]}, not {wanted[key]}.")
            origins.add((given["seed"], made[page]["commit"]))
    if len(origins) > 1:
        raise InputError("The chapters ran with several seeds or commits. Build the whole book.")
    card = scorecard.scorecard(scorecard.load(folder))
    if len(card) != sum(len(paper.tables) for paper in PAPERS.values()):
        raise InputError(f"{folder} lacks some of the tables. Build the whole book.")
    return counts.StoredCounts("paper", *origins.pop(), counts.totals(card))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="_build")
    try:
        found = counts_of(parser.parse_args().folder)
    except InputError as error:
        parser.error(str(error))
    text = json.dumps(asdict(found), indent=2) + "\n"
    counts.PATH.write_text(text, encoding="utf-8", newline="")
    print(f"{text}Wrote {counts.PATH}. The README must quote the same figures.")

"""Remake the stored study of size and power. It takes about 100 core-minutes."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd
from provenance import current_commit

from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.replication.guide import trust, trust_study
from tsbreaks.replication.run import Run


def measure(replications: int, test: str) -> pd.DataFrame:
    run = Run(replications=replications)
    table = trust_study.Study.fresh(run, *trust_study.DESIGN, [test]).table()
    print(f"Measured {test}.", flush=True)
    return table


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--replications", type=int, default=trust_study.STORED_SAMPLES, help="samples a point"
    )
    commit = current_commit()
    # The calls hold the interpreter, so the tests are shared among processes and not threads.
    with ProcessPoolExecutor() as pool:
        tables = pool.map(partial(measure, parser.parse_args().replications), trust.EVERY_TEST)
        table = pd.concat(tables).assign(commit=commit)
    trust_study.FILE.write_text(csv_text(table), encoding="utf-8", newline="")

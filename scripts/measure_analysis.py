"""Remake the stored study of how often `analyse` is right. It takes 35 minutes on one core."""

import argparse

from provenance import current_commit

from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.replication.guide import accuracy

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=100, help="series of each kind")
    commit = current_commit()
    table = accuracy.study(parser.parse_args().replications, seed=0).assign(commit=commit)
    accuracy.FILE.parent.mkdir(exist_ok=True)
    accuracy.FILE.write_text(csv_text(table), encoding="utf-8", newline="")
    print(accuracy.summary(table).round(1).to_string())

"""Remake the calculator's stored grid of quantiles. It takes about 20 minutes on one core."""

import argparse

from provenance import current_commit

from tsbreaks.replication.calculator import store

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--replications", type=int, default=store.REPLICATIONS, help="for each simulated case"
    )
    commit = current_commit()
    store.write(store.compute(parser.parse_args().replications, seed=0), commit)
    print(f"Wrote {store.FILE}, which takes {store.FILE.stat().st_size / 1e6:.2f} MB.")

"""The commands that recompute the papers: `build`, `table` and `cache`."""

import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from tsbreaks.errors import InputError
from tsbreaks.montecarlo import DEFAULT_SEED, cache, options
from tsbreaks.replication.run import PROFILES, Run


def register(commands: Any) -> None:
    build = commands.add_parser("build", help="recompute the tables and render the book")
    build.add_argument("--chapter", metavar="NAME", help="run only this folder or notebook")
    build.add_argument(
        "-p",
        dest="parameters",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME VALUE", "VALUE"),
        help="set a notebook parameter, as in -p seed 7 or -p sample_sizes 100,250",
    )
    # Before Python 3.14, argparse would take the value in `-p rhos -0.5,0.5` for an option.
    build._negative_number_matcher = re.compile(r"-\.?\d")
    build.add_argument("--out", type=Path, default=Path("_build"), metavar="DIR")
    _add_run_options(build)
    build.set_defaults(run=_build)

    table = commands.add_parser("table", help="print one recomputed table as CSV")
    table.add_argument("paper", metavar="PAPER", help="the paper's name, such as cho_2014")
    table.add_argument("table", metavar="TABLE", help="the table's name, such as table_1_26")
    table.add_argument(
        "--replications",
        type=int,
        metavar="N",
        help="the number of replications, in place of the profile's",
    )
    table.add_argument("--seed", type=int, default=DEFAULT_SEED, metavar="S")
    _add_run_options(table)
    table.set_defaults(run=_table)

    stored = commands.add_parser(
        "cache", help="show or clear the cached simulations and compiled code"
    )
    stored.add_argument("action", nargs="?", choices=["show", "clear"], default="show")
    stored.set_defaults(run=_cache)


def _add_run_options(command: ArgumentParser) -> None:
    command.add_argument("--profile", choices=PROFILES, default="quick")
    command.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help="the number of threads; by default one for each core",
    )
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    command.add_argument(
        "--no-cache", action="store_true", help="neither read nor save cached simulations"
    )


def _options(arguments: Namespace) -> Any:
    keep = False if arguments.no_cache else None
    return options(workers=arguments.workers, scheduler=arguments.scheduler, cache=keep)


def _build(arguments: Namespace) -> int:
    from tsbreaks.build import build

    parameters = {}
    for name, *words in arguments.parameters:
        if not words:
            raise InputError(f"-p {name} needs a name and then a value, as in -p seed 7.")
        parameters[name] = " ".join(words)
    with _options(arguments):
        alarms = build(arguments.out, arguments.profile, arguments.chapter, parameters)
    print(f"Built {arguments.out / 'html/index.html'}", *alarms, sep="\n", file=sys.stderr)
    return 1 if alarms else 0


def _table(arguments: Namespace) -> None:
    from tsbreaks.replication import judge
    from tsbreaks.replication.papers import paper_named

    paper = paper_named(arguments.paper)
    run = Run(arguments.profile, arguments.seed, arguments.replications)
    with _options(arguments):
        cells = judge.recompute(paper, paper.table(arguments.table), run)
    sys.stdout.write(judge.public(cells))


def _cache(arguments: Namespace) -> None:
    from tsbreaks.core import stored_code

    for what, store, variable in (
        ("files of draws", cache.files(), "TSBREAKS_CACHE"),
        ("files of compiled code", stored_code.files(), "NUMBA_CACHE_DIR"),
    ):
        count, size = store.usage()
        amount = f"{count:,} {what}, {size / 1e6:,.1f} MB"
        if arguments.action == "clear":
            store.clear()
            print(f"Removed {amount}, in {store.root}")
        else:
            print(f"Holding {amount} of at most {store.limit / 1e6:,.0f} MB, in {store.root}")
            if not store.is_writable():
                print(f"  That folder cannot be written. Set {variable} to one that can.")

"""`tsbreaks report`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from tsbreaks.cli import data
from tsbreaks.errors import InputError

_REGRESSORS = {
    "z": "I(1) regressors, for a report on a regression",
    "x": "stationary regressors, for a report on a regression",
    "fixed": (
        "regressors whose coefficients may not break; if there are only dummies, the report is "
        "on the series adjusted for them"
    ),
}


def register(commands: Any) -> None:
    report = commands.add_parser(
        "report", help="write an HTML report on a series, a regression or a table"
    )
    report.add_argument(
        "--out",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="the folder for the report; by default the current one",
    )
    report.add_argument(
        "--trend",
        choices=["c", "ct"],
        help="c for a constant, or ct for a constant and a linear trend; by default it is chosen "
        "from the data",
    )
    report.add_argument("--all-columns", action="store_true", help="report on every series")
    for name, kind in _REGRESSORS.items():
        flags = ["--fixed", "--x-fixed"] if name == "fixed" else [f"--{name}"]
        report.add_argument(
            *flags, nargs="+", action="extend", default=[], metavar="COLUMN", help=kind
        )
    data.add_options(report, several=True)
    report.set_defaults(run=_report)


def _report(arguments: Namespace) -> None:
    from tsbreaks.report import write_report

    columns = arguments.column or []
    if columns and arguments.all_columns:
        raise InputError("Give --column or --all-columns, not both.")
    several = arguments.all_columns or arguments.by or len(columns) > 1
    column = columns if several else next(iter(columns), None)
    regressors = {
        name: getattr(arguments, name) for name in _REGRESSORS if getattr(arguments, name)
    }
    settings = data.settings(arguments)
    paths = write_report(
        arguments.file, column, arguments.trend, settings, arguments.out, regressors, arguments.by
    )
    print(*paths, sep="\n")

"""`tsbreaks test`. A test's options are its function's arguments."""

import inspect
import json
import sys
import warnings
from argparse import SUPPRESS, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterable, Sequence
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

import pandas as pd

import tsbreaks as tb
from tsbreaks.cli import data
from tsbreaks.core.allowance import single_use
from tsbreaks.data.calendar import label
from tsbreaks.data.prepare import grouped, prepare, prepare_each, prepare_units
from tsbreaks.data.reader.cells import plain
from tsbreaks.display.spreadsheet import csv_text
from tsbreaks.errors import InputError
from tsbreaks.inference import NAMES, REGRESSORS, TESTS

_TERMS = (
    'names of columns, or terms such as "lag(y)", "lag(y,2)", L2.y, trend, season, "dummy(2020Q2)"'
)


def number_or_word(text: str) -> float | str:
    """Return a count or a decimal as a number, and anything else as it is."""
    if text.isdecimal():
        return int(text)
    return float(text) if text.replace(".", "", 1).isdecimal() else text


def register(commands: Any, words: Sequence[str] = ()) -> None:
    """Add the tests. If the command line's `words` name a test, import only that one."""
    tests = commands.add_parser("test", help="run one test on a file")
    tests = tests.add_subparsers(required=True, metavar="TEST")
    asked = words[1].replace("-", "_") if len(words) > 1 and words[0] == "test" else ""
    for name in [NAMES[asked]] if asked in NAMES else TESTS:
        function = getattr(tb, name)
        spelt, *aliases = (own.replace("_", "-") for own in NAMES if NAMES[own] == name)
        purpose = (function.__doc__ or "").partition("\n")[0]
        epilog = f"The options are explained in help(tsbreaks.{function.__name__})."
        command = tests.add_parser(
            spelt, aliases=aliases, help=purpose, description=purpose, epilog=epilog
        )
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.add_argument(
            "--all-columns", action="store_true", help="test every column, and print a CSV table"
        )
        group = command.add_argument_group("the test")
        for parameter in list(_parameters(function).values())[1:]:
            if parameter.name == "frequency":  # `--frequency` is that of the file's dates
                group.add_argument(
                    "--cycles", type=float, help="the `frequency` of the sine and cosine terms"
                )
            else:
                group.add_argument("--" + parameter.name.replace("_", "-"), **_option(parameter))
        data.add_options(command)
        command.set_defaults(run=_test, function=function)


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(function, eval_str=True).parameters)


def _accepted(annotation: Any) -> tuple[list[Any], list[Any]]:
    """Return the types and literal values that an argument accepts: alone, and inside a list."""
    origin, members = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return list(members), []
    if origin not in (Union, UnionType, Iterable, Sequence, list, tuple):
        return [annotation], []
    parts = [_accepted(member) for member in members]
    alone, listed = ([kind for part in parts for kind in part[side]] for side in (0, 1))
    return (alone, listed) if origin in (Union, UnionType) else ([], alone + listed)


def _option(parameter: inspect.Parameter) -> dict[str, Any]:
    """Return the settings of argparse that follow from an argument's annotation and default."""
    default, several = parameter.default, {"nargs": "+", "action": "extend"}
    option: dict[str, Any] = {"default": SUPPRESS, "required": default is parameter.empty}
    if parameter.name in REGRESSORS:
        return option | several | {"metavar": "COLUMN", "help": _TERMS}
    if default not in (None, (), parameter.empty):
        option["help"] = f"default: {default}"
    alone, listed = _accepted(parameter.annotation)
    if bool in alone:
        return option | {"action": BooleanOptionalAction}
    # The test itself refuses a wrong word, with a better message than that of argparse.
    words = [kind for kind in dict.fromkeys(alone + listed) if isinstance(kind, str)]
    types = [type(kind) if isinstance(kind, int) else kind for kind in alone + listed]
    if str not in types and (float in types or int in types):
        option["type"] = number_or_word if words else float if float in types else int
    if words:
        option["metavar"] = "{" + ",".join(["N", *words] if "type" in option else words) + "}"
    return option | several if listed else option


def _test(arguments: Namespace) -> None:
    parameters = _parameters(arguments.function)
    options = {name: value for name, value in vars(arguments).items() if name in parameters}
    if "frequency" in parameters:
        options["frequency"] = arguments.cycles
    for name, value in options.items():  # One number, as in `--b 0.1`, is not a list of one.
        alone = _accepted(parameters[name].annotation)[0]
        if isinstance(value, list) and len(value) == 1 and (float in alone or int in alone):
            options[name] = value[0]
    groups = {name: options[name] for name in REGRESSORS if name in options}
    regressors = [column for group in groups.values() for column in group]
    if arguments.all_columns or arguments.by:
        _test_all(arguments, options, groups, regressors)
        return
    *passed_over, column = arguments.column or [None]
    frame = prepare(arguments.file, [column, *regressors], **data.settings(arguments))
    if passed_over:
        frame.attrs["notes"].append(
            f"Only the last --column, {column}, was tested. For several, use --all-columns."
        )
    options = _with_data(options, groups, frame)
    with (
        warnings.catch_warnings(action="ignore", category=tb.ResultWarning),
        single_use(),
    ):
        result = arguments.function(frame.iloc[:, 0], **options)
        text = json.dumps(result.to_dict(), indent=2) if arguments.json else _summary(result)
    for note in frame.attrs["notes"]:
        print(f"note: {note}", file=sys.stderr)
    print(text)


def _summary(result: tb.Result) -> str:
    """Return the result as text, with the advice to bootstrap spelt as a command-line option."""
    return str(result).replace('inference="bootstrap"', "--inference bootstrap")


def _test_all(
    arguments: Namespace,
    options: dict[str, Any],
    groups: dict[str, list[str]],
    regressors: list[str],
) -> None:
    from tsbreaks.inference.screen import tabulate

    if arguments.column is not None and arguments.all_columns:
        raise InputError("Give --column or --all-columns, not both.")
    settings = data.settings(arguments)
    if arguments.by:
        wanted = arguments.by, arguments.column, regressors
        levels, units = prepare_units(arguments.file, *wanted, **settings)
        prepared = [pair for own in units.values() for pair in own]
        rows = [(*unit, name) for unit, own in units.items() for name, _ in own]
        names = pd.MultiIndex.from_tuples(rows, names=[*levels, "series"])
    else:
        prepared = prepare_each(arguments.file, None, regressors, **settings)
        names = [name for name, _ in prepared]
    samples = [
        own if isinstance(own, str) else (own.iloc[:, 0], _with_data(options, groups, own))
        for _, own in prepared
    ]
    table = tabulate(arguments.function, samples, names)
    notes = [own.attrs["notes"] for _, own in prepared if not isinstance(own, str)]
    for note in (note for own in notes[:1] for note in own if all(note in n for n in notes)):
        print(f"note: {note}", file=sys.stderr)  # A note on one series alone is left out.
    table[["first", "last"]] = table[["first", "last"]].map(label, na_action="ignore")
    if arguments.json:
        records = table.astype(object).where(table.notna(), None).reset_index().to_dict("records")
        print(json.dumps(records, indent=2))
    else:
        sys.stdout.write(csv_text(table, index=True))


def _with_data(
    options: dict[str, Any], groups: dict[str, list[str]], frame: pd.DataFrame
) -> dict[str, Any]:
    """Return the options with each regressor's name replaced by its data."""
    options = options | grouped(frame, groups)
    if "restrictions" in options:
        asked = [plain(word) for group in groups.values() for word in group]
        loaded = dict(zip(asked, frame.attrs["columns"][1:], strict=True))
        words = options["restrictions"]
        options["restrictions"] = [n for word in words for n in loaded.get(plain(word), [word])]
    return options

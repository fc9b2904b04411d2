"""The `tsbreaks` command."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import tsbreaks
from tsbreaks.cli import book, report, testing
from tsbreaks.errors import BuildError, InputError


class Parser(argparse.ArgumentParser):
    """Reports a bad command line in one line, like any other bad input."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def parser(words: Sequence[str] = ()) -> Parser:
    root = Parser(prog="tsbreaks", description=tsbreaks.__doc__)
    root.add_argument("--version", action="version", version=tsbreaks.__version__)
    commands = root.add_subparsers(required=True, metavar="COMMAND")
    testing.register(commands, words)
    report.register(commands)
    book.register(commands)
    return root


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 1 for a failed build, and 2 for bad input."""
    _escape_what_cannot_be_printed()
    gc.set_threshold(50_000)  # Imports and the compiler make many objects, and little garbage.
    try:
        words = sys.argv[1:] if argv is None else argv
        arguments = parser(words).parse_args(words)
        return arguments.run(arguments) or 0
    except (InputError, OSError) as error:
        print("tsbreaks:", *str(error).split(), file=sys.stderr)
        return 2
    except BuildError as error:
        print(f"tsbreaks: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print(
            "tsbreaks: the machine ran out of memory. Try fewer replications or workers.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print(
            "tsbreaks: stopped. If you run the command again, it reuses the simulations that "
            "were finished.",
            file=sys.stderr,
        )
        return 130


def _escape_what_cannot_be_printed() -> None:
    """Keep a name such as "Δ GDP" from crashing a console whose code page lacks it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(errors="backslashreplace")

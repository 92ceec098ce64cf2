"""The `linlam` command. Each module of `linlam.commands` is one subcommand."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from linlam import __version__
from linlam.console import Console
from logic.errors import Error, LimitError

COMMANDS = (
    *("check", "run", "eval", "trace", "tree", "repl"),
    *("compile", "matrix", "linearity", "theorems"),
)
_EPILOG = """examples:
  linlam run examples/tour.lin
  linlam eval '(\\x. <x, 2 * x>) 3.*'
  linlam compile matrix.mtx --apply '1, 2, 3'

exit status: 0 all holds, 1 the input is rejected or a claim fails, 2 wrong usage"""


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    words = list(sys.argv[1:] if arguments is None else arguments)
    options = _parse(words)
    console = Console(options.command, as_json=options.json)
    try:
        try:
            options.main(options, console)
        except Error as error:
            console.error(error)
        except MemoryError:
            console.error(LimitError("there is not enough memory for this input"))
        return console.finish()
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has gone; without this, Python's own last flush would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _parse(words: list[str]) -> argparse.Namespace:
    style = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="linlam",
        description="Check, run and compile proofs of linear logic with sums and scalars.",
        epilog=_EPILOG,
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"linlam {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    # Importing only the command that is asked for keeps start-up short.
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        module = import_module(f"linlam.commands.{name}")
        summary = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=summary.splitlines()[0],
            description=summary,
            epilog=f"examples:{module.EXAMPLES}",
            formatter_class=style,
            allow_abbrev=False,
        )
        module.configure(command)
        command.add_argument("--json", action="store_true", help="write one JSON document")
        command.set_defaults(main=module.main, usage_error=command.error)
    # A term or a vector may start with a minus; the space keeps argparse from seeing a flag.
    negative = re.compile(r"-(?![-A-Za-z]|$)|-[A-Za-z]\w*[^\w=]")
    return parser.parse_args([f" {word}" if negative.match(word) else word for word in words])


def _prepare_streams() -> None:
    """A terminal that cannot show a character gets an escape, not a crash."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

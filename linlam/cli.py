"""The `linlam` command. Each module of `linlam.commands` is one subcommand."""

import argparse
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from linlam import __version__, streams
from linlam.console import Console
from logic.errors import Error, LimitError, printable
from logic.support.cautions import warnings_to
from logic.support.files import cause_of, keeping_inputs

COMMANDS = (
    *("check", "run", "eval", "prove", "trace", "tree", "repl", "lsp"),
    *("compile", "matrix", "qasm", "equiv", "linearity", "grade", "theorems"),
)
_EPILOG = """examples:
  linlam run examples/tour.lin
  linlam eval '(\\x. <x, 2 * x>) 3.*'
  linlam compile matrix.mtx --apply '1, 2, 3'

exit status: 0 all holds, 1 the input is rejected or a claim fails, 2 wrong usage"""


def main(arguments: Sequence[str] | None = None) -> int:
    streams.prepare()
    try:
        return _run(_parse(list(sys.argv[1:] if arguments is None else arguments)))
    except KeyboardInterrupt:
        streams.complain("interrupted")
        return 130
    except streams.OutputLost:
        return 1


def _run(options: argparse.Namespace) -> int:
    console = Console(options.command, as_json=options.json)
    if not (console.screen.unicode or options.json or getattr(options, "output", None)):
        options.unicode = False
    try:
        with keeping_inputs(set()), warnings_to(console.warn), ExitStack() as options.scope:
            options.main(options, console)
    except Error as error:
        console.error(error.at(options.subject) if error.in_library else error)
    except MemoryError:
        console.error(LimitError("there is not enough memory for this input"))
    except OSError as failure:
        console.error(Error(f"{failure.filename or 'the system'} fails: {cause_of(failure)}"))
    return console.finish()


class _Parser(argparse.ArgumentParser):
    def _print_message(self, message: str, file: Any = None) -> None:
        """Help and usage are written as carefully as everything else."""
        if file is sys.stdout:
            streams.write(message)
        else:
            streams.complain(printable(message).rstrip("\n"))


def _parse(words: list[str]) -> argparse.Namespace:
    style = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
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
        summary = module.__doc__ or ""  # python -OO drops it
        command = commands.add_parser(
            name,
            help=summary.partition("\n")[0],
            description=summary,
            epilog=f"examples:{module.EXAMPLES}",
            formatter_class=style,
            allow_abbrev=False,
        )
        module.configure(command)
        command.add_argument("--json", action="store_true", help="write one JSON document")
        command.set_defaults(main=module.main, usage_error=command.error, subject=None)
    # A term or a vector may start with a minus; the space keeps argparse from seeing a flag.
    negative = re.compile(r"-(?![-A-Za-z]|$)|-[A-Za-z]\w*[^\w=]")
    return parser.parse_args([f" {word}" if negative.match(word) else word for word in words])

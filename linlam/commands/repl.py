"""Enter statements, terms and commands one at a time.

A bare term is checked and evaluated; `:help` lists the commands. Piped input is read in the
same way, without prompts, and the exit status then says whether all of it held.
"""

import argparse
import sys

from linlam.console import Console
from linlam.options import add_language_options, add_sampling_options, settings_from
from linlam.statements.session import Session
from linlam.terminal import Screen
from logic.errors import Error

EXAMPLES = """
  linlam repl
  linlam repl examples/tour.lin
  echo ':type \\x. <x, x>' | linlam repl"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="load its definitions first; or a library's"
    )
    add_language_options(parser)
    add_sampling_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    from linlam.repl.interpreter import Interpreter
    from linlam.repl.pipes import batches

    session = Session(options.logic, settings_from(options), interactive=True)
    interpreter = Interpreter(session, Screen() if console.as_json else console.screen)
    console.document["statements"] = []
    for name in options.files:
        try:
            if name != "-":
                console.draw(interpreter.load(name).text)
        except Error as error:
            console.error(error)
    if sys.stdin.isatty() and not console.as_json:
        from linlam.repl.prompt import converse

        converse(interpreter, console)
        console.errors.clear()  # mistakes at the prompt were seen there, and fail nothing
        return
    for source in batches():
        for report in interpreter.run(source):
            console.report(report)
        if interpreter.finished:
            return

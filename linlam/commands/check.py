"""Check every statement of .lin files.

Assertions are verified. An `eval` statement is type-checked but not run.
"""

import argparse
from dataclasses import replace

from linlam.console import Console
from linlam.options import add_language_options, settings_from
from linlam.session import Session
from logic.errors import Error

EXAMPLES = """
  linlam check examples/tour.lin
  linlam check --logic PLS one.lin two.lin
  echo 'check \\x. <x, x>' | linlam check -"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="- reads standard input")
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    settings = replace(settings_from(options), evaluate=False)
    console.document["statements"] = []
    for path in options.files:
        total = faulty = 0
        try:
            for report in Session(options.logic, settings).run_file(path):
                console.report(report)
                total, faulty = total + 1, faulty + bool(report.error)
        except Error as error:
            console.error(error)
            continue
        counted = f"{total} statement{'s' * (total != 1)}"
        console.say(f"{path}: {faulty} of {counted} failed" if faulty else f"{path}: ok, {counted}")

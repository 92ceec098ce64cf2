"""Run a .lin file: check it, verify its assertions and print what it evaluates."""

import argparse

from linlam.console import Console
from linlam.options import add_language_options, add_sampling_options, settings_from
from linlam.session import Session

EXAMPLES = """
  linlam run examples/tour.lin
  linlam run --json examples/tour.lin"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="- reads standard input")
    add_language_options(parser)
    add_sampling_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    console.document["statements"] = []
    for report in Session(options.logic, settings_from(options)).run_file(options.file):
        console.report(report)

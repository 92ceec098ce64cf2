"""Enter statements and terms one at a time."""

import argparse

from linlam.console import Console
from linlam.options import add_language_options, settings_from
from linlam.session import Session

EXAMPLES = """
  echo 'eval 2 * 3.*' | linlam repl"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    for report in Session(options.logic, settings_from(options), interactive=True).run_file("-"):
        console.report(report)

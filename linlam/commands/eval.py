"""Check a term and print its normal form, or its outcomes if it measures."""

import argparse

from linlam.console import Console
from linlam.options import add_sampling_options, add_term_argument, open_term
from logic.support.cautions import Caution, warn

EXAMPLES = """
  linlam eval 'matrix(1, 2; 3, 4) <a.*, b.*>'
  linlam eval 'x : Top |- (\\y. y + y) x'
  linlam eval --import gates --kets '(CNOT @ H) |00>'
  linlam eval --import examples/tour.lin 'swap <1.*, 2.*>'"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_term_argument(parser)
    add_sampling_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    session, tokens = open_term(options)
    result = session.dialect.evaluate(tokens)
    if options.shots and "shots" not in result.data:
        warn(Caution("--shots has no effect: the term does not measure"))
    console.result(result)

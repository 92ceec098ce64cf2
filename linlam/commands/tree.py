"""Show the derivation of a proof: its rules, and the context at each node."""

import argparse

from linlam.console import Console
from linlam.options import add_term_argument, open_term

EXAMPLES = """
  linlam tree '\\x. <x, 2 * x>'"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_term_argument(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    session, tokens = open_term(options)
    pending = [(session.dialect.check(tokens).value.derivation(), 0)]
    while pending:
        node, depth = pending.pop()
        console.say("  " * depth + str(node))
        pending += [(premise, depth + 1) for premise in reversed(node.premises)]

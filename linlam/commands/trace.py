"""Check a term and print each step to its normal form, with the rule that makes it."""

import argparse

from linlam.console import Console
from linlam.options import add_term_argument, open_term

EXAMPLES = """
  linlam trace '(\\x. 2 * x) 3.*'
  linlam trace --unicode 'matrix(a, c; b, d) <e.*, f.*>'"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_term_argument(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    session, tokens = open_term(options)
    steps = console.document["steps"] = []
    for rule, position, text in session.dialect.trace(tokens):
        if rule is None:
            console.document["term"] = text
            console.say(f"   {text}")
        else:
            steps.append({"rule": rule, "position": list(position), "term": text})
            console.say(f"-> {text}    [{rule} at {'.'.join(map(str, position)) or 'the root'}]")

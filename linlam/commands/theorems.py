"""Test the paper's theorems on generated proofs."""

import argparse

from linlam.console import Console
from linlam.options import positive
from logic.kernel.systems import SYSTEMS

EXAMPLES = """
  linlam theorems
  linlam theorems --examples 1000 --seed 7
  linlam theorems --logic PLS"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--examples", type=positive, default=100, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--logic", choices=SYSTEMS, default="LSupS", metavar="NAME")


def main(options: argparse.Namespace, console: Console) -> None:
    from hypothesis import given, seed, settings

    import logic
    from logic.strategies import Judgement, judgements

    @seed(options.seed)
    @settings(max_examples=options.examples, database=None, deadline=None)
    @given(judgements(system=options.logic))
    def subject_reduction(proof: Judgement) -> None:
        for step in logic.reducts(proof.term):
            logic.check(step.term, proof.prop, context=proof.context, system=options.logic)

    subject_reduction()
    console.say("subject reduction holds")

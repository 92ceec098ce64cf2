"""Test the paper's theorems on generated proofs.

A theorem that fails is shown with a counter-example, shrunk to a small one. A theorem whose
fragment the logic lacks is skipped, except that linearity is tried in the non-linear logics
too, where it fails.
"""

import argparse
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from linlam.console import Console
from linlam.options import add_count, add_logic
from linlam.theorems.catalogue import CATALOGUE
from logic.kernel.systems import SYSTEMS

EXAMPLES = """
  linlam theorems
  linlam theorems --examples 1000 --seed 7 --only confluence --only 5.11
  linlam theorems --logic PLS"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_count(parser, "--examples", "examples for each theorem", 100)
    parser.add_argument("--seed", type=int, metavar="N", help="repeat a run (default: a new seed)")
    add_logic(parser, SYSTEMS, " (default: LSupS)")
    parser.set_defaults(logic="LSupS")
    parser.add_argument(
        "--only",
        action="append",
        choices=dict.fromkeys(key for entry in CATALOGUE for key in (entry.name, entry.place)),
        metavar="THEOREM",
        help="a name or a number from the table; may be repeated",
    )


def main(options: argparse.Namespace, console: Console) -> None:
    from linlam.theorems import table
    from linlam.theorems.runner import Finding, run_theorem
    from linlam.theorems.trial import Tally
    from logic.strategies.storage import scratch_storage

    system, examples = SYSTEMS[options.logic], options.examples
    seed = random.SystemRandom().randrange(10**6) if options.seed is None else options.seed
    repeat = f"linlam theorems --logic {system.name} --examples {examples} --seed {seed}"
    console.say(f"{repeat}\n\n{table.HEADING}")
    findings = []
    with scratch_storage():
        for entry in CATALOGUE:
            if options.only and {entry.name, entry.place}.isdisjoint(options.only):
                continue
            finding = Finding(entry, Tally())
            if entry.runs_in(system):
                with _progress(entry.name, examples) as advance:
                    finding = run_theorem(entry, system, examples, seed, progress=advance)
            findings.append(finding)
            console.say(table.row(finding, system))

    rules = table.rules(findings, system)
    for kind, counts in rules.items():
        console.say(table.rule_counts(kind, counts))
    for finding in findings:
        if finding.counterexample is not None:
            console.say(table.counterexample(finding, system, repeat))
            console.fail()
    console.say(table.summary(findings, system))
    theorems = [table.as_json(finding, system) for finding in findings]
    console.document.update(
        logic=system.name, examples=examples, seed=seed, theorems=theorems, rules=rules
    )


@contextmanager
def _progress(name: str, total: int) -> Iterator[Callable[[], None]]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console as Terminal
    from rich.progress import Progress

    with Progress(console=Terminal(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(name, total=total)
        yield lambda: bar.advance(task)

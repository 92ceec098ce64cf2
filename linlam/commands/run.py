"""Run a .lin file, or an OpenQASM 2 or 3 program.

A .lin file is checked, its assertions are verified, and what it evaluates is printed.
A program becomes one proof, which is checked and run for the distribution of its classical bits.
"""

import argparse
from pathlib import Path

from linlam.commands.circuits import load_program, peek, run_circuit
from linlam.console import Console
from linlam.options import add_language_options, add_sampling_options, settings_from
from linlam.statements.session import Session
from logic.support.cautions import Caution, warn
from logic.support.files import write_output

EXAMPLES = """
  linlam run examples/tour.lin
  linlam run --json examples/tour.lin
  linlam run examples/quantum/teleport.qasm --shots 1000 --seed 1
  linlam run examples/quantum/teleport.qasm --exact --proof teleport.lin"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="- reads standard input")
    add_language_options(parser)
    add_sampling_options(parser)
    qasm = parser.add_argument_group("OpenQASM (by default exact where that is quick)")
    arithmetic = qasm.add_mutually_exclusive_group()
    arithmetic.add_argument("--exact", action="store_const", const=True, help="run exactly")
    arithmetic.add_argument(
        "--float", action="store_const", const=False, dest="exact", help="run in floats"
    )
    qasm.add_argument(
        "--state",
        action="store_true",
        help="show the state before the final measurements; qubit 0 is leftmost, unlike in Qiskit",
    )
    qasm.add_argument("--proof", metavar="OUT", help="also write the proof as a .lin file")


def main(options: argparse.Namespace, console: Console) -> None:
    settings = settings_from(options)
    console.document["statements"] = []
    source, is_qasm = peek(options.file)
    if source and is_qasm:
        del console.document["statements"]
        if options.logic not in (None, "LSupS"):
            options.usage_error("an OpenQASM program is a proof in LSupS; leave --logic out")
        if options.proof and _is_same_file(options.proof, options.file):
            options.usage_error("--proof would overwrite the program")
        if options.normalize:
            warn(Caution("--normalize has no effect: a program shows its bits, not its states"))
        if (state := options.state or options.kets) and options.shots:
            options.usage_error("a state is not sampled; leave --shots out")
        program = load_program(source, options.file, options.exact)
        if options.proof:
            write_output(program.to_lin(), Path(options.proof))
        console.result(run_circuit(program, settings, state=state))
        return
    if options.exact is not None or options.proof:
        options.usage_error("--exact, --float and --proof are for OpenQASM programs")
    if options.state:
        options.usage_error("--state is for OpenQASM programs; --kets shows the states of a file")
    session = Session(options.logic, settings)
    sampled = False
    for report in session.run(source) if source else session.run_file(options.file):
        console.report(report)
        sampled |= "shots" in report.result.data
    if options.shots and not sampled and not console.errors:
        warn(Caution("--shots has no effect: no `eval` measures"))


def _is_same_file(one: str, other: str) -> bool:
    return Path(one).is_file() and Path(other).is_file() and Path(one).samefile(other)

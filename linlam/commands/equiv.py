"""Decide whether two circuits are the same operation.

They may measure, reset and test bits anywhere. By default they are compared on every state of
their qubits; their bits are observed, and so is each qubit unless both end by measuring it.
A LIST is `all`, or numbers and ranges such as 0,3-5. The exit status is 0 only for a yes.
"""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from linlam.commands.circuits import peek
from linlam.console import Console
from linlam.options import amount
from logic.errors import Error
from logic.support.files import write_output

if TYPE_CHECKING:
    from quantum.circuits.circuits import Circuit

EXAMPLES = """
  linlam equiv examples/quantum/toffoli.qasm examples/quantum/toffoli_compiled.qasm
  linlam equiv before.qasm after.qasm --tolerance 1e-5 --json
  linlam equiv static.qasm dynamic.qasm --zero all --ignore all"""

_LISTS = {
    "--zero": "qubits that start at 0",
    "--ignore": "qubits that are not observed",
    "--ignore-bits": "bits that are not observed",
    "--layout": "for each qubit of A, where it starts in B",
    "--permutation": "for each qubit of A, where it ends in B (default: where it starts)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="an OpenQASM file; - reads standard input")
    parser.add_argument("second", metavar="B", help="another")
    parser.add_argument(
        "--tolerance",
        type=amount,
        metavar="T",
        help="bound the norm of the difference, up to phase (default: exact or 1e-9)",
    )
    for flag, meaning in _LISTS.items():
        parser.add_argument(flag, type=_positions, metavar="LIST", help=meaning)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="draw other inputs")
    parser.add_argument("--witness", metavar="OUT", help="write the input of a no as a term")


def main(options: argparse.Namespace, console: Console) -> None:
    from logic.syntax.printer import show_term
    from quantum.equivalence.programs import equivalent

    console.document["equivalent"] = None
    if options.first == options.second == "-":
        options.usage_error("only one circuit can come from standard input")
    names = (flag[2:].replace("-", "_") for flag in _LISTS)
    lists = {name: value for name in names if (value := getattr(options, name)) is not None}
    circuits = _circuit(options.first), _circuit(options.second)
    answer = equivalent(*circuits, tolerance=options.tolerance, seed=options.seed, **lists)
    console.document.update(answer.as_json())
    console.say(f"{'equivalent' if answer else 'not equivalent'}: {answer.reason}")
    if answer.witness is not None:
        console.fail()
        if options.witness:
            write_output(show_term(answer.witness) + "\n", Path(options.witness))


def _circuit(path: str) -> Circuit:
    from quantum.circuits.parser import read_circuit

    source, is_qasm = peek(path)
    if source is None or not is_qasm:
        raise Error(
            f"{path} is not an OpenQASM program",
            notes=["to compare proofs, write `assert t ~~ u` in a .lin file and run that"],
        )
    return read_circuit(source, Path(path).parent)


def _positions(text: str) -> list[int] | str:
    if text.strip() == "all":
        return "all"
    places: list[int] = []
    for item in re.split(r"\s*,\s*|\s+", text.strip()):
        found = re.fullmatch(r"([0-9]{1,6})(?:(?:-|\.\.)([0-9]{1,6}))?", item)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise argparse.ArgumentTypeError(
                f"expected `all` or a list such as 0,3-5, not {item!r}"
            )
        places += range(int(found[1]), int(found[2] or found[1]) + 1)
    return places

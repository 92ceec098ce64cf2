"""Write a proof that is built from the library's gates as OpenQASM 3.

Qubit k is q[k]. The bits that the proof returns are c[0], c[1], ..., from the outermost.
"""

import argparse
from pathlib import Path

from linlam.commands.named import named_proof
from linlam.console import Console
from linlam.options import add_language_options
from logic.support.files import write_output

EXAMPLES = """
  linlam qasm gates 'circuit(H, CNOT, readout(2, 2))'
  linlam qasm gates 'qft(3)' -o qft.qasm"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .lin file, or the library gates; - reads standard input")
    add("name", metavar="NAME", help="a definition, or any term that uses the definitions")
    add("--qubits", type=int, metavar="N", help="the size of the register (default: the least)")
    add("-o", "--output", metavar="OUT", help="write to a file")
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    from quantum.circuits.writing import to_qasm

    text = to_qasm(named_proof(options, None, "circuits")[0], options.qubits)
    console.document["text"] = text
    if options.output:
        write_output(text, Path(options.output))
    else:
        console.say(text.rstrip("\n"))

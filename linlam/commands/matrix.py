"""Print the matrix of a proof that a .lin file defines, or of an OpenQASM program.

The proof must be linear and must not measure. A vector is printed as one column.
A program's final measurements are left out. Its qubit 0 is the most significant, unlike Qiskit's.
"""

import argparse

from linlam import streams
from linlam.commands.circuits import load_program, peek
from linlam.commands.named import named_proof
from linlam.console import Console
from linlam.options import add_language_options
from linlam.render.matrix_formats import FORMATS, cells, format_matrix, require_listable
from logic.kernel.terms import Term
from logic.syntax.prop_printer import show_prop

EXAMPLES = """
  linlam matrix examples/tour.lin h
  linlam matrix examples/tour.lin swap --prop 'Top & Vec 2 -> Vec 2 & Top' --format latex
  linlam matrix examples/tour.lin '\\x. h (h x)' --format csv > identity.csv
  linlam matrix examples/quantum/toffoli.qasm"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .lin or .qasm file, or gates; - reads standard input")
    name = add("name", metavar="NAME", help="a term that uses the definitions; none for OpenQASM")
    name.required = False  # with nargs="?", no option could come between FILE and NAME
    add("--prop", metavar="PROP", help="the proposition, if the proof leaves its size open")
    add("--format", choices=FORMATS, default="table", help="mtx is Matrix Market (default: table)")
    add("--float", dest="floats", action="store_true", help="print the entries as floats")
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    from matrices.proofs.extraction import linear, matrix_of

    if options.name is not None:
        if options.file.lower().endswith(".qasm"):
            options.usage_error("an OpenQASM program has one matrix; leave NAME out")
        term, stated = named_proof(options, options.prop, "matrices")
    else:
        term, stated = _unitary(options, console), None
    proof = linear(term, stated, option="--prop")
    if options.format != "mtx":
        require_listable(proof.shape)
    matrix = matrix_of(proof, options.max_steps)
    if options.floats:
        matrix = matrix.in_floats()
    text = format_matrix(matrix, options.format, unicode=options.unicode)
    console.say(text)
    if console.as_json:
        prop = show_prop(proof.prop, unicode=options.unicode)
        console.document.update(rows=matrix.height, columns=matrix.width, prop=prop, text=text)
        if options.format != "mtx":
            console.document["entries"] = cells(matrix)


def _unitary(options: argparse.Namespace, console: Console) -> Term:
    from quantum.circuits.operators import QUBIT_ORDER

    source, is_qasm = peek(options.file) if options.file != "gates" else (None, False)
    if source is None or not is_qasm:
        options.usage_error("the following arguments are required: NAME")
    if options.prop is not None or options.logic not in (None, "LSupS"):
        options.usage_error("--prop and --logic are for .lin files")
    assert source is not None
    program = load_program(source, options.file, False if options.floats else None)
    if options.format != "mtx":
        require_listable((2**program.qubits, 2**program.qubits))
    unitary = program.unitary()
    console.document["order"] = QUBIT_ORDER
    if program.qubits > 1 and not console.as_json:
        streams.complain(f"note: {QUBIT_ORDER}")
    return unitary

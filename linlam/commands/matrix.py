"""Print the matrix of a proof that a .lin file defines.

The proof must be linear and must not measure. A vector is printed as one column.
"""

import argparse

from linlam.console import Console
from linlam.options import add_language_options, settings_from, term_tokens
from linlam.render.matrix_formats import FORMATS, cells, format_matrix, require_listable
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.session import Session
from logic.errors import Error, Source
from logic.syntax.prop_printer import show_prop
from logic.syntax.tokens import END, Tokens

EXAMPLES = """
  linlam matrix examples/tour.lin h
  linlam matrix examples/tour.lin swap --prop 'Top & Vec 2 -> Vec 2 & Top' --format latex
  linlam matrix examples/tour.lin '\\x. h (h x)' --format csv > identity.csv"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .lin file, or the library gates; - reads standard input")
    add("name", metavar="NAME", help="a definition, or any term that uses the definitions")
    add("--prop", metavar="PROP", help="the proposition, if the proof leaves its size open")
    add("--format", choices=FORMATS, default="table", help="mtx is Matrix Market (default: table)")
    add("--float", dest="floats", action="store_true", help="print the entries as floats")
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    from matrices.proofs.extraction import linear, matrix_of

    session = Session(options.logic, settings_from(options))
    session.load(options.file)
    options.scope.enter_context(session.showing_reals())
    if not isinstance(dialect := session.dialect, ProofDialect):
        raise Error(f"the terms of {dialect.logic} have no matrices")
    judgement = dialect.judgement(term_tokens(Source(options.name.strip(), "<name>")))
    if options.prop is not None:
        tokens = Tokens(Source(options.prop, "<prop>"))
        judgement = judgement._replace(prop=dialect.read_type(tokens))
        tokens.expect(END, "a connective or the end of the proposition")
    dialect.prove(judgement)
    proof = linear(judgement.term, judgement.prop, option="--prop")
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

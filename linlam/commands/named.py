"""The proof that a command's FILE and NAME stand for."""

import argparse

from linlam.options import settings_from, term_tokens
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.session import Session
from logic.errors import Error, Source
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.syntax.tokens import END, Tokens


def named_proof(
    options: argparse.Namespace, prop: str | None, wanted: str
) -> tuple[Term, Prop | None]:
    """It is checked, at `prop` if that is given. `wanted` is what the command makes of proofs."""
    session = Session(options.logic, settings_from(options))
    session.load(options.file)
    options.scope.enter_context(session.showing_reals())
    if not isinstance(dialect := session.dialect, ProofDialect):
        raise Error(f"the terms of {dialect.logic} have no {wanted}")
    judgement = dialect.judgement(term_tokens(Source(options.name.strip(), "<name>")))
    if prop is not None:
        tokens = Tokens(Source(prop, "<prop>"))
        judgement = judgement._replace(prop=dialect.read_type(tokens))
        tokens.expect(END, "a connective or the end of the proposition")
    dialect.prove(judgement)
    return judgement.term, judgement.prop

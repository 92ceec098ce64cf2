"""Reading the operators that proofs have on paper: `f ∘ g`, `f^n`, `f†` and `t/a`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from logic import limits
from logic.errors import Error, LimitError, ParseError, Span
from logic.kernel.terms import Ann, App, Binder, Def, Lam, Prod, Term, Var
from logic.support.blocks import errors_at
from logic.syntax.abbreviations import IDENTITY, built, placed
from logic.syntax.printer import Printer
from logic.syntax.scalar_parser import as_whole
from logic.syntax.scope import ADJOINT
from logic.terms.combinators import IT, function

if TYPE_CHECKING:
    from logic.syntax.parser import Parser

_AFTER = function(function(function(App((Var((), 2), App((Var((), 1), IT))))), "g"), "f")
_LABEL_WIDTH = 200


def composition(f: Term, g: Term, span: Span | None) -> Term:
    """`\\x. f (g x)`. Functions that use bound variables are passed in, so that none is moved."""
    if f.reach or g.reach:
        return App((App((_AFTER, f), span=span), g), span=span)
    inner = App((g, Var((), 0, (), g.span)), span=g.span)
    return Lam((App((f, inner), span=span),), None, (Binder("x"),), span)


def read_suffixes(parser: Parser, operand: Term, start: int) -> Term:
    tokens = parser.tokens
    while tokens.kind in parser.operators.suffixes:
        if tokens.accept("^") and not _at_dagger(parser):
            operand = _read_power(parser, operand, start)
            continue
        tokens.at += 1
        if ADJOINT not in parser.scope.macros:
            raise ParseError("an adjoint needs `import gates`", (tokens.span(tokens.at - 1), ""))
        operand = built(parser, parser.scope.macros[ADJOINT], [operand], tokens.span_from(start))
    return operand


def _at_dagger(parser: Parser) -> bool:
    word = parser.tokens.text(parser.tokens.at)
    is_own = word in parser.scalars.given or word in parser.scope.scalars
    return word in ("†", "dagger") and not is_own


def _read_power(parser: Parser, base: Term, start: int) -> Term:
    exponent = parser.scalars.operand()
    span = parser.tokens.span_from(start)
    if parser.scalars.skimming:
        return base
    count = as_whole(exponent, "the power of a function", span)
    if count < 0:
        raise Error(
            "the power of a function cannot be negative",
            (span, ""),
            notes=["the inverse of a unitary f is f†, or f^dagger"],
        )
    if count.bit_length() > limits.POWER_BITS:
        raise LimitError(f"the power is past the limit of 2^{limits.POWER_BITS}", (span, ""))
    if count > 1:
        return placed(_power(base, count, span), span)
    prop = parser.proposition_of(composition(base, base, span))
    if count:
        return base
    if prop is None or prop.parts[0] is not prop.parts[1]:
        return placed(IDENTITY, span)
    # It keeps the proposition of its base, so X^0 is still a gate on one qubit.
    return Def((Ann((IDENTITY,), prop),), f"{_as_base(base)}^0", (), span)


def _as_base(term: Term) -> str:
    name = Printer(keep_definitions=True, width=_LABEL_WIDTH).show(term)
    return name if type(term) is Def and "^" not in name else f"({name})"


def _power(base: Term, count: int, span: Span) -> Term:
    """By squaring, so that the proof is as long as the exponent is."""
    name = _as_base(base) if base.closed else ""
    proof, done = base, 1
    for digit in f"{count:b}"[1:]:
        proof, done = composition(proof, proof, span), 2 * done + int(digit)
        if digit == "1":
            proof = composition(base, proof, span)
        if base.closed:
            proof = Def((proof,), f"{name}^{done}", (), span)
    return proof


def divided(parser: Parser, term: Term, start: int) -> Term:
    """From the `/` of `t/a`."""
    parser.tokens.at += 1
    divisor = parser.scalars.operand()
    span = parser.tokens.span_from(start)
    with errors_at(span):
        return term if parser.scalars.skimming else Prod((term,), 1 / divisor, (), span)

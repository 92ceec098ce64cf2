"""Reading the forms that only abbreviate a term: kets, `matrix`, `if`, `zero` and macros."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from logic.errors import Error, LimitError, ParseError, Span, TypingError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Binder, Case, Def, Prod, Scale, Sum, Term, Var
from logic.scalars import Scalar
from logic.support.blocks import errors_at
from logic.support.recursion import Recursion
from logic.support.rewriting import transform
from logic.syntax.linear_maps import from_rows, zero
from logic.syntax.loops import read_items
from logic.syntax.scope import FaultyName, Macro
from logic.syntax.tokens import END, KET, Tokens
from logic.terms.combinators import IT, function
from logic.terms.shapes import ket

if TYPE_CHECKING:
    from logic.syntax.parser import Parser

# Each `matrix(…)` that was read, by its id, with its rows.
Matrices = dict[int, tuple[Term, list[list[Scalar]]]]

_ZERO = Macro(("prop",), zero)
IDENTITY = function(IT)
# What building the proof of a macro costs in an expansion, besides what it charges itself.
_MACRO_STEPS = 10


def at_ket(tokens: Tokens) -> bool:
    return KET.match(tokens.source.text, tokens.starts[tokens.at]) is not None


def read_ket(tokens: Tokens) -> Term:
    first = tokens.at
    found = KET.match(tokens.source.text, tokens.starts[first])
    if found is None:
        raise tokens.unexpected("a ket such as |01> or |+->")
    while tokens.starts[tokens.at] < found.end() and tokens.kind != END:
        tokens.at += 1
    span = tokens.span_from(first)
    with errors_at(span):
        return ket(found[1].replace("−", "-"), span)


def read_call(parser: Parser) -> Recursion[Term]:
    """`if(…)`, `zero(…)`, or a macro of a library."""
    tokens = parser.tokens
    first, name = tokens.at, tokens.text(tokens.at)
    tokens.at += 2
    if name == "if":
        return _if(parser, first)
    macro = _ZERO if name == "zero" else parser.scope.macros[name]
    if macro.refusal and macro.arguments == ("scalar",):
        return _refusing_terms(parser, first, macro)
    return _macro(parser, first, macro)


def _refusing_terms(parser: Parser, first: int, macro: Macro) -> Recursion[Term]:
    tokens = parser.tokens
    try:
        return (yield from _macro(parser, first, macro))
    except (LimitError, FaultyName):
        raise
    except Error as error:
        if (closer := tokens.closers.get(first + 1)) is None:
            raise
        raise TypingError(macro.refusal, (tokens.span(first, closer), error.message)) from None


def _if(parser: Parser, first: int) -> Recursion[Term]:
    tokens = parser.tokens
    parts = [(yield parser.subterm())]
    for _ in range(2):
        tokens.close(",", first + 1, "`,` and the next branch of if")
        branch = yield parser.bound.under([""], parser.subterm())
        parts.append(Scale((Var((), 0, (), parts[0].span), branch), span=branch.span))
    tokens.close(")", first + 1)
    return Case(tuple(parts), None, (Binder("x"), Binder("y")), tokens.span_from(first))


def _macro(parser: Parser, first: int, macro: Macro) -> Recursion[Term]:
    tokens, last = parser.tokens, len(macro.arguments) - 1
    arguments: list[object] = []
    count = 0

    def argument() -> Recursion[object]:
        kind = macro.arguments[min(count, last)]
        if kind == "term":
            return (yield parser.subterm())
        return parser.prop() if kind == "prop" else parser.scalars.expression()

    while count <= last or (macro.repeats and tokens.kind == ","):
        if count:
            tokens.close(",", first + 1, f"`,` and another argument of {tokens.text(first)}")
        if macro.repeats and count >= last:
            arguments += yield from read_items(parser, argument)
        else:
            arguments.append((yield from argument()))
        count += 1
        alone = count == 1 and tokens.kind != "," and first + 2 not in tokens.loops
        if macro.refusal and alone and macro.arguments == ("term",):
            raise TypingError(macro.refusal, (tokens.span(first), ""))
    tokens.close(")", first + 1)
    return built(parser, macro, arguments, tokens.span_from(first))


def built(parser: Parser, macro: Macro, arguments: Sequence[object], span: Span) -> Term:
    if parser.scalars.skimming:
        return IDENTITY
    with errors_at(span), parser.expansion.paying(_MACRO_STEPS):
        proof = macro.build(*arguments)
    return placed(proof, span)


def placed(proof: Term, span: Span) -> Term:
    """A definition gets an outer node for this use; the inner one is shared, and checked once."""
    if type(proof) is Def:
        return Def((proof,), proof.label, (), span)
    return type(proof)(proof.parts, proof.label, proof.binders, span)


def read_matrix(parser: Parser, matrices: Matrices) -> Term:
    tokens = parser.tokens
    first = tokens.at
    tokens.at += 2
    rows = _rows(parser)
    tokens.close(")", first + 1)
    matrix = from_rows(rows, span=tokens.span_from(first))
    matrices[id(matrix)] = (matrix, rows)
    return matrix


def _rows(parser: Parser) -> list[list[Scalar]]:
    tokens = parser.tokens
    rows: list[list[Scalar]] = []
    while not rows or (tokens.accept(";") and tokens.kind != ")"):
        first = tokens.at
        rows.append([parser.scalars.expression()])
        while tokens.accept(","):
            rows[-1].append(parser.scalars.expression())
        if tokens.kind not in (";", ")"):
            raise tokens.unexpected("`,`, `;` or `)` in this matrix")
        if len(rows[-1]) != len(rows[0]):
            raise ParseError(
                f"row {len(rows)} has length {len(rows[-1])}, but row 1 has {len(rows[0])}",
                (tokens.span_from(first), ""),
            )
    return rows


def shaped(root: Term, prop: Prop, matrices: Matrices) -> Term:
    """A `matrix(…)` takes the shapes that are ascribed to it, or to a sum or multiple of it."""

    def concerns(term: Term) -> bool:
        return type(term) is Sum or type(term) is Prod or id(term) in matrices

    def change(term: Term) -> Term:
        if id(term) not in matrices:
            return term
        with errors_at(term.span):
            return from_rows(matrices[id(term)][1], prop.parts[0], prop.parts[1], term.span)

    return transform(root, concerns, change) if matrices and prop.head == IMPLIES else root

"""Reading the terms of Lineal and the vectorial calculus."""

from __future__ import annotations

from collections.abc import Mapping

from logic.errors import Error, ParseError, Source, Span
from logic.lineal import encodings
from logic.lineal.terms import (
    RELEASE,
    TENSOR,
    Ann,
    App,
    Binder,
    Def,
    Free,
    Lam,
    Null,
    Scaled,
    Sum,
    Term,
    Var,
    defined,
)
from logic.lineal.type_parser import TypeParser
from logic.lineal.types import Type
from logic.scalars import Scalar
from logic.support.blocks import errors_at
from logic.support.recursion import Recursion
from logic.syntax.grammar import Declared, LinearGrammar, Operators
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.scope import look_up
from logic.syntax.tokens import END, NUMBER, WORD, Tokens

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = Operators([WORD, NUMBER, "let", *"([{\\√"], "⊗")


class Parser(LinearGrammar[Term, Type]):
    """Without a table of `types`, annotations are refused."""

    free_names = True

    def __init__(
        self,
        tokens: Tokens,
        terms: Mapping[str, Term | None],
        scalars: Mapping[str, Scalar | None],
        types: Mapping[str, Type | None] | None,
    ) -> None:
        super().__init__(tokens, _OPERATORS)
        self.terms = terms
        self.scalars = ScalarParser(tokens, scalars, self.bound, terms, "term")
        self._types = None if types is None else TypeParser(tokens, types, scalars)

    @property
    def types(self) -> TypeParser:
        if self._types is None:
            raise untyped(self.tokens.span(self.tokens.at - 1))
        return self._types

    def prop(self) -> Type:
        return self.types.type()

    def prop_of_variable(self, *, before_dot: bool = False) -> Type:
        return self.types.unit("the type of a variable", before_dot=before_dot)

    def applied(self, function: Term, argument: Term, span: Span) -> Term:
        return App((function, argument), None, span)

    def scaled(self, factor: Scalar | None, operand: Term, span: Span) -> Term:
        assert factor is not None  # a bare • is not in this calculus
        return Scaled((operand,), factor, span)

    def tensor(self, span: Span) -> Term:
        return TENSOR

    def summed(self, summands: list[tuple[Term, Span]]) -> Term:
        return Sum(tuple(summand for summand, _ in summands), None, summands[-1][1])

    def abstraction(self, binder: Declared, body: Term, span: Span) -> Term:
        return Lam((body,), Binder(binder.name, binder.prop), span)

    def leaf(self, is_argument: bool) -> Term | None:
        tokens = self.tokens
        kind, name, span = tokens.kind, tokens.text(tokens.at), tokens.span(tokens.at)
        if kind == NUMBER or kind == "√":
            if self.scalars.after_coefficient() in self.scalars.times:
                raise ParseError("a product that is an argument needs brackets", (span, ""))
            if name != "0":
                note = "a multiple of t is written 2 * t, and 0 is the null vector"
                raise ParseError("a scalar is not a term", (span, ""), notes=[note])
            tokens.at += 1
            return Null(span=span)
        if kind != WORD:
            return None
        tokens.at += 1
        if name in self.bound:
            meaning = self.bound.meaning(name)
            return Var((), meaning, span) if isinstance(meaning, int) else Free((), name, span)
        if name in self.terms:
            return _placed(look_up(self.terms, name, span), span)
        called = tokens.kind == "(" and tokens.touching(tokens.at)
        if called and name in ("matrix", "vector"):
            return self._array(name)
        return Free((), name, span)

    def _array(self, name: str) -> Term:
        tokens = self.tokens
        first = tokens.at - 1
        rows: list[list[Scalar]] = [[]]
        while tokens.at == first + 1 or tokens.kind in (",", ";"):
            tokens.at += 1
            if name == "matrix" and tokens.kinds[tokens.at - 1] == ";":
                if tokens.kind == ")":
                    break
                rows.append([])
            rows[-1].append(self.scalars.expression())
        tokens.close(")", first + 1, f"`,` or `)` in this {name}")
        span = tokens.span_from(first)
        with errors_at(span):
            built = encodings.matrix(rows) if name == "matrix" else encodings.vector(rows[0])
        # Where definitions are shown by name, this is shown as it was written.
        words = (tokens.text(k) + " " * (tokens.kinds[k] in ",;") for k in range(first, tokens.at))
        return _placed(defined(built, "".join(words)), span)

    def compound(self) -> Recursion[Term]:
        kind = self.tokens.kind
        if kind in _CLOSERS:
            return self._bracketed(kind)
        if kind == "\\":
            return self.function()
        if kind == "let":
            return self.let()
        raise self.tokens.unexpected("a term")

    def _bracketed(self, opener: str) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        term: Term = yield self.bound.under([""] * (opener == "["), self.subterm())
        stated = self.annotation() if opener == "(" else None
        tokens.close(_CLOSERS[opener], first)
        span = tokens.span_from(first)
        if opener == "[":
            return Lam((term,), Binder(""), span)
        if opener == "{":
            return App((term, RELEASE), None, span)
        return term if stated is None else Ann((term,), stated, span)


def untyped(span: Span) -> ParseError:
    note = "the logic Vectorial has the same terms, with types"
    return ParseError("Lineal has no types", (span, ""), notes=[note])


def _placed(term: Term, span: Span) -> Term:
    return type(term)(term.parts, term.label, span) if type(term) in (Def, Ann) else term


def parse_term(text: str, definitions: Mapping[str, Term]) -> Term:
    parser = Parser(Tokens(Source(text)), definitions, {}, {})
    term = parser.term()
    parser.tokens.expect(END, "the end of the term")
    return term


def as_term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, str):
        return parse_term(value, {})
    kind = f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")
    raise Error(f"expected a term of Lineal or its text, not a value of type {kind}")

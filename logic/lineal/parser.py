"""Reading the terms of Lineal and the vectorial calculus."""

from __future__ import annotations

from collections.abc import Mapping

from logic.errors import Error, ParseError, Source, Span
from logic.lineal import encodings
from logic.lineal.reading import TIMES, Binders, Coefficients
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
from logic.scalars import MINUS_ONE, Scalar
from logic.support.recursion import Recursion, run
from logic.syntax.scope import faulty
from logic.syntax.tokens import END, NUMBER, WORD, Tokens

_OPERAND_STARTS = {WORD, NUMBER, "(", "[", "{", "\\", "let", "√"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Parser:
    """Reads at the cursor of `tokens`. Without a table of `types`, annotations are refused."""

    def __init__(
        self,
        tokens: Tokens,
        terms: Mapping[str, Term | None],
        scalars: Mapping[str, Scalar | None],
        types: Mapping[str, Type | None] | None,
    ) -> None:
        self.tokens = tokens
        self.terms = terms
        self.bound = Binders()
        self.hypotheses: dict[str, Type] = {}
        self.scalars = Coefficients(tokens, scalars, self, "term", terms)
        self.types = None if types is None else TypeParser(tokens, types, scalars)

    def __contains__(self, name: object) -> bool:
        """Whether a name is a variable, which no scalar may mention."""
        return name in self.bound or name in self.hypotheses

    def term(self) -> Term:
        return run(self._sum())

    def annotation(self, *, of_variable: bool = False, before_dot: bool = False) -> Type | None:
        """`: T`, if that is next."""
        tokens = self.tokens
        if not tokens.accept(":"):
            return None
        if self.types is None:
            raise untyped(tokens.span(tokens.at - 1))
        if of_variable:
            return self.types.unit("the type of a variable", before_dot=before_dot)
        return self.types.type()

    def context(self) -> None:
        """`x : U, y : V |-`, with the turnstile, into `hypotheses`."""
        tokens = self.tokens
        while not tokens.accept("|-"):
            if self.hypotheses:
                tokens.expect(",", "`,` or `|-`")
            name, span = tokens.name("the name of a hypothesis"), tokens.span(tokens.at - 1)
            if name in self.hypotheses:
                raise ParseError(f"the context has two hypotheses called {name}", (span, ""))
            if (unit := self.annotation(of_variable=True)) is None:
                raise tokens.unexpected("`:`")
            self.hypotheses[name] = unit

    def _sum(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        parts: list[Term] = []
        # Operators that still wait for their right operand: a scalar, or the left side of ⊗.
        waiting: list[tuple[int, Scalar | Term]] = []
        while True:
            waiting += self.scalars.prefixes()
            start = tokens.at
            operand = self._leaf() or (yield self._compound())
            while tokens.kind in _OPERAND_STARTS:
                argument = self._leaf() or (yield self._compound())
                operand = App((operand, argument), None, tokens.span_from(start))
            if tokens.accept("⊗"):
                waiting.append((start, operand))
                continue
            while waiting:
                start, left = waiting.pop()
                span = tokens.span_from(start)
                if isinstance(left, Term):
                    operand = App((App((TENSOR, left), None, span), operand), None, span)
                else:
                    operand = Scaled((operand,), left, span)
            parts.append(operand)
            if tokens.kind == "-":
                waiting.append((tokens.at, MINUS_ONE))
            elif tokens.kind != "+":
                self.scalars.refuse_operator()
                return Sum(tuple(parts), None, tokens.span_from(first)) if parts[1:] else operand
            tokens.at += 1

    def _leaf(self) -> Term | None:
        """An operand with no term inside it, if one is next."""
        tokens = self.tokens
        kind, name, span = tokens.kind, tokens.text(tokens.at), tokens.span(tokens.at)
        if kind == NUMBER or kind == "√":
            if self.scalars.after_coefficient() in TIMES:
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
            return Var((), self.bound.index(name), span)
        if name in self.terms and name not in self.hypotheses:
            if (definition := self.terms[name]) is None:
                raise faulty(name).at(span)
            return _placed(definition, span)
        called = tokens.kind == "(" and tokens.touching(tokens.at) and name not in self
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
        try:
            built = encodings.matrix(rows) if name == "matrix" else encodings.vector(rows[0])
        except Error as error:
            raise error.at(span) from None
        # Where definitions are shown by name, this is shown as it was written.
        words = (tokens.text(k) + " " * (tokens.kinds[k] in ",;") for k in range(first, tokens.at))
        return _placed(defined(built, "".join(words)), span)

    def _compound(self) -> Recursion[Term]:
        kind = self.tokens.kind
        if kind in _CLOSERS:
            return self._bracketed(kind)
        if kind == "\\":
            return self._lambda()
        if kind == "let":
            return self._let()
        raise self.tokens.unexpected("a term")

    def _bracketed(self, opener: str) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        with self.bound.entered([""] * (opener == "[")):
            term: Term = yield self._sum()
        stated = self.annotation() if opener == "(" else None
        tokens.close(_CLOSERS[opener], first)
        span = tokens.span_from(first)
        if opener == "[":
            return Lam((term,), Binder(""), span)
        if opener == "{":
            return App((term, RELEASE), None, span)
        return term if stated is None else Ann((term,), stated, span)

    def _binder(self, *, of_lambda: bool = True) -> Binder:
        """`x`, `x : U` or `(x : U)`."""
        tokens = self.tokens
        opening = tokens.at
        bracketed = tokens.accept("(")
        name = tokens.name("the name of a variable")
        stated = self.annotation(of_variable=True, before_dot=of_lambda and not bracketed)
        if bracketed:
            tokens.close(")", opening)
        return Binder(name, stated)

    def _lambda(self) -> Recursion[Term]:
        tokens = self.tokens
        binders = tokens.binders(self._binder, free_names=True)
        with self.bound.entered([binder.name for _, binder in binders]):
            term: Term = yield self._sum()
        for start, binder in reversed(binders):
            term = Lam((term,), binder, tokens.span_from(start))
        return term

    def _let(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        name, stated = self._binder(of_lambda=False)
        binder = Binder(name, stated or self.annotation(of_variable=True))
        tokens.expect("=")
        value = yield self._sum()
        tokens.close("in", first)
        with self.bound.entered([name]):
            body = yield self._sum()
        span = tokens.span_from(first)
        return App((Lam((body,), binder, span), value), None, span)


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

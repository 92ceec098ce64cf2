"""Reading proof terms."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping
from typing import Any

from logic.diagnostics.wording import ContextName
from logic.errors import BuiltIn, ParseError, Source, Span
from logic.kernel import terms
from logic.kernel.props import AND, SUP, Prop
from logic.kernel.terms import (
    Ann,
    App,
    Binder,
    Case,
    Def,
    Free,
    Lam,
    Pair,
    Prod,
    Scale,
    Star,
    Sum,
    Sup,
    Term,
    Var,
    vector,
)
from logic.scalars import MINUS_ONE, Scalar
from logic.scalars.columns import SHORTEST_ARRAY, column_of
from logic.support.recursion import Recursion, run, without_collection
from logic.syntax.abbreviations import Matrices, read_call, read_ket, read_matrix, shaped
from logic.syntax.prop_parser import read_prop
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.scope import Scope, faulty
from logic.syntax.tokens import END, HOLE, NUMBER, WORD, Tokens
from logic.terms.shapes import balanced, vec

FORMS: dict[str, type[Term]] = {
    "scale": Scale,
    "absurd": terms.Absurd,
    "fst": terms.Fst,
    "snd": terms.Snd,
    "inl": terms.Inl,
    "inr": terms.Inr,
    "case": Case,
    "sup1": terms.Sup1,
    "sup2": terms.Sup2,
    "measure": terms.Measure,
    "prod": Prod,
}
ABBREVIATIONS = ("if", "zero", "matrix")
# `t ⊗ u` is read as this free variable applied to t and u, until the shape of t is known.
TENSOR = "⊗"

_OPERAND_STARTS = {*FORMS, WORD, NUMBER, HOLE, "star", "let", "\\", "(", "<", "[", "|", "|-", "√"}
_SCALAR_STARTS = {WORD, NUMBER, "(", "-", "√"}


class Parser:
    """Reads terms and propositions at the cursor of `tokens`."""

    def __init__(self, tokens: Tokens, scope: Scope | None = None) -> None:
        self.tokens = tokens
        self.scope = scope or Scope()
        # For each name in scope, the levels of its binders; a hypothesis has the level None.
        self.bound: dict[str, list[int | None]] = {}
        self.depth = 0
        self.scalars = ScalarParser(tokens, self.scope.scalars, self.bound, self.scope.proofs)
        self._proof_names: Mapping[str, Any] = ChainMap[str, Any](self.bound, self.scope.proofs)
        self._matrices: Matrices = {}
        self._hypotheses: dict[str, str] = {}
        self._has_tensor = False

    def assume(self, names: Iterable[str]) -> None:
        for name in names:
            self.bound[name] = [None]
            self._hypotheses[name] = name

    def context(self) -> dict[str, Prop]:
        """`x : A, y : B |-`, with the turnstile; the names are in scope from here on."""
        tokens = self.tokens
        context: dict[str, Prop] = {}
        while not tokens.accept("|-"):
            if context:
                tokens.expect(",", "`,` or `|-`")
            name = ContextName(tokens.name("the name of a hypothesis"))
            name.span = tokens.span(tokens.at - 1)
            if name in context:
                raise ParseError(f"the context has two hypotheses called {name}", (name.span, ""))
            tokens.expect(":")
            context[name] = self.prop()
        self.assume(context)
        return context

    def prop(self) -> Prop:
        return read_prop(self.tokens, self.scope.props)

    @without_collection
    def term(self) -> Term:
        return run(self.subterm())

    def complete(self, term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
        """Settle the notations whose meaning depends on what the term is to prove."""
        if prop is not None:
            term = shaped(term, prop, self._matrices)
        if self._has_tensor:
            from logic.syntax.tensors import elaborate_tensors

            term = elaborate_tensors(term, prop, context)
        return term

    def subterm(self) -> Recursion[Term]:
        """Sums, tensors, products and applications; only brackets and binders recurse."""
        tokens, kinds = self.tokens, self.tokens.kinds
        first = tokens.at
        total: Term | None = None
        # Operators that still wait for their right operand: a scalar, or the left side of ⊗.
        waiting: list[tuple[int, Scalar | Term | None]] = []
        while True:
            self._prefixes(waiting)
            start, operand = tokens.at, None
            while operand is None or kinds[tokens.at] in _OPERAND_STARTS:
                atom = self._leaf(operand is not None)
                if atom is None:
                    atom = yield self._compound()
                operand = (
                    atom if operand is None else App((operand, atom), span=tokens.span_from(start))
                )
            if tokens.accept(TENSOR):
                waiting.append((start, operand))
                continue
            while waiting:
                start, left = waiting.pop()
                span = tokens.span_from(start)
                if isinstance(left, Term):
                    self._has_tensor = True
                    operand = App(
                        (App((Free((), TENSOR, (), span), left), span=span), operand), span=span
                    )
                else:
                    operand = Prod((operand,), left, (), span)
            total = (
                operand if total is None else Sum((total, operand), span=tokens.span_from(first))
            )
            if kinds[tokens.at] == "-":
                waiting.append((tokens.at, MINUS_ONE))
            elif kinds[tokens.at] != "+":
                if kinds[tokens.at] in ("*", "•", "/", "^"):
                    raise self._misplaced_operator()
                return total
            tokens.at += 1

    def _misplaced_operator(self) -> ParseError:
        operator = self.tokens.text(self.tokens.at)
        return ParseError(
            f"`{operator}` needs a scalar on its left, not a proof",
            (self.tokens.span(self.tokens.at), ""),
            notes=["the scalar comes first, as in 1/2 * t; as an argument, write f (2 * t)"],
        )

    def _prefixes(self, waiting: list[tuple[int, Scalar | Term | None]]) -> None:
        tokens = self.tokens
        while (kind := tokens.kinds[first := tokens.at]) in _SCALAR_STARTS or kind == "•":
            if kind == NUMBER and tokens.kinds[first + 1] == ".":
                return
            if kind == "-" and tokens.kinds[first + 1] == tokens.kinds[first + 2] == "-":
                follows = None  # a long run of signs is not scanned again at each one
            else:
                follows = self.scalars.after_coefficient(self._proof_names)
            if follows == "*" or follows == "•":
                waiting.append((first, self.scalars.coefficient()))
            elif kind == "•" or (kind == "-" and follows != "."):
                waiting.append((first, MINUS_ONE if kind == "-" else None))
            else:
                return
            tokens.at += 1

    def _leaf(self, is_argument: bool) -> Term | None:
        """An operand with no term inside it, if one is next."""
        tokens = self.tokens
        first = tokens.at
        kind = tokens.kinds[first]
        if kind in _SCALAR_STARTS:
            quick = kind == NUMBER and tokens.kinds[first + 1] == "."
            follows = "." if quick else self.scalars.after_coefficient(self._proof_names)
            if follows == ".":
                scalar = self.scalars.coefficient()
                tokens.at += 1
                if not tokens.accept("*"):
                    tokens.expect("star", "`*` after the dot of a scalar")
                return Star((), scalar, (), tokens.span_from(first))
            if kind == NUMBER or kind == "√":
                raise self._bare_scalar(is_argument and follows in ("*", "•"))
        if kind == WORD:
            return self._variable()
        if kind == "star" or kind == HOLE:
            tokens.at += 1
            span = tokens.span(first)
            return Free((), tokens.text(first), (), span) if kind == HOLE else Star(span=span)
        return read_ket(tokens) if kind == "|" or kind == "|-" else None

    def _bare_scalar(self, multiplies: bool) -> ParseError:
        first = self.tokens.at
        self.scalars.coefficient()
        span = self.tokens.span_from(first)
        if multiplies:
            return ParseError("a product that is an argument needs brackets", (span, "starts here"))
        return ParseError(
            "a scalar is not a proof",
            (span, ""),
            notes=["for a scalar a, the proof of Top is a.* and a multiple of t is a * t"],
        )

    def _variable(self) -> Term | None:
        tokens = self.tokens
        name, span = tokens.text(tokens.at), tokens.span(tokens.at)
        built_in = name in ABBREVIATIONS or name in self.scope.macros
        if built_in and name not in self._proof_names and tokens.kinds[tokens.at + 1] == "(":
            return read_matrix(self, self._matrices) if name == "matrix" else None
        tokens.at += 1
        if name in self.bound:
            if (level := self.bound[name][-1]) is None:
                return Free((), self._hypotheses[name], (), span)
            return Var((), self.depth - 1 - level, (), span)
        if name not in self.scope.proofs:
            return Free((), name, (), span)
        if (definition := self.scope.proofs[name]) is None:
            raise faulty(name).at(span)
        # The outer node places this use; the inner one is shared, and so is checked once.
        return Def((definition,), name, (), span)

    def _compound(self) -> Recursion[Term]:
        tokens = self.tokens
        kind = tokens.kind
        if kind == "(":
            return self._bracketed()
        if kind == "<" or kind == "[":
            return self._tuple()
        if kind == "\\":
            return self._lambda()
        if kind == "let":
            return self._let()
        if kind in FORMS:
            return self._form(FORMS[kind])
        if kind == WORD:
            return read_call(self)
        raise tokens.unexpected("a term")

    def _bracketed(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        term: Term = yield self.subterm()
        if not tokens.accept(":"):
            tokens.close(")", first)
            return term
        prop = self.prop()
        tokens.close(")", first)
        return Ann((shaped(term, prop, self._matrices),), prop, (), tokens.span_from(first))

    def _tuple(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        form, connective, closer = (Pair, AND, ">") if tokens.kind == "<" else (Sup, SUP, "]")
        items: list[Term] = []
        while not items or tokens.kinds[tokens.at] == ",":
            tokens.at += 1
            simple = tokens.kinds[tokens.at : tokens.at + 4]
            if simple == [NUMBER, ".", "*", ","] or simple == [NUMBER, ".", "*", closer]:
                items.append(self._leaf(False) or (yield self.subterm()))
            else:
                items.append((yield self.subterm()))
        tokens.close(closer, first, f"`,` or `{closer}`")
        span = tokens.span_from(first)
        if len(items) == 2:
            return form((items[0], items[1]), None, (), span)
        if len(items) >= SHORTEST_ARRAY:
            entries = [
                item.label for item in items if type(item) is Star and item.label is not None
            ]
            if len(entries) == len(items):
                return vector(vec(len(items), connective), column_of(entries), span)

        def join(left: Term, right: Term) -> Term:
            return form((left, right), span=_covering(left.span, right.span))

        whole = balanced(items, join)
        return whole if len(items) == 1 else form(whole.parts, span=span)

    def _bind(self) -> tuple[Binder, Prop | None]:
        """Read `x`, `x : A` or `(x : A)`."""
        tokens = self.tokens
        opening = tokens.at
        annotated = tokens.accept("(")
        binder = Binder(tokens.name("the name of a variable"), tokens.span(tokens.at - 1))
        if not annotated:
            return binder, self.prop() if tokens.accept(":") else None
        tokens.expect(":")
        prop = self.prop()
        tokens.close(")", opening)
        return binder, prop

    def _enter(self, binder: Binder) -> None:
        self.bound.setdefault(binder.name, []).append(self.depth)
        self.depth += 1

    def _leave(self, binder: Binder) -> None:
        self.depth -= 1
        self.bound[binder.name].pop()
        if not self.bound[binder.name]:
            del self.bound[binder.name]

    def _lambda(self) -> Recursion[Term]:
        tokens = self.tokens
        binders = tokens.binders(self._bind)
        for _, (binder, _) in binders:
            self._enter(binder)
        term: Term = yield self.subterm()
        for start, (binder, prop) in reversed(binders):
            self._leave(binder)
            term = Lam((term,), prop, (binder,), tokens.span_from(start))
        return term

    def _let(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        binder, prop = self._bind()
        tokens.expect("=")
        value = yield self.subterm()
        tokens.close("in", first)
        self._enter(binder)
        body = yield self.subterm()
        self._leave(binder)
        span = tokens.span_from(first)
        value = value if prop is None else shaped(value, prop, self._matrices)
        return App((Lam((body,), prop, (binder,), span), value), span=span)

    def _form(self, form: type[Term]) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        tokens.expect("(", f"`(` after {tokens.text(first)}")
        parts: list[Term] = []
        binders: list[Binder] = []
        for binds in form.binds:
            if parts:
                tokens.close(",", first + 1, f"`,` and the next part of {tokens.text(first)}")
            if binds:
                name = tokens.name("the name of a variable, as in `x. t`")
                binders.append(Binder(name, tokens.span(tokens.at - 1)))
                tokens.expect(".", "`.` after the bound variable")
                self._enter(binders[-1])
            parts.append((yield self.subterm()))
            if binds:
                self._leave(binders[-1])
        tokens.close(")", first + 1)
        return form(tuple(parts), None, tuple(binders), tokens.span_from(first))


def _covering(first: Span | None, last: Span | None) -> Span | None:
    return Span(first.source, first.start, last.end) if first and last else None


def parse_term(
    text: str | Source,
    prop: Prop | None = None,
    context: Mapping[str, Prop] | None = None,
    scope: Scope | None = None,
) -> Term:
    """The whole text as one term, which is meant to prove `prop` in `context`."""
    parser = Parser(Tokens(Source(text) if isinstance(text, str) else text), scope)
    parser.assume(context or ())
    term = parser.term()
    parser.tokens.expect(END, "the end of the term")
    return parser.complete(term, prop, context or {})


def parse_prop(text: str) -> Prop:
    tokens = Tokens(Source(text))
    prop = read_prop(tokens, {})
    tokens.expect(END, "a connective or the end of the proposition")
    return prop


def parse_scalar(text: str) -> Scalar:
    tokens = Tokens(Source(text))
    scalar = ScalarParser(tokens, {}).expression()
    tokens.expect(END, "an operator or the end of the scalar")
    return scalar


def template(text: str, **proofs: Term) -> Term:
    """A term in which the given names stand for closed proofs."""
    return parse_term(BuiltIn(text), scope=Scope(proofs=dict(proofs)))

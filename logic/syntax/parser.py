"""Reading proof terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Final

from logic.errors import BuiltIn, Error, ParseError, Source, Span, TypingError
from logic.kernel.props import AND, BANG, SUP, Prop
from logic.kernel.terms import (
    FORMERS,
    Ann,
    App,
    Bang,
    Binder,
    Def,
    Free,
    Hole,
    Lam,
    LetBang,
    LetTensor,
    Pair,
    Prod,
    Star,
    Sum,
    Sup,
    Tensor,
    Term,
    TypeApp,
    TypeLam,
    Unit,
    Var,
    vector,
)
from logic.scalars import MINUS_ONE, Scalar
from logic.scalars.columns import SHORTEST_ARRAY, column_of
from logic.support.names import ABBREVIATIONS, is_name
from logic.support.recursion import Recursion, run
from logic.syntax.abbreviations import (
    IDENTITY,
    Matrices,
    placed,
    read_call,
    read_ket,
    read_matrix,
    shaped,
)
from logic.syntax.algebra import composition, divided, read_suffixes
from logic.syntax.families import Clause, Expansion, Family, instance_name, read_arguments
from logic.syntax.grammar import Declared, LinearGrammar, Operators, R
from logic.syntax.loops import read_items
from logic.syntax.prop_parser import Surroundings, proposition, read_prop
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.scope import Scope, look_up
from logic.syntax.tokens import END, HOLE, NUMBER, WORD, Tokens
from logic.terms.shapes import balanced, vec

FORMS = {form.spelling[0]: form for form in FORMERS.values() if form.spelling}
# `t ⊗ u` is read as this hole applied to t and u, until the shape of t is known.
TENSOR = "⊗"

_OPERATORS: Final = Operators(
    [*FORMS, WORD, NUMBER, HOLE, "star", "let", "/\\", "|-", *"\\(<[|√"], "⊗∘@", "^†", "{!/"
)
# Propositions and proofs have separate names, so the variable of a Λ is in scope under this mark.
_TYPE = "Λ "
_SCALAR_STARTS: Final = {WORD, NUMBER, "(", "-", "√"}
# What may follow a name that starts a coefficient.
_IN_SCALARS: Final = frozenset(".*•/^(")
# Checks an instance of a family, and the proposition that its clause declares, if any.
Check = Callable[[Term, Prop | None], object]


class Parser(LinearGrammar[Term, Prop]):
    def __init__(
        self, tokens: Tokens, scope: Scope | None = None, check: Check | None = None
    ) -> None:
        super().__init__(tokens, _OPERATORS)
        self.check = check
        self.expansion = Expansion()
        self._loops = tokens.loops
        self.scope = scope or Scope()
        self.scalars = ScalarParser(tokens, self.scope.scalars, self.bound, self.scope.proofs)
        self.matrices: Matrices = {}
        self.has_tensor = False

    def whole(self, reading: Recursion[R]) -> R:
        try:
            return run(reading)
        except Error as error:
            self.expansion.name_uses(error)
            raise

    def prop(self, before_dot: bool = False) -> Prop:
        names = self.scope.props, self.scalars, self.expansion, self._type_variable
        return self.whole(proposition(Surroundings(*names, before_dot)))

    def prop_of_variable(self, *, before_dot: bool = False) -> Prop:
        return self.prop(before_dot)

    def complete(self, term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
        """Settle the notations whose meaning depends on what the term is to prove."""
        return term if prop is None else self.ascribed(term, prop)

    def proposition_of(self, term: Term) -> Prop | None:
        """What a term that uses no hypothesis proves; an error if it is no proof."""
        return None

    def definition(self, name: str, declared: Prop | None, body: Term) -> Term:
        body = self.complete(body, declared, {})
        stated = body if declared is None else Ann((body,), declared, (), body.span)
        # Checking a closed proof under its name also serves every later use of the name.
        return Def((stated,), name, (), body.span) if body.closed else stated

    def instance(
        self, family: Family, arguments: Sequence[Scalar], span: Span | None
    ) -> Recursion[Term]:
        """The proof that a family gives for these arguments, checked when it is first made."""
        family.require_arity(len(arguments), span)
        if self.scalars.skimming:
            return IDENTITY

        def read(clause: Clause, tokens: Tokens, given: Mapping[str, Scalar]) -> Recursion[Term]:
            parser = self.for_clause(family, clause, tokens, given)
            declared, body = yield parser.declaration()
            proof = parser.definition(instance_name(family.name, arguments), declared, body)
            if self.check:
                self.check(proof, declared)
            return proof

        return (yield self.expansion.instance(family, arguments, span, read))  # type: ignore[no-any-return]

    def for_clause(
        self, family: Family, clause: Clause, tokens: Tokens, given: Mapping[str, Scalar] | None
    ) -> Parser:
        """A parser for the body of a clause, which only skims it if no values are given."""
        scope = replace(clause.scope, proofs={**clause.scope.proofs, family.name: family})
        parser = type(self)(tokens, scope, self.check)
        parser.expansion = self.expansion
        self.expansion.enter(parser.scalars, clause, given)
        return parser

    def _type_variable(self, name: str) -> int | None:
        index = self.bound.meaning(_TYPE + name) if _TYPE + name in self.bound else None
        return index if isinstance(index, int) else None

    def applied(self, function: Term, argument: Term, span: Span) -> Term:
        return App((function, argument), None, (), span)

    def scaled(self, factor: Scalar | None, operand: Term, span: Span) -> Term:
        return Prod((operand,), factor, (), span)

    def tensor(self, span: Span) -> Term:
        self.has_tensor = True
        return Hole((), TENSOR, (), span)

    def joined(self, left: Term, operator: int, right: Term, span: Span) -> Term:
        if (symbol := self.tokens.text(operator)) == "⊗":
            return super().joined(left, operator, right, span)
        if symbol == "⊙":
            raise ParseError(
                "⊙ joins propositions, not proofs",
                (self.tokens.span(operator), ""),
                notes=["the proof of A ⊙ B is [t, u], and f after g is f ∘ g"],
            )
        return composition(left, right, span)

    def suffixed(self, operand: Term, start: int) -> Term:
        return read_suffixes(self, operand, start)

    def summed(self, summands: list[tuple[Term, Span]]) -> Term:
        total = summands[0][0]
        for summand, span in summands[1:]:
            total = Sum((total, summand), None, (), span)
        return total

    def abstraction(self, binder: Declared, body: Term, span: Span) -> Term:
        return Lam((body,), binder.prop, (Binder(binder.name, binder.span),), span)

    def ascribed(self, term: Term, prop: Prop) -> Term:
        return term if self.scalars.skimming else shaped(term, prop, self.matrices)

    def prefixes(self) -> list[tuple[int, Scalar | None]]:
        """A scalar may also start `a.*`, and a bare `•` has none."""
        tokens = self.tokens
        waiting: list[tuple[int, Scalar | None]] = []
        while (kind := tokens.kinds[first := tokens.at]) in _SCALAR_STARTS or kind == "•":
            after = tokens.kinds[first + 1]
            if (kind == NUMBER and after == ".") or (kind == WORD and after not in _IN_SCALARS):
                break
            if kind == "-" and after == tokens.kinds[first + 2] == "-":
                follows = None  # a long run of signs is not scanned again at each one
            else:
                follows = self.scalars.after_coefficient(self.scope.proofs)
            if follows == "*" or follows == "•":
                waiting.append((first, self.scalars.coefficient()))
            elif kind == "•" or (kind == "-" and follows != "."):
                waiting.append((first, MINUS_ONE if kind == "-" else None))
            else:
                break
            tokens.at += 1
        return waiting

    def leaf(self, is_argument: bool) -> Term | None:
        tokens = self.tokens
        first = tokens.at
        kind = tokens.kinds[first]
        if kind == WORD and self._at_big_lambda():
            return None
        if kind == WORD and tokens.kinds[first + 1] not in _IN_SCALARS:
            return self._variable()
        if kind in _SCALAR_STARTS:
            quick = kind == NUMBER and tokens.kinds[first + 1] == "."
            follows = "." if quick else self.scalars.after_coefficient(self.scope.proofs)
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
            return Hole((), tokens.text(first), (), span) if kind == HOLE else Star(span=span)
        return read_ket(tokens) if kind == "|" or kind == "|-" else None

    def _bare_scalar(self, multiplies: bool) -> ParseError:
        first = self.tokens.at
        self.scalars.coefficient()
        span = self.tokens.span_from(first)
        if multiplies:
            return ParseError("a product that is an argument needs brackets", (span, "starts here"))
        notes = ["for a scalar a, the proof of Top is a.* and a multiple of t is a * t"]
        tokens = self.tokens
        if (
            first > 1
            and tokens.kinds[first - 2 : first] == [WORD, "("]
            and tokens.touching(first - 1)
        ):
            notes.append(f"{tokens.text(first - 2)} is not defined with parameters")
        return ParseError("a scalar is not a proof", (span, ""), notes=notes)

    def _variable(self) -> Term | None:
        tokens = self.tokens
        name, span = tokens.text(tokens.at), tokens.span(tokens.at)
        built_in = name in ABBREVIATIONS or name in self.scope.macros
        called = built_in and tokens.kinds[tokens.at + 1] == "("
        if called and name not in self.bound and name not in self.scope.proofs:
            return read_matrix(self, self.matrices) if name == "matrix" else None
        tokens.at += 1
        if name in self.bound:
            meaning = self.bound.meaning(name)
            return (Var if isinstance(meaning, int) else Free)((), meaning, (), span)
        if name not in self.scope.proofs:
            if self.scalars.skimming or name in self.scalars.given:
                raise self._undefined(name, span)
            return Free((), name, (), span)
        proof = look_up(self.scope.proofs, name, span)
        if not isinstance(proof, Family):
            # The outer node places this use; the inner one is shared, and so is checked once.
            return Def((proof,), name, (), span)
        if tokens.kind != "(":
            raise proof.without_arguments(span)
        tokens.at -= 1
        return None

    def _undefined(self, name: str, span: Span) -> TypingError:
        notes = []
        if name in self.scalars.given:
            notes = [f"{name} is a scalar, not a term; a proof is passed to a function, \\x. t"]
        return TypingError(f"{name} is not defined", (span, ""), notes=notes)

    def _use(self, family: Family) -> Recursion[Term]:
        first, self.tokens.at = self.tokens.at, self.tokens.at + 1
        arguments = read_arguments(self.scalars)
        span = self.tokens.span_from(first)
        return placed((yield self.instance(family, arguments, span)), span)

    def compound(self) -> Recursion[Term]:
        tokens = self.tokens
        kind = tokens.kind
        if kind == "(":
            return self._bracketed()
        if kind == "<" or kind == "[":
            return self._tuple()
        if kind == "\\":
            return self.function()
        if kind == "let":
            after = tokens.kinds[tokens.at + 1 : tokens.at + 4]
            return (
                self._let_pattern() if after[0] == "!" or after == ["(", WORD, ","] else self.let()
            )
        if kind == "!":
            return self._bang()
        if kind == "/\\" or (kind == WORD and self._at_big_lambda()):
            return self._big_lambda()
        if kind in FORMS:
            return self._form(FORMS[kind])
        if kind == WORD:
            family = self.scope.proofs.get(tokens.text(tokens.at))
            return self._use(family) if isinstance(family, Family) else read_call(self)
        raise tokens.unexpected("a term")

    def _bracketed(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        term = yield from self.subterm()
        if tokens.kind == ",":
            return (yield self._tensor(term, first))  # type: ignore[no-any-return]
        prop = self.annotation()
        tokens.close(")", first)
        if prop is None:
            return term
        return Ann((self.ascribed(term, prop),), prop, (), tokens.span_from(first))

    def _tuple(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        form, connective, closer = (Pair, AND, ">") if tokens.kind == "<" else (Sup, SUP, "]")
        if tokens.kinds[first : first + 2] == ["<", ">"]:
            tokens.at += 2
            return Unit(span=tokens.span_from(first))
        items: list[Term] = []
        while tokens.at == first or tokens.kinds[tokens.at] == ",":
            tokens.at += 1
            simple = tokens.kinds[tokens.at : tokens.at + 4]
            if simple == [NUMBER, ".", "*", ","] or simple == [NUMBER, ".", "*", closer]:
                items.append(self.leaf(False) or (yield self.subterm()))
            elif tokens.at in self._loops:
                items += yield read_items(self, self.subterm)
            else:
                items.append((yield from self.subterm()))
        tokens.close(closer, first, f"`,` or `{closer}`")
        span = tokens.span_from(first)
        if not items:
            raise ParseError("these loops give no entry, and a vector needs one", (span, ""))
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

    def _tensor(self, left: Term, first: int) -> Recursion[Term]:
        """The rest of `(t, u)`. More than two components nest to the right, as `*` does."""
        tokens, items = self.tokens, [left]
        while tokens.accept(","):
            items.append((yield from self.subterm()))
        tokens.close(")", first, "`,` or `)`")
        rest = items.pop()
        while len(items) > 1:
            rest = Tensor((item := items.pop(), rest), span=_covering(item.span, rest.span))
        return Tensor((left, rest), span=tokens.span_from(first))

    def _bang(self) -> Recursion[Term]:
        first = self.tokens.at
        self.tokens.at += 1
        operand = self.leaf(True) or (yield self.compound())
        return Bang((operand,), span=self.tokens.span_from(first))

    def _let_pattern(self) -> Recursion[Term]:
        """`let !x = t in u`, or `let (x, y) = t in u`, whose pattern may be longer."""
        tokens = self.tokens
        first, tokens.at = tokens.at, tokens.at + 2
        prop: Prop | None
        if reusable := tokens.kinds[first + 1] == "!":
            x = self.binder(before_dot=False)
            binders, prop = [Binder(x.name, x.span)], x.prop and Prop(BANG, x.prop)
        else:
            binders = [self._named()]
            while tokens.accept(","):
                # Each further name needs a variable for the rest of the tensor.
                binders[-1:-1] = [Binder("")] * (len(binders) > 1)
                binders.append(self._named())
            tokens.close(")", first + 1, "`,` or `)`")
            prop = self.annotation()
        tokens.expect("=")
        value = yield self.subterm()
        value = value if prop is None else Ann((value,), prop, (), value.span)
        tokens.close("in", first)
        body = yield self.bound.under([binder.name for binder in binders], self.subterm())
        span = tokens.span_from(first)
        if reusable:
            return LetBang((value, body), None, tuple(binders), span)
        for k in reversed(range(0, len(binders), 2)):
            halves = binders[k], binders[k + 1] if binders[k + 1].name else Binder("rest")
            body = LetTensor((Var((), 0, (), span) if k else value, body), None, halves, span)
        return body  # type: ignore[no-any-return]

    def _named(self, wanted: str = "the name of a variable") -> Binder:
        return Binder(self.tokens.name(wanted), self.tokens.span(self.tokens.at - 1))

    def _at_big_lambda(self) -> bool:
        """Λ is a letter, so `ΛX.` binds only if it is not the scalar of `ΛX.*`."""
        tokens = self.tokens
        if not tokens.starts_with("Λ"):
            return False
        count = tokens.names_before_dot(tokens.at)
        is_alone = tokens.text(tokens.at) == "Λ"
        return count > is_alone and tokens.kinds[tokens.at + count + 1] not in ("*", "star")

    def _big_lambda(self) -> Recursion[Term]:
        tokens = self.tokens
        first, tokens.at = tokens.at, tokens.at + 1
        joined = tokens.text(first)[1:] if tokens.kinds[first] == WORD else ""
        if joined and not is_name(joined):
            raise ParseError(f"{joined} cannot be the name of a variable", (tokens.span(first), ""))
        binders = [Binder(joined, tokens.span(first)) if joined else self._named()]
        while tokens.kind == WORD:
            binders.append(self._named())
        tokens.expect(".", "`.` after the bound variables")
        term: Term = yield self.bound.under([_TYPE + x.name for x in binders], self.subterm())
        for binder in reversed(binders):
            term = TypeLam((term,), None, (binder,), tokens.span_from(first))
        return term

    def applied_to_next(self, function: Term, start: int) -> Recursion[Term | None]:
        """`f !t`, `t {A}`, `t {_}` or `t/a`; but the `!` of the claim `!~` ends the term."""
        tokens = self.tokens
        first = tokens.at
        if tokens.kind == "/":
            return divided(self, function, start)
        if tokens.kind == "!":
            if tokens.kinds[first + 1] in ("~", "≈"):
                return None
            return App((function, (yield self._bang())), span=tokens.span_from(start))
        inferred = tokens.text(first + 1) == "_" and tokens.kinds[first + 2] == "}"
        tokens.at += 1 + inferred
        instance = None if inferred else self.prop()
        tokens.close("}", first, "a connective or `}`")
        return TypeApp((function,), instance, (), tokens.span_from(start))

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
            part = self.subterm()
            if binds:
                names = [self._named("the name of a variable, as in `x. t`") for _ in range(binds)]
                binders += names
                tokens.expect(".", "`.` after the bound variable")
                part = self.bound.under([x.name for x in names], part)
            parts.append((yield from part))
        tokens.close(")", first + 1)
        return form(tuple(parts), None, tuple(binders), tokens.span_from(first))


def _covering(first: Span | None, last: Span | None) -> Span | None:
    return Span(first.source, first.start, last.end) if first and last else None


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
    parser = Parser(Tokens(BuiltIn(text)), Scope(proofs=dict(proofs)))
    term = parser.term()
    parser.tokens.expect(END, "the end of the term")
    return term

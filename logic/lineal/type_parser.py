"""Reading the types of the vectorial calculus."""

from __future__ import annotations

from collections.abc import Mapping

from logic.errors import ParseError, Source, TypingError
from logic.lineal.types import Arrow, Atom, Bound, Forall, Superposition, Type, superpose
from logic.scalars import MINUS_ONE, ONE, Scalar
from logic.support.recursion import Recursion, run
from logic.syntax.grammar import Variables
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.scope import look_up
from logic.syntax.tokens import END, WORD, Tokens


class TypeParser:
    def __init__(
        self,
        tokens: Tokens,
        types: Mapping[str, Type | None],
        scalars: Mapping[str, Scalar | None],
    ) -> None:
        self.tokens = tokens
        self.types = types
        self.bound = Variables()
        self.scalars = ScalarParser(tokens, scalars, self.bound, noun="type")

    def type(self) -> Type:
        return run(self._arrow())

    def unit(self, role: str, *, before_dot: bool = False) -> Type:
        """With `before_dot`, as in `λx:U.t`, a dot ends the type and does not multiply."""
        first, times = self.tokens.at, self.scalars.times
        self.scalars.times = [sign for sign in times if sign != "." or not before_dot]
        found = self.type()
        self.scalars.times = times
        return self._as_unit(found, first, role)

    def _as_unit(self, found: Type, first: int, role: str) -> Type:
        if type(found) is Superposition:
            raise TypingError(
                f"{role} must be a unit type",
                (self.tokens.span_from(first), "this is a linear combination"),
                notes=["`->` and forall reach as far as they can: write a * (U -> T) + (V -> R)"],
            )
        return found

    def _arrow(self) -> Recursion[Type]:
        tokens = self.tokens
        first = tokens.at
        terms: list[tuple[Scalar, Type]] = []
        while not terms or tokens.kind in ("+", "-"):
            factor: Scalar = MINUS_ONE if terms and tokens.kind == "-" else ONE
            tokens.at += bool(terms)
            for _, scalar in self.scalars.prefixes():
                factor *= scalar
            terms.append((factor, (yield self._operand())))
        self.scalars.refuse_operator()
        left = superpose(terms)
        if tokens.kind != "->":
            return left
        self._as_unit(left, first, "the domain of an arrow")
        tokens.at += 1
        return Arrow((left, (yield self._arrow())))

    def _operand(self) -> Recursion[Type]:
        tokens = self.tokens
        first = tokens.at
        if tokens.accept("("):
            inner: Type = yield self._arrow()
            tokens.close(")", first)
            return inner
        if tokens.text(first) in ("forall", "∀"):
            return (yield self._forall())  # type: ignore[no-any-return]
        name = tokens.text(first)
        if tokens.kind != WORD or name in self.bound or name not in self.types:
            self._variable("a type")
            return Bound((), self.bound.meaning(name)) if name in self.bound else Atom((), name)
        tokens.at += 1
        return look_up(self.types, name, tokens.span(first))

    def _forall(self) -> Recursion[Type]:
        tokens = self.tokens
        tokens.at += 1
        names = [self._variable("a type variable")]
        while tokens.kind == WORD:
            names.append(self._variable("a type variable"))
        tokens.expect(".", "`.` after the bound variables")
        first = tokens.at
        body: Type = yield self.bound.under(names, self._arrow())
        self._as_unit(body, first, "the body of forall")
        for name in reversed(names):
            body = Forall((body,), name)
        return body

    def _variable(self, wanted: str) -> str:
        name = self.tokens.name(wanted)
        if not name[0].isupper():
            raise ParseError(
                f"{name} is not {wanted}",
                (self.tokens.span(self.tokens.at - 1), ""),
                notes=["the name of a type variable starts with a capital letter"],
            )
        return name


def parse_type(text: str, types: Mapping[str, Type]) -> Type:
    parser = TypeParser(Tokens(Source(text)), types, {})
    found = parser.type()
    parser.tokens.expect(END, "the end of the type")
    return found

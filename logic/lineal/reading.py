"""What the parsers of terms and of types share: binders, coefficients and sums."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager

from logic.errors import ParseError
from logic.scalars import MINUS_ONE, Scalar
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.tokens import Tokens

TIMES = ("*", "•", ".")


class Binders:
    """The bound variables in scope."""

    def __init__(self) -> None:
        self._levels: dict[str, list[int]] = {}
        self._depth = 0

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(self._levels.get(name))

    def index(self, name: str) -> int:
        """The de Bruijn index of a name in scope."""
        return self._depth - 1 - self._levels[name][-1]

    @contextmanager
    def entered(self, names: Sequence[str]) -> Iterator[None]:
        for name in names:
            self._levels.setdefault(name, []).append(self._depth)
            self._depth += 1
        yield
        self._depth -= len(names)
        for name in names:
            self._levels[name].pop()


class Coefficients(ScalarParser):
    def __init__(
        self,
        tokens: Tokens,
        scalars: Mapping[str, Scalar | None],
        bound: Container[str],
        noun: str,
        terms: Container[str] = (),
    ) -> None:
        super().__init__(tokens, scalars, bound, terms)
        self.noun = noun
        self.times: tuple[str, ...] = TIMES

    def prefixes(self) -> list[tuple[int, Scalar]]:
        """The factors and signs in front of an operand, each with the token where it starts."""
        tokens, found = self.tokens, []
        while True:
            first = tokens.at
            # A long run of signs is not scanned again at each one.
            if (
                tokens.kinds[first : first + 2] != ["-", "-"]
                and self.after_coefficient() in self.times
            ):
                found.append((first, self._coefficient()))
            elif tokens.kind == "-":
                found.append((first, MINUS_ONE))
            else:
                return found
            tokens.at += 1

    def _coefficient(self) -> Scalar:
        try:
            return self.coefficient()
        except ParseError as error:
            if error.labels and (name := error.labels[0].span.text) in self.bound:
                message = f"{name} is a {self.noun}, so it cannot be part of a scalar"
                raise ParseError(message, *error.labels) from None
            raise

    def refuse_operator(self) -> None:
        tokens = self.tokens
        if tokens.kind in (*self.times, "/", "^"):
            raise ParseError(
                f"`{tokens.text(tokens.at)}` needs a scalar on its left, not a {self.noun}",
                (tokens.span(tokens.at), ""),
                notes=["the scalar comes first, as in 1/2 * t; as an argument, write f (2 * t)"],
            )

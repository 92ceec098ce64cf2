"""The names that statements have defined."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from logic.errors import Error, Span
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.scalars import Scalar

if TYPE_CHECKING:
    from logic.syntax.families import Family

T = TypeVar("T")

# The macro that `f†` stands for.
ADJOINT = "adjoint"


class FaultyName(Error):
    """A name is used whose own definition was rejected."""


class ContextName(str):
    """A hypothesis's name that knows where it was assumed."""

    span: Span

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


class Macro(NamedTuple):
    """A family of proofs from a library, written `name(argument, …)`.

    Each of `arguments` is `"scalar"`, `"term"` or `"prop"`; if `repeats`, the last may come
    any number of times from one, or from none by a `for`.
    A term may be open, so `build` must not put it under a binder.

    Before a name joined the library, `reject name(t)` held for every term t, and it must go on
    holding. So a late name has a `refusal`: the message of the TypingError for that form.
    """

    arguments: tuple[str, ...]
    build: Callable[..., Term]
    repeats: bool = False
    refusal: str = ""


@dataclass
class Scope:
    """Proofs, propositions and scalars have separate names. None marks a rejected definition."""

    proofs: dict[str, Term | Family | None] = field(default_factory=dict)
    props: dict[str, Prop | Family | None] = field(default_factory=dict)
    scalars: dict[str, Scalar | None] = field(default_factory=dict)
    macros: dict[str, Macro] = field(default_factory=dict)

    def restricted(self, names: Collection[str]) -> Scope:
        """What these names mean now, whatever is defined later."""

        def kept(table: Mapping[str, T]) -> dict[str, T]:
            return {name: table[name] for name in names if name in table}

        return Scope(kept(self.proofs), kept(self.props), kept(self.scalars), kept(self.macros))


def look_up(table: Mapping[str, T | None], name: str, span: Span) -> T:
    if (found := table[name]) is None:
        raise FaultyName(f"not checked, because the definition of {name} was rejected").at(span)
    return found

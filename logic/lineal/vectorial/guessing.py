"""What elaboration needs in order to go back: failures that can be caught, and recorded guesses."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from enum import Enum, auto

from logic.errors import Span
from logic.lineal.types import Type


class Mismatch(Exception):
    """Elaboration is stuck. Each `{}` of the message stands for the next of the types."""

    def __init__(
        self, span: Span | None, message: str, *types: Type, notes: Sequence[str] = ()
    ) -> None:
        self.span, self.message, self.types, self.notes = span, message, types, notes


class Guess(Enum):
    """A way to depart from what is usually best. The likeliest come first."""

    FROM_RESULT = auto()  # take a function's type from what its result should be
    INSTANTIATE = auto()  # where a polymorphic type could be kept
    UNFOLD = auto()  # check anew a definition that declares no type
    FUNCTION_FIRST = auto()  # let a redex's abstraction not see the types of its arguments
    COMMON_SHAPE = auto()  # give a variable what the unit types of its argument share
    REMATCH = auto()  # pair the terms of two sums in another way


Departures = frozenset[Guess | tuple[Guess, Hashable]]


class Guesses:
    """A departure is made everywhere, or at one place, or everywhere else."""

    def __init__(self, departures: Departures = frozenset()) -> None:
        self.departures = departures
        self.met: dict[tuple[Guess, Hashable], None] = {}
        self.doubted = False  # whether a way was given up for scalars that may be equal

    def says(self, guess: Guess, place: Hashable) -> bool:
        self.met[guess, place] = None
        return (guess in self.departures) != ((guess, place) in self.departures)

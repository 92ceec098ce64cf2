"""What a calculus provides so that statements can be run in it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from linlam.statements.reports import Result, Settings
from linlam.statements.spelling import Speller
from logic.errors import Error, ParseError
from logic.scalars import Scalar
from logic.support.blocks import amending_errors
from logic.support.names import STATEMENTS
from logic.syntax.abbreviations import at_ket
from logic.syntax.families import Family
from logic.syntax.grammar import Grammar
from logic.syntax.tokens import END, WORD, Tokens

# A `check` or `def` reports at most this much of its term and type.
SUMMARY_WIDTH = 2_000
# An error quotes at most this much of a result.
SKETCH_WIDTH = 200

T = TypeVar("T")
P = TypeVar("P")


@dataclass
class TraceLine:
    """A term of a reduction, and the step that led to it; the first has no rule."""

    parts: tuple[str, str, str]  # its text, around what the next step contracts
    rule: str = ""
    position: tuple[int, ...] = ()
    source: int = 0  # the number of the line that it comes from
    probability: Scalar | None = None  # only after a measurement
    # These are filled in as the lines are recorded.
    chance: Scalar | None = None  # of coming this way, once something has been measured
    next: list[int] = field(default_factory=list)
    cut: bool = False  # a limit stopped the trace here

    @property
    def text(self) -> str:
        return "".join(self.parts)


class Dialect(ABC):
    """Each method reads the rest of its statement from the tokens, and calls `end_of_statement`
    before it checks anything. In the tables of names, None marks a rejected definition.
    """

    gates: Path | None = None  # the `.lin` file that `import gates` reads

    def __init__(self, logic: str, settings: Settings) -> None:
        self.logic = logic
        self.settings = settings
        self.terms: dict[str, Any] = {}
        self.types: dict[str, Any] = {}
        self.scalars: dict[str, Scalar | None] = {}
        self.macros: dict[str, Any] = {}
        self.speller = Speller()

    def library(self, name: str) -> "Path | Dialect":
        """What `import name` brings in: a `.lin` file, or a dialect with its tables filled."""
        if name == "gates" and self.gates:
            return self.gates
        raise Error(
            f"the logic {self.logic} has no library called {name}",
            notes=[f'a file is imported by its path in quotes: import "{name}.lin"'],
        )

    @abstractmethod
    def read_type(self, tokens: Tokens) -> Any:
        """The right side of `type Name = …`."""

    @abstractmethod
    def define(self, tokens: Tokens, name: str) -> Result:
        """What follows `def name`; on success the name is put in `terms`."""

    def read_family(self, tokens: Tokens, keyword: str, name: str) -> Family:
        """What follows `def name` or `type Name` with parameters, as a family of one clause."""
        raise ParseError(
            f"the logic {self.logic} has no definitions with parameters",
            (tokens.span(tokens.at), ""),
        )

    @abstractmethod
    def check(self, tokens: Tokens) -> Result:
        """What follows `check` or `reject`. Only a TypingError or LinearityError is a rejection."""

    @abstractmethod
    def evaluate(self, tokens: Tokens) -> Result:
        """What follows `eval`. Unless `settings.evaluate`, it is only checked."""

    @abstractmethod
    def claim(self, tokens: Tokens) -> Result:
        """What follows `assert`; a ClaimError if it does not hold."""

    def trace(self, tokens: Tokens) -> Iterator[TraceLine]:
        """A term, then each step of its reduction. The eight logics have a richer trace instead."""
        raise NotImplementedError

    def suggesting_names(self, *built_in: str) -> AbstractContextManager[None]:
        """Say what was probably meant, in an error about a name that is not defined."""

        def suggest(error: Error) -> None:
            if (name := undefined_name(error)) and not error.notes:
                error.notes += self._meanings(name, built_in)

        return amending_errors(suggest)

    def _meanings(self, name: str, built_in: tuple[str, ...]) -> list[str]:
        if name in self.macros:
            return [f"{name} takes its arguments in brackets: {name}(...)"]
        if name in self.scalars or name in self.types:
            return [f"{name} is a {'scalar' if name in self.scalars else 'type'}, not a term"]
        meant = self.speller.closest(name, self.terms, self.macros, built_in)
        return [f"did you mean {meant}?"] if meant else []


def undefined_name(error: Error) -> str | None:
    """The name, if the error is that a name is not defined."""
    name, _, rest = error.message.partition(" ")
    return name if rest == "is not defined" else None


def end_of_statement(tokens: Tokens) -> None:
    if tokens.kind != END and tokens.kind not in STATEMENTS:
        raise tokens.unexpected("the end of the statement")


def stated_prop(parser: Grammar[T, P]) -> P | None:
    """The `: A` that may end a statement."""
    prop = parser.annotation()
    end_of_statement(parser.tokens)
    return prop


def read_definition(parser: Grammar[T, P]) -> tuple[P | None, T]:
    """What follows `def name`: the type, if one is declared, and the body."""
    declared, body = parser.whole(parser.declaration())
    end_of_statement(parser.tokens)
    return declared, body


def read_context(parser: Grammar[T, P]) -> dict[str, P]:
    """The `x : A |-` that may start a statement."""
    tokens = parser.tokens
    named = tokens.kinds[tokens.at : tokens.at + 2] == [WORD, ":"]
    empty = tokens.kind == "|-" and not at_ket(tokens)
    return parser.context() if empty or (named and "|-" in kinds_ahead(tokens)) else {}


def kinds_ahead(tokens: Tokens) -> Iterator[str]:
    """The kinds of the tokens that are left in this statement."""
    at = tokens.at
    while (kind := tokens.kinds[at]) != END and kind not in STATEMENTS:
        yield kind
        at += 1

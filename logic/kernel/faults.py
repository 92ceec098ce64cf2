"""Why a term is no proof, as data. `logic.diagnostics` puts it into words."""

from collections.abc import Collection
from typing import NamedTuple, TypeAlias

from logic.kernel.core import Core
from logic.kernel.props import Prop
from logic.kernel.systems import System
from logic.kernel.terms import Term

# A free variable's name, or a bound variable's level: the number of binders outside its own.
Hypothesis: TypeAlias = str | int


class Foreign(NamedTuple):
    written: Term | Prop
    system: System


class Unbound(NamedTuple):
    """A name that is not in the context, or an index that has no binder."""

    term: Term
    known: Collection[str]


class Mismatch(NamedTuple):
    term: Term
    expected: Prop
    found: Prop


class Circular(NamedTuple):
    term: Term


class Escaped(NamedTuple):
    """The proposition of the last node of the path has an eigenvariable that is out of scope."""

    path: list[Core]
    variable: str


class Unannotated(NamedTuple):
    """A term is instantiated, and nothing says which ∀ it proves."""

    term: Term


class Malformed(NamedTuple):
    """The core term is no instance of the rule for its term: a fault of whatever made it."""

    term: Term


class Unfinished(NamedTuple):
    """The term has holes, and no other fault."""

    core: Core


class Unused(NamedTuple):
    """The variable `number` of those that a term binds in one part."""

    term: Term
    part: int
    number: int


class UnusedHypothesis(NamedTuple):
    term: Term
    name: str


class UsedTwice(NamedTuple):
    """`path` goes from the root to the rule that splits its context."""

    path: list[Core]
    hypothesis: Hypothesis
    uses: tuple[Term, Term]


class Dropped(NamedTuple):
    """One part of a rule that shares its context lacks what another uses."""

    path: list[Core]
    part: int
    hypothesis: Hypothesis
    use: Term


class Promoted(NamedTuple):
    """A hypothesis that is not reusable is used under `!`."""

    path: list[Core]
    hypothesis: Hypothesis
    use: Term


Mistyping: TypeAlias = Foreign | Unbound | Mismatch | Circular | Escaped | Unannotated
Misuse: TypeAlias = Unused | UnusedHypothesis | UsedTwice | Dropped | Promoted
Fault: TypeAlias = Mistyping | Misuse | Malformed | Unfinished


class Refusal(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault

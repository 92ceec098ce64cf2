"""The answer to whether two programs are the same operation, and its wording."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.syntax.printer import sketch_term
from matrices.decisions.answers import Decision, undecided

# How far apart two programs in floats may be, unless the caller says.
TOLERANCE = 1e-9
# A smaller distance may be rounding alone, and refutes nothing whatever the tolerance.
ROUNDING = 1e-13
_WITNESS_WIDTH = 100_000


@dataclass(frozen=True, repr=False)
class Sameness(Decision):
    """The `witness` of a no is an input. `reason` says what differs there, or what a yes rests on.

    `distance` is the one found in floats; `error_bound` is the chance that a random yes is wrong.
    """

    evidence: Literal["exact", "random", "floats"] = "exact"
    distance: float | None = None
    error_bound: float | None = None

    def __str__(self) -> str:
        return f"{'yes' if self else 'no'}: {self.reason}"

    def as_json(self) -> dict[str, Any]:
        """A witness that is too long to be written out is null; the same seed gives it again."""
        witness = None if self.witness is None else sketch_term(self.witness, _WITNESS_WIDTH)
        return {
            "equivalent": bool(self),
            "reason": self.reason,
            "evidence": self.evidence,
            "distance": self.distance,
            "error_bound": self.error_bound,
            "witness": None if not witness or witness.endswith("...") else witness,
        }


def exactly(prop: Prop, how: str = "on a basis") -> Sameness:
    return Sameness(prop, None, f"they agree exactly, {how}")


def in_floats(prop: Prop, where: str, distance: float, tolerance: float) -> Sameness:
    reason = f"in floats, the distance {where} is {distance:.2g}, within {tolerance:g}"
    return Sameness(prop, None, reason, "floats", distance)


def refuted(prop: Prop, witness: Term, name: str, what: str, distance: float | None) -> Sameness:
    if distance is not None and distance <= ROUNDING:
        raise undecided(f"their distance, {distance:.2g}, may be rounding alone")
    evidence: Literal["exact", "floats"] = "exact" if distance is None else "floats"
    return Sameness(prop, witness, f"on {name}, {what}", evidence, distance)


def chances_differ(result: str, first: str, second: str) -> str:
    return f"the result {result} has probability {first} in the first and {second} in the second"


def states_differ(result: str, distance: float | None) -> str:
    what = f"the states that come with the result {result}" if result else "the final states"
    return f"{what} differ" + ("" if distance is None else f" (distance {distance:.3g})")

"""What the rest of the program asks of the prover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Literal, NamedTuple

from logic.elaboration.checking import check
from logic.errors import LimitError
from logic.kernel import terms
from logic.kernel.props import Prop
from logic.kernel.systems import System
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.search.clock import PROOF_NODES, Clock
from logic.search.deciding import decide, outline
from logic.search.derivations import Derivation, Drafter
from logic.search.drafts import Writer
from logic.search.formulas import Formulas, Sequent
from logic.search.outcomes import Refuted

TIMEOUT = 10
HOLE_STEPS = 30_000
_OUTLINE_NODES = 2_000
_SHORT_PROOF = 200
_GUESSED = "∀ was tried only on parts of the sequent"


class Answer(NamedTuple):
    """A proved goal has a `theorem`, and any other a `reason`."""

    status: Literal["proved", "unprovable", "undecided"]
    theorem: Theorem | None = None
    reason: str = ""


def answer(goal: Prop, context: Mapping[str, Prop], system: System, clock: Clock) -> Answer:
    try:
        sequent = _sequent(goal, context, {}, {}, system.linear, clock)
        found = _search(sequent, system, PROOF_NODES)
        if isinstance(found, Refuted):
            return Answer("unprovable", reason=found.reason)
        if found is None:
            return Answer("undecided", reason=_GUESSED)
        return Answer("proved", check(found[0], goal, context, system))
    except LimitError as error:
        return Answer("undecided", reason=error.message)


def provable(goal: Prop, hypotheses: Iterable[Prop], *, linear: bool, steps: int) -> bool:
    """Whether there is a proof, without making its term. A LimitError if that is undecided."""
    context = {str(k): prop for k, prop in enumerate(hypotheses)}
    outcome = decide(_sequent(goal, context, {}, {}, linear, Clock(steps=steps)))
    if outcome is None:
        raise LimitError(f"the search is undecided: {_GUESSED}")
    return isinstance(outcome, Derivation)


def _sequent(
    goal: Prop,
    must: Mapping[str, Prop],
    may: Mapping[str, Prop],
    reusable: Mapping[str, Prop],
    linear: bool,
    clock: Clock,
) -> Sequent:
    formulas = Formulas(clock)
    groups = (must, may, reusable) if linear else ({**reusable, **may, **must}, {}, {})
    first, second, third = ({x: formulas.of(p) for x, p in group.items()} for group in groups)
    return Sequent(formulas.of(goal), first, second, third, linear, formulas)


def _search(sequent: Sequent, system: System, most: int) -> tuple[Term, set[str]] | Refuted | None:
    """A term of at most so many nodes, with the hypotheses that it names."""
    with suppress(LimitError):
        if found := outline(sequent):
            size = _OUTLINE_NODES + 10 * len(found[0].formulas.known)
            return _written(*found, system, min(most, size))
    outcome = decide(sequent)
    return _written(sequent, outcome, system, most) if isinstance(outcome, Derivation) else outcome


def _written(
    sequent: Sequent, derivation: Derivation, system: System, most: int
) -> tuple[Term, set[str]]:
    draft = Drafter(sequent, lambda name: terms.Free((), name), most).draft(derivation)
    writer = Writer(system, sequent.formulas.clock, most)
    return writer.term(draft), writer.free

"""What the rest of the program asks of the prover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Literal, NamedTuple

from logic.diagnostics.wording import worded
from logic.elaboration.checking import check
from logic.errors import LimitError
from logic.kernel import props, terms
from logic.kernel.faults import Refusal
from logic.kernel.props import Prop
from logic.kernel.systems import System
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem, require_language
from logic.search.clock import PROOF_NODES, Clock
from logic.search.deciding import decide, outline
from logic.search.derivations import Derivation, Drafter, repetitive
from logic.search.drafts import Writer
from logic.search.formulas import Formulas, Sequent
from logic.search.outcomes import Refuted
from logic.support.collector import fewer_full_collections
from logic.terms.hypotheses import as_body

HOLE_STEPS = 30_000
_OUTLINE_NODES = 2_000
_CHECKING = 3  # times as long as writing the term
_SHORT_PROOF = 200
_GUESSED = "∀ was tried only on parts of the sequent and on constants"


class Answer(NamedTuple):
    """A proved goal has a `theorem`, and any other a `reason`."""

    status: Literal["proved", "unprovable", "undecided"]
    theorem: Theorem | None = None
    reason: str = ""


def require_expressible(written: Iterable[Prop], system: System) -> None:
    try:
        require_language(written, system)
    except Refusal as refusal:
        raise worded(refusal.fault) from None


@fewer_full_collections()
def answer(goal: Prop, context: Mapping[str, Prop], system: System, clock: Clock) -> Answer:
    require_expressible([*context.values(), goal], system)
    try:
        sequent = _sequent(goal, context, {}, {}, system.linear, clock)
        found = _search(sequent, system, PROOF_NODES, explain=True)
        if isinstance(found, Refuted):
            return Answer("unprovable", reason=found.reason)
        if found is None:
            return Answer("undecided", reason=_GUESSED)
        return Answer("proved", check(found[0], goal, context, system))
    except LimitError as error:
        return Answer("undecided", reason=error.message)


def fill(
    goal: Prop,
    system: System,
    *,
    must: Mapping[str, Prop],
    may: Mapping[str, Prop],
    reusable: Mapping[str, Prop],
    steps: int = HOLE_STEPS,
) -> Term | None:
    """A short proof for a hole, in which the hypotheses are free variables; or None.

    It uses each of `must` once, each of `may` at most once, and the `reusable` ones at will. The
    search is bounded by steps and not by time, so it always gives the same answer.
    """
    try:
        sequent = _sequent(goal, must, may, reusable, system.linear, Clock(steps=steps))
        if (found := _search(sequent, system, _SHORT_PROOF)) is None or isinstance(found, Refuted):
            return None
        term, named = found
        context = {**must, **{x: prop for x, prop in {**may, **reusable}.items() if x in named}}
        checked = term
        for name in [x for x in reusable if x in named and system.linear]:
            context[name] = Prop(props.BANG, reusable[name])
            checked = terms.LetBang((terms.Free((), name), as_body(checked, [name])))
        check(checked, goal, context, system)
    except LimitError:
        return None
    return term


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


def _search(
    sequent: Sequent, system: System, most: int, *, explain: bool = False
) -> tuple[Term, set[str]] | Refuted | None:
    """A term of at most so many nodes, with the hypotheses that it names."""
    with suppress(LimitError):
        if (found := outline(sequent)) and not repetitive(found[1]):
            size = _OUTLINE_NODES + 10 * len(found[0].formulas.known)
            return _written(*found, system, min(most, size))
    outcome = decide(sequent, explain=explain)
    return _written(sequent, outcome, system, most) if isinstance(outcome, Derivation) else outcome


def _written(
    sequent: Sequent, derivation: Derivation, system: System, most: int
) -> tuple[Term, set[str]]:
    clock = sequent.formulas.clock
    draft = Drafter(sequent, lambda name: terms.Free((), name), most).draft(derivation)
    writer, before = Writer(system, clock, most), clock.left
    term, size = writer.term(draft), writer.nodes.spent
    # The kernel keeps no time, so it gets only what it should be able to finish.
    if size > _OUTLINE_NODES and clock.left < _CHECKING * (before - clock.left):
        raise LimitError(f"a proof of {size:,} nodes was found, with no time to check it")
    return term, writer.free

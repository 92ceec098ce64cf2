"""Which methods are tried on a sequent, and in what order."""

from __future__ import annotations

from contextlib import suppress
from math import inf

from logic.errors import LimitError
from logic.search.counting import Counts
from logic.search.derivations import Derivation, Opened, repetitive
from logic.search.focusing import Focusing
from logic.search.formulas import ATOM, BANG, ONE, PLUS, TENSOR, Formulas, Sequent, occurrences
from logic.search.intuitionistic import Reusing, refute_erased
from logic.search.markings import explore
from logic.search.models import refute_in_models
from logic.search.nets import as_net
from logic.search.outcomes import Outcome, Refuted, briefly, race
from logic.search.planning import plan
from logic.syntax.prop_printer import sketch_prop

# Focusing finds the most readable proofs, and listing states the shortest, so each goes first.
_FOCUSING_ALONE = 6_000
_SHARING = 100_000
_LISTING_ALONE = 15_000
_GUIDED_ALONE = 60_000  # the planner's solver is slow to load


def decide(sequent: Sequent, *, explain: bool = False) -> Outcome | None:
    """None if every method ends without an answer, which takes a ∀.

    To `explain` is to prefer a countermodel, which says more than an exhausted search does.
    """
    clock = sequent.formulas.clock
    if sequent.linear and (refuted := _miscounted(sequent)):
        return refuted
    opened = Opened.of(sequent)
    if net := as_net(opened):
        shortest = race([(briefly(_LISTING_ALONE, explore(net), clock), 0)], clock)
        return shortest or race([(explore(net, guided=True), 0), (plan(net), _GUIDED_ALONE)], clock)
    focusing = Focusing(sequent).search()
    try:
        outcome = race([(briefly(_FOCUSING_ALONE, focusing, clock), 0)], clock)
        if explain and isinstance(outcome, Refuted):
            return _explained(sequent) or outcome
        if isinstance(outcome, Derivation) and repetitive(outcome):
            # A proof by lemmas states each of them once.
            shared = briefly(_SHARING, Reusing(opened).search(), clock)
            return race([(shared, 0)], clock) or outcome
        if outcome:
            return outcome
        reusing = Reusing(opened)
        if reusing.exact:
            return race([(reusing.search(), 0)], clock)
        methods = refute_erased(sequent), reusing.search(), refute_in_models(sequent), focusing
        return race([(method, 0) for method in methods], clock)
    finally:
        focusing.close()


def _explained(sequent: Sequent) -> Outcome | None:
    """A countermodel, if one is quickly found."""
    clock = sequent.formulas.clock
    for method in (refute_erased, *[refute_in_models] * sequent.linear):
        with suppress(LimitError):
            attempt = briefly(_FOCUSING_ALONE, method(sequent), clock)
            if refuted := race([(attempt, 0)], clock):
                return refuted
    return None


def outline(sequent: Sequent) -> tuple[Sequent, Derivation] | None:
    """A quick try for a short proof, which takes apart as little as it can.

    What is both assumed and wanted stays whole, as in `\\x. x`, and cases are put off.
    """
    clock = sequent.formulas.clock
    whole = sequent.read_as(Formulas(clock, vectors=True))
    found = occurrences(whole.goal, whole.hypotheses, clock)
    shared = {f for f, wanted in found if (f, not wanted) in found and f.kind not in (ATOM, ONE)}
    if shared:
        found = occurrences(whole.goal, whole.hypotheses, clock, lambda f: f not in shared)
    if opaque := {f.prop for f, wanted in found if f in shared and (f, not wanted) in found}:
        sequent = sequent.read_as(Formulas(clock, opaque, vectors=True))
    kinds = {(f.kind, wanted) for f, wanted in found if f.prop not in opaque}
    independent = sequent.linear and {(PLUS, False), (TENSOR, True)} <= kinds
    # Where hypotheses can be reused, other methods do better on a large goal.
    reuses = not sequent.linear or (BANG, False) in kinds
    steps = _FOCUSING_ALONE // 2 + (0 if reuses else 100 * len(sequent.formulas.known))
    for lazy, promising in ((True, independent), (False, opaque)):
        if promising:
            attempt = briefly(steps, Focusing(sequent, lazy=lazy).search(), clock)
            if isinstance(outcome := race([(attempt, 0)], clock), Derivation):
                return sequent, outcome
    return None


def _miscounted(sequent: Sequent) -> Refuted | None:
    groups = (sequent.must, 1, 1), (sequent.may, 0, 1), (sequent.reusable, 0, inf)
    uses = [(f, least, most) for group, least, most in groups for f in group.values()]
    if (found := Counts(sequent.formulas.clock).imbalance(sequent.goal, uses)) is None:
        return None
    more, less = ("given", "needed") if found[1] else ("needed", "given")
    return Refuted(f"{sketch_prop(found[0].prop)} is {more} more often than it is {less}")

"""Which methods are tried on a sequent, and in what order."""

from __future__ import annotations

from math import inf

from logic.search.counting import Counts
from logic.search.derivations import Derivation, Opened
from logic.search.focusing import Focusing
from logic.search.formulas import ATOM, ONE, Formulas, Sequent, occurrences
from logic.search.intuitionistic import Reusing, refute_erased
from logic.search.nets import as_net, explore
from logic.search.outcomes import Method, Outcome, Refuted, race
from logic.search.planning import plan
from logic.syntax.prop_printer import sketch_prop

# Focusing finds the most readable proofs, and listing states the shortest, so each goes first.
_FOCUSING_ALONE = 6_000
_LISTING_ALONE = 60_000


def decide(sequent: Sequent) -> Outcome | None:
    """None if every method ends without an answer, which takes a ∀."""
    clock = sequent.formulas.clock
    if sequent.linear and (refuted := _miscounted(sequent)):
        return refuted
    opened = Opened.of(sequent)
    if net := as_net(opened):
        return race([(explore(net), 0), (plan(net), _LISTING_ALONE)], clock)
    focusing = Focusing(sequent).search()
    try:
        outcome = race([(_for(_FOCUSING_ALONE, focusing, sequent), 0)], clock)
        if isinstance(outcome, Derivation):
            return outcome
        if outcome:  # a countermodel says more than an exhausted search does
            erased = _for(_FOCUSING_ALONE, refute_erased(sequent), sequent)
            return race([(erased, 0)], clock) or outcome
        reusing = Reusing(opened)
        if reusing.exact:
            return race([(reusing.search(), 0)], clock)
        return race([(refute_erased(sequent), 0), (reusing.search(), 0), (focusing, 0)], clock)
    finally:
        focusing.close()


def outline(sequent: Sequent) -> tuple[Sequent, Derivation] | None:
    """A quick proof that does not look into what is both assumed and wanted: `\\x. x`, say."""
    clock = sequent.formulas.clock
    whole = sequent.read_as(Formulas(clock, vectors=True))
    found = occurrences(whole.goal, whole.hypotheses, clock)
    shared = {f for f, wanted in found if (f, not wanted) in found and f.kind not in (ATOM, ONE)}
    if shared:
        found = occurrences(whole.goal, whole.hypotheses, clock, lambda f: f not in shared)
    if not (opaque := {f.prop for f, wanted in found if f in shared and (f, not wanted) in found}):
        return None
    coarse = sequent.read_as(Formulas(clock, opaque, vectors=True))
    steps = _FOCUSING_ALONE // 2 + 20 * len(coarse.formulas.known)
    outcome = race([(_for(steps, Focusing(coarse).search(), coarse), 0)], clock)
    return (coarse, outcome) if isinstance(outcome, Derivation) else None


def _for(steps: int, method: Method, sequent: Sequent) -> Method:
    """The first steps of a method, which can go on afterwards."""
    clock = sequent.formulas.clock
    stop = clock.spent + steps
    try:
        while clock.spent < stop:
            next(method)
            yield
    except StopIteration as ended:
        return ended.value  # type: ignore[no-any-return]
    return None


def _miscounted(sequent: Sequent) -> Refuted | None:
    groups = (sequent.must, 1, 1), (sequent.may, 0, 1), (sequent.reusable, 0, inf)
    uses = [(f, least, most) for group, least, most in groups for f in group.values()]
    if (found := Counts(sequent.formulas.clock).imbalance(sequent.goal, uses)) is None:
        return None
    more, less = ("given", "needed") if found[1] else ("needed", "given")
    return Refuted(f"{sketch_prop(found[0].prop)} is {more} more often than it is {less}")

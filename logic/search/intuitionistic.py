"""The methods that treat a sequent as an intuitionistic one."""

from __future__ import annotations

from logic.search.derivations import ABSURD, DRAFTED, Derivation, Drafter, Opened
from logic.search.drafts import Draft
from logic.search.formulas import Sequent
from logic.search.lemmas import Lemmas
from logic.search.outcomes import Method, Refuted
from logic.search.worlds import Worlds
from logic.support.words import counted


class Reusing:
    """The search for a proof in which every hypothesis is reusable, or can be made so.

    If it is `exact` it decides the sequent, as it always does outside the linear logics.
    """

    def __init__(self, opened: Opened) -> None:
        self._opened, sequent = opened, opened.sequent
        _, self._reusable, kept, sums, absurd = opened.hypotheses
        self._linear = [*kept, *sums]
        self._worlds = None
        storable = not sequent.linear or all(formula.storable for formula in self._linear)
        if storable and not absurd and not sequent.quantified:
            given, clock = [*self._reusable, *self._linear], sequent.formulas.clock
            self._worlds = Worlds(opened.goal, given, clock, linear=sequent.linear)
        self.exact = self._worlds is not None and self._worlds.exact and not sequent.may

    def search(self) -> Method:
        if absurd := self._opened.hypotheses.absurd:
            return self._opened.closed_by(Derivation(ABSURD, absurd))
        if self._worlds is None:
            return None
        sequent, goal = self._opened.sequent, self._opened.goal
        if (conclusion := (yield from self._worlds.search())) is None:
            return _countermodel(self._worlds, sequent) if self.exact else None

        def drafted(drafter: Drafter) -> Draft:
            reusable = {formula: drafter.take(formula, True) for formula in self._reusable}
            linear = [(formula, drafter.take(formula)) for formula in self._linear]
            lemmas = Lemmas(conclusion, sequent.formulas.clock, linear=sequent.linear)
            return lemmas.draft(goal, reusable, linear)

        return self._opened.closed_by(Derivation(DRAFTED, goal, (), drafted))


def refute_erased(sequent: Sequent) -> Method:
    """A linear proof is still a proof when hypotheses may be dropped and copied."""
    if sequent.quantified:
        return None
    worlds = Worlds(sequent.goal, sequent.hypotheses, sequent.formulas.clock, linear=False)
    return None if (yield from worlds.search()) else _countermodel(worlds, sequent)


def _countermodel(worlds: Worlds, sequent: Sequent) -> Refuted:
    size = counted(worlds.count, "world")
    even = ", even if hypotheses may be dropped and copied" * sequent.linear
    return Refuted(f"it fails in a Kripke model of {size}{even}")

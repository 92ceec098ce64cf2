"""The methods that treat a sequent as an intuitionistic one."""

from __future__ import annotations

from collections.abc import Hashable

from logic.kernel import props
from logic.kernel.props import BOT, TOP, Prop
from logic.search.derivations import DRAFTED, Derivation, Drafter, Opened
from logic.search.drafts import Draft
from logic.search.formulas import FORALL, Formula, Sequent
from logic.search.lemmas import Lemmas
from logic.search.outcomes import Method, Refuted
from logic.search.worlds import Worlds
from logic.support.walks import fold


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
    goal, given = sequent.goal, sequent.hypotheses
    if sequent.quantified:
        goal, *given = _two_valued(sequent)
    worlds = Worlds(goal, given, sequent.formulas.clock, linear=False)
    if (yield from worlds.search()) is not None:
        return None
    if sequent.quantified:
        return Refuted("it is false even classically, where propositions are true or false")
    return _countermodel(worlds, sequent)


def _countermodel(worlds: Worlds, sequent: Sequent) -> Refuted:
    size = "one world" if worlds.count == 1 else f"{worlds.count:,} worlds"
    even = ", even if hypotheses may be dropped and copied" * sequent.linear
    return Refuted(f"it fails in a Kripke model of {size}{even}")


def _two_valued(sequent: Sequent) -> list[Formula]:
    """⊥, and hypotheses that prove it if the sequent holds when ∀ ranges over ⊤ and ⊥."""
    formulas = sequent.formulas
    done: dict[Hashable, tuple[Prop, Formula]] = {}

    def parts(formula: Formula) -> tuple[Formula, ...]:
        if formula.kind == FORALL:
            return formulas.instance(formula, TOP), formulas.instance(formula, BOT)
        return formula.parts

    def expanded(formula: Formula, parts: list[Prop]) -> Prop:
        formulas.clock.spend(3)
        head = props.AND if formula.kind == FORALL else formula.prop.head
        return Prop(head, *parts) if parts else formula.prop

    goal, *given = (
        fold(f, expanded, parts, done=done) for f in (sequent.goal, *sequent.hypotheses)
    )
    return [formulas.of(prop) for prop in (BOT, Prop(props.IMPLIES, goal, BOT), *given)]

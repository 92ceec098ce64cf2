"""Propositions and sequents as the search sees them.

Two things matter to proofs and not to provability. `A @ B` has the rules of `A & B`, and a
measurement, which needs both of its branches, can give way to either one. A vector proposition
proves ⊤, and ⊤ proves it. Nor do sums and products prove anything that their parts do not.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from itertools import count
from typing import NamedTuple

from logic.kernel import props
from logic.kernel.props import Prop
from logic.search.clock import MEMORY, Clock, too_large
from logic.support.walks import fold

# The positive kinds come first: as hypotheses, they can be taken apart at once.
ONE, ZERO, TENSOR, PLUS, BANG, ATOM, TRUTH, WITH, IMPLIES, FORALL = range(10)
_KINDS = {
    props.BOT.head: ZERO,
    props.TENSOR: TENSOR,
    props.OR: PLUS,
    props.BANG: BANG,
    props.TRUTH.head: TRUTH,
    props.AND: WITH,
    props.SUP: WITH,
    props.IMPLIES: IMPLIES,
    props.FORALL: FORALL,
    props.TOP.head: ONE,
}
_MOST_FORMULAS = MEMORY // 600


class Formula:
    """`storable` says that A proves !A, so that it can be dropped and copied."""

    __slots__ = ("kind", "parts", "prop", "quantified", "storable")

    def __init__(self, kind: int, prop: Prop, parts: tuple[Formula, ...] = ()) -> None:
        self.kind, self.prop, self.parts = kind, prop, parts
        self.storable: bool = kind < ATOM and (kind == BANG or all(p.storable for p in parts))
        self.quantified: bool = kind == FORALL or any(part.quantified for part in parts)


class Formulas:
    """One formula for each proposition. Those that are `opaque` count as atoms."""

    def __init__(self, clock: Clock, opaque: Collection[Prop] = (), *, vectors: bool = False):
        """Unless `vectors` is set, a vector proposition counts as ⊤."""
        self.clock, self._opaque, self._vectors = clock, opaque, vectors
        self.known: dict[Hashable, tuple[Formula, Prop]] = {}

    def of(self, prop: Prop) -> Formula:
        return fold(prop, self._formula, self._parts, done=self.known)

    def _kind(self, prop: Prop) -> int:
        if prop in self._opaque:
            return ATOM
        return ONE if prop.dimension and not self._vectors else _KINDS.get(prop.head, ATOM)

    def _parts(self, prop: Prop) -> tuple[Prop, ...]:
        self.clock.spend()
        return () if self._kind(prop) in (ATOM, ONE, FORALL) else prop.parts

    def _formula(self, prop: Prop, parts: list[Formula]) -> Formula:
        self.clock.spend()
        if len(self.known) > _MOST_FORMULAS:
            raise too_large()
        return Formula(self._kind(prop), prop, tuple(parts))

    def instance(self, universal: Formula, witness: Prop) -> Formula:
        self.clock.spend(20)
        return self.of(props.instantiate(universal.prop.parts[0], witness))

    def new_atom(self, beside: Iterable[Formula]) -> Prop:
        """An atom for the variable of ∀-i. The choice is fixed, so that sequents recur."""
        taken: dict[Hashable, tuple[None, Prop]] = {}
        for formula in beside:
            fold(formula.prop, lambda *_: self.clock.spend(), done=taken)
        return next(atom for k in count() if id(atom := Prop(f"X'{k}")) not in taken)


class Sequent(NamedTuple):
    """The hypotheses that a proof must use, those that it may use once, and the reusable ones."""

    goal: Formula
    must: Mapping[str, Formula]
    may: Mapping[str, Formula]
    reusable: Mapping[str, Formula]
    linear: bool
    formulas: Formulas

    @property
    def hypotheses(self) -> list[Formula]:
        return [*self.must.values(), *self.may.values(), *self.reusable.values()]

    @property
    def quantified(self) -> bool:
        return any(formula.quantified for formula in (self.goal, *self.hypotheses))

    def read_as(self, formulas: Formulas) -> Sequent:
        must, may, reusable = (
            {name: formulas.of(formula.prop) for name, formula in group.items()}
            for group in (self.must, self.may, self.reusable)
        )
        return Sequent(formulas.of(self.goal.prop), must, may, reusable, self.linear, formulas)


def occurrences(
    goal: Formula,
    hypotheses: Iterable[Formula],
    clock: Clock,
    enters: Callable[[Formula], bool] = lambda _: True,
) -> dict[tuple[Formula, bool], None]:
    """Each subformula, with True where it has to be proved and False where it is assumed."""
    found: dict[tuple[Formula, bool], None] = {}
    pending = [*((formula, False) for formula in hypotheses), (goal, True)]
    while pending:
        clock.spend()
        if (occurrence := pending.pop()) not in found:
            found[occurrence] = None
            formula, wanted = occurrence
            for k, part in enumerate(formula.parts if enters(formula) else ()):
                pending.append((part, wanted != (formula.kind == IMPLIES and not k)))
    return found


class Opening(NamedTuple):
    """Hypotheses with their ⊤, ⊗ and ! taken apart, in the order of `opened`."""

    opened: list[Formula]
    reusable: list[Formula]
    kept: list[Formula]
    sums: list[Formula]
    absurd: Formula | None


def opening(hypotheses: Iterable[Formula], linear: bool, clock: Clock) -> Opening:
    found = Opening([], [], [], [], None)
    pending = list(hypotheses)[::-1]
    while pending:
        clock.spend()
        formula = pending.pop()
        if formula.kind == ZERO:
            return found._replace(absurd=formula)
        if formula.kind == PLUS:
            found.sums.append(formula)
        elif formula.kind >= ATOM:
            (found.kept if linear else found.reusable).append(formula)
        elif linear:
            found.opened.append(formula)
            if len(found.opened) > _MOST_FORMULAS:
                raise too_large()
            (found.reusable if formula.kind == BANG else pending).extend(formula.parts[::-1])
    return found

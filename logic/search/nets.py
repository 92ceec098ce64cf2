"""Sequents that are Petri nets: atoms are tokens, and reusable rules between tensors move them.

Such a sequent has a proof just when some sequence of firings leads from its tokens to its goal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from logic.search.clock import PROOF_NODES, Clock
from logic.search.derivations import INTRODUCE, OPEN, REUSE, USE, Derivation, Opened, Path
from logic.search.formulas import ATOM, IMPLIES, TENSOR, WITH, Formula, opening
from logic.support.walks import fold

Marking = Counter[Formula]


class Transition(NamedTuple):
    rule: Formula
    path: Path
    takes: Marking
    gives: Marking


class Net(NamedTuple):
    opened: Opened
    transitions: list[Transition]
    start: Marking
    target: Marking

    @property
    def clock(self) -> Clock:
        return self.opened.sequent.formulas.clock

    @property
    def places(self) -> dict[Formula, int]:
        moved = (marking for t in self.transitions for marking in (t.takes, t.gives))
        every = {place: None for marking in (self.start, self.target, *moved) for place in marking}
        return {place: k for k, place in enumerate(every)}

    def derivation(self, firings: Sequence[int]) -> Derivation:
        proof = _gathered(self.opened.goal)
        for k in reversed(firings):
            rule, path, takes, _ = self.transitions[k]
            self.clock.spend(5 + takes.total())
            onward = Derivation(OPEN, rule, (proof,), opening([path.end], True, self.clock).opened)
            proof = Derivation(REUSE, rule, (*map(_gathered, path.arguments()), onward), path)
        return self.opened.closed_by(proof)


def as_net(opened: Opened) -> Net | None:
    _, rules, tokens, sums, absurd = opened.hypotheses
    sequent, clock = opened.sequent, opened.sequent.formulas.clock
    if not rules or sums or absurd or sequent.may or not sequent.linear:
        return None
    start, target = _marking(tokens, clock), _marking([opened.goal], clock)
    if start is None or target is None:
        return None
    transitions: list[Transition] = []
    for rule in dict.fromkeys(rules):
        pending = [Path(rule)]
        while pending:
            clock.spend()
            path = pending.pop()
            if path.end.kind == IMPLIES:
                pending.append(Path(path.end.parts[1], path))
            elif path.end.kind == WITH:
                pending += [Path(part, path, side) for side, part in enumerate(path.end.parts)]
            else:
                takes, gives = _marking(path.arguments(), clock), _marking([path.end], clock)
                if takes is None or gives is None or len(transitions) > PROOF_NODES // 4:
                    return None
                transitions.append(Transition(rule, path, takes, gives))
    return Net(opened, transitions, start, target)


def _marking(formulas: Sequence[Formula], clock: Clock) -> Marking | None:
    _, reusable, kept, sums, absurd = opening(formulas, True, clock)
    atomic = not (reusable or sums or absurd) and all(token.kind == ATOM for token in kept)
    return Counter(kept) if atomic else None


def _gathered(tensor: Formula) -> Derivation:
    def rule(formula: Formula, parts: list[Derivation]) -> Derivation:
        if formula.kind == ATOM:
            return Derivation(USE, formula, (), Path(formula))
        return Derivation(INTRODUCE, formula, parts if formula.kind == TENSOR else ())

    return fold(tensor, rule)

"""Sequents that are Petri nets: atoms are tokens, and reusable rules between tensors move them.

Such a sequent has a proof just when some sequence of firings leads from its tokens to its goal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Sequence
from typing import NamedTuple

from logic.search.clock import MEMORY, PROOF_NODES, Clock, too_large
from logic.search.derivations import INTRODUCE, OPEN, REUSE, USE, Derivation, Opened, Path
from logic.search.formulas import ATOM, IMPLIES, TENSOR, WITH, Formula, opening
from logic.search.outcomes import Method, Refuted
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
    transitions = []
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


_WIDTH = 44  # bits for each place: no search lasts long enough to fill them


def explore(net: Net) -> Method:
    """Breadth first from both ends, so the firings are about as few as can be."""
    markings = [net.start, net.target, *(m for t in net.transitions for m in (t.takes, t.gives))]
    places = {place: k for k, place in enumerate({p: None for m in markings for p in m})}
    each = 150 + len(places) * _WIDTH // 7
    if each * len(markings) > MEMORY // 2:
        return None

    def packed(marking: Marking) -> int:
        net.clock.spend(1 + len(marking) * each // 2_000)
        return sum(count << _WIDTH * places[place] for place, count in marking.items())

    guards = packed(Counter(dict.fromkeys(places, 1 << _WIDTH - 1)))
    forward = [(packed(t.takes), packed(t.gives)) for t in net.transitions]
    moves = forward, [(gives, takes) for takes, gives in forward]
    frontiers = [[packed(net.start) | guards], [packed(net.target) | guards]]
    reached: list[dict[int, int | None]] = [{frontier[0]: None} for frontier in frontiers]

    def advance(side: int) -> Generator[None, None, int | None]:
        """One more firing from each marking at the edge. Gives a marking that both sides reach."""
        ours, theirs, frontier, frontiers[side] = (
            reached[side],
            reached[1 - side],
            frontiers[side],
            [],
        )
        for marking in frontier:
            for k, (takes, gives) in enumerate(moves[side]):
                if (rest := marking - takes) & guards == guards and (
                    new := rest + gives
                ) not in ours:
                    ours[new] = k
                    frontiers[side].append(new)
                    if new in theirs:
                        return new
            net.clock.spend(1 + len(forward) * each // 2_000)
            if len(ours) * each > MEMORY // 2:
                raise too_large()
            yield
        return None

    def retraced(side: int, marking: int) -> list[int]:
        firings = []
        while (k := reached[side][marking]) is not None:
            firings.append(k)
            marking += moves[side][k][0] - moves[side][k][1]
        return firings

    meeting = frontiers[0][0] if net.start == net.target else None
    while meeting is None:
        side = int(
            len(frontiers[1]) + len(reached[1]) // 8 < len(frontiers[0]) + len(reached[0]) // 8
        )
        meeting = yield from advance(side)
        if not frontiers[side]:
            count = len(reached[side])
            states = "1 state" if count == 1 else f"{count:,} states"
            if side:
                return Refuted(f"the rules lead to the goal from {states}, and this is not one")
            return Refuted(f"the rules lead from the hypotheses to {states}, and none is the goal")
    return net.derivation(retraced(0, meeting)[::-1] + retraced(1, meeting))

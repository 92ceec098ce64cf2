"""Petri nets with too many states to list: solve for how often each rule fires, then order them.

The solver works in floats, so it only suggests. Firings are replayed, and weights checked exactly.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Generator, Sequence
from fractions import Fraction
from math import ceil
from random import Random
from typing import Any

from logic.search.clock import PROOF_NODES
from logic.search.derivations import Derivation
from logic.search.formulas import Formula
from logic.search.markings import explore
from logic.search.nets import Marking, Net
from logic.search.outcomes import Method, Refuted, briefly
from logic.syntax.prop_printer import sketch_prop

# The solver cannot be interrupted, so it is never given long.
_LONGEST_CALL = 0.5
_LOADING = 0.8
_STEPS_PER_CALL = 3_000
_MOST_TRANSITIONS = 30_000
_STEPS_IN_PART = 20_000
_ORDERINGS = 6
_REPAIRS = 5
_REFINEMENTS = 60
_ROUNDING = 1e-6

Move = tuple[Marking, Marking]


def plan(net: Net) -> Method:
    if len(net.transitions) > _MOST_TRANSITIONS:
        return None
    if "scipy.optimize" not in sys.modules and net.clock.left < _LOADING:
        return None
    planner = Planner(net)
    if refuted := planner.weighed():
        return refuted
    return (yield from planner.search())


class Planner:
    def __init__(self, net: Net) -> None:
        from scipy.sparse import dok_array

        self.net, self.clock, self.random = net, net.clock, Random(0)
        forward = [(t.takes, t.gives) for t in net.transitions]
        # A firing sequence read backwards is one of the reversed net, so each end is treated alike.
        self.moves: tuple[list[Move], list[Move]] = forward, [(b, a) for a, b in forward]
        self.places = net.places
        effects: Any = dok_array((len(self.places), len(forward)))
        for k, (takes, gives) in enumerate(forward):
            self.clock.spend(10)
            for place in takes | gives:
                effects[self.places[place], k] = gives[place] - takes[place]
        self.effects = effects.tocsr()

    def _options(self) -> Any:
        self.clock.spend(_STEPS_PER_CALL + 10 * len(self.moves[0]))
        return {"time_limit": max(0.001, min(_LONGEST_CALL, self.clock.left))}

    def _change(self, ends: Sequence[Marking]) -> list[int]:
        return [ends[1][place] - ends[0][place] for place in self.places]

    def weighed(self) -> Refuted | None:
        """Weights for the atoms that no rule increases, under which the goal is the heavier."""
        from scipy.optimize import linprog

        change = self._change((self.net.start, self.net.target))
        zeros, costs = [0] * len(self.moves[0]), [-n for n in change]
        found = linprog(costs, self.effects.T, zeros, bounds=(-1, 1), options=self._options())
        if found.x is None:
            return None
        near = (Fraction(float(x)).limit_denominator(10_000) for x in found.x)
        weights = dict(zip(self.places, near, strict=True))

        def gains(before: Marking, after: Marking) -> bool:
            self.clock.spend(10)
            return sum(weights[p] * (after[p] - before[p]) for p in before | after) > 0

        if not gains(self.net.start, self.net.target) or any(gains(*m) for m in self.moves[0]):
            return None
        listed = [f"{sketch_prop(p.prop, 30)} weighs {w}" for p, w in weights.items() if w]
        shown = ", ".join(listed[:8]) + ", …" * (len(listed) > 8)
        others = " and other atoms 0" * (len(listed) < len(weights))
        return Refuted(f"if {shown}{others}, no rule adds weight, but the goal is heavier")

    def search(self) -> Method:
        """Where a plan cannot be ordered, a few firings at random from both ends may free it."""
        attempt = 0
        planned: set[int] = set()
        while True:
            ends = [Counter(self.net.start), Counter(self.net.target)]
            fired: tuple[list[int], list[int]] = [], []
            for _ in range(_REPAIRS if attempt else 1):
                for side in (0, 1) if attempt else ():
                    for _ in range(self.random.randrange(2 + min(attempt, 30))):
                        self._fire_any(side, ends[side], fired[side], range(len(self.moves[0])))
                if (counts := (yield from self._counts(ends, attempt))) is None:
                    break
                for turn in range(_ORDERINGS):
                    yield
                    reached, more = self._ordered(ends, counts, turn)
                    if reached[0] == reached[1]:
                        firings = fired[0] + more[0] + (fired[1] + more[1])[::-1]
                        return self.net.derivation(self._shortened(firings))
                planned.update(counts)
                ends, fired = reached, (fired[0] + more[0], fired[1] + more[1])
            attempt += 1
            # The rules that plans have used make a smaller net, whose states can be searched.
            part = self.net._replace(transitions=[self.net.transitions[k] for k in sorted(planned)])
            found = yield from briefly(
                _STEPS_IN_PART * attempt, explore(part, guided=True), self.clock
            )
            if isinstance(found, Derivation):
                return found

    def _counts(
        self, ends: list[Marking], attempt: int
    ) -> Generator[None, None, Counter[int] | None]:
        """Numbers of firings with the right total effect, in which no cycle lacks its tokens.

        Fractions are rounded up one at a time: the solver for whole numbers overruns its time.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp

        every = range(len(self.moves[0]))
        dead = {k for side in (0, 1) for k in self._starved(side, ends[side], every)[0]}
        least, most = [0] * len(every), [0 if k in dead else PROOF_NODES for k in every]
        costs = [1 + self.random.random() * min(attempt + 0.01, 4) for _ in every]
        change = self._change(ends)
        constraints = [LinearConstraint(self.effects, change, change)]
        for _ in range(_REFINEMENTS):
            yield
            bounds = Bounds(least, most)
            found = milp(costs, bounds=bounds, constraints=constraints, options=self._options())
            if found.x is None:
                return None
            amounts = {k: n for k, n in enumerate(found.x.tolist()) if n > _ROUNDING}
            if broken := [k for k, n in amounts.items() if abs(n - round(n)) > _ROUNDING]:
                nearest = max(broken, key=lambda k: amounts[k] % 1)
                least[nearest] = ceil(amounts[nearest])
                continue
            counts = Counter({k: round(n) for k, n in amounts.items()})
            cuts = [cut for side in (0, 1) if (cut := self._cut(side, ends[side], counts))]
            if not cuts:
                return counts if counts.total() < PROOF_NODES else None
            constraints.append(LinearConstraint(cuts, 1))
        return None

    def _starved(
        self, side: int, marking: Marking, among: Sequence[int]
    ) -> tuple[list[int], set[Formula]]:
        """The rules that cannot fire even if tokens are never used up, and the places reached."""
        moves, marked, starved = self.moves[side], set(+marking), list(among)
        while True:
            self.clock.spend(len(starved) // 3)
            still = []
            for k in starved:
                if marked.issuperset(moves[k][0]):
                    marked.update(moves[k][1])
                else:
                    still.append(k)
            if len(still) == len(starved):
                return still, marked
            starved = still

    def _cut(self, side: int, marking: Marking, counts: Counter[int]) -> list[int] | None:
        """If the plan takes from places that it never fills: some rule has to fill one first."""
        starved, marked = self._starved(side, marking, list(counts))
        if not starved:
            return None
        empty = {place for k in starved for place in self.moves[side][k][0]} - marked
        return [
            int(empty.isdisjoint(takes) and not empty.isdisjoint(gives))
            for takes, gives in self.moves[side]
        ]

    def _fire_any(
        self, side: int, marking: Marking, fired: list[int], among: Sequence[int]
    ) -> int | None:
        self.clock.spend(2 + len(among) // 8)
        for k in self.random.sample(among, len(among)):
            takes, gives = self.moves[side][k]
            if all(marking[place] >= count for place, count in takes.items()):
                marking.subtract(takes)
                marking.update(gives)
                fired.append(k)
                return k
        return None

    def _ordered(
        self, ends: list[Marking], counts: Counter[int], turn: int
    ) -> tuple[list[Marking], tuple[list[int], list[int]]]:
        """Fire as much of the plan as will go from one end, and then from the other."""
        left, reached = Counter(counts), [Counter(end) for end in ends]
        fired: tuple[list[int], list[int]] = [], []
        for side in (turn % 2, 1 - turn % 2):
            while (k := self._fire_any(side, reached[side], fired[side], list(left))) is not None:
                left[k] -= 1
                if not left[k]:
                    del left[k]
        return reached, fired

    def _shortened(self, firings: list[int]) -> list[int]:
        """Without the stretches that come back to where they began."""
        kept: dict[int, int] = {}  # from the total effect so far, packed, to the last firing
        total = 0
        for k in firings:
            takes, gives = self.moves[0][k]
            self.clock.spend(2 + len(self.places) // 100)
            total += sum(gives[p] - takes[p] << 44 * self.places[p] for p in takes | gives)
            while kept and (not total or total in kept) and next(reversed(kept)) != total:
                kept.popitem()
            if total:
                kept.setdefault(total, k)
        return list(kept.values())

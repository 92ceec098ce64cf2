"""Refuting a linear sequent by counting: a proof uses each atom as often as it is given it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from math import inf
from typing import TypeAlias

from logic.search.clock import Clock
from logic.search.formulas import ATOM, BANG, FORALL, IMPLIES, TENSOR, TRUTH, ZERO, Formula
from logic.support.walks import fold

# For each atom, the least and the most by which supply exceeds demand, over all the choices at
# & and |. None where nothing can be said, as when ⊥ or <> may take up any surplus.
Tally: TypeAlias = dict[Formula, tuple[float, float]] | None

_MOST_ATOMS = 40
_MOST_COUNTED = 2**30  # so that floats count a whole context exactly
_NOTHING = (0.0, 0.0)


class Counts:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._known: dict[Hashable, tuple[tuple[Tally, Tally], Formula]] = {}
        self._entries = 0

    def imbalance(
        self, goal: Formula, hypotheses: Iterable[tuple[Formula, float, float]]
    ) -> tuple[Formula, bool] | None:
        """An atom that cannot come out even, and whether there is too much of it.

        Each hypothesis comes with the least and the most times that it is used.
        """
        if (total := self._tallies(goal)[True]) is None:
            return None
        total = dict(total)
        for formula, least, most in hypotheses:
            if (tally := self._tallies(formula)[False]) is None:
                return None
            self._clock.spend(1 + len(tally) // 4)
            _add(total, tally if least == most == 1 else _repeated(tally, least, most))
        for atom, (low, high) in total.items():
            if low > 0 or high < 0:
                return atom, low > 0
        return None

    def _tallies(self, formula: Formula) -> tuple[Tally, Tally]:
        """As a hypothesis, and as a goal."""
        known = self._known.get(id(formula))
        return known[0] if known else fold(formula, self._joined, done=self._known)

    def _joined(self, formula: Formula, parts: list[tuple[Tally, Tally]]) -> tuple[Tally, Tally]:
        both = _tally(formula, parts, False), _tally(formula, parts, True)
        size = len(both[0] or ()) + len(both[1] or ())
        self._clock.spend(1 + size // 4)
        self._entries += size
        return both if self._entries < 1_000_000 else (None, None)


def _tally(formula: Formula, parts: list[tuple[Tally, Tally]], wanted: bool) -> Tally:
    kind = formula.kind
    if kind == ATOM:
        return {formula: (-1.0, -1.0) if wanted else (1.0, 1.0)}
    if not parts:
        return None if kind in (FORALL, TRUTH if wanted else ZERO) else {}
    left, right = parts[0][wanted != (kind == IMPLIES)], parts[-1][wanted]
    if left is None or right is None:
        return None
    if kind == BANG:
        return left if wanted else _repeated(left, 0, inf)
    total = dict(left)
    if kind in (TENSOR, IMPLIES):
        _add(total, right)
    else:
        for atom in left | right:
            (a, b), (c, d) = left.get(atom, _NOTHING), right.get(atom, _NOTHING)
            total[atom] = min(a, c), max(b, d)
    exact = not any(_MOST_COUNTED < abs(n) < inf for bounds in total.values() for n in bounds)
    return total if exact and len(total) <= _MOST_ATOMS else None


def _add(
    total: dict[Formula, tuple[float, float]], more: dict[Formula, tuple[float, float]]
) -> None:
    for atom, (c, d) in more.items():
        a, b = total.get(atom, _NOTHING)
        total[atom] = a + c, b + d


def _repeated(
    tally: dict[Formula, tuple[float, float]], least: float, most: float
) -> dict[Formula, tuple[float, float]]:
    def times(uses: float, count: float) -> float:
        return uses and count and uses * count

    return {
        atom: (times(most if low < 0 else least, low), times(most if high > 0 else least, high))
        for atom, (low, high) in tally.items()
    }

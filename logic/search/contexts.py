"""Multisets of hypotheses as whole numbers, and the ways to use each hypothesis.

A formula that has been assumed owns a field of bits, which counts its copies. So + and - join and
part two contexts, and a mask picks out the hypotheses that can serve a goal.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from logic.search.clock import MEMORY, Clock, too_large
from logic.search.derivations import Path
from logic.search.formulas import (
    ATOM,
    IMPLIES,
    PLUS,
    TENSOR,
    TRUTH,
    WITH,
    Formula,
    Sequent,
    occurrences,
)

_WIDTH = 21
_FIELD = (1 << _WIDTH) - 1


def forward_atoms(sequent: Sequent) -> set[Formula]:
    """The atoms to make before they are asked for. Any choice is complete.

    A function whose result is positive can be applied towards any goal. If its arguments are
    positive too, it is tried only once they are there.
    """
    if not sequent.linear:
        return set()
    clock = sequent.formulas.clock
    leading: defaultdict[Formula, list[Formula]] = defaultdict(list)  # from a result, upwards
    for formula, wanted in occurrences(sequent.goal, sequent.hypotheses, clock):
        if not wanted and formula.kind in (IMPLIES, WITH):
            for result in formula.parts[formula.kind == IMPLIES :]:
                leading[result].append(formula)
    # Each entry says whether the formula is a part of a positive one, or leads to one.
    pending = [(f, f.kind in (TENSOR, PLUS)) for f in leading if f.kind < ATOM]
    seen = set()
    while pending:
        clock.spend()
        if (entry := pending.pop()) not in seen:
            seen.add(entry)
            formula, inside = entry
            if inside and formula.kind in (TENSOR, PLUS):
                pending += [(part, True) for part in formula.parts]
            elif not inside and formula.kind == IMPLIES:
                pending.append((formula.parts[0], True))
            if not inside or formula.kind <= ATOM:
                pending += [(whole, False) for whole in leading.get(formula, ())]
    return {formula for formula, _ in seen if formula.kind == ATOM}


class Contexts:
    """`forward` atoms are positive: they are made before they are asked for."""

    def __init__(self, forward: Collection[Formula], clock: Clock) -> None:
        self.forward, self._clock = forward, clock
        self._formulas: list[Formula] = []
        self.units: dict[Formula, int] = {}
        self._guards = 0  # the top bit of each field, which no count reaches
        self._held = 0
        # By the negative atom that they end in, or under None if they can serve any goal.
        self.paths: dict[Formula, dict[Formula | None, list[Path]]] = {}
        self.serving: defaultdict[Formula | None, int] = defaultdict(int)

    @property
    def bytes(self) -> int:
        """Of one multiset."""
        return 32 + len(self._formulas) * _WIDTH // 7

    def unit(self, formula: Formula) -> int:
        if formula not in self.units:
            unit = self.units[formula] = 1 << len(self._formulas) * _WIDTH
            self._formulas.append(formula)
            self._guards |= unit << _WIDTH - 1
            ends = self.paths[formula] = {}
            if formula not in self.forward:
                for path in self.paths_from(Path(formula)):
                    end = path.end
                    asked = end.kind == ATOM and end not in self.forward
                    ends.setdefault(end if asked else None, []).append(path)
                    self._held += 100
            for served in ends:
                self.serving[served] |= unit * _FIELD
            self._clock.spend((1 + len(ends)) * self.bytes // 2_000)
            self._held += (1 + len(ends)) * self.bytes
            if self._held > MEMORY:
                raise too_large()
        return self.units[formula]

    def paths_from(self, start: Path) -> Iterator[Path]:
        """The ways on through ⇒ and &. Of those with the same arguments and end, one is enough."""
        pending, seen = [(start, 0)], set()
        arguments: dict[tuple[int, Formula], int] = {}
        while pending:
            path, given = pending.pop()
            self._clock.spend()
            if (given, end := path.end) in seen:
                continue
            seen.add((given, end))
            if len(seen) > MEMORY // 500:
                raise too_large()
            if end.kind == IMPLIES:
                more = arguments.setdefault((given, end.parts[0]), len(arguments) + 1)
                pending.append((Path(end.parts[1], path), more))
            elif end.kind == WITH:
                pending += [(Path(end.parts[side], path, side), given) for side in (1, 0)]
            elif end.kind != TRUTH:
                yield path

    def joined(self, context: int, formulas: Iterable[Formula]) -> int:
        for formula in formulas:
            context += self.unit(formula)
            self._clock.spend(self.bytes // 2_000)
        return self.counted(context)

    def counted(self, context: int) -> int:
        if context & self._guards:
            raise too_large()
        return context

    def less(self, context: int, other: int) -> int:
        """What is left of a context when the other takes all that it can."""
        if not context or not other:
            return context
        difference = (context | self._guards) - other
        positive = difference & self._guards
        return difference & positive - (positive >> _WIDTH - 1)

    def members(self, context: int) -> Iterator[Formula]:
        """Each formula once, the latest first."""
        while context:
            place = (context.bit_length() - 1) // _WIDTH
            formula = self._formulas[place]
            self._clock.spend(1 + place // 500)
            yield formula
            context &= self.units[formula] - 1

    def copies(self, context: int, formula: Formula) -> int:
        return context >> self.units[formula].bit_length() - 1 & _FIELD

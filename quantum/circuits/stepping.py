"""Running a long program a stage at a time, once for each state, with its bits kept aside.

The whole proof does the same, but it takes each branch through all its bits at every step, and
runs a stage again for branches that differ in nothing but those bits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from logic.evaluation.evaluator import Branches
from logic.evaluation.frames import LAST, LINEAR
from logic.evaluation.values import EMPTY, Value
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import paid_by
from logic.support.recursion import run
from quantum import limits
from quantum.circuits.stages import Stage
from quantum.circuits.translation import Translation
from quantum.distributions import Distribution
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.followers import Probabilities, Runs
from quantum.evaluation.machine import Machine, Progress, split_value
from quantum.evaluation.results import in_groups, results_of, totals

# What is known of earlier states is dropped past this size. Each counts for at least the second.
_REMEMBERED_BYTES, _STATE_BYTES = 2**26, 2**13
_HISTORY_BYTES = 100
_MOST_SHUFFLED = 2**22


class _Histories(NamedTuple):
    """The branches that are in one state: their bits, as whole numbers, and their weights."""

    bits: Array
    weights: Array

    def where(self, chosen: Array) -> _Histories:
        return _Histories(self.bits[chosen], self.weights[chosen])

    def merged(self) -> _Histories:
        found = totals(zip(self.bits, self.weights, strict=True))
        weights = np.fromiter(found.values(), self.weights.dtype)
        return _Histories(np.fromiter(found, object), weights)


class _Stepper(Machine):
    """Keeps one state for all its multiples, which a program's ending cannot tell apart."""

    def __init__(self, theorem: Theorem, max_steps: int, progress: Progress | None) -> None:
        super().__init__(theorem, Probabilities(), max_steps, progress, rescales=True)
        self._states: defaultdict[Hashable, list[Value]] = defaultdict(list)
        self._outcomes: dict[tuple[int, Value], list[tuple[str, Value, Any]]] = {}
        self._bytes = 0

    def value(self, term: Term) -> Value:
        return run(self.evaluate(term, EMPTY, None, LINEAR))[0][0]

    def applied(self, function: Term, state: Value, weight: Any, place: int) -> Branches:
        with paid_by(self.budget.spend):
            return run(self.apply(self.value(function), state, weight, place))

    def outcomes(self, function: Term, state: Value) -> list[tuple[str, Value, Any]]:
        """Each with its bit if it has one, its state, and its probability."""
        if (key := (id(function), state)) not in self._outcomes:
            self._outcomes[key] = []
            for value, chance in self.applied(function, state, Probabilities.start, LINEAR):
                digit, after = split_value(value)
                self._outcomes[key].append((digit, self._one_copy(after), chance))
        return self._outcomes[key]

    def _one_copy(self, value: Value) -> Value:
        if (register := self._register(value)) is None:
            return value
        state, bits = register.settled()
        known = self._states[type(state), bits, state.direction()]
        for other in known:
            if state.is_multiple(other.settled()[0], equal=False):
                return other
        known.append(register)
        self._bytes += _STATE_BYTES + register.bytes
        return register

    def tidy(self) -> None:
        if self._bytes > _REMEMBERED_BYTES:
            self._states, self._outcomes, self._bytes = defaultdict(list), {}, 0


class Stepping:
    """Follows some `runs` of a translated program, or without them every branch."""

    def __init__(
        self,
        theorem: Theorem,
        translation: Translation,
        runs: Runs | None,
        max_steps: int,
        progress: Progress | None,
    ) -> None:
        self._translation, self._runs = translation, runs
        self._machine = _Stepper(theorem, max_steps, progress)
        self._floats = not translation.exact and not runs

    def outcomes(self) -> Distribution:
        groups = in_groups(self._runs, self._rows) if self._runs else [self._rows()]
        return Distribution(sorted(totals(row for rows in groups for row in rows).items()))

    def _rows(self) -> list[tuple[str, Any]]:
        machine, runs = self._machine, self._runs
        machine.follower = Probabilities()
        weight = runs.start if runs else 1.0 if self._floats else Probabilities.start
        kind = np.int64 if runs else float if self._floats else object
        start = _Histories(np.zeros(1, object), np.fromiter([weight], kind))
        groups = {machine.value(self._translation.start): start}
        for stage in self._translation.staging.stages:
            groups = self._after(stage, groups)
        machine.follower = runs or machine.follower
        rows: list[tuple[str, Any]] = []
        while groups:
            state, histories = groups.popitem()
            rows += self._read_out(state, histories.merged(), len(rows))
        return rows

    def _after(self, stage: Stage, groups: dict[Value, _Histories]) -> dict[Value, _Histories]:
        """The groups are used up, so that their states are freed."""
        arrivals: defaultdict[Value, list[_Histories]] = defaultdict(list)
        size = 0
        while groups:
            for state, histories in self._moves(stage, *groups.popitem()):
                if len(histories.bits):
                    size += getattr(state, "bytes", 0) * (state not in arrivals)
                    arrivals[state].append(histories)
            self._require_room(len(arrivals), size)
        self._machine.tidy()
        kept = ~sum(1 << bit for bit in stage.spent)
        for state, parts in arrivals.items():
            bits, weights = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
            groups[state] = _Histories(bits & kept if stage.spent else bits, weights)
            # A bit that is new tells apart the branches that it makes.
            if stage.spent or (len(parts) > 1 and (stage.bit is None or stage.condition)):
                groups[state] = groups[state].merged()
        count = sum(len(histories.bits) for histories in groups.values())
        self._require_room(count, size + count * (_HISTORY_BYTES + len(self._translation.columns)))
        return groups

    def _require_room(self, branches: int, size: int) -> None:
        if size > limits.MEMORY_BYTES or (not self._runs and branches > limits.BRANCHES):
            raise limits.too_many_branches(branches, size)

    def _moves(
        self, stage: Stage, state: Value, histories: _Histories
    ) -> Iterator[tuple[Value, _Histories]]:
        if stage.condition:
            holds = stage.condition.holds(histories.bits)
            yield state, histories.where(~holds)
            if not len((histories := histories.where(holds)).bits):
                return
        outcomes = self._machine.outcomes(stage.function, state)
        shares = self._shared_out(histories, [chance for _, _, chance in outcomes])
        for (digit, after, _), (bits, weights) in zip(outcomes, shares, strict=True):
            if stage.bit is not None:
                bits = bits | 1 << stage.bit if digit == "1" else bits & ~(1 << stage.bit)
            yield after, _Histories(bits, weights)

    def _shared_out(self, histories: _Histories, chances: list[Any]) -> list[_Histories]:
        bits, weights = histories
        if len(chances) == 1:
            return [histories]
        shares: list[Array]
        if self._runs:
            lefts = self._runs.random.binomial(weights, min(1, max(0, complex(chances[0]).real)))
            shares = [lefts, weights - lefts]
        elif self._floats:
            shares = [weights * complex(chance).real for chance in chances]
        else:
            return [
                _Histories(bits, np.fromiter((w * p for w in weights), object)) for p in chances
            ]
        return [_Histories(bits, share).where(share >= limits.NEGLIGIBLE) for share in shares]

    def _read_out(
        self, state: Value, histories: _Histories, listed: int
    ) -> Iterator[tuple[str, Any]]:
        translation, (bits, weights) = self._translation, histories
        if self._runs and len(bits) > 1 and weights.sum() > _MOST_SHUFFLED:
            for k in range(len(bits)):
                yield from self._read_out(state, histories.where(np.array([k])), listed + k)
            return
        machine, total = self._machine, int(weights.sum()) if self._runs else Probabilities.start
        results = results_of(
            machine, machine.applied(translation.staging.ending, state, total, LAST)
        )
        endings = results.by_bits(
            translation.spelled(translation.staging.final), floats=self._floats
        )
        starts = [translation.key(each) for each in bits]
        if not self._runs:
            limits.require_listable(listed + len(bits) * len(endings), len(translation.columns))
            for start, weight in zip(starts, weights.tolist(), strict=True):
                yield from ((_overlaid(start, text), weight * p) for text, p in endings.items())
        elif len(bits) == 1:
            yield from ((_overlaid(starts[0], text), count) for text, count in endings.items())
        else:
            # The runs are in one state, so any is as likely as another to have a given ending.
            texts, mine = list(endings), np.repeat(np.arange(len(bits)), weights)
            drawn = np.repeat(np.arange(len(texts)), list(endings.values()))
            pairs = mine * len(texts) + self._runs.random.permutation(drawn)
            for pair, count in zip(*np.unique(pairs, return_counts=True), strict=True):
                yield _overlaid(starts[pair // len(texts)], texts[pair % len(texts)]), int(count)


def _overlaid(one: str, other: str) -> str:
    """Two keys of one form, with a 1 wherever either has one."""
    either = int.from_bytes(one.encode()) | int.from_bytes(other.encode())
    return either.to_bytes(len(one)).decode()

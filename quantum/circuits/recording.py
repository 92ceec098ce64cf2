"""Writing out a circuit, within the limits, under conditions of any shape.

An instruction's condition only says that some bits have some values. Any other is brought to that
form by temporary bits, which are set where its parts hold.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from logic import limits as logic_limits
from logic.errors import Error, LimitError, Span
from logic.support.names import KEYWORDS, is_name
from quantum import limits
from quantum.circuits.angles import FREE, Angle
from quantum.circuits.circuits import CLEAR, MEASURE, SCRATCH, SET, Circuit, Condition, Instruction

# All of some facts about bits hold, each written 2·bit + value. None never holds.
Test: TypeAlias = frozenset[int] | None
ALWAYS: Test = frozenset()
NEVER: Test = None
T = TypeVar("T")
_FAIR_OPERATIONS, _FAIR_PASSES = 30_000, 8


def all_of(tests: Iterable[Test]) -> Test:
    facts: set[int] = set()
    for test in tests:
        if test is None:
            return NEVER
        facts |= test
    return NEVER if any(fact ^ 1 in facts for fact in facts) else frozenset(facts)


def _condition(test: frozenset[int]) -> Condition | None:
    if not (facts := sorted(test)):
        return None
    bits, between = tuple([fact >> 1 for fact in facts]), range(facts[0] >> 1, facts[-1] // 2 + 1)
    value = sum((fact & 1) << k for k, fact in enumerate(facts))
    return Condition(between if len(between) == len(bits) else bits, value)


class Recorder:
    """What is added is done where all the open `guards` hold. Errors point at `span`."""

    def __init__(self) -> None:
        self.circuit = Circuit()
        self.guards: list[Test] = []
        self.span: Span | None = None
        self.room = limits.GATES
        self._guard = ALWAYS
        self._condition: Condition | None = None
        self._scratch = SCRATCH
        self._phases: list[Angle] = []
        self._known: dict[int, Test] = {}  # bits whose values do not depend on the run
        self._negations: dict[Test, Test] = {}

    def reserve(self, operations: int) -> None:
        self.room -= operations
        if self.room < 0:
            raise LimitError(
                f"with its definitions and loops written out, the program has more than the limit "
                f"of {limits.GATES:,} operations",
                (self.span, "the limit is passed here"),
            )

    def passes(self, values: Sequence[T]) -> Iterator[T]:
        """Those of a loop. The first are a guide to the rest, so that a refusal is quick."""
        room, span = self.room, self.span
        # `len` fails on a long range.
        count = len(values[: room + 1])
        for done, value in enumerate(values):
            spent = room - self.room
            is_fair = spent > _FAIR_OPERATIONS and done >= _FAIR_PASSES
            # The first passes of a loop that shrinks are twice as long as the average.
            if count > room or (is_fair and spent * count > 2 * room * done):
                self.span = span
                self.reserve(room + 1)
            yield value

    def qubits(self, count: int) -> range:
        start, end = self.circuit.qubits, self.circuit.qubits + count
        if end > logic_limits.QUBITS:
            raise LimitError(
                f"{end:,} qubits would need 2^{end + 4} bytes of memory; "
                f"the limit is {logic_limits.QUBITS:,} qubits, few of them in superposition",
                (self.span, ""),
            )
        self.circuit.qubits = end
        return range(start, end)

    def register(self, count: int) -> range:
        """Classical bits that are part of the outcome."""
        places = range(self.circuit.bits, self.circuit.bits + count)
        self._require_bits(places.stop, limits.CLASSICAL_BITS, "classical")
        self.circuit.bits = places.stop
        self.circuit.classical.append(places)
        return places

    def scratch(self, count: int) -> range:
        places = range(self._scratch, self._scratch + count)
        self._require_bits(places.stop - SCRATCH, limits.SCRATCH_BITS, "temporary")
        self._scratch = places.stop
        self._known.update(dict.fromkeys(places, NEVER))
        return places

    def _require_bits(self, count: int, limit: int, kind: str) -> None:
        if count > limit:
            message = f"there are more than the limit of {limit:,} {kind} bits"
            raise LimitError(message, (self.span, ""))

    def parameter(self, name: str) -> Angle:
        """A real number that has no value, under a name that a .lin file could give it."""
        name = name.replace("λ", "lambda")
        name += "_" * (name in KEYWORDS or name in ("i", "pi"))
        if not is_name(name) or name in self.circuit.parameters:
            raise Error(f"a parameter cannot be called {name} here", (self.span, ""))
        self.circuit.parameters += (name,)
        return Angle((FREE + name,), (), self.span)

    def finished(self) -> Circuit:
        if phases := self._phases:
            self.circuit.phase = Angle((*phases, *"+" * (len(phases) - 1)), (), phases[0].span)
        return self.circuit

    def enter(self, test: Test) -> None:
        self.guards.append(test)
        self._join_guards()

    def leave(self) -> Test:
        """Closes the last guard. The result holds where that did when it was entered."""
        test = self.guards.pop()
        self._join_guards()
        return test

    def _join_guards(self) -> None:
        self._guard = all_of(self.guards)
        self._condition = _condition(self._guard or frozenset())
        self.reserve(len(self._guard or ()) // limits.BITS_PER_OPERATION)

    def add(self, steps: Iterable[Instruction], condition: Condition | None = None) -> None:
        """Room for them has been reserved. A `condition` is tested anew for each."""
        for step in steps:
            if step.bit >= 0:
                self._before_writing(step.bit)
            if self._guard is None:
                continue
            if step.qubits:
                own = condition or self._condition
                self.circuit.instructions.append(step._replace(condition=own) if own else step)
            elif not self._guard:  # the phase of one branch cannot be observed
                self._phases += step.angles

    def _before_writing(self, bit: int) -> None:
        """A block goes on, though it overwrites a bit that its condition tested."""
        self._known.pop(bit, None)
        self._negations.clear()
        for level, test in enumerate(self.guards):
            if test and (2 * bit in test or 2 * bit + 1 in test):
                self.guards[level] = self.kept(test)
                self._join_guards()

    def read(self, bit: int) -> Test:
        return self._known.get(bit, frozenset({2 * bit + 1}))

    def kept(self, test: Test) -> Test:
        """A test that holds where this one does now, whatever is written later."""
        if not test:
            return test
        [flag] = self.scratch(1)
        self._write(SET, flag, test)
        del self._known[flag]
        return self.read(flag)

    def negation(self, test: Test) -> Test:
        if not test:
            return ALWAYS if test is None else NEVER
        if len(test) == 1:
            return self._negations.get(test) or frozenset({min(test) ^ 1})
        if test not in self._negations:
            self._negations[test] = opposite = self.negation(self.kept(test))
            self._negations[opposite] = test
        return self._negations[test]

    def any_of(self, tests: Iterable[Test]) -> Test:
        return self.negation(all_of([self.negation(test) for test in tests]))

    def assign(self, bits: Sequence[int], values: Sequence[Test]) -> None:
        written = set(bits)
        self.reserve(len(bits))
        values = [
            self.kept(test) if any(fact >> 1 in written for fact in test or ()) else test
            for test in values
        ]
        for bit, value in zip(bits, values, strict=True):
            was_clear = self._known.get(bit, ALWAYS) is NEVER
            self._before_writing(bit)
            if value != ALWAYS and not was_clear:
                self._write(CLEAR, bit, self._guard)
            self._write(SET, bit, all_of([self._guard, value]))
            if not value and not self.guards:
                self._known[bit] = value

    def _write(self, name: str, bit: int, test: Test) -> None:
        if test is not None:
            self.reserve(1 + len(test) // limits.BITS_PER_OPERATION)
            self.circuit.instructions.append(Instruction(name, (), _condition(test), bit=bit))

    def mark(self) -> tuple[int, int]:
        return len(self.circuit.instructions), self._scratch

    def hand_over(self, bits: Sequence[int], values: Sequence[Test], mark: tuple[int, int]) -> None:
        """Assigns values that were made since the mark, by temporaries that are now dead.

        What was only measured into a temporary is measured into its place instead, so that it can
        still wait for the end of the program.
        """
        steps, (start, first) = self.circuit.instructions, mark
        uses = Counter(fact >> 1 for test in [*values, *self.guards] for fact in test or ())
        measured = {}
        for k, step in enumerate(steps[start:], start):
            uses.update([step.bit, *(step.condition.bits if step.condition else ())])
            if step.name == MEASURE and step.bit >= first and step.condition == self._condition:
                measured[self.read(step.bit)] = k
        rest = {}
        for bit, value in zip(bits, values, strict=True):
            if value in measured and uses[steps[measured[value]].bit] == 2 and not uses[bit]:
                self._before_writing(bit)
                steps[measured[value]] = steps[measured[value]]._replace(bit=bit)
            else:
                rest[bit] = value
        self.assign(list(rest), list(rest.values()))

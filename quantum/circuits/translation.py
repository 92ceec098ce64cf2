"""A circuit as one closed proof, built from the library and written out in its words.

The bits that have been measured so far are injections around the state, the oldest outermost.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from logic.errors import LimitError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import App, Prod, Star, Term
from logic.scalars import ONE, Float
from logic.terms import shapes
from quantum import gates, limits
from quantum.circuits.circuits import SCRATCH, Circuit, Condition
from quantum.circuits.scheduling import Schedule
from quantum.circuits.script import Script
from quantum.circuits.stages import SHALLOW, Stage, Staging


class _Step(NamedTuple):
    """A function that acts beneath `depth` of the bits. There are `bits` before it acts."""

    depth: int
    function: Term
    bits: int


class Translation:
    """`columns` spell a key: each is a character, or the number of one of the outcome's bits."""

    def __init__(self, circuit: Circuit, schedule: Schedule, *, exact: bool) -> None:
        self.exact = exact
        self._script = script = Script(circuit.qubits, circuit.parameters)
        self.staging = staging = Staging(script, schedule, exact=exact)
        if (most := _most_carried(staging.stages)) > limits.CARRIED_BITS:
            raise LimitError(
                f"more than the limit of {limits.CARRIED_BITS:,} bits are measured before the end"
            )
        self._deep, self._distant = most > SHALLOW, 0
        self._unders: dict[tuple[Prop, Prop], list[Term]] = {}
        self._carried: list[int] = []
        self._steps: list[_Step] = []
        for stage in staging.stages:
            self._stage(stage)
        self._when(None, staging.ending)
        digits = {bit: level for level, bit in enumerate(self._carried)}
        digits |= {bit: len(self._carried) + digit for bit, digit in staging.final.items()}
        self._registers = circuit.classical[::-1]
        self.columns = self.spelled(digits)
        self.prop = script.outcome(len(self._carried) + staging.read)
        self._whole = self._nested() if self._deep else self._flat()
        self._start = f"|{'0' * circuit.qubits}>" if circuit.qubits else "1.*"
        start = shapes.ket("0" * circuit.qubits) if circuit.qubits else Star((), ONE)
        self.start = start if exact else Prod((start,), Float(1.0))
        self.term = App((self._whole, self.start))

    def spelled(self, digits: Mapping[int, int]) -> list[str | int]:
        """The columns of a key, given the digit of each bit. Other bits are 0."""
        columns: list[str | int] = []
        for register in self._registers:
            columns += [" ", *(digits.get(bit, "0") for bit in reversed(register))]
        return columns[1:]

    def key(self, bits: int) -> str:
        """The key of the bits of a whole number."""
        size = self._registers[0].stop if self._registers else 0
        text = f"{bits:0{size}b}"
        return " ".join([text[size - each.stop : size - each.start] for each in self._registers])

    def _stage(self, stage: Stage) -> None:
        function, condition, bit, spent = stage
        if bit is None or condition is None:
            self._when(condition, function)
        else:
            # The new bit starts as a copy of the old, and is replaced where the condition holds.
            self._copy_bit(bit)
            self._when(condition, gates.circuit(gates.forget, function), added=1)
        if bit is not None:
            self._carried.append(bit)
            if (old := self._carried.index(bit)) < len(self._carried) - 1:
                self._forget(old)
        if gone := {bit for bit in spent if self.staging.long or bit >= SCRATCH}:
            # From the outermost, so that neighbours are all forgotten at one depth.
            for count, level in enumerate([k for k, x in enumerate(self._carried) if x in gone]):
                self._forget(level - count)

    def _add(self, depth: int, function: Term, added: int = 0) -> None:
        self._steps.append(_Step(depth, function, len(self._carried) + added))

    def _forget(self, level: int) -> None:
        self._add(level, gates.forget)
        del self._carried[level]

    def _when(self, condition: Condition | None, function: Term, added: int = 0) -> None:
        """Adds a step on the state and the `added` bits, made only where the condition holds."""
        depth, script = len(self._carried), self._script
        if condition is not None:
            bits, value = condition
            tested = [level for level, bit in enumerate(self._carried) if bit in bits]
            shifts = [bits.index(self._carried[level]) for level in tested]
            if value & ~sum(1 << shift for shift in shifts):
                return  # it wants a 1 in a bit that nothing has written to
            self._charge(len(tested) - SHALLOW)
            for level, shift in zip(tested[::-1], shifts[::-1], strict=True):
                inside = script.state(len(self._carried) + added - depth)
                function = self._beneath(depth - level - 1, function, inside, inside)
                arms = [script.helper("keep"), function]
                arms = arms if value >> shift & 1 else arms[::-1]
                inside = script.state(len(self._carried) + added - level)
                prop = Prop(IMPLIES, inside, inside) if self._deep else None
                function, depth = script.define("test", gates.select, *arms, prop=prop), level
        self._add(depth, function, added)

    def _copy_bit(self, bit: int) -> None:
        helper = self._script.helper
        if bit not in self._carried:
            self._when(None, helper("with_zero"))
            return
        level = self._carried.index(bit)
        inside = len(self._carried) - level - 1
        sides = self._script.state(0), self._script.state(1)
        arms = (self._beneath(inside, helper(name), *sides) for name in ("with_zero", "with_one"))
        self._add(level, gates.select(*arms))

    def _beneath(self, bits: int, function: Term, domain: Prop, codomain: Prop) -> Term:
        """Past a few bits, `under` is repeated by stated definitions that all uses share."""
        if bits == 1 and self._deep:
            return self._script.applied(gates.under, function)
        if bits <= SHALLOW:
            return gates.beneath(bits, function) if bits else function
        unders = self._unders.setdefault((domain, codomain), [])
        self._charge(bits - len(unders))
        given = Prop(IMPLIES, domain, codomain)
        while len(unders) < bits:
            sides = (self._script.inside(side, len(unders) + 1) for side in given.parts)
            steps = [*unders[-1:], gates.under]
            unders.append(self._script.stated("under", steps, given, Prop(IMPLIES, *sides)))
        return self._script.applied(unders[bits - 1], function)

    def _charge(self, steps: int) -> None:
        self._distant += max(steps, 0)
        if self._distant > limits.DISTANT_STEPS:
            raise LimitError(
                "reaching the bits that the conditions test takes more than the limit of "
                f"{limits.DISTANT_STEPS:,} steps",
                notes=["each `if` takes a step for each measured bit of its register, past 32"],
            )

    def _flat(self) -> Term:
        stages = []
        for depth, steps in groupby(self._steps, lambda step: step.depth):
            stage = self._script.circuit("steps", [step.function for step in steps])
            stages.append(gates.beneath(depth, stage) if depth else stage)
        return self._script.circuit("stages", stages)

    def _nested(self) -> Term:
        """Steps go beneath a bit together, so that none pays for all the bits outside it."""
        script = self._script
        # The groups that are open, from the outermost: a depth, the bits at the start, and steps.
        groups: list[tuple[int, int, list[Term]]] = [(0, 0, [])]

        def descend(depth: int, bits: int, last: bool = False) -> None:
            while groups[-1][0] > depth:
                inner, before, steps = groups.pop()
                if groups[-1][0] < depth:
                    groups.append((depth, before, []))
                result = (script.outcome if last else script.state)(bits - inner)
                sides = script.state(before - inner), result
                group = script.stated("steps", steps, *sides)
                groups[-1][2].append(self._beneath(inner - groups[-1][0], group, *sides))
            if groups[-1][0] < depth:
                groups.append((depth, bits, []))

        for depth, function, bits in self._steps:
            descend(depth, bits)
            groups[-1][2].append(function)
        descend(0, len(self._carried) + self.staging.read, last=True)
        return script.circuit("stages", groups[0][2])

    def as_lin(self) -> str:
        key = " ".join(f"b{k}" if isinstance(k, int) else k.replace(" ", "|") for k in self.columns)
        start = self._start if self.exact else f"(1.0f * {self._start})"
        lines = [*self._script.lines(), f"def program = {self._whole.label} {start}", ""]
        lines += [f"# An outcome bits(b0, b1, ...) leaves the registers at: {key}"] * bool(key)
        return "\n".join([*lines, "eval program", ""])


def _most_carried(stages: list[Stage]) -> int:
    """The most bits that surround the state at once."""
    carried: set[int] = set()
    most = 0
    for stage in stages:
        carried.update([] if stage.bit is None else [stage.bit])
        most = max(most, len(carried))
        carried.difference_update(stage.spent)
    return most

"""A circuit as one closed proof, built from the library and written out in its words.

The bits that have been measured so far are injections around the state, the oldest outermost.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from operator import itemgetter

from logic.errors import Error, LimitError
from logic.kernel.props import IMPLIES, OR, TOP, Prop
from logic.kernel.terms import Ann, App, Def, Prod, Star, Term
from logic.scalars import ONE, Float
from logic.syntax.parser import template
from logic.syntax.printer import show_term
from logic.terms import shapes
from quantum import gates, limits
from quantum.circuits import qelib
from quantum.circuits.angles import Angle
from quantum.circuits.circuits import MEASURE, RESET, Circuit, Condition, Instruction
from quantum.circuits.scheduling import Schedule
from quantum.gates.building import named

_HELPERS = {"keep": "\\s. s", "with_zero": "\\q. inl(q)", "with_one": "\\q. inr(q)"}
_LONGEST_LINE = 100


class Translation:
    """`columns` spell a key: each is a character, or the number of one of the outcome's bits."""

    def __init__(self, circuit: Circuit, schedule: Schedule, *, exact: bool) -> None:
        self.exact = exact
        self._on_register = Prop(IMPLIES, *[shapes.qubits(circuit.qubits)] * 2)
        self._helpers: dict[str, Term] = {}
        self._definitions: list[tuple[str, str, tuple[object, ...]]] = []
        self._gates: dict[tuple[str, tuple[Angle, ...]], Term] = {}
        self._placed: dict[tuple[int, tuple[int, ...]], Term] = {}
        self._carried: list[int] = []
        # Each function, after the number of bits that it acts beneath.
        self._steps: list[tuple[int, Term]] = []
        runs = groupby(schedule.instructions, lambda x: (x.name in (MEASURE, RESET), x.condition))
        for (measures, condition), run in runs:
            if not measures:
                self._when(condition, self._circuit("gates", [self._gate(x) for x in run]))
            for instruction in run:
                self._measurement(instruction)
        self._read_out(circuit, schedule.final)
        self._start = f"|{'0' * circuit.qubits}>" if circuit.qubits else "1.*"
        start = shapes.ket("0" * circuit.qubits) if circuit.qubits else Star((), ONE)
        stages = [
            self._beneath(depth, self._circuit("steps", [step for _, step in steps]))
            for depth, steps in groupby(self._steps, itemgetter(0))
        ]
        self._whole = self._circuit("stages", stages)
        self.term = App((self._whole, start if exact else Prod((start,), Float(1.0))))

    def _define(self, stem: str, function: Callable[..., Term], *arguments: object) -> Term:
        name = f"{stem}{len(self._definitions) + 1}"
        self._definitions.append((name, function.__name__, arguments))
        return named(name, function(*arguments))

    def _helper(self, name: str) -> Term:
        if name not in self._helpers:
            self._helpers[name] = named(name, template(_HELPERS[name]))
        return self._helpers[name]

    def _circuit(self, stem: str, steps: list[Term]) -> Term:
        return steps[0] if len(steps) == 1 else self._define(stem, gates.circuit, *steps)

    def _gate(self, instruction: Instruction) -> Term:
        name, qubits, _, angles, _ = instruction
        if (gate := self._gates.get((name, angles))) is None:
            values = [angle.exact() if self.exact else Float(angle.value) for angle in angles]
            try:
                gate = self._gates[name, angles] = qelib.PRIMITIVES[name].proof(*values)
            except Error as error:
                raise error.at(angles[0].span if angles else None) from None
        if (key := (id(gate), qubits)) not in self._placed:
            # Stated at the register's size, it is checked once and then leaves nothing to infer.
            placed = gates.on(gate, *qubits)
            proof = placed if placed is gate else placed.parts[0]
            self._placed[key] = Def((Ann((proof,), self._on_register),), placed.label)
        return self._placed[key]

    def _beneath(self, bits: int, function: Term) -> Term:
        return gates.beneath(bits, function) if bits else function

    def _when(self, condition: Condition | None, function: Term) -> None:
        """Adds a step on the state, made only where the condition holds."""
        depth = len(self._carried)
        if condition is not None:
            bits, value = condition
            for level in reversed(range(depth)):
                if self._carried[level] in bits:
                    digit = value >> (shift := self._carried[level] - bits.start) & 1
                    value ^= digit << shift
                    arms = [self._helper("keep"), self._beneath(depth - level - 1, function)]
                    function = self._define("test", gates.select, *arms[:: 1 if digit else -1])
                    depth = level
            if value:  # it wants a 1 in a bit that nothing has written to
                return
        self._steps.append((depth, function))

    def _measurement(self, instruction: Instruction) -> None:
        name, [qubit], condition, _, bit = instruction
        if name == RESET:
            self._when(condition, gates.on(gates.reset, qubit))
            return
        old = self._carried.index(bit) if bit in self._carried else None
        if condition is None:
            self._when(None, gates.observe(qubit))
        else:
            # The new bit starts as a copy of the old, and is replaced where the condition holds.
            self._copy_bit(old)
            self._when(condition, gates.circuit(gates.forget, gates.observe(qubit)))
        self._carried.append(bit)
        if old is not None:
            self._steps.append((old, gates.forget))
            del self._carried[old]
        if len(self._carried) > limits.CARRIED_BITS:
            raise LimitError(
                f"more than the limit of {limits.CARRIED_BITS:,} bits are measured before the end"
            )

    def _copy_bit(self, level: int | None) -> None:
        if level is None:
            self._when(None, self._helper("with_zero"))
            return
        inside = len(self._carried) - level - 1
        arms = (self._beneath(inside, self._helper(name)) for name in ("with_zero", "with_one"))
        self._steps.append((level, gates.select(*arms)))

    def _read_out(self, circuit: Circuit, final: dict[int, int]) -> None:
        # Reading the highest bit first makes the outcomes come in the order of their keys.
        qubits = list(dict.fromkeys(final[bit] for bit in sorted(final, reverse=True)))
        ending = [self._define("order", gates.gather, *qubits)] if qubits else []
        ending.append(gates.readout(len(qubits), circuit.qubits))
        self._when(None, self._define("ending", gates.circuit, *ending))
        digits = {bit: level for level, bit in enumerate(self._carried)}
        digits |= {bit: len(self._carried) + qubits.index(qubit) for bit, qubit in final.items()}
        self.columns: list[str | int] = []
        for register in reversed(circuit.classical):
            self.columns += [" ", *(digits.get(bit, "0") for bit in reversed(register))]
        del self.columns[:1]
        self.prop = TOP
        for _ in range(len(self._carried) + len(qubits)):
            self.prop = Prop(OR, self.prop, self.prop)

    def as_lin(self) -> str:
        key = " ".join(f"b{k}" if isinstance(k, int) else k.replace(" ", "|") for k in self.columns)
        lines = ["import gates", "", *(f"def {name} = {_HELPERS[name]}" for name in self._helpers)]
        for name, function, arguments in self._definitions:
            texts = [_written(argument) for argument in arguments]
            line = f"def {name} = {function}({', '.join(texts)})"
            if len(line) > _LONGEST_LINE:
                line = f"def {name} = {function}(\n  " + ",\n  ".join(texts) + "\n)"
            lines.append(line)
        start = self._start if self.exact else f"(1.0f * {self._start})"
        lines += [f"def program = {self._whole.label} {start}", ""]
        lines += [f"# An outcome bits(b0, b1, ...) leaves the registers at: {key}"] * bool(key)
        return "\n".join([*lines, "eval program", ""])


def _written(argument: object) -> str:
    if not isinstance(argument, Term):
        return str(argument)
    if (text := show_term(argument, keep_definitions=True)).endswith("..."):
        raise LimitError(f"the angles of {text[:20]}... are too long to be written out")
    return text

"""A program with its definitions and whole-register operations written out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from logic.errors import Error, Label, LimitError, Span
from quantum import limits
from quantum.circuits.angles import Angle, Formula

MEASURE, RESET = "measure", "reset"


class Condition(NamedTuple):
    """The classical bits, from the least significant, spell the value."""

    bits: range
    value: int


class Instruction(NamedTuple):
    """`name` is that of a primitive gate, or MEASURE, which writes to `bit`, or RESET."""

    name: str
    qubits: tuple[int, ...]
    condition: Condition | None
    angles: tuple[Angle, ...] = ()
    bit: int = -1


class Call(NamedTuple):
    """In the body of a definition, `qubits` and the formulas refer to its arguments."""

    gate: Gate
    formulas: tuple[Formula, ...]
    qubits: tuple[int, ...]
    span: Span


@dataclass(eq=False)
class Gate:
    """`body` is None for a primitive or an opaque gate. `size` counts every call that it makes."""

    name: str
    parameters: int
    qubits: int
    body: list[Call] | None = None
    opaque: bool = False
    size: int = 1
    span: Span | None = None


@dataclass
class Circuit:
    qubits: int = 0
    bits: int = 0
    classical: list[range] = field(default_factory=list)
    instructions: list[Instruction] = field(default_factory=list)
    _calls: int = 0
    _angles: dict[tuple[Formula, tuple[Angle, ...]], Angle] = field(default_factory=dict)

    def reserve(self, calls: int, span: Span) -> None:
        self._calls += calls
        if self._calls > limits.GATES:
            raise LimitError(
                f"with its definitions written out, the program has more than the limit of "
                f"{limits.GATES:,} operations",
                (span, "the limit is passed here"),
            )

    def apply(self, root: Call, condition: Condition | None) -> None:
        pending: list[tuple[Call, tuple[Angle, ...], tuple[int, ...]]] = [(root, (), root.qubits)]
        while pending:
            call, arguments, qubits = pending.pop()
            try:
                if call.gate.opaque:
                    message = f"{call.gate.name} is opaque, so what it does is not known"
                    raise Error(message, (call.span, ""))
                angles = tuple([self._angle(f, arguments, call.span) for f in call.formulas])
            except Error as error:
                error.labels += [Label(root.span, "called from here")] * (call is not root)
                raise
            if call.gate.body is None:
                self.instructions.append(Instruction(call.gate.name, qubits, condition, angles))
            for inner in reversed(call.gate.body or ()):
                pending.append((inner, angles, tuple([qubits[k] for k in inner.qubits])))

    def _angle(self, formula: Formula, arguments: tuple[Angle, ...], span: Span) -> Angle:
        if len(formula) == 1 and isinstance(formula[0], int):
            return arguments[formula[0]]
        if (key := (formula, arguments)) not in self._angles:
            self._angles[key] = Angle(formula, arguments, span)
        return self._angles[key]

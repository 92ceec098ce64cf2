"""Defined gates, and writing a call of one out as primitive gates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from logic.errors import Error, Label, Span
from logic.support.cautions import Caution, warn
from quantum.circuits import modifiers
from quantum.circuits.angles import Angle, Formula
from quantum.circuits.circuits import Instruction
from quantum.circuits.recording import Recorder


class Modifier(NamedTuple):
    """Controls on the next qubits, each with the value that it wants; or else a power."""

    controls: tuple[int, ...] = ()
    exponent: Formula = ()


class Call(NamedTuple):
    """In the body of a definition, `qubits` and the formulas refer to its arguments."""

    gate: Gate
    formulas: tuple[Formula, ...]
    qubits: tuple[int, ...]
    span: Span
    modifiers: tuple[Modifier, ...] = ()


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


class Expander:
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._angles: dict[tuple[Formula, tuple[Angle, ...]], Angle] = {}
        self._has_warned = False

    def steps(self, root: Call) -> list[Instruction]:
        self._recorder.reserve(root.gate.size)
        steps: list[Instruction] = []
        # A call with modifiers comes up a second time, with the place at which its steps start.
        pending: list[tuple[Call, tuple[Angle, ...], tuple[int, ...], int | None]]
        pending = [(root, (), root.qubits, None)]
        while pending:
            call, arguments, qubits, start = pending.pop()
            gate = call.gate
            try:
                if start is not None:
                    steps[start:] = self._modified(steps[start:], call, arguments, qubits)
                    continue
                if gate.opaque:
                    raise Error(f"{gate.name} is opaque, so what it does is not known")
                angles = tuple([self.angle(f, arguments, call.span) for f in call.formulas])
            except Error as error:
                error.at(call.span)
                error.labels += [Label(root.span, "called from here")] * (call is not root)
                raise
            if call.modifiers:
                pending.append((call, arguments, qubits, len(steps)))
                qubits = qubits[len(qubits) - gate.qubits :]
            if gate.body is None:
                steps.append(Instruction(gate.name, qubits, None, angles))
            for inner in reversed(gate.body or ()):
                pending.append((inner, angles, tuple([qubits[k] for k in inner.qubits]), None))
        return steps

    def _modified(
        self,
        steps: list[Instruction],
        call: Call,
        arguments: tuple[Angle, ...],
        qubits: tuple[int, ...],
    ) -> list[Instruction]:
        end = len(qubits) - call.gate.qubits
        if end and not self._has_warned:
            self._warn_of_phase(steps, call.span)
        for values, exponent in reversed(call.modifiers):
            self._recorder.reserve(len(steps) + 2 * values.count(0))
            if exponent:
                power = self.angle(exponent, arguments, call.span)
                steps = modifiers.raised(self._recorder, steps, power)
            else:
                steps = modifiers.controlled(steps, qubits[end - len(values) : end], values)
                end -= len(values)
        return steps

    def _warn_of_phase(self, steps: list[Instruction], span: Span) -> None:
        if found := next((step.name for step in steps if step.name in ("U", "u2", "u3")), None):
            self._has_warned = True
            message = f"{found} has Qiskit's global phase, and a control makes that observable"
            note = "the specification of OpenQASM 3 gives U, u2 and u3 other phases"
            warn(Caution(message, (span, ""), notes=[note]))

    def angle(self, formula: Formula, arguments: tuple[Angle, ...], span: Span) -> Angle:
        if len(formula) == 1 and not isinstance(item := formula[0], str):
            return arguments[item] if isinstance(item, int) else item
        if (key := (formula, arguments)) not in self._angles:
            self._angles[key] = Angle(formula, arguments, span)
        return self._angles[key]

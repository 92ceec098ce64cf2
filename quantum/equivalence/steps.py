"""A circuit as steps whose gates are operations on arrays, read off the library's proofs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from logic.errors import LimitError
from logic.evaluation.evaluator import Evaluator
from logic.evaluation.quoting import budget_for
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Term
from logic.support.recursion import run
from logic.support.walks import fold
from quantum.circuits.angles import FREE, Angle
from quantum.circuits.circuits import (
    NOT_GATES,
    RESET,
    SCRATCH,
    SET,
    Circuit,
    Condition,
    Instruction,
)
from quantum.equivalence.mixtures import gram
from quantum.evaluation.arrays.actions import Action, Matrix, Operation
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.arrays.fusion import dense, sparse
from quantum.evaluation.recognition import Recogniser

# A matrix that is unitary but for rounding is as near as this.
_UNITARY = 1e-14


class Gate:
    """A unitary map on the qubits 0, 1, …. Equal gates of two circuits are one object."""

    def __init__(self, operations: Iterable[Operation], width: int) -> None:
        self.operations, self.width = tuple(operations), width

    @classmethod
    def of_matrix(cls, matrix: Array) -> Gate:
        width = len(matrix).bit_length() - 1
        return cls([Operation(sparse(matrix), tuple(range(width)))], width)

    @cached_property
    def inverse(self) -> Gate:
        undone = (each._replace(matrix=_adjoint(each.matrix)) for each in self.operations[::-1])
        return Gate(undone, self.width)


def _adjoint(matrix: Matrix) -> Matrix:
    return Matrix(
        {j: row[k].conjugate() for j, row in enumerate(matrix.rows) if k in row}
        for k in range(len(matrix.rows))
    )


class Step(NamedTuple):
    """Without a gate it measures its qubit into `bit`, or resets it if that is None.

    Without a qubit either, it writes the `value` to the bit.
    """

    gate: Gate | None
    qubits: tuple[int, ...]
    condition: Condition | None = None
    bit: int | None = None
    value: bool = False

    @property
    def is_unitary(self) -> bool:
        return self.gate is not None and self.condition is None

    @property
    def bits(self) -> Sequence[int]:
        """Those that it reads or writes."""
        read = self.condition.bits if self.condition else ()
        return read if self.bit is None or self.bit in read else [*read, self.bit]

    @property
    def wires(self) -> list[int]:
        """Its qubits, and ~k for each bit k."""
        return [*self.qubits, *(~bit for bit in self.bits)]

    def operations(self) -> list[Operation]:
        return [each.moved(self.qubits) for each in self.gate.operations] if self.gate else []


def holds(condition: Condition, bits: Array) -> Array:
    """For each row of bits, whether the condition holds there."""
    places, value = condition
    wanted = [value >> shift & 1 for shift in range(len(places))]
    return (bits[:, list(places)] == wanted).all(axis=1) & (not value >> len(places))  # type: ignore[no-any-return]


def undone(steps: Sequence[Step]) -> list[Step]:
    """The inverse of unitary steps."""
    return [Step(step.gate.inverse, step.qubits) for step in steps[::-1] if step.gate]


def last_measurements(steps: Sequence[Step]) -> dict[int, int]:
    """For each qubit whose last step surely measures it, the number of that step."""
    last = {qubit: k for k, step in enumerate(steps) for qubit in step.qubits}
    return {q: k for q, k in last.items() if steps[k].bit is not None and not steps[k].condition}


def _action(proof: Term, max_steps: int | None = None) -> Action | None:
    evaluator = Evaluator(budget_for(proof, max_steps))
    [(function, _)] = run(evaluator.evaluate(proof))
    return run(Recogniser(evaluator).action(function))


def unitary_steps(proofs: Sequence[Term], max_steps: int | None) -> list[list[Step]] | None:
    """The steps of each function, if all are made of unitary gates without parameters."""
    gates: dict[object, Gate] = {}
    found = []
    for proof in proofs:
        if proof.features & MEASURE or not (action := _action(proof, max_steps)):
            return None
        found.append(steps := list[Step]())
        for operation in action.spelled_out():
            matrix, targets, controls = operation
            bits, width = tuple([bit for _, bit in controls]), len(operation.qubits)
            if (key := (matrix, bits)) not in gates:
                if not np.abs(gram(dense(matrix)) - np.eye(2 ** len(targets))).max() <= _UNITARY:
                    return None
                local = Operation(matrix, tuple(range(len(bits), width)), tuple(enumerate(bits)))
                gates[key] = Gate([local], width)
            steps += [Step(gates[key], operation.qubits)] * bool(width)
    return found


class Reader:
    """Reads circuits with one table of gates. In floats, each parameter needs one of `values`.

    Temporary bits follow the first `bits`, and that number grows to count them.
    """

    def __init__(self, bits: int, *, exact: bool, values: Mapping[str, float] | None = None):
        self.bits, self._exact, self._values = bits, exact, values or {}
        self._gates: dict[object, Gate] = {}
        self._temporaries: dict[int, int] = {}

    def steps(self, circuit: Circuit, places: Sequence[int]) -> list[Step]:
        """Qubit k of the circuit is called `places[k]`."""
        steps = []
        for instruction in circuit.instructions:
            name, qubits, condition, _, bit = instruction
            if condition and condition.bits and condition.bits[-1] >= SCRATCH:
                condition = Condition(tuple(map(self._bit, condition.bits)), condition.value)
            qubits = tuple([places[qubit] for qubit in qubits])
            if name in NOT_GATES:
                written = None if name == RESET else self._bit(bit)
                steps.append(Step(None, qubits, condition, written, name == SET))
            elif qubits:
                steps.append(Step(self._gate(instruction), qubits, condition))
        return steps

    def _bit(self, bit: int) -> int:
        if bit >= SCRATCH and bit not in self._temporaries:
            self._temporaries[bit], self.bits = self.bits, self.bits + 1
        return self._temporaries.get(bit, bit)

    def _gate(self, instruction: Instruction) -> Gate:
        name, qubits, _, angles, _ = instruction
        angles = tuple(map(self._valued, angles)) if self._values else angles
        key = (name, *(angle.exact() if self._exact else angle.value for angle in angles))
        if key not in self._gates:
            if not (action := _action(instruction._replace(angles=angles).proof(self._exact))):
                raise LimitError(f"the gate {name} is not made of matrices on a few qubits")
            self._gates[key] = Gate(action.spelled_out(), len(qubits))
        return self._gates[key]

    def _valued(self, root: Angle) -> Angle:
        def parts(angle: Angle) -> list[Angle]:
            inner = (*angle.arguments, *angle.formula) if math.isnan(angle.value) else ()
            return [part for part in inner if isinstance(part, Angle)]

        def build(angle: Angle, done: list[Angle]) -> Angle:
            if not math.isnan(angle.value):
                return angle
            new: dict[object, str | Angle] = dict(zip(parts(angle), done, strict=True))
            new |= {FREE + name: repr(value) for name, value in self._values.items()}
            formula = tuple([new.get(item, item) for item in angle.formula])
            return Angle(formula, tuple(done[: len(angle.arguments)]), angle.span)

        return fold(root, build, parts)

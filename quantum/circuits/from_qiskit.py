"""Reading a Qiskit circuit. This module loads Qiskit, so it is imported only for one of theirs."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from numbers import Real
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import SparsePauliOp

from logic.errors import Error
from logic.support.recursion import Recursion, run
from quantum.circuits import modifiers, qelib, words
from quantum.circuits.angles import Angle, Formula, numeral
from quantum.circuits.circuits import MEASURE, RESET, Circuit, Instruction
from quantum.circuits.modifiers import Steps
from quantum.circuits.recording import Recorder, Test
from quantum.circuits.words import Word
from quantum.gates.building import LARGEST_MATRIX_QUBITS

_RENAMED = {"c3sx": "c3sqrtx", "rcccx": "rc3x", "global_phase": qelib.GLOBAL_PHASE}
# By class, since a custom gate may have any name.
_STANDARD = {
    gate.base_class: _RENAMED.get(name, name)
    for name, gate in library.get_standard_gate_name_mapping().items()
    if name in _RENAMED or name in qelib.PRIMITIVES
}
_FUNCTIONS = {"Add": "+", "Mul": "*", "Pow": "^", "log": "ln"}
_FUNCTIONS |= {name: name for name in ("sin", "cos", "tan", "exp", "asin", "acos", "atan")}
_SIGNS = {"BIT_NOT": "~", "LOGIC_NOT": "!", "BIT_AND": "&", "BIT_OR": "|", "BIT_XOR": "^"}
_SIGNS |= {"LOGIC_AND": "&&", "LOGIC_OR": "||", "EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<"}
_SIGNS |= {"LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">=", "SHIFT_LEFT": "<<"}
_SIGNS |= {"SHIFT_RIGHT": ">>", "ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/"}

# The number of each Qubit and Clbit.
Places = Mapping[Any, int]


def read_qiskit(circuit: Any) -> Circuit:
    reader = _Reader()
    recorder = reader.recorder
    recorder.qubits(circuit.num_qubits)
    # Bits keep Qiskit's numbers. Neighbours that have the same first register are one group.
    owners = (circuit.find_bit(bit).registers[:1] for bit in circuit.clbits)
    for _, group in groupby(owners, lambda found: found and found[0][0]):
        recorder.register(len(list(group)))
    for parameter in circuit.parameters:
        name = parameter.name  # is changed as Qiskit's exporter does, so that the two agree
        plain = name if name.isidentifier() else "_" + re.sub(r"\W", "_", name)
        reader.values[name] = recorder.parameter(plain)
    run(reader.block(circuit, range(circuit.num_qubits), range(circuit.num_clbits)), (Error,))
    return recorder.finished()


class _Reader:
    def __init__(self) -> None:
        self.recorder = Recorder()
        self.values: dict[str, Angle] = {}  # of parameters, by their names
        self._angles: dict[Formula, Angle] = {}
        self._variables: dict[Any, range] = {}
        self._definitions: dict[int, tuple[Any, Steps, int]] = {}

    def block(self, circuit: Any, qubits: Sequence[int], bits: Sequence[int]) -> Recursion[None]:
        recorder = self.recorder
        recorder.reserve(1)
        places = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *bits], strict=True))
        for variable in circuit.iter_input_vars():
            raise Error(f"the input variable {variable.name} has no value")
        for variable in circuit.iter_declared_vars():
            self._variables[variable] = recorder.scratch(_width(variable))
        recorder.add(self._phase(circuit))
        for index, step in enumerate(circuit.data):
            wires, cells = [places[x] for x in step.qubits], [places[x] for x in step.clbits]
            try:
                yield self._operation(step.operation, tuple(wires), cells, places)
            except Error as error:
                error.notes[:] = [f"in instruction {index} of the circuit, {step.name}"]
                raise

    def _operation(
        self, operation: Any, qubits: tuple[int, ...], bits: list[int], places: Places
    ) -> Recursion[None]:
        recorder = self.recorder
        recorder.reserve(1)
        if isinstance(operation, qc.Measure):
            recorder.add([Instruction(MEASURE, qubits, None, bit=bits[0])])
        elif isinstance(operation, qc.Reset):
            recorder.add([Instruction(RESET, qubits, None)])
        elif isinstance(operation, qc.IfElseOp):
            test = yield self._test(operation.condition, places)
            for k, body in enumerate(operation.blocks):
                recorder.enter(recorder.negation(test) if k else test)
                yield self.block(body, qubits, bits)
                test = recorder.leave()
        elif isinstance(operation, qc.SwitchCaseOp):
            yield self._switch(operation, qubits, bits, places)
        elif isinstance(operation, qc.ForLoopOp):
            yield self._loop(operation, qubits, bits)
        elif isinstance(operation, qc.Store):
            cells = yield self._cells(operation.lvalue, places)
            value = yield self._value(operation.rvalue, places)
            recorder.assign(cells, value.resized(len(cells)))
        elif operation.name == "box" and isinstance(operation, qc.ControlFlowOp):
            yield self.block(operation.blocks[0], qubits, bits)
        elif isinstance(operation, qc.Gate) or getattr(operation, "definition", None) is None:
            recorder.add((yield self._gate(operation, qubits)))
        else:
            yield self.block(operation.definition, qubits, bits)

    def _loop(self, operation: Any, qubits: Sequence[int], bits: Sequence[int]) -> Recursion[None]:
        values, counter, body = operation.params
        outer = self.values
        for value in self.recorder.passes(values):
            if counter is not None:
                self.values = {**outer, counter.name: self._angle(value)}
                self._definitions.clear()
            yield self.block(body, qubits, bits)
        self.values = outer

    def _switch(
        self, operation: Any, qubits: Sequence[int], bits: Sequence[int], places: Places
    ) -> Recursion[None]:
        recorder, target = self.recorder, (yield self._value(operation.target, places))
        cases = list(operation.cases_specifier())
        for labels, body in cases:
            tests = [
                words.truth(recorder, x is qc.CASE_DEFAULT or self._equal(target, x))
                for x in labels
            ]
            recorder.enter(recorder.any_of(tests))
            yield self.block(body, qubits, bits)
            recorder.enter(recorder.negation(recorder.leave()))
        for _ in cases:
            recorder.leave()

    def _gate(self, operation: Any, qubits: tuple[int, ...]) -> Recursion[Steps]:
        if isinstance(operation, qc.Barrier | qc.Delay):
            return []
        if isinstance(operation, qc.AnnotatedOperation):
            inner = operation.base_op.num_qubits
            steps: Steps = yield self._gate(operation.base_op, qubits[len(qubits) - inner :])
            for modifier in operation.modifiers:
                if isinstance(modifier, qc.ControlModifier):
                    inner += modifier.num_ctrl_qubits
                    steps = _controlled(steps, qubits[-inner:], modifier)
                elif isinstance(modifier, qc.InverseModifier):
                    steps = modifiers.inverted(steps)
                else:
                    steps = modifiers.raised(self.recorder, steps, self._angle(modifier.power))
            return steps
        count = getattr(operation, "num_ctrl_qubits", 0)
        if name := _STANDARD.get(getattr(operation, "base_class", None)):
            state = operation.ctrl_state if count else 0
            flips = [Instruction("x", (qubits[k],), None) for k in range(count) if ~state >> k & 1]
            angles = tuple(map(self._angle, operation.params))
            return [*flips, Instruction(name, qubits, None, angles), *flips]
        if isinstance(operation, qc.ControlledGate) and _is_plainly_controlled(operation):
            steps = yield self._gate(operation.base_gate, qubits[count:])
            return _controlled(steps, qubits, operation)
        is_gate = isinstance(operation, qc.Gate)
        is_small = 0 < len(qubits) <= LARGEST_MATRIX_QUBITS
        is_matrix = is_small and isinstance(operation, library.UnitaryGate)
        if _is_approximated(operation):
            if not is_small or operation.is_parameterized():
                message = f"{operation.name} has only an approximate definition"
                raise Error(f"{message}; decompose the circuit to use that")
            is_matrix = True
        if not is_matrix and (definition := _definition(operation)) is not None:
            steps = yield self._defined(definition)
            return [x._replace(qubits=tuple([qubits[k] for k in x.qubits])) for x in steps]
        if is_matrix or (is_small and is_gate and hasattr(operation, "__array__")):
            self.recorder.reserve(4 ** len(qubits))
            return [modifiers.matrix_gate(operation.to_matrix(), qubits[::-1])]
        if is_gate:
            raise Error(f"{operation.name} is opaque, so what it does is not known")
        raise Error(f"Qiskit's {operation.name} is not supported")

    def _defined(self, definition: Any) -> Recursion[Steps]:
        """A definition is written out once, so that one which grows hugely is soon refused."""
        recorder = self.recorder
        if id(definition) in self._definitions:
            _, steps, size = self._definitions[id(definition)]
            recorder.reserve(size)
            return steps
        room, steps = recorder.room, self._phase(definition)
        for step in definition.data:
            recorder.reserve(1)
            wires = tuple([definition.find_bit(qubit).index for qubit in step.qubits])
            steps += yield self._gate(step.operation, wires)
        self._definitions[id(definition)] = definition, steps, room - recorder.room
        return steps

    def _phase(self, circuit: Any) -> Steps:
        if isinstance(phase := circuit.global_phase, Real) and not phase:
            return []
        return [Instruction(qelib.GLOBAL_PHASE, (), None, (self._angle(phase),))]

    def _angle(self, value: Any) -> Angle:
        if isinstance(value, qc.ParameterExpression) and value.parameters:
            formula = self._formula(value.sympify())
        else:
            formula = _number(value)
        if formula not in self._angles:
            self._angles[formula] = Angle(formula, (), None)
        return self._angles[formula]

    def _formula(self, root: Any) -> Formula:
        """Of a SymPy expression."""
        items: list[Any] = []
        pending = [root]
        while pending:
            node = pending.pop()
            if node.is_Symbol:
                items.append(self.values[node.name])
            elif node.is_Rational:
                items += ["/", str(node.q), str(node.p)]
            elif node.is_number:
                items += reversed(_number(node))
            elif (name := type(node).__name__) in _FUNCTIONS:
                items += [_FUNCTIONS[name]] * max(len(node.args) - 1, 1)
                pending += node.args
            else:
                raise Error(f"{name} is not supported on a parameter that has no value")
        return tuple(reversed(items))

    def _equal(self, target: Word, value: int) -> Word | int:
        return words.binary(self.recorder, "==", target, int(value))

    def _test(self, condition: Any, places: Places) -> Recursion[Test]:
        if isinstance(condition, tuple):
            target = yield self._value(condition[0], places)
            return words.truth(self.recorder, self._equal(target, condition[1]))
        return words.truth(self.recorder, (yield self._value(condition, places)))

    def _cells(self, target: Any, places: Places) -> Recursion[Sequence[int]]:
        if isinstance(target, expr.Index):
            cells = yield self._cells(target.target, places)
            return [cells[(yield self._index(target, places))]]
        if isinstance(target, expr.Var) and target.standalone:
            return self._variables[target]
        target = target.var if isinstance(target, expr.Var) else target
        return [places[x] for x in ([target] if isinstance(target, qc.Clbit) else target)]

    def _index(self, node: Any, places: Places) -> Recursion[int]:
        index = words.known((yield self._value(node.index, places)))
        if index is None or index >= _width(node.target):
            raise Error("an index must be in range, and cannot depend on a measurement")
        return index

    def _value(self, node: Any, places: Places) -> Recursion[Word]:
        recorder = self.recorder
        if isinstance(node, expr.Var) or not isinstance(node, expr.Expr):
            return Word(tuple(map(recorder.read, (yield self._cells(node, places)))))
        width = _width(node)
        value: Word | int
        if isinstance(node, expr.Value):
            value = int(node.value)
        elif isinstance(node, expr.Index):
            target = yield self._value(node.target, places)
            value = Word((target.bits[(yield self._index(node, places))],))
        elif isinstance(node, expr.Cast):
            value = yield self._value(node.operand, places)
            if _kind(node) == "Bool":
                value = Word((words.truth(recorder, value),))
        elif isinstance(node, expr.Unary) and node.op.name in _SIGNS:
            operand = yield self._value(node.operand, places)
            value = words.unary(recorder, _SIGNS[node.op.name], operand)
        elif isinstance(node, expr.Binary) and node.op.name in _SIGNS:
            left = yield self._value(node.left, places)
            right = yield self._value(node.right, places)
            value = words.binary(recorder, _SIGNS[node.op.name], left, right)
        else:
            raise Error(f"Qiskit's expression {node} is not supported")
        return Word(words.word(value).resized(width))


def _kind(node: Any) -> str:
    return type(node.type).__name__


def _width(node: Any) -> int:
    if _kind(node) not in ("Bool", "Uint"):
        raise Error(f"classical values of Qiskit's type {_kind(node)} are not supported")
    return int(getattr(node.type, "width", 1))


def _number(value: Any) -> Formula:
    if (number := complex(value)).imag:
        raise Error(f"the parameter {number} is not a real number")
    return numeral(number.real)


def _definition(operation: Any) -> Any:
    if hasattr(operation, "definition"):
        return operation.definition
    return operation.to_circuit() if hasattr(operation, "to_circuit") else None  # a Clifford


def _is_approximated(gate: Any) -> bool:
    """An evolution is defined by a product formula, which is exact only if its terms commute."""
    if not isinstance(gate, library.PauliEvolutionGate):
        return False
    terms = gate.operator
    return not (isinstance(terms, SparsePauliOp) and len(terms.group_commuting()) == 1)


def _is_plainly_controlled(gate: Any) -> bool:
    """A `base_gate` can lack a phase of cu, work qubits, or the values bound in a definition."""
    base = gate.base_gate
    kind = getattr(base, "base_class", None)
    return (
        (kind in _STANDARD or kind is library.UnitaryGate)
        and kind is not library.UGate
        and gate.num_qubits == gate.num_ctrl_qubits + base.num_qubits
    )


def _controlled(steps: Steps, qubits: Sequence[int], control: Any) -> Steps:
    count = control.num_ctrl_qubits
    values = [control.ctrl_state >> k & 1 for k in range(count)]
    return modifiers.controlled(steps, qubits[:count], values)

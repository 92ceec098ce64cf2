"""A circuit without its final measurements, as the proof of a matrix or of a state."""

from __future__ import annotations

import logic
from logic.errors import Error
from logic.evaluation.packing import literal_vector
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Prod, Star, Term, vector
from logic.scalars import IMAGINARY, ONE, Float, Scalar, exp
from logic.scalars.columns import sparse
from logic.terms import shapes
from logic.terms.combinators import IT, function
from matrices.matrix.entries import Matrix
from matrices.proofs.blocks import proof_of
from quantum.circuits.circuits import MEASURE, RESET, SET, Circuit, Instruction
from quantum.circuits.scheduling import Schedule
from quantum.circuits.script import Script
from quantum.circuits.stages import Staging
from quantum.evaluation.results import outcomes_of
from quantum.gates.building import named
from quantum.limits import ENDLESS, MULTIPLIED_QUBITS

QUBIT_ORDER = "qubit 0 is leftmost, the most significant; Qiskit has it rightmost"


def unitary_of(circuit: Circuit, *, exact: bool) -> Term:
    """The proof of its matrix; or on many qubits, of its gates in turn."""
    count, gates = circuit.qubits, _gates(circuit, from_zero=False)
    if count > MULTIPLIED_QUBITS:
        return _function(circuit, gates, count, exact)
    # All columns are run at once, as a state whose first qubits say which column it is.
    side, register = 2**count, shapes.qubits(count)
    moved = [gate._replace(qubits=tuple([count + k for k in gate.qubits])) for gate in gates]
    diagonal = sparse(side * side, dict.fromkeys(range(0, side * side, side + 1), ONE))
    start = vector(shapes.qubits(2 * count), diagonal)
    entries = literal_vector(_result(_function(circuit, moved, 2 * count, exact), start))[1]
    columns = {j: entries.part(j * side, (j + 1) * side) for j in range(side)}
    return proof_of(Matrix(side, side, columns), register, register)


def state_of(circuit: Circuit, *, exact: bool) -> Term:
    start = shapes.ket("0" * circuit.qubits) if circuit.qubits else Star((), ONE)
    return _result(
        _function(circuit, _gates(circuit, from_zero=True), circuit.qubits, exact), start
    )


def _function(circuit: Circuit, gates: list[Instruction], qubits: int, exact: bool) -> Term:
    script = Script(qubits)
    whole = Staging(script, Schedule([], {}), exact=exact).in_place(gates)
    factor: Scalar = ONE if exact else Float(1.0)
    if phase := circuit.phase:
        factor = exp(IMAGINARY * phase.exact() if exact else Float(1j * phase.value))
    body = App((whole, IT if factor is ONE else Prod((IT,), factor)))
    prop = Prop(IMPLIES, script.state(0), script.state(0))
    return named("unitary", Ann((function(body, "q"),), prop))


def _result(gates: Term, start: Term) -> Term:
    return outcomes_of(logic.check(App((gates, start))), None, None, ENDLESS).terms[0][0]


def _gates(circuit: Circuit, *, from_zero: bool) -> list[Instruction]:
    """Those that act. If the qubits start `from_zero`, one that is still there may be reset."""

    def refusal(cause: str) -> Error:
        message = f"the circuit has no {'single state' if from_zero else 'matrix'}: {cause}"
        return Error(message, notes=["only measurements at its end are left out"])

    gates: list[Instruction] = []
    used: set[int] = set()
    measured: set[int] = set()
    random_bits: set[int] = set()
    bits = 0
    for step in circuit.instructions:
        name, qubits, condition, _, bit = step
        if condition and not random_bits.isdisjoint(condition.bits):
            if qubits:
                raise refusal("it tests a bit that it has measured")
            random_bits.add(bit)
        elif condition and not condition.holds(bits):
            continue
        elif name == MEASURE:
            measured.update(qubits)
            random_bits.add(bit)
        elif not qubits:
            bits = bits | 1 << bit if name == SET else bits & ~(1 << bit)
            random_bits.discard(bit)
        elif name == RESET:
            if not from_zero or qubits[0] in used:
                raise refusal(f"it resets qubit {qubits[0]}")
        elif again := measured.intersection(qubits):
            raise refusal(f"it acts on qubit {min(again)} after measuring it")
        else:
            used.update(qubits)
            gates.append(step)
    return gates

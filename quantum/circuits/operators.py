"""A circuit without its final measurements, as the proof of a matrix or of a state."""

from __future__ import annotations

from logic.errors import Error
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Prod, Star, Term
from logic.scalars import IMAGINARY, ONE, Float, exp
from logic.terms import shapes
from logic.terms.combinators import IT, function
from quantum.circuits.circuits import MEASURE, RESET, SET, Circuit, Instruction
from quantum.circuits.scheduling import Schedule
from quantum.circuits.script import Script
from quantum.circuits.stages import Staging
from quantum.gates.building import named

QUBIT_ORDER = "qubit 0 is leftmost, the most significant; Qiskit's vectors have it rightmost"


def unitary_of(circuit: Circuit, *, exact: bool, from_zero: bool = False) -> Term:
    """If the qubits start `from_zero`, a reset of one that nothing has acted on does nothing."""
    script = Script(circuit.qubits)
    steps = _gates(circuit, from_zero)
    gates = Staging(script, Schedule([], {}), exact=exact).in_place(steps)
    factor = ONE if exact else Float(1.0)
    if phase := circuit.phase:
        factor = exp(IMAGINARY * phase.exact() if exact else Float(1j * phase.value))
    body = App((gates, IT if factor is ONE else Prod((IT,), factor)))
    prop = Prop(IMPLIES, script.state(0), script.state(0))
    return named("unitary", Ann((function(body, "q"),), prop))


def state_of(circuit: Circuit, *, exact: bool) -> Term:
    start = shapes.ket("0" * circuit.qubits) if circuit.qubits else Star((), ONE)
    return App((unitary_of(circuit, exact=exact, from_zero=True), start))


def _gates(circuit: Circuit, from_zero: bool) -> list[Instruction]:
    """Those that act. Each may come after measurements that it has nothing to do with."""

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

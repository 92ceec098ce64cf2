"""The peers of `circuits`, from OpenQASM text to an array of probabilities. Qiskit reads the text.

An index spells the bits that are measured, the first of them the least significant.
"""

from typing import Any

import numpy as np


def _read(text: str) -> tuple[Any, list[int]]:
    """The circuit's gates, and the qubits that it then measures."""
    from qiskit import qasm2

    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    sources = {}
    while circuit.data and (step := circuit.data[-1]).name in ("measure", "barrier"):
        if step.clbits:
            sources[circuit.find_bit(step.clbits[0]).index] = circuit.find_bit(step.qubits[0]).index
        circuit.data.pop()
    return circuit, [sources[bit] for bit in sorted(sources)]


def by_statevector(text: str) -> np.ndarray:
    from qiskit.quantum_info import Statevector

    circuit, measured = _read(text)
    return Statevector(circuit).probabilities(measured)


def by_aer(text: str) -> np.ndarray:
    """Aer has all the gates of these circuits, so nothing is transpiled."""
    from qiskit_aer import AerSimulator

    circuit, measured = _read(text)
    circuit.save_probabilities(measured)
    result = AerSimulator(method="statevector").run(circuit, shots=1).result()
    return result.data()["probabilities"]


def by_qulacs(text: str, *, fuses: bool = False) -> np.ndarray:
    import qulacs
    from qulacs.circuit import QuantumCircuitOptimizer

    circuit, measured = _read(text)
    width, numbers = circuit.num_qubits, {qubit: k for k, qubit in enumerate(circuit.qubits)}
    converted, state = qulacs.QuantumCircuit(width), qulacs.QuantumState(width)
    names = {"cx": "CNOT", "rx": "RotX", "ry": "RotY", "rz": "RotZ"}
    for step in circuit.data:
        if (name := step.name) != "barrier":
            add = getattr(converted, f"add_{names.get(name, name.upper())}_gate")
            add(*[numbers[qubit] for qubit in step.qubits], *step.params)
    if fuses:
        QuantumCircuitOptimizer().optimize_light(converted)
    converted.update_quantum_state(state)
    squares = np.abs(state.get_vector()).reshape([2] * width) ** 2
    axes = [width - 1 - qubit for qubit in reversed(measured)]
    return np.moveaxis(squares, axes, range(len(axes))).reshape(2 ** len(axes), -1).sum(axis=1)

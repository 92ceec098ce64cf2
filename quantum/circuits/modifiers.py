"""A list of gates under controls, inverted, or raised to a power."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from logic.errors import Error, LimitError
from logic.kernel.props import IMPLIES, Prop
from logic.terms.shapes import qubits as register
from quantum import gates
from quantum.circuits import qelib
from quantum.circuits.angles import ROUNDED, Angle, Formula, numeral
from quantum.circuits.circuits import Instruction
from quantum.circuits.recording import Recorder
from quantum.gates.building import LARGEST_MATRIX_QUBITS

Steps = list[Instruction]

_OWN_INVERSES = {"id", "x", "y", "z", "h", "cx", "CX", "cy", "cz", "ch", "ccx", "swap", "cswap"}
_OWN_INVERSES |= {"c3x", "c4x", "ccz", "rccx", "ecr", "delay", "u0"}
_INVERSES = {name: f"{name}dg" for name in ("s", "t", "sx", "cs", "csx")}
_INVERSES |= {inverse: name for name, inverse in _INVERSES.items()}
_ORDERS = {"dcx": 3, "iswap": 4, "rc3x": 4, "c3sqrtx": 4, "ZZ": 8}
# The angles of an inverse, from the gate's. For any other gate, each angle is negated.
_U: tuple[Formula, ...] = ((0, "~"), (2, "~"), (1, "~"))
_INVERSE_ANGLES: dict[str, tuple[Formula, ...]] = {
    **dict.fromkeys(("U", "u", "u3", "cu3"), _U),
    **dict.fromkeys(("r", "U1q"), ((0, "~"), (1,))),
    "cu": (*_U, (3, "~")),
    "u2": (("pi", 1, "-"), ("pi", 0, "-")),
}
# Gates that add their angles, with the angle at which one of their eigenvalues first reaches -1.
_TURNS = dict.fromkeys((qelib.GLOBAL_PHASE, "p", "u1", "cp", "cu1", "cphase"), math.pi)
_TURNS |= dict.fromkeys(("rx", "ry", "rz", "crx", "cry", "crz", "rxx", "ryy", "rzz"), 2 * math.pi)
# Gates with the eigenvalues 1 and exp(iπ/n): a gate that makes them diagonal, and n.
_DIAGONAL = {"z": ("", 1), "s": ("", 2), "sdg": ("", -2), "t": ("", 4), "tdg": ("", -4)}
_DIAGONAL |= {"x": ("h", 1), "sx": ("h", 2), "sxdg": ("h", -2), "y": ("sx", 1)}
_ROUNDING = 1e-10


def controlled(steps: Steps, controls: Sequence[int], values: Sequence[int]) -> Steps:
    """The gates act where each control has its value."""
    if not controls:
        return steps
    pairs = zip(controls, values, strict=True)
    flips = [Instruction("x", (qubit,), None) for qubit, value in pairs if not value]
    inner = [
        Instruction(qelib.controlled_name(name, len(controls)), (*controls, *qubits), None, angles)
        for name, qubits, _, angles, _ in steps
    ]
    return flips + inner + flips


def inverted(steps: Steps) -> Steps:
    return [inverse for step in reversed(steps) for inverse in _inverse(step)]


def _inverse(step: Instruction) -> Steps:
    controls, name = qelib.split_controls(step.name)
    if name in _OWN_INVERSES or name in _ORDERS:
        return [step] * (_ORDERS.get(name, 2) - 1)
    if name in _INVERSES:
        return [step._replace(name=qelib.controlled_name(_INVERSES[name], controls))]
    formulas: Sequence[Formula] = [(k, "~") for k in range(len(step.angles))]
    if name.startswith(qelib.MATRIX):
        side = 2 ** (len(step.qubits) - controls)
        mirrored = [2 * (j * side + i) for i in range(side) for j in range(side)]
        formulas = [formula for k in mirrored for formula in ((k,), (k + 1, "~"))]
    angles = [
        Angle(tuple(step.angles[x] if isinstance(x, int) else x for x in formula), (), None)
        for formula in _INVERSE_ANGLES.get(name, formulas)
    ]
    return [step._replace(angles=tuple(angles))]


def raised(recorder: Recorder, steps: Steps, exponent: Angle) -> Steps:
    """The principal power: each eigenvalue's angle is taken in (-π, π]."""
    if math.isnan(exponent.value):
        raise Error("the exponent of a gate must have a value")
    is_whole = exponent.value.is_integer()
    if len(steps) == 1 and (found := _turned(steps[0], exponent, is_whole)):
        return found
    if is_whole or not steps:
        count = abs(int(exponent.value)) * bool(steps)
        recorder.reserve(len(steps) * count)
        return (inverted(steps) if exponent.value < 0 else steps) * count
    return [_power_in_floats(recorder, steps, exponent.value)]


def _turned(step: Instruction, exponent: Angle, is_whole: bool) -> Steps | None:
    """The power of one gate, where that is a turn by a multiple of its angle."""
    controls, name = qelib.split_controls(step.name)
    if name in _TURNS:
        [angle] = step.angles
        if is_whole or abs(angle.value) < _TURNS[name] or angle.value == math.pi:
            return [step._replace(angles=(Angle((angle, exponent, "*"), (), exponent.span),))]
    if name in ("cx", "CX", "cy", "cz", "ccx"):
        controls, name = controls + len(name) - 1, name[-1].lower()
    if name not in _DIAGONAL:
        return None
    basis, parts = _DIAGONAL[name]
    angle = Angle((exponent, "pi", "*", str(parts), "/"), (), exponent.span)
    there = [Instruction(basis, step.qubits[-1:], None)] * bool(basis)
    turn = Instruction(qelib.controlled_name("p", controls), step.qubits, None, (angle,))
    return [*there, turn, *inverted(there)]


def _power_in_floats(recorder: Recorder, steps: Steps, exponent: float) -> Instruction:
    import numpy as np

    from matrices import to_numpy

    qubits = sorted({qubit for step in steps for qubit in step.qubits})
    if len(qubits) > LARGEST_MATRIX_QUBITS:
        raise LimitError(
            f"a power that is not whole takes a gate on at most {LARGEST_MATRIX_QUBITS} qubits"
        )
    if any(math.isnan(angle.value) for step in steps for angle in step.angles):
        raise Error("a power that is not whole needs values for the gate's parameters")
    recorder.reserve((len(steps) + 10) * 4 ** max(len(qubits), 2))
    placed = [gates.on(x.proof(False), *map(qubits.index, x.qubits)) for x in steps if x.qubits]
    space = register(len(qubits))
    phase = sum(step.angles[0].value for step in steps if not step.qubits)
    matrix = to_numpy(gates.circuit(*placed), Prop(IMPLIES, space, space)) * np.exp(1j * phase)
    # The eigenvectors of a repeated eigenvalue need not come orthogonal.
    basis = np.linalg.qr(np.linalg.eig(matrix)[1])[0]
    turns = np.angle(np.diag(basis.conj().T @ matrix @ basis))
    turns[turns < _ROUNDING - np.pi] = np.pi
    if not qubits:
        turn = Angle((*numeral(float(turns[0] * exponent)), ROUNDED), (), recorder.span)
        return Instruction(qelib.GLOBAL_PHASE, (), None, (turn,))
    return matrix_gate(basis * np.exp(1j * exponent * turns) @ basis.conj().T, qubits)


def matrix_gate(matrix: Any, qubits: Sequence[int]) -> Instruction:
    """The gate of a NumPy array, whose first qubit is the most significant."""
    parts = [float(part) for entry in matrix.flat for part in (entry.real, entry.imag)]
    angles = [Angle((repr(x), *[ROUNDED] * (not (4 * x).is_integer())), (), None) for x in parts]
    return Instruction(f"{qelib.MATRIX}{len(qubits)})", tuple(qubits), None, tuple(angles))

"""The gates that need no definition, as proofs of the library. Their matrices are Qiskit's."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from logic.kernel.terms import Term
from logic.scalars import IMAGINARY, PI, Float, Scalar
from quantum import gates as g
from quantum.gates.building import from_rows, named

# What a gate can do to a basis state: change its phase, turn it into another, or superpose.
PHASES, PERMUTES, SPREADS = range(3)


class Primitive(NamedTuple):
    """It can change the bits of its last `targets` qubits; the others are controls."""

    parameters: int
    qubits: int
    effect: int
    proof: Callable[..., Term]
    targets: int = 1


def _under(controls: int, gate: Term) -> Term:
    for _ in range(controls):
        gate = g.controlled(gate)
    return gate


def _fixed(effect: int, gate: Term, qubits: int = 1, controls: int = 0) -> Primitive:
    return Primitive(0, qubits + controls, effect, lambda: _under(controls, gate))


def _controlled(inner: Primitive) -> Primitive:
    return inner._replace(qubits=2, proof=lambda *angles: g.controlled(inner.proof(*angles)))


def _u2(phi: Scalar, lam: Scalar) -> Term:
    return g.u3(Float(float(PI) / 2) if type(phi) is Float else PI / 2, phi, lam)


def _cu(theta: Scalar, phi: Scalar, lam: Scalar, gamma: Scalar) -> Term:
    return g.circuit(g.phase(gamma), g.controlled(g.u3(theta, phi, lam)))


def _rzz(theta: Scalar) -> Term:
    return g.multiplex(g.rz(theta), g.rz(-theta))


def _rxx(theta: Scalar) -> Term:
    return g.circuit(g.CNOT, g.rx(theta), g.CNOT)


def _ryy(theta: Scalar) -> Term:
    controlled_y = g.controlled(g.Y)
    return g.circuit(controlled_y, g.ry(theta), controlled_y)


def _rzx(theta: Scalar) -> Term:
    return g.multiplex(g.rx(theta), g.rx(-theta))


def _rxxyyzz(alpha: Scalar, beta: Scalar, gamma: Scalar) -> Term:
    return g.circuit(_rxx(alpha), _ryy(beta), _rzz(gamma))


def _r(theta: Scalar, phi: Scalar) -> Term:
    """The rotation by theta about the axis cos(phi)·X + sin(phi)·Y."""
    return g.circuit(g.phase(-phi), g.rx(theta), g.phase(phi))


def _on_both(effect: int, proof: Callable[..., Term], parameters: int = 0) -> Primitive:
    return Primitive(parameters, 2, effect, proof, targets=2)


_U = Primitive(3, 1, SPREADS, g.u3)
_RX, _RY = Primitive(1, 1, SPREADS, g.rx), Primitive(1, 1, SPREADS, g.ry)
_RZ, _PHASE = Primitive(1, 1, PHASES, g.rz), Primitive(1, 1, PHASES, g.phase)
_WAIT = Primitive(1, 1, PHASES, lambda duration: g.I)

BUILT_IN = {"U": _U, "CX": _fixed(PERMUTES, g.CNOT, 2)}
# What qelib1.inc has always defined.
STANDARD = {
    "u3": _U,
    "u2": Primitive(2, 1, SPREADS, _u2),
    "u1": _PHASE,
    "id": _fixed(PHASES, g.I),
    "x": _fixed(PERMUTES, g.X),
    "y": _fixed(PERMUTES, g.Y),
    "z": _fixed(PHASES, g.Z),
    "h": _fixed(SPREADS, g.H),
    "s": _fixed(PHASES, g.S),
    "sdg": _fixed(PHASES, g.Sdg),
    "t": _fixed(PHASES, g.T),
    "tdg": _fixed(PHASES, g.Tdg),
    "rx": _RX,
    "ry": _RY,
    "rz": _RZ,
    "cx": BUILT_IN["CX"],
    "cy": _fixed(PERMUTES, g.Y, controls=1),
    "cz": _fixed(PHASES, g.CZ, 2),
    "ch": _fixed(SPREADS, g.H, controls=1),
    "ccx": _fixed(PERMUTES, g.Toffoli, 3),
    "crz": _controlled(_RZ),
    "cu1": _controlled(_PHASE),
}
# What it has gained or changed since. A file's own definition takes the place of one of these.
EXTRAS = {
    "u": _U,
    "p": _PHASE,
    "u0": _WAIT,
    "delay": _WAIT,
    "sx": _fixed(SPREADS, g.SX),
    "sxdg": _fixed(SPREADS, g.SXdg),
    "swap": _on_both(PERMUTES, lambda: g.swap),
    "cswap": _fixed(PERMUTES, g.swap, 2, controls=1)._replace(targets=2),
    "crx": _controlled(_RX),
    "cry": _controlled(_RY),
    "cp": _controlled(_PHASE),
    "cu3": _controlled(_U),
    "csx": _fixed(SPREADS, g.SX, controls=1),
    "cu": Primitive(4, 2, SPREADS, _cu),
    "rxx": _on_both(SPREADS, _rxx, 1),
    "rzz": Primitive(1, 2, PHASES, _rzz),
    "rccx": Primitive(0, 3, PERMUTES, lambda: _under(1, g.multiplex(g.Z, g.Y))),
    "rc3x": Primitive(0, 4, PERMUTES, lambda: _under(2, g.multiplex(g.rz(-PI), g.ry(-PI)))),
    "c3x": _fixed(PERMUTES, g.Toffoli, 3, controls=1),
    "c3sqrtx": _fixed(SPREADS, g.SX, controls=3),
    "c4x": _fixed(PERMUTES, g.Toffoli, 3, controls=2),
}
# What other tools write, or read, as if it were there. These too yield to a file's own.
ASSUMED = {
    "ccz": _fixed(PHASES, g.CZ, 2, controls=1),
    "cphase": EXTRAS["cp"],
    "cs": _fixed(PHASES, g.S, controls=1),
    "csdg": _fixed(PHASES, g.Sdg, controls=1),
    "csxdg": _fixed(SPREADS, g.SXdg, controls=1),
    "r": Primitive(2, 1, SPREADS, _r),
    "ryy": _on_both(SPREADS, _ryy, 1),
    "rzx": Primitive(1, 2, SPREADS, _rzx),
    "ecr": _on_both(SPREADS, lambda: g.circuit(_rzx(PI / 2), g.X)),
    "iswap": _on_both(PERMUTES, lambda: g.circuit(g.S, g.swap, g.S, g.CZ)),
    "dcx": _on_both(PERMUTES, lambda: g.circuit(g.CNOT, g.on(g.CNOT, 1, 0))),
}
# Quantinuum's own gates, with pytket's meanings.
QUANTINUUM = {
    "Rz": _RZ,
    "U1q": ASSUMED["r"],
    "ZZ": Primitive(0, 2, PHASES, lambda: _rzz(PI / 2)),
    "RZZ": EXTRAS["rzz"],
    "Rxxyyzz": _on_both(SPREADS, _rxxyyzz, 3),
}
PRIMITIVES = BUILT_IN | STANDARD | EXTRAS | ASSUMED | QUANTINUUM

QELIB, HQSLIB, STDGATES = "qelib1.inc", "hqslib1.inc", "stdgates.inc"
LIBRARIES = {QELIB: STANDARD | EXTRAS | ASSUMED, HQSLIB: STANDARD | EXTRAS | ASSUMED | QUANTINUUM}
# A program's own definition takes the place of any of these.
LIBRARIES[STDGATES] = STANDARD | EXTRAS | ASSUMED | {"CX": STANDARD["cx"], "phase": _PHASE}
ALIASES = {"phase": "p"}

# A gate on no qubits; and how the name of a gate starts whose parameters are its entries' parts.
GLOBAL_PHASE, MATRIX = "gphase", "unitary("
_CONTROLS, _AT = "ctrl(", ") @ "
_SHORT_NAMES = {(1, name): f"c{name}" for name in ("x", "y", "z", "p")} | {(2, "x"): "ccx"}


def split_controls(name: str) -> tuple[int, str]:
    count, _, inner = name.removeprefix(_CONTROLS).rpartition(_AT)
    return int(count or 0), inner


def controlled_name(name: str, controls: int) -> str:
    """The name of a gate under so many more controls."""
    already, name = split_controls(name)
    if name == GLOBAL_PHASE and controls:
        name, controls = "p", controls - 1
    controls += already
    return _SHORT_NAMES.get((controls, name), f"{_CONTROLS}{controls}{_AT}" * bool(controls) + name)


@cache
def primitive(name: str) -> Primitive:
    """One of PRIMITIVES or a matrix, under any number of controls."""
    controls, name = split_controls(name)
    if controls:
        inner = primitive(name)
        return inner._replace(
            qubits=inner.qubits + controls, proof=lambda *xs: _under(controls, inner.proof(*xs))
        )
    if name.startswith(MATRIX):
        qubits = int(name[len(MATRIX) : -1])
        return Primitive(2 * 4**qubits, qubits, SPREADS, lambda *xs: _matrix(qubits, xs), qubits)
    return PRIMITIVES[name]


def _matrix(qubits: int, parts: tuple[Scalar, ...]) -> Term:
    entries = [x + IMAGINARY * y for x, y in zip(parts[::2], parts[1::2], strict=True)]
    rows = [entries[k : k + 2**qubits] for k in range(0, len(entries), 2**qubits)]
    text = "; ".join(", ".join(map(str, row)) for row in rows)
    return named(f"gate((matrix({text}) : Q {qubits} -> Q {qubits}))", from_rows(rows), qubits)

"""The usual gates. Their matrices are those of Qiskit, global phase included."""

from collections.abc import Sequence

from logic.elaboration.coercion import as_scalar
from logic.kernel.terms import Ann, Term
from logic.scalars import IMAGINARY, ZERO, Float, Scalar, cos, exp, sin
from logic.syntax.parser import template
from quantum.gates.building import call, from_rows, gate_prop, named, on_halves


def written(name: str, qubits: int, text: str, **proofs: Term) -> Term:
    return named(name, Ann((template(text, **proofs),), gate_prop(qubits)), qubits)


def _diagonal(name: str, entry: str) -> Term:
    return written(name, 1, f"\\q. [sup1(q, y. y), sup2(q, z. {entry} * z)]")


def _controlled(name: str, qubits: int, gate: Term) -> Term:
    return named(name, Ann((on_halves(None, gate),), gate_prop(qubits)), qubits)


I = written("I", 1, "\\q. q")  # noqa: E741
X = written("X", 1, "\\q. [sup2(q, z. z), sup1(q, y. y)]")
Y = written("Y", 1, "\\q. [sup2(q, z. -i * z), sup1(q, y. i * y)]")
Z = _diagonal("Z", "-1")
H = written("H", 1, "\\q. 1/sqrt(2) * (sup1(q, y. [y, y]) + sup2(q, z. [z, -z]))")
S, Sdg = _diagonal("S", "i"), _diagonal("Sdg", "-i")
T, Tdg = _diagonal("T", "exp(i*pi/4)"), _diagonal("Tdg", "exp(-i*pi/4)")
SX = written("SX", 1, "\\q. (1+i)/2 * (q - i * X q)", X=X)
SXdg = written("SXdg", 1, "\\q. (1-i)/2 * (q + i * X q)", X=X)
CNOT = _controlled("CNOT", 2, X)
CZ = _controlled("CZ", 2, Z)
Toffoli = _controlled("Toffoli", 3, CNOT)
swap = written(
    "swap",
    2,
    "\\q. [[sup1(q, y. sup1(y, a. a)), sup2(q, z. sup1(z, c. c))],"
    " [sup1(q, y. sup2(y, b. b)), sup2(q, z. sup2(z, d. d))]]",
)


def rx(angle: object) -> Term:
    """The rotation exp(-i·angle·X/2). An angle is a scalar, a number, or text such as `"pi/4"`."""
    theta = as_scalar(angle)
    c, s = cos(half := theta / 2), -_times_i(sin(half))
    return _family("rx", [theta], [[c, s], [s, c]])


def ry(angle: object) -> Term:
    """The rotation exp(-i·angle·Y/2)."""
    theta = as_scalar(angle)
    c, s = cos(half := theta / 2), sin(half)
    return _family("ry", [theta], [[c, -s], [s, c]])


def rz(angle: object) -> Term:
    """The rotation exp(-i·angle·Z/2)."""
    theta = as_scalar(angle)
    return _family("rz", [theta], [[_turn(-theta / 2), ZERO], [ZERO, _turn(theta / 2)]])


def phase(angle: object) -> Term:
    """The gate that multiplies |1> by exp(i·angle)."""
    theta = as_scalar(angle)
    one = Float(1.0) if type(theta) is Float else theta**0
    return _family("phase", [theta], [[one, ZERO], [ZERO, _turn(theta)]])


def u3(theta: object, phi: object, lam: object) -> Term:
    """`phase(lam)`, then `ry(theta)`, then `phase(phi)`: any gate on one qubit, up to a phase."""
    angles = [as_scalar(angle) for angle in (theta, phi, lam)]
    c, s = cos(half := angles[0] / 2), sin(half)
    after, before = _turn(angles[1]), _turn(angles[2])
    return _family("u3", angles, [[c, -before * s], [after * s, after * before * c]])


def _family(name: str, angles: Sequence[Scalar], rows: Sequence[Sequence[Scalar]]) -> Term:
    return named(call(name, *angles), from_rows(rows), 1)


def _times_i(scalar: Scalar) -> Scalar:
    return Float(1j * scalar.value) if isinstance(scalar, Float) else IMAGINARY * scalar


def _turn(angle: Scalar) -> Scalar:
    return exp(_times_i(angle))

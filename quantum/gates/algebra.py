"""Gates side by side, and adjoints. Both are spelt out in the other gates of the library."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from logic.elaboration.checking import principal
from logic.errors import TypingError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.systems import ATOMS, MEASURE
from logic.kernel.terms import Ann, App, Def, Prod, Sum, Term
from logic.scalars.work import charge
from logic.support.walks import fold
from logic.terms.shapes import qubits as register
from quantum.gates import standard, wiring
from quantum.gates.building import (
    LARGEST_MATRIX_QUBITS,
    Call,
    as_gate,
    call,
    closed,
    from_rows,
    known_qubits,
    named,
    rows_of,
    steps_of,
)
from quantum.gates.states import tensor
from quantum.gates.wiring import Proof, circuit, lift, on
from quantum.kets import qubits_of

_INVERSE_NAMES = [
    *((name, name) for name in ("I", "X", "Y", "Z", "H", "CNOT", "CZ", "Toffoli", "swap")),
    *(pair for name in ("S", "T", "SX") for pair in ((name, f"{name}dg"), (f"{name}dg", name))),
]
_INVERSES = {id(getattr(standard, a)): getattr(standard, b) for a, b in _INVERSE_NAMES}
_STEPS_PER_PART = 10

# The parts whose adjoints are needed, and how to make the adjoint of the whole from those.
_Plan = tuple[Sequence[Term], Callable[..., Term]]


def kron(*proofs: Proof) -> Term:
    """The gates side by side: each goes after the fewest qubits that the one before acts on.

    Of states it is their tensor product.
    """
    factors = [closed(proof, "kron") for proof in proofs]
    label = str(call("kron", *factors))
    if factors and all(known_qubits(f) is None and principal(f).dimension for f in factors):
        return named(label, reduce(lambda u, t: tensor(principal(t))(t, u), reversed(factors)))
    steps, used = [], 0
    for factor in factors:
        gate, width = as_gate(factor, "kron")
        steps.append(on(gate, *range(used, used + width)))
        used += width
    return named(label, circuit(*steps), used)


def adjoint(proof: Proof) -> Term:
    """The conjugate transpose: of a circuit, gate by gate; of anything else, by its matrix."""
    term = closed(proof, "adjoint")
    if term.features & MEASURE:
        raise TypingError("a proof that measures has no adjoint", (term.span, ""))
    principal(term)  # a fault is reported in what the user wrote
    plans: dict[int, _Plan] = {}

    def parts(part: Term) -> Sequence[Term]:
        charge(_STEPS_PER_PART)
        plans[id(part)] = plan = _plan(part)
        return plan[0]

    return fold(term, lambda part, adjoints: plans[id(part)][1](*adjoints), parts)


def _plan(term: Term) -> _Plan:
    if id(term) in _INVERSES:
        return (), lambda: _INVERSES[id(term)]
    if isinstance(term.label, Call) and (plan := _by_name(term.label.name, term.label.arguments)):
        return plan
    if type(term) is Def:
        label, width = _daggered(term), known_qubits(term)
        if type(inner := term.parts[0]) is Def and inner.label == term.label:  # a use of it
            return term.parts, lambda f: f
        return term.parts, lambda f: named(label, f, width)
    if type(term) is Ann and term.label.head == IMPLIES and _has_parts(term.parts[0]):
        prop = Prop(IMPLIES, *reversed(term.label.parts))
        return term.parts, lambda f: Ann((_fitting(f, prop),), prop)
    if type(term) is Sum:
        return term.parts, lambda f, g: Sum((f, g))
    if type(term) is Prod and term.label is not None:
        return term.parts, lambda f: Prod((f,), term.label.conjugate())
    if _is_lifted(term):
        return term.parts[1:], lambda f: App((lift, f))
    if (steps := steps_of(term)) is not None:
        return steps[::-1], circuit
    return (), lambda: _by_matrix(term)


def _by_name(name: str, arguments: Sequence[Any]) -> _Plan | None:
    match name:
        case "circuit":
            return arguments[::-1], circuit
        case "on":
            return arguments[:1], lambda gate: on(gate, *arguments[1:])
        case "controlled" | "multiplex":
            return arguments, getattr(wiring, name)
        case "gather" | "scatter":
            return (), lambda: (wiring.scatter if name == "gather" else wiring.gather)(*arguments)
        case "rx" | "ry" | "rz" | "phase" | "u3":
            first, *others = (-angle.conjugate() for angle in arguments)
            return (), lambda: getattr(standard, name)(first, *reversed(others))
    return None


def _daggered(term: Term) -> str:
    plain = type(term) is Def and "^" not in term.label
    return f"{term.label if plain else call('', term)}^dagger"


def _is_lifted(term: Term) -> bool:
    return type(term) is App and any(f is lift for f in (term.parts[0], *term.parts[0].parts))


def _has_parts(term: Term) -> bool:
    return type(term) in (Def, Sum, Prod) or _is_lifted(term) or steps_of(term) is not None


def _fitting(function: Term, prop: Prop) -> Term:
    """The arguments of a `Call` may have sizes that `gate` has taken out of the proof itself."""
    sized = prop.features & ATOMS and not principal(function).features & ATOMS
    return as_gate(function, "adjoint")[0] if sized else function


def _by_matrix(term: Term) -> Term:
    prop = principal(term)
    width = qubits_of(prop.parts[0]) if prop.head == IMPLIES and len({*prop.parts}) == 1 else None
    if prop.features & ATOMS:
        term, width = as_gate(term, "adjoint")
    elif not width or width > LARGEST_MATRIX_QUBITS:
        import matrices

        return matrices.adjoint(term)
    columns = zip(*rows_of(term, register(width), "adjoint"), strict=True)
    rows = [[entry.conjugate() for entry in column] for column in columns]
    return named(_daggered(term), from_rows(rows), width)

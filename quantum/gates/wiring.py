"""Composing gates, controlling them, and placing them on any qubits. The first qubit is 0."""

from __future__ import annotations

from collections.abc import Sequence

from logic.elaboration.checking import principal
from logic.errors import Error, TypingError
from logic.kernel.props import IMPLIES, SUP
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Ann, App, Term
from logic.kernel.theorems import Theorem
from logic.scalars.work import charge
from logic.support.words import counted
from logic.syntax.parser import template
from quantum.gates.building import (
    as_gate,
    call,
    closed,
    gate_prop,
    in_turn,
    known_qubits,
    named,
    on_halves,
    whole,
)
from quantum.gates.standard import swap

Proof = Term | Theorem | str

lift = named("lift", template("\\f q. [sup1(q, y. f y), sup2(q, z. f z)]"))
# For each place so far: the proof that brings its qubit to the front, and the one back.
_MOVES = {1: (swap, swap)}
_NAMED_MOVES = 64


def gate(proof: Proof) -> Term:
    """A map on k qubits, such as a `matrix(…)`, as a gate on the first k of any number."""
    return as_gate(proof, "gate")[0]


def circuit(*functions: Proof) -> Term:
    """The functions in turn, from left to right."""
    steps = [closed(function, "circuit") for function in functions]
    widths = [known_qubits(step) for step in steps]
    qubits = None if None in widths else max(filter(None, widths), default=0)
    return named(call("circuit", *steps), in_turn(steps), qubits)


def on(proof: Proof, *qubits: object) -> Term:
    """The gate on these qubits, in this order: they are brought to the front, and sent back."""
    inner, width = as_gate(proof, "on")
    places = positions(qubits)
    if width and width != len(places):
        raise Error(f"this gate acts on {counted(width, 'qubit')}, but is placed on {len(places)}")
    if places == tuple(range(width)):
        return inner
    there, back = wires(places)
    return named(call("on", inner, *places), in_turn([*there, inner, *back]), max(places) + 1)


def gather(*qubits: object) -> Term:
    """Moves these qubits to the front, in this order. The others keep theirs."""
    places = positions(qubits)
    return named(call("gather", *places), in_turn(wires(places)[0]))


def scatter(*qubits: object) -> Term:
    """The inverse of `gather`."""
    places = positions(qubits)
    return named(call("scatter", *places), in_turn(wires(places)[1]))


def controlled(proof: Proof) -> Term:
    """The gate on the qubits after the first, where the first is 1."""
    inner, width = _controllable(proof, "controlled")
    body = on_halves(None, inner)
    return _with_control(call("controlled", inner), body, width)


def multiplex(when_zero: Proof, when_one: Proof) -> Term:
    """One of two gates on the qubits after the first, chosen by the first."""
    (f, first), (g, second) = (_controllable(p, "multiplex") for p in (when_zero, when_one))
    body = on_halves(f, g)
    width = None if first is None or second is None else max(first, second)
    return _with_control(call("multiplex", f, g), body, width)


def _controllable(proof: Proof, user: str) -> tuple[Term, int | None]:
    term = closed(proof, user)
    if term.features & MEASURE:
        raise TypingError(f"{user} needs a gate that does not measure", (term.span, ""))
    if known_qubits(term) is None and (prop := principal(term)).head == IMPLIES:
        domain, codomain = prop.parts
        if domain is codomain and domain.head == SUP and domain.dimension:
            return term, None  # it fits one size of register, and so will the result
    return as_gate(term, user)


def _with_control(label: str, body: Term, width: int | None) -> Term:
    if width is None:
        return named(label, body)
    return named(label, Ann((body,), gate_prop(whole(width + 1, "the gate"))), width + 1)


def positions(qubits: Sequence[object]) -> tuple[int, ...]:
    places = tuple(whole(qubit, "the position of a qubit") for qubit in qubits)
    if len(set(places)) < len(places):
        raise Error(f"qubit {max(places, key=places.count)} is named twice")
    return places


def wires(places: tuple[int, ...]) -> tuple[list[Term], list[Term]]:
    """The moves that bring these qubits to the front, and those that send them back."""
    width = max(places, default=-1) + 1
    charge(width // 8)
    order, moves = list(range(width)), []
    for place in reversed(places):
        if depth := order.index(place):
            moves.append(depth)
            order.insert(0, order.pop(depth))
    if order == sorted(order):
        moves = []
    for depth in range(len(_MOVES) + 1, max(moves, default=0) + 1):
        there, back = (App((lift, proof)) for proof in _MOVES[depth - 1])
        there, back = in_turn([there, swap]), in_turn([swap, back])
        # A named proof is checked apart, at a cost that grows with its depth. So few are named.
        if depth < _NAMED_MOVES or not depth % _NAMED_MOVES:
            there, back = named(f"gather({depth})", there), named(f"scatter({depth})", back)
        _MOVES[depth] = there, back
    return [_MOVES[depth][0] for depth in moves], [_MOVES[depth][1] for depth in reversed(moves)]

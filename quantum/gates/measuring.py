"""Measurements, and the classical bits that they return.

A bit that comes with a state is an injection: `inl(q)` for 0 and `inr(q)` for 1.
"""

from functools import cache

from logic.elaboration.coercion import as_scalar
from logic.errors import Error
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Inl, Inr, Lam, Scale, Star, Term
from logic.scalars import ZERO
from logic.syntax.parser import template
from logic.terms.shapes import qubits as register
from quantum.gates.building import call, closed, in_turn, named, on_bit, whole
from quantum.gates.standard import written
from quantum.gates.wiring import Proof, gather, on, scatter

pi = written("pi", 1, "\\q. measure(q, y. [y, 0 * y], z. [0 * z, z])")
reset = written("reset", 1, "\\q. measure(q, y. [y, 0 * y], z. [z, 0 * z])")
bit = named("bit", template("\\q. measure(q, y. inl(y), z. inr(z))"))
under = named("under", template("\\f s. case(s, y. inl(f y), z. inr(f z))"))
forget = named("forget", template("\\s. case(s, y. y, z. z)"))

_OBSERVE = named("observe(0)", template("\\q. measure(q, y. inl([y, 0 * y]), z. inr([0 * z, z]))"))
_BIT_THEN = named("bit_then", template("\\f q. measure(q, y. inl(f y), z. inr(f z))"))
_ONE_BY_ONE = 32
_NOTHING = Star((), ZERO)
_FIRST_HALF = named("first_half", template("\\q. sup1(q, y. y)"))


def pi_n(qubits: object) -> Term:
    """π_n of section 6.2: `pi` as a proof of `Q n -> Q n`."""
    count = whole(qubits, "the number of qubits")
    if not count:
        raise Error("pi_n needs at least one qubit to measure")
    return named(call("pi_n", count), Ann((pi,), Prop(IMPLIES, register(count), register(count))))


def pi_of(qubit: object) -> Term:
    """Measures any qubit and leaves it in place: `Q n -> Q n`."""
    return on(pi, qubit)


def bit_of(qubit: object) -> Term:
    """Measures any qubit and returns the bit in its stead: `Q (n+1) -> Q n | Q n`."""
    place = whole(qubit, "the position of a qubit")
    return named(call("bit_of", place), in_turn([gather(place), bit]))


def observe(qubit: object) -> Term:
    """Measures any qubit, leaves it in place and returns the bit too: `Q n -> Q n | Q n`."""
    place = whole(qubit, "the position of a qubit")
    steps = [gather(place), _OBSERVE, App((under, scatter(place)))]
    return named(call("observe", place), in_turn(steps))


def select(when_zero: Proof, when_one: Proof) -> Term:
    """One of two functions on what comes with a bit, chosen by the bit, which is kept."""
    f, g = closed(when_zero, "select"), closed(when_one, "select")
    return named(call("select", f, g), on_bit(f, g))


def beneath(bits: object, proof: Proof) -> Term:
    """The function on what comes with some bits, which are kept: `under`, that many times."""
    count, function = whole(bits, "the number of bits"), closed(proof, "beneath")
    return named(call("beneath", count, function), App((_under_bits(count), function)))


@cache
def _under_bits(count: int) -> Term:
    """Checking each takes time in proportion to its count, so a long one is made of few others."""
    if not count:
        return named("under_0", template("\\f. f"))
    if count <= _ONE_BY_ONE:
        return named(f"under_{count}", in_turn([_under_bits(count - 1), under]))
    return named(f"under_{count}", in_turn([_under_bits(count // 2), _under_bits(-(-count // 2))]))


def readout(measured: object, qubits: object) -> Term:
    """Measures the first of n qubits and returns only their `bits`."""
    count, total = whole(measured, "the number measured"), whole(qubits, "the number of qubits")
    if count > total:
        raise Error(f"{count} qubits cannot be measured out of {total}")
    # A linear proof cannot drop the other qubits, but it can multiply one of their entries by 0.
    entry = in_turn([_FIRST_HALF] * (total - count))
    erased = Scale((entry.parts[0], _NOTHING))
    proof: Term = Lam((erased,), register(total - count), entry.binders)
    for _ in range(count):
        proof = App((_BIT_THEN, proof))
    return named(call("readout", count, total), proof)


def bits(*values: object) -> Term:
    """An outcome of `readout`: one injection for each bit, the first outermost, around `0.*`."""
    term: Term = _NOTHING
    for value in reversed(values):
        if (digit := as_scalar(value)) not in (0, 1):
            raise Error(f"a bit is 0 or 1, not {str(digit)[:40]}")
        term = (Inr if digit else Inl)((term,))
    return term

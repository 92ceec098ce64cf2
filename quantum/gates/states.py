"""Kets, their norms, and their tensor product."""

import re
from functools import cache

from logic.elaboration import tensors
from logic.elaboration.checking import principal
from logic.elaboration.coercion import as_prop
from logic.errors import Error, TypingError
from logic.kernel.props import IMPLIES, TENSOR, Prop
from logic.kernel.terms import Ann, App, Prod, Star, Term
from logic.scalars import Scalar
from logic.syntax.parser import template
from logic.syntax.prop_printer import sketch_prop
from logic.terms import born, shapes
from quantum.gates.building import call, closed, evaluated, named, whole
from quantum.gates.wiring import Proof


def ket(signs: str) -> Term:
    """The state `|signs>`, with one of `0`, `1`, `+` and `-` for each qubit."""
    if not isinstance(signs, str) or not re.fullmatch(r"[-+01]+", signs):
        raise Error(f"a ket is spelled with 0, 1, + and -, not {signs!r}")
    return shapes.ket(signs)


def norm(state: Proof) -> Term:
    """The norm of a closed vector, as a proof of `Top`. No proof computes it: it is not linear."""
    return Star((), _length(closed(state, "norm"), "norm"))


def normalized(state: Proof) -> Term:
    """The multiple of a closed vector that has norm 1."""
    term = closed(state, "normalized")
    if not (length := _length(term, "normalized")):
        raise Error("the zero vector has no multiple of norm 1", (term.span, ""))
    return Prod((term,), 1 / length)


def tensor(left: int | Prop | str) -> Term:
    """The product `Q n -> Q m -> Q (n+m)` for every m. `left` is n, or any vector proposition."""
    if isinstance(left, Prop | str):
        return tensors.tensor(as_prop(left))
    return tensors.tensor(shapes.qubits(whole(left, "the number of qubits")))


def fuse(left: int, right: int) -> Term:
    """`Q n * Q m -> Q (n+m)`: two registers as one, by the Kronecker product."""
    apart, together = _registers(left, right)
    proof = template("\\p. let (x, y) = p in product x y", product=tensor(apart.parts[0]))
    return named(call("fuse", left, right), Ann((proof,), Prop(IMPLIES, apart, together)))


def unfuse(left: int, right: int) -> Term:
    """Its inverse up to `~`: a sum of tensors, one for each basis state of the left register."""
    apart, together = _registers(left, right)
    proof = template("\\q. (1.*, q)")
    for _ in range(whole(left, "the number of qubits")):
        proof = App((_one_more_qubit(), proof))
    return named(call("unfuse", left, right), Ann((proof,), Prop(IMPLIES, together, apart)))


@cache
def _one_more_qubit() -> Term:
    first = "sup1(q, h. let (x, y) = f h in ([x, 0 * x], y))"
    second = "sup2(q, h. let (x, y) = f h in ([0 * x, x], y))"
    return named("splitting", template(f"\\f q. {first} + {second}"))


def _registers(left: int, right: int) -> tuple[Prop, Prop]:
    sizes = [whole(size, "the number of qubits") for size in (left, right)]
    return Prop(TENSOR, *map(shapes.qubits, sizes)), shapes.qubits(sum(sizes))


def _length(term: Term, user: str) -> Scalar:
    prop = principal(term)
    if not prop.dimension or (length := born.norm(evaluated(term))) is None:
        raise TypingError(f"{user} needs a vector", (term.span, f"this proves {sketch_prop(prop)}"))
    return length

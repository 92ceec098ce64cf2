"""Kets, their norms, and their tensor product."""

import re

from logic.elaboration import tensors
from logic.elaboration.checking import principal
from logic.elaboration.coercion import as_prop
from logic.errors import Error, TypingError
from logic.kernel.props import Prop
from logic.kernel.terms import Prod, Star, Term
from logic.scalars import Scalar
from logic.syntax.prop_printer import sketch_prop
from logic.terms import born, shapes
from quantum.gates.building import closed, evaluated, whole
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


def _length(term: Term, user: str) -> Scalar:
    prop = principal(term)
    if not prop.dimension or (length := born.norm(evaluated(term))) is None:
        raise TypingError(f"{user} needs a vector", (term.span, f"this proves {sketch_prop(prop)}"))
    return length

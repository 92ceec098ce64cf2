"""Vector propositions, and kets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeVar

from logic import limits
from logic.errors import LimitError, Span, TypingError
from logic.kernel.props import AND, SUP, TOP, Prop
from logic.kernel.terms import Star, Sup, Term, vector
from logic.scalars import ONE, ZERO, rational, sqrt
from logic.scalars.columns import sparse

T = TypeVar("T")


def vec(dimension: int, connective: str = AND) -> Prop:
    """`Vec n`: the balanced tree whose left half is the larger."""
    if dimension < 1:
        raise TypingError("a vector has at least one entry")
    if dimension > limits.DIMENSION:
        raise too_many_dimensions()
    return _balanced_shape(dimension, connective)


@lru_cache(maxsize=4096)
def _balanced_shape(dimension: int, connective: str) -> Prop:
    # Halving gives at most two sizes at each level.
    shapes = {1: TOP}
    for level in reversed(range(dimension.bit_length())):
        for size in (dimension >> level, -(-dimension >> level)):
            if size not in shapes:
                shapes[size] = Prop(connective, shapes[(size + 1) // 2], shapes[size // 2])
    return shapes[dimension]


def qubits(count: int) -> Prop:
    """`Q n`."""
    if count > limits.QUBITS:
        raise too_many_dimensions()
    return vec(2**count, SUP)


def too_many_dimensions() -> LimitError:
    return LimitError(f"a vector has more than the limit of 2^{limits.QUBITS} entries")


def is_balanced(shape: Prop) -> bool:
    """Whether a vector's proposition splits as `Vec n` does, by one connective throughout."""
    halved = shape.parts[0].dimension == (shape.dimension + 1) // 2
    return halved and shape is vec(shape.dimension, shape.head)


def balanced(items: Sequence[T], join: Callable[[T, T], T]) -> T:
    """The items joined two by two, split as `Vec n` is."""
    if len(items) == 1:
        return items[0]
    half = (len(items) + 1) // 2
    return join(balanced(items[:half], join), balanced(items[half:], join))


def basis_vector(shape: Prop, index: int, span: Span | None = None) -> Term:
    return vector(shape, sparse(shape.dimension, {index: ONE}), span)


def ket(signs: str, span: Span | None = None) -> Term:
    """The state whose qubits are each `0`, `1`, `+` or `-`; the first is the outermost ⊙."""
    shape = qubits(len(signs))
    if signs.isdigit():
        return basis_vector(shape, int(signs, 2), span)
    amplitude = sqrt(rational(1, 2)) ** (signs.count("+") + signs.count("-"))
    state: Term = Star((), amplitude, (), span)
    opposite: Term = Star((), -amplitude, (), span)
    blank: Term = Star((), ZERO, (), span)
    for sign in reversed(signs):
        state, opposite = (
            Sup({"0": (s, blank), "1": (blank, s), "+": (s, s), "-": (s, o)}[sign], span=span)
            for s, o in [(state, opposite), (opposite, state)]
        )
        blank = Sup((blank, blank), span=span)
    return state

"""Norms, and the odds of the two sides of a measurement (section 6.2)."""

from collections.abc import Sequence

from logic.kernel.terms import Pair, Star, Sup, Term, Vector
from logic.scalars import ONE, ZERO, Scalar, UndecidedError, rational, sqrt, squared_modulus
from logic.scalars.functions import almost_never_zero, binary_exponent
from logic.scalars.printing import sketch
from logic.support.walks import fold
from logic.terms.equality import bare, scalars_in

EVEN = (ONE, ONE)
# The square of a float overflows or vanishes long before the float does.
_SAFE_EXPONENT = 330


def squared_norm(root: Term, factor: Scalar = ONE) -> Scalar | None:
    """‖factor · root‖², or None if the term is not a tree of pairs over `a.*`."""

    def square(entry: Scalar) -> Scalar:
        return squared_modulus(entry if factor is ONE else entry * factor)

    def build(term: Term, halves: list[Scalar | None]) -> Scalar | None:
        term = bare(term)
        if type(term) is Star:
            return None if term.label is None else square(term.label)
        if type(term) is Vector:
            column = term.label[1]
            return sum((square(entry) for _, entry in column.items()), column.blank + ZERO)
        left, right = halves or (None, None)
        return None if left is None or right is None else left + right

    return fold(root, build, lambda t: bare(t).parts if type(bare(t)) in (Pair, Sup) else ())


def norm(root: Term) -> Scalar | None:
    """‖root‖, or None if the term is not a tree of pairs over `a.*`."""
    square = squared_norm(root, factor := _moderating(root))
    return None if square is None else sqrt(square) / factor


def odds(left: Term, right: Term) -> tuple[Scalar, Scalar]:
    """Two numbers in the ratio of the probabilities of the sides of the value `[left, right]`."""
    factor = _moderating(left, right)
    first, second = squared_norm(left, factor), squared_norm(right, factor)
    if first is None or second is None or not (first or second):
        return EVEN
    return first, second


def shared_out(weight: Scalar, total: Scalar, parts: Sequence[Scalar]) -> list[Scalar]:
    """The probability of each part of a state, from their squared norms and the whole's."""
    # After unitary gates and measurements alone, a state's squared norm is its probability.
    if weight.kind == total.kind and weight == total:
        return list(parts)
    if not almost_never_zero(total):
        raise UndecidedError(
            "the probabilities are undecided: the state that is measured may be zero",
            notes=[f"its squared norm is {sketch(total)}", "the zero vector has even odds"],
        )
    if total.kind != "float" and sum(map(bool, parts)) == 1 and total in parts:
        return [weight if part else ZERO for part in parts]
    if weight.kind == "float" != total.kind:  # their ratio may be out of a float's range
        return [weight * (part / total) for part in parts]
    rate = weight / total
    return [rate * part for part in parts]


def _moderating(*roots: Term) -> Scalar:
    """A power of two that brings the entries to where floats can square them."""
    entries = [entry for root in roots for entry in scalars_in(root)]
    if all(entry.kind != "float" for entry in entries):
        return ONE
    largest = max((k for k in map(binary_exponent, entries) if k is not None), default=0)
    return rational(2) ** -largest if abs(largest) > _SAFE_EXPONENT else ONE

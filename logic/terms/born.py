"""Norms, and the odds of the two sides of a measurement (section 6.2)."""

from logic.kernel.terms import Pair, Star, Sup, Term, Vector
from logic.scalars import ONE, ZERO, Float, Scalar, squared_modulus
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes
from logic.terms.equality import bare

EVEN = (ONE, ONE)


def squared_norm(root: Term, unit: Scalar = ONE) -> Scalar | None:
    """‖root / unit‖², or None if the term is not a tree of pairs over `a.*`."""
    known: dict[int, Scalar | None] = {}

    def square(entry: Scalar) -> Scalar:
        return squared_modulus(entry if unit is ONE else entry / unit)

    def visit(term: Term) -> Recursion[Scalar | None]:
        term = bare(term)
        if type(term) is Star:
            return None if term.label is None else square(term.label)
        if type(term) is Vector:
            column = term.label[1]
            return sum((square(entry) for _, entry in column.items()), column.blank + ZERO)
        if type(term) is not Pair and type(term) is not Sup:
            return None
        if id(term) not in known:
            left, right = (yield visit(term.parts[0])), (yield visit(term.parts[1]))
            known[id(term)] = None if left is None or right is None else left + right
        return known[id(term)]

    return run(visit(root))


def odds(left: Term, right: Term) -> tuple[Scalar, Scalar]:
    """Two numbers in the ratio of the probabilities of the sides of the value `[left, right]`."""
    # The square of a float overflows or vanishes long before the float does.
    largest = max(map(_largest_float, (left, right)))
    unit = Float(largest) if largest > 1e100 or 0 < largest < 1e-100 else ONE
    first, second = squared_norm(left, unit), squared_norm(right, unit)
    if first is None or second is None or not (first or second):
        return EVEN
    return first, second


def _largest_float(root: Term) -> float:
    entries = (
        entry
        for term in nodes(root)
        for _, entry in (term.label[1].items() if type(term) is Vector else [(0, term.label)])
    )
    return max((abs(x.value / 2) for x in entries if isinstance(x, Float)), default=0.0)

"""The functions of the scalar language, on every kind of scalar."""

import cmath
from collections.abc import Callable
from functools import reduce
from math import frexp
from operator import add

from flint import acb

from logic import limits
from logic.errors import LimitError, ScalarError
from logic.scalars.base import (
    ONE,
    ZERO,
    Float,
    Rational,
    Scalar,
    as_double,
    check_product_size,
    rational,
    rounded,
    too_large,
)
from logic.scalars.cyclotomic import IMAGINARY
from logic.scalars.radical import Radical
from logic.scalars.reals import note_complex
from logic.scalars.roots import exact_power
from logic.scalars.sampling import Point, enclosure, near_points
from logic.scalars.symbolic import PI, Atom, Symbolic, exponential, of_atom, quotient
from logic.scalars.work import bounded

_HALF = rational(1, 2)


def parameter(name: str, *, real: bool = False) -> Scalar:
    if not real:
        note_complex(name)
    return of_atom(Atom("re" if real else "parameter", name))


def parameters(scalar: Scalar) -> frozenset[str]:
    return scalar.names


def total(summands: list[Scalar]) -> Scalar:
    """The sum of one or more scalars, in an order that copies little."""
    if any(summand.kind == "float" for summand in summands):
        return reduce(add, summands)  # rounding depends on the order
    appended: list[Scalar] = []
    paired: list[Scalar] = []
    for x in summands:
        is_appended = (
            x.is_polynomial if isinstance(x, Symbolic) else isinstance(x, Radical) and x.independent
        )
        (appended if is_appended else paired).append(x)
    # Adding in pairs keeps a long denominator from being worked on once for each term.
    while len(paired) > 1:
        paired = [reduce(add, paired[k : k + 2]) for k in range(0, len(paired), 2)]
    return reduce(add, appended + paired)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """The principal value."""
    with bounded():
        return _power(base, exponent)


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(exponent, Rational) and exponent.value.q == 1:
        return _whole_power(base, int(exponent.value.p))
    if not base and not parameters(exponent):
        if exponent and exponent.real <= 0:
            raise ScalarError("division by zero")
        return (ZERO if exponent else ONE) * (1.0 if "float" in (base.kind, exponent.kind) else 1)
    if "float" in (base.kind, exponent.kind) and not parameters(base) | parameters(exponent):
        if as_double(base) is None or as_double(exponent) is None:
            is_real = base == base.conjugate()
            return rounded(lambda z, w: (acb(z.real) if is_real else z) ** w, base, exponent)
        if exponent == _HALF:
            return _of_floats(cmath.sqrt, base)
        return _of_floats(lambda z, w: z.real**w.real if _plain(z, w) else z**w, base, exponent)
    if isinstance(exponent, Rational):
        if not isinstance(base, Symbolic):
            return exact_power(base, exponent.fraction)
        if base.is_polynomial:
            whole, rest = divmod(exponent.fraction, 1)
            return _whole_power(base, whole) * of_atom(Atom("root", arguments=(base,)), rest)
    if base == exponential(ONE):
        return exp(exponent)
    if base == -1:
        return exp(IMAGINARY * PI * exponent)
    return base if base == 1 else of_atom(Atom("power", arguments=(base, exponent)))


def _plain(base: complex, exponent: complex) -> bool:
    """Whether a power of floats is real, so that no rounding error need leave the real line."""
    return not base.imag and not exponent.imag and (base.real > 0 or exponent.real.is_integer())


def _whole_power(base: Scalar, exponent: int) -> Scalar:
    if exponent.bit_length() > limits.EXPONENT_BITS:
        raise LimitError(f"an exponent is longer than the limit of {limits.EXPONENT_BITS:,} bits")
    if exponent < 0:
        if isinstance(base, Float) and base and _leaves_range(base, -exponent):
            return rounded(lambda z: z**exponent, base)
        return 1 / _whole_power(base, -exponent)
    if isinstance(base, Symbolic) and _powers_spread(base):
        check_product_size(exponent // 2 + 1, exponent // 2 + 1)
    if (
        isinstance(base, Rational)
        and (base.value.height_bits() - 1) * exponent > limits.NUMBER_BITS
    ):
        raise too_large()
    result: Scalar = Float(1.0) if base.kind == "float" else ONE
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _leaves_range(base: Float, exponent: int) -> bool:
    """Whether a power may overflow or underflow, though its inverse may not."""
    return bool(abs(abs(base._ball()).log() * exponent) > 690)


def _powers_spread(base: Symbolic) -> bool:
    """Whether the n-th power has more than n terms, as it has when no factors merge (Hajós)."""
    free = all(atom.kind == "exp" or not atom.arguments for atom in base.atoms())
    return free and len(base.numerator) > 1 and not base.inexact


def _of_floats(function: Callable[..., complex], *arguments: Scalar) -> Scalar:
    try:
        return Float(function(*map(complex, arguments)))
    except (OverflowError, ValueError):
        return Float(cmath.inf)


def sqrt(scalar: Scalar) -> Scalar:
    return power(scalar, _HALF)


def exp(scalar: Scalar) -> Scalar:
    return _of_floats(cmath.exp, scalar) if isinstance(scalar, Float) else exponential(scalar)


def cos(scalar: Scalar) -> Scalar:
    if isinstance(scalar, Float):
        return _of_floats(cmath.cos, scalar)
    return (exp(IMAGINARY * scalar) + exp(-IMAGINARY * scalar)) / 2


def sin(scalar: Scalar) -> Scalar:
    if isinstance(scalar, Float):
        return _of_floats(cmath.sin, scalar)
    return (exp(-IMAGINARY * scalar) - exp(IMAGINARY * scalar)) * IMAGINARY / 2


def squared_modulus(scalar: Scalar) -> Scalar:
    return scalar * scalar.conjugate()


def modulus(scalar: Scalar) -> Scalar:
    if isinstance(scalar, Float):
        return _of_floats(abs, scalar)
    if not isinstance(scalar, Symbolic):
        if scalar == scalar.conjugate():
            return scalar if scalar >= 0 else -scalar
        return sqrt(squared_modulus(scalar))
    if not scalar.is_polynomial:
        return modulus(quotient(scalar.numerator)) / modulus(quotient(scalar.denominator))
    if not isinstance(square := squared_modulus(scalar), Symbolic):
        return sqrt(square)
    if not scalar.names and scalar == scalar.conjugate() and scalar.surely_nonzero():
        return scalar if scalar > 0 else -scalar
    if len(scalar.numerator) == 1 and (factor := next(iter(scalar.numerator.values()))) != 1:
        return modulus(factor) * modulus(quotient(dict.fromkeys(scalar.numerator, ONE)))
    return of_atom(Atom("abs", arguments=(scalar,)))


def same(left: Scalar, right: Scalar) -> bool:
    """Equality as parts of a term, where a float is never an exact number."""
    return left is right or ((left.kind == "float") == (right.kind == "float") and left == right)


def decide_equal(left: Scalar, right: Scalar) -> bool | None:
    """Whether two scalars are equal for all values of their parameters; None if undecided."""
    if left == right:
        return True
    if not isinstance(left, Symbolic) and not isinstance(right, Symbolic):
        return False
    difference = left - right
    if isinstance(difference, Symbolic):
        return False if difference.surely_nonzero() else None
    return not difference


def almost_never_zero(scalar: Scalar) -> bool:
    """Whether it is proved not to be zero, nor seen to vanish on a region as |t| − t does."""
    if not isinstance(scalar, Symbolic):
        return bool(scalar)
    if not scalar.surely_nonzero():
        return False
    if not scalar.names or _is_analytic(scalar):
        return True
    return not any(
        all(
            (ball := enclosure(scalar, bits, point)).is_finite() and ball.contains(0)
            for bits in (128, 2048)
        )
        for point in near_points()
    )


def _is_analytic(scalar: Scalar) -> bool:
    def by_atoms() -> bool:
        atoms = scalar.atoms() if isinstance(scalar, Symbolic) and scalar.names else ()
        return all(a.kind == "exp" and _is_analytic(x) for a in atoms for x in a.arguments)

    return scalar._remembered("analytic", by_atoms)


def binary_exponent(scalar: Scalar) -> int | None:
    """About log₂ of its modulus, or of its largest coefficient's; None if it may be zero."""
    if isinstance(scalar, Symbolic) and scalar.names:
        return max(binary_exponent(c) or 0 for c in scalar.numerator.values())
    if isinstance(scalar, Float):
        size = max(abs(scalar.value.real), abs(scalar.value.imag))
        return frexp(size)[1] if size else None
    for bits in (64, 4096) if scalar else ():
        if (ball := enclosure(scalar, bits, Point())).is_finite() and not ball.contains(0):
            mantissa, exponent = ball.abs_upper().man_exp()
            return int(mantissa.bit_length() + exponent)
    return None


CONSTANTS: dict[str, Scalar] = {"i": IMAGINARY, "pi": PI}
FUNCTIONS: dict[str, Callable[[Scalar], Scalar]] = {
    "sqrt": sqrt,
    "exp": exp,
    "sin": sin,
    "cos": cos,
    "conj": lambda scalar: scalar.conjugate(),
    "abs": modulus,
    "re": lambda scalar: scalar.real,
    "im": lambda scalar: scalar.imag,
}

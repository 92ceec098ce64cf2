"""Principal rational powers of exact numbers."""

import cmath
from fractions import Fraction
from math import floor

from flint import fmpq, fmpz

from logic.scalars.base import Rational, Scalar, rational, refine
from logic.scalars.cyclotomic import Cyclotomic
from logic.scalars.radical import from_surds, reduced, root_of_unity, surds_of
from logic.scalars.surds import HALF, UNIT


def exact_power(base: Scalar, exponent: Fraction) -> Scalar:
    """`base^exponent` for a non-zero exact base and an exponent that is not whole."""
    is_positive = isinstance(base, Rational) and base.value > 0
    if not is_positive and (found := polar(base)) and found[1]:
        modulus, phase = found
        return root_of_unity(phase * exponent) * exact_power(modulus, exponent)
    surds = surds_of(base)
    if len(surds) == 1:
        [(surd, c)] = surds.items()
        if not surd.phase and c > 0 and all(b == b.conjugate() for b, _ in surd.roots):
            roots = {b: e * exponent for b, e in surd.roots}
            for whole, direction in ((c.p, 1), (c.q, -1)):
                for factor, times in _factors(whole):
                    roots[factor] = roots.get(factor, 0) + direction * times * exponent
            return from_surds(reduced(fmpq(1), Fraction(0), roots))
    if exponent.denominator == 2 and (root := _denested(base)) is not None:
        return root**exponent.numerator
    if abs(exponent) > 1:
        return base ** floor(exponent) * exact_power(base, exponent % 1)
    return from_surds(reduced(fmpq(1), Fraction(0), {base: exponent}))


def polar(number: Scalar) -> tuple[Scalar, Fraction] | None:
    """(r, phase) with number = r·exp(iπ·phase), r > 0 and -1 < phase ≤ 1, if one is found."""
    if number == number.conjugate():
        return (number, Fraction(0)) if number > 0 else (-number, Fraction(1))
    if isinstance(number, Cyclotomic):
        steps = 2 * number.order
        direction = refine(
            lambda z: complex(z / abs(z)) if z.rel_accuracy_bits() > 60 else None, number
        )
        estimate = cmath.phase(direction) / cmath.pi * steps
        if abs(estimate - round(estimate)) > 1e-6:
            return None
        phase = Fraction(round(estimate), steps)
    else:
        phase = next(iter(surds_of(number))).phase
    turned = number * root_of_unity(-phase)
    if turned != turned.conjugate():
        return None
    return (turned, phase) if turned > 0 else (-turned, phase - 1)


def _factors(whole: fmpz) -> list[tuple[Scalar, int]]:
    """Primes where they are cheap to find; what is left over stays one factor."""
    if whole.bit_length() <= 100:
        found = whole.factor()
    elif whole.bit_length() <= 2_000:
        found = whole.factor_smooth(20)
    else:
        found = [(whole.isqrt(), 2)] if whole.is_square() else [(whole, 1)]
    return [(rational(int(factor)), int(times)) for factor, times in found]


def _denested(number: Scalar) -> Scalar | None:
    """√(a + t) = √((a + d)/2) ± √((a − d)/2), where d = √(a² − t²) is rational."""
    surds = surds_of(number)
    if len(surds) != 2 or surds.get(UNIT, 0) <= 0 or any(surd.phase for surd in surds):
        return None
    whole = Rational(surds[UNIT])
    rest = number - whole
    square = whole * whole - rest * rest
    if not isinstance(square, Rational) or square <= 0:
        return None
    gap = exact_power(square, HALF)
    if not isinstance(gap, Rational) or whole <= gap:
        return None
    larger, smaller = (exact_power(part / 2, HALF) for part in (whole + gap, whole - gap))
    return larger + smaller if rest > 0 else larger - smaller

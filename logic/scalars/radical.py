"""Any combination of rationals, roots of unity and radicals: the general exact case.

Sums of surds are simplified formally. A relation that this misses is caught numerically:
by Liouville's inequality, a non-zero algebraic number of degree d and height h is at least
2^(-dh) in modulus, so an enclosure smaller than that decides whether it is zero.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from math import floor, lcm, prod
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

from logic import limits
from logic.scalars.base import (
    ONE,
    ZERO,
    Compound,
    Rational,
    Scalar,
    algebraic_hash,
    check_product_size,
    nested,
    rational,
    refine,
    too_large,
    undecidable,
)
from logic.scalars.cyclotomic import (
    IMAGINARY,
    Cyclotomic,
    degree,
    fits,
    order_of,
    prime_root,
    small_root_of_unity,
)
from logic.scalars.ledgers import LONG_SUM, Ledger, include
from logic.scalars.surds import HALF, UNIT, Surd, Surds, as_fmpq, cyclotomic_surds
from logic.scalars.work import charge, charge_balls, charge_long, precision, words_of
from logic.support.walks import nodes

_FAST_ROOTS: dict[tuple[Scalar, Fraction], Scalar] = {
    (rational(prime), HALF): prime_root(prime) for prime in (2, 3)
}
_SURD_COST = 5
_NO_POWER = Fraction(0)


class Radical(Compound):
    """A sum of surds. `from_surds` ensures that it is never of the form p + qi, so never zero.

    Only a sum of independent surds comes as a ledger, which is read when it is needed.
    """

    __slots__ = ("_enclosure", "_ledger", "_surds", "cost")
    rank = 2

    def __init__(self, surds: Surds | Ledger[Surd]) -> None:
        self._memo = {}
        self._enclosure = (0, acb(0))
        self._ledger: Ledger[Surd] | None = None
        self._surds: Surds | None = None
        if isinstance(surds, Ledger):
            self._ledger, self.cost = surds, _SURD_COST * surds.count
            return
        self._surds, self.cost = surds, _SURD_COST * len(surds)
        charge(10 + 2 * self.cost)
        self._memo["nesting"] = nested(*self.reaches)
        if self.height > limits.NUMBER_BITS:
            raise too_large()

    @property
    def surds(self) -> Surds:
        if self._surds is None:
            self._surds = self._ledger.terms() if self._ledger else {}
        return self._surds

    @property
    def nesting(self) -> int:
        return self._memo.get("nesting", 1)  # type: ignore[no-any-return]

    @property
    def independent(self) -> bool:
        """Whether no relation can hold among its surds."""
        return bool(self._ledger) or self._remembered("free", lambda: _independent(self.surds))

    @property
    def reaches(self) -> dict[Scalar, list[Fraction]]:
        """The exponents of each base, with 0 among them."""
        return self._remembered("reaches", lambda: _reaches(self.surds))

    @property
    def height(self) -> int:
        return self._remembered("height", self._height)

    def _height(self) -> int:
        return _coefficient_height(list(self.surds.values())) + sum(
            floor((max(used) - min(used)) * _height(base)) + 1
            for base, used in self.reaches.items()
        )

    def _plus(self, other: Scalar) -> Scalar:
        if isinstance(other, Radical) and other.cost > self.cost:
            return other._plus(self)
        if self.cost < _SURD_COST * LONG_SUM or not self.independent:
            return add_exact(self, other)
        more = surds_of(other)
        if not (other.independent if isinstance(other, Radical) else _independent(more)):
            return add_exact(self, other)
        self._ledger = self._ledger or Ledger(dict(self.surds))
        total = self._ledger.plus(more)
        return Radical(total) if total.count >= LONG_SUM else from_surds(total.terms())

    def _times(self, other: Scalar) -> Scalar:
        if isinstance(other, Rational):
            scaled = {surd: c * other.value for surd, c in self.surds.items()}
            return Radical(scaled) if other else ZERO
        return multiply_exact(self, other)

    def _equals(self, other: Scalar) -> bool:
        with precision(128):
            if not self._ball().overlaps(other._ball()):
                return False
        return not self - other

    def _inverse(self) -> Scalar:
        if len(self.surds) == 1:
            [(surd, c)] = self.surds.items()
            return from_surds(reduced(1 / c, -surd.phase, {b: -e for b, e in surd.roots}))
        if _independent(self.surds) and len(self.reaches) <= 6:
            for base, used in self.reaches.items():
                if set(used) == {0, HALF}:
                    flipped = from_surds(
                        {s: -c if (base, HALF) in s.roots else c for s, c in self.surds.items()}
                    )
                    return flipped / (self * flipped)
        if _is_negative(self):
            return -(-self)._inverse()
        return Radical({Surd(roots=frozenset({(self, Fraction(-1))})): fmpq(1)})

    def conjugate(self) -> Scalar:
        return self._remembered("conjugate", self._other_conjugate) or self

    def _other_conjugate(self) -> Scalar | None:
        total: Surds = {}
        for surd, c in self.surds.items():
            roots = {_conjugate(base): exponent for base, exponent in surd.roots}
            include(total, reduced(c, -surd.phase, roots).items())
        return None if total == self.surds else from_surds(total)

    def _ball(self) -> acb:
        if self._enclosure[0] != ctx.prec:
            charge_balls(sum(2 + 4 * len(surd.roots) for surd in self.surds))
            bases = {base: base._ball() for base in self.reaches}
            total = acb(0)
            for surd, c in self.surds.items():
                term = acb(arb(as_fmpq(surd.phase))).exp_pi_i() * arb(c)
                for base, exponent in surd.roots:
                    term *= _principal_power(bases[base], exponent)
                total += term
            self._enclosure = (ctx.prec, total)
        return self._enclosure[1]

    def __hash__(self) -> int:
        return self._remembered("hash", lambda: algebraic_hash(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, ([(surd, Rational(c)) for surd, c in self.surds.items()],)


def _reaches(surds: Surds) -> dict[Scalar, list[Fraction]]:
    exponents: defaultdict[Scalar, list[Fraction]] = defaultdict(lambda: [_NO_POWER])
    for surd in surds:
        for base, exponent in surd.roots:
            exponents[base].append(exponent)
    return dict(exponents)


def _restore(terms: list[tuple[Surd, Rational]]) -> Radical:
    return Radical({surd: c.value for surd, c in terms})


def surds_of(number: Scalar) -> Surds:
    """Any exact number as a sum of surds."""
    if isinstance(number, Radical):
        return number.surds
    if isinstance(number, Cyclotomic):
        return cyclotomic_surds(number)
    if isinstance(number, Rational):
        return {UNIT: number.value} if number else {}
    raise TypeError(f"{number} is not exact")


def add_exact(left: Scalar, right: Scalar) -> Scalar:
    total = dict(surds_of(left))
    include(total, surds_of(right).items())
    return from_surds(total)


def multiply_exact(left: Scalar, right: Scalar) -> Scalar:
    return from_surds(_product(surds_of(left), surds_of(right)))


def _product(left: Surds, right: Surds) -> Surds:
    # A surd costs several times what a monomial of parameters does.
    check_product_size(4 * len(left), len(right))
    charge(25 * len(left) * len(right))
    total: Surds = {}
    for first, c in left.items():
        for second, d in right.items():
            roots = dict(first.roots)
            for base, exponent in second.roots:
                roots[base] = roots.get(base, 0) + exponent
            include(total, reduced(c * d, first.phase + second.phase, roots).items())
    return total


def reduced(coefficient: fmpq, phase: Fraction, roots: dict[Scalar, Fraction]) -> Surds:
    """A product of powers, with the whole part of each exponent multiplied out."""
    if floor(phase) % 2:
        coefficient = -coefficient
    kept, whole_parts = [], []
    for base, exponent in roots.items():
        whole = floor(exponent)
        if exponent < 0 and not isinstance(base, Rational):
            whole = int(exponent) if isinstance(base, Cyclotomic) else 0
        if exponent != whole:
            kept.append((base, exponent - whole))
        if whole:
            whole_parts.append(base**whole)
    total = {Surd(phase % 1, frozenset(kept)): coefficient}
    for factor in whole_parts:
        if isinstance(factor, Rational):
            total = {surd: c * factor.value for surd, c in total.items()}
        else:
            total = _product(total, surds_of(factor))
    return total


def from_surds(surds: Surds) -> Scalar:
    """The number with these terms, in the simplest representation that is found."""
    if all(root in _FAST_ROOTS for surd in surds for root in surd.roots):
        orders = [order_of(surd.phase) for surd in surds]
        if fits(lcm(24 if any(surd.roots for surd in surds) else 4, *orders)):
            total: Scalar = ZERO
            for surd, c in surds.items():
                start = small_root_of_unity(surd.phase) * Rational(c)
                total += prod((_FAST_ROOTS[root] for root in surd.roots), start=start)
            return total
    number = Radical(surds)
    if number.independent:
        return number
    guess = _nearby_gaussian(number)
    if guess is None:
        return number
    difference = dict(surds)
    include(difference, surds_of(-guess).items())
    return guess if _vanishes(Radical(difference)) else number


def _independent(surds: Surds) -> bool:
    """Real roots of distinct primes are linearly independent over Q(i) (Besicovitch)."""
    return all(
        surd.phase.denominator <= 2 and all(_is_prime(base) for base, _ in surd.roots)
        for surd in surds
    )


def _is_prime(base: Scalar) -> bool:
    return isinstance(base, Rational) and base.value < 2**64 and bool(base.value.p.is_prime())


def _nearby_gaussian(number: Radical) -> Scalar | None:
    """The only p + qi that the number could be, given its height."""
    height = 2 * number.height + 2
    if 4 * height > limits.DECISION_BITS // 8:
        raise undecidable()
    ball = _enclose(number, 2 * height + 32)
    charge(height**2 // 2_000)
    parts = []
    for part in (ball.real, ball.imag):
        middle = _fraction(part.mid())
        guess = middle.limit_denominator(2**height)
        if abs(guess - middle) > _fraction(part.rad()):
            return None
        parts.append(rational(guess.numerator, guess.denominator))
    return parts[0] + parts[1] * IMAGINARY


def _vanishes(number: Radical) -> bool:
    bits = _degree_bound(number) * number.height + 2
    if not _enclose(number, min(bits, limits.DECISION_BITS // 2)).contains(0):
        return False
    if bits > limits.DECISION_BITS // 2:
        raise undecidable()
    return True


def _enclose(number: Scalar, bits: int) -> acb:
    """An enclosure whose diameter is less than 2^-bits."""

    def narrow(ball: acb) -> acb | None:
        return ball if ball.is_finite() and ball.rad() < arb(2) ** (-bits - 2) else None

    return refine(narrow, number, bits=bits + 128)


def _degree_bound(number: Scalar) -> int:
    order = 4
    indices: dict[Scalar, int] = {}
    for inner in nodes(number, lambda x: list(x.reaches) if isinstance(x, Radical) else ()):
        if isinstance(inner, Cyclotomic):
            order = lcm(order, inner.order)
        elif isinstance(inner, Radical):
            order = lcm(order, *(order_of(surd.phase) for surd in inner.surds))
            for base, used in inner.reaches.items():
                indices[base] = lcm(indices.get(base, 1), *(e.denominator for e in used))
    return (degree(order) if order < 2**64 else order) * prod(indices.values())


def _height(number: Scalar) -> int:
    """An upper bound, in bits, on the absolute logarithmic height."""
    if isinstance(number, Radical):
        return number.height
    if isinstance(number, Rational):
        return int(number.value.height_bits())
    assert isinstance(number, Cyclotomic)
    return _coefficient_height(number.poly.coeffs())


def _coefficient_height(coefficients: list[fmpq]) -> int:
    for c in coefficients:
        if words := words_of(c.height_bits()):
            charge_long(words, whole=c.q == 1)
    denominator = reduce(fmpz.lcm, (c.q for c in coefficients), fmpz(1))
    total = sum((abs(c) for c in coefficients), fmpq(0)) * denominator
    return int(max(total.p, denominator).bit_length())


def _conjugate(base: Scalar) -> Scalar:
    conjugate = base.conjugate()
    return base if conjugate == base else conjugate


def _is_negative(number: Scalar) -> bool:
    return number == number.conjugate() and number < 0


def _principal_power(base: acb, exponent: Fraction) -> acb:
    if exponent.denominator < 2**16:
        return base.root(exponent.denominator) ** exponent.numerator
    return base ** arb(as_fmpq(exponent))


def _fraction(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def root_of_unity(phase: Fraction) -> Scalar:
    """exp(iπ·phase)."""
    return from_surds(reduced(ONE.value, phase, {}))

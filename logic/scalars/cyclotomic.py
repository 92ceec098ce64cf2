"""Rationals with roots of unity (so i, √2, √3): the fast exact case."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from logic import limits
from logic.scalars.base import (
    Rational,
    Scalar,
    algebraic_hash,
    extensions,
    fraction_hash,
    too_large,
)
from logic.scalars.work import charge, charge_long, words_of

_SMALL_ORDER = 256


class Cyclotomic(Scalar):
    """An irrational `poly(ζ)`, where ζ = exp(2πi/order).

    The order is a multiple of 4, not always the least that would do, and the polynomial is
    reduced modulo the cyclotomic polynomial of that order.
    """

    __slots__ = ("_hash", "_words", "cost", "order", "poly")
    rank = 1

    def __init__(self, order: int, poly: fmpq_poly, words: int) -> None:
        self.order = order
        self.poly = poly
        self._words = words
        self.cost = 1 + order // 256
        self._hash: int | None = None

    def powers(self) -> list[tuple[int, fmpq]]:
        return [(k, c) for k, c in enumerate(self.poly.coeffs()) if c]

    def lifted(self, order: int) -> fmpq_poly:
        """The reduced polynomial of this number in a field of a multiple order."""
        if order == self.order:
            return self.poly
        stretched = fmpq_poly(self.poly.numer().inflate(order // self.order), self.poly.denom())
        return stretched % _modulus(order)

    def _plus(self, other: Cyclotomic | Rational) -> Scalar:
        if isinstance(other, Rational):
            return _bounded(self.order, self.poly + other.value, self, other, adding=True)
        order = lcm(self.order, other.order)
        if not fits(order):
            return extensions.add_exact(self, other)
        return _bounded(order, self.lifted(order) + other.lifted(order), self, other, adding=True)

    def _times(self, other: Cyclotomic | Rational) -> Scalar:
        if isinstance(other, Rational):
            return _bounded(self.order, self.poly * other.value, self, other)
        order = lcm(self.order, other.order)
        if not fits(order):
            return extensions.multiply_exact(self, other)
        if order > _SMALL_ORDER:
            charge(order // 16)
        product = self.lifted(order) * other.lifted(order) % _modulus(order)
        return _bounded(order, product, self, other)

    def _inverse(self) -> Scalar:
        conjugate = self.conjugate()
        if isinstance(norm := self * conjugate, Rational):
            return conjugate * norm._inverse()
        # The inverse's coefficients are about `degree` times as long as the number's.
        if degree(self.order) ** 2 * (self.poly.numer().height_bits() + 4) > 4 * limits.NUMBER_BITS:
            raise too_large()
        _, inverse, _ = self.poly.xgcd(_modulus(self.order))
        return _bounded(self.order, inverse, self)

    def conjugate(self) -> Scalar:
        if self._words:
            charge_long(self._words, whole=self.poly.denom() == 1)
        return from_powers(self.order, ((-k, c) for k, c in self.powers()))

    def _ball(self) -> acb:
        root = acb(arb(fmpq(2, self.order))).exp_pi_i()
        if self.poly.degree() < 16:
            return acb_poly(self.poly)(root)
        return sum((root**k * arb(c) for k, c in self.powers()), acb(0))

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = self._hashed()
        return self._hash

    def _hashed(self) -> int:
        # Lowest terms of a long coefficient would take far longer than its hash.
        if self.order == 4 and (bottom := self.poly.denom()) % sys.hash_info.modulus:
            top = self.poly.numer()
            return _complex_hash(fraction_hash(top[0], bottom), fraction_hash(top[1], bottom))
        real, imag = self.real, self.imag
        if isinstance(real, Rational) and isinstance(imag, Rational):
            return _complex_hash(hash(real), hash(imag))
        return algebraic_hash(self)

    def __reduce__(self) -> tuple[Any, ...]:
        numerators = [int(c) for c in self.poly.numer().coeffs()]
        return from_integers, (self.order, numerators, int(self.poly.denom()))


@lru_cache(maxsize=256)
def _modulus(order: int) -> fmpq_poly:
    return fmpq_poly(fmpz_poly.cyclotomic(order))


@lru_cache(maxsize=1024)
def degree(order: int) -> int:
    return int(fmpz(order).euler_phi())


def fits(order: int) -> bool:
    """Whether a field is small enough to compute in densely."""
    return order <= 8 * limits.CYCLOTOMIC_DEGREE and degree(order) <= limits.CYCLOTOMIC_DEGREE


def _bounded(
    order: int, poly: fmpq_poly, *operands: Cyclotomic | Rational, adding: bool = False
) -> Scalar:
    result: Cyclotomic | Rational
    if poly.degree() < 1:
        result = Rational(poly[0])
    else:
        above, below = poly.numer().height_bits(), poly.denom().bit_length()
        if max(above * poly.length() // 4, below) > limits.NUMBER_BITS:
            raise too_large()
        result = Cyclotomic(order, poly, words_of(max(above, below)) * poly.length())
    for operand in operands:
        if operand._words:
            words = [x._words for x in (result, *operands)]
            charge_long(*words, whole=poly.denom() == 1, adding=adding)
            break
    return result


def from_integers(order: int, numerators: list[int], denominator: int = 1) -> Scalar:
    """The sum of `numerators[k] * ζ^k / denominator`, for an order that is a multiple of 4."""
    return _bounded(order, fmpq_poly(numerators, denominator) % _modulus(order))


def from_powers(order: int, powers: Iterable[tuple[int, fmpq]]) -> Scalar:
    poly = fmpq_poly()
    for k, coefficient in powers:
        poly[k % order] += coefficient
    return _bounded(order, poly % _modulus(order))


def order_of(phase: Fraction) -> int:
    """The order of the field that holds exp(iπ·phase)."""
    return lcm(4, (phase / 2).denominator)


def small_root_of_unity(phase: Fraction) -> Scalar:
    """exp(iπ·phase), where `fits(order_of(phase))`."""
    order = order_of(phase)
    return from_powers(order, [(int(phase * order / 2), fmpq(1))])


def prime_root(prime: int) -> Scalar:
    """The positive square root of a prime, as a Gauss sum."""
    if prime == 2:
        return from_integers(8, [0, 1, 0, -1])
    turn = 0 if prime % 4 == 1 else -prime
    return from_powers(4 * prime, ((4 * k * k + turn, fmpq(1)) for k in range(prime)))


def _complex_hash(real: int, imag: int) -> int:
    """What `hash` gives for a Python complex whose parts have these hashes."""
    half = 2 ** (sys.hash_info.width - 1)
    combined = (real + sys.hash_info.imag * imag + half) % (2 * half) - half
    return -2 if combined == -1 else combined


IMAGINARY = from_integers(4, [0, 1])

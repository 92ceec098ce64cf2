"""Arrays of integers of a cyclotomic field. The first axis lists the coefficients of 1, ζ, ζ², …

ζ is exp(2πi/order), and the order is a multiple of 4, so ζ^(order/2) is -1.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd, lcm, prod
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpz, fmpz_poly

from logic.scalars import Rational, Scalar
from logic.scalars.cyclotomic import Cyclotomic, degree, fits
from quantum.evaluation.arrays.amplitudes import Array

# The powers of ζ that occur in a number, each with its coefficient.
Terms: TypeAlias = list[tuple[int, int]]


class Integers(NamedTuple):
    """Some scalars, each as its terms over one denominator."""

    order: int
    numerators: list[Terms]
    denominator: int


def as_integers(scalars: Sequence[Scalar]) -> Integers | None:
    """None unless the scalars share a field that is small enough."""
    if not all(type(x) is Rational or type(x) is Cyclotomic for x in scalars):
        return None
    order = lcm(4, *(x.order for x in scalars if type(x) is Cyclotomic))
    listed = [
        [(k * order // x.order, c) for k, c in x.powers()]
        if type(x) is Cyclotomic
        else [(0, x.value)] * bool(x)  # type: ignore[attr-defined]
        for x in scalars
    ]
    step = gcd(order // 4, *(k for terms in listed for k, _ in terms))
    if not fits(order // step):
        return None
    common = lcm(*{int(c.q) for terms in listed for _, c in terms})
    numerators = [[(k // step, int((c * common).p)) for k, c in terms] for terms in listed]
    return Integers(order // step, numerators, common)


def combination(parts: Iterable[tuple[Terms, Array]], like: Array, order: int) -> Array:
    """The sum of the products of each number with its array, which has the shape of `like`."""
    half, length = order // 2, len(like)
    total = np.zeros((half, *like.shape[1:]), like.dtype)
    for terms, array in parts:
        for power, coefficient in terms:
            fitting = min(length, half - power)
            _accumulate(total[power : power + fitting], array[:fitting], coefficient)
            if fitting < length:
                _accumulate(total[: length - fitting], array[fitting:], -coefficient)
    return reduced(total, order)


def _accumulate(total: Array, array: Array, coefficient: int) -> None:
    if coefficient == -1:
        total -= array
    else:
        total += array if coefficient == 1 else array * coefficient


def lifted(array: Array, order: int, larger: int) -> Array:
    """A copy of the array, in the field of a multiple order."""
    if order == larger:
        return array.copy()
    spread = np.zeros((larger // 2, *array.shape[1:]), array.dtype)
    spread[:: larger // order][: len(array)] = array
    return reduced(spread, larger)


def reduced(array: Array, order: int, *, bounding: bool = False) -> Array:
    """Divides in place by the cyclotomic polynomial, and gives the remainder."""
    length = degree(order)
    if length < len(array):
        step, terms = _modulus(order)
        for top in range(len(array) - step, length - 1, -step):
            for power, coefficient in terms:
                start = top - length + power
                factor = abs(coefficient) if bounding else -coefficient
                _accumulate(array[start : start + step], array[top : top + step], factor)
    return array[:length]


@lru_cache(maxsize=256)
def growth(order: int) -> int:
    """How many times larger `reduced` can make a coefficient."""
    return int(reduced(np.ones(order // 2, object), order, bounding=True).max())


@lru_cache(maxsize=256)
def _modulus(order: int) -> tuple[int, Terms]:
    """The step between the polynomial's powers, and its terms below the highest."""
    step = order // prod(int(prime) for prime, _ in fmpz(order).factor())
    coefficients = fmpz_poly.cyclotomic(order).coeffs()[:-1]
    return step, [(power, int(c)) for power, c in enumerate(coefficients) if c]

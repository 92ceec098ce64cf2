"""Whole numbers that add as the arguments of exponentials do.

A product of trigonometric polynomials adds many pairs of arguments, and finds few sums. With
these numbers as keys, each sum is computed once.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from math import lcm
from typing import TYPE_CHECKING

from flint import fmpq

from logic.scalars.base import Float, Scalar
from logic.scalars.cyclotomic import Cyclotomic
from logic.scalars.radical import surds_of

if TYPE_CHECKING:
    from logic.scalars.symbolic import Polynomial

_LONGEST_KEY_BITS = 2**14


def additive_keys(polynomials: Sequence[Polynomial]) -> list[int] | None:
    """If two pairs of keys have one sum, so have their polynomials. None if they would be long."""
    rows = [
        {(m, unit): part for m, c in poly.items() for unit, part in _coordinates(c)}
        for poly in polynomials
    ]
    parts = [part for row in rows for part in row.values()]
    places = {unit: k for k, unit in enumerate({unit for row in rows for unit in row})}
    denominators = {part.q for part in parts}
    width = 2 + max((part.p.bit_length() for part in parts), default=0)
    if width + sum(q.bit_length() for q in denominators) > _LONGEST_KEY_BITS:
        return None
    common = lcm(*map(int, denominators))
    width += common.bit_length()
    if width * len(places) > _LONGEST_KEY_BITS:
        return None
    return [
        sum(int((part * common).p) << width * places[unit] for unit, part in row.items())
        for row in rows
    ]


def _coordinates(number: Scalar) -> Iterator[tuple[Hashable, fmpq]]:
    if isinstance(number, Float):
        yield ("float", number.value), fmpq(1)
    elif isinstance(number, Cyclotomic):
        yield from (((number.order, k), part) for k, part in number.powers())
    else:
        yield from surds_of(number).items()

"""Enclosures of a symbolic scalar at fixed values of its parameters."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, arb

from logic.scalars.base import Float, Scalar
from logic.scalars.surds import as_fmpq
from logic.scalars.work import charge_balls, precision

if TYPE_CHECKING:
    from logic.scalars.symbolic import Atom, Polynomial

# How far from zero each sample may lie. A root or a modulus may change its course far out.
_RADII = (*[2] * 12, *[30] * 4, *[1e3] * 4, *[1e9] * 4)


class Point(NamedTuple):
    """The `number`-th values of the parameters. A float is taken to be off by up to `spread`."""

    number: int = 0
    spread: float = 0.0


def points(*, varying: bool, spread: float = 0.0) -> Iterator[tuple[int, Point]]:
    """The precisions and points to try in turn."""
    for bits in (128, 2048):
        for number in range(len(_RADII) if varying else 1):
            yield bits, Point(number, spread)


def near_points() -> Iterator[Point]:
    """Those at which little is lost by cancellation."""
    return (Point(number) for number, radius in enumerate(_RADII) if radius < 100)


def enclosure(scalar: Scalar, bits: int, point: Point) -> acb:
    with precision(bits):
        return _value(scalar, point)


def _value(scalar: Scalar, point: Point) -> acb:
    ball = scalar._sample(point)
    if not point.spread or not isinstance(scalar, Float):
        return ball
    error = arb(0, abs(ball) * point.spread)
    return ball + acb(error, error if scalar.value.imag else 0)


def polynomial_value(poly: Polynomial, point: Point, slack: float = 0.0) -> acb:
    """Each coefficient is taken to be off by up to `slack`."""
    used = {atom for monomial in poly for atom, _ in monomial}
    charge_balls(len(poly) + sum(map(len, poly)), len(used))
    atoms = {atom: _atom_value(atom, point) for atom in used}
    total, error = acb(0), acb(arb(0, slack), arb(0, slack))
    for monomial, c in poly.items():
        term = _value(c, point) + error
        for atom, exponent in monomial:
            term *= atoms[atom] if exponent == 1 else atoms[atom] ** acb(arb(as_fmpq(exponent)))
        total += term
    return total


def _atom_value(atom: Atom, point: Point) -> acb:
    if atom.name:
        source, radius = random.Random(f"{atom.name} {point.number}"), _RADII[point.number]
        real, imag = source.uniform(-radius, radius), source.uniform(-radius, radius)
        return acb(real, imag if atom.kind == "parameter" else 0)
    inner = [_value(argument, point) for argument in atom.arguments]
    value: acb
    match atom.kind:
        case "pi":
            value = acb.pi()
        case "exp":
            value = inner[0].exp()
        case "abs":
            value = acb(abs(inner[0]))
        case "conj":
            value = inner[0].conjugate()
        case "power":
            value = _on_one_side(atom.arguments[0], inner[0]) ** inner[1]
        case _:
            value = _on_one_side(atom.arguments[0], inner[0])
    return value


def _on_one_side(base: Scalar, ball: acb) -> acb:
    """A real base is put on the real line, or a negative one would straddle the cut."""
    straddles = ball.imag.contains(0) and not ball.imag.is_zero()
    return acb(ball.real) if straddles and base == base.conjugate() else ball

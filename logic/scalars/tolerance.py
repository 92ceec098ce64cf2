"""Equality up to rounding, with its three answers. Every comparison that meets floats is here."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from logic import limits
from logic.errors import ScalarError
from logic.scalars.base import ZERO, Float, Scalar, as_double
from logic.scalars.functions import decide_equal, exp
from logic.scalars.sampling import points, polynomial_value
from logic.scalars.symbolic import (
    CONSTANT,
    Atom,
    Polynomial,
    Symbolic,
    add,
    multiply,
    of_atom,
    parts,
    quotient,
    substitute,
)
from logic.scalars.work import charge, precision


class Tolerance(NamedTuple):
    """Floats may be `relative` times `scale` apart. Scalars without floats are compared exactly."""

    scale: float = 1.0
    relative: float = limits.FLOAT_TOLERANCE

    @classmethod
    def among(
        cls, scalars: Iterable[Scalar], relative: float = limits.FLOAT_TOLERANCE
    ) -> Tolerance:
        """The tolerance whose scale is the largest float among these."""
        return cls(max((magnitude(x) for x in scalars if x.has_floats), default=0.0), relative)

    @classmethod
    def of_sum(cls, coefficients: Iterable[Scalar]) -> Tolerance:
        """For a linear combination. Its exact coefficients count for the scale too."""
        listed = list(coefficients)
        return cls(max(map(magnitude, listed)) if any(x.has_floats for x in listed) else 0.0)

    @property
    def margin(self) -> float:
        return self.relative * self.scale

    def times(self, factor: float) -> Tolerance:
        return self._replace(relative=self.relative * factor)

    def equal(self, left: Scalar, right: Scalar) -> bool | None:
        """Whether they agree for all values of their parameters; None if that is undecided."""
        if not (left.has_floats or right.has_floats):
            return decide_equal(left, right)
        if not isinstance(left, Symbolic) and not isinstance(right, Symbolic):
            x, y = as_double(left), as_double(right)
            if x is not None and y is not None:
                return math.hypot((x - y).real, (x - y).imag) <= self.margin
            with precision(128):
                return not abs(left._ball() - right._ball()) > self.margin
        with suppress(ScalarError):  # a coefficient overflows
            if left == right:
                return True
            if (verdict := self._by_coefficients(left, right)) is not None:
                return verdict
        return False if self._apart_somewhere(left, right) else None

    def _by_coefficients(self, left: Scalar, right: Scalar) -> bool | None:
        rounding = _Rounding(self.relative)
        (a, b), (c, d) = (map(rounding.polynomial, parts(side)) for side in (left, right))
        margin = self.margin * _largest(b)
        if b != d:
            a, c, margin = multiply(a, d), multiply(c, b), margin * _largest(d)
        gap = add(a, {monomial: -x for monomial, x in c.items()})
        if _largest(gap) <= margin < math.inf:
            return True
        # Parameters are independent, but functions of them may be related in ways unknown.
        independent = not any(atom.arguments for monomial in gap for atom, _ in monomial)
        return False if independent and margin < math.inf else None

    def _apart_somewhere(self, left: Scalar, right: Scalar) -> bool:
        """Whether at some values of the parameters no rounding accounts for the difference."""
        sides = [(*parts(x), self.margin * _largest(parts(x)[1])) for x in (left, right)]
        for bits, point in points(varying=bool(left.names | right.names), spread=self.relative):
            with precision(bits):
                x, y = (
                    polynomial_value(top, point, slack) / polynomial_value(bottom, point)
                    for top, bottom, slack in sides
                )
                if x.is_finite() and y.is_finite() and abs(x - y) > self.margin:
                    return True
        return False


def magnitude(scalar: Scalar) -> float:
    """The modulus of a number; for a symbolic scalar, that of its largest coefficient."""
    if not isinstance(scalar, Symbolic):
        value = scalar.value if isinstance(scalar, Float) else complex(scalar)
        return min(math.hypot(value.real, value.imag), sys.float_info.max)
    try:
        top, bottom = (_largest(_Rounding(0.0).polynomial(poly)) for poly in parts(scalar))
    except ScalarError:
        return 0.0  # which allows the least
    return min(top / bottom, sys.float_info.max) if bottom else 0.0


def _largest(poly: Polynomial) -> float:
    return max(map(magnitude, poly.values()), default=0.0)


class _Rounding:
    """Rewrites polynomials in floats, so that those which differ by rounding have the same atoms.

    Constants go into the coefficients. Inside a function, a float that is near one met before
    becomes that one: 0.1 + 0.2 is then the 0.3 of the other side.
    """

    def __init__(self, relative: float) -> None:
        self.relative = relative
        self._met: list[float] = [0.0]
        self._arguments: dict[tuple[int, bool], Scalar] = {}

    def polynomial(self, poly: Polynomial) -> Polynomial:
        if not all(atom.name for monomial in poly for atom, _ in monomial):
            poly = parts(substitute(poly, self._power))[0]
        return parts(quotient(poly, inexact=True))[0]

    def _power(self, atom: Atom, exponent: int | Fraction) -> Scalar:
        if atom.name or not any(argument.names for argument in atom.arguments):
            return of_atom(atom, exponent) if atom.name else of_atom(atom, exponent) * 1.0
        inner = tuple(self._argument(x, atom.kind == "exp") for x in atom.arguments)
        if atom.kind != "exp":
            return of_atom(atom._replace(arguments=inner), exponent) * 1.0
        top, bottom = parts(inner[0])
        constant = top.get(CONSTANT, ZERO) if bottom.keys() == {CONSTANT} else ZERO
        return exp(constant) * exp(inner[0] - constant)

    def _argument(self, scalar: Scalar, is_exponent: bool) -> Scalar:
        if (key := (id(scalar), is_exponent)) not in self._arguments:
            top, bottom = map(self.polynomial, parts(scalar))
            # An error in an exponent is a relative error in the power.
            top = self._snapped(top, _largest(bottom) * is_exponent)
            is_whole = not isinstance(scalar, Symbolic) or scalar.is_polynomial
            self._arguments[key] = (
                quotient(top, inexact=True)
                if is_whole
                else quotient(top, self._snapped(bottom, 0.0), inexact=True)
            )
        return self._arguments[key]

    def _snapped(self, poly: Polynomial, floor: float) -> Polynomial:
        snapped: Polynomial = {}
        for monomial, c in poly.items():
            value, margin = complex(c), self.relative * max(magnitude(c), floor)
            if value := complex(self._near(value.real, margin), self._near(value.imag, margin)):
                snapped[monomial] = Float(value)
        return snapped

    def _near(self, value: float, margin: float) -> float:
        charge(2)
        k = bisect_left(self._met, abs(value) - margin)
        if k == len(self._met) or self._met[k] > abs(value) + margin:
            self._met.insert(k, abs(value))
        return math.copysign(self._met[k], value)

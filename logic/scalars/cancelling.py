"""Cancelling common factors of two polynomials with exact coefficients.

Atoms are treated as independent variables. That may miss a factor but never invents one,
and equality does not rely on it: quotients are compared by cross-multiplication.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly_ctx

from logic import limits
from logic.scalars.base import ONE, ZERO, Rational, Scalar
from logic.scalars.radical import from_surds, surds_of
from logic.scalars.surds import Surd
from logic.scalars.work import charge

if TYPE_CHECKING:
    from logic.scalars.symbolic import Atom, Polynomial

_Dense = dict[tuple[int, ...], Scalar]
_LARGEST_GCD_DEGREE = 10_000


def cancel(
    top: Polynomial, bottom: Polynomial, order: Callable[[Atom], Any]
) -> tuple[Polynomial, Polynomial]:
    # A fractional power is a variable of its own.
    variables = sorted(
        {(a, Fraction(e % 1 or 1)) for poly in (top, bottom) for m in poly for a, e in m},
        key=lambda variable: (order(variable[0]), variable[1]),
    )

    def dense(poly: Polynomial) -> _Dense:
        rows = [(dict(monomial), c) for monomial, c in poly.items()]
        return {
            tuple(int(m.get(a, 0) if unit == 1 else m.get(a) == unit) for a, unit in variables): c
            for m, c in rows
        }

    def sparse(poly: _Dense) -> Polynomial:
        return {
            frozenset(
                (a, e if unit == 1 else unit)
                for (a, unit), e in zip(variables, exponents, strict=True)
                if e
            ): c
            for exponents, c in poly.items()
        }

    charge(200 + (len(top) + len(bottom)) * (20 + len(variables)))
    above, below = dense(top), dense(bottom)
    if not variables or max(max(e) for e in [*above, *below]) > _LARGEST_GCD_DEGREE:
        return top, bottom
    if all(c.kind == "exact" for c in [*top.values(), *bottom.values()]):
        above, below = _without_rational_factor(above, below, len(variables))
    if (whole := _exact_quotient(above, below)) is not None:
        return sparse(whole), {frozenset(): ONE}
    if (whole := _exact_quotient(below, above)) is not None:
        return {frozenset(): ONE}, sparse(whole)
    return sparse(above), sparse(below)


def _without_rational_factor(above: _Dense, below: _Dense, count: int) -> tuple[_Dense, _Dense]:
    """Divide by the greatest common factor that has rational coefficients."""
    ring = fmpq_mpoly_ctx.get(("x", count), "lex")
    layers: list[dict[Surd, Any]] = []
    common = ring.from_dict({})
    for poly in (above, below):
        split: dict[Surd, dict[tuple[int, ...], Any]] = {}
        for exponents, c in poly.items():
            for surd, part in surds_of(c).items():
                split.setdefault(surd, {})[exponents] = part
        layers.append({surd: ring.from_dict(terms) for surd, terms in split.items()})
        for layer in layers[-1].values():
            common = common.gcd(layer)
    if common.is_one():
        return above, below
    results = []
    for split_poly in layers:
        total: _Dense = {}
        for surd, layer in split_poly.items():
            unit = from_surds({surd: ONE.value})
            for found, part in (layer / common).terms():
                exponents = tuple(map(int, found))
                total[exponents] = total.get(exponents, ZERO) + unit * Rational(part)
        results.append({exponents: c for exponents, c in total.items() if c})
    return results[0], results[1]


def _exact_quotient(dividend: _Dense, divisor: _Dense) -> _Dense | None:
    """Long division, if it leaves no remainder and is short."""
    rest, result = dict(dividend), {}
    leading = max(divisor)
    work = 0
    while rest:
        head = max(rest)
        shift = tuple(a - b for a, b in zip(head, leading, strict=True))
        work += len(divisor) + len(rest) // 50
        charge(4 * len(divisor) + len(rest) // 16)
        if min(shift) < 0 or work > limits.SCALAR_PRODUCT_TERMS:
            return None
        result[shift] = factor = rest.pop(head) / divisor[leading]
        for exponents, c in divisor.items():
            if exponents != leading:
                moved = tuple(a + b for a, b in zip(exponents, shift, strict=True))
                if left := rest.pop(moved, ZERO) - factor * c:
                    rest[moved] = left
    return result

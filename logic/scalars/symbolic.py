"""Scalars with parameters or transcendental constants: quotients of polynomials in atoms.

A parameter `a` has two independent atoms, `a` and `re(a)`, so conj(a) is 2·re(a) − a.
Sines and cosines are sums of exponentials, and exponentials multiply by adding their
arguments, which makes trigonometric identities hold by arithmetic alone.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, ctx

from logic.errors import ScalarError
from logic.scalars.base import (
    ONE,
    ZERO,
    Float,
    Rational,
    Scalar,
    check_product_size,
    check_sum_size,
    nested,
    rational,
)
from logic.scalars.cancelling import cancel
from logic.scalars.cyclotomic import IMAGINARY
from logic.scalars.radical import root_of_unity


class Atom(NamedTuple):
    """`parameter` or `re` of a name; `pi`; or `exp`, `abs`, `root`, `power`, `conj` of scalars.

    A `root` stands for its argument, and has an exponent between 0 and 1 in a monomial.
    """

    kind: str
    name: str = ""
    arguments: tuple[Scalar, ...] = ()


Monomial: TypeAlias = frozenset[tuple[Atom, int | Fraction]]
Polynomial: TypeAlias = dict[Monomial, Scalar]

CONSTANT: Monomial = frozenset()
PI_ATOM = Atom("pi")
_PI: Monomial = frozenset({(PI_ATOM, 1)})
_WHOLE: Polynomial = {CONSTANT: ONE}
_SAMPLE_POINTS = 12


class Symbolic(Scalar):
    """A quotient that is not formally a number. If one coefficient is a float, all are."""

    __slots__ = (
        "_hash",
        "_values",
        "cost",
        "denominator",
        "inexact",
        "names",
        "nesting",
        "numerator",
    )
    rank = 4

    def __init__(self, numerator: Polynomial, denominator: Polynomial = _WHOLE) -> None:
        self.numerator = numerator
        self.denominator = denominator
        self.cost = len(numerator) + len(denominator)
        atoms = self.atoms()
        inner = [argument for atom in atoms for argument in atom.arguments]
        self.nesting = nested(*inner)
        self.names: frozenset[str] = frozenset(a.name for a in atoms if a.name).union(
            *(argument.names for argument in inner if isinstance(argument, Symbolic))
        )
        self.inexact = isinstance(next(iter(numerator.values())), Float)
        self._hash: int | None = None
        self._values: dict[tuple[int, int], acb] = {}

    @property
    def kind(self) -> str:
        return "float" if self.inexact else "symbolic"

    @property
    def is_polynomial(self) -> bool:
        return self.denominator is _WHOLE

    def atoms(self) -> set[Atom]:
        return {a for poly in (self.numerator, self.denominator) for m in poly for a, _ in m}

    def _plus(self, other: Scalar) -> Scalar:
        top, bottom = parts(other)
        if bottom == self.denominator:
            top = add(self.numerator, top)
        else:
            top = add(multiply(self.numerator, bottom), multiply(top, self.denominator))
            bottom = multiply(bottom, self.denominator)
        return quotient(top, bottom, inexact=self.inexact or other.kind == "float")

    def _times(self, other: Scalar) -> Scalar:
        top, bottom = parts(other)
        return quotient(
            multiply(self.numerator, top),
            multiply(self.denominator, bottom),
            inexact=self.inexact or other.kind == "float",
        )

    def _inverse(self) -> Scalar:
        if not self.surely_nonzero():
            raise ScalarError(f"cannot divide by {self}: whether it is zero is undecided")
        return quotient(self.denominator, self.numerator, inexact=self.inexact)

    def _equals(self, other: Scalar) -> bool:
        top, bottom = parts(other)
        if top == self.numerator and bottom == self.denominator:
            return True
        return multiply(self.numerator, bottom) == multiply(top, self.denominator)

    def conjugate(self) -> Scalar:
        top, bottom = (
            substitute({m: c.conjugate() for m, c in poly.items()}, _conjugate_power)
            for poly in (self.numerator, self.denominator)
        )
        return top / bottom

    def surely_nonzero(self) -> bool:
        """Whether this is proved not to be the zero function of its parameters."""
        # Parameters and π are algebraically independent; other atoms need a witness.
        if not any(atom.arguments for monomial in self.numerator for atom, _ in monomial):
            return True
        for bits in (128, 2048):
            with ctx.workprec(bits):
                for point in range(_SAMPLE_POINTS if self.names else 1):
                    if (value := _sample(self, point)).is_finite() and not value.contains(0):
                        return True
        return len(self.numerator) == 1 and all(
            atom.kind == "exp" or not atom.arguments for atom, _ in next(iter(self.numerator))
        )

    def _ball(self) -> acb:
        if self.names:
            raise ScalarError(f"{self} has no numeric value: {min(self.names)} is a parameter")
        return _sample(self, 0)

    def __hash__(self) -> int:
        # Equal quotients may be spelt differently, but they agree at every point.
        if self._hash is None:
            with ctx.workprec(256):
                value = _sample(self, 0)
                key = ((value.real + arb.pi() * value.imag) * arb.pi()).atan() * 2**24
                self._hash = int((key + arb(2).sqrt()).floor().unique_fmpz() or 0)
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return quotient, (self.numerator, self.denominator)


def parts(scalar: Scalar) -> tuple[Polynomial, Polynomial]:
    if isinstance(scalar, Symbolic):
        return scalar.numerator, scalar.denominator
    return ({CONSTANT: scalar} if scalar else {}), _WHOLE


def of_atom(atom: Atom, exponent: int | Fraction = 1) -> Scalar:
    return Symbolic({frozenset({(atom, exponent)}): ONE})


def quotient(top: Polynomial, bottom: Polynomial = _WHOLE, *, inexact: bool = False) -> Scalar:
    if not bottom:
        raise ScalarError("division by zero")
    if top and bottom is not _WHOLE:
        top, bottom = _lowest_terms(top, bottom)
    if not top:
        return Float(0.0) if inexact else ZERO
    if inexact:
        top = {monomial: c * 1.0 for monomial, c in top.items()}
    if bottom is _WHOLE and len(top) == 1 and CONSTANT in top:
        return top[CONSTANT]
    result = Symbolic(top, bottom)
    return Float(complex(result)) if result.inexact and not result.names else result


def _lowest_terms(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    top, bottom = cancel(top, bottom, _atom_order)
    leading = min(bottom, key=monomial_order)
    unit = {CONSTANT: 1 / bottom[leading]}
    if len(bottom) == 1:
        for atom, _ in leading:
            if atom.kind == "exp":
                unit = multiply(unit, parts(exponential(-atom.arguments[0]))[0])
    top, bottom = multiply(top, unit), multiply(bottom, unit)
    return top, _WHOLE if bottom.keys() == {CONSTANT} else bottom


def _atom_order(atom: Atom) -> tuple[Any, ...]:
    return bool(atom.arguments), atom.name, atom.kind, [str(inner) for inner in atom.arguments]


def monomial_order(monomial: Monomial) -> tuple[Any, ...]:
    """Highest degree first, then alphabetical."""
    degree = sum(exponent for atom, exponent in monomial if atom.kind != "exp")
    return -degree, [(_atom_order(atom), -exponent) for atom, exponent in factors(monomial)]


def factors(monomial: Monomial) -> list[tuple[Atom, int | Fraction]]:
    return sorted(monomial, key=lambda factor: _atom_order(factor[0]))


def add(left: Polynomial, right: Polynomial) -> Polynomial:
    total = dict(left)
    _include(total, iter(right.items()))
    return total


def _include(total: Polynomial, terms: Iterator[tuple[Monomial, Scalar]]) -> None:
    for monomial, c in terms:
        if monomial in total:
            c += total.pop(monomial)
        if c:
            total[monomial] = c
    check_sum_size(len(total))


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    if left is _WHOLE or right is _WHOLE:
        return right if left is _WHOLE else left
    check_product_size(len(left), len(right))
    total: Polynomial = {}
    for first, c in left.items():
        for second, d in right.items():
            _include(total, _monomial_product(first, second, c * d))
    return total


def _monomial_product(
    first: Monomial, second: Monomial, coefficient: Scalar
) -> Iterator[tuple[Monomial, Scalar]]:
    if not _interact(first, second):
        return iter([(first | second, coefficient)])
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + exponent
    expanded: list[Scalar] = []
    angles = []
    for atom in [atom for atom in exponents if atom.arguments]:
        argument = atom.arguments[0]
        if atom.kind == "exp":
            angles.append(argument * exponents.pop(atom))
        elif atom.kind == "root" and exponents[atom] >= 1:
            exponents[atom] -= 1
            expanded.append(argument)
        elif atom.kind == "abs" and exponents[atom] == 2:
            exponents[atom] = 0
            expanded.append(argument * argument.conjugate())
    if angles:
        expanded.append(exponential(sum(angles[1:], angles[0])))
    product = {frozenset(item for item in exponents.items() if item[1]): coefficient}
    for factor in expanded:
        product = multiply(product, parts(factor)[0])
    return iter(product.items())


def _interact(first: Monomial, second: Monomial) -> bool:
    return any(a == b or a.kind == b.kind == "exp" for a, _ in first for b, _ in second)


def exponential(argument: Scalar) -> Scalar:
    """exp of an exact or symbolic scalar. A rational multiple of iπ in it becomes exact."""
    factor: Scalar = ONE
    if isinstance(argument, Symbolic) and argument.is_polynomial and _PI in argument.numerator:
        turns = argument.numerator[_PI].imag
        if isinstance(turns, Rational):
            factor = root_of_unity(turns.fraction)
            argument -= PI * IMAGINARY * turns
    if not argument:
        return factor
    return Symbolic({frozenset({(Atom("exp", arguments=(argument,)), 1)}): factor})


def substitute(poly: Polynomial, power_of: Callable[[Atom, int | Fraction], Scalar]) -> Scalar:
    """The polynomial's value when each power of an atom is replaced by a polynomial."""
    total: Polynomial = {}
    for monomial, c in poly.items():
        term = {CONSTANT: c}
        for atom, exponent in monomial:
            term = multiply(term, parts(power_of(atom, exponent))[0])
        _include(total, iter(term.items()))
    return quotient(total, inexact=any(isinstance(c, Float) for c in poly.values()))


def _conjugate_power(atom: Atom, exponent: int | Fraction) -> Scalar:
    match atom.kind:
        case "parameter":
            return (2 * of_atom(Atom("re", atom.name)) - of_atom(atom)) ** exponent
        case "exp":
            return exponential(atom.arguments[0].conjugate())
        case "conj":
            return atom.arguments[0] ** exponent
        case "root" | "power":
            # Conjugation does not commute with a principal power on its cut.
            inner = of_atom(atom, exponent if atom.kind == "root" else 1)
            return of_atom(Atom("conj", arguments=(inner,)), 1 if atom.kind == "root" else exponent)
    return of_atom(atom, exponent)


def _sample(scalar: Scalar, point: int) -> acb:
    """The value when each parameter is given the `point`-th of its fixed sample values."""
    if not isinstance(scalar, Symbolic):
        return scalar._ball()
    if (point, ctx.prec) not in scalar._values:
        atoms = {atom: _sample_atom(atom, point) for atom in scalar.atoms()}
        totals = []
        for poly in (scalar.numerator, scalar.denominator):
            total = acb(0)
            for monomial, c in poly.items():
                term = c._ball()
                for atom, exponent in monomial:
                    term *= atoms[atom] ** rational(*exponent.as_integer_ratio())._ball()
                total += term
            totals.append(total)
        scalar._values[point, ctx.prec] = totals[0] / totals[1]
    return scalar._values[point, ctx.prec]


def _sample_atom(atom: Atom, point: int) -> acb:
    if atom.name:
        source = random.Random(f"{atom.name} {point}")
        real, imag = source.uniform(-2, 2), source.uniform(-2, 2)
        return acb(real, imag if atom.kind == "parameter" else 0)
    inner = [_sample(argument, point) for argument in atom.arguments]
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
            value = inner[0] ** inner[1]
        case _:
            value = inner[0]
    return value


PI = of_atom(PI_ATOM)

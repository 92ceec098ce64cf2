"""Scalars with parameters or transcendental constants: quotients of polynomials in atoms.

A parameter `a` has two independent atoms, `a` and `re(a)`, so conj(a) is 2·re(a) − a.
Sines and cosines are sums of exponentials, and exponentials multiply by adding their
arguments, which makes trigonometric identities hold by arithmetic alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import count
from operator import add as plus
from operator import mul as times
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, ctx

from logic.errors import ScalarError
from logic.scalars.base import (
    ONE,
    ZERO,
    Compound,
    Float,
    Rational,
    Scalar,
    check_product_size,
    nested,
    rounded,
    sort_key,
)
from logic.scalars.cancelling import cancel
from logic.scalars.cyclotomic import IMAGINARY
from logic.scalars.exponents import additive_keys
from logic.scalars.ledgers import LONG_SUM, Ledger, include
from logic.scalars.radical import root_of_unity
from logic.scalars.sampling import Point, enclosure, points, polynomial_value
from logic.scalars.work import charge, precision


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
_serials = count()


class _Contents(NamedTuple):
    nesting: int
    names: frozenset[str]
    has_floats: bool


class Symbolic(Compound):
    """A quotient that is not formally a number. If one coefficient is a float, all are.

    `==` and `bool` go by the form, so they may miss an identity such as √(π²) = π. Whoever needs
    to know that two scalars differ asks `decide_equal`, or `surely_nonzero`.
    """

    __slots__ = ("_ledger", "_numerator", "_serial", "cost", "denominator", "inexact")
    rank = 4

    def __init__(
        self,
        numerator: Polynomial | Ledger[Monomial],
        denominator: Polynomial = _WHOLE,
        *,
        inexact: bool = False,
    ) -> None:
        self._memo, self._serial, self.denominator = {}, next(_serials), denominator
        self._ledger: Ledger[Monomial] | None = None
        self._numerator: Polynomial | None = None
        if isinstance(numerator, Ledger):
            self._ledger, self.inexact = numerator, inexact
            self.cost = numerator.count + 1
        else:
            self._numerator = numerator
            self.inexact = isinstance(next(iter(numerator.values())), Float)
            self.cost = len(numerator) + len(denominator)
            charge(6 + self.cost // 2)

    @property
    def numerator(self) -> Polynomial:
        if self._numerator is None:
            self._numerator = self._ledger.terms() if self._ledger else {}
        return self._numerator

    @property
    def kind(self) -> str:
        return "float" if self.inexact else "symbolic"

    @property
    def is_polynomial(self) -> bool:
        return self.denominator is _WHOLE

    @property
    def nesting(self) -> int:
        return self._remembered("contents", self._contents).nesting

    @property
    def names(self) -> frozenset[str]:
        return self._remembered("contents", self._contents).names

    @property
    def has_floats(self) -> bool:
        return self.inexact or self._remembered("contents", self._contents).has_floats

    def _contents(self) -> _Contents:
        atoms = self.atoms()
        inner = [argument for atom in atoms for argument in atom.arguments]
        names = frozenset(a.name for a in atoms if a.name).union(*(x.names for x in inner))
        return _Contents(nested(*inner), names, any(x.has_floats for x in inner))

    def atoms(self) -> set[Atom]:
        return {a for poly in (self.numerator, self.denominator) for m in poly for a, _ in m}

    def _plus(self, other: Scalar) -> Scalar:
        if isinstance(other, Float) and not self.inexact and not self.names:
            return rounded(plus, self, other)
        if isinstance(other, Symbolic) and other.cost > max(self.cost, LONG_SUM):
            return other._plus(self)
        top, bottom = parts(other)
        inexact = self.inexact or other.kind == "float"
        is_long = self.cost > LONG_SUM and bottom is self.denominator is _WHOLE
        if is_long and inexact == self.inexact:
            return self._extended(_in_floats(top) if inexact else top)
        if bottom == self.denominator:
            top = add(self.numerator, top)
        else:
            top = add(multiply(self.numerator, bottom), multiply(top, self.denominator))
            bottom = multiply(bottom, self.denominator)
        return quotient(top, bottom, inexact=inexact)

    def _extended(self, more: Polynomial) -> Scalar:
        self._ledger = self._ledger or Ledger(dict(self.numerator))
        total = self._ledger.plus(more)
        # A float that has lost its last parameter is a number.
        if total.count < LONG_SUM or (self.inexact and total.cancelled):
            return quotient(total.terms(), inexact=self.inexact)
        return Symbolic(total, inexact=self.inexact)

    def _times(self, other: Scalar) -> Scalar:
        if isinstance(other, Float) and not self.inexact and not self.names:
            return rounded(times, self, other)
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
        # Each level of sin(sin(…)) holds the one below twice.
        if isinstance(other, Symbolic) and self.nesting > 1:
            return self._remembered(other._serial, lambda: self._same_form(other))
        return self._same_form(other)

    def _same_form(self, other: Scalar) -> bool:
        top, bottom = parts(other)
        charge(2)
        if bottom is self.denominator is _WHOLE:
            return top == self.numerator
        if top == self.numerator and bottom == self.denominator:
            return True
        return multiply(self.numerator, bottom) == multiply(top, self.denominator)

    def conjugate(self) -> Scalar:
        return self._remembered("conjugate", self._conjugate)

    def _conjugate(self) -> Scalar:
        top, bottom = (
            substitute({m: c.conjugate() for m, c in poly.items()}, _conjugate_power)
            for poly in (self.numerator, self.denominator)
        )
        return top if self.is_polynomial else top / bottom

    def surely_nonzero(self) -> bool:
        """Whether this is proved not to be the zero function of its parameters."""
        # Parameters and π are algebraically independent; other atoms need a witness.
        if not any(atom.arguments for monomial in self.numerator for atom, _ in monomial):
            return True
        for bits, point in points(varying=bool(self.names)):
            if (value := enclosure(self, bits, point)).is_finite() and not value.contains(0):
                return True
        return len(self.numerator) == 1 and all(
            atom.kind == "exp" or not atom.arguments or _is_nonzero_constant(atom.arguments[0])
            for atom, _ in next(iter(self.numerator))
        )

    def _ball(self) -> acb:
        if self.names:
            raise ScalarError(f"{self} has no numeric value: {min(self.names)} is a parameter")
        return self._sample(Point())

    def _sample(self, point: Point) -> acb:
        def value() -> acb:
            top = polynomial_value(self.numerator, point)
            return top if self.is_polynomial else top / polynomial_value(self.denominator, point)

        return self._remembered((point, ctx.prec), value)

    def __hash__(self) -> int:
        return self._memo.get("hash") or self._remembered("hash", self._hash)

    def _hash(self) -> int:
        # Equal quotients may be spelt differently, but they agree at every point.
        charge(80)
        with precision(256):
            value = self._sample(Point())
            key = ((value.real + arb.pi() * value.imag) * arb.pi()).asinh() * 2**24
            return int((key + arb(2).sqrt()).floor().unique_fmpz() or 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return quotient, (self.numerator, self.denominator)


def _is_nonzero_constant(scalar: Scalar) -> bool:
    if isinstance(scalar, Symbolic):
        return not scalar.names and scalar._remembered("nonzero", scalar.surely_nonzero)
    return bool(scalar)


def parts(scalar: Scalar) -> tuple[Polynomial, Polynomial]:
    if isinstance(scalar, Symbolic):
        return scalar.numerator, scalar.denominator
    return ({CONSTANT: scalar} if scalar else {}), _WHOLE


def of_atom(atom: Atom, exponent: int | Fraction = 1) -> Scalar:
    nested(*atom.arguments)
    return Symbolic({frozenset({(atom, exponent)}): ONE})


def quotient(top: Polynomial, bottom: Polynomial = _WHOLE, *, inexact: bool = False) -> Scalar:
    if not bottom:
        raise ScalarError("division by zero")
    if top and bottom is not _WHOLE:
        top, bottom = _lowest_terms(top, bottom)
    if inexact:
        top = _in_floats(top)
    if not top:
        return Float(0.0) if inexact else ZERO
    if bottom is _WHOLE and len(top) == 1 and CONSTANT in top:
        return top[CONSTANT]
    result = Symbolic(top, bottom)
    return Float(complex(result)) if result.inexact and not result.names else result


def _in_floats(poly: Polynomial) -> Polynomial:
    return {m: x for m, c in poly.items() if (x := c if type(c) is Float else c * 1.0)}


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
    return bool(atom.arguments), atom.name, atom.kind, [sort_key(x) for x in atom.arguments]


def monomial_order(monomial: Monomial) -> tuple[Any, ...]:
    """Highest degree first, then alphabetical."""
    degree = sum(exponent for atom, exponent in monomial if atom.kind != "exp")
    return -degree, [(_atom_order(atom), -exponent) for atom, exponent in factors(monomial)]


def factors(monomial: Monomial) -> list[tuple[Atom, int | Fraction]]:
    return sorted(monomial, key=lambda factor: _atom_order(factor[0]))


def add(left: Polynomial, right: Polynomial) -> Polynomial:
    total = dict(left)
    include(total, right.items())
    return total


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    if left is _WHOLE or right is _WHOLE:
        return right if left is _WHOLE else left
    check_product_size(len(left), len(right))
    charge(4 * len(left) * len(right))
    if min(len(left), len(right)) > 2 and (total := _product_of_waves(left, right)) is not None:
        return total
    total = {}
    for first, c in left.items():
        for second, d in right.items():
            include(total, _monomial_product(first, second, c * d))
    return total


def _product_of_waves(left: Polynomial, right: Polynomial) -> Polynomial | None:
    """The product, if exponentials of polynomials are the only functions in it."""
    terms: list[tuple[Monomial, Scalar, Scalar]] = []
    for monomial, c in (*left.items(), *right.items()):
        angle: Scalar = ZERO
        for atom, _ in monomial:
            if atom.arguments:
                angle = atom.arguments[0]
                if atom.kind != "exp" or parts(angle)[1] is not _WHOLE:
                    return None
        terms.append((frozenset(x for x in monomial if not x[0].arguments), angle, c))
    if not any(angle for _, angle, _ in terms):
        return None
    if (keys := additive_keys([parts(angle)[0] for _, angle, _ in terms])) is None:
        return None
    keyed = list(zip(keys, terms, strict=True))
    angles: dict[int, tuple[Scalar, Scalar]] = {}
    sums: dict[int, Polynomial] = {}
    for j, (first, x, c) in keyed[: len(left)]:
        for k, (second, y, d) in keyed[len(left) :]:
            if j + k not in sums:
                angles[j + k], sums[j + k] = (x, y), {}
            include(sums[j + k], _monomial_product(first, second, c * d))
    total: Polynomial = {}
    for key, (x, y) in angles.items():
        if sums[key]:
            [(wave, turn)] = parts(exponential(x + y))[0].items()
            include(total, ((m | wave, c * turn) for m, c in sums[key].items()))
    return total


def _monomial_product(
    first: Monomial, second: Monomial, coefficient: Scalar
) -> Iterable[tuple[Monomial, Scalar]]:
    if not _interact(first, second):
        return [(first | second, coefficient)]
    charge(2)
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + exponent
    expanded: list[Scalar] = []
    angles = []
    for atom in [atom for atom in exponents if atom.arguments]:
        argument = atom.arguments[0]
        charge(20)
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
    return product.items()


def _interact(first: Monomial, second: Monomial) -> bool:
    return any(a.kind == b.kind == "exp" or a == b for a, _ in first for b, _ in second)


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
    nested(argument)
    charge(30)
    return Symbolic({frozenset({(Atom("exp", arguments=(argument,)), 1)}): factor})


def substitute(poly: Polynomial, power_of: Callable[[Atom, int | Fraction], Scalar]) -> Scalar:
    """The polynomial's value when each power of an atom is replaced by a polynomial."""
    total: Polynomial = {}
    for monomial, c in poly.items():
        term = {CONSTANT: c}
        for atom, exponent in monomial:
            term = multiply(term, parts(power_of(atom, exponent))[0])
        include(total, term.items())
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


PI = of_atom(PI_ATOM)

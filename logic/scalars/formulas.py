"""A scalar as the formula that a person would write. Text, LaTeX and SymPy are made from it."""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import NamedTuple, TypeAlias

from flint import fmpq

from logic.scalars.base import ONE, Float, Rational, Scalar, rational, sort_key
from logic.scalars.cyclotomic import IMAGINARY, Cyclotomic
from logic.scalars.radical import surds_of
from logic.scalars.roots import polar
from logic.scalars.surds import HALF, Surd, Surds, as_fmpq
from logic.scalars.symbolic import (
    Atom,
    Monomial,
    Polynomial,
    Symbolic,
    factors,
    monomial_order,
    of_atom,
    parts,
    substitute,
)


class Name(NamedTuple):
    """`i`, `pi` or a parameter."""

    name: str


class Call(NamedTuple):
    function: str
    argument: Formula


class Power(NamedTuple):
    base: Formula
    exponent: Formula


Factor: TypeAlias = "Name | Call | Power | Formula"


class Product(NamedTuple):
    coefficient: fmpq | float
    above: tuple[Factor, ...] = ()
    below: tuple[Factor, ...] = ()


class Formula(NamedTuple):
    """A sum of products; the empty sum is zero."""

    terms: tuple[Product, ...]


_I, _PI = Name("i"), Name("pi")


def formula(scalar: Scalar) -> Formula:
    if isinstance(scalar, Rational):
        return _single(scalar.value)
    if isinstance(scalar, Float):
        real, imag = Product(scalar.value.real), Product(scalar.value.imag, (_I,))
        return Formula(tuple(term for term in (real, imag) if term.coefficient) or (real,))
    if isinstance(scalar, Symbolic):
        return scalar._remembered("formula", lambda: _quotient(scalar))
    return scalar._remembered("formula", lambda: _exact(scalar))


def _quotient(scalar: Symbolic) -> Formula:
    top = _polynomial(scalar.numerator)
    if scalar.is_polynomial:
        return top
    bottom = _polynomial(scalar.denominator)
    if bottom.terms[0].coefficient < 0:
        top, bottom = _negated(top), _negated(bottom)
    above, below = _as_product(top), _as_product(bottom)
    a, b = above.coefficient, below.coefficient
    coefficient = a / b if isinstance(a, fmpq) and isinstance(b, fmpq) else float(a) / float(b)
    return _single(coefficient, above.above + below.below, above.below + below.above)


def _single(
    coefficient: fmpq | float, above: tuple[Factor, ...] = (), below: tuple[Factor, ...] = ()
) -> Formula:
    return Formula((Product(coefficient, above, below),))


def _negated(whole: Formula) -> Formula:
    return Formula(tuple(term._replace(coefficient=-term.coefficient) for term in whole.terms))


def _as_product(whole: Formula) -> Product:
    return whole.terms[0] if len(whole.terms) == 1 else Product(fmpq(1), (whole,))


def _times(whole: Formula, *more: Factor) -> Product:
    product = _as_product(whole)
    return product._replace(above=product.above + more)


def _power(base: Formula, exponent: Fraction | int) -> Factor:
    if exponent == HALF:
        return Call("sqrt", base)
    if exponent != 1:
        return Power(base, _single(as_fmpq(exponent)))
    [only, *others] = base.terms
    plain = not others and only.coefficient == 1 and len(only.above) == 1 and not only.below
    return only.above[0] if plain else base


def _turn(phase: Fraction) -> Factor:
    return Call("exp", _single(as_fmpq(phase), (_I, _PI)))


def _exact(number: Scalar) -> Formula:
    surds = surds_of(number)
    plain = _sum_of_surds(surds)
    gaussian = all(not surd.roots and surd.phase.denominator <= 2 for surd in surds)
    if isinstance(number, Cyclotomic) and not gaussian and (found := polar(number)):
        modulus, phase = found
        if phase.denominator > 2:
            length = formula(modulus)
            if isinstance(modulus, Rational) or len(length.terms) < len(plain.terms):
                return Formula((_times(length, _turn(phase)),))
    return plain


def _sum_of_surds(surds: Surds) -> Formula:
    def order(surd: Surd) -> tuple[object, ...]:
        return (
            surd.phase,
            len(surd.roots),
            sorted((len(sort_key(b)), sort_key(b), e) for b, e in surd.roots),
        )

    rest = dict(surds)
    terms: list[Product] = []
    for surd in sorted(surds, key=order):
        if surd not in rest:
            continue
        c, phase = rest.pop(surd), surd.phase
        mirror = Surd(1 - phase, surd.roots)
        angular: tuple[Factor, ...] = (_I,) if phase == HALF else (_turn(phase),) if phase else ()
        if rest.get(mirror) in (c, -c):
            # exp(iπp) ∓ exp(iπ(1 − p)) is 2·cos(πp) or 2i·sin(πp).
            imaginary = rest.pop(mirror) == c
            sine = imaginary != (phase > HALF / 2)
            angle = _single(as_fmpq(min(phase, HALF - phase)), (_PI,))
            angular = (*([_I] if imaginary else []), Call("sin" if sine else "cos", angle))
            c *= 2
        terms.append(_surd_product(c, surd, angular, alone=not terms and not rest))
    if (
        len(terms) == 2
        and terms[0].coefficient < 0 < terms[1].coefficient
        and _I not in terms[1].above
    ):
        terms.reverse()
    return Formula(tuple(terms))


def _surd_product(c: fmpq, surd: Surd, angular: tuple[Factor, ...], *, alone: bool) -> Product:
    wholes: dict[Fraction, list[int]] = {}
    above: list[Factor] = []
    below: list[Factor] = []
    for base, exponent in sorted(surd.roots, key=lambda root: (root[1], sort_key(root[0]))):
        if isinstance(base, Rational):
            wholes.setdefault(exponent, []).append(int(base))
        else:
            (above if exponent > 0 else below).append(_power(formula(base), abs(exponent)))
    for exponent, primes in wholes.items():
        whole = prod(primes)
        root = _power(formula(rational(whole)), exponent)
        # One writes 1/(2*sqrt(2)) and 1 + 1/sqrt(2), but 1/2 + sqrt(2)/4.
        if exponent == HALF and (c.q % whole == 0 if alone else c.q == whole):
            c *= whole
            below.insert(0, root)
        else:
            above.insert(0, root)
    leading = angular[:1] if angular[:1] == (_I,) else ()
    return Product(c, (*leading, *above, *angular[len(leading) :]), tuple(below))


def _polynomial(poly: Polynomial) -> Formula:
    rest = _in_plainest_atoms(poly)
    terms: list[Product] = []
    for monomial in sorted(rest, key=monomial_order):
        if monomial not in rest:
            continue
        c = rest.pop(monomial)
        plain = frozenset(factor for factor in monomial if factor[0].kind != "exp")
        waves: list[tuple[Scalar, tuple[Factor, ...]]] = [(c, ())]
        for atom, _ in monomial - plain:
            waves = _waves(c, atom.arguments[0], plain, rest)
        for coefficient, wave in waves:
            if not plain and not wave:
                terms += formula(coefficient).terms
            elif coefficient:
                terms.append(_times(formula(coefficient), *_monomial(plain), *wave))
    if terms[0].coefficient < 0 < terms[-1].coefficient and len(terms) == 2:
        terms.reverse()
    return Formula(tuple(terms))


def _waves(
    c: Scalar, argument: Scalar, plain: Monomial, rest: Polynomial
) -> list[tuple[Scalar, tuple[Factor, ...]]]:
    """c·exp(argument), as a cosine and a sine if its mirror image is among the `rest`."""
    opposite, forward, backward = argument._remembered(
        "turned", lambda: (-argument, argument / IMAGINARY, argument * IMAGINARY)
    )
    mirror = plain | {(Atom("exp", arguments=(opposite,)), 1)}
    exponent = formula(argument)
    if mirror not in rest or not any(_I in term.above for term in exponent.terms):
        return [(c, (Call("exp", exponent),))]
    d, angle = rest.pop(mirror), formula(forward)
    if angle.terms[0].coefficient < 0:
        c, d, angle = d, c, formula(backward)
    return [(c + d, (Call("cos", angle),)), ((c - d) * IMAGINARY, (Call("sin", angle),))]


def _in_plainest_atoms(poly: Polynomial) -> Polynomial:
    """Rewrite `a` and `re(a)` by `conj(a)` or `im(a)` wherever that is no longer."""
    atoms = {atom for monomial in poly for atom, _ in monomial}
    if any(isinstance(c, Float) for c in poly.values()):
        return dict(poly)
    for real in sorted(
        a for a in atoms if a.kind == "re" and a._replace(kind="parameter") in atoms
    ):
        whole, bar, imag = (real._replace(kind=kind) for kind in ("parameter", "bar", "im"))
        candidates = [
            _replaced(poly, real, (of_atom(whole) + of_atom(bar)) / 2),
            _replaced(poly, whole, of_atom(real) + IMAGINARY * of_atom(imag)),
        ]
        poly = min(poly, *candidates, key=len)
    return dict(poly)


def _replaced(poly: Polynomial, old: Atom, new: Scalar) -> Polynomial:
    return parts(substitute(poly, lambda a, e: new**e if a == old else of_atom(a, e)))[0]


def _monomial(monomial: Monomial) -> list[Factor]:
    exponents = dict(factors(monomial))
    shown: list[Factor] = []
    for atom in exponents:
        whole = atom._replace(kind="parameter")
        if atom.kind == "bar" and (both := min(exponents[atom], exponents.get(whole, 0))):
            exponents[atom] -= both
            exponents[whole] -= both
            shown.append(_power(_single(ONE.value, (Call("abs", _atom(whole)),)), 2 * both))
    return shown + [_power(_atom(atom), e) for atom, e in exponents.items() if e]


def _atom(atom: Atom) -> Formula:
    inner = [formula(argument) for argument in atom.arguments]
    named = _single(ONE.value, (Name(atom.name),))
    factor: Factor
    match atom.kind:
        case "parameter":
            return named
        case "root":
            return inner[0]
        case "pi":
            factor = _PI
        case "power":
            factor = Power(*inner)
        case kind:
            factor = Call("conj" if kind == "bar" else kind, inner[0] if inner else named)
    return _single(ONE.value, (factor,))

"""An exact number as a short sum of surds: the form in which it is mixed and printed."""

from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from logic.scalars.base import ONE, Scalar, rational
from logic.scalars.cyclotomic import IMAGINARY, Cyclotomic, degree, prime_root

HALF = Fraction(1, 2)


class Surd(NamedTuple):
    """exp(iπ·phase) times principal powers `base^exponent`, with 0 ≤ phase < 1.

    A base is a positive integer, a positive real or not real at all: it is never on the cut.
    """

    phase: Fraction = Fraction(0)
    roots: frozenset[tuple[Scalar, Fraction]] = frozenset()


Surds: TypeAlias = dict[Surd, fmpq]
UNIT = Surd()


def as_fmpq(fraction: Fraction | int) -> fmpq:
    return fmpq(*fraction.as_integer_ratio())


def cyclotomic_surds(number: Cyclotomic) -> Surds:
    """By square roots if they suffice, and otherwise by few roots of unity."""
    return _by_square_roots(number) or by_roots_of_unity(number)


def _by_square_roots(number: Cyclotomic) -> Surds | None:
    basis = _square_root_basis(number.order)
    columns = [*(poly for _, poly in basis), number.poly]
    system = fmpq_mat([[poly[k] for poly in columns] for k in range(degree(number.order))])
    solved, rank = system.rref()
    if rank > len(basis):
        return None
    return {surd: c for row, (surd, _) in enumerate(basis) if (c := solved[row, len(basis)])}


@lru_cache(maxsize=64)
def _square_root_basis(order: int) -> list[tuple[Surd, fmpq_poly]]:
    """Every ±squarefree integer's square root that lies in the field."""
    basis: list[tuple[Surd, Scalar]] = [(UNIT, ONE), (Surd(HALF), IMAGINARY)]
    for prime in _primes(order):
        if prime > 2 or order % 8 == 0:
            root, value = (rational(prime), HALF), prime_root(prime)
            basis += [(Surd(s.phase, s.roots | {root}), x * value) for s, x in basis]
    return [(s, x.lifted(order) if isinstance(x, Cyclotomic) else fmpq_poly([1])) for s, x in basis]


def by_roots_of_unity(number: Cyclotomic) -> Surds:
    order, half = number.order, number.order // 2
    powers: defaultdict[int, fmpq] = defaultdict(fmpq, number.powers())
    # The corners of a regular p-gon sum to zero, so one amount may be taken from each corner.
    # Clearing a fixed corner first reaches the same start from any spelling of the number.
    for thinning in (False, True):
        for prime in _primes(order):
            if thinning and prime == 2:
                continue
            step = order // prime
            part = prime ** max(e for e in range(1, order.bit_length()) if order % prime**e == 0)
            for start in {k % step for k in powers}:
                corners = sorted(range(start, order, step), key=lambda k: k % part)
                amount = powers[corners[-1]]
                if thinning:
                    counts = Counter(powers[k] for k in corners)
                    amount = max(counts, key=lambda c: (counts[c], not c))
                for k in corners:
                    powers[k] -= amount
    return {Surd(Fraction(k % half, half)): c if k < half else -c for k, c in powers.items() if c}


def _primes(order: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(order).factor()]

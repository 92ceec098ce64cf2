"""Vectors and matrices as terms, with their types (sections 2 and 6 of the vectorial paper)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from logic.errors import Error, LimitError
from logic.lineal import limits
from logic.lineal.terms import (
    Ann,
    Binder,
    Lam,
    Scaled,
    Term,
    Var,
    abstraction,
    coefficients,
    defined,
    total,
)
from logic.lineal.types import IDENTITY, Arrow, Bound, Forall, Type, quantifiers, superpose, units
from logic.scalars import ZERO, Scalar


def require_dimension(dimension: int) -> None:
    if dimension < 1:
        raise Error("a vector or a matrix needs at least one entry")
    if dimension > limits.DIMENSION:
        raise LimitError(f"the dimension is past the limit of {limits.DIMENSION:,}")


@lru_cache(maxsize=4)
def _basis(dimension: int) -> list[tuple[Term, Type]]:
    """The projections `\\x1 … xn. xk`, of types `forall X1 … Xn. X1 -> … -> Xn -> Xk`."""
    require_dimension(dimension)
    names = ["x", "y"] if dimension == 2 else [f"x{k + 1}" for k in range(dimension)]
    variables = [Bound((), k) for k in range(dimension)]
    found = []
    for k in reversed(range(dimension)):
        unit: Type = variables[k]
        for variable in variables:
            unit = Arrow((variable, unit))
        for name in reversed(names):
            unit = Forall((unit,), name.upper())
        found.append((defined(Ann((abstraction(names, Var((), k)),), unit)), unit))
    return found


def _column(entries: Sequence[Scalar]) -> tuple[Term, Type]:
    basis = list(zip(entries, _basis(len(entries)), strict=True))
    term = total(Scaled((projection,), a) for a, (projection, _) in basis)
    return term, superpose((a, unit) for a, (_, unit) in basis)


def vector(entries: Sequence[Scalar]) -> Term:
    term, stated = _column(entries)
    return Ann((term,), stated)


def matrix(rows: Sequence[Sequence[Scalar]]) -> Term:
    """`\\x. x [column 1] … [column n]`, which is applied to a vector as `{m v}`."""
    for k, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise Error(f"row {k + 1} has length {len(row)}, but row 1 has {len(rows[0])}")
    require_dimension(len(rows[0]) if rows else 0)
    columns = [_column(entries) for entries in zip(*rows, strict=True)]
    body = Var()(*(Lam((term,), Binder("")) for term, _ in columns))
    selector: Type = Bound()
    for _, stated in reversed(columns):
        selector = Arrow((Arrow((IDENTITY, stated)), selector))
    return Ann((abstraction("x", body),), Forall((Arrow((selector, Bound())),), "X"))


def entries(normal: Term, dimension: int | None, whole: Type) -> list[Scalar]:
    """The coordinates along the projections of a normal form, whose term had this type."""
    found = {}
    for a, term in coefficients(normal):
        body, count = term, 0
        while type(body) is Lam:
            body, count = body.parts[0], count + 1
        dimension = count if dimension is None else dimension
        if type(body) is not Var or count != dimension:
            note = "the basis of dimension n is \\x1 ... xn. xk; a matrix is applied as {m v}"
            raise Error("the normal form is not a vector of one dimension", notes=[note])
        found[count - 1 - body.label] = a
    if dimension is None:
        dimension = len(quantifiers(units(whole)[0]))
        if not dimension or not set(units(whole)) <= {unit for _, unit in _basis(dimension)}:
            raise Error("the normal form is 0, so its dimension must be given")
    require_dimension(dimension)
    return [found.get(k, ZERO) for k in range(dimension)]

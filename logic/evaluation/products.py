"""Applying a proof in the shape of Theorem 4.1 to a packed vector, as one matrix product.

Such a proof reduces to the sum of its columns, each scaled by one entry of the argument. The
shape is recognised in any proof, however it was made.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from logic.evaluation.packing import packed_literal
from logic.evaluation.values import Closure, Packed
from logic.kernel.props import Prop
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import App, Fst, Lam, Scale, Snd, Sum, Sup1, Sup2, Term, Var, Vector
from logic.scalars.arrays import (
    MACHINE_BOUND,
    FloatRows,
    Floats,
    Rationals,
    common_denominator,
    floats,
    rationals,
)
from logic.scalars.columns import Column
from logic.support.memo import Memo
from logic.terms.equality import bare
from logic.terms.multipliers import codomain_of

# Sharing could make the walk far longer than the proof.
_HEAVIEST = 2**24


class _Matrix(NamedTuple):
    """Row k of `columns` is scaled by entry `sources[k]`; `denominator` is None for floats."""

    codomain: Prop
    sources: NDArray[np.intp]
    columns: NDArray[Any]
    denominator: int | None
    bound: int


_matrices: Memo[tuple[Prop, _Matrix | None]] = Memo()


def product(function: Closure, argument: Packed) -> Packed | None:
    """The value of a λ on the argument; None if either is not of the shape for this."""
    vector = argument.column
    if not isinstance(vector, Rationals | Floats):
        return None
    matrix = _held(function, argument.shape) or _written(function.term, argument.shape)
    if matrix is None:
        return None
    if matrix.denominator is None:
        if isinstance(vector, Rationals) and not vector.fits_floats:
            return None
        values = (vector.as_floats() if isinstance(vector, Rationals) else vector).values
        with np.errstate(all="ignore"):
            return Packed(matrix.codomain, floats(values[matrix.sources] @ matrix.columns))
    if isinstance(vector, Floats):
        return _exact_on_floats(matrix, matrix.denominator, vector)
    bound = matrix.bound * vector.bound * len(matrix.sources)
    entries, columns = vector.numerators[matrix.sources], matrix.columns
    if bound >= MACHINE_BOUND:
        entries, columns = entries.astype(object), columns.astype(object, copy=False)
    result = rationals(entries @ columns, matrix.denominator * vector.denominator, bound)
    return Packed(matrix.codomain, result)


def _held(function: Closure, domain: Prop) -> _Matrix | None:
    """The matrix of a multiplier that has been given its columns."""
    held = function.env[0]
    if type(held) is not Packed or not isinstance(entries := held.column, Rationals | Floats):
        return None
    if (codomain := codomain_of(function.term, held.shape, domain)) is None:
        return None
    sources, sides = np.arange(domain.dimension), (domain.dimension, codomain.dimension)
    if isinstance(entries, FloatRows) and entries.rows.T.shape == sides:
        return _Matrix(codomain, sources, entries.rows.T, None, 0)
    if isinstance(entries, Floats):
        return _Matrix(codomain, sources, entries.values.reshape(sides), None, 0)
    columns = entries.numerators.reshape(sides)
    return _Matrix(codomain, sources, columns, entries.denominator, entries.bound)


def _written(function: Term, domain: Prop) -> _Matrix | None:
    """The matrix of a λ that has its columns in it."""
    if function.weight > _HEAVIEST:
        return None
    shape, matrix = _matrices.get(function) or (None, None)
    if shape is not domain:
        matrix = _stacked(*found) if (found := _columns(function, domain)) else None
        _matrices.put(function, (domain, matrix))
    return matrix


def _exact_on_floats(matrix: _Matrix, denominator: int, vector: Floats) -> Packed | None:
    if max(matrix.bound, denominator) > 2**53:
        return None
    with np.errstate(all="ignore"):
        values = vector.values[matrix.sources] @ (matrix.columns.astype(float) / denominator)
    return Packed(matrix.codomain, floats(values))


def _columns(function: Term, domain: Prop) -> tuple[Prop, list[int], list[Column]] | None:
    """The codomain, and each column with the index of the entry that scales it."""
    codomain, sources, columns = domain, [], []
    # In each pending term, the innermost variable is the part of the argument at `offset`.
    pending = [(function.parts[0], domain, 0)]
    while pending:
        term, shape, offset = pending.pop()
        form = type(term)
        if form is Sum:
            pending += ((term.parts[1], shape, offset), (term.parts[0], shape, offset))
            continue
        if len(term.parts) != 2:
            return None
        variable, rest = term.parts[::-1] if form is App else term.parts
        if type(variable) is not Var or variable.label:
            return None
        if form is Fst or form is Sup1:
            pending.append((rest, shape.parts[0], offset))
        elif form is Snd or form is Sup2:
            pending.append((rest, shape.parts[1], offset + shape.parts[0].dimension))
        elif form is App and type(rest := bare(rest)) is Lam:
            pending.append((rest.parts[0], shape, offset))
        elif form is Scale and (literal := _literal(bare(rest))) is not None:
            codomain = literal[0]
            sources.append(offset)
            columns.append(literal[1])
        else:
            return None
    return codomain, sources, columns


def _literal(term: Term) -> tuple[Prop, Column] | None:
    if type(term) is Vector:
        return term.label  # type: ignore[no-any-return]
    packed = None if term.features & COMPUTES else packed_literal(term)
    return None if packed is None else (packed.shape, packed.column)


def _stacked(codomain: Prop, sources: list[int], columns: list[Column]) -> _Matrix | None:
    indices = np.array(sources)
    inexact = [column.values for column in columns if isinstance(column, Floats)]
    if len(inexact) == len(columns):
        return _Matrix(codomain, indices, np.array(inexact), None, 0)
    exact = [column for column in columns if isinstance(column, Rationals)]
    if len(exact) < len(columns):
        return None
    if (common := common_denominator({column.denominator for column in exact})) is None:
        return None
    bound = max(column.bound * (common // column.denominator) for column in exact)
    rows = [column.multiplied(common // column.denominator, bound) for column in exact]
    return _Matrix(codomain, indices, np.array(rows), common, bound)

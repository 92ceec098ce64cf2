"""Products and adjoints of matrices of scalars.

Floats are multiplied by NumPy or SciPy, dense rationals and roots of unity by FLINT, and all
else entry by entry.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_poly, fmpz, fmpz_mat

from logic.errors import LimitError
from logic.scalars import Float, Rational, Scalar, parameters
from logic.scalars.arrays import Floats, Rationals, common_denominator, rationals
from logic.scalars.cyclotomic import Cyclotomic, fits, from_integers
from matrices import limits
from matrices.matrix.entries import Matrix
from matrices.matrix.intake import as_matrix
from matrices.matrix.packing import sparse_array

# How many entries a library handles in the time of one product of scalars.
_LIBRARY_GAIN = 64
_FLINT_BITS = 2**31


class Plan(NamedTuple):
    """A way to multiply, and about how many products of scalars it is worth."""

    cost: int
    run: Callable[[], Matrix]


def adjoint_matrix(matrix: Matrix) -> Matrix:
    columns = matrix.columns.values()
    if _is_dense(matrix) and (
        all(isinstance(column, Floats) for column in columns)
        or all(isinstance(column, Rationals) and column.denominator == 1 for column in columns)
    ):
        return as_matrix(np.asarray(matrix).conj().T)
    entries: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
    for i, j, value in matrix.nonzeros():
        entries[i][j] = value.conjugate()
    return Matrix.of_entries(matrix.width, matrix.height, entries)


def plan_product(left: Matrix, right: Matrix) -> Plan:
    # A change of shape is the identity, and most Kronecker products start and end with one.
    if _is_identity(left):
        return Plan(left.width, lambda: right)
    if _is_identity(right):
        return Plan(right.width, lambda: left)
    stored = left.stored + right.stored
    work = right.stored * max(1, left.stored // max(1, len(left.columns)))
    if work > max(4 * stored, _LIBRARY_GAIN**2):
        most = min(work, left.height * right.width)
        if most > limits.ENTRIES:
            raise LimitError(f"a product has more than the limit of {limits.ENTRIES:,} entries")
        samples = [*_samples(left), *_samples(right)]
        if any(isinstance(x, Float) for x in samples) and not any(map(parameters, samples)):
            return Plan((stored + most) // _LIBRARY_GAIN, partial(_float_product, left, right))
        if _is_dense(left) and _is_dense(right) and work > 4 * left.height * right.width:
            order = lcm(4, *(x.order for x in samples if isinstance(x, Cyclotomic)))
            if fits(order) and all(isinstance(x, Rational | Cyclotomic) for x in samples):
                run = partial(_integer_product, left, right, order, work)
                return Plan((stored + most) // _LIBRARY_GAIN, run)
    return Plan(work, partial(_plain_product, left, right, work))


def _is_identity(matrix: Matrix) -> bool:
    columns = matrix.columns
    return matrix.height == matrix.width == len(columns) and all(
        column.stored == 1 and isinstance(x := column.entry(j), Rational) and x == 1
        for j, column in columns.items()
    )


def _is_dense(matrix: Matrix) -> bool:
    return matrix.height * matrix.width <= min(_LIBRARY_GAIN * matrix.stored, limits.ENTRIES)


def _samples(matrix: Matrix) -> Iterator[Scalar]:
    """Scalars of every kind that the matrix has: one stands for a packed column."""
    for column in matrix.columns.values():
        if isinstance(column, Floats | Rationals):
            yield column.blank
        else:
            yield from (value for _, value in column.items())


def _plain_product(left: Matrix, right: Matrix, work: int) -> Matrix:
    if work > limits.SCALAR_PRODUCTS:
        raise LimitError(
            f"multiplying these matrices takes more than the limit of "
            f"{limits.SCALAR_PRODUCTS:,} products of scalars"
        )
    listed = {k: list(column.items()) for k, column in left.columns.items()}
    found: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
    for k, j, factor in right.nonzeros():
        entries = found[j]
        for i, value in listed.get(k, ()):
            entries[i] = entries[i] + factor * value if i in entries else factor * value
    return Matrix.of_entries(left.height, right.width, found)


def _float_product(left: Matrix, right: Matrix) -> Matrix:
    def in_floats(matrix: Matrix) -> Any:
        array = (
            np.asarray(matrix) if _is_dense(matrix) else sparse_array(*matrix.shape, matrix.columns)
        )
        return array.astype(complex if array.dtype.kind == "c" else float, copy=False)

    with np.errstate(all="ignore"):
        return as_matrix(in_floats(left) @ in_floats(right))


class _Polynomials(NamedTuple):
    """The columns of a matrix, times `denominator`, as integer polynomials in a root of unity."""

    columns: dict[int, list[Any]]
    denominator: int
    bound: int
    terms: int


def _integer_product(left: Matrix, right: Matrix, order: int, work: int) -> Matrix:
    """Kronecker substitution: the root of unity is replaced by a large power of two.

    Its power `order / 2` is -1, so entries are reduced modulo that power of two plus 1.
    """
    first, second = _polynomials(left, order), _polynomials(right, order)
    if first is None or second is None:
        return _plain_product(left, right, work)
    terms = max(first.terms, second.terms)
    bits = (left.width * terms * first.bound * second.bound).bit_length() + 2
    if bits * terms * max(left.height, left.width) * max(right.shape) > _FLINT_BITS:
        return _plain_product(left, right, work)
    columns = (_substituted(second, right, bits) * _substituted(first, left, bits)).tolist()
    denominator = first.denominator * second.denominator
    if terms == 1:
        arrays = (np.array(list(map(int, column)), object) for column in columns)
        packed = {j: rationals(array, denominator) for j, array in enumerate(arrays)}
        return Matrix(left.height, right.width, packed)
    places, half = range(0, bits * order // 2, bits), 1 << bits - 1
    modulus, offset = (fmpz(1) << places.stop) + 1, sum(half << place for place in places)

    @cache
    def scalar(digits: int) -> Scalar:
        coefficients = [(digits >> place) % (2 * half) - half for place in places]
        return from_integers(order, coefficients, denominator)

    entries = ([scalar(int((x + offset) % modulus)) for x in column] for column in columns)
    found = {j: dict(enumerate(column)) for j, column in enumerate(entries)}
    return Matrix.of_entries(left.height, right.width, found)


def _polynomials(matrix: Matrix, order: int) -> _Polynomials | None:
    """None if the common denominator is too long. A packed column keeps its plain integers."""
    lifted = {
        j: {
            i: x.lifted(order) if isinstance(x, Cyclotomic) else fmpq_poly([x.value])  # type: ignore[attr-defined]
            for i, x in column.items()
        }
        for j, column in matrix.columns.items()
        if not isinstance(column, Rationals)
    }
    packed = {j: c for j, c in matrix.columns.items() if isinstance(c, Rationals)}
    denominators = {int(poly.denom()) for column in lifted.values() for poly in column.values()}
    denominators |= {column.denominator for column in packed.values()}
    if (common := common_denominator(denominators)) is None:
        return None
    bound, terms = 1, 1
    columns: dict[int, list[Any]] = {}
    for j, column in packed.items():
        factor = common // column.denominator
        columns[j] = column.multiplied(factor, column.bound * factor).tolist()
        bound = max(bound, column.bound * factor)
    for j, polynomials in lifted.items():
        columns[j] = [0] * matrix.height
        for i, poly in polynomials.items():
            columns[j][i] = whole = (poly * common).numer()
            bound, terms = max(bound, 1 << whole.height_bits()), max(terms, whole.length())
    return _Polynomials(columns, common, bound, terms)


def _substituted(polynomials: _Polynomials, matrix: Matrix, bits: int) -> fmpz_mat:
    """The transpose of the matrix, where the root of unity is 2^bits."""
    point, blank = fmpz(1) << bits, [0] * matrix.height
    columns = (polynomials.columns.get(j, blank) for j in range(matrix.width))
    return fmpz_mat([[x if type(x) is int else x(point) for x in column] for column in columns])

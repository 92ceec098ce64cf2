"""Taking in the matrices that people have: lists, arrays, tensors, operators and SymPy's."""

from __future__ import annotations

import os
import struct
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain, starmap
from typing import Any

import numpy as np

from logic.elaboration.coercion import as_scalar
from logic.errors import Error, LimitError
from logic.scalars import IMAGINARY, Float, Scalar, decimal
from logic.scalars.columns import SHORTEST_ARRAY, Column
from logic.support.words import counted
from matrices import limits
from matrices.matrix.entries import Matrix, MatrixError, cell, require_shape
from matrices.matrix.operators import is_operator, probed
from matrices.matrix.packing import Array, dense_columns, sparse_column, widened
from matrices.matrix.tensors import is_a, plain

_NUMERIC = "biufc"


def as_matrix(value: Any, *, exact: bool = False, flat: bool = False) -> Matrix:
    """With `exact`, floats become decimals. With `flat`, a list of numbers is one column."""
    if isinstance(value, Matrix):
        return _of_triples(value.shape, value.nonzeros(), exact) if exact else value
    value = plain(value, exact)
    if isinstance(value, list | tuple):
        return _of_rows(value, exact, flat)
    if is_a(value, "scipy.sparse", "sparray", "spmatrix"):
        return _of_sparse(value, exact, flat)
    if is_operator(value):
        return _of_sparse(probed(value), exact, flat)
    if is_a(value, "sympy", "MatrixBase", "MatrixExpr"):
        return _of_sympy(value, exact)
    if isinstance(value, np.ndarray):
        return _of_array(value, exact, flat)
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return _of_array(np.asarray(value), exact, flat)
    rows = value.tolist() if hasattr(value, "tolist") else value
    if _is_row(rows):
        return _of_rows(list(rows), exact, flat)
    is_path = isinstance(value, str | os.PathLike)
    raise MatrixError(
        f"expected a {'vector' if flat else 'matrix'}, not a value of type {type(value).__name__}",
        notes=["matrices.load(path) reads a file" if is_path else "a 1×1 matrix is [[a]]"],
    )


def as_column(value: Any, *, exact: bool = False) -> Column:
    """The entries of a list, or of a matrix with one column or one row."""
    matrix = as_matrix(value, exact=exact, flat=True)
    if matrix.width == 1:
        return matrix.column(0)
    if matrix.height > 1:
        raise MatrixError(
            f"a vector has one row or one column, but this is {matrix.height}×{matrix.width}"
        )
    entries = {j: column.entry(0) for j, column in matrix.columns.items()}
    return Matrix.of_entries(matrix.width, 1, {0: entries}).column(0)


def _is_row(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    if is_a(value, "sympy", "MatrixBase"):
        return True
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _of_rows(given: Sequence[Any], exact: bool, flat: bool) -> Matrix:
    if "torch" in sys.modules or "ml_dtypes" in sys.modules:
        given = [row if isinstance(row, list) else _untensored(row, exact) for row in given]
    if not given or not _is_row(given[0]):
        require_shape((len(given), 1) if flat else (len(given),))
        if not exact and (array := _uniform([given])) is not None:
            return _of_array(array.T, exact, flat)
        given = [[entry] for entry in given]
    rows: list[Sequence[Any]] = []
    for row in given:
        if not isinstance(row, list | tuple):
            if not _is_row(row):
                raise MatrixError(f"row {len(rows) + 1} is not a list of entries, as row 1 is")
            row = list(row)
        if rows and len(row) != len(rows[0]):
            raise ragged(len(rows), len(row), len(rows[0]))
        rows.append(row)
    require_shape((len(rows), len(rows[0])))
    if (array := _uniform(rows)) is not None:
        return _of_array(array, exact, flat)
    return _entry_by_entry(rows, exact)


def _untensored(value: Any, exact: bool) -> Any:
    """A row or an entry that may be a tensor, as an array or a number."""
    found: Any = value if isinstance(value, int | float | Scalar) else plain(value, exact)
    if is_a(found, "scipy.sparse", "sparray") and found is not value:
        return found.toarray()
    return found[()] if isinstance(found, np.ndarray) and not found.ndim else found


def ragged(row: int, length: int, expected: int) -> MatrixError:
    fault = "is missing" if length < expected else "is one too many"
    return MatrixError(
        f"{cell(row, min(length, expected))} {fault}: this row has "
        f"{counted(length, 'entry', 'entries')}, but the others have {expected}"
    )


def _uniform(rows: Sequence[Sequence[Any]]) -> Array | None:
    """The rows as an array, if they are all machine integers or all floats."""
    shape = len(rows), len(rows[0])
    if isinstance(rows[0][0], float | complex):
        kinds = set(map(type, chain.from_iterable(rows)))
        if not kinds <= {float, complex, np.float64, np.complex128}:
            return None
        if not kinds <= {float, np.float64}:
            return np.array(rows, complex)
        code = "d"
    else:
        code = "q"
    try:
        # This is several times quicker than numpy.array, and refuses a float among integers.
        packed = b"".join(starmap(struct.Struct(f"{shape[1]}{code}").pack, rows))
    except (struct.error, TypeError):
        return None
    return np.frombuffer(packed, float if code == "d" else np.int64).reshape(shape)


def _of_array(array: Array, exact: bool, flat: bool) -> Matrix:
    if flat and array.ndim == 1:
        array = array[:, None]
    require_shape(array.shape)
    if is_a(array, "numpy.ma", "MaskedArray") and np.ma.is_masked(array):
        raise MatrixError(f"{cell(*np.argwhere(np.ma.getmask(array))[0].tolist())} is masked")
    array = np.asarray(array)
    if array.size > limits.ENTRIES:
        raise LimitError(f"a dense matrix has more than the limit of {limits.ENTRIES:,} entries")
    if array.dtype.kind in "OUT":
        return _of_rows(array.tolist(), exact, flat)
    if array.dtype.kind not in _NUMERIC:
        raise MatrixError(f"an array of {array.dtype} does not hold numbers")
    if exact and array.dtype.kind in "fc":
        return _entry_by_entry(list(array), exact)
    if (columns := dense_columns(wide := widened(array))) is None:
        i, j = np.argwhere(~np.isfinite(wide))[0].tolist()
        raise _not_finite(array[i, j], i, j)
    return Matrix(array.shape[0], array.shape[1], columns)


def _of_sparse(given: Any, exact: bool, flat: bool) -> Matrix:
    if flat and len(given.shape) == 1:
        given = given.reshape((-1, 1))
    require_shape(given.shape)
    height, width = map(int, given.shape)
    stored = given.tocoo(copy=True)
    stored.sum_duplicates()
    order = np.lexsort((stored.row, stored.col))
    order = order[stored.data[order] != 0]
    rows, columns, data = stored.row[order], stored.col[order], stored.data[order]
    values = widened(data)
    if values.dtype.kind in "fc" and (exact or not np.isfinite(values).all()):
        triples = zip(rows.tolist(), columns.tolist(), data, strict=True)
        return _of_triples((height, width), triples, exact)
    if height * width <= max(SHORTEST_ARRAY**2, min(8 * len(data), limits.ENTRIES)):
        return _of_array(stored.toarray(), exact, flat)
    present, starts = np.unique(columns, return_index=True)
    bounds, listed_rows, listed_values = [*starts.tolist(), None], rows.tolist(), values.tolist()
    found = {
        j: sparse_column(height, listed_rows[start:stop], listed_values[start:stop])
        for j, start, stop in zip(present.tolist(), bounds, bounds[1:], strict=False)
    }
    return Matrix(height, width, found)


def _of_sympy(matrix: Any, exact: bool) -> Matrix:
    if not all(isinstance(side, int) or side.is_Integer for side in matrix.shape):
        raise MatrixError("the size of a matrix must be a number, not a symbol")
    height, width = map(int, matrix.shape)
    require_shape((height, width))
    explicit = matrix if hasattr(matrix, "todok") else matrix.as_explicit()
    entries = ((i, j, value) for (i, j), value in explicit.todok().items())
    return _of_triples((height, width), entries, exact)


def _entry_by_entry(rows: Sequence[Iterable[Any]], exact: bool) -> Matrix:
    symbols: dict[str, Any] = {}
    return Matrix.of_rows(
        [[_entry(x, i, j, exact, symbols) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    )


def _of_triples(
    shape: tuple[int, int], triples: Iterable[tuple[int, int, Any]], exact: bool
) -> Matrix:
    entries: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
    symbols: dict[str, Any] = {}
    for i, j, value in triples:
        entries[j][i] = _entry(value, i, j, exact, symbols)
    return Matrix.of_entries(*shape, entries)


def _entry(value: Any, row: int, column: int, exact: bool, symbols: dict[str, Any]) -> Scalar:
    """`symbols` holds those of SymPy that the other entries have."""
    value = _untensored(value, exact)
    if isinstance(value, float | complex | np.inexact) and not np.isfinite(complex(value)):
        raise _not_finite(value, row, column)
    try:
        if is_a(value, "sympy", "Basic"):
            from logic.scalars.exchange import from_sympy

            return from_sympy(value, exact=exact, symbols=symbols)
        scalar = as_scalar(value)
    except Error as error:
        error.message = f"{cell(row, column)}: {error.message}"
        raise
    if exact and isinstance(scalar, Float):
        return _decimal(value if isinstance(value, np.inexact) else scalar.value)
    return scalar


def _decimal(value: Any) -> Scalar:
    """The shortest decimal that rounds to the float, in the float's own precision."""
    real, imag = (decimal(np.format_float_scientific(x)) for x in (value.real, value.imag))
    return real + imag * IMAGINARY if imag else real


def _not_finite(value: Any, row: int, column: int) -> MatrixError:
    return MatrixError(f"{cell(row, column)} is {value}, but an entry must be a finite number")

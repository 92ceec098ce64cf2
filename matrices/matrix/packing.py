"""NumPy arrays to columns and back, with no scalar object for an entry of a dense column."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from logic.errors import ScalarError
from logic.scalars import ZERO, Float, Rational, Scalar, parameters, rational
from logic.scalars.arrays import MACHINE_BOUND, FloatRows, Floats, Rationals, rationals, transposed
from logic.scalars.columns import SHORTEST_ARRAY, Column, Sparse

Array = NDArray[Any]

# From this width, a dense matrix's projections cost more to check than its entries to copy. Its
# proof then holds it whole, and no single column need be looked at.
WIDE = 512


def widened(array: Array) -> Array:
    """A numeric array as int64, Python integers, float64 or complex128; perhaps not a copy."""
    kind = array.dtype.kind
    if kind in "fc":
        with np.errstate(over="ignore"):
            return array.astype(float if kind == "f" else complex, copy=False)
    if kind == "O" or (kind == "u" and array.size and int(array.max()) >= MACHINE_BOUND):
        return array.astype(object, copy=False)
    return array.astype(np.int64, copy=False)


class Stacked(Mapping[int, Column]):
    """Columns of one height, kept end to end in one column."""

    def __init__(self, whole: Column, height: int) -> None:
        self.whole, self.height = whole, height

    def __len__(self) -> int:
        return self.whole.length // self.height

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __getitem__(self, index: int) -> Column:
        if not 0 <= index < len(self):
            raise KeyError(index)
        return self.whole.part(index * self.height, (index + 1) * self.height)


def dense_columns(array: Array) -> Mapping[int, Column] | None:
    """The columns of a copy of a widened array, or None if an entry is not finite."""
    (height, width), inexact = array.shape, array.dtype.kind in "fc"
    by_rows = inexact and width >= WIDE and array.flags.c_contiguous
    copy = array.copy() if by_rows else transposed(array)
    block = copy.T if by_rows else copy
    whole: Column
    if inexact:
        parts = copy.view(float)
        if not math.isfinite(bound := float(max(parts.max(), -parts.min()))):
            return None
        bound *= 2 if copy.dtype.kind == "c" else 1
        whole = FloatRows(copy, bound) if by_rows else Floats(block.ravel(), bound)
    else:
        whole = rationals(block.ravel())
    columns = Stacked(whole, height)
    # No column is thin if its first eighth is full.
    if height < SHORTEST_ARRAY or array[: height // 8 + 1].all():
        return columns
    thin: dict[int, Column] = {}
    for j in np.flatnonzero(8 * (block != 0).sum(axis=1, dtype=np.uint32) < height).tolist():
        # A first column that keeps its float zeros makes every entry of a product a float.
        if j or not inexact:
            rows = np.flatnonzero(block[j])
            thin[j] = sparse_column(height, rows.tolist(), block[j][rows].tolist())
    return {**columns, **thin} if 8 * len(thin) > len(columns) else columns


def sparse_column(height: int, rows: list[int], values: list[Any]) -> Column:
    """From rising row numbers and the Python numbers there, none of them zero."""
    scalars = [rational(value) if isinstance(value, int) else Float(value) for value in values]
    return Sparse(height, rows, scalars, ZERO)


def number(scalar: Scalar) -> complex:
    """An int if the scalar is one, and otherwise the nearest float or complex."""
    if isinstance(scalar, Rational) and scalar.value.q == 1:
        return int(scalar.value.p)
    if isinstance(scalar, Float):
        return scalar.value
    if names := parameters(scalar):
        raise ScalarError(
            f"an entry has no numeric value: {min(names)} is a parameter",
            notes=["matrices.to_matrix, and the table, LaTeX and CSV formats, keep parameters"],
        )
    return Float(complex(scalar)).value


def numbers(column: Column) -> tuple[Array | None, Array]:
    """The rows that a column stores, or None for all, and its values there."""
    if isinstance(column, Floats):
        return None, column.values
    if isinstance(column, Rationals):
        if column.denominator == 1:
            return None, column.numerators
        whole = column.numerators.astype(object) if column.denominator >= MACHINE_BOUND else None
        numerators = column.numerators if whole is None else whole
        if (numerators % column.denominator).any():
            return None, column.as_floats().values
        return None, numerators // column.denominator
    items = list(column.items())
    values = [number(value) for _, value in items]
    kinds = {*map(type, values), type(number(column.blank))}
    dtype = complex if complex in kinds else float if float in kinds else object
    return np.array([row for row, _ in items], dtype=np.intp), cast(np.array(values, object), dtype)


def common_dtype(arrays: Iterable[Array]) -> Any:
    """The first of int64, Python integers, float64 and complex128 that holds all the values."""
    listed = list(arrays)
    kinds = {array.dtype.kind for array in listed}
    if kinds & {"f", "c"}:
        return complex if "c" in kinds else float
    long = (array for array in listed if array.dtype.kind == "O" and array.size)
    return object if any(abs(array).max() >= MACHINE_BOUND for array in long) else np.int64


def cast(array: Array, dtype: Any) -> Array:
    try:
        return array.astype(dtype, copy=False)
    except OverflowError:
        raise ScalarError("an entry is too large for a float") from None


def dense_array(height: int, width: int, columns: Mapping[int, Column]) -> Array:
    parts = {j: numbers(column) for j, column in columns.items()}
    dtype = common_dtype(values for _, values in parts.values())
    block = np.zeros((width, height), dtype)
    for j, (rows, values) in parts.items():
        block[j, slice(None) if rows is None else rows] = cast(values, dtype)
    return block.T


def sparse_array(height: int, width: int, columns: Mapping[int, Column]) -> Any:
    """A SciPy CSC array. SciPy has no long integers, so those become floats."""
    from scipy.sparse import csc_array

    counts = np.zeros(width + 1, np.intp)
    all_rows, all_values = [np.zeros(0, np.intp)], [np.zeros(0, np.int64)]
    for j in sorted(columns):
        rows, values = numbers(columns[j])
        all_rows.append(np.arange(height) if rows is None else rows)
        all_values.append(values)
        counts[j + 1] = len(values)
    dtype = common_dtype(all_values)
    data = np.concatenate([cast(v, float if dtype is object else dtype) for v in all_values])
    array = csc_array((data, np.concatenate(all_rows), counts.cumsum()), shape=(height, width))
    array.eliminate_zeros()
    return array

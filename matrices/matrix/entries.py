"""A matrix of scalars, kept as the columns that Theorem 4.1 needs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numpy.typing import DTypeLike, NDArray

from logic.errors import Error, LimitError
from logic.scalars import ONE, ZERO, Float, Scalar
from logic.scalars.columns import SHORTEST_ARRAY, Column, Sparse, column_of, sparse
from matrices import limits
from matrices.matrix.packing import dense_array


class MatrixError(Error):
    """The input is not a matrix, or can be read as more than one."""


class Matrix:
    """What `load` returns. `shape`, `tolist()` and `numpy.asarray` give its contents."""

    __slots__ = ("columns", "height", "width")

    def __init__(self, height: int, width: int, columns: Mapping[int, Column]) -> None:
        """A column that is left out is zero."""
        self.height, self.width, self.columns = height, width, columns

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Scalar]]) -> Matrix:
        columns = map(column_of, zip(*rows, strict=True))
        return cls(len(rows), len(rows[0]), dict(enumerate(columns)))

    @classmethod
    def of_entries(
        cls, height: int, width: int, entries: Mapping[int, Mapping[int, Scalar]]
    ) -> Matrix:
        """From `entries[column][row]`; an entry that is left out is zero."""
        return cls(height, width, {j: _compact(height, entries[j]) for j in entries})

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def stored(self) -> int:
        return sum(column.stored for column in self.columns.values())

    def column(self, index: int) -> Column:
        return self.columns.get(index) or sparse(self.height, {})

    def nonzeros(self) -> Iterator[tuple[int, int, Scalar]]:
        """Row, column and value, column by column."""
        for j in sorted(self.columns):
            for i, value in self.columns[j].items():
                if value:
                    yield i, j, value

    def in_floats(self) -> Matrix:
        one = Float(1.0)
        columns = {j: _in_floats(column, one) for j, column in self.columns.items()}
        return Matrix(self.height, self.width, columns)

    def tolist(self) -> list[list[Scalar]]:
        """The rows, as lists of scalars."""
        require_dense(self.shape)
        columns = (self.column(j).entries() for j in range(self.width))
        return [list(row) for row in zip(*columns, strict=True)]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        require_dense(self.shape)
        array = dense_array(self.height, self.width, self.columns)
        return array if dtype is None else array.astype(dtype, copy=False)

    def __repr__(self) -> str:
        return f"<Matrix {self.height}×{self.width}>"


def require_shape(shape: tuple[int, ...]) -> None:
    if 0 in shape:
        raise MatrixError("the matrix is empty: it needs at least one row and one column")
    if len(shape) != 2:
        raise MatrixError(
            f"a matrix has 2 dimensions, but this has {len(shape)}",
            notes=["one row is [[a, b]], and matrices.vector takes [a, b]"] * (len(shape) == 1),
        )


def require_dense(
    shape: tuple[int, int],
    limit: int = limits.ENTRIES,
    advice: str = "matrices.to_sparse keeps only the non-zeros",
) -> None:
    """Refuse a shape whose entries are too many to list."""
    height, width = shape
    if height * width > limit:
        raise LimitError(
            f"a {height:,}×{width:,} matrix has more than the limit of {limit:,} entries",
            notes=[advice],
        )


def identity(size: int) -> Matrix:
    return Matrix(size, size, {j: Sparse(size, (j,), (ONE,), ZERO) for j in range(size)})


def _in_floats(column: Column, one: Float) -> Column:
    if column.length < SHORTEST_ARRAY or 8 * column.stored >= column.length:
        return column.times(one)
    # The zeros that a sparse column leaves out stay exact, so that it also prints sparsely.
    return sparse(column.length, {i: value * one for i, value in column.items() if value})


def _compact(length: int, entries: Mapping[int, Scalar]) -> Column:
    column = sparse(length, entries)
    if length < SHORTEST_ARRAY or 8 * column.stored < length:
        return column
    return column_of(column.entries())


def cell(row: int, column: int) -> str:
    """The place of an entry, counted from 1 as messages count."""
    return f"row {row + 1}, column {column + 1}"

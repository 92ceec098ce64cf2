"""A matrix that a file gives entry by entry, as every sparse format does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from logic.errors import Error, LimitError, Span
from logic.scalars import IMAGINARY, ONE, Scalar
from matrices import limits
from matrices.files.lines import Row
from matrices.matrix.entries import Matrix, MatrixError, cell

_LONGEST_INDEX = 100


def require_size(height: int, width: int, place: Span | None = None) -> None:
    if max(height, width) > limits.SIDE:
        raise LimitError(
            f"the header claims {height:,} rows and {width:,} columns, "
            f"but the limit for each is {limits.SIDE:,}",
            (place, ""),
        )
    if min(height, width) < 1:
        raise MatrixError(f"the matrix is empty: it is {height}×{width}", (place, ""))


def whole(row: Row, index: int, what: str) -> int:
    text = row.cells[index] if index < len(row.cells) else ""
    if not text.isdecimal() or len(text) > _LONGEST_INDEX:
        raise row.fault(f"expected {what}, found `{text[:40]}`", at=index)
    return int(text)


class Entries:
    """`symmetry` is `general`, or else says how one triangle gives the other."""

    def __init__(self, height: int, width: int, header: Row, symmetry: str = "general") -> None:
        require_size(height, width, header.span())
        if symmetry != "general" and height != width:
            raise header.fault(f"a {symmetry} matrix is square, but this one is {height}×{width}")
        self.height, self.width, self.symmetry = height, width, symmetry
        self.columns: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
        self.given: set[tuple[int, int]] = set()

    def add(self, i: int, j: int, value: Scalar, row: Row) -> None:
        """As other readers do, this adds up an entry that is given more than once."""
        if not (0 <= i < self.height and 0 <= j < self.width):
            raise row.fault(
                f"{cell(i, j)} is outside the {self.height}×{self.width} matrix",
                *["rows and columns are numbered from 1"] * (min(i, j) < 0),
            )
        column = self.columns[j]
        column[i] = column[i] + value if i in column else value
        if self.symmetry != "general":
            self._mirror(i, j, column[i], row)

    def _mirror(self, i: int, j: int, value: Scalar, row: Row) -> None:
        image = {"symmetric": value, "skew-symmetric": -value}.get(self.symmetry)
        image = value.conjugate() if image is None else image
        if i == j and image != value:
            raise row.fault(
                f"{cell(i, j)} is {value}, which cannot be on the diagonal "
                f"of a {self.symmetry} matrix"
            )
        if i != j and (j, i) in self.given:
            raise row.fault(
                f"{cell(i, j)} is given, and so is its mirror image",
                f"a {self.symmetry} file lists one triangle; one that lists both is general",
            )
        self.given.add((i, j))
        self.columns[i][j] = image

    def matrix(self) -> Matrix:
        return Matrix.of_entries(self.height, self.width, self.columns)


def value_at(
    i: int, j: int, parts: Iterable[tuple[Row, int]], numeral: Callable[[str], Scalar]
) -> Scalar:
    """An entry from the cells of its real and imaginary parts. That of a pattern has none."""
    value = None
    for row, index in parts:
        try:
            number = numeral(row.cells[index])
        except Error as error:
            raise row.blame(error, index, cell(i, j)) from None
        if value is None:
            value = number
        elif number:
            value += number * IMAGINARY
    return ONE if value is None else value


def cells_in(rows: list[Row]) -> list[tuple[Row, int]]:
    return [(row, k) for row in rows for k in range(len(row.cells))]


def require_count(found: int, claimed: int, what: str, header: Row) -> None:
    if found != claimed:
        raise header.fault(f"the header claims {claimed:,} {what}, but there are {found:,}")

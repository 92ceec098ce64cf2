"""Matrix Market files, with every number read exactly."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from logic.errors import Error, Source
from logic.scalars import IMAGINARY, ONE, ZERO, Rational, Scalar
from matrices.files.binary import require_size
from matrices.files.cells import NUMERAL, numeral, tidy, why_not_a_number
from matrices.files.lines import Row, lines_of
from matrices.matrix.entries import Matrix, MatrixError, cell, counted

_BANNER = re.compile(r"\s*%%?\s*MatrixMarket", re.IGNORECASE)
_LATE_BANNER = re.compile(r"%MatrixMarket\s+(?:matrix|vector)\s", re.IGNORECASE)
_VALUES = {"real": 1, "integer": 1, "complex": 2, "pattern": 0, "double": 1, "unsigned-integer": 1}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_QUALIFIERS = (("matrix", "vector"), ("coordinate", "array"), tuple(_VALUES), _SYMMETRIES)
_LONGEST_INDEX = 100


def is_market(source: Source) -> bool:
    if _BANNER.match(source.text):
        return True
    # As delimited text, a late banner would be a comment, and the indices would be entries.
    named = source.name.lower().endswith((".mtx", ".mtx.gz"))
    if (named and source.text.strip()) or _LATE_BANNER.search(source.text):
        raise MatrixError(
            f"{source.name} does not start with %%MatrixMarket",
            notes=["its first line should be like: %%MatrixMarket matrix coordinate real general"],
        )
    return False


def read_market(source: Source, *, floats: bool) -> Matrix:
    rows = (Row(line, tidy(line.text).split()) for line in lines_of(source))
    banner = next(row for row in rows if row.cells)
    data = (row for row in rows if row.cells and not row.cells[0].startswith("%"))
    if (size := next(data, None)) is None:
        raise MatrixError("the file ends before the size of the matrix", (banner.span(), ""))
    matrix = _Reader(banner, size, floats).read(data)
    return matrix.in_floats() if floats else matrix


class _Reader:
    def __init__(self, banner: Row, size: Row, floats: bool) -> None:
        what, self.format, self.field, self.symmetry = _qualifiers(banner)
        self.size, self.floats = size, floats
        self.axes = 2 if what == "matrix" else 1
        self.numerals: dict[str, Scalar] = {}
        names = ["rows", "columns"][: self.axes] + ["entries"] * (self.format == "coordinate")
        if len(size.cells) != len(names):
            raise MatrixError(f"expected the numbers of {', '.join(names)}", (size.span(), ""))
        numbers = [_whole(size, k, f"the number of {name}") for k, name in enumerate(names)]
        self.height, self.width = numbers[0], numbers[1] if self.axes == 2 else 1
        try:
            require_size(self.height, self.width)
        except Error as error:
            raise error.at(size.span()) from None
        shape = f"{self.height}×{self.width}"
        if not self.height or not self.width:
            raise MatrixError(f"the matrix is empty: it is {shape}", (size.span(), ""))
        if self.symmetry != "general" and self.height != self.width:
            raise MatrixError(
                f"a {self.symmetry} matrix is square, but this one is {shape}", (size.span(), "")
            )
        if self.format == "coordinate":
            self.count = numbers[-1]
        elif self.symmetry == "general":
            self.count = self.height * self.width
        else:
            self.count = self.height * (self.height + self._diagonal_side()) // 2

    def _diagonal_side(self) -> int:
        return -1 if self.symmetry == "skew-symmetric" else 1

    def read(self, data: Iterator[Row]) -> Matrix:
        entries: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
        indices = self.axes if self.format == "coordinate" else 0
        length, places, found = indices + _VALUES[self.field], self._array_places(), 0
        given: set[tuple[int, int]] = set()
        for found, row in enumerate(data, 1):
            if found > self.count:
                raise self._miscounted("there are more", row)
            if len(row.cells) != length:
                raise MatrixError(
                    f"an entry of this file is {counted(length, 'number')}, "
                    f"but this line has {len(row.cells)}",
                    (row.span(), ""),
                )
            i, j = self._coordinates(row) if indices else next(places)
            value = self._value(row, indices, i, j)
            # As other readers do, add up an entry that is given more than once.
            entries[j][i] = entries[j][i] + value if i in entries[j] else value
            if self.symmetry != "general":
                self._mirror(row, i, j, entries, given)
        if found < self.count:
            last = "" if indices else f", before {cell(*next(places))}"
            raise self._miscounted(f"the file ends after {found:,}{last}")
        return Matrix.of_entries(self.height, self.width, entries)

    def _mirror(
        self,
        row: Row,
        i: int,
        j: int,
        entries: dict[int, dict[int, Scalar]],
        given: set[tuple[int, int]],
    ) -> None:
        value = entries[j][i]
        image = {"symmetric": value, "skew-symmetric": -value}.get(self.symmetry)
        image = value.conjugate() if image is None else image
        if i == j and image != value:
            raise MatrixError(
                f"{cell(i, j)} is {value}, which cannot be on the diagonal "
                f"of a {self.symmetry} matrix",
                (row.span(), ""),
            )
        if i != j and (j, i) in given:
            raise MatrixError(
                f"{cell(i, j)} is given, and so is its mirror image",
                (row.span(), ""),
                notes=[
                    f"a {self.symmetry} file lists one triangle; one that lists both is general"
                ],
            )
        given.add((i, j))
        entries[i][j] = image

    def _array_places(self) -> Iterator[tuple[int, int]]:
        for j in range(self.width):
            first = 0 if self.symmetry == "general" else j + (self._diagonal_side() < 0)
            for i in range(first, self.height):
                yield i, j

    def _coordinates(self, row: Row) -> tuple[int, int]:
        i = _whole(row, 0, "a row number") - 1
        j = _whole(row, 1, "a column number") - 1 if self.axes == 2 else 0
        if not (0 <= i < self.height and 0 <= j < self.width):
            raise MatrixError(
                f"{cell(i, j)} is outside the {self.height}×{self.width} matrix",
                (row.span(), ""),
                notes=["rows and columns are numbered from 1"] * (min(i, j) < 0),
            )
        return i, j

    def _value(self, row: Row, first: int, i: int, j: int) -> Scalar:
        parts = []
        for k in range(first, len(row.cells)):
            if (text := row.cells[k]) not in self.numerals:
                try:
                    self.numerals[text] = self._numeral(text)
                except Error as error:
                    raise row.blame(error, k, cell(i, j)) from None
            parts.append(self.numerals[text])
        real, imag = [*parts, ZERO][:2] if parts else (ONE, ZERO)
        return real + imag * IMAGINARY if imag else real

    def _numeral(self, text: str) -> Scalar:
        if not NUMERAL.fullmatch(text):
            raise MatrixError(why_not_a_number(text))
        if "integer" not in self.field:
            return numeral(text, floats=self.floats)
        value = numeral(text, floats=False)
        if not isinstance(value, Rational) or value.value.q != 1:
            raise MatrixError(f"the header promises integers, but this is {text[:40]}")
        return value

    def _miscounted(self, fault: str, *extra: Row) -> MatrixError:
        return MatrixError(
            f"the header claims {counted(self.count, 'entry', 'entries')} of a "
            f"{self.height:,}×{self.width:,} matrix, but {fault}",
            *chain(((row.span(), "one too many") for row in extra), [(self.size.span(), "")]),
        )


def _qualifiers(banner: Row) -> list[str]:
    words = _BANNER.sub("", " ".join(banner.cells)).lower().split()
    for k, choices in enumerate(_QUALIFIERS):
        if k >= len(words) or words[k] not in choices:
            found = f"`{words[k][:40]}`" if k < len(words) else "nothing"
            raise MatrixError(
                f"expected {' or '.join(choices)} in the header, found {found}", (banner.span(), "")
            )
    if words[1:3] == ["array", "pattern"]:
        raise MatrixError("a pattern is in coordinate format, not array", (banner.span(), ""))
    return words[: len(_QUALIFIERS)]


def _whole(row: Row, index: int, what: str) -> int:
    text = row.cells[index]
    if not text.isdecimal() or len(text) > _LONGEST_INDEX:
        raise MatrixError(f"expected {what}, found `{text[:40]}`", (row.span(index), ""))
    return int(text)

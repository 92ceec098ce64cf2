"""Matrix Market files, with every number read exactly."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, repeat

from logic.errors import Source
from logic.scalars import Scalar
from logic.support.words import counted
from matrices.files.cells import tidy
from matrices.files.entries import Entries, value_at, whole
from matrices.files.formulas import is_whole, only_numeral
from matrices.files.lines import Row, lines_of
from matrices.files.options import Options
from matrices.matrix.entries import Matrix, MatrixError, cell

_BANNER = re.compile(r"\s*%%?\s*MatrixMarket", re.IGNORECASE)
_LATE_BANNER = re.compile(r"%MatrixMarket\s+(?:matrix|vector)\s", re.IGNORECASE)
_VALUES = {"real": 1, "integer": 1, "complex": 2, "pattern": 0, "double": 1, "unsigned-integer": 1}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_QUALIFIERS = (("matrix", "vector"), ("coordinate", "array"), tuple(_VALUES), _SYMMETRIES)


def _is_market(source: Source) -> bool:
    if _BANNER.match(source.text):
        return True
    # As delimited text, a late banner would be a comment, and the indices would be entries.
    named = source.name.lower().endswith((".mtx", ".mtx.gz", ".mtx.bz2", ".mtx.xz"))
    if (named and source.text.strip()) or _LATE_BANNER.search(source.text):
        raise MatrixError(
            f"{source.name} does not start with %%MatrixMarket",
            notes=["its first line should be like: %%MatrixMarket matrix coordinate real general"],
        )
    return False


def read_market(source: Source, options: Options) -> Matrix | None:
    if not _is_market(source):
        return None
    rows = (line.cut(tidy(line.text).split()) for line in lines_of(source))
    banner = next(row for row in rows if row.cells)
    data = (row for row in rows if row.cells and not row.cells[0].startswith("%"))
    if (size := next(data, None)) is None:
        raise banner.fault("the file ends before the size of the matrix")
    return _Reader(banner, size, options.floats).read(data)


class _Reader:
    def __init__(self, banner: Row, size: Row, floats: bool) -> None:
        what, self.format, self.field, self.symmetry = _qualifiers(banner)
        self.size, self.floats = size, floats
        self.skew = self.symmetry == "skew-symmetric"  # then the diagonal is not listed
        self.axes = 2 if what == "matrix" else 1
        names = ["rows", "columns"][: self.axes] + ["entries"] * (self.format == "coordinate")
        if len(size.cells) != len(names):
            raise size.fault(f"expected the numbers of {', '.join(names)}")
        numbers = [whole(size, k, f"the number of {name}") for k, name in enumerate(names)]
        self.height, self.width = numbers[0], numbers[1] if self.axes == 2 else 1
        self.entries = Entries(self.height, self.width, size, self.symmetry)
        if self.format == "coordinate":
            self.count = numbers[-1]
        elif self.symmetry == "general":
            self.count = self.height * self.width
        else:
            self.count = self.height * (self.height + 1 - 2 * self.skew) // 2

    def read(self, data: Iterator[Row]) -> Matrix:
        indices = self.axes if self.format == "coordinate" else 0
        length, places, found = indices + _VALUES[self.field], self._array_places(), 0
        numeral = cache(self._numeral)
        for found, row in enumerate(data, 1):
            if found > self.count:
                raise self._miscounted("there are more", row)
            if len(row.cells) != length:
                raise row.fault(
                    f"an entry of this file is {counted(length, 'number')}, "
                    f"but this line has {len(row.cells)}"
                )
            i, j = self._coordinates(row) if indices else next(places)
            parts = zip(repeat(row), range(indices, length))
            self.entries.add(i, j, value_at(i, j, parts, numeral), row)
        if found < self.count:
            last = "" if indices else f", before {cell(*next(places))}"
            raise self._miscounted(f"the file ends after {found:,}{last}")
        return self.entries.matrix()

    def _array_places(self) -> Iterator[tuple[int, int]]:
        for j in range(self.width):
            first = 0 if self.symmetry == "general" else j + self.skew
            for i in range(first, self.height):
                yield i, j

    def _coordinates(self, row: Row) -> tuple[int, int]:
        i = whole(row, 0, "a row number") - 1
        j = whole(row, 1, "a column number") - 1 if self.axes == 2 else 0
        return i, j

    def _numeral(self, text: str) -> Scalar:
        if "integer" not in self.field:
            return only_numeral(text, floats=self.floats)
        value = only_numeral(text, floats=False)
        if not is_whole(value):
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
            raise banner.fault(f"expected {' or '.join(choices)} in the header, found {found}")
    if words[1:3] == ["array", "pattern"]:
        raise banner.fault("a pattern is in coordinate format, not array")
    return words[: len(_QUALIFIERS)]

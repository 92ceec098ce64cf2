"""What every column offers, and the kind that holds any scalars and leaves out zeros.

Arithmetic on a column gives exactly the scalars that arithmetic on its entries would.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from logic import limits
from logic.errors import LimitError
from logic.scalars.base import ZERO, Float, Scalar


class Column:
    __slots__ = ("length",)
    length: int

    def items(self) -> Iterator[tuple[int, Scalar]]:
        """Index and value, in order, of at least every entry that is not `self.blank`."""
        raise NotImplementedError

    def part(self, start: int, stop: int) -> Column:
        raise NotImplementedError

    def entry(self, index: int) -> Scalar:
        raise NotImplementedError

    @property
    def blank(self) -> Scalar:
        """The zero, exact or float, that `items` may leave out."""
        return ZERO

    @property
    def stored(self) -> int:
        """How many entries take up room."""
        return self.length

    @property
    def is_blank(self) -> bool:
        return self.stored == 0

    def entries(self) -> list[Scalar]:
        if self.length > limits.LISTED_ENTRIES:
            raise LimitError(
                f"a vector has more than the limit of {limits.LISTED_ENTRIES:,} entries"
            )
        listed = [self.blank] * self.length
        for index, value in self.items():
            listed[index] = value
        return listed

    def times(self, factor: Scalar) -> Column:
        scaled = {index: factor * value for index, value in self.items()}
        return sparse(self.length, scaled, factor * self.blank)

    def plus(self, other: Column) -> Column:
        for one, another in ((self, other), (other, self)):
            if one.is_blank and not isinstance(one.blank, Float):
                return another
        left, right = dict(self.items()), dict(other.items())
        blank, other_blank = self.blank, other.blank
        total = {k: left.get(k, blank) + right.get(k, other_blank) for k in left.keys() | right}
        return sparse(self.length, total, blank + other_blank)


class Sparse(Column):
    """Any scalars. A part shares its parent's tuples, so taking one costs a bisection."""

    __slots__ = ("_blank", "_first", "_indices", "_last", "_offset", "_values")

    def __init__(
        self,
        length: int,
        indices: Sequence[int],
        values: Sequence[Scalar],
        blank: Scalar,
        offset: int = 0,
    ) -> None:
        self.length = length
        self._indices, self._values, self._blank, self._offset = indices, values, blank, offset
        self._first = bisect_left(indices, offset)
        self._last = bisect_left(indices, offset + length)

    @property
    def blank(self) -> Scalar:
        return self._blank

    @property
    def stored(self) -> int:
        return self._last - self._first

    def items(self) -> Iterator[tuple[int, Scalar]]:
        for k in range(self._first, self._last):
            yield self._indices[k] - self._offset, self._values[k]

    def part(self, start: int, stop: int) -> Column:
        return Sparse(stop - start, self._indices, self._values, self._blank, self._offset + start)

    def entry(self, index: int) -> Scalar:
        k = bisect_left(self._indices, self._offset + index, self._first, self._last)
        found = k < self._last and self._indices[k] == self._offset + index
        return self._values[k] if found else self._blank

    def __reduce__(self) -> tuple[Any, ...]:
        return sparse, (self.length, dict(self.items()), self._blank)


def sparse(length: int, entries: Mapping[int, Scalar], blank: Scalar = ZERO) -> Column:
    """The column with these entries, and the zero `blank` everywhere else."""
    indices = tuple(sorted(k for k, x in entries.items() if x or type(x) is not type(blank)))
    return Sparse(length, indices, tuple(entries[k] for k in indices), blank)

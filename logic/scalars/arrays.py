"""Dense columns on NumPy: floats, and rationals over one denominator."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from functools import reduce
from math import gcd, lcm
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from logic import limits
from logic.scalars.base import Float, Rational, Scalar, as_double, rational, too_large
from logic.scalars.sparse_columns import Column
from logic.scalars.symbolic import Symbolic
from logic.scalars.work import charge, charge_long, words_of

MACHINE_BOUND = 2**63
_LONGEST_COMMON_DENOMINATOR = 4_096
_LONGEST_SHARED_DENOMINATOR = 2_048
_SAFE_FLOAT = 1e300
_STRIP_ENTRIES = 32_768


class Rationals(Column):
    """`numerators / denominator`, where no numerator exceeds `bound` in size.

    The numerators are int64 only while the bound shows that they fit, and Python ints after.
    Whoever hands over the array gives up the right to change it.
    """

    __slots__ = ("bound", "denominator", "numerators")

    def __init__(self, numerators: NDArray[Any], denominator: int, bound: int) -> None:
        self.length = len(numerators)
        self.numerators, self.denominator, self.bound = numerators, denominator, bound

    def items(self) -> Iterator[tuple[int, Scalar]]:
        for index, numerator in enumerate(self.numerators.tolist()):
            if numerator:
                yield index, rational(numerator, self.denominator)

    def part(self, start: int, stop: int) -> Column:
        return Rationals(self.numerators[start:stop], self.denominator, self.bound)

    def entry(self, index: int) -> Scalar:
        return rational(self.numerators.item(index), self.denominator)

    def multiplied(self, factor: int, bound: int) -> NDArray[Any]:
        """The numerators times a factor, in a type that holds numbers up to `bound`."""
        numerators = self.numerators
        if bound >= MACHINE_BOUND or abs(factor) >= MACHINE_BOUND:
            numerators = numerators.astype(object, copy=False)
        return numerators if factor == 1 else numerators * factor

    def times(self, factor: Scalar) -> Column:
        if (
            isinstance(factor, Rational)
            and factor.value.height_bits() <= _LONGEST_COMMON_DENOMINATOR
        ):
            top = int(factor.value.p)
            bound = self.bound * abs(top)
            return rationals(
                self.multiplied(top, bound), self.denominator * int(factor.value.q), bound
            )
        if isinstance(factor, Float) and self.fits_floats:
            return self.as_floats().times(factor)
        return super().times(factor)

    def plus(self, other: Column) -> Column:
        if isinstance(other, Rationals):
            common = lcm(self.denominator, other.denominator)
            mine, theirs = common // self.denominator, common // other.denominator
            bound = self.bound * mine + other.bound * theirs
            total = self.multiplied(mine, bound) + other.multiplied(theirs, bound)
            return rationals(total, common, bound)
        return other.plus(self) if isinstance(other, Floats) else super().plus(other)

    @property
    def fits_floats(self) -> bool:
        """Whether each entry surely becomes a float with no overflow or underflow."""
        return max(self.bound, self.denominator).bit_length() < 1_000

    def as_floats(self) -> Floats:
        if max(self.bound, self.denominator) <= 2**53:
            return floats(self.numerators.astype(float) / self.denominator)
        return floats(np.array([float(entry) for entry in self.entries()]))


class Floats(Column):
    """Finite float64 or complex128 values, none larger than `bound`. The array never changes."""

    __slots__ = ("bound", "values")

    def __init__(self, values: NDArray[Any], bound: float) -> None:
        self.length = len(values)
        self.values, self.bound = values, bound

    @property
    def blank(self) -> Scalar:
        return Float(0.0)

    def items(self) -> Iterator[tuple[int, Scalar]]:
        return ((k, Float(value)) for k, value in enumerate(self.values.tolist()) if value)

    def part(self, start: int, stop: int) -> Column:
        return Floats(self.values[start:stop], self.bound)

    def entry(self, index: int) -> Scalar:
        return Float(self.values.item(index))

    def times(self, factor: Scalar) -> Column:
        if isinstance(factor, Symbolic) or (value := as_double(factor)) is None:
            return super().times(factor)
        if (bound := self.bound * (abs(value.real) + abs(value.imag))) < _SAFE_FLOAT:
            return Floats(self.values * value, bound)
        with np.errstate(all="ignore"):
            return floats(self.values * value)

    def plus(self, other: Column) -> Column:
        if isinstance(other, Rationals) and other.fits_floats:
            other = other.as_floats()
        if not isinstance(other, Floats):
            return self if other.is_blank else super().plus(other)
        if (bound := self.bound + other.bound) < _SAFE_FLOAT:
            return Floats(self.values + other.values, bound)
        with np.errstate(all="ignore"):
            return floats(self.values + other.values)


class FloatRows(Floats):
    """The columns of a matrix, end to end, kept as its rows until `values` is asked for.

    Transposing takes several times as long as a product, which has no need of it.
    """

    __slots__ = ("rows",)

    def __init__(self, rows: NDArray[Any], bound: float) -> None:
        self.length, self.rows, self.bound = rows.size, rows, bound

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name != "values":
            raise AttributeError(name)
        self.values = transposed(self.rows).ravel()
        return self.values

    def __reduce__(self) -> tuple[type, tuple[NDArray[Any], float]]:
        return Floats, (self.values, self.bound)


def transposed(array: NDArray[Any]) -> NDArray[Any]:
    """A copy, by strips of rows. Unpadded, a column of one could crowd one set of the cache."""
    if array.flags.f_contiguous or array.size <= _STRIP_ENTRIES:
        return array.T.copy()
    height, width = array.shape
    block, step = np.empty((width, height), array.dtype), max(8, _STRIP_ENTRIES // width)
    padded = np.empty((step, width + 8), array.dtype)
    for start in range(0, height, step):
        strip = padded[: height - start, :width]
        strip[...] = array[start : start + step]
        block[:, start : start + step] = strip.T
    return block


def floats(values: NDArray[Any]) -> Floats:
    """A column of float64 or complex128 values, refused unless they are finite."""
    with np.errstate(all="ignore"):
        bound = float(np.abs(values).max())
    if not cmath.isfinite(bound) and not np.isfinite(values).all():
        Float(bound)
    return Floats(values, bound)


def rationals(
    numerators: NDArray[Any], denominator: int = 1, bound: int | None = None
) -> Rationals:
    """A column from int64 or Python integers; long numbers are first put in lowest terms."""
    if bound is not None and bound < MACHINE_BOUND > denominator:
        return Rationals(numerators, denominator, bound)
    charge(len(numerators) * (words := words_of(max(bound or 0, denominator).bit_length())) // 32)
    if denominator > 1:
        charge_long(words)
        listed = numerators.tolist()
        # Python's own gcd takes quadratic time.
        common = (
            int(reduce(fmpz.gcd, listed, fmpz(denominator))) if words else gcd(denominator, *listed)
        )
        if common > 1:
            charge(len(listed) * words * words_of(common.bit_length()) // 256)
            numerators = np.array([n // common for n in listed], dtype=object)
            denominator //= common
    bound = max(int(numerators.max()), -int(numerators.min()))
    if max(bound, denominator).bit_length() > limits.NUMBER_BITS:
        raise too_large()
    dtype = np.int64 if bound < MACHINE_BOUND else object
    return Rationals(numerators.astype(dtype, copy=False), denominator, bound)


def pack(entries: Sequence[Scalar]) -> Column | None:
    """A dense column, if the entries are all floats or all rationals of a short denominator."""
    inexact = [entry.value for entry in entries if isinstance(entry, Float)]
    if len(inexact) == len(entries):
        return floats(np.array(inexact))
    ratios = [(int(x.value.p), int(x.value.q)) for x in entries if isinstance(x, Rational)]
    if len(ratios) < len(entries):
        return None
    if not (common := common_denominator({q for _, q in ratios}, _LONGEST_SHARED_DENOMINATOR)):
        return None
    return rationals(np.array([p * (common // q) for p, q in ratios], dtype=object), common)


def common_denominator(
    denominators: set[int], bits: int = _LONGEST_COMMON_DENOMINATOR
) -> int | None:
    """None if it is too long for integers over it to pay."""
    common = 1
    for denominator in denominators:
        if (common := lcm(common, denominator)).bit_length() > bits:
            return None
    return common

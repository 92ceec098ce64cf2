"""The arrays that a function is tested on.

Here they are flat and in double precision, but hold only values of the dtype that was asked
for. An array of level k has entries up to 2**k in size.
"""

import math
import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from logic.errors import Error, LimitError
from matrices.linearity import limits

Array: TypeAlias = NDArray[Any]

# 2**-48 is about 4e-15 and 2**48 about 3e14. Sums of such integers are exact as doubles.
_OCTAVES = 48


def size(array: Array) -> float:
    return float(np.abs(array).max(initial=0))


class Space:
    """The inputs of one shape and dtype, with levels from `low` to `high`."""

    def __init__(self, shape: Any, dtype: Any, magnitudes: Any = None) -> None:
        self.shape, self.dtype = _shape_of(shape), dtype_of(dtype)
        self.count = math.prod(self.shape)
        self.integer, self.complex = self.dtype.kind in "iu", self.dtype.kind == "c"
        self.signed = self.dtype.kind != "u"
        self.wide = np.complex128 if self.complex else np.float64
        if self.integer:
            least, most = 1, min(_OCTAVES, self.dtype_level)
        else:
            limit = np.finfo(self.dtype)
            least, most = max(limit.minexp, -1000) + 4, min(limit.maxexp, 1000) - 2
        low, high = (-_OCTAVES, _OCTAVES) if magnitudes is None else _levels_of(magnitudes)
        self.high = max(min(high, most), least + 2)
        self.low = min(max(low, least), self.high - 2)
        # The most negative integer has no opposite, and lies just past the top level.
        self.lowest: float | None = None
        if self.integer and self.signed and (magnitudes is None or high >= self.dtype_level):
            self.lowest = -(2.0**self.dtype_level)

    @property
    def dtype_level(self) -> int:
        """The level of the largest integer of the dtype."""
        return int(np.iinfo(self.dtype).max).bit_length()

    @property
    def unit(self) -> int:
        """The level of an ordinary input. Integers are large there, so that they vary freely."""
        return min(max(20 if self.integer else 0, self.low), self.high - 1)

    def rounded(self, values: Array) -> Array:
        if self.integer:
            return np.trunc(values if self.signed else np.abs(values))
        return values.astype(self.dtype).astype(self.wide)

    def holds(self, values: Array) -> bool:
        """Whether the values are within the range that is being tested."""
        largest = max(size(values.real), size(values.imag))
        if self.integer:
            return largest < 2.0**self.high and (self.signed or values.min() >= 0)
        return not largest or 2.0 ** (self.low - 1) <= largest <= 2.0**self.high

    def argument(self, values: Array) -> Array:
        """A new array, as the function gets it."""
        return values.reshape(self.shape).astype(self.dtype)

    def zero(self) -> Array:
        return np.zeros(self.count, self.wide)

    def dense(self, random: np.random.Generator, level: int) -> Array:
        """Every entry has a random sign, and lies in the top octave of the level."""
        parts = random.uniform(-0.5, 0.5, self.count * (1 + self.complex))
        parts += np.copysign(0.5, parts)
        return self.rounded(parts.view(self.wide) * 2.0**level)

    def patterned(self, random: np.random.Generator, level: int) -> Array:
        """An array with some structure: sparse, constant, sorted, smooth, of whole numbers…"""
        values = _pattern(random, self.count)
        if self.complex:
            other = _pattern(random, self.count)
            both = values + 1j * other
            values = (both, both, both, values + 0j, 1j * values)[random.integers(5)]
        values = values * (2.0**level - self.integer)
        values[np.abs(values) < 2.0 ** (self.low - 1)] = 0
        return self.rounded(values)

    def familiar(self, random: np.random.Generator) -> Array:
        """Small whole numbers, which code likes to treat specially."""
        top = (1, 3, 10, 100)[random.integers(4)]
        return self.rounded(random.integers(-top, top + 1, self.count).astype(self.wide))


def _pattern(random: np.random.Generator, count: int) -> Array:
    """Real entries of size at most 1."""
    values = random.uniform(-1, 1, count)
    match random.integers(12):
        case 0:
            values = np.abs(values)
        case 1:
            values[:] = values[0]
        case 2:
            values = np.sort(values)
        case 3:
            values = np.sin(np.linspace(0, random.uniform(1, 20), count) + 3 * values[0])
        case 4:
            values *= 2.0 ** -random.uniform(0, 44, count)
        case 5:
            values *= np.arange(count) == random.integers(count)
        case 6:
            values *= random.random(count) < random.random()
        case 7:
            values = np.round(2 * values) / 2
        case 8:
            values = 0.75 + values * 2.0 ** -random.uniform(2, 20)
        case 9:
            values *= 2.0 ** -random.uniform(2, 44)
            values[random.integers(count)] = 1
    return values if random.integers(2) else -values


def _shape_of(shape: Any) -> tuple[int, ...]:
    try:
        lengths = tuple(map(operator.index, shape if np.iterable(shape) else [shape]))
    except TypeError:
        raise Error(f"a shape is a whole number or a tuple of them, not {shape!r}") from None
    if min(lengths, default=1) < 1:
        raise Error(f"every length of a shape must be at least 1, unlike in {shape!r}")
    if math.prod(lengths) > limits.INPUT_ENTRIES or len(lengths) > 32:
        raise LimitError(
            f"an input has more than the limit of {limits.INPUT_ENTRIES:,} entries or 32 axes"
        )
    return lengths


def dtype_of(dtype: Any) -> np.dtype[Any]:
    try:
        if (found := np.dtype(dtype)).kind in "iufc":
            return found  # type: ignore[no-any-return]
    except (TypeError, ValueError, SyntaxError):
        pass
    raise Error(
        f"{getattr(dtype, '__name__', dtype)} is not a dtype of numbers",
        notes=["use a float, complex or integer dtype, such as float32 or complex128"],
    )


def _levels_of(magnitudes: Any) -> tuple[int, int]:
    try:
        low, high = map(float, magnitudes)
    except (TypeError, ValueError):
        low = high = math.nan
    if not 0 <= low < high < math.inf:
        raise Error(f"magnitudes must be two numbers with 0 <= low < high, not {magnitudes!r}")
    if high < 16 * low:
        raise Error(f"magnitudes must span a factor of at least 16, unlike {magnitudes!r}")
    top = math.floor(math.log2(high))
    return math.ceil(math.log2(low)) + 1 if low else min(top, 0) - _OCTAVES, top

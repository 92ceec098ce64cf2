"""The arrays that a function is tested on.

Here they are flat and in double precision, but hold only values of the dtype that was asked
for. An array of level k has entries up to 2**k in size.
"""

import math
import operator
import reprlib
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from logic.errors import Error, LimitError
from matrices.linearity import limits
from matrices.linearity.layouts import Layout, Leaf
from matrices.linearity.libraries import Array as Array
from matrices.linearity.libraries import in_bfloat16

# 2**-48 is about 4e-15 and 2**48 about 3e14. Sums of such integers are exact as doubles.
_OCTAVES = 48


def size(array: Array) -> float:
    return float(np.maximum.reduce(np.abs(array), None, initial=0))


class Space:
    """The inputs of one layout, with levels from `low` to `high` and entries within `bounds`.

    `dtype` holds only values that every leaf can hold. Among real leaves a complex one counts as
    pairs of reals, since only real scalars keep such an input what it is.
    """

    def __init__(self, layout: Layout, magnitudes: Any = None, domain: Any = None) -> None:
        self.layout, dtypes = layout, {leaf.dtype for leaf in layout.leaves}
        self.dtype = _narrowest(dtypes)
        self.bfloat16 = any(leaf.bfloat16 for leaf in layout.leaves)
        self.integer, self.complex = self.dtype.kind in "iu", self.dtype.kind == "c"
        ends = list(accumulate(leaf.count << self._paired(leaf) for leaf in layout.leaves))
        self._spans = [slice(*span) for span in pairwise([0, *ends])]
        self.count = ends[-1]
        self.shape = shape_of(self.count if layout.nested else layout.leaves[0].shape)
        self._plain = not layout.nested and layout.leaves[0].library == "numpy"
        self.bounds = _bounds_of(domain)
        if self.bounds and any(dtype.kind == "c" for dtype in dtypes):
            raise Error("a domain is a range of real numbers, but the input is complex")
        if self.integer and len(dtypes) > 1 and any(dtype.kind == "u" for dtype in dtypes):
            self.bounds = 0, self.bounds[1] if self.bounds else math.inf
        self.signed = self.dtype.kind != "u" and not (self.bounds and 0 in self.bounds)
        self.wide = np.complex128 if self.complex else np.float64
        # Beside floats, integers do not wrap around in step with the rest, so they stay small.
        self.mixed = self.integer and any(dtype.kind in "fc" for dtype in dtypes)
        if self.integer:
            least, most = 1, min(_OCTAVES, self.dtype_level)
            most = min(most // 2 + 1, 10) if self.mixed else most
        else:
            limit = np.finfo(self.dtype)
            least, most = max(limit.minexp, -1000) + 4, min(limit.maxexp, 1000) - 2
        low, high = (-_OCTAVES, _OCTAVES) if magnitudes is None else _levels_of(magnitudes)
        sides = [math.log2(abs(bound)) for bound in self.bounds or () if bound] or [math.inf]
        self._room = min(sides)
        self.high = max(math.ceil(min(high, most, max(sides))), least + 2)
        self.low = min(max(low, least), self.high - 2)
        # The most negative integer has no opposite, and lies just past the top level.
        self.lowest: float | None = None
        whole_range = self.integer and self.signed and not (self.bounds or self.mixed)
        if whole_range and (magnitudes is None or high >= self.dtype_level):
            self.lowest = -(2.0**self.dtype_level)

    def _paired(self, leaf: Leaf) -> bool:
        return leaf.dtype.kind == "c" and not self.complex

    @property
    def dtype_level(self) -> int:
        """The level of the largest integer of the dtype."""
        return int(np.iinfo(self.dtype).max).bit_length()

    @property
    def unit(self) -> int:
        """The level of an ordinary input. Integers are large there, so that they vary freely."""
        usual = min(max(20 if self.integer else 0, self.low), self.high - 1)
        return usual if usual < self._room - 1 else math.floor(self._room - 1)

    def rounded(self, values: Array) -> Array:
        """The nearest values that an input can hold."""
        if not self.signed:
            values = np.copysign(values, -1 if self.bounds and not self.bounds[1] else 1) + 0.0
        if self.bounds:
            values = np.clip(values, *self.bounds)
        if self.integer:
            return np.trunc(values)
        return (in_bfloat16(values) if self.bfloat16 else values.astype(self.dtype)).astype(
            self.wide, copy=False
        )

    def holds(self, values: Array) -> bool:
        """Whether the values are within the range that is being tested."""
        largest = max(size(values.real), size(values.imag)) if self.complex else size(values)
        if self.bounds and not self.bounds[0] <= values.min() <= values.max() <= self.bounds[1]:
            return False
        if self.integer:
            return largest < 2.0**self.high and (self.dtype.kind != "u" or values.min() >= 0)
        return not largest or 2.0 ** (self.low - 1) <= largest <= 2.0**self.high

    def arrays(self, values: Array) -> list[Array]:
        """A new NumPy array for each leaf."""
        return [
            (values[span].view(complex) if self._paired(leaf) else values[span])
            .reshape(leaf.shape)
            .astype(leaf.dtype)
            for leaf, span in zip(self.layout.leaves, self._spans, strict=True)
        ]

    def items(self, values: Array) -> list[Any]:
        """The same, each in its own library."""
        if self._plain:
            return [values.reshape(self.shape).astype(self.dtype)]
        return list(map(Leaf.make, self.layout.leaves, self.arrays(values)))

    def argument(self, values: Array) -> Any:
        """A new input, as the function gets it; for several arguments, all of them."""
        return self.layout.build(self.items(values))

    def flat(self, argument: Any) -> Array:
        """The values of such an input."""
        return self.joined(self.layout.arrays_of(argument))

    def joined(self, arrays: list[Array]) -> Array:
        """The values of an input whose leaves are these."""
        parts = [
            array.astype(complex).ravel().view(float) if self._paired(leaf) else array
            for leaf, array in zip(self.layout.leaves, arrays, strict=True)
        ]
        return np.concatenate(parts, axis=None, dtype=self.wide)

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
            values = np.sin(np.arange(count) * (random.uniform(1, 20) / count) + 3 * values[0])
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


def shape_of(shape: Any) -> tuple[int, ...]:
    try:
        lengths = tuple(map(operator.index, shape if np.iterable(shape) else [shape]))
    except TypeError:
        hints = ["an example of the input goes in like="] * hasattr(shape, "shape")
        message = f"a shape is a whole number or a tuple of them, not {reprlib.repr(shape)}"
        raise Error(message, notes=hints) from None
    if min(lengths, default=1) < 1:
        raise Error(f"every length of a shape must be at least 1, unlike in {shape!r}")
    if math.prod(lengths) > limits.INPUT_ENTRIES or len(lengths) > 32:
        raise LimitError(
            f"an input has more than the limit of {limits.INPUT_ENTRIES:,} entries or 32 axes"
        )
    return lengths


def _narrowest(dtypes: set[np.dtype[Any]]) -> np.dtype[Any]:
    if whole := [dtype for dtype in dtypes if dtype.kind in "iu"]:
        return min(whole, key=lambda dtype: np.iinfo(dtype).max)
    if any(dtype.kind == "f" for dtype in dtypes):
        dtypes = {np.finfo(dtype).dtype for dtype in dtypes}
    return min(dtypes, key=lambda dtype: dtype.itemsize)


def _bounds_of(domain: Any) -> tuple[float, float] | None:
    if domain is None:
        return None
    if isinstance(domain, str) and domain.replace("-", "") == "nonnegative":
        return 0, math.inf
    try:
        low, high = map(float, [] if isinstance(domain, str) else domain)
    except (TypeError, ValueError):
        low = high = math.nan
    if not (low <= 0 <= high and low < high):
        raise Error(
            f"domain must be 'nonnegative', or two numbers with low <= 0 <= high, not {domain!r}",
            notes=["the laws of linearity speak of 0, so a domain has to hold it"],
        )
    return low, high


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

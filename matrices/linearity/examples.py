"""Instances of the laws of linearity, and the order in which they are tried."""

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from matrices.linearity.inputs import Array, Space
from matrices.linearity.verdicts import Counterexample

_SWEEP = 300


class Example(NamedTuple):
    """f(x + y) = f(x) + f(y) if there is a `y`; else f(a*x) = a*f(x), or conj(a)*f(x).

    A `pinned` one is about particular values, which a nudge would lose.
    """

    x: Array
    y: Array | None = None
    a: complex = 1
    conjugated: bool = False
    pinned: bool = False

    @property
    def combined(self) -> Array:
        """The input on the left of the law."""
        return self.a * self.x if self.y is None else self.x + self.y

    @property
    def terms(self) -> list[tuple[complex, Array]]:
        """The coefficients and inputs on the right."""
        if self.y is None:
            return [(self.a.conjugate() if self.conjugated else self.a, self.x)]
        return [(1, self.x), (1, self.y)]

    @property
    def exact(self) -> bool:
        """Whether it scales by ±2**k, which commutes with the rounding of sums and products."""
        return self.y is None and not self.a.imag and abs(math.frexp(self.a.real)[0]) == 0.5

    def times(self, factor: float, space: Space) -> "Example":
        y = None if self.y is None else space.rounded(factor * self.y)
        return self._replace(x=space.rounded(factor * self.x), y=y)

    def refutation(
        self, space: Space, left: Array, right: Array, differing: Array | bool = True
    ) -> Counterexample:
        """For the two sides in their own shapes, of which these flat outputs differ."""
        index = None
        if left.shape == right.shape:
            worst = np.argmax(np.where(differing, np.abs(left - right + 0.0).ravel(), -1))
            index = tuple(map(int, np.unravel_index(worst, left.shape)))
        sides = space.argument(self.x), left, right
        if self.y is not None:
            return Counterexample("additivity", *sides, y=space.argument(self.y), index=index)
        scalar = int(self.a.real) if space.integer else self.a
        return Counterexample("homogeneity", *sides, scalar=scalar, index=index)

    def fits(self, space: Space) -> bool:
        return space.holds(self.combined) and all(space.holds(x) for _, x in self.terms)


class Effort(NamedTuple):
    """So many examples, and then so many plain repeats of a call, to expose state."""

    examples: int
    repeats: int = 0


def usual_effort(space: Space, *, proved: bool) -> Effort:
    """Enough for a whole sweep at any size, and more where examples are cheap.

    A proof leaves only rounding and state to find. One sweep shows the first; the second needs
    as many calls as ever, but repeats cost much less than examples.
    """
    examples = 1_200 if space.count <= 64 else 700 if space.count <= 4_096 else _SWEEP
    if not proved:
        return Effort(examples)
    return Effort(_SWEEP, 2 * (examples - _SWEEP)) if space.count <= 65_536 else Effort(60)


def real_examples(space: Space, random: np.random.Generator) -> Iterator[Example]:
    """An endless stream. Any start of it is a fair test, since the extremes come first."""
    examples = _sweeps(space, random)
    return (e for e in examples if e.fits(space)) if space.bounds else examples


def _sweeps(space: Space, random: np.random.Generator) -> Iterator[Example]:
    for turn in count():
        inner = random.permutation(range(space.low + 1, space.high)).tolist()
        for step, level in enumerate([space.high, space.low, *inner]):
            if not turn and step < 4:
                yield Example(space.dense(random, space.unit), space.dense(random, space.unit))
            yield from _scalings(space, random, level, patterned=turn % 2 == 1)
            for _ in range(2 if turn else 1):
                yield _mixture(space, random)


def special_examples(
    space: Space, random: np.random.Generator, values: list[float]
) -> Iterator[Example]:
    """Inputs in which about half of the entries, and then all, are one of the values."""
    largest = [2.0**space.dtype_level - 1] if space.integer else []
    for value in dict.fromkeys([*largest, *(space.bounds or ()), *values]):
        if not value or not space.holds(np.array([value])):
            continue
        others = value * random.uniform(0.25, 1, space.count)
        for x in (np.where(random.random(space.count) < 0.5, value, others), value + 0 * others):
            x = space.rounded(x.astype(space.wide))
            yield from islice(filter(lambda e: e.fits(space), steps_from(x, space)), 1)


def steps_from(x: Array, space: Space) -> list[Example]:
    half = space.rounded(x / 2)
    return [Example(x, a=2.0), Example(half, x - half, pinned=True)]


def widest_examples(space: Space, random: np.random.Generator) -> Iterator[Example]:
    """Doublings into the top octave of an integer dtype, whatever levels are being tested."""
    for _ in range(16):
        yield Example(space.dense(random, space.dtype_level - 1), a=2.0)
    yield Example(-np.abs(space.dense(random, space.dtype_level - 1)), a=2.0)


def lowest_examples(space: Space, lowest: float) -> Iterator[Example]:
    """Doublings that give the most negative integer: in one entry, in every other, and in all."""
    places = np.arange(space.count)
    singles = (places == k for k in sorted({0, space.count // 2, space.count - 1}))
    for chosen in (*singles, places % 2 == 0, places % 2 == 1, places >= 0):
        yield Example(np.where(chosen, lowest / 2, 0), a=2.0, pinned=True)


def complex_examples(
    space: Space, random: np.random.Generator, *, conjugated: bool
) -> Iterator[Example]:
    """For a map that is linear over the reals, the scalar i settles all the others."""
    for turn in count():
        draw = space.patterned if turn % 2 else space.dense
        yield Example(draw(random, space.unit), a=1j, conjugated=conjugated)


def _scalings(
    space: Space, random: np.random.Generator, level: int, *, patterned: bool
) -> Iterator[Example]:
    """An ordinary input carried to the level, with each sign: every entry visits every octave."""
    start = int(random.integers(1, max(2, level))) if space.integer else space.unit
    x = (space.patterned if patterned else space.dense)(random, start)
    for sign in (1, -1)[: 1 + space.signed]:
        if (a := sign * 2.0 ** (level - start)) != 1:
            yield Example(x, a=a)


def _mixture(space: Space, random: np.random.Generator) -> Example:
    choice = random.integers(8)
    level = int(random.integers(space.low, space.high)) if random.integers(2) else space.unit
    if choice == 0:
        familiar = Example(space.familiar(random), a=(2.0, -1.0)[random.integers(1 + space.signed)])
        if familiar.fits(space):
            return familiar
    if choice == 1:
        a = 3.0 if space.integer else random.uniform(0.5, 2) * (-1) ** int(random.integers(2))
        return Example(space.patterned(random, min(level, space.high - 2)), a=a)
    other = max(space.low, level - int(random.integers(44))) if choice == 2 else level
    return Example(space.patterned(random, level), space.patterned(random, other))

"""Making a counter-example small and readable while it stays one."""

import math
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import numpy as np

from matrices.linearity.examples import Example
from matrices.linearity.inputs import Array, Space, size
from matrices.linearity.judging import Comparison, Judge
from matrices.linearity.subjects import FunctionError

_ATTEMPTS = 500
_FEW = 12

Evidence = TypeVar("Evidence")


class Shrinker(Generic[Evidence]):
    """`test` gives the evidence that a candidate still fails, if it does.

    `best` is the last one that did, and `evidence` is about that one.
    """

    def __init__(
        self, example: Example, space: Space, test: Callable[[Example], Evidence | None]
    ) -> None:
        self.best, self.space, self._test = example, space, test
        self.evidence: Evidence | None = None
        self.attempts = _ATTEMPTS

    def shrink(self) -> Evidence | None:
        """None if no simpler example fails."""
        for _ in range(2):
            self._first_of(self._simpler_laws())
            self._first_of(self._nearer_one())
            self._drop_entries()
            self._first_of(self._nearer_one())
            self._round_entries()
        if np.count_nonzero(self._entries()) > _FEW:
            self.attempts += _FEW
            self._first_of(self._blocks())
        return self.evidence

    def _blocks(self) -> Iterator[Example]:
        """Where many entries are needed, as for a median, blocks of equal ones read best."""
        best, count = self.best, self.space.count
        height = 10.0 ** round(math.log10(max(size(x) for _, x in best.terms)))
        for length in (count // 16, count // 8, count // 3, count // 2, count):
            for sign in (1, -1):
                x = self.space.rounded(
                    self.space.zero() + sign * height * (np.arange(count) < length)
                )
                yield best._replace(x=x, y=None if best.y is None else np.roll(x, length))

    def _first_of(self, candidates: Iterator[Example]) -> None:
        """Take the first candidate that fails, unless the best so far comes before it."""
        for candidate in candidates:
            if _same(candidate, self.best) or self.attempts <= 0:
                break
            if candidate.fits(self.space):
                self.attempts -= 1
                if evidence := self._test(candidate):
                    self.best, self.evidence = candidate, evidence
                    break

    def _simpler_laws(self) -> Iterator[Example]:
        best = self.best
        if best.a.imag or (best.y is None and best.a == 1):
            return
        for a in (2.0, -1.0):
            yield from (Example(x, a=a) for x in (best.x, best.y, best.combined) if x is not None)
        if best.y is None and best.a:
            # Somewhere between x and a*x, one doubling fails: that shows where the trouble is.
            octaves = round(math.log2(abs(best.a)))
            for octave in range(octaves) if octaves > 0 else range(-1, octaves - 1, -1):
                yield Example(
                    self.space.rounded(best.x * math.copysign(2.0**octave, best.a.real)), a=2.0
                )
            yield best._replace(
                a=math.copysign(10.0 ** round(math.log10(abs(best.a))), best.a.real)
            )

    def _nearer_one(self) -> Iterator[Example]:
        best = self.best
        if largest := max(size(x) for _, x in best.terms):
            decades = round(math.log10(largest))
            for decade in range(0, decades, 1 if decades > 0 else -1):
                yield best.times(10.0 ** (decade - decades), self.space)

    def _drop_entries(self) -> None:
        """Zero ever smaller blocks of entries, the last first."""
        block = len(places := np.flatnonzero(self._entries()))
        while block and self.attempts > _ATTEMPTS // 3:
            for start in reversed(range(0, len(places), block)):
                if self.attempts > _ATTEMPTS // 3:
                    self._set(places[start : start + block], [0])
            places = np.flatnonzero(self._entries())
            block = 0 if block == 1 else (min(block, len(places)) + 1) // 2

    def _round_entries(self) -> None:
        entries = self._entries()
        places = np.flatnonzero(entries)
        if len(places) > _FEW:
            self._set(places, list(_plainer(entries[places])))
            return
        for place in places:
            self._set(place, [1, -1, *_plainer(entries[place])])

    def _entries(self) -> Array:
        """The real numbers of x and y, side by side."""
        return np.concatenate([x for _, x in self.best.terms]).view(np.float64)

    def _set(self, places: Array | np.integer, choices: list[Array | int]) -> None:
        def candidates() -> Iterator[Example]:
            for values in choices:
                entries = self._entries()
                entries[places] = values
                x, *y = np.split(self.space.rounded(entries.view(self.space.wide)), len(terms))
                yield self.best._replace(x=x, y=y[0] if y else None)

        terms = self.best.terms
        self._first_of(candidates())


def _plainer(values: Array) -> Iterator[Array]:
    """The values with few digits: their signs, powers of ten, then more and more figures."""
    decade = 10.0 ** np.floor(np.log10(np.abs(values)))
    yield np.sign(values)
    for plain in (np.sign(values), np.sign(values) * 10, np.sign(values) * 2):
        yield _decimal(plain * decade)
    for figures in range(5):
        yield _decimal(np.round(values / decade, figures) * decade)


def _decimal(values: Array) -> Array:
    """The doubles that are nearest to the short decimals which the values stand for."""
    return np.char.mod("%.6g", values).astype(float)


def _same(one: Example, other: Example) -> bool:
    if one.a != other.a or len(one.terms) != len(other.terms):
        return False
    return all(np.array_equal(x, y) for (_, x), (_, y) in zip(one.terms, other.terms, strict=True))


def shrink_violation(judge: Judge, found: Comparison) -> Comparison:
    """A smaller example that breaks a law at one of the same outputs, about as visibly."""
    visible = min(size(found.shares) / 4, max(1e-4, 16 * judge.rounding.rtol))

    def test(example: Example) -> Comparison | None:
        try:
            tried = judge.compare(example)
        except FunctionError:
            return None
        tried = tried._replace(broken=tried.broken & found.broken)
        return tried if tried.broken.any() and size(tried.shares) >= visible else None

    return Shrinker(found.example, judge.space, test).shrink() or found

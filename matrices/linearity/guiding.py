"""What traced calls tell the tests: where the thresholds lie, and what is only rounding."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from matrices.linearity.inputs import Array, Space
from matrices.linearity.subjects import Subject
from matrices.linearity.tracing.faults import faults_of, is_offset
from matrices.linearity.tracing.fitting import WRAPS
from matrices.linearity.tracing.proving import trace
from matrices.linearity.tracing.record import Record
from matrices.linearity.tracing.terms import used_values

_THRESHOLDS = 12
_STEPS = 24
# The search for thresholds may trace about so many operations, each on so many entries.
_WORK, _ENTRIES = 100_000, 4096
_NEAR = (1, 1.5, 4, 0.75, *(1 + sign * 2.0**-k for k in range(6, 52, 5) for sign in (1, -1)))
_JITTERS = 3


class Guide:
    """`record` is that of one call, on an ordinary input."""

    def __init__(self, subject: Subject, seed: int, assumed: Sequence[Any] = ()) -> None:
        self.subject, self.space, self.assumed = subject, subject.space, assumed
        self.random = np.random.default_rng(seed)
        self.ordinary = self.space.dense(self.random, self.space.unit)
        self.record = self.traced(self.ordinary)
        self._traces = _WORK // (20 + self.record.length) // (1 + self.space.count // _ENTRIES)

    def traced(self, x: Array, **options: Any) -> Record:
        record = Record(assumed=self.assumed, over_reals=not self.space.complex, **options)
        return trace(self.subject.apply, self.space.items(x), record)

    def rules_out(self, kind: str) -> bool:
        """Whether the traced call, in exact arithmetic, cannot be of this kind."""
        faults = [fault for fault in faults_of(self.record) if not fault.name.endswith(WRAPS)]
        if kind == "nonlinear" and all(map(is_offset, faults)):
            return True
        return not faults and kind not in ("linear", "nondeterministic")

    def near_thresholds(self) -> Iterator[Array]:
        """Inputs at which the sides of one of the function's comparisons meet, or just cross."""
        if not self.record.comparisons:
            return
        space, random = self.space, self.random
        # Multiples of powers of two are exact, and so can meet a test for equality.
        signs = random.choice([-1.0, 1.0], space.count)
        rays = signs * 2.0 ** random.integers(-2, 2, space.count), np.ones(space.count)
        for ray in (*(ray.astype(space.wide) for ray in rays), self.ordinary):
            margins = self._margins(ray, 1)
            places = {place: key for key in reversed(margins) for place in key[:1]}
            for key in list(places.values())[:_THRESHOLDS]:
                for start in (1, -1):
                    if (root := self._root(ray, key, start)) is not None:
                        yield from (space.rounded(ray * root * factor) for factor in _NEAR)

    def _margins(self, ray: Array, length: float) -> dict[tuple[Any, int], Array]:
        """Left minus right for each comparison, by its place and its turn there."""
        self._traces -= 1
        x = self.space.rounded(ray * length)
        if self._traces < 0 or not np.isfinite(x.astype(self.space.dtype)).all():
            return {}
        found: dict[tuple[Any, int], Array] = {}
        turns: dict[Any, int] = {}
        for place, margin in self.traced(x, watching=True).margins:
            turns[place] = turns.get(place, -1) + 1
            # The two bounds of a clip have one place, and each is a threshold.
            found[(place, turns[place] % 2), turns[place]] = margin
        return found

    def _root(self, ray: Array, key: tuple[Any, int], start: float) -> float | None:
        """The secant method, on the entry of the margin that is nearest to 0."""
        first = self._margins(ray, start).get(key)
        if first is None or not np.isfinite(first).any():
            return None
        entry = int(np.argmin(np.where(np.isfinite(first), np.abs(first), np.inf)))
        best, length = (start, float(first[entry])), 2.0 * start
        for _ in range(_STEPS):
            margin = self._margins(ray, length).get(key)
            if margin is None or len(margin) != len(first) or not np.isfinite(margin[entry]):
                break
            latest = length, float(margin[entry])
            if latest[1] == best[1]:
                if latest[0] == best[0] or abs(latest[0]) < 2 * abs(best[0]):
                    break
                length *= 2.0**16 if self.space.dtype.itemsize < 8 else 2.0**44
                continue  # the input is still lost beside the threshold
            best, other = sorted((best, latest), key=lambda point: abs(point[1]))
            length = best[0] - best[1] * ((other[0] - best[0]) / (other[1] - best[1]))
            if not best[1] or length == best[0]:
                break
        return best[0]

    def may_try(self, x: Array) -> bool:
        """Thresholds are tried past the usual magnitudes, but not past those asked for."""
        space, usual = self.space, Space(self.space.layout)
        if space.integer or space.bounds or (space.low, space.high) != (usual.low, usual.high):
            return space.holds(x)
        return bool(np.isfinite(x.astype(space.dtype)).all())

    def rounding_at(self, x: Array) -> Array | float:
        """How far the outputs move when each product and power is off in its last bits.

        Where large terms cancel, as in x**2 - x*(x - 1), that is far more than the output's
        own rounding. A comparison would move it too, so nothing is put down to rounding there.
        """
        record = self.record
        if record.stops or record.comparisons or not self._may_cancel():
            return 0.0
        jitters = [self.traced(x, jitter=self.random).numbers for _ in range(_JITTERS)]
        plain = self.traced(x, watching=True).numbers
        if plain is None or any(out is None or out.shape != plain.shape for out in jitters):
            return 0.0
        moves: Array = np.abs(np.array(jitters) - plain).max(axis=0)
        return moves

    def _may_cancel(self) -> bool:
        """Whether there is a sum in which two terms have been through a nonlinear step."""
        sums = (value for value in used_values(self.record) if value.sort in ("sum", "linear"))
        return any(sum(term.bent for term in value.operands) > 1 for value in sums)

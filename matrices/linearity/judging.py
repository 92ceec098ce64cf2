"""Comparing the two sides of a law, and telling a real difference from rounding."""

from typing import NamedTuple

import numpy as np

from matrices.linearity.examples import Example
from matrices.linearity.inputs import Array, size
from matrices.linearity.rounding import Rounding

# Rounding error survives one nudge at most about half of the time.
_NUDGES = 32


class Comparison(NamedTuple):
    """The sides of a law for f(x) - f(0). `broken` marks the outputs that are past tolerance."""

    example: Example
    calls: list[tuple[Array, Array]]
    left: Array
    right: Array
    gap: Array
    scale: Array
    broken: Array

    @property
    def shares(self) -> Array:
        """The differences at the broken outputs, as shares of the sizes of those outputs."""
        gap = np.abs(self.gap + 0.0)
        return np.divide(gap, self.scale, out=np.zeros(len(gap)), where=self.broken)


class Judge:
    def __init__(self, rounding: Rounding, random: np.random.Generator) -> None:
        self.rounding, self.random = rounding, random
        self.subject, self.space = rounding.subject, rounding.subject.space
        self.floor = rounding.floor + rounding.drift + rounding.offset_noise
        self.origin = rounding.origin if rounding.origin.any() else None

    def compare(self, example: Example) -> Comparison:
        rounding, combined = self.rounding, example.combined
        calls = [(combined, self.subject(combined))]
        left, extent = self.centred(calls[0][1]), size(combined)
        terms, weight = [], 1.0
        for factor, x in example.terms:
            calls.append((x, self.subject(x)))
            output = self.centred(calls[-1][1])
            if factor != 1:
                output = output * (int(factor.real) if output.dtype.kind == "i" else factor)
            terms.append(output)
            extent, weight = max(extent, abs(factor) * size(x)), weight + abs(factor)
        right = terms[0] if len(terms) == 1 else terms[0] + terms[1]
        gap = left - right
        if gap.dtype.kind == "i":
            gap = self.wrapped(gap)
            scale = np.maximum(np.maximum(np.abs(left + 0.0), np.abs(right + 0.0)), 1)
            allowed = rounding.atol + (0 if rounding.adaptive else rounding.rtol) * scale
            return Comparison(example, calls, left, right, gap, scale, np.abs(gap + 0.0) > allowed)
        scale = rounding.gain * extent
        for output in (left, *terms):
            np.maximum(scale, np.abs(output), out=scale)
        allowed = rounding.rtol * scale + weight * self.floor
        if not example.exact or self.origin is not None:
            allowed += rounding.noise * extent
        return Comparison(example, calls, left, right, gap, scale, np.abs(gap) > allowed)

    def centred(self, output: Array) -> Array:
        return output if self.origin is None else output - self.origin

    def wrapped(self, gap: Array) -> Array:
        """Integers wrap around, so they are compared modulo the range of the narrowest dtype."""
        spare = 64 - 8 * min(dtype.itemsize for dtype in self.subject.dtypes if dtype.kind in "iu")
        return gap << spare >> spare

    def confirmed(self, found: Comparison) -> Comparison | None:
        """The comparison with only the differences that are real, if there are any.

        Shrinking the inputs a little scrambles rounding errors, but hardly moves a real one.
        """
        rounding, example = self.rounding, found.example
        if not rounding.adaptive or found.gap.dtype.kind == "i":
            return found
        if example.exact or example.pinned:
            rounds = not example.exact or self.origin is not None or rounding.drift.any()
            share = 0.01 if rounds else rounding.eps**0.5
            gross = np.abs(found.gap) > share * max(size(found.scale), size(example.combined))
            if example.pinned:
                gross |= np.abs(found.gap) > 0.1 * found.scale
            if (gross := gross & found.broken).any():
                return found._replace(broken=gross)
        # A long sum of like terms errs steadily, and small integers do not move at all,
        # unless the nudge is wide.
        summed = size(found.shares) < self.space.count * rounding.eps and not example.exact
        least = 0.5 if summed or self.space.integer else 0.95
        broken = found.broken
        for factor in self.random.uniform(least, 1, _NUDGES):
            gap = self.compare(example.times(factor, self.space)).gap
            broken = broken & (np.abs(gap / factor - found.gap) < np.abs(found.gap) / 2)
            if not broken.any():
                return None
        return found._replace(broken=broken)

    def disagreement(self, first: Array, second: Array) -> Array:
        """Where two outputs for one input differ by more than a reordered sum could."""
        rounding = self.rounding
        rtol = 0 if first.dtype.kind == "i" and rounding.adaptive else rounding.rtol
        allowed = rtol * size(self.centred(first)) + rounding.floor
        return np.abs(first - second + 0.0) > allowed  # type: ignore[no-any-return]

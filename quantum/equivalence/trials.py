"""Running two circuits on one input, in floats, and measuring how far apart they end."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from quantum.equivalence import mixtures
from quantum.equivalence.branches import Branches, numbered
from quantum.equivalence.pairs import Pair
from quantum.equivalence.steps import Step, last_measurements
from quantum.evaluation.arrays.amplitudes import Array

# Keeping only so many entries often shows a difference before the branches multiply.
_FIRST_TRIES = (2**19, 2**22)


def tried(pair: Pair, start: Callable[[], Branches], tolerance: float) -> Trial:
    """A trial whose distance is the true one, or at least is past the tolerance."""
    for kept in _FIRST_TRIES:
        trial = Trial(pair, lambda kept=kept: replace(start(), kept=kept))  # type: ignore[misc]
        if all(trial.whole) or trial.distance > tolerance:
            return trial
        del trial
    return Trial(pair, start)


class Trial:
    """`start` makes the input, of norm 1. It is called for each side, since an input is large.

    A measurement that ends both circuits is not made: its qubit's axis tells the results apart.
    Unless both sides stay `whole`, the true distance may be more than the one found.
    """

    def __init__(self, pair: Pair, start: Callable[[], Branches], *, classical: bool = False):
        left, ours = _without_readout(pair.left, pair.observed.keys())
        right, theirs = _without_readout(pair.right, pair.observed.values())
        sides = [start().after(steps, classical=classical) for steps in (left, right)]
        self.whole, self.distance = [side.whole for side in sides], 0.0
        if not any(self.whole):
            return
        self._read = sorted(
            bit
            for bit in pair.seen_bits & ours.keys() & theirs.keys()
            if ours[bit] in sides[0].axes and theirs[bit] in sides[1].axes
        )
        self._keyed = sorted(pair.seen_bits.difference(self._read))
        for k, readout in enumerate((ours, theirs)):
            for bit in readout.keys() & self._keyed:
                sides[k] = sides[k].measured(readout[bit], bit)
        # A qubit that has a sure value in every branch of both is compared as a bit is.
        ends = pair.observed.items()
        spread = {q: p for q, p in ends if q in sides[0].axes or p in sides[1].axes}
        sure = {q: p for q, p in ends if q not in spread}
        tables = [
            np.hstack([side.bits[:, self._keyed], side.values[:, list(qubits)]])
            for side, qubits in zip(sides, (sure, sure.values()), strict=True)
        ]
        table = np.vstack(tables)
        groups, firsts = numbered(table)
        self._keys = table[firsts, : len(self._keyed)]
        axes = [*(ours[bit] for bit in self._read), *spread]
        self._factors = [
            self._blocks(sides.pop(0), axes, groups[: len(tables[0])]),
            self._blocks(
                sides.pop(),
                [*(theirs[bit] for bit in self._read), *spread.values()],
                groups[len(tables[0]) :],
            ),
        ]
        if all(self.whole):
            self._squares = mixtures.squared_distances(*self._factors)
        else:
            self._squares = mixtures.squared_excesses(*self._factors[:: 1 if self.whole[1] else -1])
        self.distance = float(self._squares.sum()) ** 0.5

    def _blocks(self, side: Branches, axes: list[int], groups: Array) -> Array:
        """For each classical result, the factor of the density matrix of the observed qubits."""
        side = side.woken(axes)
        results, height = 2 ** len(self._read), 2 ** (len(axes) - len(self._read))
        rows = side.ordered(axes).reshape(len(side.array), results, height, -1)
        stacks = side.stacked(rows, groups, len(self._keys))
        return stacks.transpose(0, 2, 3, 1, 4).reshape(len(stacks) * results, height, -1)

    def difference(self, registers: Sequence[range]) -> str:
        """In words, at the result that is furthest apart. Bits are as in Qiskit's counts."""
        group, index = divmod(int(self._squares.argmax()), 2 ** len(self._read))
        digits = dict(zip(self._keyed, self._keys[group].astype(int).tolist(), strict=True))
        digits |= {bit: index >> shift & 1 for shift, bit in enumerate(self._read[::-1])}
        words = ("".join(str(digits.get(bit, "-")) for bit in x[::-1]) for x in registers[::-1])
        alike = np.flatnonzero((self._keys == self._keys[group]).all(axis=1))
        blocks = alike * 2 ** len(self._read) + index
        chances = [sum(mixtures.squared_norm(x[k]) for k in blocks) for x in self._factors]
        result = " ".join(words) if digits else ""
        if all(self.whole):
            return mixtures.float_difference(result, chances, self.distance)
        what = (
            f"the result {result}, or its state, differs" if result else "the final states differ"
        )
        return f"{what} (distance {self.distance:.3g} or more)"


def _without_readout(
    steps: Sequence[Step], observed: Collection[int]
) -> tuple[list[Step], dict[int, int]]:
    """The steps less those that last touch both a bit and an unobserved qubit; and those pairs."""
    last = {bit: k for k, step in enumerate(steps) for bit in step.bits}
    seen, ends = set(observed), last_measurements(steps).items()
    late = {
        k: (bit, q) for q, k in ends for bit in steps[k].bits if last[bit] == k and q not in seen
    }
    return [step for k, step in enumerate(steps) if k not in late], dict(late.values())

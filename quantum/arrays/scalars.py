"""Amplitudes that fit no machine type, such as symbolic ones: an array of `Scalar`s."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

import numpy as np

from logic.scalars import ZERO, Scalar, squared_modulus
from logic.scalars.symbolic import Symbolic
from quantum.arrays.amplitudes import Amplitudes, Array, Meter, Workspace, bits_of
from quantum.arrays.floats import FloatAmplitudes
from quantum.arrays.planning import Plan
from quantum.limits import require_room

_ENTRY_BYTES = 256


class ScalarAmplitudes(Amplitudes):
    """No entry is a float. A zero may be Python's own."""

    def __init__(self, array: Array) -> None:
        self.array = array

    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        require_room(len(qubits) + len(plan.woken), _ENTRY_BYTES)
        work = Workspace(self.array.copy(), qubits, plan.woken)
        for operation in plan.operations:
            view, width = work.facing(operation), len(operation.targets)
            meter(1, view.size + sum(x.cost for x in view.flat if x))
            old = view.copy()
            for j, row in enumerate(operation.matrix.rows):
                total = 0
                for k, entry in row.items():
                    part = old[bits_of(k, width)]
                    total = total + (part if entry == 1 else part * np.array(entry, object))
                view[bits_of(j, width)] = total
        return ScalarAmplitudes(work.array), work.qubits

    def items(self) -> Iterator[tuple[int, Scalar]]:
        return ((k, entry) for k, entry in enumerate(self.array.flat) if entry)

    def squared_norms(self, leading: int) -> Array:
        sums = np.full(2**leading, ZERO, object)
        for k, entry in self.items():
            sums[k >> (self.width - leading)] += squared_modulus(entry)
        return sums

    def as_floats(self) -> Amplitudes | None:
        if any(type(entry) is Symbolic for entry in self.array.flat):
            return None
        return FloatAmplitudes(self.array.astype(complex))

    def direction(self) -> Hashable:
        return tuple(k for k, _ in self.items())

    def is_multiple(self, other: ScalarAmplitudes, *, equal: bool) -> bool:
        pairs = [(x, y) for (_, x), (_, y) in zip(self.items(), other.items(), strict=True)]
        return all(x == y if equal else x * pairs[0][1] == y * pairs[0][0] for x, y in pairs)

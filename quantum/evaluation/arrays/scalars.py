"""Amplitudes that fit no machine type, such as symbolic ones: an array of `Scalar`s."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from logic.errors import LimitError
from logic.scalars import ZERO, Scalar, squared_modulus
from logic.scalars.base import as_double
from logic.scalars.functions import almost_never_zero
from logic.scalars.symbolic import Symbolic
from quantum.evaluation.arrays.amplitudes import Amplitudes, Array, Meter, Workspace, bits_of
from quantum.evaluation.arrays.floats import FloatAmplitudes
from quantum.evaluation.arrays.planning import Plan
from quantum.limits import SCALAR_WORK, require_room

_ENTRY_BYTES = 256


class ScalarAmplitudes(Amplitudes):
    """No entry is a float. A zero may be Python's own. `work` is what it took to get here."""

    def __init__(self, array: Array, work: int = 0) -> None:
        self.array, self.work = array, work

    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        require_room(len(qubits) + len(plan.woken), _ENTRY_BYTES)
        work = Workspace(self.array.copy(), qubits, plan.woken)
        spent = self.work
        for operation in plan.operations:
            view, width = work.facing(operation), len(operation.targets)
            steps = view.size // 4 + _cost(view.flat)
            _require_feasible(spent := spent + steps)
            meter(1, steps)
            old = view.copy()
            for j, row in enumerate(operation.matrix.rows):
                total = 0
                for k, entry in row.items():
                    part = old[bits_of(k, width)]
                    total = total + (part if entry == 1 else part * np.array(entry, object))
                view[bits_of(j, width)] = total
        return ScalarAmplitudes(work.array, spent), work.qubits

    def items(self) -> Iterator[tuple[int, Scalar]]:
        return ((k, entry) for k, entry in enumerate(self.array.flat) if entry)

    def squared_norms(self, leading: int) -> Array:
        _require_feasible(self.work + 4 * _cost(self.array.flat))
        sums = np.full(2**leading, ZERO, object)
        for k, entry in self.items():
            sums[k >> (self.width - leading)] += squared_modulus(entry)
        return sums

    def as_floats(self) -> Amplitudes | None:
        if any(type(x) is Symbolic or as_double(x) is None for _, x in self.items()):
            return None
        return FloatAmplitudes(self.array.astype(complex))

    def direction(self) -> Hashable:
        return tuple(k for k, _ in self.items())

    def is_multiple(self, other: ScalarAmplitudes, *, equal: bool) -> bool:
        pairs = [(x, y) for (_, x), (_, y) in zip(self.items(), other.items(), strict=True)]
        # Cross products with an entry that is secretly zero would show nothing.
        sure = (pair for pair in pairs if not equal and all(map(almost_never_zero, pair)))
        if (pivot := next(sure, None)) is None:
            return all(x == y for x, y in pairs)
        return all(x * pivot[1] == y * pivot[0] for x, y in pairs)


def _cost(entries: Iterable[Scalar]) -> int:
    """Long scalars count for more than their length, since they will have to be squared."""
    return sum(1 + entry.cost + entry.cost**2 // 16 for entry in entries if entry)


def _require_feasible(work: int) -> None:
    if work > SCALAR_WORK:
        raise LimitError(
            f"these exact amplitudes take more than the limit of {SCALAR_WORK:,} operations",
            notes=["angles that are rational multiples of pi are quick, and so are floats"],
        )

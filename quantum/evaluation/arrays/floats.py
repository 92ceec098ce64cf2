"""Amplitudes in floats."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache

import numpy as np

from logic.scalars import Float, Scalar
from quantum import limits
from quantum.evaluation.arrays.amplitudes import Amplitudes, Array, Meter, Workspace
from quantum.evaluation.arrays.fusion import dense, fused, multiply
from quantum.evaluation.arrays.planning import Plan
from quantum.evaluation.arrays.sweeping import pool_for, sweep
from quantum.limits import FLOAT_BYTES, SAFE_SQUARES, require_room

# On a shorter array, multiplying operations out costs as much as applying them.
FEWEST_FUSING_QUBITS = 11
_METERED = 256
# The square root of the length of an array, at most.
_LONGEST_SIDE = 2**14


class FloatAmplitudes(Amplitudes):
    def __init__(self, array: Array) -> None:
        self.array = array

    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        width = len(qubits) + len(plan.woken)
        require_room(width, FLOAT_BYTES)
        work = Workspace.on_copy(self.array, qubits, plan.woken)
        with np.errstate(all="ignore"), pool_for(width) as pool:
            if width < FEWEST_FUSING_QUBITS:
                for start in range(0, len(plan.operations), _METERED):
                    operations = plan.operations[start : start + _METERED]
                    for operation in operations:
                        multiply(work.facing(operation), dense(operation.matrix))
                    meter(len(operations), 0)
            else:
                for gate in fused(plan.operations, work.asleep):
                    sweep(work, gate, pool)
                    meter(gate.count, 0)
            if not np.isfinite(work.array.sum()) and not np.isfinite(work.array).all():
                Float(np.inf)  # which refuses it
        return FloatAmplitudes(work.array), work.qubits

    def items(self) -> Iterator[tuple[int, Scalar]]:
        flat = self.array.ravel()
        indices = np.flatnonzero(flat)
        return zip(indices.tolist(), map(Float, flat[indices].tolist()), strict=True)

    def squared_norms(self, leading: int) -> Array:
        with np.errstate(all="ignore"):
            squares = np.abs(self.array, order="C" if leading == self.width else "K")
            squares *= squares
            if len(squares) > 1 or not squares.size >> FEWEST_FUSING_QUBITS:
                return squares.sum(axis=(0, *range(1 + leading, squares.ndim))).reshape(-1)  # type: ignore[no-any-return]
            # Halves are added, the farthest apart first: NumPy's sum is slow over many short axes.
            for axis in sorted(range(1 + leading, squares.ndim), key=lambda k: -squares.strides[k]):
                squares, other = np.split(squares, 2, axis)
                squares += other
        return squares.ravel()

    def as_floats(self) -> Amplitudes:
        return self

    def direction(self) -> Hashable:
        return direction_of(self.array)

    def is_multiple(self, other: FloatAmplitudes, *, equal: bool) -> bool:
        if equal:
            return np.array_equal(self.array, other.array)
        mine, theirs = _unit(self.array), _unit(other.array)
        gap = np.linalg.norm(theirs - np.vdot(mine, theirs) * mine)
        return bool(gap <= limits.PARALLEL and mine.any() == theirs.any())


def direction_of(array: Array) -> float:
    """The overlap with a product of two vectors that no circuit is likely to be related to."""
    rows = _unit(array).reshape(1 << array.size.bit_length() // 2, -1)
    overlap = _yardstick()[: len(rows)] @ rows @ _yardstick()[-rows.shape[1] :]
    return round(float(abs(overlap)), 7)


@cache
def _yardstick() -> Array:
    return np.random.default_rng(0).standard_normal(2 * _LONGEST_SIDE).view(complex)


def _unit(array: Array) -> Array:
    flat = array.ravel()
    if SAFE_SQUARES[0] < (square := np.vdot(flat, flat).real) < SAFE_SQUARES[1]:
        return (flat.view(float) * square**-0.5).view(complex)  # type: ignore[no-any-return]
    if largest := np.abs(flat).max():
        flat = (flat.view(float) / largest).view(complex)
        flat /= np.linalg.norm(flat)
    return flat

"""Amplitudes in floats. Neighbouring operations are multiplied out, to pass over the array less."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator
from functools import lru_cache

import numpy as np

from logic.scalars import Float, Scalar
from quantum import limits
from quantum.evaluation.arrays.actions import Matrix, Operation
from quantum.evaluation.arrays.amplitudes import Amplitudes, Array, Meter, Workspace
from quantum.evaluation.arrays.planning import Plan
from quantum.limits import FLOAT_BYTES, require_room

FUSED_QUBITS = 5
# On a shorter array, multiplying operations out costs as much as applying them.
FEWEST_FUSING_QUBITS = 11
PIECE_QUBITS = 12
ROW_QUBITS = 5
_LOOK_AHEAD = 256
_LONGEST_BLOCK = 4_096


class FloatAmplitudes(Amplitudes):
    def __init__(self, array: Array) -> None:
        self.array = array

    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        width = len(qubits) + len(plan.woken)
        require_room(width, FLOAT_BYTES)
        work = Workspace(self.array.copy(), qubits, plan.woken)
        with np.errstate(all="ignore"):
            for block, touched in _blocks(plan.operations):
                if width < FEWEST_FUSING_QUBITS or len(touched) > FUSED_QUBITS:
                    for operation in block:
                        _apply(work, operation)
                else:
                    _apply_fused(work, block, touched)
                meter(len(block), 0)
            if not np.isfinite(work.array.sum()) and not np.isfinite(work.array).all():
                Float(np.inf)  # which refuses it
        return FloatAmplitudes(work.array), work.qubits

    def items(self) -> Iterator[tuple[int, Scalar]]:
        flat = self.array.ravel()
        indices = np.flatnonzero(flat)
        return zip(indices.tolist(), map(Float, flat[indices].tolist()), strict=True)

    def squared_norms(self, leading: int) -> Array:
        with np.errstate(all="ignore"):
            squares = np.abs(self.array)
            squares *= squares
            sums: Array = squares.sum(axis=(0, *range(1 + leading, squares.ndim)))
        return sums.reshape(-1)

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
    return round(float(abs(np.vdot(_yardstick(array.size), _unit(array)))), 7)


@lru_cache(maxsize=2)
def _yardstick(size: int) -> Array:
    """A vector that is unrelated to any that a circuit is likely to make."""
    return np.random.default_rng(0).standard_normal(2 * size).view(complex)


def _unit(array: Array) -> Array:
    flat = array.ravel()
    if largest := np.abs(flat).max():
        flat = (flat.view(float) / largest).view(complex)
        flat /= np.linalg.norm(flat)
    return flat


def _dense(matrix: Matrix) -> Array:
    if (dense := matrix.forms.get(complex)) is None:
        dense = matrix.forms[complex] = np.zeros((len(matrix.rows),) * 2, complex)
        for j, row in enumerate(matrix.rows):
            for k, entry in row.items():
                dense[j, k] = complex(entry)
    return dense


def _apply(work: Workspace, operation: Operation) -> None:
    view, dense = work.facing(operation), _dense(operation.matrix)
    view[...] = (dense @ view.reshape(len(dense), -1)).reshape(view.shape)


def _apply_fused(work: Workspace, block: list[Operation], touched: list[int]) -> None:
    work.wake(touched)
    touched.sort(key=work.qubits.index)
    size = 2 ** len(touched)
    columns = Workspace(np.eye(size, dtype=complex).reshape(size, *[2] * len(touched)), touched, {})
    for operation in block:
        _apply(columns, operation)
    matrix = columns.array.reshape(size, size).T
    # Each piece fits in the cache, and goes back to its own memory with its axes in a new order.
    others = [qubit for qubit in work.qubits if qubit not in touched]
    cut = max(0, len(work.qubits) - PIECE_QUBITS)
    outer, rest = others[:cut], others[cut:]
    # BLAS would share a longer product among threads, which costs more than it saves.
    stacked = max(0, len(rest) - ROW_QUBITS)
    inner = rest[:stacked] + touched + rest[stacked:]
    # Both views end with the array's first axis, along which there may be several vectors.
    source = work.fronted(outer + inner)
    target = work.fronted(outer + [qubit for qubit in work.qubits if qubit not in outer])
    for piece in np.ndindex(source.shape[: len(outer)]):
        product = matrix @ source[piece].reshape(2**stacked, size, -1)
        target[piece] = product.reshape(target.shape[len(outer) :])
    renamed = iter(inner)
    work.qubits = [qubit if qubit in outer else next(renamed) for qubit in work.qubits]


def _blocks(operations: list[Operation]) -> Iterator[tuple[list[Operation], list[int]]]:
    """Groups on a few qubits each. An operation may overtake those that share no qubit with it."""
    pending = deque(operations)
    while pending:
        block = [pending.popleft()]
        touched = set(block[0].qubits)
        passed: list[Operation] = []
        blocked: set[int] = set()
        while pending and len(passed) < _LOOK_AHEAD and len(block) < _LONGEST_BLOCK:
            qubits = (operation := pending.popleft()).qubits
            if blocked.isdisjoint(qubits) and len(touched.union(qubits)) <= FUSED_QUBITS:
                touched.update(qubits)
                block.append(operation)
            else:
                blocked.update(qubits)
                passed.append(operation)
                if len(touched) >= FUSED_QUBITS and touched <= blocked:
                    break
        pending.extendleft(reversed(passed))
        yield block, list(touched)

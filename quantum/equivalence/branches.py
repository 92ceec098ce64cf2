"""Taking every branch of a circuit through the array kernels at once, as the rows of one array."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from logic.errors import LimitError
from logic.scalars import ZERO
from quantum import limits
from quantum.equivalence.mixtures import NOISE, squared_norms, triangles
from quantum.equivalence.steps import Step, holds
from quantum.evaluation.arrays.actions import Operation
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.arrays.exact import exact_amplitudes
from quantum.evaluation.arrays.floats import FloatAmplitudes
from quantum.evaluation.arrays.planning import AXIS, Bits, Plan, plan

MOST_ENTRIES = limits.MEMORY_BYTES // (3 * limits.FLOAT_BYTES)
# So many operations are done between two searches for qubits that have become classical.
_STRETCH = 24
_FEW_ROWS = 4
# For one stretch of gates, or one mixture: a few minutes.
_MOST_WORK, _FACTORING = 2**37, 16


@dataclass
class Branches:
    """Row k is a state, whose squared norm is its probability, and has the classical `bits[k]`.

    After its first axis `array` has one for each qubit of `axes`. Any other qubit q is surely
    `values[k, q]`. The entries are complex floats, or `Scalar`s. No array is changed in place.

    More entries than the `room` are refused. Past those that are `kept`, the least likely rows
    are dropped, and the rest are then no longer `whole`.
    """

    array: Array
    axes: list[int]
    values: Array
    bits: Array
    room: int = MOST_ENTRIES
    kept: int = MOST_ENTRIES
    whole: bool = True

    @classmethod
    def of_state(cls, state: Array, axes: Sequence[int], qubits: int, bits: int) -> Branches:
        """The other qubits are 0, and so are the bits."""
        array = state.reshape(1, *[2] * len(axes))
        return cls(array, list(axes), np.zeros((1, qubits), bool), np.zeros((1, bits), bool))

    def after(self, steps: Iterable[Step], *, classical: bool = False) -> Branches:
        """With `classical`, a qubit loses its axis whenever it is found to have a sure value."""
        merged = _FEW_ROWS
        for (measures, condition), run in groupby(steps, lambda x: (not x.gate, x.condition)):
            for group in ([step] for step in run) if measures else [list(run)]:
                chosen = condition and holds(condition, self.bits)
                if chosen is None or chosen.all():
                    self = self._after(group, classical)
                elif chosen.any():
                    self = self._rows(chosen)._after(group, classical)._beside(self._rows(~chosen))
                if len(self.array) >= 2 * merged and self.array.dtype != object:
                    self = self._merged()
                    merged = max(_FEW_ROWS, len(self.array))
        return self

    def _after(self, group: list[Step], classical: bool) -> Branches:
        if not group[0].qubits:
            bits = self.bits.copy()
            bits[:, group[0].bit] = group[0].value
            return replace(self, bits=bits)
        if not group[0].gate:
            return self.measured(group[0].qubits[0], group[0].bit)
        operations = [operation for step in group for operation in step.operations()]
        if not classical:
            return self._applied(operations)
        for start in range(0, len(operations), _STRETCH):
            self = self._applied(operations[start : start + _STRETCH])._settled()
        return self

    def _applied(self, operations: list[Operation]) -> Branches:
        touched = {qubit for operation in operations for qubit in operation.qubits}
        varying = np.flatnonzero(self.values.any(axis=0) != self.values.all(axis=0)).tolist()
        most = max(1, self.kept >> len(touched.union(self.axes)))
        if self.kept < MOST_ENTRIES and len(self.array) > most:
            ranks = np.argsort(np.argsort(-squared_norms(self.array)))
            self = replace(self._rows(ranks < most), whole=False)
        self = self.woken(touched.intersection(varying))
        steps = plan(operations, self.first_row())
        self._require_room(self.array.size << len(steps.woken))
        _require_time(len(steps.operations) * self.array.size << len(steps.woken))
        values = self.values.copy()
        for qubit in touched:
            values[:, qubit] = steps.bits[qubit] == 1
        if self.array.dtype == object:
            array, axes = _exactly(self.array, self.axes, steps)
        else:
            amplitudes, axes = FloatAmplitudes(self.array).after(steps, self.axes, _unmetered)
            array = amplitudes.array
        return replace(self, array=array, axes=axes, values=values)

    def first_row(self) -> Bits:
        bits = self.values[0].astype(np.uint8)
        bits[self.axes] = AXIS
        return bytes(bits)

    def _settled(self) -> Branches:
        likely = (np.abs(self.array) ** 2 > NOISE / self.array.size**0.5).any(axis=0)
        indices = np.flatnonzero(likely)
        varying = int(np.bitwise_or.reduce(indices ^ indices[0]))
        for shift, qubit in enumerate(self.axes[::-1]):
            if not varying >> shift & 1:
                self = self._split(qubit)
        return self

    def woken(self, qubits: Iterable[int]) -> Branches:
        """The same states, in which these qubits have axes."""
        if not (new := [qubit for qubit in qubits if qubit not in self.axes]):
            return self
        self._require_room(self.array.size << len(new))
        rows, *rest = self.array.shape
        array = zeros((rows, *[2] * len(new), *rest), self.array)
        array[(np.arange(rows), *self.values[:, new].T.astype(int))] = self.array
        values = self.values.copy()
        values[:, new] = False
        return replace(self, array=array, axes=new + self.axes, values=values)

    def measured(self, qubit: int, bit: int | None) -> Branches:
        """The qubit's value goes to the bit; without one, the qubit is reset."""
        self = self._split(qubit)
        values, bits = self.values.copy(), self.bits.copy()
        if bit is None:
            values[:, qubit] = False
        else:
            bits[:, bit] = values[:, qubit]
        return replace(self, values=values, bits=bits)

    def _split(self, qubit: int) -> Branches:
        if qubit not in self.axes:
            return self
        rest = [other for other in self.axes if other != qubit]
        array = self.ordered([qubit]).reshape(-1, *[2] * len(rest))
        values, bits = (np.repeat(table, 2, axis=0) for table in (self.values, self.bits))
        values[1::2, qubit] = True
        split = replace(self, array=array, axes=rest, values=values, bits=bits)
        split._require_room(array.size)
        if array.dtype == object:
            return split._rows(np.count_nonzero(array.reshape(len(array), -1), axis=1) > 0)
        return split._rows(squared_norms(array) > NOISE)

    def ordered(self, axes: Sequence[int]) -> Array:
        """The array with the axes of these qubits first, after that of the rows."""
        order = [*axes, *(qubit for qubit in self.axes if qubit not in axes)]
        return self.array.transpose(0, *(1 + self.axes.index(qubit) for qubit in order))

    def _rows(self, chosen: Array) -> Branches:
        if chosen.all():
            return self
        return replace(
            self, array=self.array[chosen], values=self.values[chosen], bits=self.bits[chosen]
        )

    def _beside(self, other: Branches) -> Branches:
        self, other = self.woken(other.axes), other.woken(self.axes)
        self._require_room(self.array.size + other.array.size)
        array = np.concatenate([self.array, other.ordered(self.axes)])
        values, bits = np.vstack([self.values, other.values]), np.vstack([self.bits, other.bits])
        return replace(
            self, array=array, values=values, bits=bits, whole=self.whole and other.whole
        )

    def _merged(self) -> Branches:
        """Rows that differ in nothing classical are a mixture: its rank of them will do."""
        groups, firsts = numbered(np.hstack([self.values, self.bits]))
        if len(firsts) == len(groups):
            return self
        stacks = self.stacked(self.array.reshape(len(groups), -1), groups, len(firsts))
        _require_time(_FACTORING * stacks.size * min(stacks.shape[1:]))
        _, sizes, mixing = np.linalg.svd(triangles(stacks.swapaxes(1, 2)), full_matrices=False)
        kept = sizes**2 > NOISE
        array = (mixing.conj() @ stacks)[kept].reshape(-1, *self.array.shape[1:])
        rows = firsts[np.nonzero(kept)[0]]
        return replace(self, array=array, values=self.values[rows], bits=self.bits[rows])

    def stacked(self, rows: Array, groups: Array, count: int) -> Array:
        """The rows of each of so many groups, with zeros to make the groups of one size."""
        if len(rows) == count and (groups == np.arange(count)).all():
            return rows[:, np.newaxis]
        order = np.argsort(groups, kind="stable")
        places = np.empty(len(groups), int)
        places[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
        depth = int(places.max()) + 1
        self._require_room(count * depth * rows[0].size)
        stacks = np.zeros((count, depth, *rows.shape[1:]), complex)
        stacks[groups, places] = rows
        return stacks

    def _require_room(self, entries: int) -> None:
        if entries + (self.values.size + self.bits.size) // limits.FLOAT_BYTES > self.room:
            raise too_many_entries(entries)


def _unmetered(operations: int, steps: int) -> None:
    """The limits on gates and on memory bound this work."""


def too_many_entries(entries: int) -> LimitError:
    return LimitError(
        f"following every branch would need {limits.memory(3 * limits.FLOAT_BYTES * entries)} "
        f"of memory, or more; the limit is {limits.memory(limits.MEMORY_BYTES)}"
    )


def _require_time(work: int) -> None:
    if work > _MOST_WORK:
        raise LimitError(
            "what is left of the circuits after cancelling takes more than the limit of "
            f"2^{_MOST_WORK.bit_length() - 1} operations on amplitudes"
        )


def numbered(table: Array) -> tuple[Array, Array]:
    """A number for each row of bits, the same for equal rows; and the first row of each number."""
    packed = np.packbits(np.pad(table, ((0, 0), (0, 1))), axis=1)
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return numbers, firsts


def zeros(shape: Sequence[int], like: Array) -> Array:
    return np.full(shape, ZERO, object) if like.dtype == object else np.zeros(shape, complex)


def _exactly(rows: Array, axes: list[int], steps: Plan) -> tuple[Array, list[int]]:
    """An exact array has its own use for the first axis, so the rows go one at a time."""
    width = len(axes) + len(steps.woken)
    result, after = zeros((len(rows), 2**width), rows), axes
    for row, target in zip(rows.reshape(len(rows), -1), result, strict=True):
        state = exact_amplitudes(len(axes), {k: x for k, x in enumerate(row) if x})
        state, after = state.after(steps._replace(woken=dict(steps.woken)), axes, _unmetered)
        for index, entry in state.items():
            target[index] = entry
    return result.reshape(-1, *[2] * width), after

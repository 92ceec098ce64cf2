"""What every kind of array of amplitudes offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from logic.scalars import Scalar
from quantum.evaluation.arrays.actions import Operation
from quantum.evaluation.arrays.planning import Plan

Array: TypeAlias = NDArray[Any]
# Told how many more operations are done, and how many operations on single scalars they took.
Meter: TypeAlias = Callable[[int, int], None]


class Workspace:
    """An array that is being changed in place. After its first axis, it has one for each qubit."""

    def __init__(self, array: Array, qubits: Iterable[int], asleep: dict[int, int]) -> None:
        self.array = array
        self.qubits = list(qubits)
        self.asleep = asleep
        self._room: Array | None = None

    @classmethod
    def on_copy(cls, array: Array, qubits: Iterable[int], asleep: dict[int, int]) -> Workspace:
        """A single vector starts a longer one, in which it grows: new memory is slow to touch."""
        if len(array) > 1:
            return cls(array.copy(), qubits, asleep)
        room = np.zeros(array.size << len(asleep), array.dtype)
        work = cls(room[: array.size].reshape(array.shape), qubits, asleep)
        work.array[...], work._room = array, room
        return work

    def wake(self, qubits: Iterable[int]) -> None:
        if woken := [qubit for qubit in qubits if qubit in self.asleep]:
            first, *rest = self.array.shape
            shape = (first, *[2] * len(woken), *rest)
            at: Any = (slice(None), *map(self.asleep.pop, woken))
            if self._room is None:
                grown = np.zeros(shape, self.array.dtype)
                grown[at] = self.array
            else:
                grown = self._room[: self.array.size << len(woken)].reshape(shape)
                if any(at[1:]):
                    grown[at], self.array[...] = self.array, 0
            self.array = grown
            self.qubits[:0] = woken

    def fronted(self, qubits: Iterable[int]) -> Array:
        """A view with the axes of these qubits first."""
        front = [1 + self.qubits.index(qubit) for qubit in qubits]
        return self.array.transpose(front + [k for k in range(self.array.ndim) if k not in front])

    def facing(self, operation: Operation) -> Array:
        """A view of the part that the controls choose, with the axes of the targets first."""
        if self.asleep:
            self.wake(operation.targets)
        view: Array = self.fronted(operation.qubits)[tuple([b for _, b in operation.controls])]
        return view


class Amplitudes(ABC):
    """An immutable vector. After its first axis, `array` has one for each qubit."""

    array: Array

    def with_array(self, array: Array) -> Self:
        """The same kind of vector, on a view of part of the array or of all of it."""
        other = copy(self)
        other.array = array
        return other

    @property
    def width(self) -> int:
        return self.array.ndim - 1

    @abstractmethod
    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        """The result of a plan, if the axes are those of `qubits`; and the qubits of its axes."""

    @abstractmethod
    def items(self) -> Iterator[tuple[int, Scalar]]:
        """Index and value of each entry that is not zero."""

    @abstractmethod
    def squared_norms(self, leading: int) -> Array:
        """For each value of the leading qubits, that of its part: floats, or else `Scalar`s."""

    @abstractmethod
    def as_floats(self) -> Amplitudes | None:
        """None if an entry is symbolic."""

    @abstractmethod
    def direction(self) -> Hashable:
        """A key that is the same for the multiples of a vector, but for a rare rounding."""

    @abstractmethod
    def is_multiple(self, other: Self, *, equal: bool) -> bool:
        """For two vectors of one direction: whether they are multiples, or if asked equal."""


def bits_of(index: int, width: int) -> tuple[int, ...]:
    return tuple([index >> shift & 1 for shift in reversed(range(width))])

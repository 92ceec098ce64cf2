"""Multiplying float operations out into few gates, so that a long array is passed over less."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from itertools import islice

import numpy as np

from logic.scalars import Float
from quantum.evaluation.arrays.actions import Matrix, Operation
from quantum.evaluation.arrays.amplitudes import Array, Workspace

# Each qubit more doubles the arithmetic of a pass, and saves only about a third of the passes.
FUSED_QUBITS = 4
DIAGONAL_QUBITS = 11
_OPERATIONS_AT_ONCE = 4_096
_SAFE = (1e-30, 1e30)
_BITS = np.array([0, 1], complex)


@dataclass(eq=False, slots=True)
class Gate:
    """The product of `count` operations: a matrix, or a diagonal with an axis for each qubit.

    An operation on too many qubits for either is left as it is.
    """

    qubits: tuple[int, ...]
    entries: Array | Operation
    count: int = 1
    is_diagonal: bool = False


def dense(matrix: Matrix) -> Array:
    if (entries := matrix.forms.get(complex)) is None:
        entries = matrix.forms[complex] = np.zeros((len(matrix.rows),) * 2, complex)
        for j, row in enumerate(matrix.rows):
            for k, entry in row.items():
                entries[j, k] = complex(entry)
    return entries


def multiply(view: Array, matrix: Array) -> None:
    """In place, on the first axes."""
    view[...] = (matrix @ view.reshape(len(matrix), -1)).reshape(view.shape)


def fused(operations: Iterable[Operation], asleep: Collection[int] = ()) -> Iterator[Gate]:
    """Gates that do the same in turn. One may overtake those that share no qubit with it.

    Each qubit that wakes doubles the array, so gates go first if none of theirs is still `asleep`.
    """
    remaining = iter(operations)
    while gates := _runs(islice(remaining, _OPERATIONS_AT_ONCE)):
        queues = _Queues(gates)
        while ready := queues.starts(asleep):
            first = ready[0]
            if isinstance(first.entries, Operation):
                queues.take([first])
                yield first
                continue
            block = queues.block(first, FUSED_QUBITS, diagonal=False)
            if first.is_diagonal:
                block = max(queues.block(first, DIAGONAL_QUBITS, diagonal=True), block, key=len)
            queues.take(block)
            yield _product(block)


def sparse(entries: Array) -> Matrix:
    matrix = Matrix({k: Float(x) for k, x in enumerate(row) if x} for row in entries.tolist())
    matrix.forms[complex] = entries
    return matrix


def multiplied(operations: Sequence[Operation], qubits: tuple[int, ...]) -> Array:
    """Their matrix on a few qubits."""
    factors = [_widened(operation, qubits) for operation in reversed(operations)]
    return reduce(np.dot, factors) if factors else np.eye(2 ** len(qubits), dtype=complex)


def as_one(operations: Sequence[Operation], qubits: tuple[int, ...]) -> Operation | None:
    """None if their product may have left a float's range."""
    with np.errstate(all="ignore"):
        largest = np.abs(product := multiplied(operations, qubits)).max(axis=1).tolist()
    is_safe = all(_SAFE[0] < size < _SAFE[1] for size in largest)
    return Operation(sparse(product), qubits) if is_safe else None


def _runs(operations: Iterable[Operation]) -> list[Gate]:
    """Joins each operation to a neighbour that has all its qubits. Most meet NumPy only here."""
    gates: dict[Gate, None] = {}
    last: dict[int, Gate] = {}
    widened = cache(_widened)  # a long circuit repeats its operations
    for operation in operations:
        qubits = operation.qubits
        host = last.get(qubits[0]) if qubits else None
        if host and not isinstance(host.entries, Operation):
            for qubit in qubits[1:]:
                if last.get(qubit) is not host:
                    break
            else:
                host.entries = widened(operation, host.qubits).dot(host.entries)
                host.count += 1
                continue
        gate = Gate(qubits, operation)
        if len(qubits) <= FUSED_QUBITS:
            matrix = widened(operation, qubits)
            for place, qubit in enumerate(qubits):
                if (lone := last.get(qubit)) and len(lone.qubits) == 1:
                    assert not isinstance(lone.entries, Operation)
                    columns = matrix.reshape(len(matrix) << place, 2, -1)
                    matrix = (lone.entries.T @ columns).reshape(matrix.shape)
                    gate.count += lone.count
                    del gates[lone]
            gate.entries = matrix
        gates[gate] = None
        last.update(dict.fromkeys(qubits, gate))
    for gate in gates:
        if not isinstance(gate.entries, Operation):
            matrix = gate.entries
            gate.is_diagonal = np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal())
            if gate.is_diagonal:
                gate.entries = matrix.diagonal().reshape([2] * len(gate.qubits))
    return list(gates)


def _widened(operation: Operation, qubits: tuple[int, ...]) -> Array:
    """Its matrix on these qubits, among which are its own."""
    matrix, targets, controls = operation
    if targets == qubits:
        return dense(matrix)
    tests = controls and tuple([(qubits.index(qubit), bit) for qubit, bit in controls])
    key = (len(qubits), tuple(map(qubits.index, targets)), tests)
    if (found := matrix.forms.get(key)) is None:
        found = matrix.forms[key] = np.concatenate((_BITS, dense(matrix).ravel()))[_layout(*key)]
    return found


@lru_cache(maxsize=1024)
def _layout(width: int, targets: tuple[int, ...], controls: tuple[tuple[int, int], ...]) -> Array:
    """What each entry of a widened matrix is: 0, 1, or from 2 on an entry of the small one."""
    size = 2 ** len(targets)
    columns = _identity(range(width))
    numbers = np.arange(2, 2 + size * size).reshape(size, size)
    multiply(columns.facing(Operation(Matrix(()), targets, controls)), numbers)
    return _matrix_of(columns).real.astype(np.intp)


def _identity(qubits: Sequence[int]) -> Workspace:
    size = 2 ** len(qubits)
    return Workspace(np.eye(size, dtype=complex).reshape(size, *[2] * len(qubits)), qubits, {})


def _matrix_of(columns: Workspace) -> Array:
    return columns.array.reshape(len(columns.array), -1).T


def spread(gate: Gate, qubits: Sequence[int]) -> Array:
    """The diagonal of a gate, to be broadcast over axes of these qubits."""
    assert not isinstance(gate.entries, Operation)
    order = [gate.qubits.index(qubit) for qubit in qubits if qubit in gate.qubits]
    return gate.entries.transpose(order).reshape([1 + (qubit in gate.qubits) for qubit in qubits])


def _product(block: list[Gate]) -> Gate:
    if len(block) == 1:
        return block[0]
    qubits = tuple({qubit: None for gate in block for qubit in gate.qubits})
    count = sum(gate.count for gate in block)
    if all(gate.is_diagonal for gate in block):
        diagonal = np.ones([1] * len(qubits), complex)
        for gate in block:
            diagonal = diagonal * spread(gate, qubits)
        return Gate(qubits, diagonal, count, is_diagonal=True)
    columns = _identity(qubits)
    for gate in block:
        assert not isinstance(gate.entries, Operation)
        if gate.is_diagonal:
            columns.array *= spread(gate, qubits)
        else:
            multiply(columns.fronted(gate.qubits), gate.entries)
    return Gate(qubits, _matrix_of(columns), count)


class _Queues:
    """The gates that wait on each qubit. A gate is ready when it is first on all of its own."""

    def __init__(self, gates: list[Gate]) -> None:
        self._avoided: Collection[int] = ()
        self._numbers = {gate: k for k, gate in enumerate(gates)}
        self._scalars = deque(gate for gate in gates if not gate.qubits)
        self._waiting: dict[int, deque[Gate]] = {}
        for gate in gates:
            for qubit in gate.qubits:
                self._waiting.setdefault(qubit, deque()).append(gate)

    def starts(self, asleep: Collection[int]) -> list[Gate]:
        """Ready gates. If some need none of these qubits, so does the whole of the next block."""
        for self._avoided in (asleep, ()):
            if ready := self.ready():
                break
        return ready

    def ready(self) -> list[Gate]:
        """In their first order."""
        if self._scalars:
            return [self._scalars[0]]
        heads: dict[Gate, int] = {}
        for qubit, queue in self._waiting.items():
            if queue and qubit not in self._avoided:
                heads[queue[0]] = heads.get(queue[0], 0) + 1
        found = [gate for gate, places in heads.items() if places == len(gate.qubits)]
        return sorted(found, key=self._numbers.__getitem__)

    def take(self, gates: Iterable[Gate]) -> None:
        for gate in gates:
            if not gate.qubits:
                self._scalars.popleft()
            for qubit in gate.qubits:
                self._waiting[qubit].popleft()

    def block(self, first: Gate, most: int, *, diagonal: bool) -> list[Gate]:
        """Gates that can come next, from a ready one, on at most so many qubits. None is taken."""
        block: list[Gate] = []
        touched: set[int] = set()
        gate: Gate | None = first
        while gate:
            self.take([gate])
            block.append(gate)
            touched.update(gate.qubits)
            gate = self._nearest(touched, most, diagonal)
        for gate in reversed(block):
            if not gate.qubits:
                self._scalars.appendleft(gate)
            for qubit in gate.qubits:
                self._waiting[qubit].appendleft(gate)
        return block

    def _nearest(self, touched: set[int], most: int, diagonal: bool) -> Gate | None:
        """Best is a gate that needs no new qubit, and then one that the block's own wait for."""
        heads = (queue[0] for qubit in touched if (queue := self._waiting[qubit]))
        wanted = {qubit for gate in heads for qubit in gate.qubits}
        best, least = None, (True, most + 1)
        for gate in self.ready():
            size = len(touched.union(gate.qubits))
            if size <= most and (gate.is_diagonal or not diagonal):
                if size == len(touched):
                    return gate
                if (cost := (wanted.isdisjoint(gate.qubits), size)) < least:
                    best, least = gate, cost
        return best

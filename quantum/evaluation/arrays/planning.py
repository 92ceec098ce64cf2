"""Following the qubits that are surely 0 or surely 1, which need no axis in an array."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from quantum.evaluation.arrays.actions import Matrix, Operation

# For each of some qubits: its bit, or AXIS if it has one.
Bits = bytes
AXIS = 2


class Plan(NamedTuple):
    """`operations` touch only qubits with an axis, and those in `woken`, which start at a bit."""

    operations: list[Operation]
    woken: dict[int, int]
    bits: Bits


def axes_of(bits: Bits) -> list[int]:
    """The qubits that have an axis."""
    axes, qubit = [], -1
    while (qubit := bits.find(AXIS, qubit + 1)) >= 0:
        axes.append(qubit)
    return axes


def plan(operations: Iterable[Operation], start: Bits) -> Plan:
    bits = bytearray(start)
    kept: list[Operation] = []
    woken: dict[int, int] = {}
    asleep, remaining = len(bits) - bits.count(AXIS), iter(operations)
    for operation in remaining:
        if len(woken) == asleep:
            kept += [operation, *remaining]
            break
        matrix, targets, controls = operation
        if controls:
            if any(bits[qubit] == 1 - bit for qubit, bit in controls):
                continue
            controls = tuple([pair for pair in controls if bits[pair[0]] == AXIS])
        known = bytes([bits[qubit] for qubit in targets])
        if known.count(AXIS) < len(known):
            if (key := (known, bool(controls))) not in matrix.forms:
                matrix.forms[key] = _restricted(matrix, *key)
            part, after = matrix.forms[key]
            for qubit, old, new in zip(targets, known, after, strict=True):
                bits[qubit] = new
                if new == AXIS != old:
                    woken[qubit] = old
            if part is None:
                continue
            matrix, targets = part, tuple([qubit for qubit in targets if bits[qubit] == AXIS])
        unchanged = matrix is operation.matrix and controls == operation.controls
        kept.append(operation if unchanged else Operation(matrix, targets, controls))
    return Plan(kept, woken, bytes(bits))


def _restricted(matrix: Matrix, known: Bits, controlled: bool) -> tuple[Matrix | None, Bits]:
    """The matrix on the qubits that will have an axis (None for the identity), and the new bits."""
    columns = set(indices_of(known))
    reached = [k for k, row in enumerate(matrix.rows) if not columns.isdisjoint(row)]
    after = bytearray()
    for shift, old in zip(reversed(range(len(known))), known, strict=True):
        seen = {row >> shift & 1 for row in reached} | ({old} if controlled else set())
        after.append(AXIS if old == AXIS or len(seen) > 1 else seen.pop() if seen else old)
    before = bytes(AXIS if new == AXIS else old for old, new in zip(known, after, strict=True))
    renumbered = {column: k for k, column in enumerate(indices_of(before))}
    part = Matrix(
        {renumbered[k]: x for k, x in matrix.rows[row].items() if k in renumbered}
        for row in indices_of(bytes(after))
    )
    return None if part.is_identity else part, bytes(after)


def indices_of(bits: Bits) -> list[int]:
    """The basis states that agree with the bits, in order."""
    indices = [sum(1 << shift for shift, bit in enumerate(reversed(bits)) if bit == 1)]
    for qubit in reversed(axes_of(bits)):
        indices += [index | 1 << len(bits) - 1 - qubit for index in indices]
    return indices

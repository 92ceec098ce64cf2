"""What a function does to the first qubits of any register: small matrices, then a reordering."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from logic.errors import LimitError
from logic.scalars import ONE, Float, Scalar, same
from logic.scalars.base import as_double
from logic.scalars.symbolic import Symbolic
from quantum import limits
from quantum.evaluation.arrays.orders import END, UNMOVED, Order, order_of

_AFTER_THE_FIRST = range(1, END)
_ACTIONS_AT_ONCE = 32


class Matrix:
    """A square matrix on a few qubits, as the non-zero entries of each row.

    `forms` keeps what each kind of array has made of it.
    """

    __slots__ = ("forms", "rows")

    def __init__(self, rows: Iterable[Mapping[int, Scalar]]) -> None:
        self.rows = tuple({k: x for k, x in row.items() if x} for row in rows)
        self.forms: dict[object, Any] = {}

    @property
    def is_identity(self) -> bool:
        rows = enumerate(self.rows)
        return all(len(row) == 1 and k in row and _is_one(row[k]) for k, row in rows)


def _is_one(entry: Scalar) -> bool:
    return entry.value == 1 if type(entry) is Float else entry == ONE


class Operation(NamedTuple):
    """The matrix on the `targets`, wherever each qubit of `controls` has the bit paired with it."""

    matrix: Matrix
    targets: tuple[int, ...]
    controls: tuple[tuple[int, int], ...] = ()

    @property
    def qubits(self) -> tuple[int, ...]:
        if not self.controls:
            return self.targets
        return (*[qubit for qubit, _ in self.controls], *self.targets)

    def moved(self, places: Sequence[int] | Order) -> Operation:
        targets = tuple([places[qubit] for qubit in self.targets])
        controls = self.controls and tuple([(places[q], bit) for q, bit in self.controls])
        return Operation(self.matrix, targets, controls)


class Action(NamedTuple):
    """After the operations, place k holds the qubit `order[k]`.

    The flags say whether a coefficient is a float, whether one is symbolic or out of a float's
    range, and whether every entry of the result is a float whatever the argument.
    """

    operations: tuple[Operation, ...] = ()
    order: Order = UNMOVED
    inexact: bool = False
    symbolic: bool = False
    floods: bool = False

    def spelled_out(self) -> list[Operation]:
        """Its operations, and then its reordering as swaps."""
        return [*self.operations, *(Operation(_SWAP, pair) for pair in self.order.swaps())]


_SWAP = Matrix({k: ONE} for k in (0, 2, 1, 3))


def of_rows(rows: Sequence[Mapping[int, Scalar]]) -> Action:
    """The action of a matrix on the first qubits. A float zero counts among its coefficients."""
    qubits = tuple(range(len(rows).bit_length() - 1))
    if (order := _reordering(rows, len(qubits))) is not None:
        return Action((), order_of(order))
    entries = [x for row in rows for x in row.values()]
    return Action(
        (Operation(Matrix(rows), qubits),),
        inexact=any(x.kind == "float" for x in entries),
        symbolic=any(type(x) is Symbolic or as_double(x) is None for x in entries),
        floods=all(any(type(x) is Float for x in row.values()) for row in rows),
    )


def _reordering(rows: Sequence[Mapping[int, Scalar]], width: int) -> tuple[int, ...] | None:
    """The order of the qubits, if reordering them is all that the matrix does."""
    if any(len(row) != 1 or not same(x, ONE) for row in rows for x in row.values()):
        return None
    sources = [next(iter(row)) for row in rows]
    singles = [sources[1 << k] for k in range(width)]
    if sorted(singles) != [1 << k for k in range(width)]:
        return None
    for row, source in enumerate(sources):
        if source != sum(single for k, single in enumerate(singles) if row >> k & 1):
            return None
    return tuple(width - single.bit_length() for single in reversed(singles))


def in_sequence(actions: Sequence[Action]) -> Action:
    if len(actions) == 1:
        return actions[0]
    if sum(len(action.operations) for action in actions) > limits.OPERATIONS:
        raise LimitError(f"a circuit has more than the limit of {limits.OPERATIONS:,} operations")
    # Short stretches are joined first, since each step costs more once the order is scrambled.
    if len(actions) > _ACTIONS_AT_ONCE:
        starts = range(0, len(actions), _ACTIONS_AT_ONCE)
        return in_sequence([in_sequence(actions[k : k + _ACTIONS_AT_ONCE]) for k in starts])
    operations: list[Operation] = []
    order, inexact, symbolic, floods = UNMOVED, False, False, False
    for action in actions:
        if action.operations:
            stay = order is UNMOVED
            operations += action.operations if stay else [x.moved(order) for x in action.operations]
            inexact |= action.inexact
            symbolic |= action.symbolic
            floods |= action.floods
        if action.order is not UNMOVED:
            order = order.then(action.order)
    return Action(tuple(operations), order, inexact, symbolic, floods)


def by_first_qubit(when_zero: Action, when_one: Action) -> Action:
    """Each action on the qubits after the first, where the first has its bit."""
    if when_zero == when_one:
        lifted = tuple([operation.moved(_AFTER_THE_FIRST) for operation in when_zero.operations])
        return when_zero._replace(operations=lifted, order=when_zero.order.lifted())
    operations = []
    for bit, action in enumerate((when_zero, when_one)):
        for operation in action.spelled_out():
            matrix, targets, controls = operation.moved(_AFTER_THE_FIRST)
            operations.append(Operation(matrix, targets, ((0, bit), *controls)))
    return Action(
        tuple(operations),
        UNMOVED,
        when_zero.inexact or when_one.inexact,
        when_zero.symbolic or when_one.symbolic,
        when_zero.floods and when_one.floods,
    )

"""Finding the part of an input that a faint difference between two circuits comes from.

Each measurement becomes a copy into a new qubit, so that the difference can be run backwards.
This only suggests an input: the circuits themselves are then tried on it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from logic.scalars import ONE
from quantum.equivalence import mixtures
from quantum.equivalence.branches import Branches
from quantum.equivalence.pairs import Pair
from quantum.equivalence.steps import Gate, Step, last_measurements, undone
from quantum.evaluation.arrays.actions import Matrix, Operation
from quantum.evaluation.arrays.amplitudes import Array

# Several arrays of so many entries are held at once.
MOST_QUBITS = 24
_MOST_FACTORING = 2**31
_NOT = Matrix([{1: ONE}, {0: ONE}])


def source(pair: Pair, start: Branches) -> Array | None:
    """A state of the free qubits, not of norm 1. None, or LimitError, if there is no room."""
    written = {step.bit for step in pair.left + pair.right}
    bits = sorted(pair.seen_bits.intersection(written))
    ends = []
    for steps, seen in ((pair.right, pair.observed.values()), (pair.left, pair.observed.keys())):
        whole, holders = _deferred(steps, pair.qubits, seen, bits)
        values = np.zeros((1, len(whole.qubits)), bool)
        end = replace(start, values=values, room=3 << MOST_QUBITS - 1).after([whole])
        end = end.woken(axes := [*holders, *seen])
        axes += [qubit for qubit in end.axes if qubit not in axes]
        ends.append(end.ordered(axes).reshape(2 ** len(bits), 2 ** len(seen), -1))
    right, left = ends
    if max(x.size * min(x.shape[1:]) for x in ends) > _MOST_FACTORING:
        return None
    gap = mixtures.difference(left, right).reshape(1, *[2] * len(axes))
    back = replace(end, array=gap, axes=axes).after(undone([whole])).woken(pair.free)
    return back.ordered(sorted(pair.free)).reshape(2 ** len(pair.free), -1)[:, 0]


def _deferred(
    steps: Sequence[Step], qubits: int, observed: Collection[int], bits: Sequence[int]
) -> tuple[Step, list[int]]:
    """One unitary step on more qubits, and the qubit that ends holding each of the bits."""
    new, last = count(qubits), last_measurements(steps)
    holders: defaultdict[int, int] = defaultdict(new.__next__)
    operations: list[Operation] = []

    def flip(target: int, *controls: tuple[int, int]) -> None:
        wanted = dict(controls)
        if len(wanted) == len(set(controls)):  # else a bit would have to be both 0 and 1
            operations.append(Operation(_NOT, (target,), tuple(wanted.items())))

    for number, step in enumerate(steps):
        tested, value = step.condition or ((), 0)
        if value >> len(tested):
            continue
        when = [(holders[bit], value >> shift & 1) for shift, bit in enumerate(tested)]
        measured = [(qubit, 1) for qubit in step.qubits]
        if step.gate:
            operations += (x._replace(controls=(*when, *x.controls)) for x in step.operations())
        elif step.bit is None:
            flip(record := next(new), *when, *measured)
            flip(step.qubits[0], (record, 1))
        elif any(last.get(qubit) == number and qubit not in observed for qubit in step.qubits):
            holders[step.bit] = step.qubits[0]
        else:
            record = next(new)
            if measured or step.value:
                flip(record, *when, *measured)
            if when:  # elsewhere the bit keeps its value
                flip(record, (holders[step.bit], 1))
                flip(record, (holders[step.bit], 1), *when)
            holders[step.bit] = record
    places = [holders[bit] for bit in bits]
    width = next(new)
    return Step(Gate(operations, width), tuple(range(width))), places

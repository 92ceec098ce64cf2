"""Taking from two circuits what they have in common, even where it is spelled differently.

A few gates go from the front of each whenever they differ only by a gate on each qubit. Those
gates are carried along, and in the end belong to the right circuit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from quantum.equivalence.mixtures import adjoint, squared_norms
from quantum.equivalence.pairs import Pair
from quantum.equivalence.steps import Gate, Step
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.arrays.fusion import multiplied

# A window has at most so many qubits, and so many gates of each circuit on more than one.
_WIDEST, _LONGEST = 3, 16
# Two windows are taken as equal within this share of the tolerance.
_SHARE = 1e-3
_IDENTITY = np.eye(2, dtype=complex)


class Reduced(NamedTuple):
    """The circuits are within `error` of being the same if the `pair` is.

    An input of the pair is what the steps of `prefix` make of an input of the circuits.
    """

    pair: Pair
    prefix: list[Step]
    error: float


def reduced(pair: Pair, tolerance: float) -> Reduced:
    """Only unitary gates go: first ones on qubits that may hold anything, last on observed ones."""
    front = _Cancelling(pair.left, pair.right, pair.free, tolerance)
    front.advance()
    left, right = front.remains()
    prefix = [step for step in front.sides[0].taken() if step.gate]
    rest, error = replace(pair, left=left, right=right, free=frozenset(front.usable)), front.error
    if not pair.is_permuted and front.finishes(range(-pair.bits, pair.qubits), pair.observed):
        return Reduced(replace(rest, left=[], right=[]), prefix, front.error)
    ends = [qubit for qubit, place in pair.observed.items() if qubit == place]
    back = _Cancelling(left[::-1], right[::-1], ends, tolerance - 2 * error, backwards=True)
    back.advance()
    left, right = (back.without_inverses(steps[::-1]) for steps in back.remains())
    return Reduced(replace(rest, left=left, right=right), prefix, error + back.error)


class _Side:
    """A circuit, with how many of the steps on each wire are gone."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = steps
        self.lines: defaultdict[int, list[int]] = defaultdict(list)
        for number, step in enumerate(steps):
            for wire in step.wires:
                self.lines[wire].append(number)
        self.done: defaultdict[int, int] = defaultdict(int)
        self.gone: set[int] = set()

    def at(self, wire: int, done: dict[int, int]) -> int | None:
        line = self.lines[wire]
        return line[done[wire]] if done[wire] < len(line) else None

    def front(self, qubit: int) -> Step | None:
        """The next step on the qubit, unless it waits for another."""
        if (number := self.at(qubit, self.done)) is None:
            return None
        step = self.steps[number]
        return step if all(self.at(wire, self.done) == number for wire in step.wires) else None

    def take(self, qubit: int) -> None:
        number = self.lines[qubit][self.done[qubit]]
        self.gone.add(number)
        for wire in self.steps[number].wires:
            self.done[wire] += 1

    def taken(self) -> list[Step]:
        return [self.steps[number] for number in sorted(self.gone)]

    def window(self, qubits: tuple[int, ...]) -> tuple[list[Step], set[int]]:
        """The next gates within these qubits, and the other qubits that later gates reach."""
        done, inside, count = {q: self.done[q] for q in qubits}, list[Step](), 0
        while count < _LONGEST:
            numbers = {self.at(qubit, done) for qubit in qubits}
            waiting = [(k, self.steps[k]) for k in sorted(k for k in numbers if k is not None)]
            for number, step in waiting:
                if step.is_unitary and all(
                    q in done and self.at(q, done) == number for q in step.qubits
                ):
                    break
            else:
                return inside, {q for _, x in waiting if x.is_unitary for q in x.qubits} - {*done}
            inside.append(step)
            count += len(step.qubits) > 1
            for qubit in step.qubits:
                done[qubit] += 1
        return inside, set()


class _Cancelling:
    """What is gone from the right is what is gone from the left, and then the `carried` gates.

    Going `backwards`, every matrix is transposed.
    """

    def __init__(
        self,
        left: Sequence[Step],
        right: Sequence[Step],
        usable: Iterable[int],
        tolerance: float,
        *,
        backwards: bool = False,
    ) -> None:
        self.sides = _Side(left), _Side(right)
        self.usable, self.tolerance, self.backwards = set(usable), tolerance, backwards
        self.carried: dict[int, Array] = {}
        self.error = 0.0
        self._through = False
        self._failed: dict[tuple[int, ...], tuple[list[int], set[int]]] = {}

    def remains(self) -> tuple[list[Step], list[Step]]:
        left, right = ([x for k, x in enumerate(s.steps) if k not in s.gone] for s in self.sides)
        kept = [(q, self.carried[q]) for q in list(self.carried) if not self._carries_nothing(q)]
        gates = [Step(Gate.of_matrix(x.T if self.backwards else x), (q,)) for q, x in kept]
        return left, gates + right

    def without_inverses(self, steps: list[Step]) -> list[Step]:
        """Within one circuit, a gate and its inverse go if nothing comes between them."""
        kept = dict(enumerate(steps))
        lines: defaultdict[int, list[int]] = defaultdict(lambda: [-1])
        for number, step in enumerate(steps):
            lasts = {lines[qubit][-1] for qubit in step.qubits}
            before = kept.get(last := lasts.pop()) if len(lasts) == 1 else None
            if before and self._undoes(before, step):
                del kept[last], kept[number]
                for qubit in step.qubits:
                    lines[qubit].pop()
            else:
                for qubit in step.qubits:
                    lines[qubit].append(number)
        return list(kept.values())

    def _undoes(self, first: Step, second: Step) -> bool:
        qubits = first.qubits
        if not (first.is_unitary and second.is_unitary) or len(qubits) > 2 * _WIDEST:
            return False
        if sorted(qubits) != sorted(second.qubits):
            return False
        product = self._matrix(second, qubits) @ self._matrix(first, qubits)
        return self._affords(float(np.linalg.norm(product - product[0, 0] * np.eye(len(product)))))

    def finishes(self, wires: Iterable[int], observed: Iterable[int]) -> bool:
        """Whether everything cancels, once measurements and the like are matched too.

        If something is left, that tells nothing: after a measurement not every state can occur.
        """
        self.usable, self._through = set(wires), True
        self.advance()
        empty = all(len(side.gone) == len(side.steps) for side in self.sides)
        return empty and all(map(self._carries_nothing, observed))

    def advance(self) -> None:
        self._absorb(self.usable)
        moved = True
        while moved:
            moved = False
            for qubit in sorted(self.usable):
                while qubit in self.usable and (self._same_step(qubit) or self._windows(qubit)):
                    moved = True

    def _absorb(self, qubits: Iterable[int]) -> None:
        """Gates on one qubit go into the one that is carried."""
        ours, theirs = self.sides
        for qubit in qubits:
            while qubit not in self.carried and (step := ours.front(qubit)):
                if not step.is_unitary or len(step.qubits) > 1 or step != theirs.front(qubit):
                    break
                ours.take(qubit)
                theirs.take(qubit)
            for is_right, side in enumerate(self.sides):
                while (step := side.front(qubit)) and step.is_unitary and len(step.qubits) == 1:
                    gate, held = self._matrix(step, (qubit,)), self.carried.get(qubit, _IDENTITY)
                    self.carried[qubit] = gate @ held if is_right else held @ adjoint(gate)
                    side.take(qubit)

    def _affords(self, error: float) -> bool:
        if error <= _SHARE * self.tolerance and self.error + error <= self.tolerance / 2:
            self.error += error
            return True
        return False

    def _carries_nothing(self, qubit: int, *, but_phases: bool = False) -> bool:
        if (held := self.carried.get(qubit)) is not None:
            (a, b), (c, d) = held.tolist()
            if not self._affords(abs(b) + abs(c) + (0 if but_phases else abs(a - d))):
                return False
            del self.carried[qubit]
        return True

    def _same_step(self, qubit: int) -> bool:
        step, other = (side.front(qubit) for side in self.sides)
        if step is None or step != other or not self.usable.issuperset(step.qubits):
            return False
        resets = step == Step(None, step.qubits) and not self.backwards
        if not (step.is_unitary or resets or self._through):
            return False
        measures = not step.gate and not step.condition
        if resets:
            self.carried.pop(qubit, None)
        elif not all(self._carries_nothing(q, but_phases=measures) for q in step.qubits):
            return False
        for side in self.sides:
            side.take(qubit)
        if resets and not self._through:
            self.usable.remove(qubit)  # it now starts at 0
        else:
            self._absorb(step.qubits)
        return True

    def _windows(self, qubit: int) -> bool:
        fronts = (side.front(qubit) for side in self.sides)
        pending = [set(step.qubits) for step in fronts if step and step.is_unitary]
        for qubits in pending:
            if len(qubits) <= _WIDEST and qubits <= self.usable:
                key = tuple(sorted(qubits))
                state = [side.done[q] for side in self.sides for q in key]
                if key not in self._failed or self._failed[key][0] != state:
                    (left, near), (right, far) = (side.window(key) for side in self.sides)
                    if self._cancel(key, left, right):
                        return True
                    self._failed[key] = state, near | far
                pending += (qubits | {other} for other in sorted(self._failed[key][1]))
        return False

    def _cancel(self, qubits: tuple[int, ...], left: list[Step], right: list[Step]) -> bool:
        """Takes the longest beginnings of two windows that differ by a gate on each qubit."""
        (counts, ours), (lengths, theirs) = (self._products(x, qubits) for x in (left, right))
        held = _tensor(self.carried.get(qubit, _IDENTITY) for qubit in qubits)
        gaps = ((theirs @ held)[np.newaxis] @ adjoint(ours)[:, np.newaxis]).reshape(-1, *held.shape)
        places = (divmod(k, len(theirs)) for k in _likely_products(gaps).tolist() if k)
        for i, j in sorted(places, key=sum, reverse=True):
            factors, error = _factored(gaps[i * len(theirs) + j])
            if self._affords(error):
                self.carried.update(zip(qubits, factors, strict=True))
                for side, steps in zip(
                    self.sides, (left[: counts[i]], right[: lengths[j]]), strict=True
                ):
                    for step in steps:
                        side.take(step.qubits[0])
                self._absorb(qubits)
                return True
        return False

    def _products(self, steps: list[Step], qubits: tuple[int, ...]) -> tuple[list[int], Array]:
        """Lengths and matrices of the beginnings that end in no gate on one qubit."""
        product = np.eye(2 ** len(qubits), dtype=complex)
        counts, products = [0], [product]
        for count, step in enumerate(steps, 1):
            product = self._matrix(step, qubits) @ product
            if len(step.qubits) > 1:
                counts.append(count)
                products.append(product)
        return counts, np.array(products)

    def _matrix(self, step: Step, qubits: tuple[int, ...]) -> Array:
        matrix = _placed(step.gate, tuple(map(qubits.index, step.qubits)), len(qubits))
        return matrix.T if self.backwards else matrix


@lru_cache(maxsize=4096)
def _placed(gate: Gate, places: tuple[int, ...], width: int) -> Array:
    return multiplied([each.moved(places) for each in gate.operations], tuple(range(width)))


def _tensor(factors: Iterable[Array]) -> Array:
    def kron(a: Array, b: Array) -> Array:
        return (a[:, None, :, None] * b[None, :, None, :]).reshape(len(a) * len(b), -1)

    return reduce(kron, factors)


def _by_qubit(matrices: Array) -> Iterator[Array]:
    """For each qubit, the matrices with its row and column as rows: of rank 1 for a product."""
    count, size, _ = matrices.shape
    for before in (2**k for k in range(size.bit_length() - 1)):
        split = matrices.reshape(count, *(before, 2, size // (2 * before)) * 2)
        yield split.transpose(0, 2, 5, 1, 3, 4, 6).reshape(count, 4, -1)


def _likely_products(unitaries: Array) -> Array:
    purities = [squared_norms(x @ adjoint(x)) for x in _by_qubit(unitaries)]
    return np.flatnonzero(np.min(purities, axis=0) > (1 - 1e-6) * unitaries.shape[1] ** 2)


def _factored(unitary: Array) -> tuple[list[Array], float]:
    """A gate for each qubit, and how far the unitary is from their product, up to a phase."""
    factors = []
    for [matrix] in _by_qubit(unitary[np.newaxis]):
        a, b, c, d = matrix[:, np.abs(matrix).argmax() % matrix.shape[1]].tolist()
        # Rounding must not build up into a gate that is not unitary.
        turn = (a * d - b * c) / abs(a * d - b * c)
        factor = np.array([[a, b], [-turn * b.conjugate(), turn * a.conjugate()]])
        factors.append(factor / (abs(a) ** 2 + abs(b) ** 2) ** 0.5)
    product = _tensor(factors)
    overlap = np.vdot(product, unitary)
    return factors, float(np.linalg.norm(unitary - overlap / abs(overlap) * product))

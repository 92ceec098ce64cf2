"""Exact amplitudes in a cyclotomic field: one scalar times an array of integers."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from math import lcm
from typing import NamedTuple

import numpy as np

from logic import limits
from logic.scalars import ONE, ZERO, Scalar, rational, squared_modulus
from logic.scalars.arrays import MACHINE_BOUND
from logic.scalars.base import as_double, too_large
from logic.scalars.cyclotomic import degree, fits, from_integers
from quantum.evaluation.arrays import rings
from quantum.evaluation.arrays.actions import Matrix, Operation
from quantum.evaluation.arrays.amplitudes import Amplitudes, Array, Meter, Workspace, bits_of
from quantum.evaluation.arrays.floats import FloatAmplitudes, direction_of
from quantum.evaluation.arrays.planning import Plan
from quantum.evaluation.arrays.scalars import ScalarAmplitudes
from quantum.limits import FLOAT_BYTES, require_room

_LONG_INTEGER_BYTES = 40


class _Form(NamedTuple):
    """A matrix as `factor` times integers, which stand for their quotient by `denominator`."""

    factor: Scalar
    order: int
    rows: list[dict[int, rings.Terms]]
    denominator: int
    growth: int


class ExactAmplitudes(Amplitudes):
    """No integer exceeds `bound` in size. They are int64 only while that shows that they fit."""

    def __init__(self, array: Array, order: int, factor: Scalar, bound: int) -> None:
        self.array, self.order, self.factor, self.bound = array, order, factor, bound

    def after(self, plan: Plan, qubits: list[int], meter: Meter) -> tuple[Amplitudes, list[int]]:
        forms = [_form(operation.matrix, bool(operation.controls)) for operation in plan.operations]
        order = lcm(self.order, *{form.order for form in forms if form})
        if None in forms or not fits(order):
            return self._as_scalars().after(plan, qubits, meter)
        require_room(len(qubits) + len(plan.woken), 8 * order // 2)
        result = self._lifted(order)
        work = Workspace(result.array, qubits, plan.woken)
        for operation, form in zip(plan.operations, filter(None, forms), strict=True):
            result._apply(work, operation, form)
            meter(1, 0)
        return result, work.qubits

    def _lifted(self, order: int) -> ExactAmplitudes:
        """A copy that may be changed."""
        result = self.with_array(self.array)
        if order != self.order:
            result._make_room(rings.growth(order))
        result.array, result.order = rings.lifted(result.array, self.order, order), order
        return result

    def _apply(self, work: Workspace, operation: Operation, form: _Form) -> None:
        self._make_room(form.growth * rings.growth(self.order))
        work.array = self.array
        view, width = work.facing(operation), len(operation.targets)
        self.array = work.array
        blocks = [view[bits_of(k, width)] for k in range(len(form.rows))]
        stretch = self.order // form.order
        changed = {}
        for j, row in enumerate(form.rows):
            if row != {j: [(0, form.denominator)]}:
                parts = (([(p * stretch, c) for p, c in row[k]], blocks[k]) for k in row)
                changed[j] = rings.combination(parts, blocks[j], self.order)
        if form.denominator != 1:
            self.array *= form.denominator
        for j, block in changed.items():
            blocks[j][...] = block
        if form.factor is not ONE:
            self.factor *= form.factor

    def _make_room(self, growth: int) -> None:
        """Get ready for the integers to grow by this factor, in a new array if need be."""
        before, after = self.bound, self.bound * growth
        # Long integers are tidied each time that they gain a word.
        if after.bit_length() // 64 > before.bit_length() // 64 or before < MACHINE_BOUND <= after:
            self._tidy()
            after = self.bound * growth
            if after.bit_length() > limits.NUMBER_BITS:
                raise too_large()
            if after >= MACHINE_BOUND:
                each = _LONG_INTEGER_BYTES + after.bit_length() // 8
                require_room(self.width, each * len(self.array))
            kind = np.int64 if after < MACHINE_BOUND else object
            self.array = self.array.astype(kind, copy=False)
        self.bound = after

    def _tidy(self) -> None:
        if (common := int(np.gcd.reduce(self.array, axis=None))) > 1:
            self.array, self.factor = self.array // common, self.factor * common
        self.bound = max(1, int(self.array.max()), -int(self.array.min()))

    def items(self) -> Iterator[tuple[int, Scalar]]:
        flat = self.array.reshape(len(self.array), -1)
        indices = np.flatnonzero(flat.any(axis=0))
        known: dict[tuple[int, ...], Scalar] = {}
        for index, row in zip(indices.tolist(), flat[:, indices].T.tolist(), strict=True):
            if (key := tuple(row)) not in known:
                known[key] = from_integers(self.order, row) * self.factor
            yield index, known[key]

    def _as_scalars(self) -> ScalarAmplitudes:
        array = np.zeros((1, *self.array.shape[1:]), object)
        for index, entry in self.items():
            array.flat[index] = entry
        return ScalarAmplitudes(array)

    def squared_norms(self, leading: int) -> Array:
        tidy = self.with_array(self.array)
        if self.bound**2 * self.array.size >= MACHINE_BOUND:
            tidy._tidy()
        short = tidy.bound**2 * (self.array.size >> leading) < MACHINE_BOUND
        length = len(self.array)
        parts = tidy.array.astype(np.int64 if short else object).reshape(length, 2**leading, -1)
        # Row s has the coefficient of both ζ^s and ζ^-s in each sum of z·conj(z).
        sums = [np.einsum("cor,cor->o", parts[s:], parts[: length - s]) for s in range(length)]
        scale = squared_modulus(tidy.factor)
        norms = np.full(2**leading, ZERO, object)
        known: dict[tuple[int, ...], Scalar] = {}
        indices = np.flatnonzero(sums[0])
        for index, row in zip(indices.tolist(), np.array(sums).T[indices].tolist(), strict=True):
            if (key := tuple(row)) not in known:
                gap = [0] * (self.order - 2 * length + 1)
                known[key] = from_integers(self.order, row + gap + row[:0:-1]) * scale
            norms[index] = known[key]
        return norms

    def _approximation(self) -> tuple[Array, int]:
        """The integers' values in floats, divided by 2 to the power that is also given."""
        array, shift = self.array, 0
        if array.dtype == object:
            shift = max(0, int(np.abs(array).max()).bit_length() - 128)
            array = array >> shift
        roots = np.exp(2j * np.pi * np.arange(len(array)) / self.order)
        return np.tensordot(roots, array.astype(float), 1)[np.newaxis], shift

    def as_floats(self) -> Amplitudes | None:
        require_room(self.width, FLOAT_BYTES)
        values, shift = self._approximation()
        scale = as_double(self.factor * 2**shift)
        return None if scale is None else FloatAmplitudes(values * complex(scale))

    def direction(self) -> Hashable:
        return direction_of(self._approximation()[0])

    def is_multiple(self, other: ExactAmplitudes, *, equal: bool) -> bool:
        if not fits(order := lcm(self.order, other.order)):
            return False
        one, another = self._lifted(order), other._lifted(order)
        mine, theirs = (x.array.reshape(degree(order), -1) for x in (one, another))
        place = int(mine.any(axis=0).argmax())
        first, second = mine[:, place].tolist(), theirs[:, place].tolist()
        if not any(first) or not any(second):
            return not mine.any() and not theirs.any()
        if equal:
            entry = from_integers(order, first) * one.factor
            if entry != from_integers(order, second) * another.factor:
                return False
        if one.bound * another.bound * order * rings.growth(order) >= MACHINE_BOUND:
            mine, theirs = mine.astype(object), theirs.astype(object)
        left, right = (
            rings.combination([([(k, c) for k, c in enumerate(pivot) if c], array)], array, order)
            for pivot, array in ((second, mine), (first, theirs))
        )
        return np.array_equal(left, right)


def exact_amplitudes(width: int, entries: Mapping[int, Scalar]) -> Amplitudes:
    """The vector with these entries, none of them a float, and zeros elsewhere."""
    # A state such as |+++> has many entries, but few objects.
    distinct = {id(entry): entry for entry in entries.values()}
    if (integers := rings.as_integers(list(distinct.values()))) is None:
        array = np.zeros(2**width, object)
        for index, entry in entries.items():
            array[index] = entry
        return ScalarAmplitudes(array.reshape(1, *[2] * width))
    order, numerators, denominator = integers
    require_room(width, 8 * order // 2)
    bound = rings.growth(order) * max((abs(c) for terms in numerators for _, c in terms), default=1)
    columns = np.zeros((order // 2, len(distinct)), np.int64 if bound < MACHINE_BOUND else object)
    for k, terms in enumerate(numerators):
        for power, coefficient in terms:
            columns[power, k] = coefficient
    numbers = {key: k for k, key in enumerate(distinct)}
    array = np.zeros((order // 2, 2**width), columns.dtype)
    array[:, list(entries)] = columns[:, [numbers[id(entry)] for entry in entries.values()]]
    array = rings.reduced(array, order).reshape(degree(order), *[2] * width)
    return ExactAmplitudes(array, order, rational(1, denominator), bound)


def _form(matrix: Matrix, controlled: bool) -> _Form | None:
    if (key := (int, controlled)) not in matrix.forms:
        entries = [entry for row in matrix.rows for entry in row.values()]
        factor: Scalar = ONE
        # Taking 1/√2 out of H, or a phase out of a rotation, leaves only powers of ζ.
        if (integers := rings.as_integers(entries)) and entries and not controlled:
            square = squared_modulus(entries[0])
            if all(squared_modulus(entry) == square for entry in entries[1:]) and square.cost == 0:
                factor = ONE if entries[0] == ONE else entries[0]
                inverse = 1 / factor
                integers = rings.as_integers([entry * inverse for entry in entries])
        matrix.forms[key] = integers and _arranged(matrix, factor, integers)
    return matrix.forms[key]  # type: ignore[no-any-return]


def _arranged(matrix: Matrix, factor: Scalar, integers: rings.Integers) -> _Form:
    order, numerators, denominator = integers
    listed = iter(numerators)
    rows = [{column: next(listed) for column in row} for row in matrix.rows]
    growth = max(sum(abs(c) for terms in row.values() for _, c in terms) for row in rows)
    factor = factor if denominator == 1 else factor / denominator
    return _Form(factor, order, rows, denominator, max(growth, denominator))

"""Reading a function's matrix off its outputs: column by column, or many columns at a time."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from logic.errors import Error, LimitError
from matrices.linearity import limits
from matrices.linearity.inputs import Array, size
from matrices.linearity.judging import Judge

_DENSITY_TRIALS = 12
_FEW_COLUMNS = 1024


def matrix_of(judge: Judge, random: np.random.Generator) -> Any:
    """That of f(x) - f(0): a SciPy sparse array if colours find it or it is large, else NumPy's."""
    prober = _Prober(judge, random)
    rows, columns = prober.shape
    if not rows:
        raise Error("the output is empty, so there is no matrix")
    if columns > limits.MATRIX_CALLS:
        return prober.by_colours()
    if columns > _FEW_COLUMNS:
        with suppress(LimitError):
            return prober.by_colours()
    if rows * columns > limits.MATRIX_ENTRIES:
        return prober.by_impulses()
    return np.array([prober.response(k) for k in range(columns)]).T


class _Prober:
    """A colour is a set of columns that are probed together.

    Where just one of them reaches an output, further probes spell its number there, digit by
    digit. Entries that are known are taken off, so those that collided come out in later rounds.
    """

    def __init__(self, judge: Judge, random: np.random.Generator) -> None:
        self.judge, self.random, self.space = judge, random, judge.space
        rounding = judge.rounding
        self.shape = len(rounding.origin), self.space.count
        self.exact = rounding.samples[0][1].dtype.kind == "i"
        self.height = self._height()
        self.base = 2 if self.space.integer else 2 ** max(1, round(-math.log2(rounding.eps) / 6.5))
        share = rounding.eps * 4 if rounding.adaptive else rounding.rtol
        error = share * rounding.gain + rounding.noise / 2 + judge.floor / abs(self.height)
        self.error: Array = np.zeros(self.shape[0]) if self.exact else error
        self.calls, self.most_calls = 0, min(limits.MATRIX_CALLS, self.space.count // 2)

    def _height(self) -> float:
        """Of an impulse: so high that f(0) does not drown its response."""
        space, rounding = self.space, self.judge.rounding
        level = 0 if space.integer else space.unit
        if not self.exact and size(rounding.origin) > size(rounding.gain) * 2.0**level > 0:
            level = math.ceil(math.log2(size(rounding.origin)) - math.log2(size(rounding.gain)))
        height = 2.0 ** min(level, space.high - 1)
        return height if space.holds(np.array([height])) else -(2.0 ** min(level, space.unit))

    def response(self, columns: Array | int, weights: Array | int = 1) -> Array:
        x = self.space.zero()
        x[columns] = weights * self.height
        self.calls += 1
        output = self.judge.centred(self.judge.subject(x))
        return output if self.height == 1 else output / self.height

    def by_impulses(self) -> Any:
        found, stored = [], 0
        for k in range(self.shape[1]):
            rows = np.flatnonzero(np.abs(column := self.response(k)) > self.error)
            found.append((column[rows], rows, np.full(len(rows), k)))
            stored += len(rows)
            self._require_room(stored)
        return self._sparse(found).tocsr()

    def by_colours(self) -> Any:
        colours = max(2, math.ceil(1.5 * self._entries_per_row()))
        colouring = self._lattice(4 * colours)
        known = self._sparse([])
        while self._unexplained(known):
            if colouring is None:
                colouring = self.random.permutation(self.shape[1]) % colours
            order = np.argsort(colouring, kind="stable")
            classes = np.split(order, np.flatnonzero(np.diff(colouring[order])) + 1)
            if self.calls + len(classes) * (2 + self._digits(len(order))) > self.most_calls:
                raise self._too_dense()
            found, collisions = zip(*(self._decoded(c, known) for c in classes), strict=True)
            known = known + self._sparse(list(found))
            # An entry that was misread has now been cancelled, but for rounding.
            known.data[np.abs(known.data) <= self.error[known.indices]] = 0
            known.eliminate_zeros()
            self._require_room(known.nnz)
            if sum(collisions) >= sum(len(values) for values, _, _ in found):
                colours *= 2
            colouring = None
        return known.tocsr()

    def _entries_per_row(self) -> float:
        """An estimate from thinly scattered impulses, which also refuses a dense matrix early."""
        rows, columns = self.shape
        count = 4 * columns // self.most_calls
        hits = np.zeros(rows)
        for _ in range(_DENSITY_TRIALS):
            chosen = self.random.choice(columns, count, replace=False)
            hits += np.abs(self.response(chosen, self._weights(count))) > self.error
        per_row = float(hits.mean()) / _DENSITY_TRIALS * columns / count
        if hits.max() == _DENSITY_TRIALS or per_row * rows > 2 * limits.MATRIX_ENTRIES:
            raise self._too_dense()
        return per_row

    def _lattice(self, most: int) -> Array | None:
        """For a stencil, colours that repeat with its width: then no two columns collide."""
        shape = self.space.shape
        middle = int(np.ravel_multi_index([length // 2 for length in shape], shape))
        reached = np.flatnonzero(np.abs(self.response(middle)) > self.error)
        if not len(reached) or self.shape[0] % self.shape[1]:
            return None
        periods = [
            int(np.ptp(axis)) + 1 for axis in np.unravel_index(reached % self.shape[1], shape)
        ]
        if math.prod(periods) > most:
            return None
        return np.ravel(np.ravel_multi_index(tuple(np.indices(shape)), periods, mode="wrap"))

    def _weights(self, count: int) -> Array:
        if self.space.integer:
            return self.random.integers(1, 4, count)
        return np.abs(
            self.space.rounded(self.random.uniform(0.25, 1, count) * self.height) / self.height
        )

    def _digits(self, count: int) -> int:
        return math.ceil(math.log(count, self.base))

    def _decoded(self, columns: Array, known: Any) -> tuple[tuple[Array, Array, Array], int]:
        """The values, rows and columns of new entries, and at how many outputs several collide."""
        block = known[:, columns]

        def rest(weights: Array) -> Array:
            output = self.response(columns, weights)
            return output - block @ weights if block.nnz else output

        plain = rest(np.ones(len(columns), int))
        rows = np.flatnonzero(np.abs(plain) > 2 * self.base * self.error)
        values, error = plain[rows], 2 * self.error[rows]
        number, alone = np.zeros(len(rows), int), np.ones(len(rows), bool)
        if not len(rows):
            return (values, rows, number), 0
        step = 1 if self.space.integer else 1 / self.base
        for place in self._places(len(columns)):
            spelt = rest(np.arange(len(columns)) // place % self.base * step)[rows]
            digit = np.clip(np.rint((spelt / values).real / step), 0, self.base - 1)
            alone &= np.abs(spelt - digit * step * values) <= error
            number += digit.astype(int) * place
        alone &= number < len(columns)
        weights = self._weights(len(columns))
        alone &= np.abs(rest(weights)[rows] - weights.take(number, mode="clip") * values) <= error
        return (values[alone], rows[alone], columns[number[alone]]), int((~alone).sum())

    def _places(self, count: int) -> Iterator[int]:
        return (self.base**k for k in range(self._digits(count)))

    def _unexplained(self, known: Any) -> bool:
        x = self.space.dense(self.random, self.space.unit)
        output = self.judge.centred(self.judge.subject(x))
        found = known @ (x.astype(np.int64) if self.exact else x)
        gap, allowed = difference(self.judge, found, output, abs(known), x)
        legible = 8 * self.base * self.error * size(x)
        return bool((gap > np.minimum(allowed / 4, legible)).any())

    def _sparse(self, entries: list[tuple[Array, Array, Array]]) -> Any:
        from scipy import sparse

        if not entries:
            return sparse.csc_array(self.shape, dtype=np.int64 if self.exact else float)
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csc_array((values, (rows, columns)), shape=self.shape)

    def _require_room(self, stored: int) -> None:
        if stored > limits.MATRIX_ENTRIES:
            raise self._too_dense()

    def _too_dense(self) -> LimitError:
        return LimitError(
            "a {:,}x{:,} matrix that is this dense is past the limit of ".format(*self.shape)
            + f"{limits.MATRIX_ENTRIES:,} stored entries or {limits.MATRIX_CALLS:,} calls"
        )


def difference(
    judge: Judge, found: Array, expected: Array, sizes: Any, x: Array
) -> tuple[Array, Array]:
    """The gap between a product and an output, and its tolerance: each column's rounding adds.

    `sizes` are those of the matrix's entries.
    """
    rounding, scale = judge.rounding, sizes @ np.abs(x)
    if expected.dtype.kind == "i":
        machine = found
        if found.dtype != np.int64:
            machine = (found.astype(object) % 2**64).astype(np.uint64).view(np.int64)
        return np.abs(judge.wrapped(machine - expected) + 0.0), rounding.atol + 0 * scale
    dense = isinstance(sizes, np.ndarray)
    weight = size(x) + (np.abs(x).sum() if dense else (1 + sizes.sign().sum(axis=1)) * size(x))
    floor = judge.floor * (1 + weight / (1 if judge.space.integer else rounding.unit))
    scale = np.maximum(scale, rounding.gain * size(x))
    return np.abs(found - expected), rounding.rtol * scale + rounding.noise * weight + floor

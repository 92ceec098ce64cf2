"""What a proof does to an input that may be entangled with other qubits.

The input is a matrix: column k is what comes with state k of those other qubits. Once the side of
each measurement is fixed, a proof is linear. So it is run on each column along every path.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from logic.evaluation.values import (
    EMPTY,
    Couple,
    Injection,
    Packed,
    Scaled,
    Value,
    half,
)
from logic.kernel.props import OR, TOP, Prop
from logic.kernel.systems import MEASURE
from logic.kernel.terms import App, Inl, Term, vector
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, ZERO, Scalar, paid_by
from logic.scalars.arrays import Floats, floats
from logic.scalars.columns import column_of
from logic.scalars.functions import almost_never_zero
from logic.scalars.tolerance import magnitude
from logic.support.recursion import run
from logic.terms import born
from matrices.decisions.answers import undecided
from quantum import limits
from quantum.equivalence.mixtures import NOISE, Mixture, gram, squared_norm, times, vanish
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.arrays.registers import Register
from quantum.evaluation.followers import Tree
from quantum.evaluation.machine import Machine
from quantum.kets import listed_vector, with_bits

# A side that one random input left out as noise may be this likely on another.
_UNLIKELY = 1e-20


class Domain(NamedTuple):
    """Inputs that are these injections around a vector. A closed state has the shape None."""

    bits: str
    shape: Prop | None

    @property
    def dimension(self) -> int:
        return self.shape.dimension if self.shape else 1


@dataclass
class Observation:
    """For each classical result, its probability and its states, with the other qubits last.

    It is `linear` if the program acts on density matrices as a linear map does, as one that is
    made of measurements and multiples of isometries does. Results that are `vague` have no sure
    state. `maps` has, for each path, the values that set its probability, and then its end.
    """

    chances: dict[str, Any] = field(default_factory=dict)
    states: dict[str, Mixture] = field(default_factory=dict)
    linear: bool = True
    vague: set[str] = field(default_factory=set)
    maps: dict[tuple[str, str], Array] | None = None

    def add(self, result: str, chance: Any, factor: Array) -> None:
        self.chances[result] = self.chances.get(result, 0) + chance
        if size := squared_norm(factor):
            self.states.setdefault(result, []).append((chance / size, factor))


class _Tracer(Machine):
    """Notes what is measured on each path. It takes the `paths` given, or else all that can occur.

    A weight is the sides that were taken, and their probability if that is a float.
    """

    def __init__(
        self, theorem: Theorem, kind: Any, paths: set[str] | None, max_steps: int | None
    ) -> None:
        super().__init__(theorem, Tree(), max_steps, None, rescales=False)
        self.kind, self.paths = kind, paths
        self.halves: dict[str, Array | None] = {}
        self.ends: dict[str, tuple[str, Array]] = {}
        self.followed: set[str] = set()
        self._bytes = 0

    def trace(self, term: Term) -> _Tracer:
        with paid_by(self.budget.spend):
            for value, (path, _) in run(self.evaluate(term, EMPTY, ("", 1.0))):
                self.ends[path] = self._end(value)
        return self

    def sides(self, value: Value, weight: Any, place: int) -> list[tuple[int, Value, Any]]:
        path, chance = weight
        parts = [half(value, False), half(value, True)]
        arrays = [self._entries(part) for part in parts]
        is_vector = all(array is not None for array in arrays)
        for side, array in enumerate(arrays):
            self.halves[f"{path}{side}"] = array if is_vector else None
        shares = [chance / 2] * 2
        if self.paths is not None:
            shares = [float(f"{path}{side}" in self.paths) for side in (0, 1)]
        elif (found := [x for x in arrays if x is not None and is_vector]) and _any(*found):
            if self.kind is object:
                shares = [float(_any(x)) for x in found]
            else:
                squares = [squared_norm(x) for x in _moderated(*found)]
                shares = [chance * square / sum(squares) for square in squares]
        taken = [side for side in (0, 1) if shares[side] > NOISE]
        self.followed.update(f"{path}{side}" for side in taken)
        self.forks += len(taken) > 1
        return [(side, parts[side], (f"{path}{side}", shares[side])) for side in taken]

    def _end(self, value: Value) -> tuple[str, Array]:
        bits, factor = "", ONE
        while type(value) in (Injection, Scaled):
            if type(value) is Scaled:
                factor *= value.factor
            else:
                bits += "0" if value.form is Inl else "1"
            value = value.inner
        if (entries := self._entries(value)) is None:
            raise undecided(
                "a run ends in something other than injections around a vector",
                "a sum of injections, a function or a tensor has no density matrix",
            )
        return bits, entries if factor is ONE else times(factor, entries)

    def _entries(self, value: Value) -> Array | None:
        if type(value) is Register:
            limits.require_room(value.qubits, limits.FLOAT_BYTES)
            value = value.packed()
        if isinstance(value, Scalar):
            return np.array([value], self.kind)
        if type(value) is Couple and (found := listed_vector(self.term(value))):
            value = Packed(*found)
        if type(value) is not Packed:
            return None
        column = value.column
        self._bytes += limits.FLOAT_BYTES * column.length
        if 3 * self._bytes > limits.MEMORY_BYTES:
            raise limits.too_many_branches(len(self.followed), 3 * self._bytes)
        if isinstance(column, Floats) and self.kind is complex:
            return column.values.astype(complex, copy=False)
        array = np.full(column.length, ZERO if self.kind is object else 0, self.kind)
        for index, entry in column.items():
            array[index] = entry
        return array


def _any(*arrays: Array) -> bool:
    return any(np.count_nonzero(array) for array in arrays)


def _moderated(*arrays: Array) -> list[Array]:
    """Floats are divided by the largest, so that their squares neither overflow nor vanish."""
    largest = 0 if arrays[0].dtype == object else max(np.abs(x).max() for x in arrays)
    return [x / largest if largest else x for x in arrays]


def as_vector(shape: Prop, entries: Array) -> Term:
    exact = entries.dtype == object
    return vector(shape, column_of(entries.tolist()) if exact else floats(entries.copy()))


def proportional(left: Array, right: Array, tolerance: float) -> bool:
    """Whether each is surely a multiple of the other."""
    if left.shape != right.shape or _any(left) != _any(right):
        return False
    if not _any(left):
        return True
    if left.dtype != object:
        a, b = (x / np.linalg.norm(x) for x in (*_moderated(left), *_moderated(right)))
        return bool(np.linalg.norm(a - np.vdot(b, a) * b) <= tolerance)
    pairs = list(zip(left.flat, right.flat, strict=True))
    for p, q in pairs:
        if p and q and almost_never_zero(p) and almost_never_zero(q):
            if p.has_floats or q.has_floats:
                size, other = (max(map(magnitude, x.flat)) for x in (left, right))
                if 2 * magnitude(p) < size:
                    continue
                tolerance *= size * other
            return bool(vanish((x * q - y * p for x, y in pairs), tolerance))
    return False


class Proof(NamedTuple):
    """A closed linear proof, to be run on inputs; `results` is what it then proves."""

    theorem: Theorem
    results: Prop
    max_steps: int | None = None

    def observe(
        self, domain: Domain, columns: Array, tolerance: float, pilot: Array | None = None
    ) -> Observation:
        """The paths are those that can occur on the `pilot`, or else on the first column."""
        first = self._traced(domain, columns[:, 0] if pilot is None else pilot, None)
        traces = [first] * (pilot is None)
        traces += (self._traced(domain, x, first.followed) for x in columns.T[len(traces) :])
        # What is measured is linear in the input, or else a constant that shows on zero.
        blank = first
        if self.theorem.term.features & MEASURE:
            blank = self._traced(domain, times(0, columns[:, 0]), first.followed)
        return self._gathered(traces, blank, columns, tolerance)

    def _traced(self, domain: Domain, entries: Array, paths: set[str] | None) -> _Tracer:
        term = self.theorem.term
        if domain.shape:
            term = App((term, with_bits(domain.bits, as_vector(domain.shape, entries))))
        kind = object if entries.dtype == object else complex
        return _Tracer(self.theorem, kind, paths, self.max_steps).trace(term)

    def _gathered(
        self, traces: list[_Tracer], blank: _Tracer, columns: Array, tolerance: float
    ) -> Observation:
        found, exact = Observation(), columns.dtype == object
        maps = found.maps = {}
        # Each path with its probability, the part of the input that is left on it, and its Gram.
        pending: list[tuple[str, Any, Array, Array]] = [
            ("", ONE if exact else 1.0, columns, gram(columns))
        ]

        def keeps_norms(after: Array, before: Array, chance: Any) -> bool:
            slack = tolerance if exact else tolerance / chance**0.5
            return proportional(after, before, slack)

        while pending:
            path, chance, left, before = pending.pop()
            if path in traces[0].ends:
                result = traces[0].ends[path][0]
                [end] = _moderated(np.stack([trace.ends[path][1] for trace in traces], axis=1))
                bare = self._is_top(result)
                maps[path, result] = end
                if (_any(end) or not bare) and not keeps_norms(gram(end), before, chance):
                    found.linear = False
                if not bare and not _any(end):
                    found.vague.add(result)
                found.add(result, chance, left.T if bare else end.reshape(-1, 1))
                continue
            sides, halves = [f"{path}0", f"{path}1"], []
            if traces[0].halves[sides[0]] is not None:
                stacks = ([trace.halves[side] for trace in traces] for side in sides)
                halves = _moderated(*(np.stack(stack, axis=1) for stack in stacks))  # type: ignore[arg-type]
            shares, rests = [chance / 2] * 2, [(left, before)] * 2
            if _any(*halves):
                grams = [gram(x) for x in halves]
                shares = _shared_out(
                    chance, [x.trace() if exact else x.trace().real for x in grams]
                )
                maps[path, f"measures {len(halves[0])}"] = np.vstack(halves)
                if not _any(*(blank.halves[side] for side in sides)):  # type: ignore[arg-type]
                    found.linear = found.linear and keeps_norms(grams[0] + grams[1], before, chance)
                    rests = list(zip(halves, grams, strict=True))
            for side, share, rest in zip(sides, shares, rests, strict=True):
                if side in traces[0].followed and share:
                    pending.append((side, share, *rest))
                elif share if exact else share > _UNLIKELY:
                    raise undecided("a side of a measurement was missed, by bad luck")
        if not found.linear:
            found.vague.update(filter(self._is_top, found.chances))
        return found

    def _is_top(self, result: str) -> bool:
        prop = self.results
        for bit in result:
            prop = prop.parts[int(bit)] if prop.head == OR else prop
        return prop is TOP


def _shared_out(chance: Any, squares: list[Any]) -> list[Any]:
    total = squares[0] + squares[1]
    if isinstance(chance, Scalar):
        return born.shared_out(chance, total, squares)
    return [chance * square / total for square in squares]

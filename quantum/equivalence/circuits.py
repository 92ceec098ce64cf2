"""Deciding whether two circuits are the same operation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import isnan, lcm
from typing import NamedTuple

import numpy as np

from logic.errors import LimitError, ScalarError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Term, vector
from logic.scalars import IMAGINARY, ONE, Float, Scalar, UndecidedError
from logic.scalars.columns import sparse
from logic.terms import shapes
from matrices.decisions.answers import undecided
from quantum import limits
from quantum.circuits.circuits import MEASURE, RESET, Circuit
from quantum.equivalence import answers, mixtures, proofs, steering
from quantum.equivalence.answers import TOLERANCE, Sameness
from quantum.equivalence.branches import Branches
from quantum.equivalence.cancelling import reduced
from quantum.equivalence.observing import Domain, Observation, as_vector
from quantum.equivalence.pairs import Options, Pair, paired
from quantum.equivalence.steps import Step, undone
from quantum.equivalence.trials import Trial, tried
from quantum.evaluation.arrays.amplitudes import Array
from quantum.evaluation.arrays.planning import indices_of

# Circuits are also compared exactly up to these sizes, if their angles are such parts of π.
_EXACT_QUBITS, _EXACT_STEPS, _EXACT_MEASUREMENTS, _EXACT_DENOMINATOR = 5, 400, 8, 64
_SYMBOLIC_COST = 20
# On more qubits than this, simple inputs are tried before a random state is.
_QUICK_QUBITS = 18
# How many qubits each simple input has in superposition; and the entries that its run may take.
_SUPERPOSED, _SIMPLE_ENTRIES = (0, 0, 1, 1, 1, 2, 3, 4, 6, 8), 2**18
_SHARPENINGS, _VALUATIONS = 2, 3


class Run(NamedTuple):
    """A circuit as `proofs.decide` needs it. The first bit of a result is the outermost."""

    steps: Sequence[Step]
    qubits: int
    bits: int
    free: Sequence[int]
    observed: Sequence[int]
    seen_bits: Sequence[int]

    def observe(
        self, domain: Domain, columns: Array, tolerance: float, pilot: Array | None = None
    ) -> Observation:
        others = range(self.qubits, self.qubits + columns.shape[1].bit_length() - 1)
        size = mixtures.squared_norm(columns)
        if columns.dtype != object:
            columns, size = columns / size**0.5, 1.0
        start = Branches.of_state(columns, [*self.free, *others], others.stop, self.bits)
        seen = [*self.observed, *others]
        end, found = start.after(self.steps).woken(seen), Observation()
        rows = end.ordered(seen).reshape(len(end.array), 2 ** len(seen), -1)
        for row, bits in zip(rows, end.bits[:, self.seen_bits].tolist(), strict=True):
            result = "".join("01"[bit] for bit in bits)
            found.add(result, mixtures.squared_norm(row) / size, row)
        return found


def is_exact(circuit: Circuit) -> bool:
    """Whether it is small, and its angles are simple parts of π where they have no parameter."""
    most = _EXACT_STEPS // (_SYMBOLIC_COST if circuit.parameters else 1)
    if (
        circuit.qubits > _EXACT_QUBITS - bool(circuit.parameters)
        or len(circuit.instructions) > most
    ):
        return False
    angles = (x for each in circuit.instructions for x in each.angles if not isnan(x.value))
    turns = [angle.half_turns() for angle in angles]
    denominators = (_EXACT_DENOMINATOR + 1 if x is None else x.denominator for x in turns)
    forks = sum(each.name in (MEASURE, RESET) for each in circuit.instructions)
    return lcm(*denominators) <= _EXACT_DENOMINATOR and forks <= _EXACT_MEASUREMENTS


def decide(
    first: Circuit, second: Circuit, options: Options, tolerance: float | None, seed: int
) -> Sameness:
    """The work is done in floats, with random values for parameters. A small yes is made exact."""
    exact = not tolerance and is_exact(first) and is_exact(second)
    allowed = TOLERANCE if tolerance is None or exact else tolerance
    registers = max(first, second, key=lambda circuit: circuit.bits).classical
    names, random = sorted({*first.parameters, *second.parameters}), np.random.default_rng(seed)
    found = []
    for _ in range(_VALUATIONS if names else 1):
        values = {name: round(random.uniform(-4 * np.pi, 4 * np.pi), 9) for name in names}
        pair = paired(first, second, options, exact=False, values=values)
        if not (answer := _Question(pair, registers, allowed, seed).answer()):
            where = "".join(f"with {name} = {value}, " for name, value in values.items())
            return replace(answer, reason=where + answer.reason)
        found.append(answer)
    if exact:
        pair = paired(first, second, options, exact=True, values={})
        # A parameter may come with a rounded constant, or make the scalars too long.
        with suppress(LimitError, ScalarError, *[UndecidedError] * bool(names)):
            return replace(_confirmed(pair, bool(names), seed), prop=answer.prop)
    answer = max(found, key=lambda each: each.distance or 0)
    where = f", at {_VALUATIONS} random values of the parameters" * bool(names)
    return replace(answer, reason=answer.reason + where)


def decide_unitary(sides: list[list[Step]], qubits: int, tolerance: float, seed: int) -> Sameness:
    """For two lists of gates, on every state."""
    every = range(qubits)
    pair = Pair(sides[0], sides[1], qubits, 0, frozenset(every), {q: q for q in every}, frozenset())
    return _Question(pair, [], tolerance, seed).answer()


def _confirmed(pair: Pair, parameters: bool, seed: int) -> Sameness:
    free, bits = sorted(pair.free), sorted(pair.seen_bits)
    left = Run(pair.left, pair.qubits, pair.bits, free, list(pair.observed), bits)
    right = left._replace(steps=pair.right, observed=list(pair.observed.values()))
    prop = Prop(IMPLIES, shapes.qubits(len(free)), shapes.qubits(len(pair.observed)))
    arithmetic = proofs.Arithmetic(False, parameters, TOLERANCE)
    if not (answer := proofs.decide(left, right, prop, arithmetic, seed)):
        raise undecided("they differ, but by less than floats can show")
    return answer


class _Question:
    def __init__(self, pair: Pair, registers: list[range], tolerance: float, seed: int) -> None:
        self.pair, self.registers, self.tolerance, self.seed = pair, registers, tolerance, seed
        self.shape = shapes.qubits(pair.qubits)
        self.prop = Prop(IMPLIES, self.shape, shapes.qubits(len(pair.observed)))
        self._simple = self._simple_refutations()

    def answer(self) -> Sameness:
        rest, prefix, distance = reduced(self.pair, self.tolerance)
        parts, doubt = list(rest.parts()), None
        for part in parts:
            width = sum(wire >= 0 for wire in part.wires)
            if width > _QUICK_QUBITS and (no := next(self._simple, None)) is not None:
                return no
            try:
                found, state = self._furthest(part)
            except LimitError as limit:
                doubt = limit
                continue
            if not found <= self.tolerance:
                if (no := next(self._simple, None)) is None:
                    no = self._refutation(part, state, prefix)
                return no
            distance += found
        if doubt:
            if (no := next(self._simple, None)) is not None:
                return no
            raise doubt
        if not distance <= self.tolerance:
            raise undecided(
                f"their parts are {distance:.2g} apart in all, which is near the tolerance"
            )
        where = "on a random state" if parts else "between their gates, which all cancel,"
        return answers.in_floats(self.prop, where, distance, self.tolerance)

    def _start(self, part: Pair, state: Array | None) -> Branches:
        """With no state given, a random one. It is the same each time."""
        if state is None:
            limits.require_room(len(part.free), limits.FLOAT_BYTES)
            random = np.random.default_rng(self.seed)
            state = random.standard_normal(2 << len(part.free)).view(complex)
            state /= np.linalg.norm(state)
        return Branches.of_state(state, sorted(part.free), part.qubits, part.bits)

    def _furthest(self, part: Pair) -> tuple[float, Array | None]:
        """The largest distance found, and its input unless that is the random one."""
        state = None
        trial = tried(part, partial(self._start, part, state), self.tolerance)
        best: tuple[float, Array | None] = trial.distance, state
        for _ in range(_SHARPENINGS):
            # A fault on one basis state is fainter by this factor on a state that is spread out.
            if not best[0] <= self.tolerance < 4 * best[0] * 2 ** (len(part.free) / 2):
                break
            source = None
            with suppress(LimitError):
                if 0 < len(part.free) <= steering.MOST_QUBITS:
                    source = steering.source(part, self._start(part, state))
            if source is None or not (size := np.linalg.norm(source)):
                break
            # The rest of the state stays, or a wrong phase on one basis state would be global.
            state = self._start(part, None).array.ravel() + source / size
            state /= np.linalg.norm(state)
            trial = tried(part, partial(self._start, part, state), self.tolerance)
            best = max(best, (trial.distance, state), key=lambda each: each[0])
        return best

    def _refutation(self, part: Pair, state: Array | None, prefix: list[Step]) -> Sameness:
        """The circuits are run with nothing cancelled; if wide, less the parts that stand apart."""
        whole = self.pair
        if whole.qubits > _QUICK_QUBITS:
            whole = next(each for each in whole.parts() if each.wires & part.wires)
        wires = whole.wires
        try:
            before = undone([step for step in prefix if step.qubits[0] in wires])
            start = self._start(part, state).after(before)
            trial = tried(whole, lambda: start, self.tolerance)
        except LimitError as limit:
            limit.notes.append(
                "what is left after cancelling differs, but no witness is found that can be run"
            )
            raise
        if trial.distance <= self.tolerance:
            raise undecided(f"their distance, {trial.distance:.3g}, is near the tolerance")
        what, distance = trial.difference(self.registers), trial.distance
        del trial
        axes = sorted(start.axes)
        entries = start.ordered(axes).ravel()
        if len(axes) == self.pair.qubits:
            witness = as_vector(self.shape, entries)
        else:
            indices = indices_of(start.first_row())
            column = dict(zip(indices, map(Float, entries.tolist()), strict=True))
            witness = vector(self.shape, sparse(self.shape.dimension, column, Float(0.0)))
        return self._no(witness, entries, what, distance)

    def _simple_refutations(self) -> Iterator[Sameness]:
        """Basis states with a few qubits in superposition, on which classical gates cost little."""
        pair, random = self.pair, np.random.default_rng(self.seed)
        free = sorted(pair.free)
        for number, count in enumerate(_SUPERPOSED if free else [0]):
            axes = sorted(random.permutation(free)[:count].tolist())
            entries: list[Scalar] = [ONE]
            for phase in random.integers(2, size=len(axes)):
                entries = [x * y for x in entries for y in (ONE, IMAGINARY if phase else ONE)]
            state = np.array(entries, complex) / len(entries) ** 0.5
            start = Branches.of_state(state, axes, pair.qubits, pair.bits)
            start.room, start.kept = _SIMPLE_ENTRIES, _SIMPLE_ENTRIES // 2
            start.values[0, free] = random.integers(2, size=len(free)) if number else 0
            start.values[0, axes] = 0
            try:
                trial = Trial(pair, partial(replace, start), classical=True)
            except LimitError:
                return
            if trial.distance > max(self.tolerance, answers.ROUNDING):
                column = dict(zip(indices_of(start.first_row()), entries, strict=True))
                witness = vector(self.shape, sparse(self.shape.dimension, column))
                yield self._no(witness, state, trial.difference(self.registers), trial.distance)

    def _no(self, witness: Term, entries: Array, what: str, distance: float) -> Sameness:
        name = proofs.name_of(witness, entries, self.shape)
        return answers.refuted(self.prop, witness, name, what, distance)

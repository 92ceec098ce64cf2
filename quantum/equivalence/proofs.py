"""Deciding whether two programs are the same operation from what they do to a few inputs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from typing import Any, NamedTuple, Protocol

import numpy as np

from logic.errors import LimitError
from logic.kernel.props import IMPLIES, OR, SUP, TOP, Prop
from logic.kernel.terms import Star, Term
from logic.scalars import IMAGINARY, ONE, ZERO, UndecidedError, paid_by, rational
from logic.scalars.printing import sketch
from logic.support.budget import Budget, too_long
from logic.support.words import counted
from logic.syntax.printer import sketch_term
from logic.syntax.prop_printer import sketch_prop
from logic.terms import shapes
from logic.terms.atoms import with_atoms
from matrices.decisions.answers import undecided
from quantum import limits
from quantum.equivalence import answers, mixtures
from quantum.equivalence.answers import Sameness
from quantum.equivalence.observing import Domain, Observation, as_vector, proportional
from quantum.evaluation.arrays.amplitudes import Array
from quantum.kets import qubits_of, show_outcome, with_bits

# Up to these dimensions a whole basis is run, and random inputs are exact.
BASIS_DIMENSION, EXACT_DIMENSION = 2**4, 2**8
# A wrong yes needs one of three polynomials, of degrees 2, 4 and 2, to vanish at random integers.
_RANDOM_BITS, _DEGREES = 48, 8
_SCALAR_STEPS = 20_000_000
_SIMPLE_INPUTS = 48
# Two inputs are run, and what each proof makes of them is kept.
_COPIES = 4
_CLASSICAL_INPUTS = 2**10
_LONGEST_NAME = 120


class Subject(Protocol):
    def observe(
        self, domain: Domain, columns: Array, tolerance: float, pilot: Array | None = None
    ) -> Observation: ...


class Arithmetic(NamedTuple):
    """With `parameters`, the scalars are kept as they are, and may hold floats too."""

    floats: bool
    parameters: bool
    tolerance: float


class _Gap(NamedTuple):
    """`what` differs, and is empty if nothing does. `distance` is None for exact scalars."""

    what: str
    distance: float | None = None


def on_qubits(prop: Prop) -> Prop:
    """The least instance in which the input is made of qubits, where there is one."""
    depths: dict[Prop, int] = {}
    for domain in _arms(prop.parts[0]) if prop.head == IMPLIES else ():
        levels = [{domain.shape or TOP}]
        while deeper := {x for each in levels[-1] if each.head == SUP for x in each.parts}:
            levels.append(deeper)
        for depth, level in enumerate(reversed(levels)):
            depths = dict.fromkeys(level, depth) | depths
    return with_atoms(prop, lambda atom: shapes.qubits(depths.get(atom, 0)))


def _arms(domain: Prop) -> list[Domain]:
    found, pending = [], [("", domain)]
    while pending:
        bits, prop = pending.pop()
        if prop.head == OR:
            pending += (f"{bits}1", prop.parts[1]), (f"{bits}0", prop.parts[0])
        else:
            found.append(Domain(bits, prop))
        if len(found) > _CLASSICAL_INPUTS:
            raise LimitError(f"there are more than {_CLASSICAL_INPUTS:,} classical inputs")
    return found


def decide(
    first: Subject,
    second: Subject,
    prop: Prop,
    arithmetic: Arithmetic,
    seed: int,
    max_steps: int | None = None,
) -> Sameness:
    """`prop` has no atoms."""
    random, found = np.random.default_rng(seed), []
    for domain in _arms(prop.parts[0]) if prop.head == IMPLIES else [Domain("", None)]:
        if domain.shape and not domain.dimension:
            raise undecided(f"an input of {sketch_prop(domain.shape)} is not a state")
        limits.require_room((domain.dimension - 1).bit_length(), _COPIES * limits.FLOAT_BYTES)
        question = _Question((first, second), prop, domain, arithmetic, random)
        with paid_by(Budget(max_steps or _SCALAR_STEPS, too_long("comparing them")).spend):
            answer = question.answer()
        if not answer:
            return answer
        found.append(answer)
    weakest = max(found, key=lambda x: (x.evidence == "floats", x.distance, x.evidence != "exact"))
    if arithmetic.parameters:
        where = ", for all values of the parameters that make no state zero"
        return replace(weakest, reason=weakest.reason + where)
    return weakest


class _Question:
    def __init__(
        self,
        subjects: tuple[Subject, Subject],
        prop: Prop,
        domain: Domain,
        arithmetic: Arithmetic,
        random: np.random.Generator,
    ) -> None:
        self.subjects, self.prop, self.domain, self.random = subjects, prop, domain, random
        self.arithmetic, self.tolerance = arithmetic, arithmetic.tolerance
        self.size = domain.dimension
        self.exact = arithmetic.parameters or (
            not arithmetic.floats and self.size <= EXACT_DIMENSION
        )

    def answer(self) -> Sameness:
        if self.exact and not self.arithmetic.parameters and self.size > BASIS_DIMENSION:
            with suppress(LimitError):
                return self._answer()
            self.exact = False
        return self._answer()

    def _answer(self) -> Sameness:
        whole = self.size <= BASIS_DIMENSION
        pilot = self._random(1)[:, 0] if whole else None
        columns = self._basis() if whole else self._random(2)
        left, right = self._observed(columns, pilot)
        gap = self._gap(left, right)
        sure = (left.linear and right.linear) or _alike(left, right, self.tolerance)
        # A fault on one basis state is fainter, by this factor, on an input that is spread out.
        faint = (gap.distance or 0) * self.size**0.5 > self.tolerance
        if gap.what or faint or not sure:
            for inputs in self._candidates(columns, hard=bool(gap.what) or not sure):
                with suppress(UndecidedError):
                    hint = None if inputs.shape[1] == 1 else self._random(1)[:, 0]
                    if (found := self._gap(*self._observed(inputs, hint))).what:
                        return self._no(inputs, found)
        if gap.what or not sure:
            raise undecided(
                "no input is found on which they differ, but that shows nothing here",
                "a state may be zero, or a map is not a multiple of an isometry",
            )
        if gap.distance is not None:
            where = "on a basis" if whole else "on a random state"
            return answers.in_floats(self.prop, where, gap.distance, self.tolerance)
        if self.arithmetic.floats:
            reason = f"in floats, the coefficients agree within {self.tolerance:g}"
            return Sameness(self.prop, None, reason, "floats")
        if whole:
            return answers.exactly(self.prop)
        bound = _DEGREES / 2**_RANDOM_BITS
        answer = answers.exactly(
            self.prop, f"on a random state, which errs once in {1 / bound:.0e}"
        )
        return replace(answer, evidence="random", error_bound=bound)

    def _observed(self, columns: Array, pilot: Array | None) -> list[Observation]:
        return [x.observe(self.domain, columns, self.tolerance, pilot) for x in self.subjects]

    def _typed(self, scalars: Array) -> Array:
        return scalars if self.exact else scalars.astype(complex)

    def _basis(self) -> Array:
        basis = np.full((self.size, self.size), ZERO, object)
        np.fill_diagonal(basis, np.array(ONE, object))
        return self._typed(basis)

    def _random(self, count: int, bits: int = _RANDOM_BITS) -> Array:
        """The entries are complex: on real ones, measuring Y looks like tossing a coin."""
        if not self.exact:
            return self.random.standard_normal((self.size, 2 * count)).view(complex)
        parts = self.random.integers(1, 2**bits, (self.size * count, 2), endpoint=True).tolist()
        entries = [rational(a) + rational(b) * IMAGINARY for a, b in parts]
        return np.array(entries, object).reshape(self.size, count)

    def _candidates(self, columns: Array, hard: bool) -> Iterator[Array]:
        """The simplest first. Those that are entangled with other qubits come last."""
        most = _SIMPLE_INPUTS if self.size <= EXACT_DIMENSION else 4
        singles = [{k: ONE} for k in range(min(self.size, most // 2))]
        couples = islice(combinations(range(min(self.size, most)), 2), most // 4)
        for entries in singles + [{j: ONE, k: x} for j, k in couples for x in (ONE, IMAGINARY)]:
            column = np.full((self.size, 1), ZERO if self.exact else 0, columns.dtype)
            for k, entry in entries.items():
                column[k, 0] = entry
            yield column
        if hard:
            yield from (self._random(1, 3), self._random(1), columns, self._random(2))
        elif not self.exact:
            with suppress(UndecidedError):
                yield self._sharpened()

    def _sharpened(self) -> Array:
        """A random input, with half of its weight on the basis state where they differ most."""
        spread = self._random(1)

        def leaning(part: range) -> Array:
            # The rest of the state stays, or a wrong phase on one basis state would be global.
            column = spread / np.linalg.norm(spread)
            column[part] += spread[part] / np.linalg.norm(spread[part])
            return column  # type: ignore[no-any-return]

        def distance(part: range) -> float:
            return self._gap(*self._observed(leaning(part), None)).distance or 0

        part = range(self.size)
        while half := len(part) // 2:
            part = max(part[:half], part[half:], key=distance)
        return leaning(part)

    def _gap(self, left: Observation, right: Observation) -> _Gap:
        results = sorted(left.chances.keys() | right.chances.keys())
        zero: Any = ZERO if self.exact else 0.0
        chances = [[side.chances.get(x, zero) for side in (left, right)] for x in results]
        states = [
            [mixtures.bare_chance(chance) for chance in pair]
            if result in left.vague or result in right.vague
            else [side.states.get(result, []) for side in (left, right)]
            for result, pair in zip(results, chances, strict=True)
        ]
        if not self.exact:
            squares = [_squared_distance(*pair) for pair in states]
            distance, worst = sum(squares) ** 0.5, int(np.argmax(squares))
            what = mixtures.float_difference(results[worst], chances[worst], distance)
            return _Gap("" if distance <= self.tolerance else what, distance)
        doubt = False
        for result, (p, q), (ours, theirs) in zip(results, chances, states, strict=True):
            if mixtures.vanish([p - q], self.tolerance) is False:
                return _Gap(answers.chances_differ(result, sketch(p), sketch(q)))
            if (same := mixtures.same_exactly(ours, theirs, self.tolerance)) is False:
                return _Gap(answers.states_differ(result, None))
            doubt |= same is None
        if doubt:
            raise undecided("some of their scalars are neither proved equal nor shown to differ")
        return _Gap("")

    def _no(self, inputs: Array, gap: _Gap) -> Sameness:
        bits, shape = self.domain
        what = gap.what + ", for some values of the parameters" * self.arithmetic.parameters
        if shape is None:
            answer = answers.refuted(self.prop, Star((), ONE), "", what, gap.distance)
            return replace(answer, reason=what)
        if (others := inputs.shape[1]) > 1:
            shape = shapes.vec(inputs.size, SUP)
        witness = with_bits(bits, as_vector(shape, inputs.ravel()))
        name = name_of(witness, inputs, shape)
        if others > 1:
            count = (others - 1).bit_length()
            name += f", in which the input is entangled with {counted(count, 'more qubit')}"
        return answers.refuted(self.prop, witness, name, what, gap.distance)


def name_of(witness: Term, entries: Array, shape: Prop) -> str:
    """What a message calls an input."""
    if np.count_nonzero(entries) <= BASIS_DIMENSION:
        text = show_outcome(witness) if qubits_of(shape) else sketch_term(witness)
        if len(text) <= _LONGEST_NAME:
            return f"the input {text}"
    return "the state that is the witness"


def _squared_distance(left: mixtures.Mixture, right: mixtures.Mixture) -> float:
    height = len((left or right)[0][1])
    a, b = (mixtures.in_one_factor(side, height)[np.newaxis] for side in (left, right))
    return float(mixtures.squared_distances(a, b)[0])


def _alike(left: Observation, right: Observation, tolerance: float) -> bool:
    """Whether they measure, and end in, the same linear maps of the input, up to factors."""
    ours, theirs = left.maps, right.maps
    if ours is None or theirs is None or ours.keys() != theirs.keys():
        return False
    return all(proportional(ours[place], theirs[place], tolerance) for place in ours)

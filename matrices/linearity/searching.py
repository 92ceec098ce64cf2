"""The search for a counter-example to a function's linearity, and the kind that it shows."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from matrices.linearity.constants import special_values
from matrices.linearity.examples import (
    Example,
    complex_examples,
    lowest_examples,
    real_examples,
    special_examples,
    steps_from,
    widest_examples,
)
from matrices.linearity.guiding import Guide
from matrices.linearity.inputs import Array, size
from matrices.linearity.judging import Comparison, Judge
from matrices.linearity.options import Options
from matrices.linearity.rounding import Rounding, take_samples
from matrices.linearity.shrinking import Shrinker, shrink_violation
from matrices.linearity.subjects import FunctionError, NotFinite, Subject
from matrices.linearity.verdicts import Counterexample, Kind, Law

_COMPLEX_EXAMPLES = 24


class Finding(NamedTuple):
    kind: Kind
    counterexample: Counterexample | None = None


class _Unrepeatable(Exception):
    """Carries an input, and two different outputs that it gave."""


class Search:
    """A failure on an ordinary input is raised at once. One on a special input is kept in
    `fault`, since a counter-example elsewhere would be the better answer.
    """

    def __init__(
        self, subject: Subject, options: Options, guide: Guide | None = None, trusted: bool = False
    ) -> None:
        self.subject, self.space = subject, subject.space
        self.random = np.random.default_rng(options.seed)
        self.fault: FunctionError | None = None
        self.guide = guide
        self.overflow = self.underflow = self.cancels = False
        underflows = subject.underflows
        samples = take_samples(subject, self.random)
        self._always_underflows = subject.underflows > underflows
        # PyTorch and JAX signal no overflow or underflow, but in a linear trace little else fails.
        foreign = subject.libraries & {"torch", "jax"}
        self._silent = bool(foreign and guide and guide.rules_out("nonlinear"))
        origin = np.zeros_like(samples[0][1])
        self._remembered = list(samples)
        try:
            origin = subject(self.space.zero())
            self._remembered.append((self.space.zero(), origin))
        except FunctionError as fault:
            self.fault = fault
        self.rounding = Rounding(subject, samples, origin, options)
        with suppress(FunctionError):
            self.rounding.measure_noise(self.random, trusted=trusted)
        self.judge = Judge(self.rounding, self.random)

    def run(self, examples: int, repeats: int = 0) -> Finding:
        try:
            self._repeat(self._remembered)
            finding = self._classify(examples)
            self._repeat(self._remembered * (1 + repeats // len(self._remembered)))
        except _Unrepeatable as unrepeatable:
            return Finding("nondeterministic", self._two_outputs(*unrepeatable.args))
        return finding

    def _classify(self, examples: int) -> Finding:
        origin, shifted = self.rounding.origin, self.rounding.shifted
        centred = bool(shifted.any())
        usual = islice(real_examples(self.space, self.random), examples)
        special = special_examples(self.space, self.random, special_values(self.subject.function))
        tried = chain(usual, islice(special, examples // 4))
        if found := self._violation(tried) or self._lowest_violation() or self._past_threshold():
            return Finding("nonlinear", self._broken_law(found, centred=centred))
        if self.space.complex and (found := self._complex_violation(conjugated=False)):
            example = self._broken_law(found, centred=centred)
            if centred:
                return Finding("nonlinear", example)
            mixed = self._complex_violation(conjugated=True)
            return Finding("real-linear" if mixed else "antilinear", example)
        if centred:
            sides = origin, np.zeros_like(origin)
            return Finding("affine", self._on_one_input("zero", self.space.zero(), *sides, shifted))
        return Finding("linear")

    def _lowest_violation(self) -> Comparison | None:
        """At the most negative integer, unless the function needs headroom below it anyway."""
        if (lowest := self.space.lowest) is None:
            return None
        if self.space.high < self.space.dtype_level:
            try:
                widest = widest_examples(self.space, self.random)
                if any(self.judge.compare(example).broken.any() for example in widest):
                    return None
            except FunctionError:
                return None
        return self._violation(lowest_examples(self.space, lowest))

    def _past_threshold(self) -> Comparison | None:
        """Around the thresholds that the trace meets. A function may well refuse such inputs."""
        if (guide := self.guide) is None:
            return None
        fault, notes = self.fault, (self.overflow, self.underflow)
        examples = (
            example
            for x in guide.near_thresholds()
            for example in steps_from(x, self.space)
            if all(map(guide.may_try, (example.x, example.combined)))
        )
        found = self._violation(examples)
        self.fault, (self.overflow, self.underflow) = fault, notes
        return found

    def _beyond_cancellation(self, found: Comparison | None) -> Comparison | None:
        """The comparison without what the rounding of large intermediate results explains."""
        if found is None or self.guide is None or not self.rounding.adaptive:
            return found
        example = found.example
        terms = [(1, example.combined), *example.terms]
        moves = sum(abs(factor) * self.guide.rounding_at(x) for factor, x in terms)
        broken = found.broken & ~(np.abs(found.gap + 0.0) <= 2 * moves)
        self.cancels |= not broken.any()
        return found._replace(broken=broken) if broken.any() else None

    def _complex_violation(self, *, conjugated: bool) -> Comparison | None:
        examples = complex_examples(self.space, self.random, conjugated=conjugated)
        return self._violation(islice(examples, _COMPLEX_EXAMPLES))

    def _violation(self, examples: Iterable[Example]) -> Comparison | None:
        for example in examples:
            underflows = self.subject.underflows
            try:
                tried = self.judge.compare(example)
                if not tried.broken.any():
                    continue
                underflowed = self.subject.underflows > underflows or self._silent
                self._repeat(tried.calls)
                if underflowed and self._may_underflow(example):
                    self.underflow = True
                elif found := self._beyond_cancellation(self.judge.confirmed(tried)):
                    return found
            except FunctionError as fault:
                if isinstance(fault, NotFinite) and self._may_overflow(fault):
                    self.overflow = True
                else:
                    self.fault = self.fault or fault
        return None

    def _may_underflow(self, example: Example) -> bool:
        """Whether NumPy's signal is due to the input's being small. Doubles have room to spare."""
        small = min(size(example.combined), size(example.x)) < self.rounding.unit / 256
        return small and not self._always_underflows

    def _may_overflow(self, fault: NotFinite) -> bool:
        extent = size(self.space.flat(fault.input))
        signalled = (
            "overflow" in self.subject.signals or self._silent
        ) and extent > self.rounding.unit
        return signalled or self.rounding.may_overflow(extent)

    def _repeat(self, calls: list[tuple[Array, Array]]) -> None:
        """The other order gives each call another history."""
        for x, before in reversed(calls):
            again = self.subject(x)
            if again.tobytes() != before.tobytes() and self.judge.disagreement(before, again).any():
                raise _Unrepeatable(x, before, again)

    def _two_outputs(self, x: Array, first: Array, second: Array) -> Counterexample:
        def varies(example: Example) -> tuple[Array, Array, Array] | None:
            try:
                pair = self.subject(example.x), self.subject(example.x)
            except FunctionError:
                return None
            return (example.x, *pair) if self.judge.disagreement(*pair).any() else None

        x, first, second = Shrinker(Example(x), self.space, varies).shrink() or (x, first, second)
        differing = self.judge.disagreement(first, second)
        return self._on_one_input("determinism", x, first, second, differing)

    def _broken_law(self, found: Comparison, *, centred: bool) -> Counterexample:
        best = self._beyond_cancellation(shrink_violation(self.judge, found)) or found
        self._repeat(best.calls)
        left, right = map(self.subject.shaped, (best.left, best.right))
        broken = best.example.refutation(self.space, left, right, best.broken)
        return replace(broken, centred=centred)

    def _on_one_input(
        self, law: Law, x: Array, left: Array, right: Array, differing: Array
    ) -> Counterexample:
        left, right = map(self.subject.shaped, (left, right))
        broken = Example(x).refutation(self.space, left, right, differing)
        return replace(broken, law=law, scalar=None)

"""Searching the arguments of a proof for a counter-example."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from logic.elaboration.coercion import as_scalar
from logic.errors import Error, TypingError
from logic.kernel.props import IMPLIES, TOP, Prop
from logic.kernel.terms import Term
from logic.syntax.prop_printer import sketch_prop
from matrices.linearity.examples import Example
from matrices.linearity.inputs import Array, Space
from matrices.linearity.layouts import Layout
from matrices.linearity.running import Branching, Runner
from matrices.linearity.shrinking import Shrinker
from matrices.linearity.verdicts import Counterexample
from matrices.proofs.vectors import vector


class Found(NamedTuple):
    counterexample: Counterexample
    observer: Term | None = None


def among_vectors(runner: Runner, domain: Prop, seed: int, examples: int) -> Found | None:
    """Such a proof computes polynomials, so arguments in general position expose it."""
    space = Space(Layout(np.zeros(domain.dimension, np.int64)))
    generator = np.random.default_rng(seed)

    def as_vector(entries: Array) -> Term:
        return vector(entries.astype(np.int64), domain)

    def fails(example: Example) -> Counterexample | None:
        x, y, a = example.x, example.y, as_scalar(int(example.a.real))
        given = (None, a) if y is None else (as_vector(y), None)
        return _or_branching(runner.broken_law, (as_vector(x), *given))

    def branches(example: Example) -> Counterexample | None:
        return _or_branching(runner.run, [as_vector(example.x)]) if example.x.any() else None

    start = Example(space.dense(generator, 10))
    if runner.measures and (found := _shrunk(start, space, branches)):
        return found
    for turn in range(examples):
        draw = space.patterned if turn % 4 > 1 else space.dense
        x, y = draw(generator, 10), draw(generator, 10)
        example = Example(x, y) if turn % 2 else Example(x, a=int(generator.choice([2, -1, 3])))
        if found := _shrunk(example, space, fails):
            return found
    broken = runner.broken_zero()
    return Found(broken) if broken else None


def _shrunk(
    example: Example, space: Space, test: Callable[[Example], Counterexample | None]
) -> Found | None:
    if (first := test(example)) is None:
        return None

    def alike(simpler: Example) -> Counterexample | None:
        """Shrinking keeps to one kind of failure."""
        other = test(simpler)
        return other if other and _branches(other) == _branches(first) else None

    return Found(Shrinker(example, space, alike).shrink() or first)


def among_proofs(runner: Runner, prop: Prop, seed: int, examples: int) -> Found | None:
    """Arguments are generated proofs. A result that is no vector is seen through observers."""
    import hypothesis
    from hypothesis import strategies as st

    from logic.strategies import proofs, scalars
    from logic.strategies.storage import quiet_settings, scratch_storage

    domain, codomain = prop.parts
    system = runner.system
    linear = f"L{'Sup' * system.sup}{'S' * system.scalars}"
    try:
        arguments = proofs(domain, system=system.name, max_size=4)
        observers: Any = st.none()
        if not codomain.dimension:
            observers = proofs(Prop(IMPLIES, codomain, TOP), system=linear, max_size=6)
    except TypingError as error:
        raise Error(
            f"a proof of {sketch_prop(prop)} cannot be tested: it needs arguments and observers",
            notes=[error.message],
        ) from None
    factors = scalars("rational") if system.scalars else st.none()
    laws = st.tuples(arguments, st.none(), factors, observers) | st.tuples(
        arguments, arguments, st.none(), observers
    )
    settings = quiet_settings(examples)

    def search(cases: Any, broken: Callable[..., Counterexample | None]) -> Found | None:
        attempt = partial(_or_branching, broken)
        try:
            case = hypothesis.find(
                cases, lambda c: bool(attempt(c)), settings=settings, random=random.Random(seed)
            )
        except hypothesis.errors.NoSuchExample:
            return None
        counterexample = attempt(case)
        return Found(counterexample, case[-1]) if counterexample else None

    with scratch_storage():
        return (
            (search(st.tuples(arguments, observers), runner.run) if runner.measures else None)
            or search(laws, runner.broken_law)
            or search(st.tuples(observers), runner.broken_zero)
        )


def _or_branching(
    check: Callable[..., Counterexample | None], case: Sequence[Any]
) -> Counterexample | None:
    try:
        return check(*case)
    except Branching as branching:
        return branching.args[0]  # type: ignore[no-any-return]


def _branches(counterexample: Counterexample) -> bool:
    return counterexample.law == "determinism"

"""Section 6.2: the probabilities of measurement."""

from functools import partial
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray

import logic
import matrices
import quantum
from linlam.theorems.trial import REDUCTION_STEPS, Trial
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Lam, Term, Var
from logic.scalars import IMAGINARY, ONE, ZERO, Scalar
from logic.steps.call_by_value import transitions
from logic.strategies import numbers
from logic.terms.shapes import qubits

SHOTS = 1_000
FALSE_ALARM = 1e-10

# Small Gaussian integers, on which NumPy's floats are exact: its zeros are true zeros.
_AMPLITUDES = st.sampled_from([1, 0, 2, -1, 1j, 3, -2, 1 + 1j, 2 - 1j])
_PROJECTION = r"\x. measure(x, y. [y, 0 * y], z. [0 * z, z])"

Array = NDArray[np.complex128]


def _distribution(trial: Trial, name: str, term: Term) -> dict[Term, Any]:
    return trial.show(name, dict(quantum.distribution(term, system=trial.system.name)))


def _register(trial: Trial) -> Prop:
    return qubits(trial.draw(st.integers(1, 2)))


def _amplitudes(trial: Trial, count: int) -> Array:
    return np.array(trial.draw(st.tuples(*[_AMPLITUDES] * count)), dtype=complex)


def _circuit(trial: Trial, shape: Prop, start: Term) -> tuple[Term, list[Array]]:
    """Rounds of π and then a matrix, applied to `start`; and those matrices."""
    size, term, gates = shape.dimension, start, []
    for _ in range(trial.draw(st.integers(1, 3))):
        gates.append(_amplitudes(trial, size * size).reshape(size, size))
        gate = matrices.compile(gates[-1], domain=shape, codomain=shape, exact=True)
        term = gate(logic.parse(_PROJECTION)(term))
    return term, gates


def _born(state: Array, gates: list[Array]) -> dict[tuple[complex, ...], float]:
    """The final states of such a circuit with their probabilities, by NumPy alone."""
    branches = {tuple(state): 1.0}
    first_half = np.arange(len(state)) < len(state) // 2
    for gate in gates:
        following: dict[tuple[complex, ...], float] = {}
        for amplitudes, probability in branches.items():
            for kept in (first_half, ~first_half):
                projected, norm = np.array(amplitudes) * kept, np.linalg.norm(amplitudes)
                if share := float(np.linalg.norm(projected) / norm) ** 2 if norm else 0.5:
                    key = tuple(gate @ projected)
                    following[key] = following.get(key, 0.0) + probability * share
        branches = following
    return branches


def call_by_value(trial: Trial) -> None:
    """The quick evaluator against the kernel's rules, taken one at a time down every branch."""
    term = trial.judgement("t", context={}, measure=True, max_size=6).term
    expected: dict[Term, Scalar] = {}
    pending: list[tuple[Term, Scalar, int]] = [(term, ONE, 0)]
    while pending:
        reached, probability, taken = pending.pop()
        trial.require(taken <= REDUCTION_STEPS, f"no end after {REDUCTION_STEPS:,} steps")
        steps = transitions(reached)
        trial.tally.reduction.update(step.rule for step in steps)
        pending += ((step.term, probability * step.probability, taken + 1) for step in steps)
        if not steps:
            expected[reached] = expected.get(reached, ZERO) + probability
    found = _distribution(trial, "its outcomes", term)
    trial.require(found == trial.show("by the rules", expected), "the outcomes differ")


def total_probability(trial: Trial) -> None:
    _, term, prop = trial.judgement("t", context={}, measure=True)
    outcomes = _distribution(trial, "its outcomes", term)
    trial.require(all(p > 0 for p in outcomes.values()), "a probability is not positive")
    trial.require((total := sum(outcomes.values())) == 1, f"the probabilities sum to {total}")
    for outcome in outcomes:
        trial.require_proof("an outcome", {}, outcome, prop)


def born_rule(trial: Trial) -> None:
    shape = _register(trial)
    amplitudes = _amplitudes(trial, shape.dimension)
    state = partial(matrices.vector, prop=shape, exact=True)
    term, gates = _circuit(trial, shape, state(amplitudes))
    found = _distribution(trial, "its outcomes", trial.show("t", term))
    expected = {state(key): p for key, p in _born(amplitudes, gates).items()}
    agree = found.keys() == expected.keys() and all(
        np.isclose(float(found[outcome]), p, rtol=1e-9, atol=0) for outcome, p in expected.items()
    )
    trial.show("NumPy's outcomes", expected)
    trial.require(agree, "the outcomes are not those of the Born rule")


def global_factor(trial: Trial) -> None:
    shape = _register(trial)
    if trial.system.linear and trial.draw(st.booleans()):
        f = trial.proof("f", Prop(IMPLIES, shape, trial.shape()), measure=True)
    else:
        body, _ = _circuit(trial, shape, Var((), 0))
        f = trial.show("f", Lam((body,)))
    u, a = trial.proof("u", shape), trial.show("a", trial.draw(numbers.FOR_PROOFS) or IMAGINARY)
    plain = _distribution(trial, "the outcomes of f u", f(u))
    scaled = _distribution(trial, "the outcomes of f (a * u)", f(a * u))
    expected = {trial.normal(a * outcome): p for outcome, p in plain.items()}
    trial.require(scaled == expected, "the factor a changes more than the outcomes' scale")


def repeated_measurement(trial: Trial) -> None:
    u = trial.proof("u", _register(trial), measure=trial.draw(st.booleans()))
    pi = trial.show("pi", logic.parse(_PROJECTION))
    once = _distribution(trial, "the outcomes of pi u", pi(u))
    twice = _distribution(trial, "the outcomes of pi (pi u)", pi(pi(u)))
    trial.require(once == twice, "measuring again changes the outcomes")


def sampling(trial: Trial) -> None:
    from scipy.special import bdtr, bdtrc

    term = trial.judgement("t", context={}, measure=True, max_size=6).term
    outcomes = _distribution(trial, "its outcomes", term)
    seed = trial.show("seed", trial.draw(st.integers(0, 99)))
    counts = trial.show(
        "the counts", dict(quantum.sample(term, SHOTS, seed=seed, system=trial.system.name))
    )
    trial.require(counts.keys() <= outcomes.keys(), "a sample is not among the outcomes")
    trial.require(sum(counts.values()) == SHOTS, f"the counts do not sum to {SHOTS}")
    for outcome, probability in outcomes.items():
        count, p = counts.get(outcome, 0), float(probability)
        # The exact binomial chance of a count at least this far out, on either side.
        tail = min(bdtr(count, SHOTS, p), bdtrc(count - 1, SHOTS, p))
        trial.require(tail > FALSE_ALARM / 2, f"{count} of {SHOTS} shots is too far from {p:.4g}")

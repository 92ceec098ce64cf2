"""Reducing parts first ends where the listed steps do."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic import strategies
from logic.steps import whole
from logic.steps.call_by_value import transitions
from logic.support.budget import Budget


def plenty():
    return Budget(10**6, "")


def step_by_step(term):
    found, pending = {}, [(term, logic.scalar(1))]
    while pending:
        term, weight = pending.pop()
        steps = transitions(term)
        pending += [(step.term, weight * step.probability) for step in steps]
        if not steps:
            found[term] = found.get(term, 0) + weight
    return found


@pytest.mark.parametrize("system", ["LSupS", "Sup"])
@settings(max_examples=40)
@given(data=st.data())
def test_normal_forms(system, data):
    term = data.draw(strategies.proofs(system=system))
    ends = [term, *(step.term for step in logic.trace(term))]
    assert whole.normal_form(term, plenty()) == ends[-1]


@pytest.mark.parametrize("system", ["LSupS", "Sup"])
@settings(max_examples=40)
@given(data=st.data())
def test_distributions(system, data):
    term = data.draw(strategies.proofs(system=system, measure=True))
    assert whole.distribution(term, plenty()) == step_by_step(term)


def test_depth_needs_no_stack():
    nested = "inl(" * 3_000 + "{}" + ")" * 3_000
    term = logic.parse(rf"(\x. {nested.format('x')}) 1.*")
    assert whole.normal_form(term, plenty()) == logic.parse(nested.format("1.*"))

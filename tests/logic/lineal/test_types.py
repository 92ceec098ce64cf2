"""Canonical types and their substitutions, against a naive model. The checker trusts these.

A type of the model is a name, ("->", U, T), ("forall", name, U) or a list of pairs (a, U).
Quantifiers have names of their own, so no substitution can capture.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import count

import pytest
from hypothesis import given, settings

import logic
from logic.lineal.limits import Budget
from logic.lineal.types import instantiate, quantify, replace_atoms
from logic.lineal.vectorial import parse_prop, show
from tests.logic.lineal import model

FRESH = (f"Q{k}" for k in count())


def unit(rng, size, names="ABC"):
    if size <= 1:
        return rng.choice(names)
    if rng.random() < 0.3:
        name = next(FRESH)
        return "forall", name, unit(rng, size - 1, [*names, name])
    return "->", unit(rng, size // 2, names), whole(rng, size // 2, names)


def whole(rng, size, names="ABC"):
    """The weights often add up to 1, so that a substitution can leave a unit type."""
    weights = rng.choice([["1"], ["1/2", "1/2"], ["2", "-1"], ["1", "0"], ["1", "1", "-1"], ["0"]])
    return [(Fraction(a), unit(rng, size // len(weights), names)) for a in weights]


def text(t):
    if type(t) is list:
        return f"({' + '.join(f'({a}) * {text(u)}' for a, u in t)})"
    if type(t) is tuple:
        return (
            f"(forall {t[1]}. {text(t[2])})"
            if t[0] == "forall"
            else f"({text(t[1])} -> {text(t[2])})"
        )
    return t


def put(t, values):
    if type(t) is list:
        return [(a, put(u, values)) for a, u in t]
    return tuple(put(u, values) for u in t) if type(t) is tuple else values.get(t, t)


def canonical(t, bound=()):
    if type(t) is list:
        weights = defaultdict(Fraction)
        for a, u in t:
            weights[canonical(u, bound)] += a
        return frozenset(weights.items())
    if type(t) is str:
        return bound.index(t) if t in bound else t
    if t[0] == "forall":
        return "forall", canonical(t[2], (t[1], *bound))
    return "->", canonical(t[1], bound), canonical(t[2], bound)


def parsed(t):
    return parse_prop(text(t))


def budget():
    return Budget(10**6, "")


@settings(max_examples=200)
@given(model.randoms)
def test_equality_is_the_equivalence_of_the_paper(rng):
    s, t = (whole(rng, rng.randint(1, 4), "AB") for _ in range(2))
    assert (parsed(s) == parsed(t)) == (canonical(s) == canonical(t))
    assert parsed(s) == parsed([(a / 2, u) for a, u in s[::-1] * 2])


@settings(max_examples=200)
@given(model.randoms)
def test_atoms_are_replaced_all_at_once(rng):
    t, values = whole(rng, 10), {name: unit(rng, rng.randint(0, 2)) for name in "ABC"}
    given = {parse_prop(name): parsed(u) for name, u in values.items()}
    assert replace_atoms(parsed(t), given, budget()) == parsed(put(t, values))


@settings(max_examples=200)
@given(model.randoms)
def test_quantifiers_are_added_and_instantiated_in_each_unit_type(rng):
    t, values = whole(rng, 10), {name: unit(rng, rng.randint(0, 2)) for name in "AB"}
    general = quantify(parsed(t), [parse_prop("A"), parse_prop("B")])
    assert general == parsed([(a, ("forall", "A", ("forall", "B", u))) for a, u in t])
    assert instantiate(general, [*map(parsed, values.values())], budget()) == parsed(put(t, values))


@settings(max_examples=100)
@given(model.randoms)
def test_a_printed_type_parses_back(rng):
    # The quantifier's own name is then also the name of a free variable.
    t = quantify(parsed(whole(rng, 12)), [parse_prop("A")])
    t = replace_atoms(t, {parse_prop("B"): parse_prop("A")}, budget())
    assert parse_prop(str(t)) == parse_prop(show(t, unicode=True)) == t


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("1 * A", "A", True),
        ("a * A + b * A", "(a + b) * A", True),
        ("a * (b * A)", "(a * b) * A", True),
        ("A + (B + C)", "(C + A) + B", True),
        ("a * A + a * B", "a * (A + B)", True),
        ("A - B", "A + (-1) * B", True),
        ("(2 * A - A) -> B + B", "A -> 2 * B", True),
        ("forall X Y. X -> Y", "∀Y. ∀X. Y → X", True),
        ("A + 0 * B", "A", False),
        ("0 * A", "0 * B", False),
        ("A -> 2 * B", "2 * (A -> B)", False),
        ("A -> B + C", "(A -> B) + (A -> C)", False),
        ("forall X Y. X -> Y", "forall Y X. X -> Y", False),
        ("forall X. A", "A", False),
    ],
)
def test_equivalence(left, right, same):
    assert (parse_prop(left) == parse_prop(right)) is same


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A + B -> C", "the domain of an arrow must be a unit type"),
        ("forall X. 2 * X", "the body of forall must be a unit type"),
        ("forall x. x", "x is not a type variable"),
        ("forall X. A -> X * X", "X is a type, so it cannot be part of a scalar"),
        ("0", "expected a type"),
        ("A & B", "expected the end of the type"),
    ],
)
def test_what_is_no_type_is_refused(text, message):
    with pytest.raises(logic.Error, match=message):
        parse_prop(text)

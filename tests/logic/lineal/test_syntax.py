"""Reading, printing and comparing terms."""

import copy
import pickle

import pytest
from hypothesis import given, settings

import logic
from logic import lineal
from logic.lineal import parse
from logic.lineal.printer import Printer
from tests.logic.lineal import model


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("[t]", r"\x. t"),
        ("{t}", r"t (\x. x)"),
        ("t ⊗ u ⊗ v", r"(\x y f. f x y) t ((\x y f. f x y) u v)"),
        ("2 * f x ⊗ y + z", "(2 * ((f x) ⊗ y)) + z"),
        ("t - u", "t + (-1) * u"),
        ("t - 2 * u", "t + (-1) * (2 * u)"),
        ("-2 * t", "(-2) * t"),
        ("f -1 * x", "f + (-1) * (1 * x)"),
        ("λx. 2.x + √2/2 • x", r"\y. (2 * y + 1/sqrt(2) * y)"),
        ("0.5.x", "1/2 * x"),
        ("let x = t in x x", r"(\x. x x) t"),
        ("(x + y) + z", "z + (y + x)"),
        ("(x : A)", "x"),
        ("vector(2, 3)", r"2 * (\x y. x) + 3 * (\x y. y)"),
        ("matrix(2, 3)", r"\v. v [2 * (\x. x)] [3 * (\x. x)]"),
        (r"\matrix. matrix(x)", r"\f. f x"),
    ],
)
def test_notation(text, meaning):
    assert parse(text) == parse(meaning)
    assert hash(parse(text)) == hash(parse(meaning))


@pytest.mark.parametrize(
    ("left", "right"),
    [("x + x", "x + x + x"), ("1 * x", "x"), ("0.5f * x", "0.5 * x"), (r"\x. y", r"\y. y")],
)
def test_different_terms(left, right):
    assert parse(left) != parse(right)


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("2 + x", "a scalar is not a term", 1),
        ("[x] * z", "`*` needs a scalar on its left, not a term", 5),
        ("f 2 * x", "a product that is an argument needs brackets", 3),
        (r"\x. x * x", "x is a term, so it cannot be part of a scalar", 5),
        ("λx λy x", "expected `.` after the bound variables, found `λ`", 4),
        ("<x, y>", "expected a term, found `<`", 1),
        ("matrix(1, 2; 3)", "row 2 has length 1, but row 1 has 2", 1),
    ],
)
def test_a_fault_is_named_and_placed(text, message, column):
    with pytest.raises(logic.Error) as caught:
        parse(text)
    assert (caught.value.message, caught.value.labels[0].span.column) == (message, column)


@settings(max_examples=80)
@given(model.terms(8, free=["v0", "v1"]))
def test_a_printed_term_parses_back(term):
    # A step moves binders, and a definition brings free variables under them.
    inner = parse(model.text(term, 2))
    start = parse(r"\v0. (\v1 v2. v1 t) (v0 t) + {[t]} ⊗ t", {"t": inner})
    for t in [start, *(step.term for step in lineal.vectorial.reducts(start)[:3])]:
        assert parse(str(t)) == parse(lineal.show(t, unicode=True)) == t


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (r"(\x y. x) y", r"\y1. y"),
        (r"(\x a. x) [a * z]", r"\a1. [a * z]"),
        (r"\y. (\x y. x y) y", r"\y y1. y y1"),
    ],
)
def test_a_binder_is_renamed_when_it_would_capture(text, printed):
    assert str(lineal.normalize(text)) == printed


@settings(max_examples=100)
@given(model.terms())
def test_the_marked_text_is_the_redex(term):
    term = parse(model.text(term))
    for step in lineal.reducts(term)[:5]:
        before, redex, after = Printer(keep_definitions=True).around(term, step.position)
        assert parse(before + redex + after) == term
        assert step.rule in {s.rule for s in lineal.vectorial.reducts(redex)}


def test_operators_build_terms():
    f, x = parse("f"), parse("x")
    assert sum([f(x, "y"), -x, 2 * x - "z"]) == parse("f x y - x + 2 * x - z")


def test_terms_survive_pickling():
    term = parse("(x + y) ⊗ z")
    restored = pickle.loads(pickle.dumps(term))
    assert restored == term == copy.deepcopy(term)
    assert lineal.equal(restored, "x ⊗ z + y ⊗ z", system="V'")


def test_floats_are_compared_within_the_tolerance():
    assert lineal.equal(r"0.1f * (\x. x) + 0.2f * (\x. x)", r"0.3 * (\x. x)")
    assert lineal.equal(r"[(0.1f + 0.2f) * x]", r"[0.3f * x]")
    assert not lineal.equal(r"0.3f * (\x. x)", r"0.3000001f * (\x. x)")


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (r"\y x x. y", r"\y x x. y"),
        (r"(\y. y y) y", "y y"),
        (r"(\x. x) (let x = \y. y y (y - y) in (\x. x) (\y. y) - x x)", r"\y. y"),
    ],
)
def test_a_binder_that_captures_nothing_keeps_its_name(text, printed):
    assert str(lineal.normalize(text, max_steps=3000)) == printed

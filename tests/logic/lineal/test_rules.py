"""The one-step rules against a naive model, and the normaliser against those rules."""

import pytest
from hypothesis import assume, given, settings

import logic
from logic import lineal
from logic.lineal import parse, vectorial
from logic.lineal.terms import Lam, coefficients
from tests.logic.lineal import model

CALCULI = pytest.mark.parametrize("calculus", [lineal, vectorial], ids=["Lineal", "Vectorial"])
OMEGA = r"((\x. x x) (\x. x x))"


def results(steps):
    return {(step.rule, step.term) for step in steps}


def unless_long(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except logic.LimitError:
        assume(False)


@CALCULI
@pytest.mark.parametrize(
    ("before", "rule", "after"),
    [
        ("I + 0", "E-plus-zero", "I"),
        ("0 * I", "E-zero-times", "0"),
        ("1 * I", "E-one-times", "I"),
        ("2 * 0", "E-times-zero", "0"),
        ("2 * (3 * I)", "E-times-times", "6 * I"),
        ("2 * (I + K)", "E-times-plus", "2 * I + 2 * K"),
        ("2 * I + K + 3 * I", "F-both", "5 * I + K"),
        ("I + K + 2 * I", "F-one", "3 * I + K"),
        ("I + K + I", "F-neither", "2 * I + K"),
        ("(I + K) x", "A-plus-left", "I x + K x"),
        ("x (I + K)", "A-plus-right", "x I + x K"),
        ("(2 * I) x", "A-times-left", "2 * I x"),
        ("x (2 * I)", "A-times-right", "2 * x I"),
        ("0 x", "A-zero-left", "0"),
        ("x 0", "A-zero-right", "0"),
        ("K y", "B", r"\z. y"),
    ],
)
def test_each_rule(calculus, before, rule, after):
    names = {"I": r"\x. x", "K": r"\x y. x"}
    assert calculus.reducts(parse(before, names)) == [(rule, (), parse(after, names))]


@pytest.mark.parametrize("u", ["x", r"(\y. x)", OMEGA, r"((\x. x) (\x. x))", f"[{OMEGA}]"])
@pytest.mark.parametrize(
    "shape",
    [
        "2 * U + 3 * U",
        "2 * U + U",
        "U + U",
        r"(U + (\z. z)) w",
        r"w (U + (\z. z))",
        "(2 * U) w",
        "w (2 * U)",
    ],
)
def test_groups_f_and_a_wait_for_a_closed_normal_term_in_lineal_alone(shape, u):
    term = shape.replace("U", u)
    assert all(step.position for step in lineal.reducts(term))
    assert any(not step.position for step in vectorial.reducts(term))


@CALCULI
@pytest.mark.parametrize("argument", ["y z", "y + z", "2 * y", "0"])
def test_only_a_base_vector_is_substituted(calculus, argument):
    assert "B" not in {step.rule for step in calculus.reducts(rf"(\x. x x) ({argument})")}


def test_a_position_counts_the_terms_of_a_sum_however_they_are_bracketed():
    [step] = lineal.reducts(r"x + (y + f (\z. 1 * z))")
    assert (step.rule, step.position) == ("E-one-times", (2, 1, 0))


@CALCULI
@settings(max_examples=400)
@given(model.terms(free="xy") | model.terms())
@pytest.mark.campaign(every=2)
def test_the_reducts_are_those_of_the_model(calculus, term):
    assume(model.widest(term) <= 5)
    expected = model.reducts(term, calculus is lineal)
    assert results(calculus.reducts(model.text(term))) == {
        (rule, parse(model.text(reduct))) for rule, reduct in expected
    }


@settings(max_examples=400)
@given(model.terms(16, free="x") | model.terms(16))
def test_the_normaliser_ends_where_the_steps_do(term):
    term = parse(model.text(term))
    steps = unless_long(lineal.trace, term, max_steps=200)
    normal = lineal.normalize(term)
    assert normal == (steps[-1].term if steps else term)
    assert lineal.reducts(normal) == []


@pytest.mark.parametrize("loop", [r"(\x. x x) (\x. x x)", r"(\x. b + x x) (\x. b + x x)"])
@pytest.mark.parametrize("shape", ["W Z", "W Z W", "W (W Z)", "(W + f) Z", r"(\y. W y) (W Z)"])
def test_a_trace_gets_past_a_divergent_part_that_is_discarded(loop, shape):
    term = shape.replace("W", f"({loop})").replace("Z", r"((\t. t) - (\t. t))")
    assert lineal.trace(term, max_steps=20)[-1].term == lineal.normalize(term) == parse("0")


@settings(max_examples=100)
@given(model.terms(free="x"))
def test_each_step_of_a_trace_is_a_reduct(term):
    term = parse(model.text(term))
    for step in unless_long(lineal.trace, term, max_steps=50):
        assert step in unless_long(lineal.reducts, term)
        term = step.term


@settings(max_examples=300)
@given(model.terms(14, free="x") | model.terms(14), model.randoms)
def test_theorem_1_any_order_of_steps_leads_to_the_same_normal_form(term, rng):
    term = parse(model.text(term))
    normal = unless_long(lineal.normalize, term, max_steps=5_000)
    for _ in range(60):
        if not (steps := unless_long(lineal.reducts, term)):
            break
        term = rng.choice(steps).term
    assert (lineal.normalize(term) if steps else term) == normal


@settings(max_examples=60)
@given(model.terms(4), model.randoms)
def test_two_reducts_of_a_divergent_term_meet_again(term, rng):
    half = rf"(\x. {model.text(term)} + x x)"
    shape = rng.choice(["Y - Y", r"(\x. 2 * x) Y", "Y (Y + 0)", r"(\x. {x} - {x}) [Y]"])
    steps = lineal.reducts(parse(shape, {"Y": f"{half} {half}"}))
    # The closure of each side grows by one round of steps at a time.
    sides = [{rng.choice(steps).term} for _ in range(2)]
    for _ in range(4):
        if sides[0] & sides[1]:
            break
        sides = [side | {s.term for t in side for s in lineal.reducts(t)} for side in sides]
    assert sides[0] & sides[1]


@settings(max_examples=200)
@given(model.terms())
def test_proposition_8_a_closed_normal_form_combines_distinct_abstractions(term):
    found = coefficients(unless_long(lineal.normalize, model.text(term), max_steps=5_000))
    assert all(a and type(base) is Lam for a, base in found)
    assert len({base for _, base in found}) == len(found)


@pytest.mark.parametrize(
    ("term", "normal"),
    [
        (f"0 * {OMEGA}", "0"),
        (f"{OMEGA} 0", "0"),
        (rf"{OMEGA} ((\x. x) - (\x. x))", "0"),
        (rf"((\x. x) - (\x. x)) {OMEGA}", "0"),
        (rf"(\x y. y) [{OMEGA}]", r"\y. y"),
        (rf"(\x y. y) (1/2 * 2 * [{OMEGA}])", r"\y. y"),
        (rf"(\f. f 0) (\x. {OMEGA}) + y", "y"),
    ],
)
def test_a_divergent_part_that_can_be_discarded_is(term, normal):
    assert lineal.normalize(term) == parse(normal)

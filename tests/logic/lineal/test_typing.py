"""The checker of the vectorial calculus: what it finds, and that what it accepts is true."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, settings

import logic
from logic.lineal import limits, vectorial
from logic.lineal.terms import coefficients
from logic.lineal.types import components
from tests.logic.lineal import model, typed
from tests.logic.lineal.typed import BASIS, prop, type_of, value_of


def accepted(term, stated=None, context=None):
    try:
        return vectorial.check(term, stated, context=context)
    except logic.TypingError:
        return None


@pytest.fixture
def few_attempts(monkeypatch):
    """A rejection is slow, since it comes after every other guess."""
    monkeypatch.setattr(limits, "ATTEMPTS", 6)


def test_the_examples_of_the_paper(linlam, root):
    run = linlam("check", root / "tests/logic/lineal/vectorial_paper.lin")
    assert (run.status, run.err) == (0, "")


@settings(max_examples=100)
@given(typed.qubits)
def test_the_type_predicts_the_coefficients_of_the_normal_form(qubit):
    theorem = vectorial.check(qubit.text, type_of(qubit.weights))
    normal = vectorial.normalize(theorem)
    assert normal == value_of(qubit.weights)
    # Weak subject reduction: the normal form has the type without its summands 0 * U.
    smaller = {name: a for name, a in qubit.weights.items() if a} or qubit.weights
    assert accepted(normal, type_of(smaller))


@settings(max_examples=40)
@given(typed.qubits, model.randoms)
def test_corollary_5_6_any_order_of_steps_ends_at_the_predicted_value(qubit, rng):
    term = vectorial.parse(qubit.text)
    assume(term.size < 60)
    for _ in range(25):
        if steps := vectorial.reducts(term):
            term = rng.choice(steps).term
    rest = vectorial.trace(term)
    assert (rest[-1].term if rest else term) == value_of(qubit.weights)


@settings(max_examples=60)
@given(qubit=typed.qubits, rng=model.randoms)
def test_a_wrong_coefficient_is_rejected(few_attempts, qubit, rng):
    wrong, shift = {"T": 0, "F": 0, **qubit.weights}, rng.choice([1, -1, Fraction(1, 2)])
    wrong["T"] += shift
    wrong["F"] -= rng.choice([0, shift])
    assert not accepted(qubit.text, type_of(wrong))


@settings(max_examples=300)
@given(term=model.terms(10), rng=model.randoms)
def test_whatever_is_accepted_normalises_as_its_type_says(few_attempts, term, rng):
    assume(theorem := accepted(model.text(term)))
    normal = vectorial.normalize(theorem)
    assert normal == vectorial.trace(1 * theorem.term)[-1].term
    found = {base: a for a, base in coefficients(normal)}
    assert sum(found.values()) == sum(a for a, _ in components(theorem.prop))
    names = rng.choice(["T", "F", "I", "TF", "TFI"])
    claim = {name: found.get(vectorial.parse(BASIS[name]), rng.randint(0, 1)) for name in names}
    if accepted(theorem.term, type_of(claim)):
        assert normal == value_of(claim)


@settings(max_examples=200)
@given(term=model.terms(10, linear=False), other=model.terms(5, linear=False))
def test_on_the_simply_typed_calculus_it_is_exact(few_attempts, term, other):
    principal, stated = typed.simple_type(term), typed.simple_type(other)
    if principal:
        assert accepted(model.text(term))
        assert accepted(model.text(term), typed.simple_text(principal))
    # Quantifiers give a normal term no more simple types.
    if stated and not model.reducts(term, False):
        holds = bool(principal) and typed.is_instance(principal, stated, {})
        assert bool(accepted(model.text(term), typed.simple_text(stated))) is holds


PRELUDE = r"""logic Vectorial
import gates
type N = forall X. X -> (X -> X) -> X
type B = forall X. X -> X -> X
def zero : N = \x f. x
def succ : N -> N = \n x f. f (n x f)
def mean = \(x : X) (y : Y) (z : A). 1/2 * x + 1/2 * y
"""


@pytest.mark.parametrize(
    "judgement",
    [
        r"\x. x x : I -> I",
        r"(\x. x x) (\x. x) : I",
        r"\(f : I). tensor (f true) (f false) : I -> forall Z. (T -> F -> Z) -> Z",
        r"\m n. m zero (\k. n k succ) : N -> N -> N",
        r"\x. (x : X) : forall X. X -> X",
        r"let x = true + 2 * false in x : T + 2 * F",
        r"(\b. b false true) (2 * true + false) : 3 * B",
        r"(first + second) (true ⊗ false + 2 * false ⊗ false) : T + 5 * F",
        r"(\p. p true + p false) (true ⊗ false + false ⊗ false) : T + 3 * F",
        "true + true : T + B",
        "true + 0 : T + 0 * F + 0 * N",
        "f : A -> C, a : A |- 0 : 0 * C",
        r"0 true : 0 * F",
        "{h {h {h true}}} : 1/sqrt(2) * (T + F)",
        "{phase {not true}} : 0 * T + exp(i*pi/4) * F",
        "cos(t)^2 * true + sin(t)^2 * true : T",
        "0.1f * true + 0.2f * true : 0.3f * T",
        "x : forall X. X |- x + x : A + C",
        "a : A, b : C |- mean a a b : A",
        "f : forall X Y. X -> Y -> 1/2 * X + 1/2 * Y, a : A |- f a a : A",
        r"a : A, b : C |- (\x y. y) (a + b) : (X -> X) + (Y -> Y)",
    ],
)
@pytest.mark.campaign(every=3)
def test_accepted(linlam, judgement):
    assert linlam("check", "-", stdin=f"{PRELUDE}check {judgement}").err == ""


@pytest.mark.parametrize(
    "judgement",
    [
        r"(\x. x x) (\x. x x)",
        r"(\(x : I). x x) (\x. x x)",
        r"\x. x : forall X Y. X -> Y",
        r"\x. x : X -> forall X. X",
        "x : X |- x : forall X. X",
        "x : X |- [x] : forall X. I -> X",
        r"\(x : X). (x : forall X. X)",
        r"\f. f true : (forall X. X -> X) -> forall Y. Y",
        r"\x. x + x : 2 * (A -> A)",
        r"(\x. x) + (\x. x) : A -> 2 * A",
        r"\x. x - x : A -> 0 * C",
        "true - true : T - F",
        "2 * true : T + B",
        "0 * true : 0 * F",
        "0 : T",
        "0 : 0 * A",
        "0 : 0 * (A -> C)",
        "true + 0 : T + 0 * forall X. X",
        "f : A -> C, g : C -> C, a : A |- (f + 0 * g) a",
        "f : A -> C, a : A, c : C |- f (a + 0 * c)",
        "(true : F)",
        "succ (zero + (\\x. x))",
        "a * true : b * T",
        "0.5f * true : 0.5000001f * T",
        "(1 + 10^-30) * true : T",
        "{h true} : 1/sqrt(2) * (T - F)",
        "{matrix(1, 2, 3; 4, 5, 6) vector(1, 1)}",
        "a : A, b : C |- mean a a b : C",
        r"a : A |- (\x y. y) a : 2 * (X -> X) - (Y -> Y)",
    ],
)
@pytest.mark.campaign(every=3)
def test_rejected(linlam, judgement):
    assert linlam("check", "-", stdin=f"{PRELUDE}reject {judgement}").err == ""


def test_an_undefined_name_is_rejected_with_a_warning(linlam):
    result = linlam("check", "-", stdin=f"{PRELUDE}reject undefined")
    assert result.err.startswith("warning: this is rejected only because")
    assert "error" not in result.err


@pytest.mark.parametrize(
    ("judgement", "inferred"),
    [
        ("{h (1/sqrt(2) * (true + false))}", "T + 0 * F"),
        (r"\x. 2 * x", "forall X. X -> 2 * X"),
        ("0", "0 * I"),
        # A sum that collapses into one atom is not substituted a second time.
        ("a : A, b : Y |- mean a a b", "A"),
        ("a : Y, b : A |- mean b b a", "A"),
    ],
)
def test_inferred(linlam, judgement, inferred):
    run = linlam("run", "--json", "-", stdin=f"{PRELUDE}check {judgement}")
    assert prop(run.json["statements"][-1]["prop"]) == prop(inferred)

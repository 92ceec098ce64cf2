"""The rules of Figure 2 refuse wrong evidence, whatever elaboration proposes."""

import pytest

from logic.lineal.limits import Budget
from logic.lineal.terms import Definition
from logic.lineal.types import Bound
from logic.lineal.vectorial import parse, parse_prop
from logic.lineal.vectorial.derivations import (
    Abstraction,
    Application,
    Axiom,
    Invalid,
    Lemma,
    Linear,
    Quantification,
    Zero,
    verify,
)

A, B, X = map(parse_prop, "ABX")
AX = Axiom()
CONTEXT = {"a": A, "b": B, "f": parse_prop("A -> B"), "g": parse_prop("B -> B")}
IDENTITY = Abstraction(X, AX)


def conclusion(text, evidence, stated=None):
    return verify(CONTEXT, parse(text), stated, evidence, lambda t: t, Budget(10_000, "")).prop


def test_right_evidence_gives_its_conclusion():
    evidence = Application(IDENTITY, Linear([AX, AX, None]), [X], [[A], [B]])
    assert conclusion(r"(\x. x) (a + 2 * b + 0)", evidence) == parse_prop("A + 2 * B")


@pytest.mark.parametrize(
    ("text", "evidence", "rule"),
    [
        ("c", AX, "no rule"),
        ("a", IDENTITY, "no rule"),
        ("a", Zero(parse("a"), AX), "no rule"),
        ("0", Zero(parse("c"), AX), "no rule"),
        ("a", Quantification(AX, [], [A]), "∀I"),
        (r"\x. x", Abstraction(X, Quantification(AX, [], [X])), "∀I"),
        (r"\x. x", Quantification(IDENTITY, [], [parse_prop("X -> X")]), "∀I"),
        ("f b", Application(AX, AX, [A], [[B]]), "∀I"),
        ("a", Quantification(AX, [B], []), "∀E"),
        (
            r"\x. x",
            Quantification(Quantification(IDENTITY, [], [X]), [parse_prop("2 * A")], []),
            "∀E",
        ),
        (r"\x. x", Abstraction(parse_prop("A + B"), AX), "∀E"),
        (r"\x. x", Abstraction(Bound(), AX), "∀E"),
        ("a a", Application(AX, AX), "→E"),
        ("f b", Application(AX, AX), "→E"),
        ("f (a + 0 * b)", Application(AX, Linear([AX, AX])), "→E"),
        ("(f + g) a", Application(Linear([AX, AX]), AX), "→E"),
        (r"(\x. x) (a + b)", Application(IDENTITY, Linear([AX, AX]), [X], [[A]]), "→E"),
        (r"(\x. x) a", Application(IDENTITY, AX, [X], [[]]), "→E"),
        ("a + b", Linear([AX]), r"\+"),
        ("a + b", Linear([AX, None]), r"\+"),
        ("0 + 0", Linear([None, None]), r"\+"),
        ("a", Lemma({}, Definition()), "def"),
    ],
)
def test_wrong_evidence_is_refused(text, evidence, rule):
    with pytest.raises(Invalid, match=rule):
        conclusion(text, evidence)


@pytest.mark.parametrize("stated", ["B", "2 * A", "A + 0 * B", "1.001f * A"])
def test_the_conclusion_must_be_the_stated_type(stated):
    with pytest.raises(Invalid, match="≡"):
        conclusion("a", AX, parse_prop(stated))

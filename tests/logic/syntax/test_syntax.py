import pickle

import numpy as np
import pytest

import logic
from logic import parse, parse_prop


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"\x y. x y", r"\a. (\b. (a b))"),
        ("f x y", "(f x) y"),
        ("a * b * t", "a * (b * t)"),
        ("t + u + v", "(t + u) + v"),
        ("t - u", "t + (-1) * u"),
        ("-t", "(-1) * t"),
        ("2 * f x + u", "(2 * (f x)) + u"),
        ("f -1.*", "f + (-1) * 1.*"),
        ("-2 * x", "(-2) * x"),
        ("-1/sqrt(2).*", "(-(1/sqrt(2))).*"),
        ("2^3^2.*", "512.*"),
        ("-2^2.*", "(-4).*"),
        ("0.1.*", "1/10.*"),
        ("2i.*", "(2*i).*"),
        ("<t, u, v>", "<<t, u>, v>"),
        ("[t, u, v, w]", "[[t, u], [v, w]]"),
        ("let x = t in f x", r"(\x. f x) t"),
        ("if(t, u, v)", "case(t, x. scale(x, u), y. scale(y, v))"),
        ("zero(Top & Q 1)", "<0.*, [0.*, 0.*]>"),
        ("|01>", "[[0.*, 1.*], [0.*, 0.*]]"),
        ("|->", "[1/sqrt(2).*, -1/sqrt(2).*]"),
        ("|0> + |1>", "[1.*, 0.*] + [0.*, 1.*]"),
        ("<|0>, |1>>", "<[1.*, 0.*], [0.*, 1.*]>"),
        ("(t : A)", "t"),
        ("t # a comment", "t"),
        ("λx.δ⊤(x, √2.⋆)", r"\x. scale(x, sqrt(2).*)"),
        ("δ∧1(⟨t, u⟩, x.π • x)", "fst(<t, u>, x. pi * x)"),
        ("δ⊙(|+⟩, x.δ⊥(x), y.(2×3).★)", "measure(|+>, x. absurd(x), y. 6.*)"),
        ("f\u00a0x\u200b − y", "f x - y"),
        (r"\matrix. matrix(1.*)", r"\f. f 1.*"),
        (r"\sqrt. sqrt(2.*)", r"\f. f 2.*"),
    ],
)
def test_reading(text, meaning):
    assert parse(text) == parse(meaning)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A @ B & C | D -> E", "(((A @ B) & C) | D) -> E"),
        ("A -> B -> C", "A -> (B -> C)"),
        ("A & B & C", "A & (B & C)"),
        ("⊤ ⊙ ⊥ ∧ 1 ∨ 0 ⇒ A", "Top @ Bot & Top | Bot -> A"),
        ("A ⊕ B -o C ⊸ D => E", "A | B -> C -> D -> E"),
        ("Q 2", "(Top @ Top) @ (Top @ Top)"),
        ("𝒬₂", "Q (1+1)"),
        ("Vec 3", "(Top & Top) & Top"),
        ("Q 0", "Vec 1"),
    ],
)
def test_reading_propositions(text, meaning):
    assert parse_prop(text) is parse_prop(meaning)


@pytest.mark.parametrize(
    "text",
    [
        r"\f g. f (2 * g 1.*) + -1/2 * (f + g) (-3.*)",
        r"\pair. fst(pair, first. <first, 0 * first>)",
        "[1/sqrt(2).*, (1 + i).*]",
        "case(x, a. inl(a), b. inr(b))",
        "0.5f.*",
    ],
)
def test_printing_keeps_names_and_parses_back(text):
    term = parse(text)
    assert parse(str(term)) == parse(logic.show(term, unicode=True)) == term
    assert str(term).isascii()
    assert all(name in str(term) for name in ("pair", "first") if name in text)
    assert str(term).count("(") <= text.count("(")


@pytest.mark.parametrize(
    "text",
    ["", "(", "<1.*, ", r"\. x", r"\case. x", "1", "x +", "|2>", r"\x. x * x", "f 2 * x", "a.b"],
)
def test_not_a_term(text):
    with pytest.raises(logic.ParseError):
        parse(text)


def test_text_is_never_executed(tmp_path):
    mark = tmp_path / "mark"
    with pytest.raises(logic.ParseError):
        parse(f'(open("{mark}", "w")).*')
    assert not mark.exists()


def test_terms_are_values():
    one, other = parse(r"\(x : A). exp(i*pi/4) * x"), parse(r"\y. (1+i)/sqrt(2) * y")
    assert len({one, other, pickle.loads(pickle.dumps(one))}) == 1
    assert parse("0.5f.*") != parse("0.5.*")
    with pytest.raises(AttributeError):
        one.parts = ()


def test_operators_build_terms():
    f, v = parse("f"), parse("v")
    assert f(v) + 2 * v - v == parse("f v + 2 * v - v")
    assert np.float64(0.5) * v == parse("0.5f * v")
    assert sum([f, v]) == f + "v"


@pytest.mark.parametrize(
    "call",
    [
        lambda: logic.check(None),
        lambda: logic.check("1.*", 3),
        lambda: logic.check("x", context=["x"]),
        lambda: logic.check("x", context={"case": "A"}),
        lambda: logic.check("1.*", system="LL"),
        lambda: logic.scalar(float("nan")),
        lambda: logic.scalar([]),
    ],
)
def test_wrong_arguments_are_errors_of_ours(call):
    with pytest.raises(logic.Error):
        call()


def test_an_ascription_reaches_a_matrix_through_sums_and_products():
    gate = "(1/2 * matrix(1, 1; 1, -1) - matrix(0, 1; 1, 0) : Q 1 -> Q 1)"
    assert logic.normalize(f"{gate} |0>") == logic.parse("[1/2.*, -1/2.*]")


@pytest.mark.parametrize("text", ["½.*", "(1 + ¾).*", "a⅓.*", "aⁿ.*"])
def test_a_sign_that_reads_as_a_number_is_no_parameter(text):
    with pytest.raises(logic.ParseError, match="has no meaning here"):
        parse(text)


@pytest.mark.parametrize("line_break", ["\n", "\r", "\u2028", "\u2029"])
def test_any_line_break_ends_a_comment(line_break):
    assert parse(f"1.* # one{line_break}+ 2.*") == parse("1.* + 2.*")


def test_a_context_may_spell_an_accent_in_either_way():
    assert logic.check("\u00e9", context={"e\u0301": "A"}).prop == parse_prop("A")


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("[|0>, [2.*, 3.*]]", "[1.*, 0.*, 2.*, 3.*]"),
        ("[|0>, |1>]", "[1.*, 0.*, 0.*, 1.*]"),
        ("<zero(Vec 2), 2.*>", "<0.*, 0.*, 2.*>"),
        ("<2.*, zero(Vec 2)>", "<2.*, <0.*, 0.*>>"),
        ("<|0>, 2.*>", "<[1.*, 0.*], 2.*>"),
    ],
)
def test_printing_does_not_depend_on_packing(text, printed):
    assert str(parse(text)) == printed
    assert parse(printed) == parse(text)


@pytest.mark.campaign
def test_a_long_polynomial_is_read():
    terms = [f"a{k}" for k in range(10_000)]
    assert logic.scalar(" + ".join(terms)) + logic.scalar("0 - " + " - ".join(terms[::-1])) == 0


def test_floats_are_added_from_the_left():
    assert logic.scalar("1e16f + 1 - 1e16f + 1") == 1e16 + 1 - 1e16 + 1

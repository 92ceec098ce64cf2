"""Each rule of the paper, and each place where we read it in a particular way."""

import pickle

import pytest

import logic
from logic.elaboration.elaborator import Elaborator
from logic.kernel.reduction import RULES
from logic.kernel.systems import SYSTEMS

REDUCTIONS = {
    "scale-star": ("scale(2.*, t)", "2 * t"),
    "beta": (r"(\x. f x) u", "f u"),
    "fst-pair": ("fst(<t, u>, x. f x)", "f t"),
    "snd-pair": ("snd(<t, u>, x. f x)", "f u"),
    "case-inl": ("case(inl(t), x. f x, y. g y)", "f t"),
    "case-inr": ("case(inr(t), x. f x, y. g y)", "g t"),
    "sum-star": ("2.* + 3.*", "5.*"),
    "sum-lambda": (r"(\x. f x) + (\y. g y)", r"\x. f x + g x"),
    "sum-pair": ("<t, u> + <v, w>", "<t + v, u + w>"),
    "case-sum": ("case(t + u, x. x, y. y)", "case(t, x. x, y. y) + case(u, x. x, y. y)"),
    "prod-star": ("2 * 3.*", "6.*"),
    "prod-lambda": (r"2 * \x. x", r"\x. 2 * x"),
    "prod-pair": ("2 * <t, u>", "<2 * t, 2 * u>"),
    "case-prod": ("case(2 * t, x. x, y. y)", "2 * case(t, x. x, y. y)"),
    "sup1-sup": ("sup1([t, u], x. f x)", "f t"),
    "sup2-sup": ("sup2([t, u], x. f x)", "f u"),
    "measure-left": ("measure([t, u], x. f x, y. g y)", "f t"),
    "measure-right": ("measure([t, u], x. f x, y. g y)", "g u"),
    "sum-sup": ("[t, u] + [v, w]", "[t + v, u + w]"),
    "prod-sup": ("2 * [t, u]", "[2 * t, 2 * u]"),
}


@pytest.mark.parametrize("rule", RULES)
def test_reduction_rule(rule):
    redex, result = REDUCTIONS[rule]
    steps = [(step.position, step.term) for step in logic.reducts(redex) if step.rule == rule]
    assert steps == [((), logic.parse(result))]


@pytest.mark.parametrize("term", ["1 * x", "0 * x", "inl(1.*) + inl(2.*)", "x + 0.*", "2 * 3 * x"])
def test_irreducible(term):
    assert logic.reducts(term) == []


def test_positions_are_leftmost_outermost():
    steps = logic.reducts(r"\f. (\x. <x, 1 * 2.*>) (3.* + 4.*)")
    assert [(step.rule, step.position) for step in steps] == [
        ("beta", (0,)),
        ("prod-star", (0, 0, 0, 1)),
        ("sum-star", (0, 1)),
    ]


def test_substitution_does_not_capture():
    normal = logic.normalize(r"(\x. \y. scale(x, y)) y", context={"y": "Top"})
    assert normal == logic.parse(r"\z. scale(y, z)") == logic.parse(str(normal))


@pytest.mark.parametrize(
    ("term", "prop"),
    [
        (r"\x. x", "A -> A"),
        (r"\x. <x, x>", "A -> A & A"),
        (r"\f g x. f (g x)", "(A -> B) -> (C -> A) -> C -> B"),
        (r"\x. sup1(x, y. [y, y]) + sup2(x, z. [z, -z])", "A @ A -> A @ A"),
        (r"\x. \b. absurd(b)", "A -> Bot -> B"),
        (r"\(x : A). \b. <absurd(b), scale(absurd(b), x)>", "A -> Bot -> B & A"),
        (r"\x. case(x, y. inr(y), z. inl(z))", "A | B -> B | A"),
        (r"\x. measure(x, y. [y, 0 * y], z. [0 * z, z])", "A @ A -> A @ A"),
    ],
)
def test_principal_proposition(term, prop):
    assert str(logic.check(term).prop) == prop


@pytest.mark.parametrize(
    "term",
    [
        r"\x. 1.*",
        r"\x. x + 1.*",
        r"\x. scale(x, x)",
        r"\f x. f (f x)",
        r"\x. fst(x, y. snd(x, z. scale(y, z)))",
        r"\x. measure(x, y. [y, 0.*], z. [0.*, z])",
        r"\x b. <absurd(b), x>",
        r"\b. scale(absurd(b), absurd(b))",
        r"\x y. case(x, a. scale(a, y), b. b)",
    ],
)
def test_not_linear(term):
    logic.check(term, system="SupS")
    with pytest.raises(logic.LinearityError):
        logic.check(term)


@pytest.mark.parametrize(
    ("term", "prop"),
    [
        (r"\x. x", "A -> B"),
        (r"\x. x x", None),
        (r"\(x : A). (x : B)", None),
        ("<1.*, 2.*>", "Top @ Top"),
        (r"(\x. x : A -> A) 1.*", None),
        (r"(\(x : A). x) 1.*", None),
        ("1.*", "Bot"),
        ("y", None),
    ],
)
def test_no_such_proposition(term, prop):
    with pytest.raises(logic.TypingError):
        logic.check(term, prop, system="SupS")


@pytest.mark.parametrize("name", SYSTEMS)
def test_each_logic_has_its_own_forms(name):
    def accepts(term):
        try:
            return bool(logic.check(term, system=name))
        except (logic.TypingError, logic.LinearityError):
            return False

    assert accepts("1.*") == accepts(r"\x. 2 * x") == name.endswith("S")
    assert accepts("star") == accepts(r"\x. prod(x)") != name.endswith("S")
    assert accepts(r"\x. [x, x]") == accepts(r"\(x : A @ A). x") == ("Sup" in name)
    assert accepts(r"\x y. x") != name.startswith(("L", "ILL"))


def test_logics_without_scalars_reduce():
    assert logic.normalize("prod(star + scale(star, star))", system="L") == logic.parse("star")


def test_a_proof_checked_in_one_logic_is_checked_afresh_in_another():
    proof = logic.parse(r"(\x. scale(x, x) : Top -> Top)")
    logic.check(proof, system="PLS")
    for _ in range(2):
        with pytest.raises(logic.LinearityError):
            logic.check(proof("1.*"))


def test_context():
    theorem = logic.check("f x + 2 * f x", context={"f": "A -> B", "x": "A"})
    assert (str(theorem.prop), list(theorem.context)) == ("B", ["f", "x"])
    with pytest.raises(logic.LinearityError, match="y is never used"):
        logic.check("x", context={"x": "A", "y": "A"})


def test_only_the_checker_makes_a_theorem():
    theorem = logic.check(r"\x. x")
    with pytest.raises(TypeError):
        logic.Theorem(theorem.term, logic.parse_prop("Bot"), {}, "LSupS")
    with pytest.raises(AttributeError):
        theorem.prop = logic.parse_prop("Bot")
    with pytest.raises(TypeError):
        theorem.context["x"] = theorem.prop
    assert pickle.loads(pickle.dumps(theorem)) == theorem


def test_size():
    assert logic.size(r"\x. <x, 2 * x> + <1.*, x>") == 4


def test_normalize_refuses_measurement():
    with pytest.raises(logic.Error, match="measures"):
        logic.normalize("measure(|0>, x. x, y. y)")


def test_the_kernel_trusts_nothing_that_a_lenient_checker_found(monkeypatch):
    wrong = logic.parse("(1.* : Bot)")
    monkeypatch.setattr(Elaborator, "require", lambda *_: None)
    with pytest.raises(logic.TypingError):
        logic.check(wrong, "Bot")
    monkeypatch.undo()
    with pytest.raises(logic.TypingError):
        logic.check(wrong, "Bot")

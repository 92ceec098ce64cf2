"""⊗, ⟨⟩, ! and ∀: their rules, their syntax, and how their faults are explained."""

import json
import pickle

import pytest

import logic
from logic.kernel.reduction import FULL_RULES
from logic.kernel.systems import SYSTEMS

NAT = "(forall X. !(X -> X) -> X -> X)"
# Each term with the proposition that it is given, and the one that is inferred if that is None.
PROOFS = [
    (r"\p. let (x, y) = p in (y, x)", None, "A * B -> B * A"),
    (r"\p. let (x, y, z) = p in (z, y, x)", None, "A * B * C -> C * B * A"),
    (r"\x y. <>", None, "A -> B -> <>"),
    (r"\b. let !x = b in (!x, !!x)", None, "!A -> !A * !!A"),
    (r"\b. let !x = b in 1.*", None, "!A -> Top"),
    (r"\f b. let !x = b in f !x !x", None, "(!A -> !A -> B) -> !A -> B"),
    (r"ΛX Y. λ(x : X) (y : Y). (x, y)", None, "forall X Y. X -> Y -> X * Y"),
    (r"/\X. \(x : X). /\X. \(y : X). (x, y)", None, "forall X. X -> forall Y. Y -> X * Y"),
    (r"/\X. \x. x", "∀Z. Z ⊸ Z", None),
    (r"(/\X. /\Y. \x. x) {A}", "forall Y. Y -> Y", None),
    (r"((/\X. inl(\(x : X). x)) + /\X. inr(\(x : X). x)) {A}", None, "(A -> A) | (A -> A)"),
    (r"let id = /\X. \(x : X). x in id {_} 1.*", None, "Top"),
    (r"\z. absurd(z) {A}", "Bot -> B", None),
    (r"\f. /\Y. f {Y}", "(forall X Y. X * Y) -> forall Z Y. Z * Y", None),
    (r"\g. /\Y. \y. scale(g (/\Z. \z. z), y)", "((∀Y. Y -> Y) -> Top) -> ∀Y. Y -> Y", None),
    (r"\m n. /\X. \b x. let !f = b in m {X} !f (n {X} !f x)", f"{NAT} -> {NAT} -> {NAT}", None),
]


@pytest.mark.parametrize(("term", "stated", "inferred"), PROOFS)
def test_a_proof(term, stated, inferred):
    theorem = logic.check(term, stated, system="ILLS")
    assert theorem.prop is logic.parse_prop(stated or inferred)
    assert pickle.loads(pickle.dumps(theorem)) == theorem
    for unicode in (False, True):
        text, prop = (logic.show(x, unicode=unicode) for x in (theorem.term, theorem.prop))
        assert logic.check(text, prop, system="ILLS") == theorem
    for step in logic.reducts(theorem):
        assert logic.check(step.term, theorem.prop, system="ILLS")


@pytest.mark.parametrize(
    ("term", "prop", "error", "words"),
    [
        (r"\x. (x, x)", None, logic.LinearityError, "two sides of (t, u) (⊗-i)"),
        (r"\p. let (x, y) = p in x", None, logic.LinearityError, "both halves of a tensor"),
        (r"\x. !x", None, logic.LinearityError, "x is used under !, but it is not reusable"),
        (r"\x. !<>", None, logic.LinearityError, "x is never used"),
        (r"\z. !absurd(z)", None, logic.LinearityError, "z is used under !"),
        (r"\b. let !x = b in let !y = b in x", None, logic.LinearityError, "b is used twice"),
        (r"\b. b 1.*", "!(Top -> Top) -> Top", logic.TypingError, "write let !x = t in"),
        (r"\(x : X). /\X. x", "X -> forall X. X", logic.TypingError, "expected X', found X"),
        (r"\x. /\X. (x : X)", None, logic.TypingError, "X escapes"),
        (r"\b. let !x = b in /\X. (x : X)", None, logic.TypingError, "X escapes"),
        (r"\b. let !f = b in (f {A} <>, f {B} 1.*)", None, logic.TypingError, "which forall"),
        ("1.* {A}", None, logic.TypingError, "expected forall X. ?A, found Top"),
    ],
)
def test_a_fault(term, prop, error, words):
    with pytest.raises(error) as caught:
        logic.check(term, prop, system="ILLS")
    assert words in str(caught.value)


def test_an_atom_of_a_definition_cannot_become_a_bound_variable(linlam):
    text = r"logic ILLS def k = /\X. \(x : A). x  reject k : ∀X. X -> X  check k : ∀X. B -> B"
    assert linlam("check", "-", stdin=text).status == 0


@pytest.mark.parametrize("system", [name for name in SYSTEMS if not SYSTEMS[name].full])
@pytest.mark.parametrize("written", ["<>", r"\x y. (x, y)", r"/\X. \x. x", r"\(x : !A). x"])
def test_the_logics_of_the_paper_name_the_logic_to_choose(system, written):
    with pytest.raises(logic.TypingError, match="write `logic ILL"):
        logic.check(written, system=system)


REDUCTIONS = {
    "let-tensor": (r"\z. let (x, y) = (z, u) in f y x", r"\z. f u z"),
    "let-tensor-sum": (
        "let (x, y) = t + u in f x y",
        "(let (x, y) = t in f x y) + let (x, y) = u in f x y",
    ),
    "let-tensor-prod": ("let (x, y) = 2 * t in f x y", "2 * let (x, y) = t in f x y"),
    "let-bang": ("let !x = !t in f x x", "f t t"),
    "let-bang-sum": ("let !x = t + u in x", "(let !x = t in x) + let !x = u in x"),
    "let-bang-prod": ("let !x = 2 * t in x", "2 * let !x = t in x"),
    "instance": (r"/\Y. (/\X. /\Z. f {X * Y * Z}) {!Y}", r"/\Y. /\Z. f {!Y * Y * Z}"),
    "sum-forall": (r"(/\X. f {X}) + /\Y. g {Y}", r"/\X. f {X} + g {X}"),
    "prod-forall": (r"2 * /\X. t", r"/\X. 2 * t"),
    "sum-unit": ("<> + <>", "<>"),
    "prod-unit": ("2 * <>", "<>"),
}


@pytest.mark.parametrize("rule", FULL_RULES)
def test_a_reduction(rule):
    redex, reduct = REDUCTIONS[rule]
    assert [(step.rule, step.term) for step in logic.reducts(redex)] == [
        (rule, logic.parse(reduct))
    ]


@pytest.mark.parametrize("term", ["!t + !u", "2 * !t", "(t, u) + (v, w)", "2 * (t, u)"])
def test_sums_and_products_do_not_enter_a_tensor_or_a_bang(term):
    assert logic.reducts(term) == []


@pytest.mark.parametrize(
    ("written", "bracketed"),
    [
        ("A & B * C @ D * E", "A & (B * ((C @ D) * E))"),
        ("!A ⊗ !!B -> <>", "((!A) * (!(!B))) -> <>"),
        ("A -> forall X. X | B -> X", "A -> (forall Y. ((Y | B) -> Y))"),
        ("(!forall X. X) & (forall X. A) -> A", "((!(∀Y. Y)) & (∀Z. A)) -> A"),
    ],
)
def test_the_connectives_group_as_stated(written, bracketed):
    prop = logic.parse_prop(written)
    assert prop is logic.parse_prop(bracketed) is logic.parse_prop(str(prop))


def test_instances_tell_terms_apart_and_names_do_not():
    assert logic.parse("f {A}") != logic.parse("f {B}")
    assert logic.parse(r"/\X. f {X}") == logic.parse("ΛY. f {Y}") != logic.parse(r"/\Y. f {X}")
    bare = logic.parse(r"/\X. star + star")
    assert logic.parse(logic.show(bare, unicode=True)) == bare


def test_a_hole_may_use_what_is_reusable_and_nothing_else_under_a_bang():
    with pytest.raises(logic.Error) as caught:
        logic.check(r"\b y. let !x = b in (!?inside, ?beside)", "!A -> B -> !A * B", system="ILLS")
    uses = [{h.name: h.required for h in hole.hypotheses} for hole in caught.value.holes]
    assert uses == [{"x": False}, {"y": True, "x": False}]


def test_the_verdicts_of_the_naive_model(root):
    for line in (root / "tests/cases/full-typing.jsonl").read_text().splitlines():
        case = json.loads(line)
        if case["ILLS"] == "ok":
            assert logic.check(case["term"], case["prop"], system="ILLS")
        else:
            with pytest.raises(getattr(logic, case["ILLS"])):
                logic.check(case["term"], case["prop"], system="ILLS")

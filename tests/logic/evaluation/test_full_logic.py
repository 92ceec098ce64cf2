"""With ⊗, ⟨⟩, ! and ∀, the evaluator and the audit end where the one-step rules do."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import quantum
from logic.steps import whole
from quantum.evaluation import machine
from tests.logic.steps.test_whole import plenty, step_by_step

CASES = Path(__file__).parents[2] / "cases" / "full-normal-forms.jsonl"
SYSTEM = "ILLSupS"
NAT = "forall X. !(X -> X) -> X -> X"
HIGHER = "(forall X. X -> X) -> forall Y. Y * Top -> Y"
COIN = "measure([1.*, 2.*], x. x, y. y)"

# Ways to prove each proposition, where «A» is a closed proof of A. The first needs no other.
FORMS = {
    "Top": [
        "2.*",
        "let (x, y) = «Top * Q 1» in sup2(y, z. scale(x, z))",
        "let !x = «!Top» in scale(x, x + 3 * x)",
        "let !x = «!Top» in 5.*",
        "let !b = !«!Top» in let !x = b in scale(x, let !y = b in y + x)",
        "fst(«Top & <>», x. x)",
        f"«{NAT}» {{Top}} (!(\\x. scale(«Top», x))) «Top»",
        f"«{HIGHER}» (/\\X. \\x. scale(«Top», x)) {{Top}} («Top», «Top»)",
    ],
    "Q 1": [
        "[1.*, 3.*]",
        "[«Top», «Top»]",
        "«Q 1 -> Q 1» «Q 1»",
        "let (x, y) = «Top * Q 1» in scale(x, «Q 1 -> Q 1» y)",
        f"«{NAT}» {{Q 1}} (!«Q 1 -> Q 1») «Q 1»",
    ],
    "Q 1 -> Q 1": [
        "\\q. [sup2(q, z. z), sup1(q, y. y)]",
        "let !f = !«Q 1 -> Q 1» in \\q. f (f q)",
        "let !a = «!Top» in \\q. [sup1(q, y. scale(a, y)), sup2(q, z. z)]",
        "\\q. let (x, y) = («Top», q) + («Top», 2 * q) in scale(x, y)",
    ],
    "Top * Q 1": ["(3.*, [1.*, 1.*])", "(«Top», «Q 1»)", "let !x = «!Top» in (x, [x, «Top»])"],
    "!Top": ["!(3.*)", "!«Top»", "let !x = «!Top» in !(x + «Top»)"],
    "Top & <>": ["<1.*, <>>", "<«Top», 2 * <> + <>>", "(\\x. <x, <>>) «Top»"],
    "Top | Top -> Top | Top": [
        "\\s. case(s, y. inr(y), z. inl(z))",
        "let !f = !(\\x. scale(«Top», x)) in \\s. case(s, y. inl(f y), z. inr(f z))",
    ],
    "Top | Top": ["inl(1.*)", "«Top | Top -> Top | Top» (inr(«Top»))"],
    NAT: [
        "/\\X. \\b x. let !f = b in f (f x)",
        "/\\X. \\(b : !(X -> X)) (x : X). let !f = b in scale(«Top», x)",
        f"/\\Z. \\b x. let !f = b in «{NAT}» {{Z}} (!f) (f x)",
    ],
    HIGHER: [
        "\\(g : forall X. X -> X). /\\Y. \\p. let (y, a) = p in scale(a, g {Y} y)",
        "\\(g : forall X. X -> X). /\\Y. (/\\Z. \\(p : Z * Top). let (y, a) = p in "
        "g {forall W. Top -> Z} (/\\W. \\c. scale(c, scale(«Top», y))) {Y} a) {Y}",
    ],
}
MEASURING = {
    "Top": ["measure(«Q 1», x. x, y. 2 * y)", COIN],
    "Q 1 -> Q 1": ["\\q. measure(q, x. [x, 0 * x], y. [0 * y, y])"],
    "!Top": [f"!{COIN}"],
}


@st.composite
def texts(draw, prop, depth, measuring):
    forms = FORMS[prop][:1]
    if depth:
        forms = [*FORMS[prop][1:], f"«{prop}» + «{prop}»", f"-3 * «{prop}»", *forms]
        forms = MEASURING.get(prop, []) * measuring + forms
    form = draw(st.sampled_from(forms))
    filled = re.sub("«(.*?)»", lambda hole: draw(texts(hole[1], depth - 1, measuring)), form)
    return f"(({filled}) : {prop})"


def proofs(*, measuring):
    drawn = st.sampled_from(list(FORMS)).flatmap(lambda prop: texts(prop, 3, measuring))
    return drawn.map(lambda text: logic.check(text, system=SYSTEM))


def test_the_recorded_normal_forms():
    for case in map(json.loads, CASES.read_text().splitlines()):
        theorem = logic.check(case["term"], case["prop"], system=SYSTEM)
        normal = logic.parse(case["normal"])
        assert logic.normalize(theorem) == normal == whole.normal_form(theorem.term, plenty()), case


@settings(max_examples=80)
@given(proofs(measuring=False))
def test_normal_forms(theorem):
    normal = logic.normalize(theorem)
    assert normal == [theorem.term, *(step.term for step in logic.trace(theorem))][-1]
    assert normal == whole.normal_form(theorem.term, plenty())
    assert logic.check(normal, theorem.prop, system=SYSTEM).prop is theorem.prop


@settings(max_examples=80)
@given(proofs(measuring=True), st.sampled_from([1, machine.FEWEST_QUBITS]))
def test_distributions(theorem, fewest_qubits):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine, "FEWEST_QUBITS", fewest_qubits)
        found = quantum.distribution(theorem)
    assert found == step_by_step(theorem.term) == whole.distribution(theorem.term, plenty())


@pytest.mark.parametrize(
    "claim",
    [
        # Each use runs the term anew, and none runs it if there is no use.
        f"let !x = !{COIN} in scale(x, x) ~> {{1.*: 1/25, 2.*: 8/25, 4.*: 16/25}}",
        f"let !x = !{COIN} in 3.* ~> {{3.*: 1}}",
        f"({COIN}, 3.*) ~> {{(1.*, 3.*): 1/5, (2.*, 3.*): 4/5}}",
        f"!{COIN} ~> {{!{COIN}: 1}}",
        f"/\\X. {COIN} ~> {{/\\X. {COIN}: 1}}",
        "(1.*, 2.*) + (1.*, 2.*) != (2.*, 4.*)",
        "!(1.*) + !(2.*) != !(3.*)",
        "f : forall X. Top |- (/\\Y. f {Y -> Y}) {Bot} == f {Bot -> Bot}",
        "f : forall X. Top |- (/\\Y. f {Y}) {Bot} != f {Top}",
    ],
)
def test_claims_under_audit(linlam, claim):
    ran = linlam("check", "--audit", "--logic", SYSTEM, "-", stdin=f"assert {claim}")
    assert ran.status == 0, ran.err
    assert "agree on 1 of 1" in ran.out


def test_an_instance_keeps_no_atom_of_its_definition(linlam):
    text = "def g = \\(f : forall X. X -> X). f {A}\neval h : forall X. X -> X |- g h : B -> B"
    assert linlam("run", "--logic", SYSTEM, "-", stdin=text).out.strip() == "h {_}"


def test_a_reusable_term_that_does_not_measure_is_run_once():
    term = "let !x = !(1.*) in " + "let !x = !(x + x) in " * 200 + "x"
    assert logic.normalize(term, system=SYSTEM) == logic.parse("(2^200).*")


def test_long_chains_need_no_stack():
    term = "let !x = !(1.*) in " + "let !x = !x in " * 3_000 + "/\\X. !x"
    expected = logic.parse("/\\X. !(1.*)")
    assert logic.normalize(term, system=SYSTEM) == expected
    assert list(quantum.distribution(term, system=SYSTEM)) == [expected]


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ("check let (x, y) = (|0>, |0>) + (|1>, |+>) in (x, MEASURED)", 1),
        ("eval let (x, y) = (|0>, |0>) + (|1>, |+>) in (x, MEASURED)", 1),
        ("eval (\\p. let (x, y) = p in (x, MEASURED)) ((|0>, |0>) + (|1>, |+>))", 1),
        ("eval let (x, y) = 2 * (|0>, |0> + |1>) in (x, MEASURED)", 0),
        ("eval (\\p. let (x, y) = p in (y, x)) ((|0>, inl(1.*)) + (|1>, (\\y. MEASURED) |+>))", 0),
    ],
)
def test_measuring_each_summand_apart_gets_a_warning(linlam, text, warnings):
    text = text.replace("MEASURED", "measure(y, a. inl(a), b. inr(b))")
    ran = linlam("run", "--logic", SYSTEM, "-", stdin=text)
    assert (ran.status, ran.err.count("each half of a superposition")) == (0, warnings), ran.err

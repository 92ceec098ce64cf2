"""`linlam check --audit` catches a fast path that is wrong, and says what it left out."""

import pytest

from logic.evaluation import products
from logic.evaluation.arithmetic import Arithmetic
from logic.evaluation.evaluator import Evaluator
from logic.steps import whole
from quantum.evaluation.arrays.registers import Register
from tests.conftest import ROOT

ONES = f"<{', '.join(['1.*'] * 32)}>"
DOUBLING = f"matrix({'; '.join([', '.join(['1/16'] * 32)] * 32)})"
COIN = "measure([1.*, 2.*], x. inl(x), y. inr(y))"


@pytest.fixture
def audit(linlam):
    def run(text, *options):
        ran = linlam("check", "--audit", "--json", *options, "-", stdin=text)
        claims = [s for s in ran.json["statements"] if s["statement"] == "assert"]
        return ran.status, [claim["audit"]["status"] for claim in claims]

    return run


# A claim on many qubits takes the one-step rules to their limit.
LARGE = {"deutsch_jozsa.lin": "parity(8)"}


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.name, marks=[pytest.mark.campaign] * (path.name in LARGE))
        for path in sorted((ROOT / "examples" / "quantum").glob("*.lin"))
    ],
)
def test_the_examples_are_confirmed(audit, path):
    text = path.read_text(encoding="utf-8")
    left_out = ["~ ", LARGE.get(path.name, "~ ")]  # the rules do not decide ~ and ~~
    claims = [claim.split("#")[0] for claim in text.split("\nassert ")[1:]]
    expected = ["not audited" if any(x in c for x in left_out) else "agreed" for c in claims]
    assert claims and audit(text) == (0, expected)


def test_each_form_is_audited_whether_it_holds_or_fails(audit):
    holding = [
        "1.* + 1.* == 2.*",
        "x : A |- x + x != x",
        COIN + " ~> {inl(1.*): 1/5, inr(2.*): 4/5}",
    ]
    failing = ["1.* + 1.* == 3.*", "x : A |- x != (\\y. y) x", COIN + " ~> {inl(1.*): 1}"]
    assert audit("".join(f"assert {claim}\n" for claim in holding)) == (0, ["agreed"] * 3)
    assert audit("".join(f"assert {claim}\n" for claim in failing)) == (1, ["agreed"] * 3)


def test_a_claim_is_audited_with_the_definitions_of_its_time(audit):
    text = "def v = 1.*\nassert v == 1.*\ndef v = 2.*\nassert v == 2.*"
    assert audit(text) == (0, ["agreed", "agreed"])


@pytest.mark.plain
@pytest.mark.parametrize(
    ("owner", "name", "fault", "claim"),
    [
        (Arithmetic, "scale", lambda _, factor, value, *rest: value, "2 * 1.* == 1.*"),
        (Arithmetic, "add", lambda _, left, right, *rest: left, "1.* + 1.* != 2.*"),
        (products, "product", lambda function, vector: vector, f"{DOUBLING} {ONES} == {ONES}"),
        (Register, "after", lambda register, action: register, "X |00000> ~> {|00000>: 1}"),
    ],
)
def test_a_planted_fault_is_caught(linlam, audit, monkeypatch, owner, name, fault, claim):
    text = f"import gates\nassert {claim}"
    assert audit(text) == (1, ["agreed"])
    monkeypatch.setattr(owner, name, fault)
    assert linlam("check", "-", stdin=text).status == 0
    assert audit(text) == (1, ["disagreed"])
    said = linlam("check", "--audit", "-", stdin=text).err
    assert "by the evaluator the claim holds, and by the one-step rules it fails" in said


@pytest.mark.plain
def test_a_true_claim_that_a_fault_refutes_is_a_disagreement(audit, monkeypatch):
    monkeypatch.setattr(Arithmetic, "add", lambda _, left, right: left)
    assert audit("assert 1.* + 1.* == 2.*") == (1, ["disagreed"])


def test_the_second_verdict_needs_no_evaluator(audit, monkeypatch):
    class Reducer(whole._Reducer):
        def __init__(self, budget):
            super().__init__(budget)
            monkeypatch.setattr(Evaluator, "_run", None)

    monkeypatch.setattr(whole, "_Reducer", Reducer)
    claim = "measure([1.*, 1.*], x. \\f. f x, y. \\f. f (y + y)) ~> "
    claim += "{\\f. f 1.*: 1/2, \\f. f 2.*: 1/2}"
    assert audit(f"assert {claim}") == (0, ["agreed"])


def test_undecided_is_no_disagreement(audit, monkeypatch):
    text = "assert sqrt(a^2).* + 0.* == abs(a).*\nassert sqrt(a^2).* + 0.* != abs(a).*"
    monkeypatch.setattr("logic.terms.equality.decide_equal", lambda *_: None)
    assert audit(text) == (1, ["undecided", "undecided"])
    monkeypatch.setattr(Arithmetic, "add", lambda _, left, right: left)
    assert audit("assert a.* + 1.* == a.*")[1] == ["undecided"]


def test_what_is_left_out_is_reported(linlam, audit):
    text = "import gates\nassert unitary H\nassert H ~ H\nassert H |0> == |+>"
    ran = linlam("check", "--audit", "-", stdin=text)
    assert ran.status == 0
    assert ran.out.splitlines() == [
        "-:2: not audited: only ==, != and ~> are decided again",
        "-:3: not audited: only ==, != and ~> are decided again",
        "-: ok, 4 statements",
        "-: the rules agree on 1 of 3 claims, 2 not audited",
    ]
    assert audit("logic Lineal\nassert x == x") == (0, ["not audited"])
    assert audit("assert 1.* 1.* == 1.*") == (1, ["not audited"])


def test_a_claim_that_is_too_large_is_not_audited(audit):
    text = "assert zero(Q 40) + zero(Q 40) == zero(Q 40)"
    assert audit(text, "--max-steps", 1_000) == (0, ["not audited"])


def test_without_the_flag_nothing_is_said_of_it(linlam):
    [statement] = linlam("check", "--json", "-", stdin="assert 1.* == 1.*").json["statements"]
    assert "audit" not in statement

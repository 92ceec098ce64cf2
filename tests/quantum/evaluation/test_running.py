import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import logic
import quantum
from logic import parse, scalar
from quantum import gates as g
from quantum import limits
from quantum.kets import split_bits
from quantum.running import wide_state

CASES = (Path(__file__).parents[2] / "cases" / "distributions.jsonl").read_text().splitlines()
HALF = Fraction(1, 2)
COIN = "measure([1.*, 1.*], x. inl(x), y. inr(y))"


def coins(count):
    return " + ".join(f"measure([1.*, 1.*], x. {2**k} * x, y. 0 * y)" for k in range(count))


def leaves(branch):
    return [leaf for child in branch.children for leaf in leaves(child)] or [branch]


@pytest.mark.parametrize("case", [json.loads(line) for line in CASES], ids=range(len(CASES)))
@pytest.mark.campaign(every=3)
def test_cases(case):
    expected = {parse(outcome): scalar(p) for outcome, p in case["outcomes"].items()}
    assert quantum.distribution(case["term"]) == expected
    totals = dict.fromkeys(expected, 0)
    for leaf in leaves(quantum.branches(case["term"])):
        totals[leaf.outcome] += leaf.probability
    assert totals == expected
    assert set(quantum.sample(case["term"], 20, seed=0)) <= set(expected)


@pytest.mark.parametrize(
    ("term", "system", "expected"),
    [
        (
            "measure([3.*, 4i.*], x. inl(x), y. inr(y))",
            "LSupS",
            {"inl(3.*)": "9/25", "inr(4i.*)": "16/25"},
        ),
        (
            "measure([0.*, 0.*], x. inl(x), y. inr(y))",
            "LSupS",
            {"inl(0.*)": "1/2", "inr(0.*)": "1/2"},
        ),
        ("measure([<1.*, 2.*>, 0.*], x. fst(x, y. y), y. y)", "LSupS", {"1.*": "1"}),
        ("measure([\\x. x, 5.*], f. f 1.*, y. y)", "LSupS", {"1.*": "1/2", "5.*": "1/2"}),
        ("measure([1.*, 2.*], x. 7.*, y. scale(y, y))", "SupS", {"7.*": "1/5", "4.*": "4/5"}),
        (
            "measure([star, star], x. inl(x), y. inr(y))",
            "LSup",
            {"inl(star)": "1/2", "inr(star)": "1/2"},
        ),
        ("measure([star, <star, star>], x. x, y. star)", "Sup", {"star": "1"}),
        (f"\\z. scale(z, {COIN})", "LSupS", {f"\\z. scale(z, {COIN})": "1"}),
        (
            f"(\\c. <c, c>) ({COIN})",
            "LSupS",
            {"<inl(1.*), inl(1.*)>": "1/2", "<inr(1.*), inr(1.*)>": "1/2"},
        ),
        (
            "measure([a.*, 1.*], x. inl(x), y. inr(y))",
            "LSupS",
            {"inl(a.*)": "abs(a)^2/(1 + abs(a)^2)", "inr(1.*)": "1/(1 + abs(a)^2)"},
        ),
    ],
)
def test_probabilities(term, system, expected):
    found = quantum.distribution(term, system=system)
    assert found == {parse(outcome): scalar(p) for outcome, p in expected.items()}


def test_a_proof_is_checked_and_must_be_closed():
    with pytest.raises(logic.LinearityError):
        quantum.distribution("measure([1.*, 1.*], x. 1.*, y. y)")
    with pytest.raises(logic.Error, match="closed"):
        quantum.distribution(logic.check("measure(q, x. x, y. y)", context={"q": "Q 1"}))


def test_the_tree_keeps_equal_outcomes_apart():
    tree = quantum.branches(g.reset(g.H(g.reset("[1.*, 1.*]"))))
    assert [(child.side, child.probability) for child in tree.children] == [(0, HALF), (1, HALF)]
    assert [leaf.probability for leaf in leaves(tree)] == [Fraction(1, 4)] * 4
    assert len({leaf.outcome for leaf in leaves(tree)}) == 1


@pytest.mark.parametrize("qubits", [1, 6])
def test_samples_are_seeded_and_fair(qubits):
    term = g.readout(1, qubits)(g.ry("pi/3")(g.ket("0" * qubits)))
    counts = quantum.sample(term, 100_000, seed=7)
    assert counts == quantum.sample(term, 100_000, seed=7) != quantum.sample(term, 100_000, seed=-7)
    assert sum(counts.values()) == 100_000
    ones = next(n for outcome, n in counts.items() if str(outcome).startswith("inr"))
    assert abs(ones - 25_000) < 700


def test_sampling_works_where_listing_does_not(monkeypatch):
    monkeypatch.setattr(limits, "BRANCHES", 500)
    with pytest.raises(logic.LimitError, match=r"branches and .* of memory"):
        quantum.distribution(coins(60))
    assert len(quantum.sample(coins(60), 30, seed=1)) == 30
    assert len(quantum.sample(g.readout(40, 40)(g.ket("+" * 40)), 5, seed=1)) == 5


@pytest.mark.parametrize("qubits", [23, 40])
@pytest.mark.campaign(every=2)
def test_each_qubit_of_a_state_too_long_to_list_is_measured_in_place(qubits):
    signs = "+-01" * (qubits // 4) + "+" * (qubits % 4)
    steps = [g.pi_of(k) for k in range(qubits)]
    term = g.circuit(*steps, g.readout(qubits, qubits))(g.ket(signs))
    found = [split_bits(outcome)[0] for outcome in quantum.sample(term, 2, seed=1)]
    assert len(found) == 2
    assert all(re.fullmatch(re.sub("[+-]", ".", signs), digits) for digits in found)


@pytest.mark.campaign
def test_an_entangled_state_too_long_to_list():
    chain = [g.on(g.CNOT, 0, 20), g.on(g.CNOT, 20, 39)]
    found = quantum.distribution(g.circuit(*chain, g.readout(40, 40))(g.ket("+" + "0" * 39)))
    assert found == {g.bits(*[0] * 40): HALF, g.bits(1, *[0] * 19, 1, *[0] * 18, 1): HALF}


def test_equal_branches_merge_as_they_go():
    found = quantum.distribution(" + ".join(["measure([1.*, 1.*], x. x, y. 0 * y)"] * 60))
    assert len(found) == 61 and found[parse("60.*")] == HALF**60


def test_depth_needs_no_stack():
    assert quantum.distribution(g.circuit(*[g.X, g.pi] * 5_000)("|0>")) == {parse("|0>"): 1}


@pytest.mark.parametrize(
    ("shots", "seed"),
    [(0, None), (-1, None), (1.5, None), ("9", None), (None, None), (2**70, None), (1, "x")],
)
def test_bad_shots_and_seeds(shots, seed):
    with pytest.raises(logic.Error, match=r"shots|seed"):
        quantum.sample(COIN, shots, seed=seed)


def test_parameters_cannot_be_sampled():
    with pytest.raises(logic.Error, match="depends on a"):
        quantum.sample(g.bit("[a.*, 1.*]"), 5)


def test_work_is_limited():
    with pytest.raises(logic.LimitError, match="limit of 10 steps"):
        quantum.distribution(coins(9), max_steps=10)
    doubled = g.on(g.T, 4)
    for _ in range(60):
        doubled = g.circuit(doubled, doubled)
    with pytest.raises(logic.LimitError):
        quantum.distribution(g.pi(doubled("|0000+>")))


def test_a_wide_state_needs_no_long_text(linlam):
    ket = f"|{'0' * 40}1>"
    run = linlam("eval", "--json", "--import", "gates", f"pi_of(40) {ket}")
    assert run.json["outcomes"] == [{"outcome": ket, "probability": 1.0, "exact": "1"}]
    assert "limit" in linlam("eval", "--import", "gates", f"pi |{'+' * 40}>").err


def test_wide_states_are_normalised_on_arrays():
    theorem = logic.check(g.on(g.CNOT, 19, 0)(g.ket("0" * 19 + "1")))
    assert wide_state(theorem, 100_000) == g.ket("1" + "0" * 18 + "1")
    assert wide_state(logic.check(g.H("|0>")), None) is None


@pytest.mark.campaign
def test_a_wide_state_goes_to_arrays_without_the_library(linlam):
    there = [g.on(gate, k) for gate in (g.H, g.T) for k in range(14)]
    back = [g.on(gate, k) for gate in (g.Tdg, g.H) for k in range(14)]
    ket = f"|{'0' * 14}>"
    term = g.circuit(*there, *back)(ket)
    with pytest.raises(logic.LimitError):
        logic.normalize(term, max_steps=100_000)
    assert linlam("check", "--max-steps", 100_000, "-", stdin=f"assert {term} == {ket}").status == 0


def test_a_little_work_on_a_wide_state_needs_no_numpy(root):
    ket = f"|{'0' * 9}>"
    script = (
        "import sys; from linlam.cli import main;"
        "print(main(['check', '-']), 'numpy' in sys.modules)"
    )
    claim = f"assert (\\q. q + q) {ket} == 2 * {ket}"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], input=claim, cwd=root, text=True
    )
    assert printed.endswith("0 False\n")


def test_a_notebook_gets_a_bar_chart():
    page = quantum.distribution(g.pi("|+>"))._repr_html_()
    assert page.count("50%") == 2 and "|1⟩" in page


def test_outcomes_are_shown_as_kets(linlam):
    def shown(*arguments):
        run = linlam("eval", "--import", "gates", *arguments)
        return [line.split("  ")[0] for line in run.out.splitlines()]

    assert shown("pi |+->") == ["1/2 * |00> - 1/2 * |01>", "1/2 * |10> - 1/2 * |11>"]
    assert shown("--normalize", "pi [3.*, 4.*]") == ["|0>", "|1>"]
    document = linlam("eval", "--json", "--import", "gates", "bit [1.*, 2.*]").json
    assert document["outcomes"][1] == {"outcome": "inr(2.*)", "probability": 0.8, "exact": "4/5"}
    document = linlam("eval", "--json", "--shots", 7, "--seed", 2, COIN).json
    assert sum(row["count"] for row in document["outcomes"]) == 7


@pytest.mark.parametrize(
    ("claim", "complaint"),
    [
        ("bit |+> ~> {inl(1/sqrt(2).*): 1/2, inr(1/sqrt(2).*): 1/4, inr(sqrt(1/2).*): 1/4,}", None),
        ("readout(1, 1) (ry(1.0f) |0>) ~> {bits(0): cos(1/2)^2, bits(1): sin(1/2)^2}", None),
        ("pi [0.6f.*, 0.8f.*] ~> {0.6 * |0>: 0.36, 0.8 * |1>: 0.64}", None),
        ("pi |0> ~> {|0>: 1, |1>: 0}", None),
        ("pi [1.*, 2.*] ~> {|0>: 1/2, 2 * |1>: 1/2}", "has probability 1/5"),
        ("pi [1.*, 2.*] ~> {|0>: 1/5, |1>: 4/5}", "gives 2 * |1> with probability 4/5"),
        ("pi |0> ~> {pi |+>: 1}", "must have one value"),
        ("pi |0> ~> {|0> 1}", "error"),
    ],
)
def test_claims(claim, complaint, linlam):
    run = linlam("run", "-", stdin=f"import gates assert {claim}")
    assert run.status == bool(complaint) and (complaint or "") in run.err

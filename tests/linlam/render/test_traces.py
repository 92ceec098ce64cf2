import json
import re
from collections import Counter

import pytest
from hypothesis import given, settings

import logic
from linlam.render.graphs import reduction_graph
from logic.strategies import proofs
from logic.syntax.notation import ASCII
from logic.syntax.printer import Printer

COIN = "measure([3.*, 4.*], x. inl(x), y. inr(2 * y))"


def test_each_redex_is_marked_and_its_rule_named(linlam):
    assert linlam("trace", r"<1.*, (\x. 2 * x) 3.*>").out.splitlines() == [
        r"   <1.*, (\x. 2 * x) 3.*>",
        "         ^^^^^^^^^^^^^^^ beta",
        "-> <1.*, 2 * 3.*>",
        "         ^^^^^^^ prod-star",
        "-> <1.*, 6.*>",
    ]


def test_a_measurement_branches(linlam):
    steps = linlam("trace", "--json", COIN).json["steps"]
    assert [(s["from"], s["rule"], s["probability"], s["term"]) for s in steps] == [
        (0, "measure-left", "9/25", "inl(3.*)"),
        (0, "measure-right", "16/25", "inr(2 * 4.*)"),
        (2, "prod-star", None, "inr(8.*)"),
    ]
    assert "inr(8.*)    [an outcome, with probability 16/25]" in linlam("trace", COIN).out


def test_the_steps_are_those_of_the_library(linlam, root):
    lines = (root / "tests" / "cases" / "normal-forms.jsonl").read_text().splitlines()
    for case in map(json.loads, lines[::8]):
        steps = linlam("trace", "--json", case["term"]).json["steps"]
        shown = [(s["rule"], tuple(s["position"]), logic.parse(s["term"])) for s in steps]
        assert shown == logic.trace(case["term"])


@pytest.mark.parametrize("name", ["PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS"])
def test_every_logic(linlam, name):
    unit = "1.*" if name.endswith("S") else "star"
    steps = linlam("trace", "--json", "--logic", name, rf"(\x. x + x) {unit}").json["steps"]
    assert [step["rule"] for step in steps] == ["beta", "sum-star"]


@settings(max_examples=60)
@given(proofs(abbreviations=True))
def test_marking_a_redex_changes_no_text(term):
    for step in logic.reducts(term):
        before, redex, after = Printer().around(term, step.position)
        assert redex
        assert logic.parse(before + redex + after) == term


def test_a_limit_keeps_the_steps_before_it(linlam):
    run = linlam("trace", "--max-steps", 2, "2 * 2 * 2 * 2 * 1.*")
    assert run.status == 1
    assert run.out.splitlines()[-1] == "-> 2 * 2 * 4.*"
    assert "limit of 2 steps" in run.err


@pytest.mark.parametrize("form", ["text", "latex", "html"])
@pytest.mark.parametrize("first", ["1.*", "measure([1.*, 1.*], x. x, y. y)"])
@pytest.mark.campaign(every=6)
def test_a_huge_term_is_refused_before_any_step(linlam, form, first):
    run = linlam("trace", "--format", form, first + " + 1.*" * 40_000)
    assert run[:2] == (1, "")
    assert "a term of the trace is longer than the limit of 100,000 characters" in run.err


def test_more_steps_allow_more_text(linlam):
    term = "2 * " * 30 + "a" * 40_000 + ".*"
    assert "limit of 1,000,000 characters" in linlam("trace", term).err
    assert linlam("trace", "--max-steps", 20_000, term).status == 0


@pytest.mark.campaign
def test_substitution_counts_as_work(monkeypatch):
    monkeypatch.setattr(logic.limits, "TRACE_WORK", 200_000)
    binders = " ".join(f"x{k}" for k in range(100))
    deep = "inl(" * 5_000 + "x0" + ")" * 5_000
    with pytest.raises(logic.LimitError, match="operations"):
        logic.trace(rf"\y. (\{binders}. {deep})" + " y" * 100)


def test_a_term_that_is_no_proof_is_not_traced(linlam):
    assert linlam("trace", r"(\x. x x) (\x. x x)")[:2] == (1, "")


def test_the_graph_has_every_order_of_reduction(linlam):
    graph = linlam("trace", "--json", "--format", "dot", r"(\x. x + x) (2 * 3.*)").json
    assert len(graph["terms"]) == 7
    rules = Counter(edge["rule"] for edge in graph["edges"])
    assert rules == {"beta": 2, "prod-star": 5, "sum-star": 1}


@settings(max_examples=30)
@given(proofs(max_size=6))
def test_a_graph_ends_in_the_normal_form(term):
    graph = reduction_graph(term, ASCII, 5_000)
    [end] = set(range(len(graph.terms))) - {edge.source for edge in graph.edges}
    assert "..." in graph.terms[end] or logic.parse(graph.terms[end]) == logic.normalize(term)


def test_a_large_graph_is_refused(linlam):
    run = linlam("trace", "--format", "dot", "<" + ", ".join(["2 * 1.*"] * 30) + ">")
    assert run[:2] == (1, "")
    assert "limit of 500 terms" in run.err


def test_a_graph_of_a_long_packed_vector_is_refused(linlam):
    assert "limit of 4,000 characters" in linlam("trace", "--format", "dot", "2 * zero(Q 20)").err


def test_graphviz_shows_the_terms_as_they_are(linlam, run_program, tmp_path):
    term = r"(\n. n : A & B -> A & B)"
    linlam("trace", "-o", tmp_path / "graph.dot", f"N : A & B |- {term} N")
    drawn = json.loads(run_program("dot", "-Tjson", "graph.dot"))
    texts = [op["text"] for node in drawn["objects"] for op in node["_ldraw_"] if "text" in op]
    assert texts == [f"{term} N", "N"]
    assert re.search(r'label="\s*beta', (tmp_path / "graph.dot").read_text())


@pytest.mark.parametrize(
    ("name", "term"),
    [
        ("Lineal", r"(\x. x x) (2 * (\y. y) + (\y z. y))"),
        ("Vectorial", r"(\x. x) (2 * (\y. y) + (\y. y))"),
    ],
)
def test_another_calculus_ends_where_eval_does(linlam, name, term):
    steps = linlam("trace", "--json", "--logic", name, term).json["steps"]
    assert [step["from"] for step in steps] == list(range(len(steps)))
    assert steps[-1]["term"] == linlam("eval", "--logic", name, term).out.strip()
    text = linlam("trace", "--logic", name, term).out
    assert all(step["rule"] in text for step in steps)


def test_a_global_state_trace_branches(linlam):
    run = linlam("trace", "--logic", "GlobalState", "!nu x. !nu y. <M(H(x)), M(H(y))>")
    assert run.out.count("[an outcome, with probability 1/4]") == 4
    assert "M or M" not in run.out


def test_the_text_of_another_calculus_is_limited_too(linlam, monkeypatch):
    monkeypatch.setattr("linlam.render.reductions._characters_allowed", lambda _: 50)
    run = linlam("trace", "--logic", "GlobalState", "!nu x. !nu y. <M(H(x)), M(H(y))>")
    assert run.status == 1
    assert "limit of 50 characters" in run.err

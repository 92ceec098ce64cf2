"""Reading LLTP's problems, and deciding a sample of them."""

import json

import pytest

import logic
from logic.errors import Source
from logic.search.lltp import read_problem
from logic.support.cautions import warnings_to
from logic.support.files import read_source

READINGS = {
    "a -o b -o c": "A -> B -> C",
    "a * b * c -o !a + b": "(A * B) * C -> !A | B",
    "a + b * c & d": "((A | B) * C) & D",
    "!!(1 & top) -o 0": "!!(Top & <>) -> Bot",
    "A-oB -o(A)": "A -> B -> A",
    "P-start_1.2 * P_start_1_2 * 2x": "(P_start_1_2_ * P_start_1_2) * P2x",
    "a * A * Top * q": "((A_ * A) * Top_) * Q_",
}
FAULTS = {
    "fof(c, conjecture, a | b).": "par",
    "fof(c, conjecture, ?a).": "why-not",
    "fof(c, conjecture, a^ -o a).": "negation",
    "fof(c, conjecture, (a -o bot)).": "bottom",
    "fof(a, axiom, a).": "no conjecture",
    "fof(a, conjecture, a). fof(b, conjecture, a).": "second conjecture",
    "fof(a, lemma, a).": "`axiom` or `conjecture`",
    "fof(a, conjecture, (a).": r"expected `\)`",
    "fof(a, conjecture, a -o": "the end of the file",
    "include('axioms.p').": "expected `fof`",
}


@pytest.mark.parametrize("text", READINGS)
def test_formulas(text):
    problem = read_problem(Source(f"% a | b\nfof(c, conjecture, {text})."))
    assert problem.goal is logic.parse_prop(READINGS[text])


@pytest.mark.parametrize("text", FAULTS)
def test_faults_are_named_and_placed(text):
    with pytest.raises(logic.ParseError, match=FAULTS[text]) as caught:
        read_problem(Source(text))
    assert caught.value.labels


def test_no_axiom_is_lost_to_its_name():
    names = ["x", "x", "h2", "T-set.1", "let", "7"]
    text = "".join(f"fof({name}, axiom, a).\n" for name in names) + "fof(c, conjecture, top)."
    context, goal = read_problem(Source(text))
    assert len(logic.prove(goal, context=context).context) == len(names)


def test_an_atom_that_could_be_an_implication_is_pointed_out():
    with warnings_to((warnings := []).append):
        assert not read_problem(Source("fof(c, conjecture, a-ob).")).goal.parts
    assert "spaces around -o" in warnings[0].message


def test_a_sample_of_the_library(shared_data):
    statuses = json.loads((shared_data / "lltp" / "status.json").read_text())
    for name in list(statuses)[::8]:
        context, goal = read_problem(read_source(shared_data / "lltp" / name))
        theorem = logic.prove(goal, context=context, timeout=None)
        assert (theorem is not None) == (statuses[name]["status"] == "theorem"), name

"""`logic GlobalState` in files and on the command line."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from linlam.statements.session import Session
from logic.errors import Source
from logic.syntax.tokens import Tokens
from quantum import global_state as gs
from tests.quantum.global_state.programs import program, seeds

PRELUDE = "logic GlobalState import gates def bell = nu a. !nu b. Cnot(<H(a), b>)\n"
OPTIONS = ("--logic", "GlobalState", "--import", "gates")


def report(text):
    *before, last = Session().run(Source(PRELUDE + text))
    assert not any(earlier.error for earlier in before)
    return last


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        ("check coin", "coin : <>B"),
        ("type Two = Q * Q check bell : <>Two", "bell : <>(Q * Q)"),
        (r"check \x. <x, x>", r"\x. <x, x> : A -> A * A    # classical: A"),
        ("check b : B, q : Q |- <b, b, q>", "b : B, q : Q |- <b, b, q> : B * B * Q"),
        ("check b : B ; q : Q |- <b, q>", "b : B ; q : Q |- <b, q> : B * Q"),
        ("check ·; q : 𝐐 ⊢ 𝔐(q)", "; q : Q |- M(q) : B"),
        ("check .; . |- 0", "0 : B"),
        ("eval coin", "nu q. M(H(q))"),
        ("eval !nu q. M(X q)", "1"),
        ("eval let b = !coin in 0", "0"),
        ("eval rho q. Z (X q)", "rho l1. l1    # l1 = -|1>"),
        ("eval !nu a. !nu b. <X b, a>", "rho l1 l2. <l1, l2>    # l1 = |1>, l2 = |0>"),
        (
            "eval let <a, b> = !bell in X b",
            "rho l1. l1    # l1 _ = 1/sqrt(2) * |01> + 1/sqrt(2) * |10>",
        ),
        (r"def H = \x. 1 eval H(0)", "1"),
        ("def q = !nu x. x eval <q, X q>", "rho l1 l2. <l1, l2>    # l1 = |0>, l2 = |1>"),
    ],
)
def test_what_is_printed(statement, printed):
    assert report(statement).result.text == printed


@pytest.mark.parametrize(
    "claim",
    [
        r"(\x. x) 0 == 0",
        "0 != 1 : B",
        "nu x. nu y. <x, y> == nu y. nu x. <x, y>",
        "nu x. H(H(x)) != nu x. x",
        "!nu x. H(H(x)) == rho l. l",
        "!nu x. Z (X x) == !nu x. X x",
        "!nu x. Z H(x) != !nu x. H(x)",
        "!coin == !nu q. M(H(X q))",
        "<!coin, !coin> != let b = !coin in <b, b>",
        "!bell == let <a, b> = !bell in <b, a>",
        "let <a, b> = !bell in a == let <a, b> = !bell in let m = M(H(a)) in b",
        "let <a, b> = !bell in a != !nu a. H(a)",
        "!coin ~> {0: 1/2, 1: 1/2}",
        "!coin ~> {1: 0.25f, 0: 0.5, 1: 1/4, <0, 0>: 0}",
        "!nu q. M(H(T(H(q)))) ~> {0: cos(pi/8)^2, 1: sin(pi/8)^2} : B",
        "let <a, b> = !bell in <M(a), b> ~> {<0, rho l. l>: 0.5f, <1, rho l. X l>: 1/2}",
        "let <a, b> = !bell in a ~> {!nu q. H(q): 1/2, !nu q. H(X q): 1/2}",
    ],
)
def test_claims(claim):
    assert report(f"assert {claim}").error is None
    if "~>" not in claim:
        opposite = claim.replace("==", "!=") if "==" in claim else claim.replace("!=", "==")
        assert "the assertion fails" in report(f"assert {opposite}").error.message


def test_whole_messages(linlam, monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "errors")
    run = linlam("check", "statements.lin")
    assert run.status == 1
    assert run.err.strip() == Path("statements.txt").read_text(encoding="utf-8").strip()


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("S", np.diag([1, 1j])),
        ("Z", np.diag([1, -1])),
        ("X", np.eye(2)[::-1]),
        ("Sdg", np.diag([1, -1j])),
        ("Tdg", np.diag([1, np.exp(-1j * np.pi / 4)])),
        ("CZ", np.diag([1, 1, 1, -1])),
        ("Toffoli", np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]]),
    ],
)
def test_the_library_has_the_usual_matrices(name, matrix):
    width = len(matrix).bit_length() - 1
    for column in range(len(matrix)):
        qubits = ", ".join(f"(!nu q. {'X ' * int(bit)}q)" for bit in f"{column:0{width}b}")
        theorem = report(f"check {name} {f'<{qubits}>' if width > 1 else qubits}").result.value
        (ending,) = gs.run(theorem.term)
        vector = np.zeros(len(matrix), complex)
        for bits, amplitude in ending.state.amplitudes().items():
            vector[int(bits, 2)] = complex(amplitude)
        assert np.allclose(vector, matrix[:, column])


@settings(max_examples=40)
@given(st.lists(st.sampled_from(["H", "T", "X"]), max_size=12))
def test_a_printed_state_is_that_state_in_the_default_logic(gates):
    qubit = "".join(f"{gate}(" for gate in gates) + "a" + ")" * len(gates)
    term = f"!nu a. !nu b. let <a, b> = Cnot({qubit}, T(H(T(H(b))))) in <M(b), H(a)>"
    found = report(f"eval {term}").result.value
    endings = gs.run(report(f"check {term}").result.value.term)
    for bit, (outcome, ending) in enumerate(zip(found, endings, strict=True)):
        a, b = (ending.state.amplitudes().get(f"{k}{bit}", 0) for k in "01")
        printed = logic.normalize(outcome.state.removeprefix("l1 = "))
        assert printed == logic.parse(f"[({a}).*, ({b}).*]")


def test_eval_as_json(linlam):
    run = linlam("eval", "--json", *OPTIONS, "!nu q. <!coin, q>")
    assert (run.status, run.json["prop"]) == (0, "B * Q")
    assert run.json["outcomes"] == [
        {"outcome": f"rho l1. <{k}, l1>", "state": "l1 = |0>", "probability": 0.5, "exact": "1/2"}
        for k in (0, 1)
    ]
    assert linlam("eval", "--json", *OPTIONS, "!nu q. M(q)").json["normal"] == "0"


def test_eval_samples(linlam):
    run = linlam("eval", "--json", "--shots", 500, "--seed", 3, *OPTIONS, "!coin")
    counts = {gs.parse(row["outcome"]): row["count"] for row in run.json["outcomes"]}
    assert counts == gs.sample("!nu q. M(H(q))", 500, seed=3)


def test_a_trace_branches(linlam):
    run = linlam("trace", "--json", *OPTIONS, "<!coin, !nu q. q>")
    texts = [run.json["term"], *(step["term"] for step in run.json["steps"])]
    assert [
        (
            step["from"],
            step["rule"],
            texts[step["from"]][slice(*step["redex"])],
            step["probability"],
        )
        for step in run.json["steps"]
    ] == [
        (0, "realisation", "!coin", None),
        (1, "H", "H(l1)", None),
        (2, "M", "M(l1)", "1/2"),
        (3, "realisation", "!nu q. q", None),
        (2, "M", "M(l1)", "1/2"),
        (5, "realisation", "!nu q. q", None),
    ]
    assert texts[-1] == "rho l2. <1, l2>    # l2 = |0>"


def test_a_trace_that_is_cut_short_shows_its_start(linlam):
    run = linlam("trace", "--max-steps", 2, *OPTIONS, "!coin")
    assert (run.status, run.out.count("->")) == (1, 2)
    assert "limit of 2 steps" in run.err


@settings(max_examples=25)
@given(seeds)
def test_every_line_of_a_trace_checks_again(seed):
    text, prop = program(seed, reuse=0)
    dialect = Session("GlobalState").dialect
    lines = dialect.trace(Tokens(Source(text)))
    for _, line in zip(range(15), lines, strict=False):
        assert gs.check(line.text, prop).prop == gs.parse_prop(prop)


def test_check_does_not_run_eval(linlam):
    text = f"{PRELUDE}eval <{', '.join(['!coin'] * 40)}>"
    assert linlam("check", "-", stdin=text).status == 0


def test_checking_needs_no_heavy_package(root):
    example = root / "examples" / "calculi" / "global-state.lin"
    command = [sys.executable, "-X", "importtime", "-m", "linlam", "check", example]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not re.search(r"\b(numpy|sympy|hypothesis)\b", run.stderr)


@settings(max_examples=300)
@given(st.data())
def test_damaged_statements_give_errors_and_never_crash(data):
    text = r"""def f : Q -> <> B = \ ( q : Q ) . nu x . M ( q ) check c : B ; q : Q |- < c , f q >
        assert let < a , b > = ! bell in M ( a ) ~> { 0 : 1 / 2 , 1 : 1 / 2 }
        eval rho l . ! ( f l ) assert ! coin != 0 : B"""
    words = text.split()
    places = st.integers(0, len(words) - 1)
    for place, other in data.draw(st.lists(st.tuples(places, places), min_size=1, max_size=3)):
        words[place] = words[other] if other % 3 else ""
    for each in Session().run(Source(PRELUDE + " ".join(words))):
        assert each.error is None or each.error.labels

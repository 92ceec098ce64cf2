"""Both calculi from the command line and from Python, with bad input and at their limits."""

import pickle
import subprocess
import sys

import pytest

import logic
from logic import lineal
from logic.lineal import vectorial

LINEAL = ("--logic", "Lineal", "--import", "gates")
VECTORIAL = ("--logic", "Vectorial", "--import", "gates")
OMEGA = r"(\x. x x) (\x. x x)"


@pytest.mark.parametrize(
    ("options", "text", "printed"),
    [
        (LINEAL, "not (2 * true)", r"2 * (\x y. y)"),
        (LINEAL, "x + x", "x + x"),
        (LINEAL, "x + x in V", "2 * x"),
        (LINEAL, "(x + y) ⊗ (2 * z) in V'", "2 * x ⊗ z + 2 * y ⊗ z"),
        ((*LINEAL, "--unicode"), "not (2 * true)", "2 · (λx y. y)"),
        (VECTORIAL, "{h {h false}}", r"\x y. y"),
        (VECTORIAL, "x : A |- x + x : 2 * A", "2 * x"),
    ],
)
def test_eval(linlam, options, text, printed):
    assert linlam("eval", *options, text) == (0, f"{printed}\n", "")


def test_json_has_the_keys_of_the_other_logics(linlam):
    program = "logic Vectorial def id = \\x. x check 2 * id eval id id"
    _, defined, checked, evaluated = linlam("run", "--json", "-", stdin=program).json["statements"]
    assert (defined["name"], defined["prop"]) == ("id", "forall X. X -> X")
    assert checked["prop"] == "2 * (forall X. X -> X)"
    assert (evaluated["normal"], evaluated["prop"]) == (r"\x. x", "forall X. X -> X")


def test_check_does_not_run_an_eval(linlam):
    assert linlam("check", "-", stdin=f"logic Lineal eval {OMEGA}").status == 0
    assert linlam("check", "-", stdin=f"logic Vectorial eval {OMEGA}").status == 1


@pytest.mark.parametrize("options", [LINEAL, VECTORIAL])
def test_trace_names_each_rule_and_marks_its_redex(linlam, options):
    run = linlam("trace", "--json", *options, r"(\x. x) (true + 0 * false)")
    assert run.status == 0
    text = linlam("trace", *options, r"2 * (\x. x) true").out.splitlines()
    assert [line.strip() for line in text] == [r"2 * (\x. x) true", "^" * 12 + " B", "-> 2 * true"]
    assert "E-zero-times" in run.out


def test_a_trace_that_is_cut_short_shows_its_steps(linlam):
    run = linlam("trace", *LINEAL, "--max-steps", 3, OMEGA)
    assert (run.status, run.out.count(OMEGA)) == (1, 4)
    assert "longer than the limit of 3 steps" in run.err


def test_divergence_ends_with_a_message(linlam):
    run = linlam("run", "-", stdin=f"logic Lineal\neval {OMEGA}\neval 0 * x")
    assert (run.status, run.out) == (1, "0\n")
    assert run.err.strip().splitlines() == [
        "error: no normal form was reached within the limit of 500,000 steps",
        "  --> <stdin>:2:6",
        "   |",
        f" 2 | eval {OMEGA}",
        f"   |      {'^' * len(OMEGA)}",
        "   = the term may have no normal form; --max-steps (max_steps in Python) sets the limit",
    ]
    assert linlam("eval", "--json", *LINEAL, OMEGA).json["errors"][0]["class"] == "LimitError"


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("Lineal assert x == y", "the assertion fails: the normal forms differ"),
        ("Lineal assert x + y != y + x", "the assertion fails: the normal forms are the same"),
        (f"Lineal assert {OMEGA} != 0", "no normal form was reached"),
        ("Lineal import gates def f = tru", "did you mean true?"),
        ("Lineal def f = y eval f", "the definition of f was rejected"),
        ("Lineal def f : A = 0", "Lineal has no types"),
        ("Lineal type A = B", "Lineal has no types"),
        ("Lineal import qubits", "no library called qubits"),
        ("Lineal eval x in W", "there is no system called W"),
        ("Lineal reject 0", "this should be rejected"),
        ("Vectorial import gates check tru", "did you mean true?"),
        ("Vectorial check x : A + B |- x", "the type of a variable must be a unit type"),
        ("Vectorial check x : A, x : B |- x", "two hypotheses called x"),
        ("Vectorial check x : A |- x * x", "x is a term, so it cannot be part of a scalar"),
        (r"Vectorial check \x. x : A", "an abstraction cannot have type A"),
        (r"Vectorial check \(x : A). x : B -> B", "is given type A, but B is expected"),
        ("Vectorial check x : A |- x x", "this is applied to an argument, but it has type A"),
        ("Vectorial check f : A -> A, g : B -> B, x : A |- (f + g) x", "one common domain"),
        ("Vectorial check x : A, y : B |- x + y - y : A", "0 * T is not neutral"),
        ("Vectorial check 0 : 0 * A", "only if some term has type U, and none was found for A"),
        (f"Vectorial assert {OMEGA} == 0", "this argument has type"),
    ],
)
def test_a_fault_is_reported(linlam, program, message):
    run = linlam("run", "-", stdin=f"logic {program}")
    assert run.status == 1
    assert message in run.err


def test_a_theorem_comes_from_the_checker_alone():
    theorem = vectorial.check("2 * x", context={"x": "A"})
    assert vectorial.show(theorem) == "x : A |- 2 * x : 2 * A"
    assert vectorial.show(pickle.loads(pickle.dumps(theorem))) == vectorial.show(theorem)
    with pytest.raises(TypeError):
        vectorial.Theorem()
    with pytest.raises(AttributeError):
        theorem.prop = vectorial.parse_prop("B")
    with pytest.raises(logic.TypingError):
        vectorial.check(theorem, "2 * A", context={"x": "B"})


@pytest.mark.parametrize(
    "call",
    [
        lambda: lineal.normalize(3),
        lambda: lineal.normalize(logic.parse("1.*")),
        lambda: lineal.normalize("x", max_steps=-1),
        lambda: lineal.trace("1 * x", max_steps="many"),
        lambda: lineal.parse("x", ["x"]),
        lambda: vectorial.check("x", 3),
        lambda: vectorial.check("x", context={"x": "A + B"}),
        lambda: vectorial.check("x", context={"x": "A", "not a name": "A"}),
        lambda: vectorial.normalize(OMEGA),
    ],
)
def test_bad_arguments_raise_the_common_error(call):
    with pytest.raises(logic.Error):
        call()


DEPTH = 3_000


@pytest.mark.parametrize("calculus", [lineal, vectorial], ids=["Lineal", "Vectorial"])
@pytest.mark.parametrize(
    ("text", "normal"),
    [
        (r"(\x. x) + " * DEPTH + "0", rf"{DEPTH} * (\x. x)"),
        (r"\x. " * DEPTH + "x", r"\x. " * DEPTH + "x"),
        (r"(\x. x) (" * DEPTH + r"\x. x" + ")" * DEPTH, r"\x. x"),
        ("{[" * DEPTH + r"\x. x" + "]}" * DEPTH, r"\x. x"),
        ("-" * DEPTH + r"(\x. x)", r"\x. x"),
    ],
    ids=["sum", "binders", "arguments", "thunks", "signs"],
)
@pytest.mark.campaign(every=10)
def test_depth_needs_no_stack(calculus, text, normal):
    found = calculus.normalize(text)
    assert found == lineal.parse(normal) == lineal.parse(str(pickle.loads(pickle.dumps(found))))


@pytest.mark.campaign
def test_a_term_with_too_many_reducts_is_refused():
    with pytest.raises(logic.LimitError, match="listing the steps"):
        lineal.reducts(f"2 * ({' + '.join(f'x{k}' for k in range(200))})")


@pytest.mark.campaign
def test_checking_the_examples_imports_no_heavy_library(root):
    files = [str(root / f"examples/calculi/{name}.lin") for name in ("lineal", "vectorial")]
    script = (
        f"import sys; from linlam.cli import main; assert not main(['check', *{files}]);"
        "assert not {'numpy', 'sympy', 'hypothesis'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0

"""Every claim keeps "undecided" apart from "equal", "different" and "not zero"."""

import json

import numpy as np
import pytest

import logic
import matrices
import quantum
from quantum.evaluation.arrays.scalars import ScalarAmplitudes

PRELUDE = r"""import gates
real t
scalar z = sqrt(pi^2) - pi
def read = \q. measure(q, x. inl(x), y. inr(y))
"""


@pytest.fixture
def run(linlam):
    return lambda text, *flags, prelude=PRELUDE: linlam("run", *flags, "-", stdin=prelude + text)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("1f*sqrt(t^2)", "1f*abs(t)"),
        ("0.3f*sqrt(t^2)", "(0.1f + 0.2f)*abs(t)"),
        ("exp(0.5f*sqrt(t^2))", "exp(0.5f*abs(t))"),
        ("1e-200f*sqrt(4*t^2)", "2e-200f*abs(t)"),
        ("z", "0"),
    ],
)
@pytest.mark.parametrize("relation", ["==", "!=", "~", "!~"])
def test_neither_equal_nor_different(run, left, relation, right):
    done = run(f"assert ({left}).* {relation} ({right}).*")
    assert done.status == 1
    assert "undecided" in done.err


ALIKE = [
    ("sqrt((0.1f*t + 0.2f*t)^2).*", "(sqrt(0.09f*t^2) + 1f*z).*"),
    ("circuit(rx(0.1f*t), rx(0.2f*t))", "rx(0.3f*t)"),
    ("circuit(rx(0.1f*t), rx(0.2f*t), rx(-0.3f*t))", "I"),
    ("circuit(rz(0.1f*t + 0.7f), rz(0.2f*t + 0.1f))", "rz(0.3f*t + 0.8f)"),
    ("sqrt(0.1f*t + 0.2f*t).*", "sqrt(0.3f*t).*"),
    ("(pi*t*0.5f).*", "(1.5707963267948966f*t).*"),
    ("(1f/(t + 1e20f)).*", "(1f/(t + 1.0000000000000002e20f)).*"),
    ("exp(t + 1f).*", "(2.718281828459045f*exp(t)).*"),
    ("sin(sin(0.1f*t + 0.2f*t)).*", "sin(sin(0.3f*t)).*"),
]
UNLIKE = [
    ("circuit(rx(0.1f*t), rx(0.2f*t))", "rx(0.3000001f*t)"),
    ("(1f*sqrt(t^2)).*", "(1f*t).*"),
    ("(1f*abs(t + 20)).*", "(1f*t + 20).*"),
    ("(exp(-100)*t*1e30f).*", "(exp(-100)*t*2e30f).*"),
    ("(1f/(t + 1e20f)).*", "(2f/(t + 1e20f)).*"),
    ("1.7e308f.*", "(-1.7e308f).*"),
]


@pytest.mark.parametrize(("left", "right"), ALIKE + UNLIKE)
def test_rounding_inside_a_function_is_no_difference(run, left, right):
    alike = (left, right) in ALIKE
    assert run(f"assert {left} ~ {right}").status == (not alike)
    assert run(f"assert {left} !~ {right}").status == alike


@pytest.mark.parametrize(
    "claim",
    [
        "measure([z.*, 0.*], x. inl(0 * x), y. inr(y)) ~> {inl(0.*): 1}",
        "read [0.*, z.*] ~> {inr(z.*): 1}",
        "read [z.*, (2*z).*] ~> {inl(z.*): 1/5, inr((2*z).*): 4/5}",
        "read [(abs(t) - t).*, 0.*] ~> {inl((abs(t) - t).*): 1}",
        "readout(6, 6) (z * |000000>) ~> {bits(0, 0, 0, 0, 0, 0): 1}",
        "read [1.*, z.*] ~> {inl(1.*): 1/(1 + z*conj(z))}",
        "measure([1.*, 1.*], x. x, y. (1 + z) * y) ~> {1.*: 1}",
        "measure([1.*, 1.*], x. x, y. (1 + z) * y) ~> {1.*: 1/4, (1 + z).*: 3/4}",
        "unitary matrix(1, 0; 0, 1 + z)",
        "unitary matrix(1f, 0; 0, 1f + sqrt(t^2) - abs(t))",
    ],
)
def test_what_may_be_zero_decides_no_claim(run, claim):
    done = run(f"assert {claim}")
    assert done.status == 1
    assert "undecided" in done.err


def test_states_are_not_multiples_by_way_of_an_entry_that_may_be_zero():
    def state(*entries):
        return ScalarAmplitudes(np.array([logic.scalar(x) for x in entries], object))

    zero = "sqrt(pi^2) - pi"
    one = state(zero, "sqrt(pi^2)", "1")
    assert not one.is_multiple(state(zero, "-pi", "1"), equal=False)
    assert one.is_multiple(state(f"2*({zero})", "2*sqrt(pi^2)", "2"), equal=False)


def test_a_state_that_may_be_zero_is_not_run():
    term = "measure([(sqrt(pi^2) - pi).*, 0.*], x. inl(x), y. inr(y))"
    for attempt in (quantum.distribution, quantum.branches, lambda t: quantum.sample(t, 5)):
        with pytest.raises(matrices.UndecidedError):
            attempt(term)


@pytest.mark.parametrize(
    "claim",
    [
        "unitary matrix(1f, 0; 0, 1.0000000000001)",
        "unitary circuit(rx(0.1f*t), ry(0.3f), rz(0.7f*t + 0.1f))",
        "read [sqrt(cos(2)).*, 0.*] ~> {inl(sqrt(cos(2)).*): 1}",
        "read [a.*, 0.*] ~> {inl(a.*): 1}",
        "read (circuit(ry(0.1f*t), ry(0.2f*t)) |0>) ~> "
        "{inl(cos(0.15f*t).*): cos(0.15f*t)^2, inr(sin(0.15f*t).*): sin(0.15f*t)^2}",
    ],
)
def test_valid_claims_hold(run, claim):
    assert run(f"assert {claim}").err == ""


@pytest.mark.campaign
def test_many_exact_entries_beside_a_float_have_its_tolerance():
    near = logic.scalar("1 + 1e-13")
    rows = [[(near if j else 1.0) if j == k else 0 for k in range(300)] for j in range(300)]
    assert matrices.is_unitary(matrices.compile(rows))


@pytest.mark.parametrize("rows", ["1e200f, 0; 0, 1", "1f, 0; 0, 1e200f"])
def test_a_square_that_overflows_is_not_one(rows):
    assert "at least 1e+300" in matrices.is_unitary(f"matrix({rows})").reason


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        ("Lineal", "assert (1f*sqrt(t^2)) * x != (1f*abs(t)) * x"),
        ("Lineal", r"assert \x. (1f*sqrt(t^2)) * x != \x. (1f*abs(t)) * x"),
        ("Vectorial", "reject x : A |- sqrt(pi^2) * x : pi * A"),
        ("Vectorial", "reject f : (A -> pi * A) -> A, g : A -> sqrt(pi^2) * A |- f g"),
    ],
)
def test_in_the_other_calculi(run, calculus, statement):
    done = run(statement, prelude=f"logic {calculus}\nreal t\n")
    assert done.status == 1
    assert "undecided" in done.err


@pytest.mark.parametrize("suffix", ["", "f"])
def test_listed_outcomes_are_not_compared_in_pairs(run, monkeypatch, suffix):
    from linlam.statements.claims import distributions

    def tree(first, depth):
        if not depth:
            return f"({first}/10{suffix} + 0.1).*"
        left, right = tree(first, depth - 1), tree(first + 2 ** (depth - 1), depth - 1)
        return f"measure([1.*, 1.*], x. scale(x, {left}), y. scale(y, {right}))"

    calls, alike = [], distributions._alike
    monkeypatch.setattr(distributions, "_alike", lambda *pair: calls.append(1) or alike(*pair))
    listed = ", ".join(f"{(k + 1) / 10}.*: 1/128" for k in range(128))
    assert run(f"assert {tree(0, 7)} ~> {{{listed}}}").err == ""
    assert len(calls) <= 256


def test_a_real_parameter_is_shown_by_its_name(run):
    assert run("eval <(t^2).*, cos(t).*, re(a).*>").out == "<t^2.*, cos(t).*, re(a).*>\n"
    assert "re(t)" not in run("assert t.* == 1.*").err
    document = json.loads(run("eval t.*", "--json").out)
    assert "re(t).*" in json.dumps(document)


def test_a_real_parameter_is_told_from_a_complex_one_of_its_name(run):
    assert run("def v = t.*\nreal t\neval <v, t.*>", prelude="").out == "<t.*, re(t).*>\n"


@pytest.mark.parametrize("command", ["matrix", "trace", "tree"])
def test_every_command_shows_a_real_parameter_by_its_name(linlam, tmp_path, command):
    (path := tmp_path / "turn.lin").write_text("real t\ndef f = \\(x : Top). cos(t) * x")
    shown = linlam(command, str(path), "f").out
    assert "cos(t)" in shown
    assert "re(t)" not in shown


def test_hints_for_a_failed_equation(run):
    assert "write `~`" in run("assert circuit(H, H) == I").err
    assert "`~`" not in run("assert 1.* == 2.*").err
    assert "exp(x)" in run("assert (e^(i*pi)).* == (-1).*").err
    assert "exp(x)" in run("scalar w = e^(i*pi)\nassert w.* ~ (-1).*").err
    assert "exp(x)" in run("assert (e^(i*pi)).* != (-1).*").err
    assert "exp(x)" not in run("assert (d + e).* == size^2.*").err

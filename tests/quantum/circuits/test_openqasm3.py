"""OpenQASM 3: what its statements mean, and what is refused."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import logic
import matrices
import quantum
from logic.support.cautions import warnings_to
from quantum.circuits.recording import Recorder
from tests.conftest import rounds

HEADER = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
HALF = Fraction(1, 2)
PUBLISHED = {
    "adder": {"10000": 1},
    "inverseqft1": {"0000": 1},
    "inverseqft2": {"0 0 0 0": 1},
    "qec": {"01 000": 1},
    "qft": {f"{k:04b}": 1 / 16 for k in range(16)},
    "qpt": {"0": 0.5, "1": 0.5},
    "rb": {"00": 1},
    "teleport": {
        " ".join(f"{k:03b}"): (np.sin if k > 3 else np.cos)(0.15) ** 2 / 4 for k in range(8)
    },
}
UNSUPPORTED = {
    "alignment": "stretch", "arrays": "array", "dd": "stretch", "defcal": "defcalgrammar",
    "gateteleport": "extern", "ipe": "angle", "msd": "while", "rus": "while", "scqec": "extern",
    "t1": "duration", "vqe": "extern",
}  # fmt: skip


def run(body, **options):
    return quantum.from_qasm(HEADER + body, **options).distribution()


def matrix(body):
    return matrices.to_numpy(quantum.from_qasm(HEADER + body).unitary())


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_examples(name, shared_data):
    found = quantum.from_qasm(shared_data / "openqasm3" / f"{name}.qasm").distribution()
    assert {key: float(p) for key, p in found.items()} == pytest.approx(PUBLISHED[name])


@pytest.mark.parametrize("name", UNSUPPORTED)
def test_the_other_examples_are_refused_by_name(name, shared_data):
    with pytest.raises(logic.ParseError, match=f"`{UNSUPPORTED[name]}`.* not supported") as refusal:
        quantum.from_qasm(shared_data / "openqasm3" / f"{name}.qasm")
    assert refusal.value.labels[0].span.text.startswith(UNSUPPORTED[name])


@pytest.mark.parametrize(("qubit", "syndrome"), [(1, "11"), (2, "10")])
def test_the_published_code_corrects_each_qubit(qubit, syndrome, shared_data):
    text = (shared_data / "openqasm3" / "qec.qasm").read_text()
    text = text.replace("x q[0]; // insert", f"x q[{qubit}]; //")
    assert quantum.from_qasm(text).distribution() == {f"{syndrome} 000": 1}


@pytest.mark.parametrize(
    ("body", "key"),
    [
        ("x q[1:2];", "0110"),
        ("x q[0:2:3]; x q[-1];", "1101"),
        ("x q[:1]; cx q[{1, 0}], q[2:];", "1111"),
        ("let r = q[3:-1:2] ++ q[0]; x r[0]; x r[2];", "1001"),
        ("const int n = 0b11; for int k in [n:-2:0] x q[k];", "1010"),
        ("for uint k in {0, 2} { for uint j in [k:k+1] if (j % 2 == 0) x q[j]; }", "0101"),
        ("for int k in [1:0] x q;", "0000"),
        ("int k = 0; for int j in [1:2] k += j; x q[k];", "1000"),
        ("uint[2] k = 7; x q[k]; k <<= 1; x q[k]; x q[-7 / 4];", "0100"),
        ('const bit[4] s = "0011"; for int k in [0:3] if (s[k]) x q[k];', "0011"),
        ("float t = pi; t /= 2; rx(t) q[0]; rx(τ / 4) q[0]; ry(2 * arccos(0)) q[1];", "0011"),
        ("if (1.5 < 1) x q[0]; else if (false) x q[1]; else x q[2];", "0100"),
        (
            "x q[0]; c = measure q; if (c == 1) { c[1] = measure q[0]; x q[3]; } else x q[2];",
            "1001",
        ),
        ("x q[0]; c = measure q; if (c != 1 || c[2]) x q[1]; else x q[2];", "0101"),
        ("x q[0:1]; c = measure q; if (c + 1 > 3 && c - 4 == -1) x q[3];", "1011"),
        ("x q[3]; c = measure q; if (int[4](c) < 0 && int[4](c) == -8) x q[0];", "1001"),
        ("x q[0]; c = measure q; int n = c; c = 0; if (n == 1) x q[1];", "0011"),
        ("x q[0]; c = measure q; int n = 2; if (c[0]) n = -1; if (n < 0) x q[1];", "0011"),
        ("x q[1]; c = measure q; switch (c) { case 0, 2 { x q[0]; } default { x q[3]; } }", "0011"),
        ("x q[1]; c = measure q; for bit b in c { if (b) x q[3]; }", "1010"),
        ("def f(qubit a) -> bit { x a; return measure a; } if (f(q[0])) x q[1];", "0011"),
        ("def f(int n) -> int { if (n > 1) return 3; return n; } x q[f(0)]; x q[f(9)];", "1001"),
        ("def f(qubit[2] a, bit b, float t) { if (b) rx(t) a; } f(q[2:3], 1, π);", "1100"),
        ("gate g(t) a, b { for int k in [1:2] rx(t * k) a; x b; } g(pi / 3) q[0], q[2];", "0101"),
        ("x q[0]; ctrl @ negctrl(2) @ x q[0], q[1], q[2], q[3];", "1001"),
        ("box { delay[10ns] q; barrier; x /* x q; */ q[0]; measure q[1]; gphase(1); }", "0001"),
        ("gate swap a, b { x a; } swap q[0], q[1];", "0001"),
    ],
)
def test_meanings(body, key):
    found = run(f"qubit[4] q; bit[4] c; {body} c = measure q;")
    assert {key: float(p) for key, p in found.items()} == pytest.approx({key: 1})


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('bit[3] c = "110"; bit d = c[1]; c[0:1] = c[{1, 0}];', {"1 101": 1}),
        ("qubit q; h q; bit a = measure q; bit b = !a;", {"0 1": HALF, "1 0": HALF}),
        ("bit c; x $3; c = measure $3;", {"1": 1}),
        ("qreg q[1]; creg c[2]; x q; measure q[0] -> c[1];", {"10": 1}),
        ("qubit[2] q; bit[2] c; x q; if (c == 0) c = measure q;", {"11": 1}),
        ("qubit q; bit c; h q; { bit t = measure q; } h q; c = measure q;", {"0": HALF, "1": HALF}),
    ],
)
def test_bits(body, expected):
    program = quantum.from_qasm(HEADER + body)
    assert program.distribution() == expected
    assert set(pickle.loads(pickle.dumps(program)).sample(100, seed=0)) == set(expected)


def test_a_subroutine_that_measures_at_the_end_makes_no_branches():
    body = (
        "def read(qubit[3] a) -> bit[3] { return measure a; } qubit[3] q; h q; bit[3] c = read(q);"
    )
    assert len(quantum.from_qasm(HEADER + body)._schedule.final) == 3


@pytest.mark.parametrize("seed", range(rounds(25)))
@pytest.mark.campaign(every=25)
def test_arithmetic_on_measured_bits(seed):
    chance = random.Random(seed)
    left, right = (chance.choice(["a", "b", "a + b", "a - b", "a ^ b", "a | 1", "2"]) for _ in "lr")
    test = f"({left}) {chance.choice(['<', '<=', '==', '!=', '>', '>='])} ({right})"
    body = "qubit[4] q; h q; bit[2] a = measure q[0:1]; bit[2] b = measure q[2:3];"
    found = run(f"{body} bit r = {test};")
    values = [(a, b, int(eval(test, {"a": a, "b": b}))) for a in range(4) for b in range(4)]
    assert found == {f"{r} {b:02b} {a:02b}": Fraction(1, 16) for a, b, r in values}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("pow(0.5) @ z a;", "s a;"),
        ("inv @ pow(0.5) @ s a;", "tdg a;"),
        ("pow(0.5) @ x a;", "sx a;"),
        ("pow(0.5) @ y a;", "ry(pi/2) a; gphase(pi/4);"),
        ("pow(0.5) @ inv @ z a;", "s a;"),
        ("pow(0.5) @ p(3*pi/2) a;", "tdg a;"),
        ("pow(0.5) @ cx a, b;", "ctrl @ sx a, b;"),
        ("pow(-2) @ t a;", "sdg a;"),
        ("pow(0) @ h a;", ""),
        ("pow(2) @ pow(0.5) @ swap a, b;", "swap a, b;"),
        ("pow(3) @ pow(1.0/3) @ h a;", "h a;"),
        ("ctrl @ gphase(0.3) a;", "p(0.3) a;"),
        ("negctrl @ gphase(0.3) a;", "x a; phase(0.3) a; x a;"),
        ("gate g q { h q; gphase(1); s q; } inv @ g a;", "sdg a; h a; gphase(-1);"),
        ("gate g q { gphase(1); x q; } ctrl @ pow(3) @ g a, b;", "p(3) a; CX a, b;"),
        ("gate g(k) q { pow(k) @ t q; } ctrl @ g(4) b, a;", "cz a, b;"),
        ("ctrl @ U(1, 2, 3) a, b;", "cu(1, 2, 3, 0) a, b;"),
    ],
)
def test_modifiers(one, other):
    assert np.allclose(*(matrix(f"qubit a; qubit b; {gates}") for gates in (one, other)))


@pytest.mark.parametrize(
    ("body", "warning"),
    [("rx(1/2) q[0];", "drops the remainder"), ("ctrl @ U(1, 2, 3) q[0], q[1];", "global phase")],
)
def test_traps_are_pointed_out_once(body, warning):
    with warnings_to((seen := []).append):
        run(f"qubit[2] q; x q[1/2]; for int k in [0:3] {body}")
    assert [warning in caution.message for caution in seen] == [True]


def test_an_input_is_a_real_parameter():
    found = run("input float[64] θ; qubit q; rx(2 * θ) q; bit c = measure q;")
    assert found["1"] == logic.scalars.sin(logic.scalars.parameter("θ", real=True)) ** 2


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("qubit q; U(pi, 0, 0) q; bit c = measure q;", "1"),
        ("gate bit a { U(2^1*pi/2, 0, 0) a; } qreg q[1]; creg c[1]; bit q; measure q -> c;", "1"),
        ("/* a */ OPENQASM 3.1; bit c = 1 ^ 1;", "0"),
    ],
)
def test_the_version_is_found(text, key):
    assert quantum.from_qasm(text).distribution() == {key: 1}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while (c == 0) x q;", "`while` is not supported"),
        ("for int k in [0:1] { break; }", "`break` is not supported"),
        ("if (false) { end; }", "`end` is not supported"),
        ("output bit d;", "`output` is not supported"),
        ("#pragma noise", "`#pragma` is not supported"),
        ("@bind x q;", "annotation is not supported"),
        ("complex[float] z;", "`complex` is not supported"),
        ("input int n;", "`input` of type `int`"),
        ("/* x q;", "not closed"),
        ("x q[2];", "out of range: q has 2 qubits"),
        ("x q[0:2];", "out of range"),
        ("x q[1:0];", "slice is empty"),
        ("x q[0:0:1];", "cannot be 0"),
        ("x q[0.5];", "real number"),
        ("x q[0][0];", "has no index"),
        ("x q[c];", "depends on a measurement"),
        ("rx(c) q;", "depends on a measurement"),
        ("if (c * 2 == 2) x q;", r"`\*` is not supported"),
        ("if (q) x q;", "these are qubits"),
        ("if (false) foo q;", "no gate called foo"),
        ("rx(popcount(c)) q;", "no function called popcount"),
        ("ctrl @ x q[0];", "x with 1 control takes 2 qubits"),
        ("ctrl(0) @ x q[0];", "number of controls"),
        ("ctrl @ x q[0], q[0];", "same qubit twice"),
        ("c = measure q[0];", "differ in size"),
        ('c = "101";', "expected 2 bits"),
        ("c = 4;", "does not fit"),
        ("const int n = 1; n = 2;", "cannot be assigned"),
        ("const int n = c;", "cannot depend on a measurement"),
        ("float t = 0; if (c[0]) t = 1;", "depends on a measurement"),
        ("int n = 1; gate g a { rx(n) a; }", "no parameter called n"),
        ("gate g a { if (true) x a; }", "cannot hold `if`"),
        ("{ qubit r; }", "cannot be inside a block"),
        ("{ int k = 0; } x q[k];", "called k"),
        ("x $0;", "physical qubits"),
        ("return;", "inside a `def`"),
        ("def f() { f(); }", "calls itself"),
        ("def f() { x q; } f();", "no register called q"),
        ("def f(qubit a) { } f(q);", "expected 1 qubit for a"),
        ("def f(qubit a, qubit b) { } f(q[0], q[0]);", "given twice"),
        ("def f() -> bit { } c[0] = f();", "ends without a result"),
        ("def f(bit b) { if (b) return; } f(c[0]);", "`return` under a condition"),
        ("int n = 9 ** 9 ** 9;", "10,000 bits"),
        ("x q[1 % 0];", "division by zero"),
        ("{" * 5_000, "100 levels"),
        ("x q[" + "c[" * 5_000, "100 levels"),
        ("qubit[10 ** 100] r;", "qubits"),
        ("x $" + "9" * 5_000 + ";", "qubits"),
    ],
)
def test_an_invalid_program_gets_its_line_and_cause(body, cause):
    with pytest.raises(logic.Error, match=cause) as refusal:
        quantum.from_qasm(f"{HEADER}qubit[2] q; bit[2] c;\n{body}")
    assert refusal.value.labels[0].span.line == 4


@pytest.mark.parametrize(
    "body",
    [
        "qubit[1000] q; for int k in [0:9999] h q;",
        "qubit[99] q; int n; n = 200; for int k in [0:n] for int j in [0:n] if (j >= 0) h q;",
    ],
)
@pytest.mark.campaign(every=2)
def test_a_loop_is_refused_once_its_first_passes_show_its_size(body, monkeypatch):
    added = []
    monkeypatch.setattr(Recorder, "add", lambda _, steps, condition: added.extend(steps))
    with pytest.raises(logic.LimitError, match="1,000,000 operations"):
        quantum.from_qasm(HEADER + body)
    assert len(added) < 200_000


def doubling(call, parameters="qubit a"):
    chain = (f"def f{k + 1}({parameters}) {{ {call.format(f'f{k}')} }}" for k in range(24))
    return f"def f0({parameters}) {{ x a; }} {' '.join(chain)}"


@pytest.mark.parametrize(
    "body",
    [
        "for int k in [0:10**30] { }",
        "for int k in [0:999] for int j in [0:999] for int i in [0:999] x q;",
        "for int k in [0:100000] for int j in [0:k] x q;",
        "int n = 2000; for int k in [0:n] if (c) for int j in [0:n] x q;",
        "gate g a { for int k in [0:10**5] for int j in [0:10**5] x a; }",
        "gate g a { h a; t a; } pow(10**12) @ g q;",
        doubling("{0}(a); {0}(a);") + "f24(q);",
        doubling("bit b = measure a; if (b) {0}(a); else {0}(a);") + "f24(q);",
        doubling("{0}(a, 2 * n); {0}(a, 2 * n + 1);", "qubit a, int n") + "f24(q, 0);",
        "def f(qubit a, int n) { for int k in [0:n] for int j in [0:n] x a; } f(q, 5000);",
    ],
)
def test_what_expands_hugely_is_refused_before_it_is_written_out(body, monkeypatch):
    monkeypatch.setattr(Recorder, "add", lambda *_: pytest.fail("it is being written out"))
    with pytest.raises(logic.LimitError, match="1,000,000 operations"):
        quantum.from_qasm(f"{HEADER} qubit q; bit c; {body}")

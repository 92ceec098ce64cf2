"""Definitions with parameters, loops, and the operators on proofs."""

import pickle
import subprocess
import sys

import pytest

import logic
from linlam.repl.entries import is_complete
from linlam.statements.session import Session
from logic import limits
from logic.errors import Source

SPEC = """
import gates
def R(k) = phase(2*pi/2^k)
type Reg(n) = Q (2*n)
def ghz(n) : Q n -> Q n = circuit(H, on(CNOT, k, k+1) for k in 0..n-2)
def power(0) = I
def power(n) = circuit(T, power(n-1))
"""


def errors(text):
    return [report.error for report in Session().run(Source(SPEC + text)) if report.error]


@pytest.mark.parametrize(
    "text",
    [
        "assert power(8) ~~ I",
        "assert R(2) |1> == i * |1>",
        "assert ghz(3) |000> == (|000> + |111>)/sqrt(2) assert ghz(1) |0> == |+>",
        "check ghz(4) : Reg(2) -> Reg 2",
        r"def f(n) = \x:Vec (n-1). x check f(3) : Vec 2 -> Top & Top",
        r"def f(n) = \x : Q n. x check f(2) : Q 2 -> Q 2 reject ghz(2) |0>",
        "scalar n = 2 check ghz(n) : Q n -> Q (n)",
        "type V(0) = Top type V(n) = Top & V(n-1) check <1.*, <2.*, 3.*>> : V(2)",
        "type Q(n) = Vec n check <1.*, 2.*> : Q(2)",
        "def f(0, _) = 1.* def f(_, 0) = 2.* def f(_, _) = 3.* "
        "assert <f(0, 0), f(1, 0), f(1, 1)> == <1.*, 2.*, 3.*>",
        "def f(-1/2) = 1.* def f(x) = x.* assert <f(-1/2), f(i)> == <1.*, i.*>",
        "def f(x) = x.* assert f(a + b) == (a + b).* assert f(0.5f) != f(1/2)",
        "def fib(0) = 0.* def fib(1) = 1.* def fib(n) = fib(n-1) + fib(n-2) "
        "assert fib(15) == 610.* check fib(500)",
        # A clause means what it meant where it was written.
        "scalar s = 1 def g = 1.* def f(n) = (n*s) * g scalar s = 5 def g = 7.* assert f(2) == 2.*",
        "def f(n) = k.* assert <f(k) for k in 1..2> == <k.*, k.*>",
        "def f(n) = 1.* check f(0) def f(n) = 2.* assert f(0) == 2.*",
        "def H(n) = n.* import gates assert H(2) == 2.* def H = 3.* assert H == 3.*",
        "def qft(n) = n.* def kron(n) = n.* assert qft(1) == kron(1)",
        "def adjoint = 1.* assert S† |1> == -i * |1>",
        "assert [i.* for i in 1..3] == [1.*, 2.*, 3.*]",
        "assert <k.* for k in 5..0 by -2> == <5.*, 3.*, 1.*>",
        "assert <(10*j+k).* for j in 1..3 for k in j+1..3> == <12.*, 13.*, 23.*>",
        "assert <<|0>, k.*> for k in 1..2> == <<|0>, 1.*>, <|0>, 2.*>>",
        "assert circuit(X for k in 1..0) |0> == |0>",
        "assert on(CNOT, k for k in 1..0 by -1) |01> == |11>",
        r"def for = 2.* def k = 3.* def f = \x y. scale(x, y) "
        "assert <let x = f for k in x, 1.*> == <6.*, 1.*>",
        "def by = 1.* def dagger = by scalar for = 2 assert for * dagger == 2.*",
        "assert (H ∘ X) |0> == |-> assert (X @ H) |0> == |+>",
        r"check \f g. f ∘ g : (B -> C) -> (A -> B) -> A -> C reject \f. f ∘ f reject \f. f^2",
        "assert T^2 |1> == S |1> assert T^0 |1> == |1> assert T^11 |1> == T^3 |1>",
        "def f(n) = S^n (|1>) assert f(2) == -|1> assert lift X^2 |00> == |00>",
        "assert kron(X^0, X) |00> == |01> check T^(10^18)",
        "scalar dagger = 2 assert S^dagger |1> == -|1>",
        "assert 2 * |0>/4/2 + |1>/i == [1/4.*, -i.*]",
        "def k(n) = (|0> : Q 1) ⊗ kron(|1> for j in 1..n) assert k(2) == |011>",
        "reject H ⊗ I reject kron(H) reject adjoint(H) reject qft(H) reject qft(|0>) reject qft",
        "reject ghz(0) reject nothing^0 reject |0>^1",
    ],
)
def test_holds(text):
    assert not errors(text)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("check ghz(0)", ["in ghz(0): expected", "ghz(0) is used here"]),
        (
            r"def f(0) = \x. 1.* def f(n) = f(n-1) check f(2)",
            ["in f(0): x is", "needed by f(1), then by f(2)"],
        ),
        ("def f(n) = circuit(on(CZ, k, n) for k in 0..3) check f(2)", ["in f(2), k = 2: qubit"]),
        ("check x : Reg(1/4) |- x", ["in Reg(1/4): a size must be a whole number, not 1/2"]),
        ("check x : Reg(-1) |- x", ["cannot be negative"]),
        ("def f(0) = I check f(1)", ["no clause fits f(1)"]),
        ("check power(a)", ["undecided"]),
        ("check ghz", ["ghz takes its arguments in brackets"]),
        ("check ghz(1, 2)", ["takes 1 argument, not 2"]),
        ("def f(n) = circuit(H,", ["expected a term"]),
        ("def f(n) = circuit(Hh)", ["Hh is not defined"]),
        ("def f(n) = n", ["n is a scalar, not a term"]),
        ("def f(n, n) = I", ["two parameters"]),
        ("def f(n+1) = I", ["f(n-1)"]),
        ("check circuit(nothing for k in 1..0)", ["nothing is not defined"]),
        ("check circuit(H for k in 0..1/2)", ["whole number"]),
        ("check circuit(H for k in 0..1 by 0)", ["cannot be 0"]),
        ("check [1.* for k in 1..0]", ["no entry"]),
        ("check controlled(H for k in 0..1)", ["item of a list"]),
        ("check H ⊗ I", ["kron(f, g)"]),
        ("check H ⊙ I", ["joins propositions"]),
        ("check T^-1", ["f†"]),
        ("check |0>/0", ["zero"]),
        ("def f(n) = f(n) check f(1)", ["f(1) needs itself"]),
        ("check circuit(H for k in 0..10^30)", ["limit of 1,000,000 steps"]),
    ],
)
def test_an_error_says_where_and_why(text, parts):
    (error,) = errors(text)
    assert error.labels and all(part in str(error) for part in parts)


@pytest.mark.parametrize(
    "text",
    [
        "check power(-1)",
        "type V(n) = Top & V(n+1) check x : V(0) |- x",
        "def f(0, k) = H def f(n, k) = f(n-1, 2*k) ∘ f(n-1, 2*k+1) check f(40, 0)",
        "def f(n) = qft(n+20) ∘ f(n+1) check f(0)",
    ],
)
def test_recursion_meets_a_limit(text, monkeypatch):
    monkeypatch.setattr(limits, "RECURSION_DEPTH", 200)
    monkeypatch.setattr(limits, "EXPANSION_STEPS", 30_000)
    (error,) = errors(text)
    assert isinstance(error, logic.LimitError) and "limit of" in error.message


@pytest.mark.campaign
def test_recursion_does_not_use_the_stack():
    assert not errors("check power(1500) type V(0) = Top type V(n) = V(n-1) check 1.* : V(1500)")


def test_a_rejected_clause_spoils_its_family():
    first, second = errors("def f(0) = oops def f(n) = f(n-1) check f(3)")
    assert "oops" in first.message and "was rejected" in second.message


def test_a_clause_that_cannot_be_reached_is_pointed_out(linlam):
    run = linlam("run", "-", stdin="def f(n) = 1.* def f(0) = 2.* eval f(0)")
    assert run.out == "1.*\n" and "never used" in run.err


def test_other_calculi_refuse_parameters(linlam):
    run = linlam("check", "-", stdin="logic Lineal def f(n) = x")
    assert run.status == 1 and "no definitions with parameters" in run.err


def test_in_the_repl_a_clause_can_be_entered_again(linlam):
    lines = ["def f(n) = f(n-1)", "def f(0) = 1.*", "def f(n) = 2 * f(n-1)", "f(3)"]
    lines += ["def f(0) = 3.*", "def f(0) = oops", "<f(k) for k in 1..2,", "f(3)>", ":names"]
    out = linlam("repl", stdin="\n".join(lines)).out.splitlines()
    assert "8.* : Top" in out and "<6.*, 12.*, 24.*> : Vec 3" in out and "f(n)" in out
    assert not is_complete("circuit(H for k in 0..1") and is_complete("circuit(H for k in 0..1)")


@pytest.fixture
def library(tmp_path):
    (tmp_path / "base.lin").write_text(SPEC + "def hidden = X def flip(n) = on(hidden, n)")
    path = tmp_path / "main.lin"
    path.write_text('import "base.lin" def hidden = Z def bell = ghz(2) |00> assert 1.* == 2.*')
    return path


def test_an_imported_family_keeps_its_own_names(library, linlam):
    text = (
        f'import "{library}" def power(n) = n.* eval flip(0) |0> eval power(0) check bell : Reg(1)'
    )
    assert linlam("run", "-", stdin=text).out.splitlines()[:2] == ["[0.*, 1.*]", "0.*"]


def test_load(library):
    found = logic.load(library)
    assert set(found) == {"R", "ghz", "power", "hidden", "flip", "bell"}
    assert logic.normalize(found["ghz"](2)("|00>")) == logic.normalize(found["bell"])
    assert pickle.loads(pickle.dumps(found["ghz"](3))) == found["ghz"](3)
    with pytest.raises(logic.TypingError, match=r"in ghz\(0\)"):
        found["ghz"](0)
    for path in (library.with_name("absent.lin"), None):
        with pytest.raises(logic.Error):
            logic.load(path)


def test_load_needs_no_other_import(library, root):
    code = f"import logic; print(logic.check(logic.load({str(library)!r})['bell']).prop)"
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)
    assert done.stdout == "Q 2\n", done.stderr

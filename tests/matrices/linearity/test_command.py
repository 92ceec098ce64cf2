import os
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("target", "options", "kind"),
    [
        ("filters.py:smooth", ["--shape", 100], "linear"),
        ("filters.py::edges", ["--shape", "3x4", "--dtype", "np.float32"], "linear"),
        ("filters.py:despike", [], "nonlinear"),
        ("filters.py:amplify", [], "nonlinear"),
        ("filters.py:amplify", ["--magnitudes", 0, 1000], "linear"),
        ("filters.py:to_fahrenheit", ["--shape", "()"], "affine"),
        ("filters.py:matched", ["--dtype", "complex"], "antilinear"),
        ("proofs.lin:swap", [], "linear"),
        ("proofs.lin:square", [], "nonlinear"),
        ("proofs.lin:shift", [], "affine"),
        ("proofs.lin:collapse", [], "nondeterministic"),
    ],
)
@pytest.mark.campaign(every=2)
def test_examples(linlam, root, target, options, kind):
    target = root / "examples" / "linearity" / target
    run = linlam("linearity", target, *options, "--seed", 0, "--examples", 50, "--json")
    assert (run.json["kind"], run.status, run.err) == (kind, int(kind != "linear"), "")


def test_json_has_the_whole_counter_example(linlam):
    run = linlam("linearity", "numpy:conj", "--shape=1", "--dtype=complex", "--seed=1", "--json")
    assert run.json["counterexample"] == {
        "law": "homogeneity",
        "equation": "f(a*x) = a*f(x)",
        "x": {"real": [1], "imag": [0]},
        "y": None,
        "scalar": {"real": 0, "imag": 1},
        "left": {"real": [0], "imag": [-1]},
        "right": {"real": [0], "imag": [1]},
        "index": [0],
    }


def test_the_compiled_proof_runs(linlam):
    run = linlam("linearity", "numpy:cumsum", "--shape=3", "--dtype=int", "--compile", "--json")
    program = f"assert {run.json['compiled']['proof']} <1.*, 2.*, 3.*> == <1.*, 3.*, 6.*>"
    assert linlam("run", "-", stdin=program).status == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it_and_what_it_prints(linlam, encoding):
    text = "print('é')\r\nf = abs\r\nif __name__ == '__main__':\r\n    raise SystemExit\r\n"
    Path("my filter.py").write_bytes(text.encode(encoding))
    run = linlam("linearity", "my filter.py:f", "--json")
    assert (run.json["kind"], run.err) == ("nonlinear", "é\n")


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("absent.py:f", "cannot read absent.py"),
        ("absent:f", "No module named 'absent'"),
        ("numpy:cumsun", "did you mean cumsum?"),
        ("numpy:pi", "expected a function"),
        ("numpy.linalg:cholesky", "cholesky raises LinAlgError"),
        ("broken.py:f", "ZeroDivisionError: division by zero\n   = at broken.py:2"),
        ("maps.lin:g", "g is not defined"),
    ],
)
def test_bad_targets(linlam, target, message):
    Path("broken.py").write_text("\n1 / 0\n")
    Path("maps.lin").write_text(r"def f = \x. x")
    run = linlam("linearity", target)
    assert (run.status, run.out) == (1, "")
    assert message in run.err


@pytest.mark.parametrize(
    "words",
    [
        "numpy",
        "numpy:",
        "numpy:abs --shape 2.5",
        "numpy:abs --shape 3x0",
        "numpy:abs --dtype text",
        "numpy:abs --seed -1",
        "numpy:abs --rtol nan",
        "numpy:abs --examples 0",
    ],
)
def test_wrong_usage(linlam, words):
    assert linlam("linearity", *words.split()).status == 2


@pytest.mark.parametrize("target", ["kit/use.py:f", "kit.use:f", "maps.lin:twice"])
@pytest.mark.campaign(every=3)
def test_a_run_leaves_nothing_behind(target):
    Path("kit").mkdir()
    Path("kit/__init__.py").write_text("")
    Path("kit/parts.py").write_text("g = abs")
    Path("kit/use.py").write_text("def f(x):\n    from .parts import g\n    return g(x)")
    Path("maps.lin").write_text("logic PLS\ndef twice = \\f. f (f 1.*)")
    before = sorted(Path().rglob("*"))
    run = subprocess.run(
        [sys.executable, "-m", "linlam", "linearity", target, "--seed=1"],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": ""},
    )
    assert "is nonlinear" in run.stdout, run.stderr
    assert sorted(Path().rglob("*")) == before


def test_the_tutorial_shows_what_pytest_reports(root):
    page = (root / "docs" / "tutorial-linearity.md").read_text(encoding="utf-8")
    Path("test_filters.py").write_text(
        re.search(r"# file: test_filters.py\n(.*?)```", page, re.S)[1]
    )
    run = subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True)
    shown = re.findall(r"^E .*", page, re.M)
    reported = re.findall(r"^E .*", run.stdout.replace(f"{Path.cwd()}{os.sep}", ""), re.M)
    assert shown and "1 failed, 1 passed" in run.stdout
    assert [re.sub(r"\d+ inputs", "", line) for line in reported] == [
        re.sub(r"\d+ inputs", "", line) for line in shown
    ]


OPERATORS = """
import numpy as np
from scipy.sparse.linalg import aslinearoperator
A = np.random.normal(size=(3, 16))
op, pair = aslinearoperator(A), (A, np.ones(16))
def f(x): return A @ x
def g(y): return A.T @ y
def twice(y): return 2 * A.T @ y
def product(matrix, x): return matrix @ x
def root(x): return np.sqrt(x) ** 2 + 1
"""


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("ops.py:f ops.py:op numpy:flip", 0, "flip is linear"),
        ("numpy:abs ops.py:f", 1, "f is linear"),
        ("numpy:absent ops.py:f", 1, "f is linear"),
        ("numpy:abs numpy:sort --expect nonlinear", 0, "sort is nonlinear"),
        ("ops.py:f --expect affine", 1, "expected: affine"),
        ("ops.py:f --adjoint ./ops.py:g", 0, "g is the adjoint of f"),
        ("ops.py:f --adjoint ops.py:twice", 1, "2 times the adjoint"),
        ("ops.py:op --adjoint", 0, "op.rmatvec is the adjoint of op"),
        ("ops.py:product --like ops.py:pair --wrt x", 0, "product, in x, is linear"),
        ("ops.py:root --domain 0,9 --expect affine --compile --shape 2", 0, "offset is [1, 1]"),
        ("numpy:abs --proof", 1, "no proof to print"),
        ("ops.py:f ops.py:op --adjoint ops.py:g", 2, ""),
        ("ops.py:f --expect curved", 2, ""),
    ],
)
def test_targets_and_expectations(linlam, words, status, text):
    Path("ops.py").write_text(OPERATORS)
    run = linlam("linearity", *words.split(), "--examples=30")
    assert run.status == status and text in run.out, run.err


def test_json_of_several_targets_and_of_an_adjoint(linlam):
    results = linlam("linearity", "numpy:abs", "numpy:absent", "--json").json["results"]
    assert [(r["target"], r.get("kind")) for r in results] == [
        ("numpy:abs", "nonlinear"),
        ("numpy:absent", None),
    ]
    found = linlam("linearity", "numpy:flip", "--adjoint=numpy:negative", "--shape=1", "--json")
    assert (found.json["adjoint"]["factor"], found.json["ok"]) == (-1, False)

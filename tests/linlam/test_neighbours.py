"""linlam works beside a user's own `logic.py` and `matrices.py`, or says what is in the way."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import linlam
verdict = linlam.check_linear(lambda x: __import__("matrices").GAIN * x, 3)
import logic, matrices
assert verdict.compile().matrix[0, 0] == matrices.GAIN == 2 and logic.RULE == 3
assert linlam.check_adjoint(matrices.double, matrices.double, 3)
assert linlam.check_linear(abs, 3).kind == "nonlinear"
assert linlam.check_linear(r"\\x: Top. x").evidence == "proved"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("matrices.py").write_text("GAIN = 2\ndef double(x): return GAIN * x")
    Path("logic.py").write_text("RULE = 3")
    Path("quantum.py").write_text("raise SystemExit('not ours')")


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True)


@pytest.mark.parametrize("first", ["", "import logic, matrices"])
@pytest.mark.campaign(every=2)
def test_a_script(first):
    Path("script.py").write_text(first + SCRIPT)
    run = python("script.py")
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize(
    "start", [("-m", "linlam"), ("-P", "-c", "from linlam.cli import main; exit(main())")]
)
@pytest.mark.campaign(every=2)
def test_the_command(start):
    Path("mine.py").write_text(
        "from logic import RULE\ndef f(x):\n    from matrices import GAIN\n"
        "    return RULE * GAIN * x"
    )
    targets = "mine.py:f", "matrices.py:double", "matrices:double"
    run = python(*start, "linearity", *targets, "--compile", "--shape=2", "--examples=20")
    assert (run.returncode, run.stdout.count(" is linear\n"), run.stderr) == (0, 3, "")


@pytest.mark.parametrize(
    "words", [("-c", "import linlam; linlam.check_linear"), ("-m", "linlam", "linearity", "a.py:f")]
)
@pytest.mark.campaign(every=2)
def test_a_package_that_cannot_share_its_name_is_named(words):
    Path("logic").mkdir()
    Path("logic/__init__.py").touch()
    Path("logic/errors.py").touch()
    run = python(*words)
    assert run.returncode == 1 and "logic is in the way" in run.stderr
    assert "logic.errors; rename" in run.stderr

import subprocess
import sys

import pytest

from linlam.cli import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command, linlam):
    run = linlam(command, "--help")
    assert run.status == 0
    assert f"linlam {command}" in run.out.partition("examples:")[2]


@pytest.mark.parametrize(
    "arguments",
    [[], ["prove"], ["check"], ["eval", "--logic", "LL", "1.*"], ["eval", "1.*", "--shots", "0"]],
)
def test_wrong_usage(arguments, linlam):
    run = linlam(*arguments)
    assert (run.status, run.out) == (2, "")


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["-2 * 3.*"], "-6.*"),
        (["-i.*"], "-i.*"),
        (["x : Top |- (\\y. y + y) x"], "x + x"),
        (["--unicode", "\\x. <x, sqrt(2) * x>"], "λx. ⟨x, √2 • x⟩"),
        (["--logic", "PL", "(\\x. star) star"], "star"),
    ],
)
def test_eval(arguments, printed, linlam):
    assert linlam("eval", *arguments) == (0, f"{printed}\n", "")


def test_check_takes_several_files_and_does_not_evaluate(linlam, root, tmp_path):
    (tmp_path / "bad.lin").write_text("eval zero(Q 60) check x")
    run = linlam("check", tmp_path / "bad.lin", root / "examples/tour.lin")
    assert run.status == 1
    assert "bad.lin: 1 of 2 statements failed" in run.out
    assert "tour.lin: ok" in run.out


def test_the_logic_flag_overrides_the_file(linlam):
    assert linlam("check", "--logic", "PLS", "-", stdin="logic LS check \\x. 1.*").status == 0


def test_json_format_1(linlam):
    """Stored output must stay readable: these keys may be added to, but not changed."""
    run = linlam("run", "--json", "-", stdin="def v = 2.*\neval v + v\ncheck \\x. v")
    error = {
        "class": "LinearityError",
        "message": "x is never used",
        "file": "<stdin>",
        "line": 3,
        "column": 8,
        "labels": [
            {"file": "<stdin>", "line": 3, "column": 8, "text": "bound here"},
            {"file": "<stdin>", "line": 3, "column": 11, "text": "this body drops it"},
        ],
        "notes": ["a linear proof uses each hypothesis exactly once"],
    }
    held = {"file": "<stdin>", "ok": True, "prop": "Top"}
    assert (run.status, run.err) == (1, "")
    assert run.json == {
        "format": 1,
        "command": "run",
        "ok": False,
        "statements": [
            {"statement": "def", "line": 1, "name": "v", **held},
            {"statement": "eval", "line": 2, "normal": "4.*", **held},
            {"statement": "check", "file": "<stdin>", "line": 3, "ok": False, "error": error},
        ],
        "errors": [error],
    }


def test_checking_imports_no_heavy_library(root):
    script = (
        "import sys; from linlam.cli import main; main(['check', 'examples/tour.lin']);"
        "print(sorted({'numpy', 'sympy', 'scipy', 'hypothesis', 'rich'} & set(sys.modules)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert printed.endswith("[]\n")

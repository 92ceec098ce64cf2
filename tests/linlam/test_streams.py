"""No file is lost and no output is spoiled, whatever state the streams and the disk are in."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's devices")
QASM = 'OPENQASM 2.0; include "qelib1.inc"; include "g.inc"; qreg q[1]; creg c[1]; measure q -> c;'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shell(root):
    def run(line, **variables):
        script = f'linlam() {{ "{sys.executable}" -m linlam "$@"; }}; {line}'
        environment = {**os.environ, "PYTHONPATH": str(root), **variables}
        done = subprocess.run(["sh", "-c", script], capture_output=True, env=environment)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    return run


@pytest.mark.parametrize(
    "command", ["eval 1.*", "eval --json 1.*", "--help", "--version", "tree --format html 1.*"]
)
@pytest.mark.parametrize(
    ("redirection", "cause"), [(">/dev/full", "no space left on device"), (">&-", "it is closed")]
)
@pytest.mark.campaign(every=10)
def test_output_that_cannot_be_written_is_an_error(shell, command, redirection, cause):
    message = f"error: cannot write to standard output: {cause}\n"
    assert shell(f"linlam {command} {redirection}") == (1, "", message)


@pytest.mark.parametrize("command", ["run -", "eval -", "repl", "compile -"])
@pytest.mark.campaign(every=4)
def test_closed_input_is_an_error(shell, command):
    message = "error: cannot read standard input: it is closed\n\n"
    assert shell(f"linlam {command} <&-") == (1, "", message)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
@pytest.mark.campaign(every=2)
def test_lost_diagnostics_cost_no_result(shell, redirection):
    line = f"echo 'eval x eval 1.*' | linlam run - {redirection}"
    assert shell(line) == (1, "1.*\n", "")
    assert shell(f"linlam eval {redirection}") == (2, "", "")


def test_a_stream_that_is_not_used_may_be_closed(shell):
    assert shell("linlam tree -o t.txt 1.* <&- >&- 2>&-") == (0, "", "")
    assert "Top" in Path("t.txt").read_text()


@pytest.mark.campaign
def test_without_docstrings(shell):
    assert shell("linlam --help >/dev/null && linlam eval 1.*", PYTHONOPTIMIZE="2")[:2] == (
        0,
        "1.*\n",
    )


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "gb18030"])
@pytest.mark.parametrize("flag", ["", "--unicode"])
@pytest.mark.campaign(every=6)
def test_redirected_output_keeps_its_names(shell, linlam, encoding, flag):
    Path("m.csv").write_text("θ,x₁,μ\nx1,mu,πé\n", encoding="utf-8")
    line = f"linlam compile --symbolic --no-header --no-labels {flag} m.csv > r.lin"
    assert shell(f"{line} && linlam matrix r.lin m --format csv", PYTHONIOENCODING=encoding)[
        :2
    ] == (
        0,
        Path("m.csv").read_text(encoding="utf-8"),
    )


def test_a_failed_write_leaves_the_old_file(shell):
    Path("t.html").write_text("old")
    status, _, err = shell("ulimit -f 1; linlam tree -o t.html 1.*", PYTHONDONTWRITEBYTECODE="1")
    assert (status, err) == (1, "error: cannot write t.html: file too large\n\n")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("t.html", "old")]


def test_a_replaced_file_keeps_its_links_and_permissions(linlam):
    Path("real.txt").write_text("old")
    Path("real.txt").chmod(0o640)
    Path("link.txt").symlink_to("real.txt")
    assert linlam("tree", "-o", "link.txt", "1.*").status == 0
    assert Path("link.txt").is_symlink() and "Top" in Path("real.txt").read_text()
    assert Path("real.txt").stat().st_mode & 0o777 == 0o640


def test_a_device_is_written_to_and_not_replaced(shell):
    assert shell("echo one > log; linlam tree -o /dev/stdout 1.* >> log")[0] == 0
    assert Path("log").read_text().startswith("one\n") and "Top" in Path("log").read_text()
    assert "no space left" in shell("linlam tree -o /dev/full 1.*")[2]


@pytest.mark.parametrize(
    "line",
    [
        "linlam tree main.lin f -o main.lin",
        "linlam tree main.lin f -o lib.lin",
        "linlam trace main.lin f -o deep.txt",
        "ln deep.txt hard; linlam tree --import main.lin f -o hard",
        "ln -s deep.txt soft; linlam tree main.lin f -o soft",
        "linlam tree - -o term.txt < term.txt",
        "linlam run c.qasm --proof g.inc",
        "printf ':load main.lin\\n:tree f\\n:save deep.txt\\n' | linlam repl",
    ],
)
@pytest.mark.campaign(every=8)
def test_no_input_is_overwritten(shell, line):
    files = {
        "main.lin": 'import "lib.lin"',
        "lib.lin": 'import "deep.txt"',
        "deep.txt": "def f = 1.*",
        "term.txt": "1.*",
        "c.qasm": QASM,
        "g.inc": "gate g a { h a; }",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    status, _, err = shell(line)
    assert status == 1 and "is an input" in err
    assert {name: Path(name).read_text() for name in files} == files


@pytest.mark.parametrize("code", ["\x1b[2J", "\x1b]0;title\x1b\\", "\x9b31m", "\u202e"])
def test_no_control_code_reaches_the_terminal(linlam, code):
    Path(f"a{code}.lin").write_text("def f = 1.*")
    Path(f"b{code}.lin").write_text("eval x")
    Path("m.csv").write_text(f"1,2\n3,x{code}\n", encoding="utf-8")
    Path("i.lin").write_text(f'import "no{code}.lin"', encoding="utf-8")
    Path("i.qasm").write_text(f'OPENQASM 2.0; include "no{code}";', encoding="utf-8")
    for command in [
        ("check", f"a{code}.lin", f"b{code}.lin", f"c{code}.lin", "i.lin", "i.qasm"),
        ("compile", "m.csv"),
        ("repl", f"a{code}.lin"),
        ("eval", "1.*", code),
        ("eval", f"1.* {code}"),
        ("tree", "1.*", "-o", f"no/{code}"),
        ("linearity", f"no{code}:f"),
    ]:
        _, out, err = linlam(*command)
        assert out + err and all(c.isprintable() or c == "\n" for c in out + err), command
    assert code in json.loads(linlam("check", "--json", "i.lin").out)["errors"][0]["message"]

"""`linlam equiv`."""

import pytest

import logic
import matrices

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2];'


@pytest.fixture
def equiv(linlam, tmp_path):
    def run(first, second, *flags):
        (tmp_path / "b.qasm").write_text(HEAD + second)
        return linlam("equiv", "-", tmp_path / "b.qasm", *flags, stdin=HEAD + first)

    return run


def test_yes(equiv):
    assert equiv("x q; x q;", "") == (0, "equivalent: they agree exactly, on a basis\n", "")
    found = equiv("rz(1e-7) q[0];", "", "--tolerance", "1e-5", "--json").json
    assert (found["ok"], found["equivalent"], found["evidence"]) == (True, True, "floats")
    assert 0 < found["distance"] < 1e-7


def test_no(equiv, tmp_path):
    run = equiv("x q[1]; measure q -> c;", "measure q -> c;", "--witness", tmp_path / "w.lin")
    assert run.status == 1
    assert "on the input |00>, the result 00 has probability 0 in the first and 1" in run.out
    assert list(matrices.to_numpy(logic.parse((tmp_path / "w.lin").read_text()))) == [1, 0, 0, 0]
    found = equiv("z q[0];", "", "--json").json
    assert (found["ok"], found["equivalent"], found["errors"]) == (False, False, [])
    assert found["witness"]


@pytest.mark.parametrize(
    ("first", "flags"),
    [
        ("cx q[0], q[1];", ["--zero", "0"]),
        ("z q;", ["--zero", "0-1"]),
        ("h q[1];", ["--ignore", "1"]),
        ("measure q -> c;", ["--ignore", "all", "--ignore-bits", "0,1"]),
        ("swap q[0], q[1];", ["--permutation", "1,0"]),
    ],
)
def test_options(first, flags, equiv):
    assert equiv(first, "").status == 1
    assert equiv(first, "", *flags).status == 0


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--zero", "2"], 1, "there is no qubit 2"),
        (["--zero", "1-0"], 2, "such as 0,3-5"),
        (["--permutation", "0,0"], 1, "a place of its own"),
        (["--tolerance", "nan"], 2, "not negative"),
        (["--seed", "-1"], 1, "a seed is"),
    ],
)
def test_bad_options(flags, status, message, equiv):
    run = equiv("", "", *flags)
    assert run.status == status
    assert message in run.err


def test_bad_files(linlam, root):
    circuit = root / "examples" / "quantum" / "toffoli.qasm"
    assert "assert t ~~ u" in linlam("equiv", circuit, root / "examples" / "tour.lin").err
    assert linlam("equiv", circuit, "absent.qasm", "--json").json["equivalent"] is None

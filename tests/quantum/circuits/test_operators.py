"""The state and the matrix of a circuit, in Python and on the command line."""

import numpy as np
import pytest

import logic
import matrices
import quantum
from quantum import gates

HEADER = 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c; '


def program(body, **options):
    return quantum.from_qasm(HEADER + body, **options)


@pytest.mark.parametrize("exact", [True, False])
def test_qubit_0_is_leftmost_and_final_measurements_are_left_out(exact):
    found = program("x q[0]; c[0] = measure q[0]; s q[1]; measure q -> c;", exact=exact)
    assert matrices.to_numpy(found.state()).tolist() == [0, 0, 1, 0]
    expected = np.kron([[0, 1], [1, 0]], [[1, 0], [0, 1j]])
    assert np.array_equal(matrices.to_numpy(found.unitary()), expected)


def test_a_state_may_start_with_resets_and_test_known_bits():
    found = program('reset q; c = "10"; if (c == 2) h q[1]; else x q[0];')
    assert quantum.show_kets(found.state()) == quantum.show_kets(gates.ket("0+"))
    with pytest.raises(logic.Error, match="no matrix: it resets qubit 0"):
        found.unitary()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("c = measure q; h q[1];", "acts on qubit 1 after measuring it"),
        ("c[0] = measure q[0]; if (c != 0) x q[1];", "tests a bit"),
        ("h q; reset q[1];", "resets qubit 1"),
    ],
)
def test_a_circuit_that_branches_has_neither(body, cause):
    for method in (quantum.Program.state, quantum.Program.unitary):
        with pytest.raises(logic.Error, match=cause):
            method(program(body))


def test_sizes_from_none_to_wide():
    none = quantum.from_qasm("OPENQASM 3; gphase(pi/2);")
    assert matrices.to_numpy(none.state()).tolist() == [1j]
    wide = program("qubit[38] r; x r[37]; cx r[37], q[0];")
    ket = gates.ket("1" + "0" * 38 + "1")
    assert wide.state() == ket
    assert list(quantum.distribution(wide.unitary()(gates.ket("0" * 40)))) == [ket]


def test_the_commands_say_how_qubits_are_ordered(linlam, tmp_path):
    (path := tmp_path / "c.qasm").write_text(HEADER + "cx q[0], q[1]; x q[0]; c = measure q;")
    shown = linlam("matrix", path, "--format", "csv")
    assert shown.out.split() == ["0,0,0,1", "0,0,1,0", "1,0,0,0", "0,1,0,0"]
    assert "Qiskit" in shown.err and "Qiskit" in linlam("matrix", path, "--json").json["order"]
    shown = linlam("run", path, "--state").out
    assert "Qiskit" in shown and shown.endswith("\n|10>\n")
    assert linlam("run", path, "--state", "--json").json["amplitudes"] == {"10": [1, 0]}
    assert "state" not in linlam("run", path, "--json").json
    assert linlam("run", "-", stdin=HEADER + "x q[1];").out.endswith("\n|01>\n")
    for wrong in (
        ["matrix", path, "H"],
        ["matrix", "gates"],
        ["run", path, "--state", "--shots", 1],
    ):
        assert linlam(*wrong).status == 2


def test_options_may_come_before_the_name_of_a_proof(linlam):
    assert linlam("matrix", "gates", "--format", "csv", "X").out.split() == ["0,1", "1,0"]

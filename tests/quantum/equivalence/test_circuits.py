"""`quantum.equivalent` on circuits: public pairs, what may be cancelled, wide and long ones."""

import json

import pytest

import quantum
from logic.errors import Error, TypingError
from logic.scalars import UndecidedError
from quantum import gates


def qasm(qubits, body, bits=2):
    return f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{qubits}]; creg c[{bits}]; {body}'


def qasm3(body):
    return f'OPENQASM 3; include "stdgates.inc"; qubit[3] q; bit[2] c; {body}'


def test_public_pairs(shared_data, linlam):
    folder = shared_data / "pairs"
    for pair in json.loads((folder / "pairs.json").read_text()):
        flags = ["--zero", "all", "--ignore", "all"] * ("only" in pair)
        flags += ["--tolerance", pair.get("tolerance")] * ("tolerance" in pair)
        run = linlam("equiv", folder / pair["left"], folder / pair["right"], "--json", *flags)
        assert run.json["equivalent"] is pair["equivalent"], pair
        assert run.status == (not pair["equivalent"])


@pytest.mark.parametrize(
    ("left", "right", "options", "expected"),
    [
        # A common prefix matters on a qubit that starts at 0.
        ("h q[0]; z q[0];", "h q[0];", {"zero": [0]}, False),
        ("h q[0]; x q[0];", "h q[0];", {"zero": [0]}, True),
        # A common suffix matters on a qubit that is not observed.
        ("x q[0]; cx q[0], q[1];", "cx q[0], q[1];", {"ignore": [0]}, False),
        # What is common but not unitary stays.
        ("measure q[0] -> c[0]; z q[0]; h q[0];", "measure q[0] -> c[0]; h q[0];", {}, True),
        ("reset q[0]; cx q[0], q[1];", "reset q[0];", {}, True),
        ("x q[0]; reset q[0];", "reset q[0];", {}, True),
        ("reset q[0];", "", {}, False),
        ("measure q[0] -> c[0];", "", {"ignore_bits": "all"}, False),
        ("measure q[0] -> c[0];", "measure q[0] -> c[1];", {}, False),
        ("swap q[0], q[1];", "", {"permutation": [1, 0]}, True),
        ("cx q[0], q[1];", "cx q[1], q[0];", {"layout": [1, 0]}, True),
        ("cx q[0], q[1];", "cx q[1], q[0];", {"permutation": [1, 0]}, False),
        ("rx(1e-6) q[0];", "", {}, False),
        ("rx(1e-6) q[0];", "", {"tolerance": 1e-5}, True),
        ("rx(1e-4) q[0]; measure q -> c;", "measure q -> c;", {"tolerance": 1e-6}, False),
    ],
)
def test_options_and_cancelling(left, right, options, expected):
    assert bool(quantum.equivalent(qasm(2, left), qasm(2, right), **options)) == expected


def test_spare_qubits_must_start_at_zero():
    plain = qasm(2, "cz q[0], q[1];")
    helped = qasm(3, "ccx q[0], q[1], q[2]; z q[2]; ccx q[0], q[1], q[2];")
    with pytest.raises(Error, match="has 2 qubits, but the second has 3"):
        quantum.equivalent(plain, helped)
    assert quantum.equivalent(plain, helped, zero=[2])
    assert not quantum.equivalent(plain, helped + "x q[2];", zero=[2])
    assert quantum.equivalent(plain, helped + "x q[2];", zero=[2], ignore=[2])


def test_a_faint_fault_on_one_basis_state_is_found():
    head = 'OPENQASM 3; include "stdgates.inc"; qubit[14] q;'
    fault = f"ctrl(13) @ p(0.0002) {', '.join(f'q[{k}]' for k in range(14))};"
    answer = quantum.equivalent(head + fault, head, tolerance=1e-5)
    assert not answer
    assert answer.distance > 5e-5


@pytest.mark.parametrize(
    "rest",
    [
        "c[0] = measure q[0]; if (c[0]) x q[1];",
        "reset q[0]; cx q[1], q[0]; reset q[1];",
        "c[0] = measure q[0]; h q[0]; if (c[0]) c[0] = measure q[0]; else reset q[1];",
        "c = measure q[0:1]; if (c[0] || !c[1]) h q[2]; c = measure q[2:3];",
    ],
)
@pytest.mark.parametrize("ignore", [[], [5, 6]])
@pytest.mark.campaign(every=5)
def test_a_faint_fault_is_found_before_a_measurement(rest, ignore):
    head = 'OPENQASM 3; include "stdgates.inc"; qubit[13] q; bit[2] c;'
    fault = f"ctrl(12) @ p(0.0002) {', '.join(f'q[{k}]' for k in range(13))};"
    rest = f"ry(0.9) q; {rest} rx(0.2) q[4:12];"
    answer = quantum.equivalent(head + fault + rest, head + rest, tolerance=1e-5, ignore=ignore)
    assert not answer
    assert answer.distance > 3e-5


def test_a_faint_fault_is_found_in_a_proof_that_measures():
    fault = gates.phase(1e-4)
    for _ in range(7):
        fault = gates.controlled(fault)
    plain = gates.circuit(gates.H, gates.pi)
    assert not quantum.equivalent(gates.circuit(fault, plain), plain, tolerance=2e-5)
    assert quantum.equivalent(gates.circuit(fault, plain), plain, tolerance=1e-4)


def test_wide_circuits():
    chain = "".join(f"cx q[{k}], q[{k + 1}];" for k in range(99))
    assert quantum.equivalent(qasm(100, chain), qasm(100, "h q; h q;" + chain))
    answer = quantum.equivalent(qasm(100, chain), qasm(100, "x q[50];" + chain))
    assert f"|{'0' * 100}>" in answer.reason
    assert not quantum.equivalent(qasm(100, "h q;"), qasm(100, "h q; t q[50];"))


def test_rounding_refutes_nothing():
    assert quantum.equivalent(qasm(9, "h q; t q;"), qasm(9, "h q; t q;"), tolerance=0)
    with pytest.raises(UndecidedError):
        quantum.equivalent(qasm(9, "h q; t q; t q;"), qasm(9, "h q; s q;"), tolerance=0)


def test_branches_of_many_qubits():
    chain = "".join(f"cx q[{k}], q[{k + 1}]; t q[{k + 1}]; h q[{k}];" for k in range(1, 12))
    measured = "h q[0]; measure q[0] -> c[0];"
    early = qasm(13, f"{measured} if(c==1) x q[1]; {chain}")
    late = qasm(13, f"h q[0]; cx q[0], q[1]; {chain} measure q[0] -> c[0];")
    assert quantum.equivalent(early, late, ignore=[12])
    assert not quantum.equivalent(early, late + "z q[5];", ignore=[12])


@pytest.mark.campaign
def test_many_resets_are_one_mixture():
    rounds = "h q[0]; cx q[0], q[1]; t q[1]; reset q[0]; h q[1];"
    respelled = "h q[0]; cx q[0], q[1]; measure q[0] -> c[0]; t q[1]; reset q[0]; h q[1];"
    pair = qasm(2, rounds * 200), qasm(2, respelled * 200)
    assert quantum.equivalent(*pair, ignore_bits="all")
    assert not quantum.equivalent(*pair)


def test_else_and_bits_that_are_rewritten():
    measured = "c[0] = measure q[0]; "
    branching = measured + "if (c[0]) { x q[1]; c[0] = measure q[2]; z q[1]; } else { h q[1]; }"
    in_turn = measured + "if (!c[0]) h q[1]; if (c[0]) { y q[1]; c[0] = measure q[2]; }"
    assert quantum.equivalent(qasm3(branching), qasm3(in_turn))
    assert not quantum.equivalent(qasm3(branching), qasm3(in_turn.replace("y q", "x q")))


def test_parameters():
    def program(body):
        return qasm3(f"input float a; input float b; {body}")

    turned = program("rz(a) q[0]; cx q[0], q[1]; rz(b) q[0];")
    answer = quantum.equivalent(turned, program("cx q[0], q[1]; p(a + b) q[0];"))
    assert (bool(answer), answer.evidence) == (True, "exact")
    assert "with a = " in quantum.equivalent(turned, program("cx q[0], q[1]; p(a) q[0];")).reason


def test_a_circuit_beside_a_proof():
    assert quantum.equivalent(quantum.from_qasm(qasm(2, "cx q[0], q[1];")), gates.CNOT)
    assert not quantum.equivalent(gates.CZ, quantum.from_qasm(qasm(2, "cx q[0], q[1];")))
    measuring = quantum.from_qasm(qasm(2, "measure q[0] -> c[0];", bits=1))
    assert quantum.equivalent(measuring, gates.bit)
    assert quantum.equivalent(measuring, gates.observe(0))
    assert not quantum.equivalent(measuring, gates.bit_of(1))
    with pytest.raises(TypingError, match="the circuit is a function of"):
        quantum.equivalent(measuring, gates.Toffoli)


def test_qiskit_circuits_and_their_transpilations():
    qiskit = pytest.importorskip("qiskit")
    circuit = qiskit.QuantumCircuit(4, 2)
    circuit.ry(qiskit.circuit.Parameter("θ"), 0)
    circuit.ccx(0, 3, 1)
    circuit.measure(1, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.cx(0, 2)
    circuit.cx(2, 3)
    line = qiskit.transpiler.CouplingMap.from_line(5)
    basis = ["rz", "sx", "cx", "if_else"]
    routed = qiskit.transpile(circuit, basis_gates=basis, coupling_map=line, seed_transpiler=1)
    places = {
        "layout": routed.layout.initial_index_layout(),
        "permutation": routed.layout.final_index_layout(filter_ancillas=False),
    }
    assert quantum.equivalent(circuit, routed, zero=[4], **places)
    routed.t(places["permutation"][3])
    assert not quantum.equivalent(circuit, routed, zero=[4], **places)

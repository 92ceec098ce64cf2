"""Included files, and the gates that other tools' files take for granted."""

from fractions import Fraction

import numpy as np
import pytest

import logic
import matrices
import quantum
from quantum.circuits.qelib import ASSUMED, PRIMITIVES

HEADER = 'OPENQASM 2.0; include "qelib1.inc";\n'
FLIPPED = "qreg q[1]; creg c[1]; {} measure q -> c;"


@pytest.fixture
def run(tmp_path):
    def run(main, files=()):
        for name, text in {"main.qasm": main, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return quantum.from_qasm(tmp_path / "main.qasm").distribution()

    return run


@pytest.mark.parametrize("name", ["lib/qelib1.inc", "./qelib1.inc", "hqslib1.inc", "a/hqslib1.inc"])
def test_a_file_with_the_name_of_a_library_is_opened(name, run):
    main = f'include "{name}";' + FLIPPED.format("z q; sx q; sxdg q;")
    assert run(main) == {"0": 1}
    assert run(main, {name: "gate z a { U(pi, 0, pi) a; }"}) == {"1": 1}


@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_file_is_inserted_each_time(times, run):
    main = HEADER + FLIPPED.format('include "flip.inc";' * times)
    assert run(main, {"flip.inc": "x q;"}) == {str(times % 2): 1}


def test_a_nested_file_is_found_beside_its_includer_or_the_program(run):
    files = {"lib/a.inc": 'include "b.inc"; include "c.inc";', "lib/b.inc": "h q;"}
    files |= {"b.inc": "wrong", "c.inc": "z q; h q;"}
    assert run(HEADER + FLIPPED.format('include "lib/a.inc";'), files) == {"1": 1}


def test_definitions_cannot_be_included_twice(run):
    with pytest.raises(logic.ParseError, match=r"g is already defined(.|\n)*included twice"):
        run('include "g.inc"; include "./g.inc";', {"g.inc": "gate g a { }"})


def test_files_that_double_at_each_level_are_refused(run):
    files = {f"{k}.inc": f'include "{k + 1}.inc";' * 2 for k in range(40)} | {"40.inc": ""}
    with pytest.raises(logic.LimitError, match="included again"):
        run('include "0.inc";', files)


@pytest.mark.parametrize("name", ["missing.inc", "", "x" * 5_000])
def test_a_file_that_cannot_be_read_is_located(name, run):
    with pytest.raises(logic.Error) as refusal:
        run(f'\ninclude "{name}";')
    assert refusal.value.labels[0].span.line == 2


@pytest.mark.parametrize(
    ("library", "name"),
    [("qelib1", "ccz"), ("qelib1", "ecr"), ("qelib1", "r"), ("hqslib1", "ZZ"), ("hqslib1", "h")],
)
def test_a_definition_of_ones_own_wins(library, name, run):
    include, own = f'include "{library}.inc";', f"gate {name} a {{ U(pi, 0, pi) a; }}"
    for start in (include + own, own + include, include + own + include):
        assert run(start + FLIPPED.format(f"{name} q;")) == {"1": 1}


def test_a_gate_names_its_library():
    with pytest.raises(logic.ParseError, match=r'include "hqslib1\.inc"'):
        quantum.from_qasm(HEADER + "qreg q[1]; U1q(1, 2) q;")


@pytest.mark.parametrize("name", ASSUMED)
def test_each_gate_has_qiskits_matrix(name):
    library = pytest.importorskip("qiskit.circuit.library")
    known = library.get_standard_gate_name_mapping()
    known |= {"cphase": known["cp"], "csxdg": library.SXdgGate().control()}
    gate = PRIMITIVES[name]
    angles = [0.3, -1.1][: gate.parameters]
    theirs = type(known[name])(*angles) if angles else known[name]
    operator = pytest.importorskip("qiskit.quantum_info").Operator(theirs)
    proof = gate.proof(*map(logic.scalar, angles))
    ours = matrices.to_numpy(proof, f"Q {gate.qubits} -> Q {gate.qubits}")
    assert np.allclose(ours, operator.reverse_qargs().data, atol=1e-14)


@pytest.mark.parametrize("name", PRIMITIVES)
def test_a_gate_changes_no_bit_but_those_of_its_targets(name):
    gate = PRIMITIVES[name]
    proof = gate.proof(*map(logic.scalar, [0.3, -1.1, 2.5, 0.7][: gate.parameters]))
    matrix = matrices.to_numpy(proof, f"Q {gate.qubits} -> Q {gate.qubits}")
    rows, columns = np.nonzero(abs(matrix) > 1e-12)
    assert not ((rows ^ columns) >> gate.targets).any()


def assert_measures(program, state):
    """Qubit 0 is the leftmost in the state, and the rightmost in a key."""
    found = program.distribution()
    for k, amplitude in enumerate(state):
        key = format(k, f"0{program.qubits}b")[::-1]
        assert float(found.get(key, 0)) == pytest.approx(abs(amplitude) ** 2, abs=1e-10)


PYTKET_GATES = {
    (1, 0): "V Vdg SX SXdg",
    (1, 1): "Rx Rz U1",
    (1, 2): "PhasedX U2",
    (1, 3): "TK1 U3",
    (2, 0): "ECR CH CV CVdg CSX CSXdg CS CSdg ZZMax ISWAPMax",
    (2, 1): "ISWAP XXPhase YYPhase ZZPhase ESWAP CRx CRy CRz CU1",
    (2, 2): "FSim PhasedISWAP",
    (2, 3): "TK2 CU3",
    (3, 0): "BRIDGE CSWAP CCX",
}


@pytest.mark.parametrize("header", ["qelib1", "hqslib1"])
def test_what_pytket_writes(header):
    pytket, qasm = pytest.importorskip("pytket"), pytest.importorskip("pytket.qasm")
    random, circuit = np.random.default_rng(0), pytket.Circuit(3)
    for (qubits, angles), names in PYTKET_GATES.items():
        for name in names.replace("PhasedX", "PhasedX" * (header == "hqslib1")).split():
            places = random.permutation(3)[:qubits].tolist()
            circuit.add_gate(getattr(pytket.OpType, name), random.random(angles).tolist(), places)
            circuit.Ry(random.random(), places[0])
    state = circuit.get_statevector()
    text = qasm.circuit_to_qasm_str(circuit.measure_all(), header=header)
    assert_measures(quantum.from_qasm(text), state)


def test_a_copy_of_quantinuums_library_and_a_test_of_one_bit(run):
    copy = "opaque U1q(a, b) q; gate U(a, b, c) q { U1q(a, pi/2) q; } gate x q { U(pi, 0, 0) q; }"
    main = """include "hqslib1.inc"; qreg q[2]; creg c[3]; x q[0]; measure q[0] -> c[2];
        if (c[2] == 1) x q[1]; if (c[1] == 1) x q[1]; measure q[1] -> c[0];"""
    assert run(main) == run(main, {"hqslib1.inc": copy}) == {"101": 1}


def test_what_pyzx_writes():
    circuit, quarter = pytest.importorskip("pyzx").Circuit(3), Fraction(1, 4)
    for name, *arguments in [
        ("HAD", 0), ("HAD", 1), ("YPhase", 2, quarter), ("CCZ", 0, 1, 2), ("RXX", 0, 2, quarter),
        ("CPhase", 1, 0, quarter), ("CSX", 2, 1), ("HAD", 0), ("CCZ", 2, 0, 1), ("HAD", 1),
    ]:  # fmt: skip
        circuit.add_gate(name, *arguments)
    program = quantum.from_qasm(circuit.to_qasm() + "creg c[3]; measure q -> c;")
    assert_measures(program, circuit.to_matrix()[:, 0])

"""Qiskit's circuits, read directly and through its OpenQASM 3, mean what they mean to Qiskit."""

import math
import operator
import pickle
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import logic
import matrices
import quantum
from linlam.statements.session import Session
from tests.conftest import rounds

qiskit = pytest.importorskip("qiskit")
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3  # noqa: E402
from qiskit import circuit as qc  # noqa: E402
from qiskit.circuit import library  # noqa: E402
from qiskit.circuit.classical import expr  # noqa: E402
from qiskit.quantum_info import Operator, Statevector, random_clifford, random_unitary  # noqa: E402

SEEDS = range(rounds(40))
STANDARD = [g for g in library.get_standard_gate_name_mapping().values() if isinstance(g, qc.Gate)]
BINARY = {
    "BIT_AND": operator.and_, "BIT_OR": operator.or_, "BIT_XOR": operator.xor,
    "LOGIC_AND": operator.and_, "LOGIC_OR": operator.or_, "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne, "LESS": operator.lt, "LESS_EQUAL": operator.le,
    "GREATER": operator.gt, "GREATER_EQUAL": operator.ge, "SHIFT_LEFT": operator.lshift,
    "SHIFT_RIGHT": operator.rshift,
}  # fmt: skip


def random_gate(chance, most, plain=False):
    """A `plain` one is what Qiskit can control, and write as OpenQASM 3."""
    roll = chance.random()
    if roll < 0.1:
        size = chance.randint(1, min(2, most))
        return library.UnitaryGate(random_unitary(2**size, seed=chance.randrange(99)))
    if roll < 0.2:
        inner = random_gates(chance, chance.randint(1, most), 2, True)
        return inner.to_gate()
    if roll < 0.35 and most > 1:
        count = chance.randint(1, min(2, most - 1))
        gate = random_gate(chance, min(2, most - count), True)
        if plain and "unitary" in gate.name:
            return gate  # Qiskit fails to write it under a control
        annotated = not plain and chance.random() < 0.4
        return gate.control(count, ctrl_state=chance.randrange(2**count), annotated=annotated)
    if roll < 0.45 and not plain:
        modifier = chance.choice([qc.InverseModifier(), *map(qc.PowerModifier, (2, -3, 0.5, -0.3))])
        gate = chance.choice([library.U3Gate(1, 2, 3), library.SGate(), library.RXXGate(0.7)])
        return qc.AnnotatedOperation(gate, modifier) if gate.num_qubits <= most else library.XGate()
    gate = chance.choice([g for g in STANDARD if 0 < g.num_qubits <= most])
    angles = [chance.choice([chance.uniform(-7, 7), math.pi / 4]) for _ in gate.params]
    return gate.base_class(*angles)


def random_gates(chance, qubits, count, plain=False):
    circuit = QuantumCircuit(qubits, global_phase=chance.choice([0, 0.4, math.pi]))
    for _ in range(count):
        gate = random_gate(chance, qubits, plain)
        circuit.append(gate, chance.sample(range(qubits), gate.num_qubits))
    return circuit


def random_test(chance, c, d, depth=2):
    roll = chance.random()
    if not depth or roll < 0.2:
        return expr.lift(chance.choice([*c, *d]))
    if roll < 0.6:
        numbers = [c, d, expr.bit_xor(c, d), expr.bit_not(c), expr.shift_left(d, 1)]
        compare = chance.choice([expr.equal, expr.not_equal, expr.less, expr.greater_equal])
        return compare(chance.choice(numbers), chance.choice([d, 0, 1, 2, 3]))
    if roll < 0.7:
        return expr.logic_not(chance.choice([c, random_test(chance, c, d, depth - 1)]))
    join = chance.choice([expr.logic_and, expr.logic_or, expr.bit_xor])
    return join(*(random_test(chance, c, d, depth - 1) for _ in range(2)))


def random_dynamic(chance):
    c, d = ClassicalRegister(2, "c"), ClassicalRegister(2, "d")
    circuit = QuantumCircuit(QuantumRegister(3, "q"), c, d)

    def block(count, depth):
        for _ in range(count):
            roll, qubit = chance.random(), chance.randrange(3)
            if roll < 0.25:
                circuit.measure(qubit, chance.randrange(4))
            elif roll < 0.3:
                circuit.reset(qubit)
            elif roll < 0.55 and depth:
                simple = [(c, chance.randrange(4)), (d[1], chance.random() < 0.5)]
                with circuit.if_test(chance.choice([*simple, random_test(chance, c, d)])) as other:
                    block(chance.randint(1, 3), depth - 1)
                if chance.random() < 0.6:
                    with other:
                        block(chance.randint(1, 2), depth - 1)
            elif roll < 0.6 and depth:
                with circuit.switch(c) as case:
                    for labels in ([0, 3], [1], [case.DEFAULT]):
                        with case(*labels):
                            block(1, depth - 1)
            else:
                gate = random_gate(chance, 2, plain=True)
                circuit.append(gate, chance.sample(range(3), gate.num_qubits))

    circuit.h(range(3))
    circuit.measure([0, 1], chance.sample(range(4), 2))
    circuit.ry(1, range(3))
    block(7, 2)
    circuit.measure(chance.sample(range(3), 2), chance.sample(range(4), 2))
    return circuit


def value_of(node, bits):
    if isinstance(node, tuple):
        return value_of(node[0], bits) == node[1]
    if isinstance(node, qc.Clbit):
        return bits[node]
    if isinstance(node, ClassicalRegister):
        return sum(bits[bit] << k for k, bit in enumerate(node))
    if isinstance(node, expr.Var | expr.Value):
        return node.value if isinstance(node, expr.Value) else value_of(node.var, bits)
    if isinstance(node, expr.Cast):
        return bool(value_of(node.operand, bits))
    mask = 2 ** getattr(node.type, "width", 1) - 1
    if isinstance(node, expr.Unary):
        return ~int(value_of(node.operand, bits)) & mask
    return BINARY[node.op.name](value_of(node.left, bits), value_of(node.right, bits)) & mask


def branches_after(circuit, qubits, bits, state):
    """With Qiskit's state vectors, whose norms are the probabilities."""
    branches = [(bits, state)]
    for step in circuit.data:
        wires = [qubits.index(qubit) for qubit in step.qubits]
        branches = [x for branch in branches for x in stepped(step, wires, qubits, *branch)]
    return branches


def stepped(step, wires, qubits, bits, state):
    operation = step.operation
    if step.name == "if_else":
        blocks = operation.blocks[not value_of(operation.condition, bits) :]
        return branches_after(blocks[0], qubits, bits, state) if blocks else [(bits, state)]
    if step.name == "switch_case":
        cases = operation.cases()
        body = cases.get(value_of(operation.target, bits), cases[qc.CASE_DEFAULT])
        return branches_after(body, qubits, bits, state)
    if step.name not in ("measure", "reset"):
        return [(bits, state.evolve(Operator(operation), wires))]
    branches = []
    for seen in (0, 1):
        projector = np.zeros((2, 2))
        projector[seen * (step.name == "measure"), seen] = 1
        if np.linalg.norm((after := state.evolve(Operator(projector), wires)).data) > 1e-9:
            branches.append((bits | dict.fromkeys(step.clbits, seen), after))
    return branches


def by_qiskit(circuit):
    start = dict.fromkeys(circuit.clbits, 0), Statevector.from_int(0, 2**circuit.num_qubits)
    found = Counter()
    for bits, state in branches_after(circuit, list(circuit.qubits), *start):
        key = " ".join("".join(str(bits[b]) for b in r[::-1]) for r in circuit.cregs[::-1])
        found[key] += np.linalg.norm(state.data) ** 2
    return found


def assert_distribution(found, expected, tolerance=1e-7):
    for key in {**found, **expected}:
        assert float(found.get(key, 0)) == pytest.approx(expected[key], abs=tolerance)


def matrix(program):
    return matrices.to_numpy(program.unitary())


@pytest.mark.parametrize("seed", SEEDS)
def test_random_gates_have_their_matrix_and_state(seed):
    chance = random.Random(seed)
    circuit = random_gates(chance, chance.randint(1, 4), 6)
    expected = Operator(circuit).reverse_qargs().data
    circuit.measure_all()
    program = quantum.from_qiskit(circuit)
    assert np.allclose(matrix(program), expected, atol=1e-7)
    assert np.allclose(matrices.to_numpy(program.state()), expected[:, 0], atol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_gates_as_qiskit_writes_them(seed):
    circuit = random_gates(random.Random(seed), 4, 6, plain=True)
    found = matrix(quantum.from_qasm(qasm3.dumps(circuit)))
    assert Operator(found).equiv(Operator(circuit).reverse_qargs())  # it writes no global phase


@pytest.mark.parametrize("seed", SEEDS)
def test_random_control_flow(seed, monkeypatch):
    if seed % 4 == 0:
        for module in ("stages", "translation"):
            monkeypatch.setattr(f"quantum.circuits.{module}.SHALLOW", seed % 3)
    circuit = random_dynamic(random.Random(seed))
    expected, program = by_qiskit(circuit), quantum.from_qiskit(circuit)
    assert_distribution(program.distribution(), expected)
    assert_distribution(quantum.from_qasm(qasm3.dumps(circuit)).distribution(), expected)
    counts = program.sample(10**10, seed=seed)
    assert_distribution({key: n / 10**10 for key, n in counts.items()}, expected, 1e-4)


@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
def test_each_gate_with_its_inverse_and_a_control(gate):
    gate = gate.base_class(*[0.3, -1.1, 2.5, 0.7][: len(gate.params)])
    inverse = qc.AnnotatedOperation(gate, [qc.InverseModifier(), qc.ControlModifier(1, 0)])
    for operation in (gate, inverse):
        circuit = QuantumCircuit(max(operation.num_qubits, 1))
        circuit.append(operation, range(operation.num_qubits))
        expected = Operator(circuit).reverse_qargs().data
        assert np.allclose(matrix(quantum.from_qiskit(circuit)), expected, atol=1e-12)


def test_gates_of_the_library_and_gates_with_misleading_names():
    circuit, fake = QuantumCircuit(4), QuantumCircuit(1, name="x")
    fake.rz(qc.Parameter("a"), 0)
    circuit.append(fake.to_gate().control(1), [2, 0])
    circuit.append(fake.to_gate(), [1])
    circuit.append(library.CUGate(1, 2, 3, 4).control(1), [0, 1, 2])
    circuit.append(library.QFTGate(3), [3, 1, 0])
    circuit.append(library.PermutationGate([2, 0, 1]), [0, 1, 3])
    circuit.append(library.DiagonalGate([1, 1j, -1, 1]), [1, 2])
    circuit.append(library.MCMTGate(library.HGate(), 1, 2), [1, 2, 3])
    circuit.append(random_clifford(2, seed=1).to_instruction(), [0, 3])
    circuit.mcp(0.3, [0, 1], 2)
    circuit.pauli("XY", [0, 1])
    circuit = circuit.assign_parameters([0.9])
    expected = Operator(circuit).reverse_qargs().data
    assert np.allclose(matrix(quantum.from_qiskit(circuit)), expected)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("terms", [["XY", "ZI"], ["ZZ", "XX"]])
def test_an_evolution_is_not_its_product_formula(terms):
    circuit = QuantumCircuit(2)
    circuit.append(
        library.PauliEvolutionGate(qiskit.quantum_info.SparsePauliOp(terms), 0.3), [0, 1]
    )
    expected = Operator(circuit).reverse_qargs().data
    assert np.allclose(matrix(quantum.from_qiskit(circuit)), expected)


def test_multiples_of_pi_are_exact():
    circuit = QuantumCircuit(1, global_phase=math.pi / 2)
    circuit.ry(2 * math.pi / 3, 0)
    circuit.measure_all()
    program = pickle.loads(pickle.dumps(quantum.from_qiskit(circuit)))
    assert {key: str(p) for key, p in program.distribution().items()} == {"0": "1/4", "1": "3/4"}
    assert str(matrices.to_matrix(program.state())[0]) == "I/2"


def test_parameters_without_values():
    theta, vector = qc.Parameter("θ"), qc.ParameterVector("v", 1)
    circuit = QuantumCircuit(2, global_phase=theta / 2)
    circuit.rx(2 * theta - vector[0] / 4 + math.pi / 2, 0)
    circuit.crz(theta * vector[0], 0, 1)
    program = quantum.from_qiskit(circuit)
    found, values = matrices.to_matrix(program.unitary()), {"θ": 0.3, "_v_0_": 1.7}
    found = np.array(found.subs({x: values[x.name] for x in found.free_symbols}), complex)
    bound = circuit.assign_parameters({theta: 0.3, vector[0]: 1.7})
    assert np.allclose(found, Operator(bound).reverse_qargs().data)
    circuit.global_phase = 0
    written = quantum.from_qasm(qasm3.dumps(circuit))
    assert matrices.equivalent(written.unitary(), quantum.from_qiskit(circuit).unitary())
    assert not any(report.error for report in Session().run(logic.errors.Source(program.to_lin())))
    with pytest.raises(logic.Error, match="has no value"):
        quantum.from_qiskit(circuit, exact=False)


def test_loops_variables_and_initialize():
    circuit = QuantumCircuit(2, 2)
    circuit.initialize([0, 1], 0)
    circuit.measure(0, 0)
    seen = circuit.add_var("seen", expr.lift(circuit.clbits[0]))
    with circuit.for_loop(range(1, 3)) as k:
        circuit.rx(k * math.pi / 3, 0)
    circuit.measure(0, 0)
    with circuit.if_test(seen):
        circuit.x(1)
    circuit.measure(1, 1)
    assert_distribution(quantum.from_qiskit(circuit).distribution(), Counter({"10": 1}))


def test_what_cannot_be_read_is_named():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.measure(0, 0)
    with pytest.raises(logic.Error, match=r"while_loop is not supported\n.*instruction 0"):
        quantum.from_qiskit(circuit)
    (circuit := QuantumCircuit(1)).append(qc.Gate("h", 1, []), [0])
    with pytest.raises(logic.Error, match="h is opaque"):
        quantum.from_qiskit(circuit)
    with (circuit := QuantumCircuit(1)).for_loop(range(10**9)):
        circuit.x(0)
    with pytest.raises(logic.LimitError, match="1,000,000 operations"):
        quantum.from_qiskit(circuit)


def test_qiskit_is_loaded_only_for_its_own_circuits(root):
    code = """if True:
        import logic, quantum, sys
        try: quantum.from_qiskit("h q;")
        except logic.Error as error: print(error, "qiskit" in sys.modules)"""
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)
    assert done.stdout.endswith("not a value of type str False\n")

"""Random programs, and every gate of qelib1.inc, mean what they mean to Qiskit."""

import math
import random
from collections import Counter

import numpy as np
import pytest

import matrices
import quantum
from logic import scalar
from logic.errors import Source
from quantum.circuits.costs import fewest_outcomes
from quantum.circuits.parser import read_circuit
from quantum.circuits.qelib import ASSUMED, PRIMITIVES, QUANTINUUM
from quantum.circuits.scheduling import schedule
from tests.conftest import rounds

qasm2 = pytest.importorskip("qiskit.qasm2")
info = pytest.importorskip("qiskit.quantum_info")

HEADER = 'OPENQASM 2.0; include "qelib1.inc";\n'
GATES = sorted(set(PRIMITIVES) - {"u0", "delay", *ASSUMED, *QUANTINUUM})


def load(text):
    return qasm2.loads(
        text,
        custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
        custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
    )


def by_qiskit(text):
    """Follows every branch with Qiskit's state vectors, whose norms are the probabilities."""
    circuit = load(text)
    branches = [
        (dict.fromkeys(circuit.clbits, 0), info.Statevector.from_int(0, 2**circuit.num_qubits))
    ]
    for step in circuit.data:
        branches = [after for branch in branches for after in stepped(circuit, step, *branch)]
    found = Counter()
    for bits, state in branches:
        key = " ".join("".join(str(bits[b]) for b in r[::-1]) for r in circuit.cregs[::-1])
        found[key] += np.linalg.norm(state.data) ** 2
    return found


def stepped(circuit, step, bits, state):
    operation, qubits = step.operation, [circuit.find_bit(q).index for q in step.qubits]
    written = step.clbits
    if operation.name == "if_else":
        register, value = operation.condition
        if sum(bits[bit] << k for k, bit in enumerate(register)) != value:
            return [(bits, state)]
        [inner] = (block := operation.blocks[0]).data
        operation = inner.operation
        written = [step.clbits[block.find_bit(bit).index] for bit in inner.clbits]
    if operation.name not in ("measure", "reset"):
        return [(bits, state if operation.name == "barrier" else state.evolve(operation, qubits))]
    branches = []
    for seen in (0, 1):
        projector = np.zeros((2, 2))
        projector[seen * (operation.name == "measure"), seen] = 1
        after = state.evolve(info.Operator(projector), qubits)
        if np.linalg.norm(after.data) > 1e-9:
            branches.append((bits | dict.fromkeys(written, seen), after))
    return branches


def random_program(chance, angle, size):
    sizes = {"a": chance.randint(1, size), "b": size, "anc": 5 - min(size, 4)}
    qubits = [f"{name}[{k}]" for name, count in sizes.items() for k in range(count)]
    lines = [f"qreg {name}[{count}];" for name, count in sizes.items()]
    lines.append(f"creg c[2]; creg unused[1]; creg d[{size}];")
    lines.append("gate inner(s, t) x, y { rx(s - t) x; barrier x, y; cp(-t / 2) y, x; }")
    lines.append("gate outer(s) x, y, z { inner(s, 2 * s) z, x; ch y, z; }")
    bits, forks = ["c[0]", "c[1]", "d[0]"], 0
    for _ in range(chance.randint(5, 30)):
        qubit, roll = chance.choice(qubits), chance.random()
        if roll < 0.25 and (forks := forks + 1) <= 7:
            line = (
                f"reset {qubit};" if roll < 0.08 else f"measure {qubit} -> {chance.choice(bits)};"
            )
        elif roll < 0.45:
            line = chance.choice([f"h {qubit};", "h a;", "cx anc[0], b;", f"ry({angle()}) b;"])
        elif roll < 0.5:
            line = f"outer({angle()}) {', '.join(chance.sample(qubits, 3))};"
        else:
            gate = PRIMITIVES[name := chance.choice(GATES)]
            angles = ", ".join(angle() for _ in range(gate.parameters))
            line = f"{name}({angles}) {', '.join(chance.sample(qubits, gate.qubits))};"
        test = f"if ({chance.choice('ccd')} == {chance.choice([0, 0, 1, 1, 2, 3])}) "
        lines.append(test * (chance.random() < 0.25) + line)
    endings = ["measure b -> d;", "measure a[0] -> c[1];", "measure b[0] -> c[0];", "reset b[0];"]
    return HEADER + "\n".join(lines + chance.sample(endings, chance.randint(1, 4)))


def assert_agrees(text, exact):
    found, expected = quantum.from_qasm(text, exact=exact).distribution(), by_qiskit(text)
    for key in {**found, **expected}:
        assert abs(float(found.get(key, 0)) - expected[key]) < 1e-10, text
    assert list(found) == sorted(found)
    assert not exact or sum(found.values()) == 1


@pytest.mark.parametrize("seed", range(rounds(40)))
def test_random_programs_in_floats(seed):
    chance = random.Random(seed)
    size = 7 if seed % 10 == 0 else chance.randint(1, 3)
    assert_agrees(random_program(chance, lambda: f"{chance.uniform(-7, 7):.5f}", size), False)


@pytest.mark.parametrize("seed", range(rounds(40)))
def test_random_programs_exactly(seed):
    chance = random.Random(-seed - 1)
    over = chance.choice([2, 3, 4])
    text = random_program(chance, lambda: f"{chance.randint(-8, 8)} * pi / {over}", 2)
    assert_agrees(text, True)


@pytest.mark.parametrize("start", ["x q;", "h q;", "x q[1];"])
def test_a_condition_is_tested_again_for_each_bit_of_a_register(start):
    text = f"{HEADER} qreg q[3]; creg c[3]; {start} if (c == 0) measure q -> c;"
    assert_agrees(text, True)


@pytest.mark.parametrize("seed", range(rounds(30)))
def test_the_bound_on_outcomes_holds(seed):
    chance = random.Random(seed)
    lines = [HEADER, "qreg q[5]; creg c[5];"]
    for name in chance.choices(GATES + ["h", "ry", "u2", "sx", "U"] * 12, k=8):
        gate = PRIMITIVES[name]
        angles = ", ".join(f"{chance.randint(-4, 4)} * pi / 4" for _ in range(gate.parameters))
        wires = ", ".join(f"q[{k}]" for k in chance.sample(range(5), gate.qubits))
        lines.append("if (c == 1) " * (chance.random() < 0.1) + f"{name}({angles}) {wires};")
        qubit, bit = chance.choices(range(5), k=2)
        lines += chance.choice(
            [[], [], [f"measure q[{qubit}] -> c[{bit}];"], [f"reset q[{qubit}];"]]
        )
    lines += [f"measure q[{k}] -> c[{k}];" for k in range(chance.randint(2, 5))]
    bound = fewest_outcomes(schedule(read_circuit(Source(text := "\n".join(lines)), None)))
    assert bound <= math.ceil(1 / max(by_qiskit(text).values()))


@pytest.mark.parametrize("name", GATES)
def test_each_gate_has_its_matrix(name):
    gate = PRIMITIVES[name]
    angles = [0.3, -1.1, 2.5, 0.7][: gate.parameters]
    wires = ", ".join(f"q[{k}]" for k in range(gate.qubits))
    circuit = load(f"{HEADER} qreg q[{gate.qubits}]; {name}({str(angles)[1:-1]}) {wires};")
    prop = f"Q {gate.qubits} -> Q {gate.qubits}"
    ours = matrices.to_numpy(gate.proof(*map(scalar, angles)), prop)
    assert np.allclose(ours, info.Operator(circuit).reverse_qargs().data, atol=1e-14)


@pytest.mark.parametrize(
    "formula",
    ["-2^2", "2^-1^2", "2^3^0.5", "1-2-3", "8/2/3", "-(1+2)*-3/+4", "2*-3^2", "1.e-1+.5E1", "1--1",
     "sin(1)^2+cos(pi/3)*tan(.2)", "-ln(exp(2))/sqrt(3)", "asin(.3)+acos(.2)-atan(4)"],
)  # fmt: skip
def test_formulas(formula):
    assert_agrees(
        f"{HEADER} qreg q[1]; creg c[1]; ry({formula}) q; ry(1) q; measure q -> c;", False
    )

"""A proof that is written as OpenQASM 3 reads back as the same operation."""

import random

import numpy as np
import pytest

import logic
import matrices
import quantum
from quantum import gates as g
from tests.conftest import rounds

SEEDS = range(rounds(40))
FIXED = {1: [g.I, g.X, g.Y, g.Z, g.H, g.S, g.Sdg, g.T, g.Tdg, g.SX, g.SXdg]}
FIXED |= {2: [g.CNOT, g.CZ, g.swap], 3: [g.Toffoli]}
ANGLES = ["pi/3", "-3*pi/4", "1/3", "-2", 0.7, "sqrt(2)/2"]


def random_gate(chance, size, depth=3):
    roll = chance.random() if depth else 0

    def inner(size):
        return g.circuit(g.on(g.I, size - 1), random_gate(chance, size, depth - 1))

    if roll < 0.15:
        angles = chance.choices(ANGLES, k=3)
        turns = [turn(angles[0]) for turn in (g.rx, g.ry, g.rz, g.phase)] + [g.u3(*angles)]
        width = chance.randint(1, min(size, 3))
        gate = chance.choice(FIXED[width] + turns * 3 * (width == 1))
        return g.on(gate, *chance.sample(range(size), width))
    if roll < 0.45 or size == 1:
        return g.circuit(inner(size), inner(size))
    if roll < 0.55:
        move = chance.choice([g.gather, g.scatter])
        return g.circuit(move(*chance.sample(range(size), 2)), inner(size))
    if roll < 0.7:
        return g.on(inner(size), *chance.sample(range(size), size))
    if roll < 0.8:
        return g.multiplex(inner(size - 1), logic.scalar("i") * inner(size - 1))
    return chance.choice([g.controlled, g.lift])(inner(size - 1))


def random_measuring(chance, size):
    steps, bits = [random_gate(chance, size)], 0

    def measuring():
        return g.circuit(random_gate(chance, size, 1), g.observe(chance.randrange(size)))

    for _ in range(5):
        roll, qubit = chance.random(), chance.randrange(size)
        if roll < 0.3 or not bits:
            step, depth, bits = measuring(), bits, bits + 1
        elif roll < 0.45:
            step, depth = g.on(chance.choice([g.reset, g.pi]), qubit), bits
        elif roll < 0.6:
            step, depth, bits = g.forget, chance.randrange(bits), bits - 1
        elif roll < 0.75:
            step, depth, bits = g.select(measuring(), measuring()), bits - 1, bits + 1
        elif roll < 0.85 and bits > 1:
            step, depth = g.select(g.circuit(g.forget, measuring()), g.circuit()), bits - 2
        else:
            step, depth = g.select(*(random_gate(chance, size, 2) for _ in "01")), bits - 1
        steps.append(g.beneath(depth, step))
    return g.circuit(*steps)


def read_back(proof, qubits=None):
    text = quantum.to_qasm(proof, qubits)
    pytest.importorskip("openqasm3").parse(text)
    return quantum.from_qasm(text)


@pytest.mark.parametrize("seed", SEEDS)
def test_gates_keep_their_matrix(seed):
    proof = random_gate(random.Random(seed), 3)
    found = matrices.to_numpy(read_back(proof, 3).unitary())
    assert np.allclose(found, matrices.to_numpy(proof, "Q 3 -> Q 3"))


@pytest.mark.parametrize("seed", SEEDS)
def test_programs_that_measure_are_the_same_operation(seed):
    proof = random_measuring(random.Random(seed), 2)
    assert quantum.equivalent(read_back(proof, 2), proof, tolerance=1e-9)


def test_qubits_that_are_dropped_stay_in_the_register():
    for proof in (g.circuit(g.H, g.CNOT, g.readout(2, 2)), g.circuit(g.CNOT, g.bit_of(1))):
        assert quantum.equivalent(read_back(proof), proof)


def test_the_text():
    proof = g.circuit(g.ry("pi/3"), g.observe(0), g.select(g.I, g.controlled(g.rz("1/3"))))
    assert quantum.to_qasm(proof).splitlines()[2:] == [
        "qubit[2] q;",
        "bit[1] c;",
        "ry(pi/3) q[0];",
        "c[0] = measure q[0];",
        "if (c[0]) {",
        "  crz(1.0/3) q[0], q[1];",
        "}",
    ]


def test_a_ket_is_prepared():
    state = g.qft(4)(g.ket("1+0-"))
    assert matrices.equivalent(read_back(state).state(), state)


def test_parameters_are_inputs():
    t, q = (logic.scalars.parameter(name, real=True) for name in ("theta", "q"))
    proof = g.circuit(g.rx(t / 3 - 1), g.controlled(g.rz(2 * q)))
    assert matrices.equivalent(read_back(proof).unitary(), proof, "Q 2 -> Q 2")


def test_what_cannot_be_written_is_named():
    huge = g.X
    for _ in range(60):
        huge = g.circuit(huge, huge)
    for proof, cause in [
        (g.circuit(g.H, "\\q. [sup2(q, z. z), sup1(q, y. y)]"), "not built from the library"),
        (2 * g.H, "modulus 1"),
        (g.rx("i"), "not known to be real"),
        (g.rx(logic.scalars.parameter("z")), "not known to be real"),
        (g.lift(g.pi), "each half"),
        (g.select(g.X, g.I), "from qubits alone"),
        (g.H("[1.*, 2.*]"), "not a ket"),
        (huge, "limit of 4,000,000 steps"),
    ]:
        with pytest.raises(logic.Error, match=cause):
            quantum.to_qasm(proof)
    with pytest.raises(logic.Error, match="needs 2 qubits"):
        quantum.to_qasm(g.CNOT, 1)


def test_the_command(linlam, tmp_path):
    (source := tmp_path / "f.lin").write_text(
        "import gates\ndef f(n) = circuit(kron(H, T^3), qft(n)^dagger, X ∘ S)", "utf-8"
    )
    assert linlam("qasm", source, "f(3)", "-o", tmp_path / "f.qasm").status == 0
    assert linlam("matrix", tmp_path / "f.qasm").out == linlam("matrix", source, "f(3)").out
    assert "qubit[5] q;\nh q[0];" in linlam("qasm", "gates", "H", "--qubits", 5).out
    assert linlam("qasm", source, "f(3)", "-o", source).status == 1

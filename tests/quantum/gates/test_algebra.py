import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import matrices
import quantum
from quantum import gates as g

SHEAR = "(matrix(1, 2*i; 0, 3) : Q 1 -> Q 1)"
SIZED = g.circuit(logic.parse(r"(\q. [sup2(q, z. i * z), sup1(q, y. y)] : Q 1 -> Q 1)"), g.T)
ONE_QUBIT = [
    *(g.I, g.X, g.Y, g.Z, g.H, g.S, g.Sdg, g.T, g.Tdg, g.SX, g.SXdg),
    *(g.rx(0.3 + 0.2j), g.ry("pi/3"), g.rz(1.1), g.phase("i"), g.u3(0.1, 0.2 + 1j, 0.3)),
    *(g.gate(SHEAR), g.gate(SIZED), 2j * g.H + g.S),
]
TWO_QUBITS = [g.CNOT, g.CZ, g.swap, g.qft(2), g.lift(g.T), g.kron(g.S, g.H)]


def matrix(gate, qubits):
    return matrices.to_numpy(gate, f"Q {qubits} -> Q {qubits}")


@st.composite
def steps(draw):
    a, b, c = draw(st.permutations(range(3)))
    f, h = (draw(st.sampled_from(ONE_QUBIT)) for _ in range(2))
    two = draw(st.sampled_from([*TWO_QUBITS, g.controlled(f), g.multiplex(f, h)]))
    return draw(st.sampled_from([g.on(f, a), g.on(two, b, c), g.gather(a, b), g.scatter(c)]))


@settings(max_examples=40)
@given(st.lists(steps(), max_size=4))
def test_the_adjoint_is_the_conjugate_transpose(gates):
    whole = g.circuit(*gates)
    assert np.allclose(matrix(g.adjoint(whole), 3), matrix(whole, 3).conj().T)


@pytest.mark.parametrize("gate", [*ONE_QUBIT, SIZED, SHEAR])
def test_the_adjoint_of_each_gate(gate):
    assert np.allclose(matrix(g.adjoint(gate), 1), matrix(gate, 1).conj().T)
    placed = g.on(gate, 1)
    assert np.allclose(matrix(g.adjoint(placed), 2), matrix(placed, 2).conj().T)


def test_other_adjoints():
    assert logic.normalize(g.adjoint("i * |1>")("|1>")) == logic.parse("-i.*")
    assert np.allclose(matrices.to_numpy(g.adjoint("matrix(1, i, 3)")), [[1], [-1j], [3]])
    assert logic.check(g.adjoint(g.qft(12)), "Q 12 -> Q 12")
    with pytest.raises(logic.TypingError, match="measures"):
        g.adjoint(g.circuit(g.H, g.pi))


def test_kron():
    expected = np.kron(np.kron(matrix(g.H, 1), matrix(g.CNOT, 2)), matrix(SHEAR, 1))
    assert np.allclose(matrix(g.kron(g.H, g.CNOT, SHEAR), 4), expected)
    assert logic.normalize(g.kron(g.kron(g.I, g.I), g.X)("|000>")) == g.ket("001")
    assert logic.normalize(g.kron("|0>", "|10>", "|1>")) == g.ket("0101")
    assert len(quantum.distribution(g.kron(g.I, g.pi)("|0+>"))) == 2
    with pytest.raises(logic.TypingError, match="needs a gate"):
        g.kron(g.H, "|0>")


@pytest.mark.parametrize("qubits", range(1, 6))
def test_qft(qubits):
    expected = np.fft.ifft(np.eye(2**qubits), norm="ortho")
    assert np.allclose(matrix(g.qft(qubits), qubits), expected)


def test_kets(linlam):
    assert quantum.show_kets(g.H("|1>")) == "1/sqrt(2) * |0> - 1/sqrt(2) * |1>"
    assert linlam("eval", "--kets", "[0.*, 2.*]").out == "2 * |1>\n"
    assert linlam("eval", "--kets", "<0.*, 2.*>").out == "<0.*, 2.*>\n"
    assert linlam("repl", stdin=":kets\n[0.*, 2.*]").out.splitlines()[-1] == "2 * |1>"


def test_a_trace_by_gates(linlam):
    def trace(*more):
        return linlam("trace", "--import", "gates", "--gates", *more)

    steps = trace("--json", "pi (circuit(X^2, CNOT @ H) (|0> ⊗ |0>))").json["gates"]
    assert [step["gate"] for step in steps] == [None, "X", "X", "H", "CNOT", "pi"]
    assert [(o["outcome"], o["exact"]) for o in steps[-1]["outcomes"]] == [
        ("1/sqrt(2) * |00>", "1/2"),
        ("1/sqrt(2) * |11>", "1/2"),
    ]
    cut = trace("--max-steps", 2, "X^1000000 |0>")
    assert cut.status == 1 and cut.out.split() == ["|0>", "X", "|1>", "X", "|0>"]
    assert "applied to a state" in trace("H").err
    assert linlam("repl", stdin="import gates\n:gates X |0>").out.split()[-2:] == ["X", "|1>"]

from itertools import permutations

import numpy as np
import pytest
import sympy

import logic
import matrices
import quantum
from logic import normalize, parse
from logic.kernel.terms import Term
from logic.support.walks import nodes
from quantum import gates as g
from quantum.gates.library import scope

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
STATE = matrices.vector(range(1, 9), "Q 3")


def matrix(gate, qubits):
    return matrices.to_numpy(gate, f"Q {qubits} -> Q {qubits}")


def test_every_name_is_in_the_lin_library_and_checks():
    found = scope()
    assert {*found.proofs, *found.macros} == set(g.__all__) - {"ket"}
    for proof in found.proofs.values():
        assert isinstance(proof, Term) and logic.check(proof).prop.head == "->"


@pytest.mark.parametrize(("rotation", "axis"), [(g.rx, X), (g.ry, Y), (g.rz, Z)])
@pytest.mark.parametrize(("angle", "value"), [("pi/7", np.pi / 7), (0.3, 0.3)])
def test_rotations(rotation, axis, angle, value):
    expected = np.cos(value / 2) * np.eye(2) - 1j * np.sin(value / 2) * axis
    assert np.allclose(matrix(rotation(angle), 1), expected)


def test_symbolic_angles():
    assert normalize(g.circuit(g.rx("a"), g.rx("b"))("|0>")) == normalize(g.rx("a + b")("|0>"))
    found = quantum.distribution(g.readout(1, 1)(g.ry("re(t)")("|0>")))
    assert found[g.bits(1)] == logic.scalar("sin(re(t)/2)^2")
    assert matrices.to_matrix(g.phase(sympy.pi / 2), "Q 1 -> Q 1") == sympy.diag(1, sympy.I)


@pytest.mark.parametrize("places", list(permutations(range(4), 2)))
def test_a_gate_on_any_qubits(places):
    entries = np.arange(16).reshape(4, 4) ** 2
    placed = g.on(matrices.compile(entries, domain="Q 2", codomain="Q 2"), *places)
    columns = np.moveaxis(np.eye(16).reshape(2, 2, 2, 2, 16), places, (0, 1))
    images = (entries @ columns.reshape(4, -1)).reshape(columns.shape)
    assert np.array_equal(matrix(placed, 4), np.moveaxis(images, (0, 1), places).reshape(16, 16))


def test_the_proof_of_a_placed_gate_is_small():
    for qubits in (20, 200):
        placed = g.on(g.Toffoli, qubits - 1, 0, qubits // 2)
        logic.check(placed, f"Q {qubits} -> Q {qubits}")
        assert sum(1 for _ in nodes(placed)) < 20 * qubits + 100
        assert placed.weight < 1_000 * qubits


def test_anything_can_be_controlled():
    expected = np.eye(8)
    expected[4:, 4:] = matrix(g.circuit(g.H, g.swap), 2).real
    assert np.allclose(matrix(g.controlled(g.circuit(g.H, g.swap)), 3), expected)
    assert np.array_equal(matrix(g.controlled(g.CNOT), 3), matrix(g.Toffoli, 3))
    fixed = g.controlled("(matrix(1, 2; 3, 4) : Q 1 -> Q 1)")
    assert normalize(fixed("[1.*, 1.*, 1.*, 1.*]")) == parse("[1.*, 1.*, 3.*, 7.*]")


def test_the_tensor_product():
    assert logic.check(g.tensor(2), "Q 2 -> Q 3 -> Q 5")
    expected = parse("[(a*c).*, (a*d).*, (b*c).*, (b*d).*]")
    assert normalize("[a.*, b.*] ⊗ [c.*, d.*]") == expected
    assert normalize(g.tensor(1)("[a.*, b.*]")("[c.*, d.*]")) == expected
    assert normalize("|0> ⊗ |1> ⊗ |+>") == normalize("|01+>")
    assert normalize("<1.*, 2.*> ⊗ <3.*, 4.*>") == parse("<3.*, 4.*, 6.*, 8.*>")
    with pytest.raises(logic.LinearityError):
        logic.check("\\q. q ⊗ q", "Q 1 -> Q 2")
    with pytest.raises(logic.TypingError, match="shape of the left side"):
        logic.check("\\p q. p ⊗ q")


def test_norms():
    assert g.norm("[3.*, 4i.*]") == parse("5.*")
    assert normalize(g.normalized("|00> + |11>")) == normalize(g.CNOT("|+0>"))


def test_measuring_any_qubit():
    zero, one = "[1.*, 2.*, 5.*, 6.*]", "[3.*, 4.*, 7.*, 8.*]"
    odds = [logic.scalar("66/204"), logic.scalar("138/204")]
    assert logic.check(g.bit_of(1), "Q 3 -> Q 2 | Q 2") and logic.check(g.pi_n(3), "Q 3 -> Q 3")
    found = quantum.distribution(g.bit_of(1)(STATE))
    assert found == {parse(f"inl({zero})"): odds[0], parse(f"inr({one})"): odds[1]}
    kept = quantum.distribution(g.pi_of(1)(STATE))
    assert kept[matrices.vector([1, 2, 0, 0, 5, 6, 0, 0], "Q 3")] == odds[0]
    assert quantum.distribution(g.forget(g.observe(1)(STATE))) == kept


def test_classical_control():
    term = g.circuit(g.bit, g.under(g.bit), g.beneath(1, g.select(g.I, g.X)))("|110>")
    assert quantum.distribution(term) == {parse("inr(inr(|1>))"): 1}


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: g.on(g.CNOT, 1, 1), "named twice"),
        (lambda: g.on(g.CNOT, 1), "acts on 2 qubits"),
        (lambda: g.on(g.H, -1), "negative"),
        (lambda: g.on(g.H, "1/2"), "whole number"),
        (lambda: g.on(g.H, 10**9), "limit"),
        (lambda: g.on("|0>", 1), "needs a gate"),
        (lambda: g.controlled(g.pi), "does not measure"),
        (lambda: g.readout(3, 2), "cannot be measured"),
        (lambda: g.ket("012"), "spelled with"),
        (lambda: g.normalized("zero(Q 1)"), "zero vector"),
        (lambda: g.rx(None), "expected a scalar"),
        (lambda: logic.check(g.on(g.H, 2)("|00>")), "."),
    ],
)
def test_mistakes(mistake, cause):
    with pytest.raises(logic.Error, match=cause):
        mistake()

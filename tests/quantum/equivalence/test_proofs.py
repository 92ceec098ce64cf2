"""`~~` on proofs: what it rests on, its witnesses, and the traps."""

import numpy as np
import pytest

import logic
import matrices
import quantum
from logic.errors import Error, LinearityError, TypingError
from logic.kernel.terms import App
from logic.scalars import UndecidedError
from quantum import gates

COIN = "measure(|+>, y. scale(y, inl(readout(0, 1) q)), z. scale(z, inr(readout(0, 1) q)))"
SKEW = "gate(matrix(1, 0; 0, 2))"

SAME = [
    ("circuit(H, H)", "I"),
    ("circuit(X, Z)", "3 * Y"),
    ("circuit(pi, pi)", "pi"),
    ("circuit(T, pi)", "pi"),
    ("circuit(H, reset)", "reset"),
    ("bit", "readout(1, 1)"),
    ("2 * bit", "bit"),
    ("circuit(bit, forget)", "circuit(H, bit, forget)"),
    ("pi", "\\q. measure(|+>, y. scale(y, q), z. scale(z, Z q))"),
    ("pi |+>", "H (pi |+>)"),
    ("under H", "select(H, H)"),
    ("matrix(1, 0; 0, 0)", "matrix(2, 0; 0, 0)"),
    (f"circuit(pi, {SKEW})", "pi"),
    ("circuit(rz(a), rz(b))", "rz(a + b)"),
    ("circuit(rz(re(t)), pi)", "pi"),
    ("circuit(rx(re(t)), rx(0.1f), rx(0.2f), pi)", "circuit(rx(re(t) + 0.3f), pi)"),
    ("1e-200f * H", "1e200f * H"),
    ("\\q. [sup1(q, y. y), sup2(q, z. X z)]", "\\q. [sup1(q, y. y), sup2(q, z. H (Z (H z)))]"),
    ("circuit(on(Z, 5), readout(6, 6))", "readout(6, 6)"),
]
DIFFERENT = [
    ("H", "X"),
    ("pi", "I"),
    ("rz(1/10^20)", "I"),
    ("circuit(Sdg, H, readout(1, 1))", f"\\q. {COIN}"),
    ("pi |+>", "pi |0>"),
    ("under H", "select(H, X)"),
    ("matrix(1, 0; 0, 0)", "matrix(0, 1; 0, 0)"),
    ("matrix(1f, 0; 0, 0)", "matrix(0, 1f; 0, 0)"),
    ("circuit(gate(matrix(1, 0; 0, 0)), readout(1, 1))", "circuit(reset, readout(1, 1))"),
    (f"circuit({SKEW}, pi)", f"circuit(pi, {SKEW})"),
    ("circuit(rx(re(t)), pi)", "pi"),
    ("circuit(rz(a), pi)", "pi"),
    ("controlled(rz(2*pi))", "circuit(CNOT, CNOT)"),
    ("\\q : Q 6. gate(matrix(1, 0; 0, 0)) q", "\\q : Q 6. gate(matrix(0, 1; 0, 0)) q"),
    ("\\q : Q 10. gate(matrix(1, 0; 0, 0)) q", "\\q : Q 10. gate(matrix(0, 1; 0, 0)) q"),
]
UNDECIDED = [
    ("\\q. 0 * q", "I"),
    ("\\q. inl(q) + inr(q)", "\\q. inr(q) + inl(q)"),
    ("lift", "\\f. lift f"),
    ("\\q : Q 1. \\r : Q 1. q ⊗ r", "\\q : Q 1. \\r : Q 1. q ⊗ H r"),
]


@pytest.mark.parametrize(("left", "right"), SAME)
@pytest.mark.campaign(every=5)
def test_same(left, right, proof):
    assert quantum.equivalent(proof(left), proof(right))
    assert quantum.equivalent(proof(right), proof(left))


@pytest.mark.parametrize(("left", "right"), DIFFERENT)
@pytest.mark.campaign(every=4)
def test_different(left, right, proof):
    answer = quantum.equivalent(proof(left), proof(right))
    assert isinstance(answer, matrices.Decision)
    assert not answer
    assert not quantum.equivalent(proof(right), proof(left))


@pytest.mark.parametrize(("left", "right"), UNDECIDED)
def test_undecided(left, right, proof, linlam):
    with pytest.raises(UndecidedError):
        quantum.equivalent(proof(left), proof(right))
    for sign in ("~~", "!~~"):
        run = linlam("run", "-", stdin=f"import gates\nassert ({left}) {sign} ({right})")
        assert run.status == 1
        assert "undecided" in run.err


def test_the_witness_can_be_run():
    programs = gates.circuit(gates.S, gates.H, gates.bit), gates.circuit(gates.H, gates.bit)
    answer = quantum.equivalent(*programs)
    assert "has probability" in answer.reason
    first, second = (quantum.density_matrices(App((x, answer.witness))) for x in programs)
    assert first["0"].tolist() != second["0"].tolist()


def test_a_witness_is_entangled_where_it_must_be():
    answer = quantum.equivalent("matrix(1, 0; 0, 0)", "matrix(0, 1; 0, 0)")
    assert list(matrices.to_numpy(answer.witness)) == [1, 0, 0, 1]
    assert "entangled with 1 more qubit" in answer.reason


@pytest.mark.parametrize(("qubit", "evidence"), [(3, "exact"), (5, "random"), (11, "floats")])
def test_a_yes_says_what_it_rests_on(qubit, evidence):
    flip = gates.circuit(*(gates.on(gate, qubit) for gate in (gates.H, gates.Z, gates.H)))
    programs = (gates.circuit(x, gates.pi_of(1)) for x in (flip, gates.on(gates.X, qubit)))
    answer = quantum.equivalent(*programs)
    assert (bool(answer), answer.evidence) == (True, evidence)
    assert (answer.error_bound is not None) == (evidence == "random")
    assert (answer.distance is not None) == (evidence == "floats")


def test_a_fault_on_one_basis_state_shows():
    fault = gates.phase(1e-6)
    for _ in range(11):
        fault = gates.controlled(fault)
    assert not quantum.equivalent(fault, gates.I)


@pytest.mark.campaign
def test_wide_proofs_of_gates(proof):
    assert quantum.equivalent(proof("circuit(qft(30), qft(30)^dagger)"), gates.I)
    assert quantum.equivalent(proof("on(circuit(H, Z, H), 39)"), proof("on(X, 39)"))
    assert not quantum.equivalent(proof("on(CNOT, 39, 0)"), proof("on(CNOT, 0, 39)"))
    assert not quantum.equivalent(proof("on(swap, 9, 0)"), gates.I)
    assert quantum.equivalent(proof("circuit(on(X, 9), 2 * I)"), proof("on(X, 9)"))


def test_the_tolerance_bounds_a_norm():
    assert quantum.equivalent(gates.rx("1/1000"), gates.I, tolerance=1e-3)
    assert not quantum.equivalent(gates.rx("1/1000"), gates.I, tolerance=1e-4)
    measured = gates.circuit(gates.rx(1e-3), gates.bit)
    assert not quantum.equivalent(measured, gates.bit, tolerance=1e-4)


def test_bad_arguments():
    with pytest.raises(TypingError, match="one proposition"):
        quantum.equivalent(gates.H, "|0>")
    with pytest.raises(LinearityError):
        quantum.equivalent("\\q : Q 1. q ⊗ q", "\\q : Q 1. q ⊗ |0>")
    with pytest.raises(Error, match="only where both are circuits"):
        quantum.equivalent(gates.H, gates.H, zero=[0])
    with pytest.raises(Error, match="type int"):
        quantum.equivalent(1, gates.H)
    with pytest.raises(Error, match="tolerance"):
        quantum.equivalent(gates.H, gates.H, tolerance=-1)


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("X ~~ -1 * X", 0),
        ("X ≈ -1 * X", 0),
        ("X ~ -1 * X", 1),
        ("X !~~ -1 * X", 1),
        ("X !~~ Z", 0),
        ("X !≈ Z", 0),
        ("X ≉ Z", 0),
        ("X ~~ Z", 1),
        ("x : Q 1 |- H (H x) ~~ x", 0),
        ("circuit(H, H) ~~ I : Q 2 -> Q 2", 0),
    ],
)
def test_claims(claim, status, linlam):
    assert linlam("run", "-", stdin=f"import gates\nassert {claim}").status == status


def test_a_claim_in_json_and_in_an_audit(linlam):
    run = linlam("check", "-", "--json", "--audit", stdin="import gates\nassert pi !~~ I")
    claim = run.json["statements"][-1]
    assert claim["audit"]["status"] == "not audited"
    assert list(matrices.to_numpy(logic.parse(claim["witness"]))) == [1, 1]


def test_density_matrices(proof):
    bell = proof("CNOT (H |00>)")
    half = logic.scalars.rational(1, 2)
    assert quantum.density_matrix(bell, [1]).tolist() == [[half, 0], [0, half]]
    assert np.allclose(np.asarray(quantum.density_matrix(bell))[::3, ::3], 0.5)
    found = quantum.density_matrices(proof("bit (3 * CNOT (H |00>))"))
    assert {bits: x.tolist() for bits, x in found.items()} == {
        "0": [[half, 0], [0, 0]],
        "1": [[0, 0], [0, half]],
    }
    assert quantum.density_matrices(proof("readout(1, 2) |10>"))["1"].tolist() == [[1]]
    assert np.asarray(quantum.density_matrix(proof("1f * |01>"), [1, 0]))[2, 2] == 1
    for bad, why in [("H", "apply it"), ("0 * |0>", "zero state")]:
        with pytest.raises(Error, match=why):
            quantum.density_matrix(proof(bad))
    with pytest.raises(Error, match="no qubit 2"):
        quantum.density_matrix(bell, [2])

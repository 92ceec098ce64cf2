"""Fused gates, in pieces and on threads, do what their operations do one at a time."""

import numpy as np
import pytest

from logic.scalars import Float
from quantum.evaluation.arrays import floats, fusion, sweeping
from quantum.evaluation.arrays.actions import Matrix, Operation
from quantum.evaluation.arrays.floats import FloatAmplitudes
from quantum.evaluation.arrays.planning import Plan


def operation(chance, width):
    """Dense, real, diagonal or a permutation; on no qubit, or on too many to be fused."""
    targets, controls = chance.choice([0, 1, 1, 1, 2, 3]), chance.choice([0, 0, 0, 1, 1, 3])
    qubits, size = chance.permutation(width).tolist(), 2**targets
    phases = np.diag(np.exp(1j * chance.normal(size=size)))
    real = np.linalg.qr(chance.normal(size=(size, size)))[0]
    entries = [real @ phases, real, phases, phases, chance.permutation(np.eye(size))]
    rows = entries[chance.integers(len(entries))].tolist()
    tests = tuple((qubit, int(chance.integers(2))) for qubit in qubits[targets:][:controls])
    matrix = Matrix(dict(enumerate(map(Float, row))) for row in rows)
    return Operation(matrix, tuple(qubits[:targets]), tests)


def result(array, plan, qubits):
    done = []
    found, axes = FloatAmplitudes(array).after(plan, qubits, lambda count, _: done.append(count))
    assert sum(done) == len(plan.operations)
    return found.array.transpose(0, *(1 + np.argsort(axes)))


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.campaign(every=3)
def test_fusing_changes_nothing(seed, monkeypatch):
    chance = np.random.default_rng(seed)
    width = int(chance.integers(6, 10))
    operations = [operation(chance, width) for _ in range(40)]
    targeted = {qubit for each in operations for qubit in each.targets}
    controls = {qubit for each in operations for qubit, _ in each.controls}
    woken = {qubit: int(chance.integers(2)) for qubit in targeted - controls}
    qubits = [qubit for qubit in chance.permutation(width).tolist() if qubit not in woken]
    array = chance.normal(size=(1 + seed % 3, *[2] * len(qubits))).astype(complex)
    given, expected = array.copy(), result(array, Plan(operations, dict(woken), ()), qubits)
    monkeypatch.setattr(floats, "FEWEST_FUSING_QUBITS", 0)
    monkeypatch.setattr(fusion, "FUSED_QUBITS", 2 + seed % 3)
    monkeypatch.setattr(fusion, "_OPERATIONS_AT_ONCE", 25)
    monkeypatch.setattr(sweeping, "PIECE_QUBITS", 4 + seed % 4)
    monkeypatch.setattr(sweeping, "ROW_QUBITS", seed % 5)
    monkeypatch.setattr(sweeping, "FEWEST_SHARED_QUBITS", 0)
    monkeypatch.setattr(sweeping, "threads", lambda: 1 + seed % 2)
    assert np.allclose(result(array, Plan(operations, woken, ()), qubits), expected, atol=1e-12)
    assert np.array_equal(array, given)


def test_gates_that_wake_no_qubit_go_first(monkeypatch):
    monkeypatch.setattr(fusion, "FUSED_QUBITS", 2)
    mix = Matrix([{0: Float(1), 1: Float(1)}, {1: Float(1)}])
    pairs = [(0, 1), (1, 2), (3, 4), (1, 0)]
    asleep, found = set(range(5)), []
    for gate in fusion.fused([Operation(mix, (j,), ((k, 1),)) for j, k in pairs], asleep):
        asleep.difference_update(gate.qubits)
        found.append(sorted(gate.qubits))
    assert found == [[0, 1], [1, 2], [0, 1], [3, 4]]


def test_diagonal_gates_on_many_qubits_are_one_pass():
    flip, turn = Matrix([{1: Float(1)}, {0: Float(1)}]), Matrix([{0: Float(1)}, {1: Float(1j)}])
    operations = []
    for qubit in range(1, 10):
        cnot = Operation(flip, (0,), ((qubit, 1),))
        operations += [cnot, Operation(turn, (0,)), cnot]
    [gate] = fusion.fused(operations)
    assert gate.is_diagonal
    assert len(gate.qubits) == 10


@pytest.mark.parametrize("leading", [0, 1, 5, 12])
def test_squared_norms_of_a_long_array_whose_axes_are_reordered(leading):
    chance = np.random.default_rng(leading)
    array = (1j * chance.normal(size=(1, *[2] * 12))).transpose(0, *(1 + chance.permutation(12)))
    expected = (abs(array) ** 2).reshape(2**leading, -1).sum(axis=1)
    assert np.allclose(FloatAmplitudes(array).squared_norms(leading), expected)


@pytest.mark.parametrize("width", [0, 1, 4, 9])
@pytest.mark.parametrize("factor", [1j, -3, 1e-160, 1e160j])
def test_multiples_have_one_direction(width, factor):
    array, other = np.random.default_rng(width).normal(size=(2, 1, *[2] * width)) * (1 + 2j)
    state, multiple = FloatAmplitudes(array), FloatAmplitudes(factor * array)
    assert state.direction() == multiple.direction()
    assert state.is_multiple(multiple, equal=False)
    assert (state.direction() == FloatAmplitudes(other).direction()) == (not width)
    assert state.is_multiple(FloatAmplitudes(other), equal=False) == (not width)


def test_one_thread_is_used_if_that_is_asked(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert sweeping.threads() == 1

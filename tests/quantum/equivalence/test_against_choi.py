"""Every answer on small random programs is that of their dense Choi matrices."""

import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

import matrices
import quantum
from logic.scalars import UndecidedError
from quantum.equivalence import circuits, proofs, trials
from tests.conftest import rounds
from tests.quantum.equivalence import choi


def some(chance, count):
    return [k for k in range(count) if chance.random() < 0.2]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.campaign(every=3)
def test_circuits(seed, monkeypatch, request):
    if seed in (1, 2):
        request.getfixturevalue("eager")
    if seed % 2:  # without simple inputs, a witness comes from what is left after cancelling
        monkeypatch.setattr(circuits, "_SUPERPOSED", ())
        monkeypatch.setattr(circuits, "_QUICK_QUBITS", 2)
    if seed > 1:  # most branches are dropped at first
        monkeypatch.setattr(trials, "_FIRST_TRIES", (1, 16))
    chance, answers = random.Random(seed), Counter()
    for _ in range(max(rounds(100), 32)):  # fewer may lack one of the answers
        qubits = chance.randint(1, 4)
        first, second = choi.random_pair(chance, qubits)
        zero, ignore, bits = some(chance, qubits), some(chance, qubits), some(chance, choi.BITS)
        layout, ends = list(range(qubits)), list(range(qubits))
        if qubits > 1 and chance.random() < 0.3:
            j, k = chance.sample(range(qubits), 2)
            second.append(("swap", (j, k), 0, None))
            ends[j], ends[k] = k, j
        if chance.random() < 0.3:
            chance.shuffle(layout)
        moved = [(name, tuple(layout[k] for k in at), *rest) for name, at, *rest in second]
        texts = choi.as_qasm(first, qubits), choi.as_qasm(moved, qubits)
        answer = quantum.equivalent(
            *texts,
            zero=zero,
            ignore=ignore,
            ignore_bits=bits,
            layout=layout,
            permutation=[layout[k] for k in ends],
            tolerance=chance.choice([None, 1e-9]),
        )
        seen = [
            k
            for k in range(qubits)
            if k not in ignore
            and not (choi.ends_measured(first, k) and choi.ends_measured(second, ends[k]))
        ]
        columns = choi.inputs(qubits, zero)
        if not answer:  # the witness is an allowed input, and tells them apart
            witness = matrices.to_numpy(answer.witness).reshape(-1, 1)
            assert np.allclose(columns @ columns.T @ witness, witness), texts
            columns = witness
        ours = choi.operators(first, qubits, columns, seen, bits)
        theirs = choi.operators(second, qubits, columns, [ends[k] for k in seen], bits)
        assert bool(answer) == np.allclose(ours, theirs), texts
        answers[bool(answer)] += 1
    assert min(answers[True], answers[False]) > answers.total() * 15 // 100


@pytest.mark.parametrize(
    ("basis", "exact", "evidence"), [(16, 256, "exact"), (1, 256, "random"), (1, 1, "floats")]
)
@pytest.mark.campaign(every=3)
def test_proofs(basis, exact, evidence, monkeypatch, proof):
    monkeypatch.setattr(proofs, "BASIS_DIMENSION", basis)
    monkeypatch.setattr(proofs, "EXACT_DIMENSION", exact)
    chance, answers = random.Random(basis + exact), Counter()
    for _ in range(45):
        qubits = chance.randint(1, 3)
        pair = [[(*x[:3], None) for x in steps] for steps in choi.random_pair(chance, qubits)]
        (first, bits), (second, others) = (choi.as_proof(steps, qubits) for steps in pair)
        if bits != others:
            continue
        fixed = f"(\\q : Q {qubits}. q)"
        answer = quantum.equivalent(*(proof(f"circuit({fixed}, {x})") for x in (first, second)))
        expected = np.allclose(*(choi.histories(steps, qubits) for steps in pair))
        assert bool(answer) == expected, (first, second)
        answers[answer.evidence if answer else "no"] += 1
    assert min(answers[evidence], answers["no"]) > 3


def test_density_matrices_of_circuits():
    chance = random.Random(0)
    for _ in range(rounds(40)):
        qubits = chance.randint(1, 4)
        steps = choi.random_pair(chance, qubits)[1]
        kept = chance.sample(range(qubits), chance.randint(0, qubits))
        expected = choi.operators(steps, qubits, choi.inputs(qubits, range(qubits)), kept)
        program = quantum.from_qasm(choi.as_qasm(steps, qubits))
        found = quantum.density_matrices(program, kept)
        for value, matrix in enumerate(expected):
            assert np.allclose(np.asarray(found.get(f"{value:02b}", 0 * matrix)), matrix)
        assert np.allclose(np.asarray(quantum.density_matrix(program, kept)), expected.sum(axis=0))


MAPS = {
    "gate(matrix(1, 0; 0, 0))": np.diag([1, 0]),
    "gate(matrix(0, 1; 0, 0))": np.array([[0, 1], [0, 0]]),
    "gate(matrix(1, 0; 0, 2))": np.diag([1, 2]),
    "gate(matrix(2, 0; 0, 1))": np.diag([2, 1]),
    "gate(matrix(1, 1; 1, -1))": np.array([[1, 1], [1, -1]]),
    "X": choi.MATRICES["x"],
    "S": choi.MATRICES["s"],
}
FORKS = {"pi": choi.KRAUS["measure"], "reset": choi.KRAUS["reset"]}


def final_operator(names, columns):
    """By the rules of measurement, which are not linear here; None if a state may be zero."""
    runs = [(1, columns.astype(complex))]
    for name in names:
        if name in MAPS:
            runs = [(p, MAPS[name] @ state) for p, state in runs]
        elif all(state.any() for _, state in runs):
            parts = [(p, state, k @ state) for p, state in runs for k in FORKS[name]]
            runs = [(p * np.vdot(x, x) / np.vdot(s, s), x) for p, s, x in parts if x.any()]
    if all(state.any() for _, state in runs):
        return sum(p * np.outer(x, x.conj()) / np.vdot(x, x) for p, x in runs)
    return None


def test_other_maps_are_right_or_undecided(proof):
    chance, answers, names = random.Random(0), Counter(), [*MAPS, *FORKS, *FORKS]
    inputs = [np.array(x).reshape(2, -1) for x in product((0, 1, 2j), repeat=4) if any(x)]
    for _ in range(rounds(120)):
        first = chance.choices(names, k=chance.randint(1, 3))
        second = first.copy()
        second.insert(chance.randint(0, len(first)), chance.choice(names))
        programs = (proof(f"circuit({', '.join(x)})") for x in (first, second))
        try:
            answer = quantum.equivalent(*programs, "Q 1 -> Q 1")
        except UndecidedError:
            answers["undecided"] += 1
            continue
        answers[bool(answer)] += 1
        for columns in inputs if answer else [matrices.to_numpy(answer.witness).reshape(2, -1)]:
            ours, theirs = final_operator(first, columns), final_operator(second, columns)
            if ours is None or theirs is None:
                assert answer, (first, second)
                assert ours is theirs, (first, second)
            else:
                assert np.allclose(ours, theirs) == bool(answer), (first, second)
    assert min(answers[True], answers[False]) > rounds(120) // 8

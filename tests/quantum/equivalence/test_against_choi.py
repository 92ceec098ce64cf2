"""Every answer on small random programs is that of their dense Choi matrices."""

import random
from collections import Counter

import numpy as np
import pytest

import matrices
import quantum
from quantum.equivalence import circuits, proofs, trials
from tests.quantum.equivalence import choi


def some(chance, count):
    return [k for k in range(count) if chance.random() < 0.2]


@pytest.mark.parametrize("seed", range(4))
def test_circuits(seed, monkeypatch, request):
    if seed in (1, 2):
        request.getfixturevalue("eager")
    if seed % 2:  # without simple inputs, a witness comes from what is left after cancelling
        monkeypatch.setattr(circuits, "_SUPERPOSED", ())
    if seed > 1:  # most branches are dropped at first
        monkeypatch.setattr(trials, "_FIRST_TRIES", (1, 16))
    chance, answers = random.Random(seed), Counter()
    for _ in range(100):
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
    assert min(answers[True], answers[False]) > 15


@pytest.mark.parametrize(
    ("basis", "exact", "evidence"), [(16, 256, "exact"), (1, 256, "random"), (1, 1, "floats")]
)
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
    for _ in range(40):
        qubits = chance.randint(1, 4)
        steps = choi.random_pair(chance, qubits)[1]
        kept = chance.sample(range(qubits), chance.randint(0, qubits))
        expected = choi.operators(steps, qubits, choi.inputs(qubits, range(qubits)), kept)
        program = quantum.from_qasm(choi.as_qasm(steps, qubits))
        found = quantum.density_matrices(program, kept)
        for value, matrix in enumerate(expected):
            assert np.allclose(np.asarray(found.get(f"{value:02b}", 0 * matrix)), matrix)
        assert np.allclose(np.asarray(quantum.density_matrix(program, kept)), expected.sum(axis=0))

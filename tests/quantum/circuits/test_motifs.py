"""A circuit whose repeated runs are proved once is the same circuit."""

import random

import pytest

import quantum
from linlam.statements.session import Session
from logic.errors import Source
from quantum.circuits import motifs

RUNS = [
    "u1(pi/4) {0}; cx {0},{1}; u1(-pi/4) {1}; cx {0},{1}; h {1};",
    "h {0}; t {0}; id {0}; sx {0}; ccx {0},{1},{2};",
    "cx {1},{0}; ry(pi/2) {0}; swap {0},{1}; s {1};",
]


def program(seed, qubits):
    chance, wires = random.Random(seed), [f"q[{qubits - 1 - k}]" for k in range(4)]
    runs = [chance.choice(RUNS).format(*chance.sample(wires, 3)) for _ in range(24)]
    reads = [f"measure {wire} -> c[{k}];" for k, wire in enumerate(wires)]
    return " ".join([f'include "qelib1.inc"; qreg q[{qubits}]; creg c[4];', *runs, *reads])


@pytest.mark.parametrize(("seed", "qubits"), [*enumerate([4, 4, 4, 6, 6, 40])])
def test_the_same_outcomes_and_a_text_that_checks(seed, qubits, monkeypatch):
    plain = quantum.from_qasm(program(seed, qubits), exact=True)
    state = qubits > 6 or plain.state()
    monkeypatch.setattr(motifs, "FEWEST_GATES", 0)
    shared = quantum.from_qasm(program(seed, qubits), exact=True)
    assert shared.distribution() == plain.distribution()
    assert qubits > 6 or shared.state() == state
    assert "motif" in shared.to_lin()
    assert "motif" not in plain.to_lin()
    text = shared.to_lin().replace("eval program", "")
    assert not any(report.error for report in Session().run(Source(text)))

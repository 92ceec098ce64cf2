"""OpenQASM text to probabilities, with checking: in floats against Qiskit, exactly against SymPy.

The four named circuits are read from ../shared/data, and are left out if that is absent.
"""

import multiprocessing
import random
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from qiskit import qasm2
from qiskit.quantum_info import Statevector
from sympy.physics.quantum.qapply import qapply
from sympy.physics.quantum.qft import QFT
from sympy.physics.quantum.qubit import Qubit

import quantum
from benchmarks.harness import Cost, Row, measure, versus

QASMBENCH = Path(__file__).resolve().parents[2] / "shared" / "data" / "qasmbench"
NAMED = {"dnn_n16": 16, "qft_n18": 18, "bigadder_n18": 18, "bv_n19": 19}
STATES_ALLOWED = 4
FOURIER_QUBITS = 8
SECONDS_ALLOWED = 10
LAYERS = 10


def program(qubits: int, lines: list[str], measured: int | None = None) -> str:
    read = range(qubits if measured is None else measured)
    head = ['OPENQASM 2.0; include "qelib1.inc";', f"qreg q[{qubits}]; creg c[{len(read)}];"]
    return "\n".join([*head, *lines, *(f"measure q[{k}] -> c[{k}];" for k in read)])


def layered(qubits: int, single: Callable[[random.Random], str], measured: int, seed: int) -> str:
    """H on every qubit, then layers of a random gate on each qubit and CNOTs on random pairs."""
    chance, lines = random.Random(seed), ["h q;"]
    for _ in range(LAYERS):
        lines += [f"{single(chance)} q[{k}];" for k in range(qubits)]
        order = chance.sample(range(qubits), qubits)
        lines += [f"cx q[{a}], q[{b}];" for a, b in zip(order[::2], order[1::2], strict=False)]
    return program(qubits, lines, measured)


def rotation(chance: random.Random) -> str:
    return f"u3({', '.join(f'{chance.uniform(0, 6):.6f}' for _ in range(3))})"


def by_linlam(text: str, *, exact: bool) -> Mapping[str, Any]:
    return quantum.from_qasm(text, exact=exact).distribution()


def by_qiskit(text: str) -> np.ndarray:
    """The probabilities of the bits that are measured, the first of them the least significant."""
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    sources = {
        circuit.find_bit(step.clbits[0]).index: circuit.find_bit(step.qubits[0]).index
        for step in circuit.data
        if step.name == "measure"
    }
    circuit.remove_final_measurements()
    return Statevector(circuit).probabilities([sources[bit] for bit in sorted(sources)])


def agrees(expected: np.ndarray, found: Mapping[str, Any]) -> bool:
    """Keys sort as Qiskit's indices do, so the non-zero probabilities come in one order."""
    ours = np.array([float(found[key]) for key in sorted(found)])
    ours, theirs = ours[ours > 1e-13], expected[expected > 1e-13]
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=1e-10)


def warm_up() -> None:
    text = layered(12, rotation, 2, -1)
    by_linlam(text, exact=False), by_linlam(program(5, ["h q; t q;"]), exact=True), by_qiskit(text)


def answer_bytes(text: str) -> int:
    answer = by_linlam(text, exact=False)
    objects = [*answer, *answer.values()]
    return sys.getsizeof(answer) + sum(-(-sys.getsizeof(x) // 16) * 16 for x in objects)


def first_runs(text: str, run: Callable[[str], Any], correct: Callable[[Any], bool]) -> Cost:
    """The best of three, each in a new process, where nothing is known of this text."""
    once = partial(
        measure, lambda _: text, run, lambda _, x: correct(x), repeats=1, warm_up=warm_up
    )
    return min(once() for _ in range(3))


def in_floats(name: str, qubits: int, text: str) -> Row:
    expected = by_qiskit(text)
    ours = first_runs(text, partial(by_linlam, exact=False), partial(agrees, expected))
    theirs = first_runs(text, by_qiskit, partial(np.allclose, expected))
    row = versus(f"{name} in floats", "Qiskit `Statevector`", ours, theirs, 1)
    states = max(0, ours.bytes - answer_size(text)) / (16 << qubits)
    row.result += f", in {states:.1f}× the state"
    row.target += f", in at most {STATES_ALLOWED}×"
    row.met = row.met and states <= STATES_ALLOWED
    return row


def answer_size(text: str) -> int:
    """Found in a process of its own, so that this one stays new to the text."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(answer_bytes, text).result()


def fourier_text(start: int) -> str:
    """The transform of a basis state. Qubit 0 is the least significant, as in SymPy."""
    lines = [f"x q[{k}];" for k in range(FOURIER_QUBITS) if start >> k & 1]
    for k in reversed(range(FOURIER_QUBITS)):
        lines.append(f"h q[{k}];")
        lines += [f"cu1(pi/{2 ** (k - j)}) q[{j}], q[{k}];" for j in reversed(range(k))]
    lines += [f"swap q[{k}], q[{FOURIER_QUBITS - 1 - k}];" for k in range(FOURIER_QUBITS // 2)]
    return program(FOURIER_QUBITS, lines)


def by_sympy(start: int) -> list[Any]:
    ket = Qubit(format(start, f"0{FOURIER_QUBITS}b"))
    state = qapply(QFT(0, FOURIER_QUBITS).decompose() * ket)
    return [abs(sympy.Mul(*term.args_cnc()[0])) ** 2 for term in state.args]


def is_uniform(probabilities: Iterable[Any]) -> bool:
    return [p * 2**FOURIER_QUBITS for p in probabilities] == [1] * 2**FOURIER_QUBITS


def fourier() -> Row:
    def start(seed: int) -> int:
        return random.Random(seed).randrange(2**FOURIER_QUBITS) | 1

    ours = measure(
        lambda seed: fourier_text(start(seed)),
        partial(by_linlam, exact=True),
        lambda _, found: is_uniform(found.values()),
        repeats=1,
        warm_up=warm_up,
    )
    theirs = measure(start, by_sympy, lambda _, found: is_uniform(found), repeats=1)
    work = f"exact {FOURIER_QUBITS}-qubit Fourier transform"
    return versus(work, "SymPy `qapply`", ours, theirs, 10)


def clifford_t() -> Row:
    best = None
    for qubits in count(16):
        text = layered(qubits, lambda chance: chance.choice(["h", "t", "s"]), 4, qubits)
        cost = measure(
            lambda _, text=text: text,
            partial(by_linlam, exact=True),
            lambda text, found: sum(found.values()) == 1 and agrees(by_qiskit(text), found),
            repeats=1,
            warm_up=warm_up,
        )
        if best and cost.seconds > SECONDS_ALLOWED:
            break
        best = qubits, cost
    work = f"exact Clifford+T, {LAYERS} random layers on qubits that are all in superposition"
    return Row(work, "", best[1], None, f"{best[0]} qubits within {SECONDS_ALLOWED} s")


def rows() -> Iterator[Row]:
    for name, qubits in NAMED.items() if QASMBENCH.is_dir() else ():
        yield in_floats(name, qubits, (QASMBENCH / f"{name}.qasm").read_text())
    yield in_floats(f"{LAYERS} random layers on 20 qubits", 20, layered(20, rotation, 10, 0))
    yield fourier()
    yield clifford_t()

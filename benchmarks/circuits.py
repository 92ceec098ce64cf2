"""OpenQASM text to probabilities, with checking: in floats against compiled simulators, and
exactly against SymPy. The named circuits are QASMBench's.
"""

import random
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from importlib import import_module
from itertools import chain, count
from statistics import geometric_mean
from typing import Any

import numpy as np
import sympy
from sympy.physics.quantum.qapply import qapply
from sympy.physics.quantum.qft import QFT
from sympy.physics.quantum.qubit import Qubit

import quantum
from benchmarks.harness import DATA, Cost, Row, apart, lacking, measure, skipped, versus
from benchmarks.simulators import by_aer, by_qulacs, by_statevector

Simulator = Callable[[str], np.ndarray]
COMPILED: dict[str, Simulator] = {
    "Aer": by_aer,
    "Qulacs": by_qulacs,
    "Qulacs, gates fused": partial(by_qulacs, fuses=True),
}
NAMED = {"dnn_n16": 16, "qft_n18": 18, "bv_n19": 19}
RANDOM = (20, 23)
SLOWEST = 1.5
ROUNDS = 3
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


def agrees(expected: np.ndarray, found: Mapping[str, Any]) -> bool:
    """Keys sort as Qiskit's indices do, so the non-zero probabilities come in one order."""
    ours = np.array([float(found[key]) for key in sorted(found)])
    ours, theirs = ours[ours > 1e-13], expected[expected > 1e-13]
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=1e-10)


def warm_up() -> None:
    text = layered(12, rotation, 2, -1)
    by_linlam(text, exact=False), by_linlam(program(5, ["h q; t q;"]), exact=True)


def answer_bytes(text: str) -> int:
    answer = by_linlam(text, exact=False)
    objects = [*answer, *answer.values()]
    return sys.getsizeof(answer) + sum(-(-sys.getsizeof(x) // 16) * 16 for x in objects)


def in_floats(name: str, qubits: int, text: str, peers: dict[str, Simulator]) -> Row:
    """Against the fastest peer. All take turns, each run in a new process."""
    expected, small = apart(partial(next(iter(peers.values())), text)), layered(12, rotation, 2, -1)
    runs = {"linlam": partial(by_linlam, exact=False), **peers}

    def once(who: str) -> Cost:
        correct = partial(agrees if who == "linlam" else np.allclose, expected)
        run = runs[who]
        return measure(
            lambda _: text, run, lambda _, x: correct(x), repeats=1, warm_up=lambda: run(small)
        )

    rounds = [{who: once(who) for who in runs} for _ in range(ROUNDS)]
    best = {who: min(costs[who] for costs in rounds) for who in runs}
    fastest, *others = sorted(peers, key=best.get)
    label = fastest + "".join(f"; {who} takes {best[who].seconds:.2f} s" for who in others)
    ours, faster = best["linlam"], 1 / SLOWEST if peers is COMPILED else 1
    row = versus(f"{name} in floats", label, ours, best[fastest], faster)
    states = max(0, ours.bytes - apart(partial(answer_bytes, text))) / (16 << qubits)
    row.result += f", in {states:.1f}× the state"
    row.target += f", in at most {STATES_ALLOWED}×"
    row.met = row.met and states <= STATES_ALLOWED
    return row


def named(name: str, qubits: int, peers: dict[str, Simulator]) -> Row:
    if reason := lacking(path := DATA / "qasmbench" / f"{name}.qasm"):
        return skipped(name, reason)
    return in_floats(name, qubits, path.read_text(), peers)


def at_random(qubits: int) -> Row:
    name = f"{LAYERS} random layers on {qubits} qubits"
    return in_floats(name, qubits, layered(qubits, rotation, 10, 0), COMPILED)


def against_compiled() -> Iterator[Row]:
    if reason := lacking("qiskit_aer", "qulacs"):
        yield skipped("circuits in floats", reason)
        return
    for module in ("qiskit_aer", "qulacs"):
        import_module(module)  # once, and not in each run's process
    found = []
    for row in chain((named(*each, COMPILED) for each in NAMED.items()), map(at_random, RANDOM)):
        found.append(row)
        yield row
    pairs = [(row.ours, row.theirs) for row in found if row.ours]
    ours, theirs = (
        Cost(geometric_mean(cost.seconds for cost in side), max(cost.bytes for cost in side))
        for side in zip(*pairs, strict=True)
    )
    yield versus(
        f"the geometric mean of those {len(pairs)}", "the fastest on each", ours, theirs, 1
    )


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
            lambda text, found: sum(found.values()) == 1 and agrees(by_statevector(text), found),
            repeats=1,
            warm_up=warm_up,
        )
        if best and cost.seconds > SECONDS_ALLOWED:
            break
        best = qubits, cost
    work = f"exact Clifford+T, {LAYERS} random layers on qubits that are all in superposition"
    return Row(work, "", best[1], None, f"{best[0]} qubits within {SECONDS_ALLOWED} s")


def rows() -> Iterator[Row]:
    yield from against_compiled()
    yield fourier()
    if reason := lacking("qiskit"):
        yield skipped("bigadder_n18, and exact Clifford+T", reason)
    else:
        yield named("bigadder_n18", 18, {"Qiskit `Statevector`": by_statevector})
        yield clifford_t()

"""Random circuits, and their dense Choi matrices by a model that shares no code with linlam."""

from functools import reduce
from itertools import product

import numpy as np

_H = np.array([[1, 1], [1, -1]]) / 2**0.5
MATRICES = {
    "h": _H,
    "x": np.eye(2)[::-1],
    "z": np.diag([1, -1]),
    "s": np.diag([1, 1j]),
    "sdg": np.diag([1, -1j]),
    "t": np.diag([1, 1j**0.5]),
    "sx": _H @ np.diag([1, 1j]) @ _H,
    "rz(0.3)": np.diag([1, np.exp(0.3j)]),
    "cx": np.eye(4)[[0, 1, 3, 2]],
    "cz": np.diag([1, 1, 1, -1]),
    "swap": np.eye(4)[[0, 2, 1, 3]],
    "ccx": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
}
KRAUS = {
    "measure": [np.diag([1, 0]), np.diag([0, 1])],
    "reset": [np.diag([1, 0]), np.array([[0, 1], [0, 0]])],
}
BITS = 2
# A step is a name, its qubits, the bit that it writes, and the value that `c` must have, or None.
# Each spelling is a list of names and places among the step's qubits.
_SPELLINGS = {
    "h": [("s", 0), ("sx", 0), ("s", 0)],
    "x": [("h", 0), ("z", 0), ("h", 0)],
    "z": [("s", 0), ("s", 0)],
    "s": [("t", 0), ("t", 0)],
    "cx": [("h", 1), ("cz", 1, 0), ("h", 1)],
    "cz": [("h", 0), ("cx", 1, 0), ("h", 0)],
    "swap": [("cx", 0, 1), ("cx", 1, 0), ("cx", 0, 1)],
    "ccx": [("cx", 0, 2), ("x", 1), ("ccx", 1, 0, 2), ("x", 1)],
    "measure": [("t", 0), ("measure", 0)],
    "reset": [("h", 0), ("reset", 0)],
}


def width(name):
    return 1 if name in KRAUS else len(MATRICES[name]).bit_length() - 1


def random_step(chance, qubits):
    names = [name for name in [*MATRICES, "h", "measure", *KRAUS] if width(name) <= qubits]
    name = chance.choice(names)
    condition = chance.randrange(2**BITS) if chance.random() < 0.2 else None
    return name, tuple(chance.sample(range(qubits), width(name))), chance.randrange(BITS), condition


def random_pair(chance, qubits):
    """The second is a respelling of the first, often with one change that may or may not matter."""
    first = [random_step(chance, qubits) for _ in range(chance.randrange(9))]
    second = []
    for name, places, bit, condition in first:
        respelled = name in _SPELLINGS and chance.random() < 0.5
        for new, *at in _SPELLINGS[name] if respelled else [(name, *range(len(places)))]:
            second.append((new, tuple(places[k] for k in at), bit, condition))
    k, change = chance.randrange(len(second) + 1), chance.randrange(5)
    if change == 0:
        second.insert(k, random_step(chance, qubits))
    elif change == 1:
        del second[k : k + 1]
    elif change == 2:
        second[k : k + 2] = second[k : k + 2][::-1]
    return first, second


def as_qasm(steps, qubits):
    lines = [f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{qubits}]; creg c[{BITS}];']
    for name, places, bit, condition in steps:
        test = "" if condition is None else f"if(c=={condition}) "
        target = f" -> c[{bit}]" * (name == "measure")
        lines.append(f"{test}{name} {', '.join(f'q[{k}]' for k in places)}{target};")
    return "\n".join(lines)


def placed(matrix, places, qubits):
    order = [*places, *(k for k in range(qubits) if k not in places)]
    whole = np.kron(matrix, np.eye(2 ** (qubits - len(places)))).reshape([2] * 2 * qubits)
    back = np.argsort(order)
    return whole.transpose(*back, *(back + qubits)).reshape(2**qubits, -1)


def kraus_operators(steps, qubits):
    """For each run, the value of its bits and its operator."""
    runs = [(0, np.eye(2**qubits))]
    for name, places, bit, condition in steps:
        before, runs = runs, []
        for value, operator in before:
            if condition not in (None, value):
                runs.append((value, operator))
                continue
            for side, matrix in enumerate(KRAUS.get(name) or [MATRICES[name]]):
                after = value & ~(1 << bit) | side << bit if name == "measure" else value
                runs.append((after, placed(matrix, places, qubits) @ operator))
    return runs


def inputs(qubits, zero):
    """The columns of an input that is as entangled with other qubits as it can be."""
    return reduce(np.kron, [np.eye(2)[:, : 1 if k in zero else 2] for k in range(qubits)])


def operators(steps, qubits, columns, observed, ignored_bits=()):
    """For each value of the bits, the density matrix of the observed qubits and the columns."""
    size = 2 ** len(observed) * columns.shape[1]
    found = np.zeros((2**BITS, size, size), complex)
    hidden = [k for k in range(qubits) if k not in observed]
    for value, operator in kraus_operators(steps, qubits):
        state = (operator @ columns).reshape(*[2] * qubits, -1)
        factor = state.transpose(*observed, qubits, *hidden).reshape(size, -1)
        found[value & ~sum(1 << bit for bit in ignored_bits)] += factor @ factor.conj().T
    return found / np.linalg.norm(columns) ** 2


def ends_measured(steps, qubit):
    last = [step for step in steps if qubit in step[1]][-1:]
    return any(name == "measure" and condition is None for name, _, _, condition in last)


def as_proof(steps, qubits):
    """For steps without conditions. Each measurement adds a bit; so it is not `as_qasm`'s."""
    names = {"rz(0.3)": "rz(0.3f)", "cx": "CNOT", "ccx": "Toffoli", "sdg": "Sdg", "swap": "swap"}
    parts, bits = [], 0
    for name, places, _, _ in steps:
        gate = "reset" if name == "reset" else names.get(name, name.upper())
        where = ", ".join(map(str, places))
        step = f"observe({where})" if name == "measure" else f"on({gate}, {where})"
        parts.append(f"beneath({bits}, {step})")
        bits += name == "measure"
    return f"circuit({', '.join([*parts, 'I'][: len(parts) or 1])})", bits


def histories(steps, qubits):
    """The Choi matrix of each result of `as_proof`."""
    forks = [name for name, *_ in steps if name in KRAUS]
    runs = kraus_operators(steps, qubits)
    found = {}
    for sides, (_, operator) in zip(product((0, 1), repeat=len(forks)), runs, strict=True):
        result = tuple(side for side, name in zip(sides, forks, strict=True) if name == "measure")
        found[result] = found.get(result, 0) + np.outer(operator.ravel(), operator.ravel().conj())
    return np.array(list(found.values()))

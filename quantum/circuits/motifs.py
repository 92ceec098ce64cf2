"""Runs of gates that a long circuit repeats on other qubits. Each is proved once, and placed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from quantum.circuits.angles import Angle
from quantum.circuits.circuits import Instruction

# A shorter circuit is quick to check, and easier to read gate by gate.
FEWEST_GATES = 200
_SHORTEST, _WIDEST = 3, 2

# Gates by name and angles, on qubits that are numbered as they first appear.
Motif: TypeAlias = tuple[tuple[str, tuple[Angle, ...], tuple[int, ...]], ...]


def with_motifs(
    gates: Sequence[Instruction],
) -> Iterator[tuple[Instruction | Motif, tuple[int, ...]]]:
    """The same gates in the same order, singly or as motifs, with the qubits of each."""
    runs = _runs(gates) if len(gates) >= FEWEST_GATES else []
    counts, done = Counter(motif for _, motif, _ in runs), 0
    for start, motif, qubits in runs:
        if counts[motif] > 1:
            yield from ((gate, gate.qubits) for gate in gates[done:start])
            yield motif, qubits
            done = start + len(motif)
    yield from ((gate, gate.qubits) for gate in gates[done:])


def _runs(gates: Sequence[Instruction]) -> list[tuple[int, Motif, tuple[int, ...]]]:
    """Each is as long as it can be on few qubits. It comes with its start and its qubits."""
    runs, start = [], 0
    while start < len(gates):
        held: tuple[int, ...] = ()
        numbered: dict[tuple[int, ...], tuple[int, ...]] = {}
        run = []
        for k in range(start, len(gates)):
            name, qubits, _, angles, _ = gates[k]
            if (places := numbered.get(qubits)) is None:
                wider = held + tuple([qubit for qubit in qubits if qubit not in held])
                if len(wider) > _WIDEST:
                    break
                held = wider
                places = numbered[qubits] = tuple(map(held.index, qubits))
            run.append((name, angles, places))
        if len(run) >= _SHORTEST:
            runs.append((start, tuple(run), held))
        start += len(run) or 1
    return runs

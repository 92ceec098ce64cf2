"""Which measurements can wait for the end of a program, where they are all made at once."""

from __future__ import annotations

from typing import NamedTuple

from quantum.circuits.circuits import MEASURE, RESET, Circuit, Instruction


class Schedule(NamedTuple):
    """The instructions in order; then, for some classical bits, the qubit that is read into it."""

    instructions: list[Instruction]
    final: dict[int, int]


def schedule(circuit: Circuit) -> Schedule:
    """A measurement waits if nothing later acts on its qubit, or reads or writes its bit.

    One whose bit is overwritten unread is left out, as is a reset, if the qubit's life is over.
    """
    kept: list[Instruction] = []
    final: dict[int, int] = {}
    acted_on: set[int] = set()
    read_out: set[int] = set()
    needed: set[int] = set()  # bits that a later instruction reads, or may leave as they are
    overwritten: set[int] = set()
    tested: set[range] = set()
    for instruction in reversed(circuit.instructions):
        name, qubits, condition, _, bit = instruction
        if condition is None and qubits[0] not in acted_on:
            if name == RESET and qubits[0] not in read_out:
                continue
            if name == MEASURE and bit not in needed:
                if bit not in overwritten:
                    final[bit] = qubits[0]
                    read_out.add(qubits[0])
                    overwritten.add(bit)
                continue
        kept.append(instruction)
        acted_on.update(qubits)
        if name == MEASURE:
            (needed if condition else overwritten).add(bit)
        if condition and condition.bits not in tested:
            tested.add(condition.bits)
            needed.update(condition.bits)
    return Schedule(kept[::-1], final)


def spent_bits(schedule: Schedule) -> list[tuple[int, ...]]:
    """For each instruction, the bits that it is the last to use before they are overwritten."""
    unread = set(schedule.final)
    spent = []
    for name, _, condition, _, bit in reversed(schedule.instructions):
        last = {bit} & unread if name == MEASURE else set()
        if condition:
            fewer = min(unread, condition.bits, key=len)
            last.update(k for k in fewer if k in unread and k in condition.bits)
            unread -= last
        elif name == MEASURE:
            unread.add(bit)
        spent.append(tuple(last))
    return spent[::-1]

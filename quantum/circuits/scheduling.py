"""Which measurements can wait for the end of a program, where they are all made at once."""

from __future__ import annotations

from typing import NamedTuple

from quantum.circuits.circuits import MEASURE, RESET, SCRATCH, Circuit, Instruction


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
    tested: set[range | tuple[int, ...]] = set()
    for instruction in reversed(circuit.instructions):
        name, qubits, condition, _, bit = instruction
        if not qubits:
            if bit not in needed and (bit in overwritten or bit >= SCRATCH):
                continue
        elif condition is None and qubits[0] not in acted_on:
            if name == RESET and qubits[0] not in read_out:
                continue
            if name == MEASURE and bit not in needed:
                if bit not in overwritten and bit < SCRATCH:
                    final[bit] = qubits[0]
                    read_out.add(qubits[0])
                    overwritten.add(bit)
                continue
        kept.append(instruction)
        acted_on.update(qubits)
        if bit >= 0:
            (needed if condition else overwritten).add(bit)
        if condition and condition.bits not in tested:
            tested.add(condition.bits)
            needed.update(condition.bits)
    return Schedule(kept[::-1], final)


def spent_bits(schedule: Schedule) -> list[tuple[int, ...]]:
    """For each instruction, the bits that it is the last to use before they are overwritten."""
    unread = {*schedule.final, *(x.bit for x in schedule.instructions if x.bit >= SCRATCH)}
    spent: list[tuple[int, ...]] = []
    for _, _, condition, _, bit in reversed(schedule.instructions):
        if bit < 0 and not condition:
            spent.append(())
            continue
        last = {bit} & unread
        if condition:
            if isinstance(condition.bits, range) and len(unread) < len(condition.bits):
                last.update(k for k in unread if k in condition.bits)
            else:
                last.update(unread.intersection(condition.bits))
            unread -= last
        else:
            unread.add(bit)
        spent.append(tuple(last))
    return spent[::-1]

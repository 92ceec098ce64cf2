"""A circuit as a list of closed proofs on its register, with what each does to the bits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from logic.kernel.terms import Term
from quantum import gates
from quantum.circuits import motifs
from quantum.circuits.angles import Angle
from quantum.circuits.circuits import NOT_GATES, RESET, SET, Condition, Instruction
from quantum.circuits.motifs import Motif, with_motifs
from quantum.circuits.placing import Fixed, Ring, Stated
from quantum.circuits.scheduling import Schedule, spent_bits
from quantum.circuits.script import Script

# Up to this many qubits, or bits, the plainest proof is also quick to check.
SHALLOW = 32
# Stages that are one object are checked once, and run once on each state.
_on, _observe = cache(gates.on), cache(gates.observe)


class Stage(NamedTuple):
    """The function acts where the condition holds. It returns a bit too, if `bit` is its place.

    Afterwards the `spent` bits are not read again before they are overwritten.
    """

    function: Term
    condition: Condition | None = None
    bit: int | None = None
    spent: tuple[int, ...] = ()


class Staging:
    """`ending` follows the `stages`, and returns `read` bits; `final` says which goes where."""

    def __init__(self, script: Script, schedule: Schedule, *, exact: bool) -> None:
        self._script, self._exact = script, exact
        plain = Fixed if len(schedule.instructions) < motifs.FEWEST_GATES else Stated
        self._wires = (Ring if script.qubits > SHALLOW else plain)(script)
        self._gates: dict[tuple[str, tuple[Angle, ...]], Term] = {}
        self._motifs: dict[Motif, Term] = {}
        self._in_motifs: dict[tuple[int, tuple[int, ...]], Term] = {}
        self.measurements = sum(x.name in NOT_GATES for x in schedule.instructions)
        # In a long program, a bit is dropped as soon as it is spent.
        self.long = self.measurements > SHALLOW
        self.stages: list[Stage] = []
        steps = zip(schedule.instructions, spent_bits(schedule), strict=True)
        runs = groupby(steps, lambda x: (x[0].name in NOT_GATES, x[0].condition))
        for (measures, condition), run in runs:
            if measures:
                for instruction, spent in run:
                    self._measurement(instruction, spent)
            else:
                instructions, spents = zip(*run, strict=True)
                function = self._run_of(instructions, restores=bool(condition))
                self.stages.append(Stage(function, condition, None, spents[-1]))
        # Reading the highest bit first makes the outcomes come in the order of their keys.
        final = schedule.final
        wanted = list(dict.fromkeys(final[bit] for bit in sorted(final, reverse=True)))
        moves, order = self._wires.gather(wanted)
        self.in_order, self.read = order == wanted, len(order)
        readout = gates.readout(self.read, script.qubits)
        self.ending = script.define("ending", gates.circuit, *moves, readout)
        digits = {qubit: digit for digit, qubit in enumerate(order)}
        self.final = {bit: digits[qubit] for bit, qubit in final.items()}

    def in_place(self, instructions: Sequence[Instruction]) -> Term:
        """The gates in turn, whatever their conditions, with the qubits left in their order."""
        return self._run_of(instructions, restores=True)

    def _run_of(self, instructions: Sequence[Instruction], *, restores: bool) -> Term:
        wires, first = self._wires, self._wires.first
        steps: list[Term] = []
        for part, qubits in with_motifs(instructions):
            gate = self._gate(part) if isinstance(part, Instruction) else self._motif(part)
            steps += wires.towards(qubits[0])
            steps += wires.on(gate, qubits)
        # Every branch must leave the qubits in one order.
        return self._script.circuit("gates", steps + (wires.towards(first) if restores else []))

    def _gate(self, instruction: Instruction) -> Term:
        name, _, _, angles, _ = instruction
        if (name, angles) not in self._gates:
            self._gates[name, angles] = instruction.proof(self._exact)
        return self._gates[name, angles]

    def _motif(self, motif: Motif) -> Term:
        if (proof := self._motifs.get(motif)) is None:
            steps = [
                self._within(self._gate(Instruction(name, places, None, angles)), places)
                for name, angles, places in motif
            ]
            proof = self._motifs[motif] = self._script.circuit("motif", steps)
        return proof

    def _within(self, gate: Term, places: tuple[int, ...]) -> Term:
        if (key := (id(gate), places)) not in self._in_motifs:
            self._in_motifs[key] = gates.on(gate, *places)
        return self._in_motifs[key]

    def _measurement(self, instruction: Instruction, spent: tuple[int, ...]) -> None:
        name, qubits, condition, _, bit = instruction
        if not qubits:
            writing = self._script.helper("with_one" if name == SET else "with_zero")
            self.stages.append(Stage(writing, condition, bit, spent))
            return
        self.stages += map(Stage, self._wires.towards(qubits[0]))
        place = qubits[0] - self._wires.first
        if name == RESET or (self.long and bit in spent and not condition):
            function = _on(gates.reset if name == RESET else gates.pi, place)
            self.stages.append(Stage(function, condition, None, spent))
        else:
            self.stages.append(Stage(_observe(place), condition, bit, spent))

"""Bringing gates and measurements to their qubits."""

from __future__ import annotations

from collections.abc import Sequence

from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Def, Term
from quantum import gates
from quantum.circuits.script import Script
from quantum.gates.building import call, in_turn
from quantum.gates.wiring import wires


class Fixed:
    """The qubits keep their order, and the library's `on` reaches each from the first."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self.first = 0  # the qubit that is in front
        self._placed: dict[tuple[int, tuple[int, ...]], Term] = {}

    def towards(self, qubit: int) -> list[Term]:
        """What comes before an operation whose first qubit this is."""
        return []

    def on(self, gate: Term, qubits: tuple[int, ...]) -> list[Term]:
        if (key := (id(gate), qubits)) not in self._placed:
            # Stated at the register's size, it is checked once and then leaves nothing to infer.
            placed, register = gates.on(gate, *qubits), self.script.state(0)
            proof = Ann(
                placed.parts if placed is not gate else (gate,), Prop(IMPLIES, register, register)
            )
            self._placed[key] = Def((proof,), placed.label)
        return [self._placed[key]]

    def gather(self, qubits: Sequence[int]) -> tuple[list[Term], Sequence[int]]:
        """Steps that bring the qubits to the front, and the order in which they arrive."""
        return [self.script.define("order", gates.gather, *qubits)] if qubits else [], qubits


class Stated(Fixed):
    """For many gates: each move is stated at the register's size, and so is checked only once."""

    def __init__(self, script: Script) -> None:
        super().__init__(script)
        self._moves: dict[tuple[int, ...], list[list[Term]]] = {}

    def on(self, gate: Term, qubits: tuple[int, ...]) -> list[Term]:
        if (key := (id(gate), qubits)) not in self._placed:
            if qubits == tuple(range(len(qubits))):
                self._placed[key] = self._stated(gate)
            else:
                if qubits not in self._moves:
                    self._moves[qubits] = [list(map(self._stated, way)) for way in wires(qubits)]
                there, back = self._moves[qubits]
                proof = in_turn([*there, self._stated(gate), *back])
                self._placed[key] = Def((proof,), call("on", gate, *qubits))
        return [self._placed[key]]

    def _stated(self, step: Term) -> Term:
        if (key := (id(step), ())) not in self._placed:
            register = self.script.state(0)
            self._placed[key] = Def((Ann((step,), Prop(IMPLIES, register, register)),), step.label)
        return self._placed[key]


class Ring(Fixed):
    """The register is turned until a qubit is in front, and is left so.

    `on(g, k)` takes time in proportion to k to be checked, so a gate on each qubit of a wide
    register would take its square. A turn by any distance is made of two shorter ones.
    """

    def __init__(self, script: Script) -> None:
        super().__init__(script)
        self._turns: dict[tuple[int, int], Term] = {}

    def towards(self, qubit: int) -> list[Term]:
        distance, self.first = qubit - self.first, qubit
        return self._turn(0, distance)

    def on(self, gate: Term, qubits: tuple[int, ...]) -> list[Term]:
        size = self.script.qubits
        places = [(qubit - self.first) % size for qubit in qubits]
        there, back = [], list[Term]()
        for held in range(len(qubits)):
            distance = places[held] - held
            places = [held + (place - held - distance) % (size - held) for place in places]
            there += self._turn(held, distance)
            back[:0] = self._turn(held, -distance)
        return [*there, gate, *back]

    def gather(self, qubits: Sequence[int]) -> tuple[list[Term], Sequence[int]]:
        size, wanted = self.script.qubits, set(qubits)
        others = set(range(size)) - wanted
        steps = self.towards(0) if qubits and others else []
        order = [(self.first + place) % size for place in range(size)]
        # The fewer are brought to the front. If they are the others, a turn takes them away.
        for qubit in sorted(moved := min(wanted, others, key=len)):
            steps += self._turn(0, qubit) + self._turn(1, -qubit)
            order.insert(0, order.pop(qubit))
        skipped = 0 if moved is wanted else len(others)
        return steps + self._turn(0, skipped), order[skipped:][: len(wanted)]

    def _turn(self, held: int, distance: int) -> list[Term]:
        """The first qubits are held. Of the others, so many go from the front to the back."""
        size = self.script.qubits - held
        if not (distance := distance % size):
            return []
        if (held, distance) not in self._turns:
            if distance == 1:
                step = gates.scatter(size - 1)
                for _ in range(held):
                    step = App((gates.lift, step))
                steps = [step]
            else:
                part = distance // 2 if distance.bit_count() == 1 else distance & -distance
                steps = self._turn(held, part) + self._turn(held, distance - part)
            register = self.script.state(0)
            self._turns[held, distance] = self.script.stated("turn", steps, register, register)
        return [self._turns[held, distance]]

"""A short cut through OpenQASM 2 for `gate(angles) q[j], q[k];` and `measure q[j] -> c[k];`.

It recalls what the full reader made of the same gate, and leaves every error to that reader.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from quantum.circuits.circuits import Instruction
from quantum.circuits.tokens import Tokens
from quantum.circuits.values import Evaluator, Places

_PLACE = r"\w++\[[0-9]{1,9}\]"
_APPLICATION = re.compile(
    r"(?:\s++|//[^\r\n]*+)*+"
    rf"(\w++(?: ?\([^;\[\n]*\)| )) *+({_PLACE}(?:, ?{_PLACE})*+)(?: ?-> ?({_PLACE}))?;",
    re.ASCII,
)

# An instruction, and the room that it takes.
_Known = tuple[Instruction, int]


class Repeats:
    """What it recalls holds until a gate is defined."""

    def __init__(self, names: Evaluator) -> None:
        self._names, self._recorder = names, names.recorder
        self._gates: dict[str, _Known] = {}
        self._statements: dict[str, _Known] = {}
        self._operands: dict[str, tuple[int, ...]] = {}

    def read(self, tokens: Tokens, in_full: Callable[[], None]) -> None:
        """One statement or more, of which the first measures or applies a primitive gate."""
        recorder, text, end = self._recorder, tokens.source.text, tokens.start
        steps, room, found = recorder.circuit.instructions, recorder.room, None
        while True:
            stop = text.find(";", end) + 1
            if not (known := self._statements.get(text[end:stop])):
                found = _APPLICATION.match(text, end)
                if not found or not (known := self._pieced(*found.groups())):
                    break
                self._statements[found[0]], stop = known, found.end()
            if known[1] > room:
                break
            steps.append(known[0])
            end, room = stop, room - known[1]
        recorder.reserve(recorder.room - room)
        if end > tokens.start:
            tokens.resume(end)
            return
        count = len(steps)
        in_full()
        if found and tokens.last_end == found.end() and len(steps) == count + 1:
            self._gates[found[1]] = steps[-1], room - recorder.room

    def _pieced(self, gate: str, operands: str, target: str | None) -> _Known | None:
        if gate not in self._gates:
            return None
        step, room = self._gates[gate]
        if not (qubits := self._operands.get(operands)):
            qubits = tuple([self._number(each, quantum=True) for each in operands.split(",")])
            if -1 in qubits or len(set(qubits)) < len(qubits):
                return None
            self._operands[operands] = qubits
        bit = self._number(target, quantum=False) if target else -1
        if len(qubits) != len(step.qubits) or not bool(target) == (bit >= 0) == (step.bit >= 0):
            return None
        return Instruction(step.name, qubits, None, step.angles, bit), room

    def _number(self, place: str, *, quantum: bool) -> int:
        """That of the qubit or bit `name[k]`, or -1 if there is none."""
        name, index = place[:-1].lstrip().split("[")
        variable = self._names.scope.maps[0].get(name)
        if not variable or not isinstance(register := variable.value, Places):
            return -1
        fits = register.quantum == quantum and int(index) < len(register.numbers)
        return register.numbers[int(index)] if fits else -1

    def forget(self) -> None:
        self._gates.clear()
        self._statements.clear()

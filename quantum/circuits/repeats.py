"""A short cut through OpenQASM 2 for `gate(angles) q[j], q[k];`, which most long programs repeat.

It knows no meanings of its own: it recalls what the full reader made of the same pieces of text.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from quantum.circuits.circuits import Instruction
from quantum.circuits.recording import Recorder
from quantum.circuits.tokens import Tokens

_QUBIT = r"\w++\[[0-9]++\]"
_APPLICATION = re.compile(
    r"(?:\s++|//[^\r\n]*+)*+"
    rf"(\w++(?: ?\([^;\[\n]*\)| )) *+({_QUBIT}(?:, ?{_QUBIT})*+);",
    re.ASCII,
)
_OPERAND = re.compile(_QUBIT, re.ASCII)


class Repeats:
    """What it recalls holds until a gate is defined."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        # With each gate, the room that it took.
        self._gates: dict[str, tuple[Instruction, int]] = {}
        self._qubits: dict[str, int] = {}
        self._operands: dict[str, tuple[int, ...]] = {}

    def read(self, tokens: Tokens, in_full: Callable[[], None]) -> None:
        """One statement or more, of which the first applies a primitive gate."""
        recorder, text, end = self._recorder, tokens.source.text, tokens.start
        steps = recorder.circuit.instructions
        while (found := _APPLICATION.match(text, end)) and found[1] in self._gates:
            step, room = self._gates[found[1]]
            qubits = self._operands.get(found[2]) or self._distinct(found[2])
            if len(qubits) != len(step.qubits) or room > recorder.room:
                break
            recorder.reserve(room)
            steps.append(Instruction(step.name, qubits, None, step.angles))
            end = found.end()
        if end > tokens.start:
            tokens.resume(end)
            return
        count, room = len(steps), recorder.room
        in_full()
        if found and tokens.last_end == found.end() and len(steps) == count + 1:
            self._gates[found[1]] = steps[-1], room - recorder.room
            self._qubits.update(zip(_OPERAND.findall(found[2]), steps[-1].qubits, strict=True))

    def _distinct(self, operands: str) -> tuple[int, ...]:
        """The qubits; none if one is new, or is named twice."""
        qubits = tuple([self._qubits.get(name, -1) for name in _OPERAND.findall(operands)])
        if -1 in qubits or len(set(qubits)) < len(qubits):
            return ()
        self._operands[operands] = qubits
        return qubits

    def forget(self) -> None:
        self._gates.clear()

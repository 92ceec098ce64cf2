"""A program with its definitions, loops and whole-register operations written out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from logic.kernel.terms import Term
from logic.scalars import Float
from logic.support.blocks import errors_at
from quantum import limits
from quantum.circuits import qelib
from quantum.circuits.angles import Angle

MEASURE, RESET = "measure", "reset"
# These have no qubits. They write 1 and 0 to a bit.
SET, CLEAR = "set bit", "clear bit"
NOT_GATES = frozenset({MEASURE, RESET, SET, CLEAR})
# Bits from this number on are temporaries. They start at 0, and are no part of an outcome.
SCRATCH = limits.CLASSICAL_BITS


class Condition(NamedTuple):
    """The classical bits, in increasing order and from the least significant, spell the value."""

    bits: range | tuple[int, ...]
    value: int

    def holds(self, bits: Any) -> Any:
        """For the bits of a whole number, or of each in an array."""
        places = self.bits
        if isinstance(places, range):
            return bits >> places.start & (1 << len(places)) - 1 == self.value
        wanted = sum((self.value >> k & 1) << bit for k, bit in enumerate(places))
        return bits & sum(1 << bit for bit in places) == wanted


class Instruction(NamedTuple):
    """`name` is that of a primitive gate, or one of NOT_GATES. All but RESET write to `bit`."""

    name: str
    qubits: tuple[int, ...]
    condition: Condition | None
    angles: tuple[Angle, ...] = ()
    bit: int = -1

    def proof(self, exact: bool) -> Term:
        """A gate as a proof of the library, on the first qubits of a register."""
        values = [angle.exact() if exact else Float(angle.value) for angle in self.angles]
        with errors_at(self.angles[0].span if self.angles else None):
            return qelib.primitive(self.name).proof(*values)


@dataclass
class Circuit:
    """`parameters` are real, and have no values. `phase` is the global one."""

    qubits: int = 0
    bits: int = 0
    classical: list[range] = field(default_factory=list)
    instructions: list[Instruction] = field(default_factory=list)
    parameters: tuple[str, ...] = ()
    phase: Angle | None = None

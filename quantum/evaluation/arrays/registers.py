"""A value of `Q n` that is kept as an array. NumPy is imported only when one is made."""

from __future__ import annotations

from functools import reduce
from operator import and_, or_
from typing import TYPE_CHECKING, Any

from logic.evaluation.values import Packed
from logic.scalars import ZERO, Float, Scalar
from logic.scalars.columns import Column, sparse
from logic.terms import shapes
from quantum.evaluation.arrays.actions import Action, in_sequence, of_rows
from quantum.evaluation.arrays.planning import AXIS, Bits, axes_of, indices_of, plan

if TYPE_CHECKING:
    from quantum.evaluation.arrays.amplitudes import Amplitudes, Meter

# A vector whose array would be this many times longer than its list of entries stays a list.
_SPARSEST = 2**16


class Register:
    """An immutable vector of one or more qubits, whose entries are all floats or all not.

    Actions wait in a linked list until an entry is needed, so that they are planned together.
    """

    __slots__ = ("_amplitudes", "_bits", "_waiting", "inexact", "meter")

    def __init__(self, amplitudes: Amplitudes, bits: Bits, inexact: bool, meter: Meter) -> None:
        self._amplitudes, self._bits, self.inexact, self.meter = amplitudes, bits, inexact, meter
        self._waiting: tuple[Action, Any] | None = None

    def _with(self, amplitudes: Amplitudes, bits: Bits) -> Register:
        return Register(amplitudes, bits, self.inexact, self.meter)

    @property
    def qubits(self) -> int:
        return len(self._bits)

    @property
    def bytes(self) -> int:
        return self._amplitudes.array.nbytes

    @property
    def is_blank(self) -> bool:
        """Whether it is zero, as far as that shows with no work."""
        return not self._amplitudes.width and not self._amplitudes.array.any()

    def settled(self) -> tuple[Amplitudes, Bits]:
        """The bit of each qubit that surely has one, and the amplitudes of the others in order."""
        if self._waiting is not None:
            actions = []
            waiting: tuple[Action, Any] | None = self._waiting
            while waiting is not None:
                action, waiting = waiting
                actions.append(action)
            whole = in_sequence(actions[::-1])
            steps = plan(whole.operations, self._bits)
            amplitudes, axes = self._amplitudes, axes_of(self._bits)
            if steps.operations:
                amplitudes, axes = amplitudes.after(steps, axes, self.meter)
            self._bits, self._waiting = whole.order.applied(steps.bits), None
            moved = [1 + axes.index(whole.order[place]) for place in axes_of(self._bits)]
            self._amplitudes = amplitudes.with_array(amplitudes.array.transpose(0, *moved))
        return self._amplitudes, self._bits

    def after(self, action: Action) -> Register | None:
        """None if floats would be mixed with other scalars, which no array holds."""
        if action.symbolic and (self.inexact or action.inexact):
            return None
        if action.inexact and not self.inexact:
            inexact = self.as_floats() if action.floods else None
            return inexact and inexact.after(action)
        result = self._with(self._amplitudes, self._bits)
        result._waiting = (action, self._waiting)
        return result

    def times(self, factor: Scalar) -> Register | None:
        if factor or (factor.kind == "float" and not self.inexact):
            return self.after(of_rows([{0: factor}]))
        return self.blank(self.qubits)

    def as_floats(self) -> Register | None:
        amplitudes, bits = self.settled()
        floats = amplitudes.as_floats()
        return None if floats is None else Register(floats, bits, True, self.meter)

    def blank(self, qubits: int) -> Register:
        """The zero of this kind on some qubits."""
        corner = self._amplitudes.array.T[(0,) * self._amplitudes.width]
        return self._with(self._amplitudes.with_array(corner - corner), bytes(qubits))

    def half(self, second: bool) -> Register | Scalar:
        amplitudes, bits = self.settled()
        if bits[0] == AXIS:
            amplitudes = amplitudes.with_array(amplitudes.array[:, int(second)])
        elif bits[0] != second:
            return self.blank(self.qubits - 1) if self.qubits > 1 else self._zero
        if self.qubits > 1:
            return self._with(amplitudes, bits[1:])
        return dict(amplitudes.items()).get(0, self._zero)

    def behind(self, bit: int) -> Register:
        """The vector with one more qubit in front, which has this bit."""
        amplitudes, bits = self.settled()
        return self._with(amplitudes, bytes([bit]) + bits)

    @property
    def _zero(self) -> Scalar:
        return Float(0.0) if self.inexact else ZERO

    def packed(self) -> Packed:
        amplitudes, bits = self.settled()
        shape = shapes.qubits(self.qubits)
        if self.inexact and self.qubits - amplitudes.width <= 2:
            import numpy as np

            from logic.scalars.arrays import floats

            values = np.zeros([2] * self.qubits, complex)
            values[tuple(slice(None) if bit == AXIS else bit for bit in bits)] = amplitudes.array[0]
            return Packed(shape, floats(values.reshape(-1)))
        self.meter(0, 2**amplitudes.width // 4)
        indices = indices_of(bits)
        entries = {indices[k]: entry for k, entry in amplitudes.items()}
        return Packed(shape, sparse(shape.dimension, entries, self._zero))


def register_of(column: Column, meter: Meter) -> Register | None:
    """None if no array suits the column, whose length is a power of two."""
    import numpy as np

    from logic.scalars.arrays import Floats
    from quantum.evaluation.arrays.exact import exact_amplitudes
    from quantum.evaluation.arrays.floats import FloatAmplitudes

    qubits = column.length.bit_length() - 1
    if isinstance(column, Floats):
        array = column.values.astype(complex, copy=False).reshape(1, *[2] * qubits)
        return Register(FloatAmplitudes(array), bytes([AXIS] * qubits), True, meter)
    entries = dict(column.items())
    kinds = [*entries.values(), *[column.blank] * (len(entries) < column.length)]
    inexact = any(entry.kind == "float" for entry in kinds)
    if inexact and any(type(entry) is not Float for entry in kinds):
        return None
    always = reduce(and_, entries or [0])
    varying = reduce(or_, entries, 0) ^ always
    shifts = [shift for shift in range(qubits) if varying >> shift & 1]
    if 2 ** len(shifts) > _SPARSEST * max(1, len(entries)):
        return None
    if len(shifts) < qubits:
        entries = {
            sum((index >> shift & 1) << k for k, shift in enumerate(shifts)): entry
            for index, entry in entries.items()
        }
    bits = bytes(AXIS if varying >> k & 1 else always >> k & 1 for k in reversed(range(qubits)))
    if not inexact:
        return Register(exact_amplitudes(len(shifts), entries), bits, False, meter)
    array = np.zeros(2 ** len(shifts), complex)
    array[list(entries)] = [complex(entry) for entry in entries.values()]
    return Register(FloatAmplitudes(array.reshape(1, *[2] * len(shifts))), bits, True, meter)

"""Reorderings of qubits, kept as runs of neighbours: moving one far costs no more than a swap."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass

# Past the qubits of any register.
END = 2**28


@dataclass(slots=True)
class Order:
    """Place k holds the qubit k + `shifts[j]`, for the first j with k < `ends[j]`.

    Neighbouring shifts differ, and the last is 0 up to END, so an order has only one form.
    """

    ends: list[int]
    shifts: list[int]

    def __getitem__(self, place: int) -> int:
        return place + self.shifts[bisect(self.ends, place)]

    def _extend(self, end: int, shift: int) -> None:
        if self.shifts and self.shifts[-1] == shift:
            self.ends[-1] = end
        else:
            self.ends.append(end)
            self.shifts.append(shift)

    def then(self, step: Order) -> Order:
        if step is UNMOVED or self is UNMOVED:
            return self if step is UNMOVED else step
        result, place, ends = Order([], []), 0, self.ends
        for end, shift in zip(step.ends, step.shifts, strict=True):
            run = bisect(ends, place + shift)
            while ends[run] - shift < end:
                result._extend(ends[run] - shift, self.shifts[run] + shift)
                run += 1
            result._extend(place := end, self.shifts[run] + shift)
        return result if len(result.ends) > 1 else UNMOVED

    def lifted(self) -> Order:
        """The same on the qubits after the first."""
        if self is UNMOVED:
            return self
        ends = [*[end + 1 for end in self.ends[:-1]], END]
        return Order([1, *ends], [0, *self.shifts]) if self.shifts[0] else Order(ends, self.shifts)

    def applied(self, items: bytes) -> bytes:
        runs = zip([0, *self.ends], self.ends, self.shifts, strict=False)
        return b"".join([items[start + shift : end + shift] for start, end, shift in runs])

    def swaps(self) -> list[tuple[int, int]]:
        """Pairs of places which, exchanged in turn, give this order."""
        held, pairs = list(range(max(self.ends[:-1], default=0))), []
        for place, qubit in enumerate(held):
            if qubit != self[place]:
                pairs.append((place, other := held.index(self[place])))
                held[place], held[other] = held[other], qubit
        return pairs


UNMOVED = Order([END], [0])


def order_of(qubits: Iterable[int]) -> Order:
    """The order that starts with these qubits, which are the first few."""
    order = Order([], [])
    for place, qubit in enumerate(qubits):
        order._extend(place + 1, qubit - place)
    order._extend(END, 0)
    return order if len(order.ends) > 1 else UNMOVED

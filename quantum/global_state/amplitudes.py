"""Exact states of qubits under H, T, Cnot and measurement.

An amplitude (a, b, c, d) is a + bω + cω² + dω³, for integers a to d and ω = exp(iπ/4).
Amplitudes are kept only up to a positive factor, so H needs no √2.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import chain
from operator import or_
from typing import NamedTuple, TypeAlias

from logic.errors import LimitError
from logic.scalars import Scalar
from logic.scalars.cyclotomic import from_integers
from quantum.global_state import limits

Amplitude: TypeAlias = tuple[int, int, int, int]
_NOTHING: Amplitude = (0, 0, 0, 0)


class Group(NamedTuple):
    """Qubits that have interacted. Bit k of a key is the qubit at `addresses[k]`.

    Amplitudes that are zero are left out.
    """

    addresses: tuple[int, ...]
    amplitudes: dict[int, Amplitude]

    @property
    def work(self) -> int:
        """About how many steps of the machine one gate on these qubits is worth."""
        length = max(map(abs, next(iter(self.amplitudes.values())))).bit_length()
        return 1 + (len(self.amplitudes) * (2048 + length)) // 8192 + len(self.addresses) // 64

    def mask(self, address: int) -> int:
        return 1 << self.addresses.index(address)

    def hadamard(self, address: int) -> Group:
        mask, old = self.mask(address), self.amplitudes
        new: dict[int, Amplitude] = {}
        for key in dict.fromkeys(key & ~mask for key in old):
            (a, b, c, d), (e, f, g, h) = old.get(key, _NOTHING), old.get(key | mask, _NOTHING)
            if (total := (a + e, b + f, c + g, d + h)) != _NOTHING:
                new[key] = total
            if (difference := (a - e, b - f, c - g, d - h)) != _NOTHING:
                new[key | mask] = difference
        require_room(len(new))
        bits = reduce(or_, chain.from_iterable(new.values()))
        if twos := (bits & -bits).bit_length() - 1:
            new = {
                k: (a >> twos, b >> twos, c >> twos, d >> twos) for k, (a, b, c, d) in new.items()
            }
        return Group(self.addresses, new)

    def phase(self, address: int) -> Group:
        mask, old = self.mask(address), self.amplitudes
        turned = {key: (-d, a, b, c) for key, (a, b, c, d) in old.items() if key & mask}
        return Group(self.addresses, old | turned)

    def controlled_not(self, control: int, target: int) -> Group:
        test, flip = self.mask(control), self.mask(target)
        moved = {key ^ flip if key & test else key: x for key, x in self.amplitudes.items()}
        return Group(self.addresses, moved)

    def given(self, address: int, bit: int) -> Group:
        """The other qubits, in the part of the state where this one has the value `bit`."""
        mask = self.mask(address)
        kept = {
            key & (mask - 1) | (key >> 1) & -mask: amplitude
            for key, amplitude in self.amplitudes.items()
            if bool(key & mask) == bit
        }
        return Group(tuple(other for other in self.addresses if other != address), kept)

    def joined(self, other: Group) -> Group:
        require_room(len(self.amplitudes) * len(other.amplitudes))
        shift = len(self.addresses)
        products = {
            low | high << shift: (
                a * e - b * h - c * g - d * f,
                a * f + b * e - c * h - d * g,
                a * g + b * f + c * e - d * h,
                a * h + b * g + c * f + d * e,
            )
            for high, (e, f, g, h) in other.amplitudes.items()
            for low, (a, b, c, d) in self.amplitudes.items()
        }
        return Group(self.addresses + other.addresses, products)

    def squared_norm(self) -> Scalar:
        whole = roots = 0
        for a, b, c, d in self.amplitudes.values():
            whole += a * a + b * b + c * c + d * d
            roots += a * b + b * c + c * d - d * a
        return as_scalar((whole, roots, 0, -roots))

    def labelled(self, addresses: Iterable[int]) -> dict[str, Amplitude]:
        """The amplitudes under the bits of all the qubits, taken in the given order."""
        masks = [self.mask(address) for address in addresses]
        return {
            "".join("1" if key & mask else "0" for mask in masks): amplitude
            for key, amplitude in self.amplitudes.items()
        }


def basis_state(address: int, bit: int) -> Group:
    return Group((address,), {bit: (1, 0, 0, 0)})


def together(groups: Iterable[Group]) -> Group:
    return reduce(Group.joined, groups, Group((), {0: (1, 0, 0, 0)}))


def as_scalar(amplitude: Amplitude) -> Scalar:
    return from_integers(8, list(amplitude))


def require_room(amplitudes: int) -> None:
    if amplitudes > limits.AMPLITUDES:
        raise LimitError(
            "too many qubits are in superposition together: their state has more than the limit "
            f"of {limits.AMPLITUDES:,} amplitudes"
        )

"""The quantum device of section 3.1, and what can be read from its state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from logic.scalars import ONE, ZERO, Scalar, sqrt
from quantum.global_state.amplitudes import Group, as_scalar, basis_state, together
from quantum.global_state.devices import Device, Effect
from quantum.global_state.limits import Budget
from quantum.global_state.terms import CONSTANT, Term

# Multiplying two scalars takes about as long as this many steps of the machine.
_SCALAR_WORK = 4


class Register:
    """The state of all the qubits, as a product of groups that have not interacted."""

    def __init__(self, group_at: tuple[Group, ...] = ()) -> None:
        self.group_at = group_at

    def updated(self, *groups: Group) -> Register:
        group_at = list(self.group_at)
        for group in groups:
            for address in group.addresses:
                group_at[address] = group
        return Register(tuple(group_at))

    def groups(self, addresses: Iterable[int]) -> list[Group]:
        """The groups in which these qubits lie, each once."""
        return list({id(self.group_at[k]): self.group_at[k] for k in addresses}.values())

    def amplitudes(self) -> dict[str, Scalar]:
        """The normalised state, from bits to the amplitudes that are not 0; address 0 is first."""
        everything = range(len(self.group_at))
        group = together(self.groups(everything))
        scale = ONE / sqrt(group.squared_norm())
        return {k: as_scalar(x) * scale for k, x in sorted(group.labelled(everything).items())}

    def density(self, addresses: Sequence[int], budget: Budget) -> dict[tuple[str, str], Scalar]:
        """The density matrix of some qubits, which is all that can be observed of them."""
        group, count = together(self.groups(addresses)), len(addresses)
        others = sorted(set(group.addresses).difference(addresses))
        budget.spend(len(group.amplitudes) * (_SCALAR_WORK + len(group.addresses) // 16))
        vectors: defaultdict[str, dict[str, Scalar]] = defaultdict(dict)
        for bits, amplitude in group.labelled([*addresses, *others]).items():
            vectors[bits[count:]][bits[:count]] = as_scalar(amplitude)
        budget.spend(_SCALAR_WORK * sum(len(vector) ** 2 for vector in vectors.values()))
        scale = ONE / group.squared_norm()
        matrix: dict[tuple[str, str], Scalar] = {}
        for vector in vectors.values():
            for column, right in vector.items():
                factor = right.conjugate() * scale
                for row, left in vector.items():
                    matrix[row, column] = matrix.get((row, column), ZERO) + left * factor
        return matrix

    def __repr__(self) -> str:
        return f"<the state of {len(self.group_at)} qubits>"


class Qubits(Device):
    """An array of qubits, each at first |0⟩. Its state has a method `amplitudes()`."""

    actions: ClassVar[Mapping[str, tuple[type, ...]]] = {
        "H": (int,),
        "T": (int,),
        "Cnot": (int, int),
        "M": (int,),
    }
    empty = Register()

    def allocate(self, state: Register) -> Register:
        return Register((*state.group_at, basis_state(len(state.group_at), 0)))

    def act(self, action: str, arguments: Sequence[Any], state: Register) -> Sequence[Effect]:
        address = arguments[0]
        group = state.group_at[address]
        match action:
            case "H":
                group = group.hadamard(address)
            case "T":
                group = group.phase(address)
            case "Cnot" if address == arguments[1]:
                return []
            case "Cnot":
                if (other := state.group_at[arguments[1]]) is not group:
                    group = group.joined(other)
                group = group.controlled_not(*arguments)
            case _:
                return _measurement(group, address, state)
        return [Effect(state.updated(group), work=group.work)]


def _measurement(group: Group, address: int, state: Register) -> list[Effect]:
    parts = {bit: part for bit in (0, 1) if (part := group.given(address, bit)).amplitudes}
    chance = parts[0].squared_norm() / group.squared_norm() if len(parts) == 2 else None
    return [
        Effect(
            state.updated(*_collapsed(part, basis_state(address, bit))),
            Term(CONSTANT, (), bit),
            ONE if chance is None else ONE - chance if bit else chance,
            group.work + _SCALAR_WORK,
        )
        for bit, part in parts.items()
    ]


def _collapsed(others: Group, measured: Group) -> list[Group]:
    """If the measured qubit had no others beside it, it keeps the phase itself."""
    return [others, measured] if others.addresses else [others.joined(measured)]

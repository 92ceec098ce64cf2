"""What the endings of a quantum run come to: outcomes, and the states of their qubits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from logic.scalars import ONE, ZERO, Scalar
from quantum.global_state.amplitudes import Group
from quantum.global_state.equivalences import renumbered
from quantum.global_state.limits import Budget
from quantum.global_state.machine import Ending
from quantum.global_state.qubits import normalised
from quantum.global_state.terms import Term

_SHOWN_AMPLITUDES = 16
Observation: TypeAlias = dict[tuple[Term, str, str], Scalar]


def outcome(ending: Ending) -> tuple[Term, dict[int, str]]:
    """The value in a form that all equal values share, and its locations by their addresses."""
    term, names = renumbered(ending.term)
    return term, {ending.links[old]: new for old, new in names.items()}


def totals(endings: Iterable[Ending]) -> dict[Term, Any]:
    """The probability, or the count, of each value, whatever the state of its qubits."""
    found: dict[Term, Any] = {}
    for ending in endings:
        term, _ = outcome(ending)
        found[term] = found.get(term, 0) + ending.probability
    return found


def observation(endings: Iterable[Ending]) -> Observation:
    """For each value, its probability times the density matrix of the qubits that it holds."""
    budget = Budget("comparing the states of the qubits", 0)
    entries: Observation = {}
    for ending in endings:
        term, names = outcome(ending)
        for (row, column), entry in ending.state.density(list(names), budget).items():
            key = (term, row, column)
            entries[key] = entries.get(key, ZERO) + entry * ending.probability
    return {key: entry for key, entry in entries.items() if entry}


def show_state(ending: Ending, names: dict[int, str], *, unicode: bool = False) -> str:
    """The named qubits as kets. `_` is a qubit that they are entangled with but that is lost."""
    rank = {address: place for place, address in enumerate(names)}
    shown = []
    for group in ending.state.groups(names):
        order = sorted(group.addresses, key=lambda k: (rank.get(k, len(rank)), k))
        qubits = " ".join(names.get(address, "_") for address in order)
        shown.append(f"{qubits} = {_kets(group, order, '⟩' if unicode else '>')}")
    return ", ".join(shown)


def _kets(group: Group, order: list[int], bracket: str) -> str:
    text = ""
    for bits, amplitude in normalised(group, order, _SHOWN_AMPLITUDES).items():
        negative = str(amplitude).startswith("-")
        size = -amplitude if negative else amplitude
        factor = "" if size == ONE else f"({size}) * " if " " in str(size) else f"{size} * "
        sign = (" - " if negative else " + ") if text else "-" * negative
        text += f"{sign}{factor}|{bits}{bracket}"
    return text + " + ..." * (len(group.amplitudes) > _SHOWN_AMPLITUDES)

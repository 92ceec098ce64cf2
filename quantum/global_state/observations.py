"""What the endings of a quantum run come to: outcomes, and the states of their qubits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from logic.scalars import ONE, ZERO, Rational, Scalar, Tolerance, UndecidedError, sqrt
from quantum.global_state.amplitudes import Group, as_scalar
from quantum.global_state.equivalences import renumbered
from quantum.global_state.limits import Budget
from quantum.global_state.machine import Ending
from quantum.global_state.qubits import Register
from quantum.global_state.terms import Term

_SHOWN_AMPLITUDES = 16


class Outcome(NamedTuple):
    """A value, and the state of its qubits as text."""

    value: Term
    state: str


def totals(endings: Iterable[Ending]) -> dict[Term, Any]:
    """The probability, or the count, of each value, whatever the state of its qubits."""
    found: dict[Term, Any] = defaultdict(int)
    for ending in endings:
        found[_value(ending)[0]] += ending.probability
    return dict(found)


def outcomes(endings: Iterable[Ending], *, unicode: bool) -> dict[Outcome, Any]:
    """The probability, or the count, of each value with each state of its qubits."""
    found: dict[Outcome, Any] = defaultdict(int)
    for ending in endings:
        value, names = _value(ending)
        state = show_state(ending.state, names, unicode=unicode)
        found[Outcome(value, state)] += ending.probability
    return dict(found)


def indistinguishable(
    left: Iterable[Ending], right: Iterable[Ending], max_steps: int | None
) -> bool:
    """Whether each value has one probability, and its qubits one density matrix, on both sides."""
    budget = Budget(
        "comparing the states of the qubits", 0, max_steps, "--max-steps sets the limit"
    )
    difference: dict[tuple[Term, tuple[str, str]], Scalar] = defaultdict(lambda: ZERO)
    for sign, endings in ((1, left), (-1, right)):
        for ending in endings:
            value, names = _value(ending)
            weight = sign * ending.probability
            for place, entry in ending.state.density(list(names), budget).items():
                difference[value, place] += weight * entry
    verdicts = {Tolerance().equal(entry, ZERO) for entry in difference.values()}
    if None in verdicts and False not in verdicts:
        raise UndecidedError("it is undecided whether the qubits are in the same states")
    return False not in verdicts


def _value(ending: Ending) -> tuple[Term, dict[int, str]]:
    """The value in a form that all equal values share, and its locations by their addresses."""
    term, names = renumbered(ending.term)
    return term, {ending.links[old]: new for old, new in names.items()}


def show_state(state: Register, names: Mapping[int, str], *, unicode: bool) -> str:
    """The named qubits as kets. `_` is a qubit that they are entangled with but that is lost."""
    rank = {address: place for place, address in enumerate(names)}
    shown = []
    for group in state.groups(names):
        order = sorted(group.addresses, key=lambda k: (rank.get(k, len(rank)), k))
        qubits = " ".join(names.get(address, "_") for address in order)
        shown.append(f"{qubits} = {_kets(group, order, '⟩' if unicode else '>')}")
    return ", ".join(shown)


def _kets(group: Group, order: list[int], bracket: str) -> str:
    # An irrational norm is written once, since its root would obscure every amplitude.
    square = group.squared_norm()
    scale = ONE / sqrt(square) if isinstance(square, Rational) else None
    text = ""
    for bits, entry in sorted(group.labelled(order).items())[:_SHOWN_AMPLITUDES]:
        amplitude = as_scalar(entry) * (scale or ONE)
        negative = str(amplitude).startswith("-")
        size = -amplitude if negative else amplitude
        factor = "" if size == ONE else f"({size}) * " if " " in str(size) else f"{size} * "
        sign = (" - " if negative else " + ") if text else "-" * negative
        text += f"{sign}{factor}|{bits}{bracket}"
    text += " + ..." * (len(group.amplitudes) > _SHOWN_AMPLITUDES)
    return text if scale else f"1/sqrt({square}) * ({text})"

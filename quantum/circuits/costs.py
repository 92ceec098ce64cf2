"""Estimates, made before anything is run, of the memory and of the cost of exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Set
from math import ceil, cos, exp2, isnan, lcm, log2

from logic.scalars.cyclotomic import degree, fits
from quantum.circuits import qelib
from quantum.circuits.angles import Angle
from quantum.circuits.circuits import MEASURE, NOT_GATES, RESET, SCRATCH, Instruction
from quantum.circuits.scheduling import Schedule

# Costs are in operations on one machine integer of an array. This many take about a second.
QUICK = 400_000_000
_NEW_GATE, _NEW_SCALAR, _LONG_INTEGER = 400_000, 40_000, 25
_CLIFFORD = {"CX", "cx", "cy", "cz", "h", "id", "s", "sdg", "swap", "sx", "sxdg", "x", "y", "z"}
_MOST_FORKS = 8
# These split a basis state evenly. The other gates that superpose one qubit turn it by an angle.
_EVEN = {"h", "sx", "sxdg", "u2"}
_ROUNDING, _MOST_ENTROPY = 1e-9, 64


def _spreading(schedule: Schedule) -> Iterator[tuple[Instruction, Set[int]]]:
    """Each instruction, with the qubits that can be in superposition once it is done."""
    spread: set[int] = set()
    for instruction in schedule.instructions:
        name, qubits = instruction.name, instruction.qubits
        if name in NOT_GATES:
            spread.difference_update(() if instruction.condition else qubits)
        elif name == "swap" and not instruction.condition:
            spread.symmetric_difference_update(qubits * (len(spread.intersection(qubits)) == 1))
        elif spread.issuperset(qubits):
            pass
        elif (gate := qelib.primitive(name)).effect == qelib.SPREADS or (
            gate.effect == qelib.PERMUTES and not spread.isdisjoint(qubits)
        ):
            spread.update(qubits[-gate.targets :])
        yield instruction, spread


def widest(schedule: Schedule) -> int:
    return max((len(spread) for _, spread in _spreading(schedule)), default=0)


def fewest_outcomes(schedule: Schedule) -> int:
    """A lower bound: no basis state of one branch is likelier than 2 to the power of -`entropy`."""
    entropy, width, lost = 0.0, 0, 0
    spread: Set[int] = set()
    random_bits: set[int] = set()
    for (name, qubits, condition, angles, bit), spread in _spreading(schedule):
        if bit >= SCRATCH or (name not in qelib.PRIMITIVES and name not in (MEASURE, RESET)):
            return 1
        if angles and isnan(angles[0].value):
            return 1
        if name in (MEASURE, RESET):
            if condition:
                return 1
            # Branches can end in one outcome if no bit is left to tell them apart.
            forks = len(spread) < width
            lost += forks if name == RESET else bit in random_bits
            random_bits.discard(bit)
            random_bits.update([bit] if forks and name == MEASURE else [])
        elif qelib.PRIMITIVES[name].effect == qelib.SPREADS:
            if condition or len(qubits) > 1 or len(spread) == width:
                entropy = max(0.0, entropy - 1)  # two amplitudes may add up
            else:
                entropy += 1 if name in _EVEN else 1 - log2(1 + abs(cos(angles[0].value)))
        width = len(spread)
    lost += len(random_bits.intersection(schedule.final)) + len(spread - {*schedule.final.values()})
    return ceil(exp2(min(entropy - lost - _ROUNDING, _MOST_ENTROPY)))


def is_quick_exactly(schedule: Schedule, phase: Angle | None = None) -> bool:
    """Whether every angle is a rational multiple of π, and exact arithmetic is not slow."""
    order = 8
    if phase and ((turns := phase.half_turns()) is None or not fits(order * turns.denominator)):
        return False
    seen: set[object] = set()
    entries = spreading = non_clifford = forks = width = 0
    for instruction, spread in _spreading(schedule):
        forks, width = min(forks + (len(spread) < width), _MOST_FORKS), len(spread)
        if instruction.name in NOT_GATES:
            continue
        spreads = qelib.primitive(instruction.name).effect == qelib.SPREADS
        entries += (1 + 3 * spreads) << (width + forks)
        spreading += spreads
        non_clifford += instruction.name not in _CLIFFORD
        if entries > QUICK or len(seen) * _NEW_GATE > QUICK:
            return False
        if (gate := (instruction.name, instruction.angles)) not in seen:
            seen.add(gate)
            for angle in instruction.angles:
                if (turns := angle.half_turns()) is None:
                    return False
                if not fits(order := lcm(order, 4 * turns.denominator)):
                    return False
    # The integers gain about a bit for each gate that superposes, unless all gates are Clifford.
    bits, length = min(spreading, 2 * non_clifford), degree(order)
    applying = entries * length * (_LONG_INTEGER * (1 + bits // 500) if bits > 100 else 1)
    squaring = (length**2 << (width + forks)) * (
        _LONG_INTEGER * (1 + bits // 100) if bits > 50 else 1
    )
    outcomes = 1 << (min(width, len(schedule.final)) + forks)
    listing = outcomes * _NEW_SCALAR * (1 + length // 16) // (1 if non_clifford else 40)
    return applying + squaring + listing + len(seen) * _NEW_GATE <= QUICK

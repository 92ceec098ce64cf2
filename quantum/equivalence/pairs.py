"""Two circuits on common wires, with what may go in and what is observed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Literal, NamedTuple, TypeAlias

from logic.errors import Error
from logic.support.words import counted
from quantum.circuits.circuits import Circuit
from quantum.equivalence.steps import Reader, Step, last_measurements

Choice: TypeAlias = Iterable[int] | Literal["all"]


class Options(NamedTuple):
    """As the arguments of `quantum.equivalent`."""

    zero: Choice = ()
    ignore: Choice = ()
    ignore_bits: Choice = ()
    permutation: Sequence[int] | None = None
    layout: Sequence[int] | None = None


@dataclass(frozen=True)
class Pair:
    """The `free` qubits start in any state, and the others at 0.

    `observed` maps each qubit that is seen after the left steps to its place after the right.
    """

    left: list[Step]
    right: list[Step]
    qubits: int
    bits: int
    free: frozenset[int]
    observed: dict[int, int]
    seen_bits: frozenset[int]

    @property
    def is_permuted(self) -> bool:
        return any(ours != theirs for ours, theirs in self.observed.items())

    @property
    def wires(self) -> set[int]:
        """Those that a step touches, or that end elsewhere than they start."""
        moved = (ends for ends in self.observed.items() if ends[0] != ends[1])
        return set[int]().union(*(step.wires for step in self.left + self.right), *moved)

    def parts(self) -> Iterator[Pair]:
        """Those that share no wire. The circuits are the same if they are on each part."""
        groups: dict[int, set[int]] = {}
        moved = [list(ends) for ends in self.observed.items() if ends[0] != ends[1]]
        for wires in [step.wires for step in self.left + self.right] + moved:
            known = [groups.get(wire) or {wire} for wire in wires]
            largest = groups[wires[0]] = max(known, key=len)
            for group in known:
                if group is not largest:
                    largest |= group
                    groups.update(dict.fromkeys(group, largest))
            groups.update(dict.fromkeys(wires, largest))
        found = {id(group): (group, list[Step](), list[Step]()) for group in groups.values()}
        for side, steps in enumerate((self.left, self.right)):
            for step in steps:
                found[id(groups[step.wires[0]])][1:][side].append(step)
        for group, left, right in sorted(found.values(), key=lambda each: len(each[0])):
            yield replace(
                self,
                left=left,
                right=right,
                free=self.free & group,
                observed={q: self.observed[q] for q in sorted(group) if q in self.observed},
                seen_bits=frozenset(~wire for wire in group if ~wire in self.seen_bits),
            )


def paired(
    first: Circuit, second: Circuit, options: Options, *, exact: bool, values: Mapping[str, float]
) -> Pair:
    """Qubits have the first circuit's numbers. The narrower gains idle qubits, and bits at 0."""
    qubits, bits = max(first.qubits, second.qubits), max(first.bits, second.bits)
    zero = set(chosen(options.zero, qubits, "qubit"))
    shared = min(first.qubits, second.qubits)
    if not zero.issuperset(range(shared, qubits)):
        extra = f"{shared}-{qubits - 1}" if qubits - shared > 1 else f"{shared}"
        raise Error(
            f"the first circuit has {counted(first.qubits, 'qubit')}, "
            f"but the second has {second.qubits}",
            notes=[f"if the others start at 0, say so: --zero {extra}, or `zero` in Python"],
        )
    starts = _completed(options.layout, qubits, shared, "layout")
    ends = starts
    if options.permutation is not None:
        ends = _completed(options.permutation, qubits, shared, "permutation")
    names = sorted(range(qubits), key=starts.__getitem__)
    reader = Reader(bits, exact=exact, values=values)
    left, right = reader.steps(first, range(qubits)), reader.steps(second, names)
    ignored = set(chosen(options.ignore, qubits, "qubit"))
    ours, theirs = last_measurements(left), last_measurements(right)
    places = {q: names[ends[q]] for q in range(qubits) if q not in ignored}
    return Pair(
        left,
        right,
        qubits,
        reader.bits,
        frozenset(range(qubits)) - zero,
        {q: place for q, place in places.items() if q not in ours or place not in theirs},
        frozenset(range(bits)).difference(chosen(options.ignore_bits, bits, "bit")),
    )


def chosen(choice: Choice, count: int, noun: str) -> list[int]:
    """The positions that a user named, out of so many."""
    if isinstance(choice, str) and choice == "all":
        return list(range(count))
    if isinstance(choice, str) or not isinstance(choice, Iterable):
        raise Error(f"{noun}s are chosen by a list of their numbers or by 'all', not {choice!r}")
    places: list[int] = []
    for place in choice:
        if isinstance(place, bool) or not isinstance(place, Integral) or not 0 <= place < count:
            among = f"they are numbered from 0 to {count - 1}" if count else "there are none"
            raise Error(f"there is no {noun} {place!r}: {among}")
        places.append(int(place))
    return places


def _completed(given: Sequence[int] | None, qubits: int, shared: int, name: str) -> list[int]:
    """The qubits that only one circuit has may be left out, and then keep their order."""
    places = [] if given is None else chosen(given, qubits, "qubit")
    if given is not None and (len(set(places)) < len(places) or len(places) < shared):
        raise Error(f"the {name} needs a place of its own for each of {counted(shared, 'qubit')}")
    return places + sorted(set(range(qubits)).difference(places))

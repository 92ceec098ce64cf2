"""Refuting a sequent in a small algebra in which every rule of linear logic is sound.

Such an algebra is a lattice with a commutative, associative ⊗ that distributes over joins. Here
the values are sets, written as bits. `A -> B` is the greatest C with A ⊗ C ≤ B, `!A` the greatest
storable value below A, and ∀ the meet over all values. A provable goal is above its hypotheses.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, reduce
from itertools import product
from operator import and_, or_
from random import Random

from logic.kernel.props import CONNECTIVES, Prop
from logic.search.clock import MEMORY, too_large
from logic.search.formulas import (
    ATOM,
    BANG,
    FORALL,
    IMPLIES,
    ONE,
    PLUS,
    TENSOR,
    TRUTH,
    WITH,
    ZERO,
    Formula,
    Sequent,
)
from logic.search.outcomes import Method, Refuted
from logic.support.walks import fold
from logic.syntax.prop_printer import sketch_prop
from logic.terms.atoms import atom_names

_VALUATIONS = 4_096
_SHOWN_ATOMS = 6


class Algebra:
    """At most 16 values, known by their places in increasing order, so that a pair fits a byte."""

    def __init__(
        self,
        name: str,
        values: dict[int, str],
        times: Callable[[int, int], int],
        unit: int,
        storable: Sequence[int] = (),
    ) -> None:
        sets = sorted(values)
        self.name, self.labels = name, [values[value] for value in sets]
        products = {(a, b): times(a, b) for a in sets for b in sets}

        def table(operation: Callable[[int, int], int]) -> bytes:
            entries = bytearray(256)
            for (i, a), (j, b) in product(enumerate(sets), repeat=2):
                entries[i << 4 | j] = sets.index(operation(a, b))
            return bytes(entries)

        def implies(a: int, b: int) -> int:
            return reduce(or_, (c for c in sets if not products[a, c] & ~b))

        def bang(a: int, _: int) -> int:
            return max(c for c in (0, unit, *storable) if not c & ~a)

        operations = {TENSOR: times, WITH: and_, PLUS: or_, IMPLIES: implies, BANG: bang}
        self.tables = {kind: table(operation) for kind, operation in operations.items()}
        self.constants = {ZERO: 0, ONE: sets.index(unit), TRUTH: len(sets) - 1}

    def apply(self, kind: int, left: bytes, right: bytes) -> bytes:
        """A connective, on the values under many valuations at once."""
        pairs = int.from_bytes(left) << 4 | int.from_bytes(right)
        return pairs.to_bytes(len(left)).translate(self.tables[kind])


@cache
def _chain(top: int, name: str) -> Algebra:
    values = {2**k - 1: f"{k}/{top}" if 0 < k < top else str(k // top) for k in range(top + 1)}
    if name != "Łukasiewicz's":
        return Algebra(f"{name} logic of {top + 1} values", values, and_, 2**top - 1, list(values))

    def times(a: int, b: int) -> int:
        return (1 << max(0, a.bit_count() + b.bit_count() - top)) - 1

    return Algebra(f"{name} logic of {top + 1} values", values, times, 2**top - 1)


@cache
def _pairs() -> Algebra:
    values = {k: f"({k >> 1}, {k & 1})" for k in range(4)}
    return Algebra("pairs of truth values", values, and_, 3)


@cache
def _sums(size: int, wraps: bool) -> Algebra:
    def members(value: int) -> list[int]:
        return [k for k in range(size) if value >> k & 1]

    def times(a: int, b: int) -> int:
        totals = (i + j for i in members(a) for j in members(b))
        return sum({1 << (total % size if wraps else min(total, size - 1)) for total in totals})

    values = {k: f"{{{', '.join(map(str, members(k)))}}}" for k in range(2**size)}
    adding = f"modulo {size}" if wraps else f"up to {size - 1}"
    return Algebra(f"sets of numbers, which ⊗ adds {adding}", values, times, 1)


def algebras() -> Iterator[Algebra]:
    yield _chain(1, "classical")
    yield _chain(2, "Gödel's")
    yield _pairs()
    for size in (2, 3, 4):
        yield _chain(size, "Łukasiewicz's")
        yield _sums(size, True)
        yield _sums(size, False)


def refute_in_models(sequent: Sequent) -> Method:
    beside = (formula.prop for formula in (sequent.goal, *sequent.hypotheses))
    atoms = sorted(x for x in atom_names(beside) if x and x not in CONNECTIVES and x[0] != "#")
    for algebra in algebras():
        yield
        size = len(algebra.labels)
        valuations = _valuations(size, atoms, sequent)
        if (k := _counterexample(sequent, algebra, valuations)) is not None:
            shown = [
                f"{sketch_prop(Prop(atom), 30)} = {algebra.labels[valuations[atom][k]]}"
                for atom in atoms[:_SHOWN_ATOMS]
            ]
            where = f" at {', '.join(shown)}{', …' * (len(atoms) > len(shown))}" * bool(atoms)
            return Refuted(f"it fails in a finite model ({algebra.name}){where}")
    return None


def _valuations(size: int, atoms: list[str], sequent: Sequent) -> dict[str, bytes]:
    """All of them, or a fixed sample."""
    if len(atoms) * _VALUATIONS > MEMORY // 4:
        raise too_large()
    every = size ** min(len(atoms), 13) <= _VALUATIONS
    random, folded = Random(0), bytes(k % size for k in range(256))
    columns = {}
    for k, atom in enumerate(atoms):
        sequent.formulas.clock.spend(10)
        if every:
            period = b"".join(bytes([value]) * size**k for value in range(size))
            columns[atom] = period * size ** (len(atoms) - 1 - k)
        else:
            columns[atom] = random.randbytes(_VALUATIONS).translate(folded)
    return columns


def _counterexample(sequent: Sequent, algebra: Algebra, valuations: dict[str, bytes]) -> int | None:
    count, formulas = len(next(iter(valuations.values()), b"0")), sequent.formulas
    # For ∀, each value gets an atom that no text can spell.
    names = [Prop(f"={k}") for k in range(len(algebra.labels))]
    columns = {**valuations, **{name.head: bytes([k]) * count for k, name in enumerate(names)}}
    done: dict[Hashable, tuple[bytes, Formula]] = {}

    def parts(formula: Formula) -> Sequence[Formula]:
        if formula.kind == FORALL:
            return [formulas.instance(formula, name) for name in names]
        return formula.parts

    def evaluated(formula: Formula, values: list[bytes]) -> bytes:
        formulas.clock.spend(2 + len(values) * count // 800)
        if len(done) * (count + 200) > MEMORY // 4:
            raise too_large()
        if formula.kind == ATOM:
            return columns[formula.prop.head]
        if formula.kind == FORALL:
            return reduce(lambda a, b: algebra.apply(WITH, a, b), values)
        if not values:
            return bytes([algebra.constants[formula.kind]]) * count
        return algebra.apply(formula.kind, values[0], values[-1])

    given = unit = bytes([algebra.constants[ONE]]) * count
    for group, kind in ((sequent.must, None), (sequent.may, WITH), (sequent.reusable, BANG)):
        for formula in group.values():
            formulas.clock.spend(10)
            value = fold(formula, evaluated, parts, done=done)
            given = algebra.apply(
                TENSOR, given, algebra.apply(kind, value, unit) if kind else value
            )
    covered = algebra.apply(WITH, given, fold(sequent.goal, evaluated, parts, done=done))
    return None if covered == given else next(k for k in range(count) if covered[k] != given[k])

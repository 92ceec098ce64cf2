"""Running a theorem to its end, and listing what came of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from logic.evaluation.frames import LAST
from logic.evaluation.values import EMPTY
from logic.kernel.terms import Star, Term
from logic.kernel.theorems import Theorem
from logic.scalars import Float, Scalar, paid_by
from logic.steps.call_by_value import require_closed
from logic.support.recursion import run
from quantum import limits
from quantum.distributions import Distribution
from quantum.evaluation.followers import Follower, Probabilities, Runs
from quantum.evaluation.machine import Machine, Progress, split_value
from quantum.evaluation.tables import Table
from quantum.kets import split_bits, with_bits

T = TypeVar("T")
# About what each bit adds to an outcome.
_CHARACTER_BYTES, _INJECTION_BYTES = 1, 60


@dataclass
class Results:
    """The ends of the branches, with their weights. An outcome may occur more than once."""

    terms: list[tuple[Term, Any]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    def by_term(self) -> Distribution:
        self._require_listable(_INJECTION_BYTES)
        return totals(self._term_rows())

    def _term_rows(self) -> Iterator[tuple[Term, Any]]:
        yield from self.terms
        for table in self.tables:
            endings: dict[str, Term] = {"": Star((), table.leaf)}
            for digits, weight in table.rows(range(len(table.digits))):
                yield _shared(digits, endings), Float(weight) if type(weight) is float else weight

    def by_bits(self, columns: Sequence[str | int], *, floats: bool) -> Distribution:
        """The outcomes as text. A column is a character, or the number of a bit from outside."""
        self._require_listable(_CHARACTER_BYTES, len(columns))
        if len(self.tables) == 1 and not self.terms:
            return _of_many(self.tables[0].rows(columns))
        found = sorted(totals(self._text_rows(columns)).items())
        return Distribution((text, complex(p).real if floats else p) for text, p in found)

    def _text_rows(self, columns: Sequence[str | int]) -> Iterator[tuple[str, Any]]:
        for outcome, weight in self.terms:
            digits = split_bits(outcome)[0]
            yield "".join(digits[k] if isinstance(k, int) else k for k in columns), weight
        for table in self.tables:
            yield from table.rows(columns)

    def _require_listable(self, bit_bytes: int, bits: int = 0) -> None:
        sizes: dict[tuple[str | int, ...], int] = {}
        for table in self.tables:
            bits = max(bits, len(table.digits))
            key = tuple(table.digits)
            sizes[key] = max(sizes.get(key, 0), len(table.indices))
        limits.require_listable(sum(sizes.values()), bit_bytes * bits)


def _shared(digits: str, endings: dict[str, Term]) -> Term:
    """The digits around a leaf. Outcomes that end alike share that end, and its hash."""
    new = 0
    while digits[new:] not in endings:
        new += 1
    term = endings[digits[new:]]
    for k in reversed(range(new)):
        term = endings[digits[k:]] = with_bits(digits[k], term)
        hash(term)
    return term


def _of_many(rows: Iterable[tuple[str, Any]]) -> Distribution:
    # Once a key is not text, CPython keeps the hashes in the table, which then fills twice as fast.
    found = Distribution({None: None})
    del found[None]
    found.update(rows)
    return found


def totals(rows: Iterable[tuple[Any, Any]]) -> Distribution:
    found = Distribution()
    for key, weight in rows:
        found[key] = found[key] + weight if key in found else weight
    return found


def follow(
    theorem: Theorem, follower: Follower, max_steps: int | None, progress: Progress | None = None
) -> Results:
    require_closed(theorem.term)
    # Merging states up to a factor is right only if no state is left in the end. That shows then.
    for rescales in (True, False):
        machine = Machine(theorem, follower, max_steps, progress, rescales=rescales)
        with paid_by(machine.budget.spend):
            branches = run(machine.evaluate(theorem.term, EMPTY, follower.start, LAST))
        ends = (split_value(value)[1] for value, _ in branches)
        erased = all(type(x) is Table or (isinstance(x, Scalar) and not x) for x in ends)
        if erased or not machine.rescaled:
            break
    return results_of(machine, branches)


def results_of(machine: Machine, branches: Iterable[tuple[Any, Any]]) -> Results:
    results = Results()
    for value, weight in branches:
        digits, inner = split_value(value)
        if type(inner) is Table:
            results.tables.append(replace(inner, digits=[*digits, *inner.digits]))
        else:
            results.terms.append((machine.term(value), weight))
    return results


def outcomes_of(
    theorem: Theorem,
    shots: int | None,
    seed: int | None,
    max_steps: int | None,
    progress: Progress | None = None,
) -> Results:
    """Of every branch, or of some runs: together, or in groups if they do not fit in memory."""
    if shots is None:
        return follow(theorem, Probabilities(), max_steps, progress)
    follower, results = Runs(shots, seed), Results()
    for found in in_groups(follower, lambda: follow(theorem, follower, max_steps, progress)):
        results.terms += found.terms
        results.tables += found.tables
    return results


def in_groups(runs: Runs, attempt: Callable[[], T]) -> Iterator[T]:
    """The attempt on as many of the runs at a time as fit in memory, until all are done."""
    left = group = runs.start
    while left:
        runs.start = min(group, left)
        try:
            yield attempt()
        except limits.TooMany:
            if runs.start == 1:
                raise
            group = min(runs.start, limits.BRANCHES) // 8 or 1
        else:
            left -= runs.start

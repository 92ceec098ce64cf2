"""One-step reduction anywhere in a term, by the kernel's rules."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from logic import limits
from logic.kernel.reduction import contract
from logic.kernel.substitution import exposed, without_atoms
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Ann, App, Def, Term, TypeApp
from logic.scalars import paid_by
from logic.support.budget import Budget


class Step(NamedTuple):
    """`term` is the whole term after `rule` is applied at `position`.

    A position lists which part to enter, from 0, on the way down to the redex.
    Annotations and names of definitions take no place in it.
    """

    rule: str
    position: tuple[int, ...]
    term: Term


LONG_REDUCTION = "the reduction is longer than the limit of {} steps"

# A parent, which of its parts was entered, and the path to that parent.
Path: TypeAlias = "tuple[Term, int, Path] | None"


class _Search:
    """Finds redexes leftmost-outermost first, within one allowance of work."""

    def __init__(self, root: Term, allowance: int) -> None:
        self.spend = Budget(
            allowance + 4 * min(root.weight, allowance),
            "listing the steps takes more than the limit of {} operations",
            "normalising does not list its steps, and goes much further",
        ).spend
        self.irreducible: dict[int, Term] = {}

    def first(self, root: Term) -> Step | None:
        with paid_by(self.spend):
            return next(self.steps(root), None)

    def steps(self, root: Term) -> Iterator[Step]:
        found = 0
        # An entry with a count marks the end of a subterm: the count of redexes before it.
        pending: list[tuple[Term, Path, int | None]] = [(root, None, None)]
        while pending:
            term, path, before = pending.pop()
            if before == found:
                self.irreducible[id(term)] = term
            if before is not None or not term.features & COMPUTES or id(term) in self.irreducible:
                continue
            self.spend(1)
            pending.append((term, path, found))
            if type(term) is not Ann and type(term) is not Def:
                for rule, result in contract(term):
                    found += 1
                    self.spend(max(min(term.weight, 1_000) // 4, rewritten(term)))
                    yield step_at(rule, result, path, self.spend)
            for k in reversed(range(len(term.parts))):
                pending.append((term.parts[k], (term, k, path), None))


def step_at(rule: str, term: Term, path: Path, spend: Callable[[int], object] = int) -> Step:
    """The step that puts a reduct at the end of a path."""
    position = []
    while path is not None:
        parent, k, path = path
        spend(1)
        if type(parent) is Def:
            term = without_atoms(term)
            continue
        term = parent.with_parts((*parent.parts[:k], term, *parent.parts[k + 1 :]))
        if type(parent) is not Ann:
            position.append(k)
    return Step(rule, tuple(reversed(position)), term)


def rewritten(redex: Term) -> int:
    """How many nodes a substitution builds anew when it contracts the redex."""
    binder = exposed(redex.parts[0]) if type(redex) in (App, TypeApp) else redex
    if not any(binder.binds):
        return 0
    pending = [(part, 0) for part in (*binder.parts, *redex.parts)]
    seen: set[tuple[int, int]] = set()
    while pending:
        term, depth = pending.pop()
        if term.reach > depth and (id(term), depth) not in seen:
            seen.add((id(term), depth))
            pending += zip(term.parts, (depth + bound for bound in term.binds), strict=True)
    return len(seen)


def reducts(term: Term) -> list[Step]:
    search = _Search(term, limits.TRACE_WORK)
    with paid_by(search.spend):
        return list(search.steps(term))


def trace(term: Term, max_steps: int = limits.TRACE_STEPS) -> Iterator[Step]:
    """The leftmost-outermost reduction of a term to its normal form."""
    search = _Search(term, limits.TRACE_WORK * max(1, max_steps // limits.TRACE_STEPS))
    allowed = Budget(max_steps, LONG_REDUCTION)
    while (step := search.first(term)) is not None:
        allowed.spend()
        term = step.term
        yield step

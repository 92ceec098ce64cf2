"""The rules applied anywhere in a term: all reducts, or one reduction."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from logic.limits import TRACE_STEPS
from logic.lineal import limits
from logic.lineal.evaluation import normal_form
from logic.lineal.limits import MAY_DIVERGE, Budget, OutOfSteps
from logic.lineal.nodes import count_nodes
from logic.lineal.rules import Rules
from logic.lineal.terms import App, Lam, Null, Term, bare, without_annotations
from logic.steps.reducts import LONG_REDUCTION

# The steps that are spent on foreseeing whether an argument is 0.
_FORESIGHT = 2_000


class Step(NamedTuple):
    """`term` is the whole term after `rule` is applied at `position`.

    A position lists which part to enter, from 0, on the way down to the redex.
    The parts of a sum are all its terms, however they are bracketed.
    """

    rule: str
    position: tuple[int, ...]
    term: Term


# A parent, its parts, which of them was entered, and the path to that parent.
_Path: TypeAlias = "tuple[Term, tuple[Term, ...], int, _Path] | None"


def _steps(
    root: Term, rules: Rules, vanishes: Callable[[Term], bool] | None = None
) -> Iterator[Step]:
    """Leftmost-outermost, but the body of an abstraction waits, since B may discard it.

    An abstraction in a linear combination waits less: groups F and A need it to be normal.
    An argument that `vanishes` comes before its function, which may diverge.
    """
    pending: list[tuple[Term, _Path]] = [(root, None)]
    soon: list[tuple[Term, _Path]] = []
    late: list[tuple[Term, _Path]] = []
    while queue := pending or soon or late:
        term, path = queue.pop()
        if rules.is_normal(term := bare(term)):
            continue
        for rule, result in rules.contract(term):
            yield _step(rule, result, path, rules.budget)
        parts = tuple(term.operands())
        both_step = type(term) is App and not any(map(rules.is_normal, parts))
        argument_first = both_step and vanishes and vanishes(parts[1])
        for k in (0, 1) if argument_first else reversed(range(len(parts))):
            waits = type(bare(parts[k])) is Lam
            queue = pending if not waits else late if type(term) in (App, Lam) else soon
            queue.append((parts[k], (term, parts, k, path)))


def _step(rule: str, term: Term, path: _Path, budget: Budget) -> Step:
    position = []
    while path is not None:
        parent, parts, k, path = path
        budget.spend(len(parts))
        term = parent.with_parts((*parts[:k], term, *parts[k + 1 :]))
        position.append(k)
    return Step(rule, tuple(reversed(position)), term)


def _rules(term: Term, restricted: bool, max_steps: int = TRACE_STEPS) -> Rules:
    budget = Budget(
        limits.TRACE_WORK * max(1, max_steps // TRACE_STEPS),
        "listing the steps takes more than the limit of {} operations",
        "normalising does not list its steps, and goes further",
        *[MAY_DIVERGE] * restricted,
        nodes=lambda: count_nodes(term) // 10,
    )
    return Rules(budget, restricted=restricted)


def reducts(term: Term, *, restricted: bool) -> list[Step]:
    """Each result once for each rule and position that gives it."""
    found = _steps(without_annotations(term), _rules(term, restricted))
    return list(dict.fromkeys(found))


def trace(term: Term, max_steps: int, *, restricted: bool) -> Iterator[Step]:
    allowed = Budget(max_steps, LONG_REDUCTION, *[MAY_DIVERGE] * restricted)
    rules = _rules(term, restricted, max_steps)

    @cache
    def vanishes(argument: Term) -> bool:
        try:
            return type(normal_form(argument, _FORESIGHT, restricted=True)) is Null
        except OutOfSteps:
            rules.budget.spend(_FORESIGHT)
            return False

    term = without_annotations(term)
    while (step := next(_steps(term, rules, vanishes if restricted else None), None)) is not None:
        allowed.spend()
        term = step.term
        yield step

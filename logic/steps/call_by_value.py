"""The call-by-value strategy, one kernel rule at a time.

This is the definition of what a proof that measures does. `quantum.evaluation` is the quick way
to the same outcomes.
"""

from __future__ import annotations

from typing import NamedTuple

from logic.elaboration.coercion import as_term
from logic.errors import Error
from logic.kernel.reduction import contract
from logic.kernel.substitution import exposed, without_atoms
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Ann, Def, Free, Hole, Measure, Term
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, Scalar
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes
from logic.terms.born import odds


class Transition(NamedTuple):
    """A `logic.Step`, and the probability that a run takes it."""

    rule: str
    position: tuple[int, ...]
    term: Term
    probability: Scalar


def transitions(term: Term | Theorem | str) -> list[Transition]:
    """The next steps of a closed term: none for a value, and two only for a measurement.

    The redex is the leftmost one whose own parts are values and which is under no binder.
    A step of probability 0 is left out.
    """
    root = as_term(term)
    require_closed(root)
    path = run(_path_to_redex(root, set()))
    if path is None:
        return []
    (redex, _), *ancestors = path
    position = tuple(k for parent, k in reversed(ancestors) if type(parent) not in (Ann, Def))
    weights = odds(*exposed(redex.parts[0]).parts) if type(redex) is Measure else (ONE,)
    return [
        Transition(rule, position, _in_place(result, ancestors), weight / sum(weights))
        for (rule, result), weight in zip(contract(redex), weights, strict=True)
        if weight
    ]


def require_closed(term: Term) -> None:
    if not term.closed:
        free = next((node for node in nodes(term) if type(node) in (Free, Hole)), term)
        raise Error(
            "only a closed proof can be run, since probabilities depend on the values measured",
            (free.span, "this hypothesis has no value"),
            notes=["a state with parameters, such as [a.*, b.*], is closed"],
        )


def _path_to_redex(term: Term, values: set[int]) -> Recursion[list[tuple[Term, int]] | None]:
    """The redex, then each of its ancestors with the number of the part that leads to it."""
    if not term.features & COMPUTES or id(term) in values:
        return None
    for k, part in enumerate(term.parts):
        if not term.binds[k] and (path := (yield _path_to_redex(part, values))):
            path.append((term, k))
            return path  # type: ignore[no-any-return]
    if type(term) not in (Ann, Def) and any(contract(term)):
        return [(term, 0)]
    values.add(id(term))
    return None


def _in_place(term: Term, ancestors: list[tuple[Term, int]]) -> Term:
    for parent, k in ancestors:
        if type(parent) is Def:
            term = without_atoms(term)
        else:
            term = parent.with_parts((*parent.parts[:k], term, *parent.parts[k + 1 :]))
    return term

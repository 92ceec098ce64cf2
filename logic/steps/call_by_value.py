"""The call-by-value strategy, one kernel rule at a time.

This is the definition of what a proof that measures does. `quantum.evaluation` is the quick way
to the same outcomes.
"""

from __future__ import annotations

from typing import NamedTuple

from logic.elaboration.coercion import as_term
from logic.errors import Error
from logic.kernel.reduction import contract
from logic.kernel.substitution import exposed
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Ann, Bang, Def, Free, Hole, Measure, Term
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, Scalar
from logic.steps.reducts import Path, step_at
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

    The redex is the leftmost one whose own parts are values and which is under no binder or `!`.
    A step of probability 0 is left out.
    """
    root = as_term(term)
    require_closed(root)
    if (found := run(_next_redex(root, None, set()))) is None:
        return []
    redex, path = found
    return [Transition(*step_at(rule, reduct, path), p) for rule, reduct, p in contractions(redex)]


def contractions(term: Term) -> list[tuple[str, Term, Scalar]]:
    """Each rule that may apply at the top of a term, with its reduct and its probability."""
    steps = list(contract(term))
    if type(term) is not Measure or not steps:
        return [(*step, ONE) for step in steps]
    weights = odds(*exposed(term.parts[0]).parts)
    return [(*step, w / sum(weights)) for step, w in zip(steps, weights, strict=True) if w]


def is_strict(term: Term, part: int) -> bool:
    """Whether that part is reduced to a value before the term is."""
    return not term.binds[part] and type(term) is not Bang


def require_closed(term: Term) -> None:
    if not term.closed:
        free = next((node for node in nodes(term) if type(node) in (Free, Hole)), term)
        raise Error(
            "only a closed proof can be run, since probabilities depend on the values measured",
            (free.span, "this hypothesis has no value"),
            notes=["a state with parameters, such as [a.*, b.*], is closed"],
        )


def _next_redex(term: Term, path: Path, values: set[int]) -> Recursion[tuple[Term, Path] | None]:
    if not term.features & COMPUTES or id(term) in values:
        return None
    for k, part in enumerate(term.parts):
        if is_strict(term, k) and (found := (yield _next_redex(part, (term, k, path), values))):
            return found  # type: ignore[no-any-return]
    if type(term) not in (Ann, Def) and any(contract(term)):
        return term, path
    values.add(id(term))
    return None

"""The public ways to run a proof that measures."""

from __future__ import annotations

from collections.abc import Mapping

import logic
from logic import Scalar, Term, Theorem
from logic.call_by_value import require_closed
from quantum.evaluation.followers import Branch, Probabilities, Runs, Tree
from quantum.evaluation.machine import follow


def distribution(
    term: Term | Theorem | str, *, system: str = "LSupS", max_steps: int | None = None
) -> Mapping[Term, Scalar]:
    return dict(follow(_checked(term, system), Probabilities(), max_steps))


def sample(
    term: Term | Theorem | str,
    shots: int,
    *,
    seed: int | None = None,
    system: str = "LSupS",
    max_steps: int | None = None,
) -> Mapping[Term, int]:
    return dict(follow(_checked(term, system), Runs(shots, seed), max_steps))


def branches(
    term: Term | Theorem | str, *, system: str = "LSupS", max_steps: int | None = None
) -> Branch:
    tree = Tree()
    for outcome, leaf in follow(_checked(term, system), tree, max_steps):
        leaf.outcome = outcome
    return tree.start  # type: ignore[no-any-return]


def _checked(term: Term | Theorem | str, system: str) -> Term:
    theorem = term if isinstance(term, Theorem) else logic.check(term, system=system)
    require_closed(theorem.term)
    return theorem.term

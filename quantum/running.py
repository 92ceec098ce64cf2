"""The public ways to run a proof that measures."""

from __future__ import annotations

from collections.abc import Mapping

import logic
from logic import Scalar, Term, Theorem
from logic.kernel.systems import MEASURE
from quantum.evaluation.followers import Branch, Tree, checked_shots
from quantum.evaluation.results import follow, outcomes_of
from quantum.kets import qubits_of

_WIDE = 8


def distribution(
    term: Term | Theorem | str, *, system: str = "LSupS", max_steps: int | None = None
) -> Mapping[Term, Scalar]:
    """Check a closed proof, and give each of its outcomes with its probability.

    A Theorem is not checked again. `max_steps` replaces the usual limit on work.
    """
    return outcomes_of(_checked(term, system), None, None, max_steps).by_term()


def sample(
    term: Term | Theorem | str,
    shots: int,
    *,
    seed: int | None = None,
    system: str = "LSupS",
    max_steps: int | None = None,
) -> Mapping[Term, int]:
    """How often each outcome comes in `shots` runs. Only the branches that they take are run."""
    return outcomes_of(_checked(term, system), checked_shots(shots), seed, max_steps).by_term()


def branches(
    term: Term | Theorem | str, *, system: str = "LSupS", max_steps: int | None = None
) -> Branch:
    """The tree of the runs of a closed proof, which forks at each measurement."""
    tree = Tree()
    for outcome, leaf in follow(_checked(term, system), tree, max_steps).terms:
        leaf.outcome = outcome
    return tree.start  # type: ignore[no-any-return]


def wide_state(theorem: Theorem, max_steps: int | None) -> Term | None:
    """The normal form of a closed state of many qubits, by way of arrays; None for other proofs."""
    term = theorem.term
    if not term.closed or term.features & MEASURE or (qubits_of(theorem.prop) or 0) < _WIDE:
        return None
    return outcomes_of(theorem, None, None, max_steps).terms[0][0]


def _checked(term: Term | Theorem | str, system: str) -> Theorem:
    return term if isinstance(term, Theorem) else logic.check(term, system=system)

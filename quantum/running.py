"""The public ways to run a proof that measures."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import logic
from logic import Scalar, Term, Theorem
from logic.errors import LimitError
from logic.evaluation.quoting import WIDE_QUBITS, normal_form
from logic.kernel.systems import MEASURE
from quantum.evaluation.followers import Branch, Tree, checked_shots
from quantum.evaluation.results import follow, outcomes_of
from quantum.kets import qubits_of, show_outcome

# So many steps take less time than importing NumPy does.
_PLAIN_STEPS = 20_000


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


def show_kets(term: Term | Theorem | str, *, unicode: bool = False, system: str = "LSupS") -> str:
    """Check a closed state that does not measure, and give its normal form as a sum of kets."""
    theorem = _checked(term, system)
    state = wide_state(theorem, None) or normal_form(theorem, None)
    return show_outcome(state, unicode=unicode, library=False)


def wide_state(theorem: Theorem, max_steps: int | None) -> Term | None:
    """The normal form of a closed state of many qubits, by way of arrays; None for other proofs."""
    term = theorem.term
    if not term.closed or term.features & MEASURE or (qubits_of(theorem.prop) or 0) < WIDE_QUBITS:
        return None
    with suppress(LimitError):
        return normal_form(theorem, min(_PLAIN_STEPS, max_steps or _PLAIN_STEPS))
    try:
        return outcomes_of(theorem, None, None, max_steps).terms[0][0]
    except LimitError:
        # A state that is too large for arrays may still be small as a shared tree.
        with suppress(LimitError):
            return normal_form(theorem, max_steps)
        raise


def _checked(term: Term | Theorem | str, system: str) -> Theorem:
    return term if isinstance(term, Theorem) else logic.check(term, system=system)

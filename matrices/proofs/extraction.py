"""From a proof to its matrix: Corollary 5.14."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from logic.elaboration.checking import check_linear_proof
from logic.elaboration.coercion import as_prop, as_term
from logic.errors import LimitError, LinearityError, TypingError
from logic.evaluation.packing import literal_vector
from logic.evaluation.quoting import budget_for, normalised
from logic.kernel.props import IMPLIES, TOP, Prop
from logic.kernel.systems import BARE, MEASURE
from logic.kernel.terms import Ann, App, Def, Term
from logic.kernel.theorems import Theorem
from logic.scalars.columns import Column
from logic.syntax.prop_printer import sketch_prop
from logic.terms.atoms import with_atoms
from logic.terms.places import measuring_place
from logic.terms.shapes import basis_vector, vec
from matrices import limits
from matrices.matrix.entries import Matrix, MatrixError
from matrices.proofs.structure import read_matrix

Proof: TypeAlias = Term | Theorem | str


class Linear(NamedTuple):
    """A checked proof of a map between vectors; or of a vector, whose matrix is one column."""

    term: Term
    domain: Prop
    codomain: Prop
    is_vector: bool = False

    @property
    def prop(self) -> Prop:
        return self.codomain if self.is_vector else Prop(IMPLIES, self.domain, self.codomain)

    @property
    def shape(self) -> tuple[int, int]:
        """Of its matrix, which is refused if a side is too long."""
        for side in (self.codomain, self.domain):
            if side.dimension > limits.SIDE:
                raise LimitError(
                    f"{sketch_prop(side)} has more than the limit of {limits.SIDE:,} entries"
                )
        return self.codomain.dimension, self.domain.dimension


def checked(proof: Proof, prop: Prop | str | None = None) -> Theorem:
    """The theorem of a closed, linear proof that does not measure.

    Its term is named, so that using it again is not checking it again.
    """
    goal = None if prop is None else as_prop(prop)
    term = as_term(proof, goal)
    if term.features & MEASURE:
        raise MatrixError(
            "a proof that measures is not a linear map",
            (measuring_place(term), "it measures here"),
            notes=["quantum.distribution and `eval` give its outcomes"],
        )
    if term.features & BARE:
        raise MatrixError(
            "a proof without scalars is not a linear map",
            (term.span, ""),
            notes=["write 1.* for star and 1 * t for prod(t), in a logic whose name ends in S"],
        )
    try:
        return check_linear_proof(
            Def((term,), "proof", (), term.span) if term.closed else term, goal
        )
    except LinearityError as error:
        error.notes.append("only a proof of a linear logic is sure to be a linear map")
        raise


def instance(prop: Prop, replacement: Prop = TOP) -> Prop:
    """The proposition with one replacement for all its atoms."""
    return with_atoms(prop, lambda _: replacement)


def linear(
    proof: Proof, prop: Prop | str | None = None, *, smallest: bool = False, option: str = "prop"
) -> Linear:
    """Check a vector or a map. Each atom of its proposition is taken as Top.

    A domain that is only an atom suggests no size. Unless `smallest`, that is an error, which
    names `option` as the way to give the proposition.
    """
    theorem = checked(proof, prop)
    proved, term = instance(theorem.prop), theorem.term
    is_vector = proved.head != IMPLIES
    domain, codomain = (TOP, proved) if is_vector else proved.parts
    if not (codomain.dimension and domain.dimension):
        raise TypingError(
            f"{sketch_prop(theorem.prop)} is neither a vector nor a map between vectors",
            (term.span, ""),
            notes=["vector propositions are built from Top with & and @"],
        )
    if not (is_vector or smallest) and domain is TOP and theorem.prop.parts[0] is not TOP:
        example = instance(theorem.prop, vec(2))
        raise TypingError(
            f"the size of the matrix is not fixed: this proves {sketch_prop(theorem.prop)}",
            (term.span, ""),
            notes=[f"give {option} a proposition without atoms, such as {sketch_prop(example)}"],
        )
    return Linear(Ann((term,), proved, (), term.span), domain, codomain, is_vector)


def linear_map(proof: Proof, prop: Prop | str | None = None) -> Linear:
    """A map, at its smallest instance."""
    found = linear(proof, prop, smallest=True)
    if found.is_vector:
        raise TypingError(
            f"expected a map between vectors, but this proves {sketch_prop(found.prop)}",
            (found.term.span, ""),
        )
    return found


def entries_of(term: Term, max_steps: int | None = None) -> Column:
    """The entries of a closed proof of a vector proposition, by reducing it."""
    return _reduced(check_linear_proof(term).term, max_steps)[0]


def _reduced(term: Term, max_steps: int | None) -> tuple[Column, int]:
    """The entries of a checked vector, and how many steps they took."""
    budget = budget_for(term, max_steps)
    budget.notes.clear()  # they name an option that most callers do not have
    return literal_vector(normalised(term, budget))[1], budget.spent


def matrix_of(proof: Linear, max_steps: int | None = None) -> Matrix:
    """The matrix of a map; a vector is one column. `max_steps` is for each reduction."""
    term, domain, codomain, is_vector = proof
    height, width = proof.shape
    if is_vector:
        return Matrix(height, width, {0: entries_of(term, max_steps)})
    known = read_matrix(term, domain, effort=width)
    return known or _evaluated(term, domain, codomain, max_steps)


def _evaluated(term: Term, domain: Prop, codomain: Prop, max_steps: int | None) -> Matrix:
    """Each column, by reducing the proof applied to a basis vector."""
    width, columns, stored, steps = domain.dimension, {}, 0, 0
    if width > limits.EVALUATED_COLUMNS:
        raise _too_large(f"{limits.EVALUATED_COLUMNS:,} columns")
    for j in range(width):
        columns[j], taken = _reduced(App((term, basis_vector(domain, j))), max_steps)
        stored, steps = stored + columns[j].stored, steps + taken
        # The columns so far are the guide to the rest, so that the refusal is quick.
        share = max(j + 1, min(width, 8)) / width
        if stored > limits.ENTRIES * share:
            raise _too_large(f"{limits.ENTRIES:,} entries")
        if max_steps is None and steps > limits.EXTRACTION_STEPS * share:
            raise _too_large(f"{limits.EXTRACTION_STEPS:,} steps")
    return Matrix(codomain.dimension, width, columns)


def _too_large(limit: str) -> LimitError:
    return LimitError(
        f"the matrix of this proof takes more than the limit of {limit}",
        notes=["matrices.to_operator applies a proof without forming its matrix"],
    )

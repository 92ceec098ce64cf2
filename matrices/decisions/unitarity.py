"""Whether a proof is an isometry, or unitary: whether M†M, and MM†, are the identity."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager

from logic.kernel.props import Prop
from logic.kernel.terms import App, vector
from logic.limits import EVALUATION_STEPS, FLOAT_TOLERANCE, STEPS_PER_OPERAND
from logic.scalars import IMAGINARY, ONE, Float, Scalar, Tolerance, UndecidedError, squared_modulus
from logic.scalars.columns import Column, sparse
from logic.scalars.printing import sketch
from logic.scalars.tolerance import magnitude
from logic.scalars.work import paid_by
from logic.support.budget import Budget, too_long
from logic.syntax.printer import sketch_term
from matrices.decisions.answers import (
    Decision,
    Suspect,
    decided,
    differences,
    tolerance_among,
    valid_tolerance,
)
from matrices.matrix.arithmetic import adjoint_matrix, plan_product
from matrices.matrix.entries import Matrix, identity
from matrices.proofs.extraction import Linear, Proof, entries_of, linear_map, matrix_of

# A witness of a larger dimension would be cut short before its first non-zero entry.
_LARGEST_SHOWN = 16
_LARGEST_SQUARED = 1e150
# Writing a formula of more terms takes longer than finding it.
_LONGEST_FORMULA = 200


def is_isometry(
    term: Proof, prop: Prop | str | None = None, *, tolerance: float = FLOAT_TOLERANCE
) -> Decision:
    """Whether the map keeps the norm of every vector. The witness is one whose norm it changes.

    With parameters, yes means for all their values. `tolerance` applies to floats only.
    """
    return _Question(linear_map(term, prop), valid_tolerance(tolerance)).isometry()


def is_unitary(
    term: Proof, prop: Prop | str | None = None, *, tolerance: float = FLOAT_TOLERANCE
) -> Decision:
    """Whether the map is an isometry onto its codomain.

    For an isometry that is not onto, the witness is a non-zero vector orthogonal to its range.
    """
    question = _Question(linear_map(term, prop), valid_tolerance(tolerance))
    answer = question.isometry()
    is_square = question.domain.dimension == question.proof.codomain.dimension
    return question.outside_range() if answer and not is_square else answer


class _Question:
    matrix: Matrix

    def __init__(self, proof: Linear, relative: float) -> None:
        self.proof, self.domain, self.tolerance = proof, proof.domain, Tolerance(1.0, relative)
        self.budget = Budget(EVALUATION_STEPS, too_long("computing the norms of its images"))

    def paying_for(self, products: int) -> AbstractContextManager[None]:
        """Each product of scalars earns what a small one costs, so only long ones run out."""
        self.budget.allowance += STEPS_PER_OPERAND * products
        return paid_by(self.budget.spend)

    def squared_norm(self, column: Column) -> Scalar:
        with self.paying_for(column.stored):
            return sum((squared_modulus(value) for _, value in column.items()), column.blank)

    def isometry(self) -> Decision:
        # Most maps that fail do so on the first basis vector, which needs no matrix.
        if isinstance(found := self.run({0: ONE}, self.tolerance.times(2)), Decision):
            return found
        self.matrix = matrix_of(self.proof)
        suspects = self._oversized() or differences(
            self._inner_products(), identity(self.matrix.width), self.tolerance
        )
        return decided(self.proof.prop, suspects, self.tolerance, self._try_place)

    def _inner_products(self) -> Matrix:
        with self.paying_for(self.matrix.stored):
            plan = plan_product(adjoint_matrix(self.matrix), self.matrix)
        with self.paying_for(plan.cost):
            return plan.run()

    def _oversized(self) -> list[Suspect[tuple[int, int]]]:
        """The columns with a float whose square might overflow, and is surely not 1."""
        if tolerance_among(0.0, self.matrix).scale < _LARGEST_SQUARED:
            return []
        return [
            ((j, j), entry, ONE)
            for _, j, entry in self.matrix.nonzeros()
            if isinstance(entry, Float) and magnitude(entry) >= _LARGEST_SQUARED
        ]

    def _try_place(self, place: tuple[int, int]) -> Decision | list[Scalar]:
        squares = []
        for entries in _suspects(*place):
            if isinstance(found := self.run(entries, self.tolerance.times(0.5)), Decision):
                return found
            squares.append(found)
        return squares

    def run(self, entries: dict[int, Scalar], tolerance: Tolerance) -> Decision | Scalar:
        """The answer no, if the proof changes this vector's norm; else its image's squared norm."""
        column = sparse(self.domain.dimension, entries)
        witness = vector(self.domain, column)
        before, image = self.squared_norm(column), entries_of(App((self.proof.term, witness)))
        if any(isinstance(x, Float) and magnitude(x) >= _LARGEST_SQUARED for _, x in image.items()):
            shown = f"at least {_LARGEST_SQUARED**2:.0e}"
        elif tolerance.equal(before, after := self.squared_norm(image)) is False:
            shown = sketch(after) if _is_short(after) else "another"
            if after.names:
                shown += f", which differs for some values of {', '.join(sorted(after.names))}"
        else:
            return after
        if column.length <= _LARGEST_SHOWN:
            name = sketch_term(witness)
        else:
            places = " and ".join(f"{value} at entry {k + 1:,}" for k, value in column.items())
            name = f"the vector with only {places}"
        reason = f"{name} has squared norm {before}, but its image has {shown}"
        return Decision(self.proof.prop, witness, reason)

    def outside_range(self) -> Decision:
        """Takes from a basis vector its projection on the range of an isometry."""
        matrix, adjoint = self.matrix, adjoint_matrix(self.matrix)
        height, width = matrix.shape
        # The squared norms of the rows add up to the width, so one is at most width / height.
        gap = (height - width) / (2 * height)
        for i in range(height):
            row = adjoint.column(i)
            if Tolerance(gap / FLOAT_TOLERANCE).equal(self.squared_norm(row), ONE) is False:
                projection = plan_product(matrix, Matrix(width, 1, {0: row})).run().column(0)
                rest = sparse(height, {i: ONE}).plus(projection.times(-ONE))
                witness = vector(self.proof.codomain, rest)
                name = sketch_term(witness) if height <= _LARGEST_SHOWN else "the witness"
                reason = (
                    f"it is an isometry from dimension {width:,} to {height:,}, "
                    f"and {name} is orthogonal to its range"
                )
                return Decision(self.proof.prop, witness, reason)
        raise UndecidedError("no vector is proved to be outside the range of this isometry")


def _suspects(i: int, j: int) -> Iterator[dict[int, Scalar]]:
    """By polarisation, one of these changes its norm if M†M is wrong at row i, column j."""
    yield {j: ONE}
    if i != j:
        yield {i: ONE}
        for phase in (ONE, IMAGINARY):
            yield {min(i, j): ONE, max(i, j): phase}


def _is_short(scalar: Scalar) -> bool:
    return not scalar.names or scalar.cost <= _LONGEST_FORMULA

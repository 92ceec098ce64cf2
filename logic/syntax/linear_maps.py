"""What `matrix(…)` and `zero(…)` stand for: the proofs of Theorem 4.1 and Definition 3.2."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any

from logic import limits
from logic.errors import Span, TypingError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, Binder, Lam, Scale, Sum, Term, vector
from logic.scalars import Scalar
from logic.scalars.columns import Column, column_of, sparse
from logic.syntax.prop_printer import sketch_prop
from logic.terms.combinators import IT, projection
from logic.terms.shapes import too_many_dimensions, vec


def require_vector(prop: Prop) -> int:
    """The dimension of a proposition that has to be a vector."""
    if not prop.dimension:
        raise TypingError(
            f"{sketch_prop(prop)} is not a vector proposition",
            notes=["vector propositions are built from Top with & and @"],
        )
    if prop.dimension > limits.DIMENSION:
        raise too_many_dimensions()
    return prop.dimension


def zero(shape: Prop) -> Term:
    """0_A of Definition 3.2."""
    return vector(shape, sparse(require_vector(shape), {}))


def shapes_for(
    rows: int, columns: int, domain: Prop | None, codomain: Prop | None
) -> tuple[Prop, Prop]:
    """The domain and codomain of a matrix: `Vec` shapes unless others are given that fit."""
    for shape, count, what in ((domain, columns, "column"), (codomain, rows, "row")):
        if shape is not None and require_vector(shape) != count:
            raise TypingError(
                f"the matrix has {count} {what}{'s' * (count != 1)}, "
                f"but {sketch_prop(shape)} has dimension {shape.dimension}"
            )
    return domain or vec(columns), codomain or vec(rows)


def from_columns(
    columns: Mapping[int, Column], domain: Prop, codomain: Prop, span: Span | None = None
) -> Term:
    """The proof of `domain -> codomain` with these columns; a column left out is zero.

    It is the normal form of the theorem's proof, as in Example 4.4. Since & is additive, a
    block of zero columns needs no projection at all.
    """
    columns = columns or {0: sparse(codomain.dimension, {})}
    leaves = {j: Scale((IT, vector(codomain, column))) for j, column in columns.items()}
    function = Lam((by_blocks(domain, leaves),), None, (Binder("x"),), span)
    return Ann((function,), Prop(IMPLIES, domain, codomain), (), span)


def by_blocks(domain: Prop, leaves: Mapping[int, Term]) -> Term:
    """The sum of the leaves, each under the projections that reach its entry of the domain.

    In the result the innermost variable is the whole vector, and in a leaf it is that entry.
    """
    indices = sorted(leaves)
    done: list[Term] = []
    # A shape with the number of its first entry, and its range of `indices`; or what to build.
    pending: list[Any] = [(domain, 0, 0, len(indices))]
    while pending:
        task = pending.pop()
        if task is Sum:
            second = done.pop()
            done[-1] = Sum((done[-1], second))
        elif len(task) == 2:
            done[-1] = projection(IT, task[0], task[1], done[-1])
        elif not task[0].parts:
            done.append(leaves[task[1]])
        else:
            shape, offset, first, last = task
            left, right = shape.parts
            middle = bisect_left(indices, offset + left.dimension, first, last)
            if first < middle < last:
                pending.append(Sum)
            if middle < last:
                pending += (shape.head, 1), (right, offset + left.dimension, middle, last)
            if first < middle:
                pending += (shape.head, 0), (left, offset, first, middle)
    return done[0]


def from_rows(
    rows: Sequence[Sequence[Scalar]],
    domain: Prop | None = None,
    codomain: Prop | None = None,
    span: Span | None = None,
) -> Term:
    shapes = shapes_for(len(rows), len(rows[0]), domain, codomain)
    return from_columns(dict(enumerate(map(column_of, zip(*rows, strict=True)))), *shapes, span)

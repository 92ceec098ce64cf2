"""The proof of a matrix: Theorem 4.1's own, or for a large one a proof that costs less.

The theorem writes each column as a whole vector, so a sparse one pays for the depth of the
codomain. Here diagonal blocks become pairs, and a deep shape is reached through a balanced one.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Scale, Term, vector
from logic.support.recursion import Recursion, run
from logic.syntax.linear_maps import by_blocks, from_columns
from logic.terms.combinators import IT, PAIRS, composed, function, projection
from logic.terms.multipliers import multiplier
from logic.terms.shapes import is_balanced, vec
from logic.terms.sizes import depth
from matrices.matrix.entries import Matrix, identity
from matrices.matrix.packing import WIDE, Stacked

# Up to these sizes the theorem's own proof is short enough.
_FEW_COLUMNS = 256
_SHALLOW = 64


def in_turn(functions: Sequence[Term]) -> Term:
    return functions[0] if len(functions) == 1 else composed(functions)


def proof_of(matrix: Matrix, domain: Prop, codomain: Prop) -> Term:
    """A proof of `domain -> codomain` that has this matrix, ascribed with that proposition."""
    columns, prop = matrix.columns, Prop(IMPLIES, domain, codomain)
    if isinstance(columns, Stacked) and len(columns) >= WIDE and _are_balanced(domain, codomain):
        multiply, shape = multiplier(domain, codomain)
        return Ann((App((multiply, vector(shape, columns.whole))),), prop)
    if len(columns) <= _FEW_COLUMNS or 8 * matrix.stored >= matrix.height * len(columns):
        return from_columns(columns, domain, codomain)
    source, target = (_levelled(shape, len(columns)) for shape in (domain, codomain))
    core = _by_diagonal(matrix, source, target)
    steps = [*reshaping(domain, source), core, *reshaping(target, codomain)]
    return Ann((in_turn(steps),), prop)


def reshaping(source: Prop, target: Prop) -> list[Term]:
    """The steps, one or none, to a shape of the same dimension. One of the two is balanced."""
    return [] if source is target else [_by_diagonal(identity(source.dimension), source, target)]


def _are_balanced(*shapes: Prop) -> bool:
    return all(shape.parts and is_balanced(shape) for shape in shapes)


def _levelled(shape: Prop, columns: int) -> Prop:
    """`Vec n` in place of a shape so deep that reshaping costs less than its depth would."""
    size = shape.dimension
    is_deep = depth(shape) > max(_SHALLOW, size * size.bit_length() // columns)
    return vec(size) if is_deep else shape


def _by_diagonal(matrix: Matrix, domain: Prop, codomain: Prop) -> Term:
    """A pair wherever the columns part as the codomain does; Theorem 4.1 inside each block."""
    rows = {j: [i for i, _ in matrix.columns[j].items()] for j in sorted(matrix.columns)}
    indices = [j for j in rows if rows[j]]
    if not indices:
        return from_columns(matrix.columns, domain, codomain)
    last_row_up_to = list(accumulate((rows[j][-1] for j in indices), max))
    first_row_from = list(accumulate((rows[j][0] for j in reversed(indices)), min))[::-1]

    def body(
        source: Prop, left: int, target: Prop, top: int, first: int, stop: int
    ) -> Recursion[Term]:
        """The columns `indices[first:stop]`, in the block whose corner is at `top`, `left`."""
        if source.parts:
            middle = left + source.parts[0].dimension
            if (side := indices[first] >= middle) or indices[stop - 1] < middle:
                corner = middle if side else left
                inner = yield body(source.parts[side], corner, target, top, first, stop)
                return projection(IT, source.head, side, inner)
        if target.parts:
            middle = top + target.parts[0].dimension
            cut = bisect_left(last_row_up_to, middle, first, stop)
            if first < cut < stop and first_row_from[cut] >= middle:
                upper = yield body(source, left, target.parts[0], top, first, cut)
                lower = yield body(source, left, target.parts[1], middle, cut, stop)
                return PAIRS[target.head]((upper, lower))
        parts = {
            j - left: matrix.columns[j].part(top, top + target.dimension)
            for j in indices[first:stop]
        }
        return by_blocks(source, {j: Scale((IT, vector(target, parts[j]))) for j in parts})

    return function(run(body(domain, 0, codomain, 0, 0, len(indices))))

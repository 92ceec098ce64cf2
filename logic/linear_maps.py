"""Theorem 4.1: the proof of a matrix."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from logic.errors import Span, TypingError
from logic.kernel.props import AND, IMPLIES, Prop
from logic.kernel.terms import Ann, Binder, Fst, Lam, Scale, Snd, Sum, Sup1, Sup2, Term, Var, vector
from logic.recursion import Recursion, run
from logic.scalars import Scalar
from logic.scalars.columns import Column, column_of, sparse
from logic.shapes import require_vector, vec

_X, _Y, _Z = ((Binder(name),) for name in "xyz")
_INNERMOST = Var((), 0)


def shapes_for(
    rows: int, columns: int, domain: Prop | None, codomain: Prop | None
) -> tuple[Prop, Prop]:
    """The domain and codomain of a matrix: `Vec` shapes unless others are given that fit."""
    for shape, count, what in ((domain, columns, "column"), (codomain, rows, "row")):
        if shape is not None and require_vector(shape) != count:
            from logic.syntax.prop_printer import sketch_prop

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
    indices = sorted(columns)

    def body(shape: Prop, offset: int, first: int, last: int) -> Recursion[Term]:
        if not shape.parts:
            return Scale((_INNERMOST, vector(codomain, columns[offset])))
        left, right = shape.parts
        middle = bisect_left(indices, offset + left.dimension, first, last)
        take_left, take_right = (Fst, Snd) if shape.head == AND else (Sup1, Sup2)
        sides: list[Term] = []
        if first < middle:
            inner = yield body(left, offset, first, middle)
            sides.append(take_left((_INNERMOST, inner), None, _Y))
        if middle < last:
            inner = yield body(right, offset + left.dimension, middle, last)
            sides.append(take_right((_INNERMOST, inner), None, _Z))
        return Sum(tuple(sides)) if len(sides) == 2 else sides[0]

    function = Lam((run(body(domain, 0, 0, len(indices))),), None, _X, span)
    return Ann((function,), Prop(IMPLIES, domain, codomain), (), span)


def from_rows(
    rows: Sequence[Sequence[Scalar]],
    domain: Prop | None = None,
    codomain: Prop | None = None,
    span: Span | None = None,
) -> Term:
    shapes = shapes_for(len(rows), len(rows[0]), domain, codomain)
    return from_columns(dict(enumerate(map(column_of, zip(*rows, strict=True)))), *shapes, span)

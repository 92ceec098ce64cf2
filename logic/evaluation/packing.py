"""Packing a vector that was written as a tree, so that it is added and scaled at once."""

from __future__ import annotations

from itertools import islice
from typing import Literal

from logic import limits
from logic.evaluation.values import Packed
from logic.kernel.props import AND, SUP, TOP, Prop
from logic.kernel.terms import Pair, Term, Vector
from logic.scalars import Scalar
from logic.scalars.columns import SHORTEST_ARRAY, Column, column_of, sparse
from logic.support.memo import Memo
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes

# A heavier tree is mostly shared, and cheaper as it is.
_HEAVIEST = 2**21
_HEAVY, _FEW_NODES = 2**14, 2**10
_packed: Memo[Packed | Literal[False]] = Memo()


def packed_literal(term: Term) -> Packed | None:
    """The value of a tree of pairs, stars and packed vectors, if packing it pays."""
    if not SHORTEST_ARRAY <= term.weight <= _HEAVIEST:
        return None
    if (known := _packed.get(term)) is None:
        if term.weight > _HEAVY and next(islice(nodes(term), _FEW_NODES, None), None) is None:
            return None
        shape, column = literal_vector(term)
        known = Packed(shape, column) if shape.dimension <= limits.DIMENSION else False
        _packed.put(term, known)
    return known or None


def literal_vector(root: Term) -> tuple[Prop, Column]:
    """The shape and entries of a term that has only pairs, stars and packed vectors in it."""
    entries: dict[int, Scalar] = {}

    def visit(term: Term, offset: int) -> Recursion[Prop]:
        shapes = []
        for part in term.parts:
            shapes.append((yield visit(part, offset)) if part.parts else leaf(part, offset))
            offset += shapes[-1].dimension
        return Prop(AND if type(term) is Pair else SUP, *shapes)

    def leaf(term: Term, offset: int) -> Prop:
        if isinstance(term.label, Scalar):
            entries[offset] = term.label
            return TOP
        shape, column = term.label
        items = enumerate(column.entries()) if column.blank.kind == "float" else column.items()
        entries.update((offset + k, value) for k, value in items)
        return shape  # type: ignore[no-any-return]

    if type(root) is Vector:
        return root.label  # type: ignore[no-any-return]
    shape = run(visit(root, 0)) if root.parts else leaf(root, 0)
    if len(entries) == shape.dimension:
        return shape, column_of(list(entries.values()))
    return shape, sparse(shape.dimension, entries)

"""Vectors to proofs: Definition 3.6."""

from typing import Any

from logic.elaboration.coercion import as_prop
from logic.errors import TypingError
from logic.kernel import terms
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.support.words import counted
from logic.syntax.linear_maps import require_vector
from logic.syntax.prop_printer import sketch_prop
from logic.terms.shapes import vec
from matrices.matrix.intake import as_column


def vector(entries: Any, prop: Prop | str | None = None, *, exact: bool = False) -> Term:
    column = as_column(entries, exact=exact)
    shape = vec(column.length) if prop is None else as_prop(prop)
    if require_vector(shape) != column.length:
        raise TypingError(
            f"the vector has {counted(column.length, 'entry', 'entries')}, "
            f"but {sketch_prop(shape)} has dimension {shape.dimension:,}"
        )
    return terms.vector(shape, column)

"""Printing propositions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from logic import limits
from logic.kernel.props import AND, BANG, FORALL, Prop
from logic.support.names import unused_names
from logic.support.walks import fold
from logic.syntax.notation import Notation, text_notation
from logic.syntax.output import too_long, write
from logic.syntax.prop_parser import TIGHTNESS
from logic.terms.atoms import atom_names
from logic.terms.shapes import is_balanced


def show_prop(prop: Prop, *, unicode: bool = False, width: int | None = None) -> str:
    return write_prop(prop, text_notation(unicode), width)


def write_prop(
    prop: Prop, notation: Notation, width: int | None = None, outer: Sequence[str] = ()
) -> str:
    """`outer` has the names of the binders around the proposition, the innermost last."""
    quantified: list[str] = []  # the variable of a ∀ is named by how many are around it
    unused = _variable_names(prop, outer)

    def expand(item: tuple[Prop, int, int, bool]) -> Sequence[Any]:
        node, context, depth, last = item
        if not node.parts:
            if node.reach > depth:
                beyond = node.reach - depth
                return [notation.name(outer[-beyond] if beyond <= len(outer) else f"_{beyond - 1}")]
            name = quantified[depth - node.reach] if node.reach else node.head
            return [notation.symbols.get(name) or notation.name(name)]
        if is_named(node):
            return [_family_name(node, notation)]
        tightness, symbol = TIGHTNESS[node.head], notation.symbols[node.head]
        bracketed = not last if node.head == FORALL else tightness < context
        right = (node.parts[-1], tightness, depth + (node.head == FORALL), last or bracketed)
        if node.head == FORALL:
            quantified.extend(islice(unused, depth == len(quantified)))
            pieces = [symbol, notation.name(quantified[depth]), notation.dot, right]
        elif node.head == BANG:
            pieces = [symbol, right]
        else:
            pieces = [(node.parts[0], tightness + 1, depth, False), f" {symbol} ", right]
        return ["(", *pieces, ")"] if bracketed else pieces

    if width is None and 3 * _written_nodes(prop) > limits.PRINTED_CHARACTERS:
        raise too_long()
    return write((prop, 0, 0, True), expand, width)


def _variable_names(prop: Prop, outer: Sequence[str]) -> Iterator[str]:
    yield from unused_names("XYZ", atom_names([prop]).union(outer))


def sketch_prop(prop: Prop, width: int = 200) -> str:
    """For messages: never too long, so perhaps cut short."""
    return show_prop(prop, width=width)


def _family_name(prop: Prop, notation: Notation) -> str:
    if prop.head == AND:
        return notation.vec(prop.dimension)
    return notation.qubits(prop.dimension.bit_length() - 1)


def is_named(prop: Prop) -> bool:
    """Whether it prints as one word, `Vec n` or `Q n`."""
    size = prop.dimension
    if not 2 <= size <= limits.DIMENSION:
        return not prop.parts
    return (prop.head == AND or size.bit_count() == 1) and is_balanced(prop)


def _written_nodes(root: Prop) -> int:
    """Counted without writing out what is shared, and only up to the limit."""

    def total(_: Prop, parts: list[int]) -> int:
        return min(1 + sum(parts), limits.PRINTED_CHARACTERS)

    return fold(root, total, lambda prop: () if is_named(prop) else prop.parts)

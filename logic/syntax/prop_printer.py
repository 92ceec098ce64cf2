"""Printing propositions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from logic import limits
from logic.kernel.props import AND, Prop
from logic.support.recursion import Recursion, run
from logic.syntax.notation import Notation, text_notation
from logic.syntax.output import too_long, write
from logic.syntax.prop_parser import TIGHTNESS


def show_prop(prop: Prop, *, unicode: bool = False, width: int | None = None) -> str:
    return write_prop(prop, text_notation(unicode), width)


def write_prop(prop: Prop, notation: Notation, width: int | None = None) -> str:
    lengths: dict[Prop, int] = {}
    families: dict[Prop, bool] = {}

    def survey(node: Prop) -> Recursion[int]:
        """A lower bound on the length of the text."""
        if node not in lengths:
            length = 1
            for part in node.parts:
                length += yield survey(part)
            families[node] = _is_family(node, families)
            lengths[node] = 1 if families[node] else min(length, limits.PRINTED_CHARACTERS)
        return lengths[node]

    def expand(item: tuple[Prop, int]) -> Sequence[Any]:
        node, context = item
        if not node.parts:
            return [notation.symbols.get(node.head) or notation.name(node.head)]
        if families[node]:
            return [_family_name(node, notation)]
        tightness = TIGHTNESS[node.head]
        symbol = notation.symbols[node.head]
        pieces = [(node.parts[0], tightness + 1), f" {symbol} ", (node.parts[1], tightness)]
        return ["(", *pieces, ")"] if tightness < context else pieces

    if 3 * run(survey(prop)) > limits.PRINTED_CHARACTERS and width is None:
        raise too_long()
    return write((prop, 0), expand, width)


def sketch_prop(prop: Prop, width: int = 200) -> str:
    """For messages: never too long, so perhaps cut short."""
    return show_prop(prop, width=width)


def _family_name(prop: Prop, notation: Notation) -> str:
    if prop.head == AND:
        return notation.vec(prop.dimension)
    return notation.qubits(prop.dimension.bit_length() - 1)


def _is_family(prop: Prop, families: dict[Prop, bool]) -> bool:
    """Whether the proposition is `Vec n` or `Q n`, given the answers for its parts."""
    if not 2 <= prop.dimension <= limits.DIMENSION:
        return False
    left, right = prop.parts
    if not all(
        not half.parts or (families[half] and half.head == prop.head) for half in prop.parts
    ):
        return False
    return left is right or (prop.head == AND and left.dimension == right.dimension + 1)

"""Replacing the atoms of propositions, and finding new ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from string import ascii_uppercase
from typing import Any

from logic.kernel.props import Prop
from logic.kernel.systems import ATOMS, SCHEMATIC
from logic.support.walks import fold, nodes


def with_atoms(root: Prop, value: Callable[[Prop], Prop], feature: int = ATOMS) -> Prop:
    """The proposition with `value(atom)` for each atom that has the feature, from the left."""

    def build(prop: Prop, parts: list[Prop]) -> Prop:
        if parts:
            return Prop(prop.head, *parts)
        return value(prop) if prop.features & feature else prop

    return fold(root, build, lambda prop: prop.parts if prop.features & feature else ())


def fresh_atoms(beside: Iterable[Any], prefix: str = "") -> Iterator[Prop]:
    """A, B, … but for those in the given propositions, types with metas, and annotations."""
    taken = {getattr(node, "head", None) for node in nodes(tuple(beside), _mentioned)}
    for turn in count():
        for letter in ascii_uppercase.replace("Q", ""):
            if (name := f"{prefix}{letter}{turn or ''}") not in taken:
                yield Prop(name)


def _mentioned(node: Any) -> Sequence[Any]:
    if type(node) is tuple:
        return node
    if not getattr(node, "features", ATOMS) & ATOMS:
        return ()
    inner = getattr(node, "link", None) or getattr(node, "label", None)
    return (*node.parts, inner) if hasattr(inner, "head") else node.parts


def lettered(
    props: Iterable[Prop], letters: Iterator[Prop], names: dict[Prop, Prop] | None = None
) -> list[Prop]:
    """The propositions with the next letter for each schematic atom that is not in `names`."""
    known = {} if names is None else names

    def name(atom: Prop) -> Prop:
        if atom.features & SCHEMATIC and atom not in known:
            known[atom] = next(letters)
        return known.get(atom, atom)

    return [with_atoms(prop, name) for prop in props]

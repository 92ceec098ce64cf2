"""Replacing the atoms of propositions, and finding new ones."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from string import ascii_uppercase
from typing import Any

from logic.kernel.props import FORALL, Prop, bound
from logic.kernel.systems import ATOMS, SCHEMATIC
from logic.support.names import unused_names
from logic.support.walks import fold, nodes


def with_atoms(root: Prop, value: Callable[[Prop], Prop]) -> Prop:
    """The proposition with `value(atom)` for each atom and eigenvariable, from the left."""

    def build(prop: Prop, parts: list[Prop]) -> Prop:
        if parts:
            return Prop(prop.head, *parts)
        return value(prop) if _has_names(prop) else prop

    return fold(root, build, lambda prop: prop.parts if _has_names(prop) else ())


def with_bound(root: Prop, indices: Mapping[Prop, int]) -> Prop:
    """The proposition with a variable for each part that has an index, as counted at the root."""
    only_eigenvariables = all(part.variables for part in indices)

    def parts(place: tuple[Prop, int]) -> list[tuple[Prop, int]]:
        prop, depth = place
        is_leaf = prop in indices or (only_eigenvariables and not prop.variables)
        return [(part, depth + (prop.head == FORALL)) for part in prop.parts if not is_leaf]

    def build(place: tuple[Prop, int], new: list[Prop]) -> Prop:
        prop, depth = place
        if new:
            return Prop(prop.head, *new)
        return bound(depth + indices[prop]) if prop in indices else prop

    return fold((root, 0), build, parts, key=lambda place: place) if indices else root


def _has_names(prop: Prop) -> bool:
    return bool(prop.features & ATOMS or prop.variables)


def atom_names(beside: Iterable[Any]) -> set[str]:
    """At least the names in the given propositions, types with metas, and terms' annotations."""
    return {getattr(node, "head", None) or "" for node in nodes(tuple(beside), _mentioned)}


def fresh_atoms(beside: Iterable[Any], prefix: str = "") -> Iterator[Prop]:
    """A, B, … but for the `atom_names`."""
    stems = [prefix + letter for letter in ascii_uppercase if letter != "Q"]
    yield from map(Prop, unused_names(stems, atom_names(beside)))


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
    """The propositions with names for their schematic atoms and eigenvariables.

    `names` has those that were given earlier. The others get the next letter, or the name in
    their Λ, with primes if an atom has that.
    """
    known, props = {} if names is None else names, list(props)

    def name(atom: Prop) -> Prop:
        if atom.features & SCHEMATIC and atom not in known:
            known[atom] = next(letters)
        elif atom.variables and atom not in known:
            known[atom] = Prop(
                primed(written_name(atom.head), atom_names([*props, *known.values()]))
            )
        return known.get(atom, atom)

    return [with_atoms(prop, name) for prop in props]


@lru_cache(maxsize=256)
def relettered(prop: Prop) -> Prop:
    """The proposition with A, B, … for its atoms, in order."""
    letters = fresh_atoms(())
    return with_atoms(prop, lambda _: next(letters))


def written_name(eigenvariable: str) -> str:
    return eigenvariable.partition(":")[2]


def primed(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name

"""Propositions (section 2). Equal propositions are one object, so `is` compares them."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from threading import Lock
from typing import Final
from weakref import WeakValueDictionary

from logic import limits
from logic.kernel import systems
from logic.kernel.systems import ATOMS, FULL, QUANTIFIED, SCHEMATIC
from logic.support.compiling import mypyc_attr
from logic.support.extending import freeze
from logic.support.walks import fold

IMPLIES: Final = "->"
AND: Final = "&"
OR: Final = "|"
SUP: Final = "@"
TENSOR: Final = "*"
BANG: Final = "!"
FORALL: Final = "∀"
# For each connective, its number of parts and its features.
CONNECTIVES = {
    "⊤": (0, 0),
    "⊥": (0, 0),
    IMPLIES: (2, 0),
    AND: (2, 0),
    OR: (2, 0),
    SUP: (2, systems.SUP),
    "<>": (0, FULL),
    TENSOR: (2, FULL),
    BANG: (1, FULL),
    FORALL: (1, FULL | QUANTIFIED),
}
# Any other head is an atom's name, or starts with one of these marks: a schematic atom; a de
# Bruijn index; an eigenvariable, which stands for the X of `/\X. t` while t is checked.
_MARKS = {"?": ATOMS | SCHEMATIC, "#": FULL | QUANTIFIED, "$": FULL | QUANTIFIED}
_NO_VARIABLES: frozenset[str] = frozenset()


@mypyc_attr(weakrefs=True)
class Prop:
    """`head` is a connective or a name.

    `dimension` is d(A) of Definition 3.5, and 0 if the proposition is not a vector. It stops
    growing just past `limits.DIMENSION`. `reach` is how many enclosing binders it refers to,
    and `variables` has the heads of its eigenvariables.
    """

    __slots__ = ("__weakref__", "dimension", "features", "head", "parts", "reach", "variables")
    head: str
    parts: tuple[Prop, ...]
    dimension: int
    features: int
    reach: int
    variables: frozenset[str]

    def __new__(cls, head: str, *parts: Prop) -> Prop:
        if (known := _known.get((head, parts))) is not None:
            return known
        arity, features = CONNECTIVES.get(head) or (0, _MARKS.get(head[0], ATOMS))
        if len(parts) != arity:
            raise TypeError(f"{head} cannot have {len(parts)} parts")
        dimension, reach = int(head == "⊤"), int(head[1:]) + 1 if head[0] == "#" else 0
        variables = frozenset([head]) if head[0] == "$" else _NO_VARIABLES
        for part in parts:
            features |= part.features
            if part.features & QUANTIFIED:
                reach = max(reach, part.reach - (head == FORALL))
                variables |= part.variables
        if head in (AND, SUP) and parts[0].dimension and parts[1].dimension:
            dimension = min(parts[0].dimension + parts[1].dimension, limits.DIMENSION + 1)
        prop = object.__new__(cls)
        object.__setattr__(prop, "head", head)
        object.__setattr__(prop, "parts", parts)
        object.__setattr__(prop, "dimension", dimension)
        object.__setattr__(prop, "features", features)
        object.__setattr__(prop, "reach", reach)
        object.__setattr__(prop, "variables", variables)
        with _lock:
            return _known.setdefault((head, parts), prop)


freeze(Prop)
_known: WeakValueDictionary[tuple[str, tuple[Prop, ...]], Prop] = WeakValueDictionary()
_lock = Lock()

TOP: Final = Prop("⊤")
BOT: Final = Prop("⊥")
TRUTH: Final = Prop("<>")


def bound(index: int) -> Prop:
    """The variable of the ∀ or Λ that has so many other binders inside it."""
    return Prop(f"#{index}")


def with_indices(root: Prop, value: Callable[[int], Prop]) -> Prop:
    """The proposition with `value(i)` for each index i that reaches out of it."""

    def parts(place: tuple[Prop, int]) -> list[tuple[Prop, int]]:
        prop, depth = place
        return [(part, depth + (prop.head == FORALL)) for part in prop.parts if prop.reach > depth]

    def build(place: tuple[Prop, int], new: list[Prop]) -> Prop:
        prop, depth = place
        if new:
            return Prop(prop.head, *new)
        return shifted(value(prop.reach - 1 - depth), depth) if prop.reach > depth else prop

    return fold((root, 0), build, parts, key=lambda place: place) if root.reach else root


def shifted(prop: Prop, by: int) -> Prop:
    return with_indices(prop, lambda index: bound(index + by)) if by else prop


def instantiate(body: Prop, value: Prop) -> Prop:
    """(value/X)body, for the body of a ∀X."""
    return with_indices(body, lambda index: bound(index - 1) if index else value)


def matched(prop: Prop, pattern: Prop, flexible: int = ATOMS) -> dict[Prop, Prop] | None:
    """What each part of the pattern is in the proposition, if that is an instance of it.

    Only the atoms with the feature `flexible` may stand for something else.
    """
    images: dict[Prop, Prop] = {}
    pending = [(pattern, prop)]
    while pending:
        general, special = pending.pop()
        if general in images or not general.features & flexible:
            if images.get(general, general) is not special:
                return None
        elif general.head != special.head if general.parts else special.reach:
            return None  # an atom cannot stand for the variable of a ∀ around it
        else:
            images[general] = special
            pending += zip(general.parts, special.parts, strict=False)
    return images


@lru_cache(maxsize=1024)
def is_instance(prop: Prop, pattern: Prop, flexible: int) -> bool:
    return matched(prop, pattern, flexible) is not None

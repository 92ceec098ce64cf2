"""Propositions (section 2). Equal propositions are one object, so `is` compares them."""

from __future__ import annotations

from functools import lru_cache
from threading import Lock
from weakref import WeakValueDictionary

from logic import limits
from logic.kernel import systems
from logic.support.extending import Immutable

IMPLIES, AND, OR, SUP = "->", "&", "|", "@"


class Prop(Immutable):
    """`head` is a connective, `⊤`, `⊥` or an atom's name.

    `dimension` is d(A) of Definition 3.5, and 0 if the proposition is not a vector.
    It stops growing just past `limits.DIMENSION`.
    """

    __slots__ = ("__weakref__", "dimension", "features", "head", "parts")
    head: str
    parts: tuple[Prop, ...]
    dimension: int
    features: int

    def __new__(cls, head: str, *parts: Prop) -> Prop:
        if (known := _known.get((head, parts))) is not None:
            return known
        if len(parts) != (2 if head in (IMPLIES, AND, OR, SUP) else 0):
            raise TypeError(f"{head} cannot have {len(parts)} parts")
        dimension, features = int(head == "⊤"), 0 if head in ("⊤", "⊥") else systems.ATOMS
        if head.startswith("?"):
            features |= systems.SCHEMATIC
        if parts:
            left, right = parts
            features = left.features | right.features | (systems.SUP if head == SUP else 0)
            if head in (AND, SUP) and left.dimension and right.dimension:
                dimension = min(left.dimension + right.dimension, limits.DIMENSION + 1)
        prop = object.__new__(cls)
        for field, value in zip(_FIELDS, (head, parts, dimension, features), strict=True):
            object.__setattr__(prop, field, value)
        with _lock:
            return _known.setdefault((head, parts), prop)


_FIELDS = ("head", "parts", "dimension", "features")
_known: WeakValueDictionary[tuple[str, tuple[Prop, ...]], Prop] = WeakValueDictionary()
_lock = Lock()

TOP, BOT = Prop("⊤"), Prop("⊥")


def matched(prop: Prop, pattern: Prop, flexible: int = systems.ATOMS) -> dict[Prop, Prop] | None:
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
        elif general.parts and general.head != special.head:
            return None
        else:
            images[general] = special
            pending += zip(general.parts, special.parts, strict=False)
    return images


@lru_cache(maxsize=1024)
def is_instance(prop: Prop, pattern: Prop, flexible: int) -> bool:
    return matched(prop, pattern, flexible) is not None

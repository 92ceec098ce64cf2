"""Tuples, lists and dicts of arrays."""

from collections.abc import Callable, Mapping
from typing import Any


def mapped(change: Callable[[Any], Any], tree: Any) -> Any:
    """The same tree with each leaf changed, from left to right."""
    kind = type(tree)
    if kind is tuple or kind is list:
        return kind([mapped(change, part) for part in tree])
    if issubclass(kind, tuple) and hasattr(kind, "_make"):
        return kind._make([mapped(change, part) for part in tree])
    if issubclass(kind, Mapping):
        return {key: mapped(change, part) for key, part in tree.items()}
    return change(tree)


def flattened(tree: Any) -> list[Any]:
    found: list[Any] = []
    mapped(found.append, tree)
    return found

"""Nested tuples, lists and dicts, in which functions take and return their arrays."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import fields, is_dataclass
from typing import Any, TypeAlias

from logic.errors import LimitError

Path: TypeAlias = tuple[Any, ...]

_DEPTH = 100


def _branches(item: Any) -> Iterable[tuple[Any, Any]] | None:
    if isinstance(item, tuple | list):
        return enumerate(item)
    if isinstance(item, Mapping):
        return item.items()
    if is_dataclass(item) and not isinstance(item, type):
        return [(field.name, getattr(item, field.name)) for field in fields(item)]
    return None


def is_nested(item: Any) -> bool:
    return _branches(item) is not None


def leaves(tree: Any) -> Iterator[tuple[Path, Any]]:
    """What the tuples, lists, dicts and dataclasses hold, each after the keys that lead to it."""
    pending: list[tuple[Path, Any]] = [((), tree)]
    while pending:
        path, item = pending.pop()
        if (branches := _branches(item)) is None:
            yield path, item
        elif len(path) < _DEPTH:
            pending += reversed([((*path, key), part) for key, part in branches])
        else:
            raise LimitError(f"tuples, lists and dicts nest deeper than the limit of {_DEPTH}")


def rebuilt(tree: Any, items: Iterable[Any]) -> Any:
    """A new tree of the same containers, with these leaves."""
    supply = iter(items)

    def build(item: Any) -> Any:
        if (branches := _branches(item)) is None:
            return next(supply)
        parts = {key: build(part) for key, part in branches}
        if isinstance(item, tuple | list):
            return getattr(item, "_make", type(item))(parts.values())
        if isinstance(item, Mapping) and not isinstance(item, dict):
            return type(item)(parts)  # type: ignore[call-arg]
        other = copy(item)
        put = type(other).__setitem__ if isinstance(other, dict) else object.__setattr__
        for key, part in parts.items():
            put(other, key, part)
        return other

    return build(tree)


def flattened(tree: Any) -> list[Any]:
    return [item for _, item in leaves(tree)]


def mapped(change: Callable[[Any], Any], tree: Any) -> Any:
    """The same tree with each leaf changed, from left to right."""
    return rebuilt(tree, map(change, flattened(tree)))


def path_text(path: Path) -> str:
    return "".join(f"[{key!r}]" for key in path)

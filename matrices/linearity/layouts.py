"""What a function is called with: which arrays vary, where they sit, and what stays fixed."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from logic.errors import Error
from matrices.linearity.libraries import (
    Array,
    Library,
    as_numpy,
    copied,
    in_library,
    is_bfloat16,
    library_of,
)
from matrices.linearity.trees import Path, is_nested, leaves, path_text, rebuilt


@dataclass(frozen=True, eq=False)
class Leaf:
    """One array of the input. `dtype` is NumPy's, and `example` is the user's own array."""

    path: Path
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    library: Library
    example: Any

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def bfloat16(self) -> bool:
        return is_bfloat16(getattr(self.example, "dtype", None))

    def make(self, array: Array) -> Any:
        """An array of this shape and dtype, as one of the user's kind."""
        return in_library(array, self.library, self.example)


class Layout:
    """The `leaves` of `example` that vary: all numeric arrays, or those under the `chosen` keys.

    If it is `spread`, the example is a sequence of arguments, or a dict of keyword arguments.
    """

    def __init__(
        self, example: Any, *, spread: bool = False, chosen: Collection[Any] | None = None
    ) -> None:
        self.example, self.spread, self.nested = example, spread, is_nested(example)
        self._items = dict(leaves(example))
        found = [
            leaf
            for path, item in self._items.items()
            if (chosen is None or path[0] in chosen) and (leaf := _leaf(path, item))
        ]
        # Beside arrays, a plain whole number is an axis or a length.
        self.leaves = [leaf for leaf in found if type(leaf.example) is not int] or found
        if not self.leaves:
            what = "holds no array" if self.nested else f"is a {_kind_text(example)}, not an array"
            raise Error(
                f"the example input {what} of numbers",
                notes=["give a NumPy, PyTorch or JAX array, or tuples, lists and dicts of them"],
            )

    def build(self, items: Sequence[Any]) -> Any:
        """The example, with these in place of its `leaves`."""
        if not self.nested:
            return items[0]
        given = {leaf.path: item for leaf, item in zip(self.leaves, items, strict=True)}
        parts = (given[path] if path in given else copied(it) for path, it in self._items.items())
        return rebuilt(self.example, parts)

    def arguments(self, items: Sequence[Any]) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """The positional and keyword arguments of a call on these."""
        tree = self.build(items)
        if not self.spread:
            return (tree,), {}
        return ((), dict(tree)) if isinstance(tree, Mapping) else (tuple(tree), {})

    def arrays_of(self, tree: Any) -> list[Array]:
        """The numbers at the `leaves` of a tree like the example."""
        items = dict(leaves(tree))
        return [as_numpy(items[leaf.path]) for leaf in self.leaves]

    @property
    def fixed(self) -> list[str]:
        varying = {leaf.path for leaf in self.leaves}
        return [f"x{path_text(path)}" for path in self._items if path not in varying]

    def __str__(self) -> str:
        """As in "an input of …" and "x has …"."""
        shapes = [str(leaf.shape) for leaf in self.leaves]
        dtypes = {"bfloat16" if leaf.bfloat16 else str(leaf.dtype): 0 for leaf in self.leaves}
        listed = ", ".join(shapes if len(shapes) < 7 else [*shapes[:5], "..."])
        plural = "s" * (len(shapes) > 1), "s" * (len(dtypes) > 1)
        return f"shape{plural[0]} {listed} and dtype{plural[1]} {', '.join(dtypes)}"


def _leaf(path: Path, item: Any) -> Leaf | None:
    if (library := library_of(item)) is None:
        return None
    try:
        dtype = as_numpy(item).dtype
    except (TypeError, RuntimeError, NotImplementedError):
        if "key" in str(item.dtype):  # one of JAX's random keys
            return None
        raise Error(f"x{path_text(path)} is a {_kind_text(item)}, which cannot be read") from None
    shape = tuple(getattr(item, "shape", ()))
    return Leaf(path, shape, dtype, library, item) if dtype.kind in "iufc" else None


def _kind_text(item: Any) -> str:
    return type(item).__name__ + (f" of {item.dtype}" if hasattr(item, "dtype") else "")

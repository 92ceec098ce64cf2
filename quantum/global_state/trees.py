"""What terms and types share: equality, hashing and pickling, all without recursion."""

from __future__ import annotations

from typing import Any, Self

from logic import limits
from logic.support.extending import Immutable
from logic.support.rewriting import flatten
from logic.syntax.output import too_long

HEAVIEST = 2**60


class Tree(Immutable):
    """`weight` is the number of nodes that printing it would visit."""

    __slots__ = ("_hash", "form", "label", "parts", "weight")
    form: str
    label: Any
    parts: tuple[Self, ...]
    weight: int
    _hash: int

    @property
    def exposed(self) -> Self:
        """The tree without any outermost nodes that only stand for their part."""
        return self

    def require_printable(self, width: int | None) -> None:
        """Refuse at once a shared graph whose whole text could not fit."""
        if width is None and 4 * self.weight > limits.PRINTED_CHARACTERS:
            raise too_long()

    def _details(self) -> tuple[Any, ...]:
        """The arguments of the constructor that follow the form and the parts."""
        return ()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        pending, seen = [(self, other)], set()
        while pending:
            left, right = (side.exposed for side in pending.pop())
            if left is right or (pair := (id(left), id(right))) in seen:
                continue
            if (left._hash, left.form, left.label) != (right._hash, right.form, right.label):
                return False
            seen.add(pair)
            pending += zip(left.parts, right.parts, strict=True)
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        rows = flatten(self, lambda tree, parts: (tree.form, parts, *tree._details()))
        return _restore, (type(self), rows)


def _restore(kind: Any, rows: list[tuple[Any, ...]]) -> Any:
    trees: list[Any] = []
    for form, parts, *details in rows:
        trees.append(kind(form, tuple(trees[place] for place in parts), *details))
    return trees[-1]

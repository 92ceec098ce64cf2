"""Propositions with unknown parts, and their unification.

Metas form a union-find graph, so shared parts are unified once. A proposition that would have
to contain itself shows as a cycle in that graph, which `Unifier.circular` finds afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

from logic.kernel.props import Prop
from logic.support.walks import fold


class Meta:
    """A proposition of which nothing, or only the outermost connective, is known so far."""

    __slots__ = ("head", "link", "parts")

    def __init__(self, head: str | None = None, *parts: Type) -> None:
        self.head = head
        self.parts = parts
        self.link: Type | None = None


Type: TypeAlias = Prop | Meta


def find(start: Type) -> Type:
    end = start
    while type(end) is Meta and end.link is not None:
        end = end.link
    while type(start) is Meta and start.link is not None:
        start.link, start = end, start.link
    return end


class Unifier:
    def __init__(self) -> None:
        # Each meta that was made equal to another meta's structure, and who asked for it.
        self.joined: list[tuple[Meta, Any]] = []

    def unify(self, first: Type, second: Type, cause: Any) -> bool:
        """Make the two equal if possible. On failure no structure is lost, so both still print."""
        pending = [(first, second)]
        merged: list[Meta] = []
        while pending:
            left, right = pending.pop()
            if type(left) is Meta and left.link is not None:
                left = find(left)
            if type(right) is Meta and right.link is not None:
                right = find(right)
            if left is right:
                continue
            if type(left) is not Meta or (right.head is None and left.head is not None):
                left, right = right, left
            if type(left) is not Meta or left.head not in (None, right.head):
                for meta in merged:
                    meta.link = None
                return False
            left.link = right
            if type(right) is Meta and right.head is not None:
                self.joined.append((right, cause))
            if left.head is not None:
                merged.append(left)
                pending += zip(left.parts, right.parts, strict=True)
        return True

    def circular(self) -> Any:
        """The cause of a proposition that contains itself, or None if there is none."""
        open_path: dict[Type, bool] = {}
        for start, cause in reversed(self.joined):
            pending: list[tuple[Type, bool]] = [(start, True)]
            while pending:
                node, entering = pending.pop()
                if not entering:
                    open_path[node] = False
                elif type(node := find(node)) is Meta and node.parts:
                    if open_path.get(node):
                        return cause
                    if node not in open_path:
                        open_path[node] = True
                        pending += [(node, False), *((part, True) for part in node.parts)]
        # A later cycle has to pass through a later link.
        self.joined.clear()
        return None


def copied(
    root: Type,
    replace: Callable[[Type], Type | None] = lambda _: None,
    enters: Callable[[Prop], object] = lambda _: False,
    done: dict[Hashable, tuple[Type, Type]] | None = None,
) -> Type:
    """A copy of an acyclic type, as a Prop wherever it is wholly known.

    `replace` is asked once about each part, and may give what takes its place. Of the Props,
    it is asked only about the parts of those that it `enters`.
    """
    replacements: dict[Type, Type] = {}

    def parts(node: Type) -> Sequence[Type]:
        if (new := replace(node)) is not None:
            replacements[node] = new
        if new is not None or (type(node) is Prop and not enters(node)):
            return ()
        return [find(part) for part in node.parts]

    def build(node: Type, new: list[Any]) -> Type:
        if not new or node.head is None:
            return replacements.get(node, node)
        return (Meta if Meta in map(type, new) else Prop)(node.head, *new)

    return fold(find(root), build, parts, done=done)


def replaced(root: Prop, old: Prop, new: Type) -> Type:
    """The proposition with `new` in place of each `old`."""
    return copied(root, lambda part: new if part is old else None, lambda _: True)


def settled(root: Type, name: Callable[[], Prop]) -> Prop:
    """The acyclic type as a Prop, once each of its unknown parts is made the atom `name()`."""
    pending = [root]
    while pending:
        node = find(pending[-1])
        if type(node) is Meta:
            parts: list[Any] = [find(part) for part in node.parts]
            if Meta in map(type, parts):
                pending += reversed(parts)
                continue
            node.link = name() if node.head is None else Prop(node.head, *parts)
        pending.pop()
    return find(root)  # type: ignore[return-value]

"""Propositions with unknown parts, and their unification.

Unknowns form a union-find graph, so shared parts are unified once. A proposition that would
have to contain itself shows as a cycle in that graph, which `Unifier.circular` finds afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from logic.kernel.props import Prop
from logic.kernel.systems import ATOMS
from logic.support.recursion import Recursion, run


class Unknown:
    """A proposition of which nothing, or only the outermost connective, is known so far."""

    __slots__ = ("head", "link", "parts")

    def __init__(self, head: str | None = None, *parts: Type) -> None:
        self.head = head
        self.parts = parts
        self.link: Type | None = None


Type: TypeAlias = Prop | Unknown


def find(start: Type) -> Type:
    end = start
    while type(end) is Unknown and end.link is not None:
        end = end.link
    while type(start) is Unknown and start.link is not None:
        start.link, start = end, start.link
    return end


class Unifier:
    def __init__(self) -> None:
        # Each unknown that was made equal to another unknown's structure, and who asked for it.
        self.joined: list[tuple[Unknown, Any]] = []

    def unify(self, first: Type, second: Type, cause: Any) -> bool:
        """Make the two equal if possible. On failure no structure is lost, so both still print."""
        pending = [(first, second)]
        merged: list[Unknown] = []
        while pending:
            left, right = pending.pop()
            if type(left) is Unknown and left.link is not None:
                left = find(left)
            if type(right) is Unknown and right.link is not None:
                right = find(right)
            if left is right:
                continue
            if type(left) is not Unknown or (right.head is None and left.head is not None):
                left, right = right, left
            if type(left) is not Unknown or left.head not in (None, right.head):
                for unknown in merged:
                    unknown.link = None
                return False
            left.link = right
            if type(right) is Unknown and right.head is not None:
                self.joined.append((right, cause))
            if left.head is not None:
                merged.append(left)
                pending += (left.parts[0], right.parts[0]), (left.parts[1], right.parts[1])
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
                elif type(node := find(node)) is Unknown and node.parts:
                    if open_path.get(node):
                        return cause
                    if node not in open_path:
                        open_path[node] = True
                        pending += [(node, False), *((part, True) for part in node.parts)]
        return None


def rebuild(
    types: Iterable[Type],
    leaf: Callable[[Type], Type],
    *,
    atoms: bool = False,
    done: dict[Type, Type] | None = None,
) -> list[Type]:
    """Copies of acyclic types, with `leaf` applied once to each unknown, and atom if asked."""
    copies = {} if done is None else done
    return [run(_copy(node, leaf, atoms, copies)) for node in types]


def _copy(
    node: Type, leaf: Callable[[Type], Type], atoms: bool, copies: dict[Type, Type]
) -> Recursion[Type]:
    node = find(node)
    if isinstance(node, Prop) and not (atoms and node.features & ATOMS):
        return node
    if node not in copies:
        if node.head is None or not node.parts:
            copies[node] = leaf(node)
        else:
            left = yield _copy(node.parts[0], leaf, atoms, copies)
            right = yield _copy(node.parts[1], leaf, atoms, copies)
            known = isinstance(left, Prop) and isinstance(right, Prop)
            copies[node] = (Prop if known else Unknown)(node.head, left, right)
    return copies[node]

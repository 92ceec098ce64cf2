"""Propositions with unknown parts, and their unification.

Metas form a union-find graph, so shared parts are unified once. A proposition that would have
to contain itself shows as a cycle in that graph, which `Unifier.circular` finds afterwards.
Among metas a ∀ is open: its parts are an eigenvariable and a body that mentions it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, Final, TypeAlias

from logic.kernel.props import FORALL, Prop
from logic.kernel.systems import QUANTIFIED
from logic.support.rewriting import flatten
from logic.support.walks import fold, nodes
from logic.terms.atoms import with_bound


class Meta:
    """A proposition of which nothing, or only the outermost connective, is known so far."""

    __slots__ = ("head", "link", "parts")

    def __init__(self, head: str | None = None, parts: tuple[Type, ...] = ()) -> None:
        self.head = head
        self.parts = parts
        self.link: Type | None = None


Type: TypeAlias = Prop | Meta
# A part of a proposition, and the eigenvariables of the ∀ around it, innermost first.
_Place: TypeAlias = tuple[Type, tuple[Meta, ...]]
_numbers = count()


def find(start: Type) -> Type:
    if type(start) is not Meta or (end := start.link) is None:
        return start
    if type(end) is not Meta or end.link is None:
        return end
    while type(end) is Meta and end.link is not None:
        end = end.link
    while type(start) is Meta and start.link is not None:
        # Not one tuple assignment: mypyc would free the old link before it is followed.
        passed = start
        start = start.link
        passed.link = end
    return end


def eigenvariable(name: str = "X") -> Meta:
    """A meta that equals only itself, until two ∀ are unified."""
    return Meta(f"${next(_numbers)}:{name}")


def opened(root: Prop, value: Callable[[int], Type]) -> Type:
    """The proposition with `value(i)` for each index i that reaches out of it."""

    def parts(place: _Place) -> list[_Place]:
        node, inner = place
        if type(node) is not Prop or not node.reach:
            return []
        if node.head == FORALL:
            return [(variable := eigenvariable(), ()), (node.parts[0], (variable, *inner))]
        return [(part, inner) for part in node.parts]

    def build(place: _Place, new: list[Type]) -> Type:
        node, inner = place
        if new or type(node) is not Prop or not node.reach:
            return _joined(node, new)
        index = node.reach - 1
        return inner[index] if index < len(inner) else value(index - len(inner))

    top: _Place = (root, ())
    return fold(top, build, parts, key=lambda place: place) if root.reach else root


def _joined(node: Type, parts: list[Any]) -> Type:
    """The node with these parts; a Prop if they all are."""
    if not parts or node.head is None:
        return node
    return Meta(node.head, tuple(parts)) if Meta in map(type, parts) else Prop(node.head, *parts)


class Unifier:
    def __init__(self) -> None:
        # Each meta that was made equal to another meta's structure, and who asked for it.
        self.joined: list[tuple[Meta, Any]] = []

    def unify(self, first: Type, second: Type, cause: Any) -> bool:
        """Make the two equal if possible. On failure no structure is lost, so both still print."""
        first, second = find(first), find(second)
        if first is second:
            return True
        if type(first) is not Meta or (first.head is not None and second.head is None):
            first, second = second, first
        if type(first) is Meta and first.head is None:
            first.link = second
            if type(second) is Meta and second.parts:
                self.joined.append((second, cause))
            return True
        return self._unify_structures(first, second, cause)

    def _unify_structures(self, first: Type, second: Type, cause: Any) -> bool:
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
                parts: tuple[Type, ...] = right.parts
                if left.head == FORALL and type(right) is Prop:
                    parts = left.parts[0], opened(right.parts[0], left.parts[:1].__getitem__)
                elif left.head == FORALL:
                    own, other = find(left.parts[0]), find(parts[0])
                    if own is not other and type(own) is Meta:
                        own.link = other
                for k in range(len(parts)):
                    pending.append((left.parts[k], parts[k]))
        return True

    def circular(self) -> Any:
        """The cause of a proposition that contains itself, or None if there is none."""
        open_path: dict[Type, bool] = {}
        for start, cause in self.joined[::-1]:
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
        if type(node) is Prop and node.head == FORALL:
            return (variable := eigenvariable()), opened(node.parts[0], lambda _: variable)
        return [find(part) for part in node.parts]

    def build(node: Type, new: list[Type]) -> Type:
        return replacements.get(node) or _joined(node, new)

    return fold(find(root), build, parts, done=done)


def generalised(pattern: Prop, flexible: int) -> tuple[Type, int]:
    """The proposition with a new meta for each atom that has the feature, and its new parts."""
    if pattern.features & QUANTIFIED:
        done: dict[Hashable, tuple[Type, Type]] = {}

        def replace(part: Type) -> Type | None:
            return (
                Meta()
                if type(part) is Prop and part.features & flexible and not part.parts
                else None
            )

        return copied(pattern, replace, lambda part: part.features & flexible, done), len(done)
    built: list[Type] = []
    for part, numbers in _rows(pattern, flexible):
        if numbers:
            built.append(Meta(part.head, tuple([built[k] for k in numbers])))
        else:
            built.append(Meta() if part.features & flexible else part)
    return built[-1], len(built)


@lru_cache(maxsize=256)
def _rows(pattern: Prop, flexible: int) -> list[tuple[Prop, list[int]]]:
    def parts(prop: Prop) -> tuple[Prop, ...]:
        return prop.parts if prop.features & flexible else ()

    return flatten(pattern, lambda prop, numbers: (prop, numbers), parts=parts)


def replaced(root: Prop, old: Prop, new: Type) -> Type:
    """The proposition with `new` in place of each `old`."""
    return copied(root, lambda part: new if part is old else None, lambda _: True)


class Settler:
    """Turns types into Props, for good. Each part that is still unknown becomes the next of the
    `letters`, or without them a new schematic atom.
    """

    def __init__(self, letters: Iterator[Prop] | None = None) -> None:
        self._letters = letters
        self._named = 0

    def settled(self, root: Type) -> Prop | None:
        """None if the type contains itself."""
        node = find(root)
        path: list[Meta] = []
        while type(node) is Meta:
            if node.head is None:
                letters = self._letters
                node.link = _recent(f"?{self._named}") if letters is None else next(letters)
                self._named += 1
            elif not node.parts:
                node.link = Prop(node.head)
            else:
                first, last = find(node.parts[0]), find(node.parts[-1])
                if type(first) is Meta or type(last) is Meta:
                    path.append(node)
                    node = first if type(first) is Meta else last
                    # A path that goes round meets its middle again.
                    if node is path[len(path) // 2]:
                        return None
                    continue
                node.link = _built(node, first, last)
            node = path.pop() if path else node.link
        return node  # type: ignore[return-value]


def _built(node: Meta, first: Any, last: Any) -> Prop:
    if node.head == FORALL:
        return Prop(FORALL, with_bound(last, {first: 0}))
    return _recent(node.head, first, last) if len(node.parts) == 2 else _recent(node.head, first)


# Quicker than finding a proposition among all that there are.
_recent: Final = lru_cache(maxsize=256)(Prop)


def is_known(root: Type) -> bool:
    """Whether no part of a type is still unknown."""
    graph = nodes(find(root), lambda node: [find(p) for p in node.parts if type(node) is Meta])
    return all(node.head is not None for node in graph)


def instance(forall: Type, value: Type, done: dict[Hashable, tuple[Type, Type]]) -> Type:
    """(value/X)B for ∀X.B. What is unknown in B is taken not to depend on X."""
    if type(forall) is Prop:
        return opened(forall.parts[0], lambda _: value)
    renamed, renames = {find(forall.parts[0]): value}, is_known(forall)

    def replace(node: Type) -> Type | None:
        # An inner ∀ must not capture the value. One with unknown parts has to keep its variable.
        if renames and type(node) is Meta and node.head == FORALL:
            renamed.setdefault(find(node.parts[0]), eigenvariable())
        return renamed.get(node)

    return copied(forall.parts[1], replace, done=done)

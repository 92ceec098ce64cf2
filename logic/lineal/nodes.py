"""What terms and types have in common: shared graphs with de Bruijn indices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from threading import Lock
from typing import Any, ClassVar, Self, TypeVar
from weakref import WeakValueDictionary

from logic.errors import Span
from logic.support.rewriting import flatten
from logic.support.walks import fold

# What a node has in it, at any depth.
FREE, DEFINED, ANNOTATED, SCALED, INEXACT, UNKNOWN = (1 << k for k in range(6))
_LARGEST_SIZE = 2**60


class Identity:
    """One object for each class of equal nodes."""

    __slots__ = ("__weakref__", "signature")

    def __init__(self, signature: Hashable) -> None:
        self.signature = signature


class Node:
    """Never changed once built.

    `reach` is how many enclosing binders the node needs, and `size` counts it as a tree.
    """

    __slots__ = ("_identity", "features", "label", "parts", "reach", "size", "span")
    binds: ClassVar[tuple[int, ...]] = ()  # (1,) for a binder
    feature: ClassVar[int] = 0

    def __init__(self, parts: tuple[Any, ...] = (), label: Any = None, span: Span | None = None):
        reach, features, size = 0, self.feature, 1
        for part in parts:
            features |= part.features
            size += part.size
            if part.reach > reach:
                reach = part.reach
        self.parts, self.label, self.span = parts, label, span
        self.reach: int = reach and reach - len(self.binds)
        self.features: int = features
        self.size: int = size if size < _LARGEST_SIZE else _LARGEST_SIZE
        self._identity: Identity | None = None

    def with_parts(self, parts: tuple[Any, ...]) -> Any:
        return type(self)(parts, self.label, self.span)

    def with_label(self, label: Any) -> Any:
        return type(self)(self.parts, label, self.span)

    def operands(self) -> Sequence[Any]:
        """The nodes that this one's identity is made from."""
        return self.parts

    def signature(self, operands: list[Identity]) -> Hashable:
        """Equal for equal nodes. A node that only wraps another gives that one's identity."""
        parts: tuple[Hashable, ...] = tuple(operands) or (self.label,)
        return type(self), *parts

    @property
    def identity(self) -> Identity:
        return self._identity or fold(
            self, _identify, lambda n: () if n._identity else n.operands()
        )

    def __eq__(self, other: object) -> bool:
        return self.identity is other.identity if isinstance(other, Node) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.identity)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (flatten(self, lambda node, parts: (type(node), node.label, parts)),)


class Index(Node):
    """A bound variable: `label` counts the binders between it and its own."""

    __slots__ = ()

    def __init__(self, parts: tuple[Any, ...] = (), label: Any = 0, span: Span | None = None):
        super().__init__(parts, label, span)
        self.reach = label + 1


N = TypeVar("N", bound=Node)
_identities: WeakValueDictionary[Hashable, Identity] = WeakValueDictionary()
_lock = Lock()


def _identify(node: Node, operands: list[Identity]) -> Identity:
    if not node._identity:
        signature = node.signature(operands)
        found = signature if isinstance(signature, Identity) else _identities.get(signature)
        if found is None:
            with _lock:
                found = _identities.setdefault(signature, Identity(signature))
        node._identity = found
    return node._identity


def _restore(rows: list[tuple[type[Node], Any, list[int]]]) -> Node:
    built: list[Node] = []
    for form, label, parts in rows:
        built.append(form(tuple(built[k] for k in parts), label))
    return built[-1]


def walk(roots: Iterable[N], features: int = 0) -> list[N]:
    """Each node once, left to right and after its parts; with `features`, those that have one."""

    def parts(node: Node) -> list[N]:
        return [part for part in node.parts if not features or part.features & features]

    above: Any = Node(tuple(roots))
    return flatten(above, lambda node, _: node, parts=parts)[:-1] if parts(above) else []


def count_nodes(*roots: Node) -> int:
    return sum(max(1, len(node.parts)) for node in walk(roots))

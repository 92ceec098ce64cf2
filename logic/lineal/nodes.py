"""What terms and types have in common: shared graphs with de Bruijn indices."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from threading import Lock
from typing import Any, ClassVar, Self, TypeVar
from weakref import WeakValueDictionary

from logic.errors import Span
from logic.lineal.limits import Budget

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
    binds: ClassVar[int] = 0
    feature: ClassVar[int] = 0

    def __init__(self, parts: tuple[Any, ...] = (), label: Any = None, span: Span | None = None):
        reach, features, size = 0, self.feature, 1
        for part in parts:
            features |= part.features
            size += part.size
            if part.reach > reach:
                reach = part.reach
        self.parts, self.label, self.span = parts, label, span
        self.reach: int = reach and reach - self.binds
        self.features: int = features
        self.size: int = size if size < _LARGEST_SIZE else _LARGEST_SIZE
        self._identity: Identity | None = None

    def with_parts(self, parts: tuple[Any, ...]) -> Any:
        return type(self)(parts, self.label, self.span)

    def operands(self) -> Sequence[Any]:
        """The nodes that this one's identity is made from."""
        return self.parts

    def signature(self, operands: list[Identity]) -> Hashable:
        """Equal for equal nodes. A node that only wraps another gives that one's identity."""
        parts: tuple[Hashable, ...] = tuple(operands) or (self.label,)
        return type(self), *parts

    @property
    def identity(self) -> Identity:
        return self._identity or _identify(self)

    def __eq__(self, other: object) -> bool:
        return self.identity is other.identity if isinstance(other, Node) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.identity)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        listed = list(walk([self]))
        places = {id(node): k for k, node in enumerate(listed)}
        return _restore, ([(type(n), n.label, [places[id(p)] for p in n.parts]) for n in listed],)


class Index(Node):
    """A bound variable: `label` counts the binders between it and its own."""

    __slots__ = ()

    def __init__(self, parts: tuple[Any, ...] = (), label: Any = 0, span: Span | None = None):
        super().__init__(parts, label, span)
        self.reach = label + 1


N = TypeVar("N", bound=Node)
_identities: WeakValueDictionary[Hashable, Identity] = WeakValueDictionary()
_lock = Lock()


def _identify(root: Node) -> Identity:
    pending: list[tuple[Node, Sequence[Any] | None]] = [(root, None)]
    while pending:
        node, operands = pending.pop()
        if node._identity:
            continue
        if operands is None:
            operands = node.operands()
            if unknown := [(operand, None) for operand in operands if not operand._identity]:
                pending += [(node, operands), *unknown]
                continue
        signature = node.signature([operand._identity for operand in operands])
        found = signature if isinstance(signature, Identity) else _identities.get(signature)
        if found is None:
            with _lock:
                found = _identities.setdefault(signature, Identity(signature))
        node._identity = found
    return root.identity


def _restore(rows: list[tuple[type[Node], Any, list[int]]]) -> Node:
    built: list[Node] = []
    for form, label, parts in rows:
        built.append(form(tuple(built[k] for k in parts), label))
    return built[-1]


def walk(roots: Iterable[N], features: int = 0) -> Iterator[N]:
    """Each node once, left to right and after its parts; with `features`, those that have one."""
    pending, seen = [(root, False) for root in roots][::-1], set()
    while pending:
        node, finished = pending.pop()
        if finished:
            yield node
        elif id(node) not in seen and (not features or node.features & features):
            seen.add(id(node))
            pending.append((node, True))
            pending += [(part, False) for part in reversed(node.parts)]


def count_nodes(*roots: Node) -> int:
    return sum(max(1, len(node.parts)) for node in walk(roots))


def rewrite(
    root: N,
    affected: Callable[[N, int], object],
    change: Callable[[N, int], N],
    budget: Budget | None = None,
) -> N:
    """Apply `change` to each affected node, after its parts. Both are told the binders above."""
    if not affected(root, 0):
        return root
    done: dict[tuple[int, int], N] = {}
    results: list[N] = []
    pending = [(root, 0, False)]
    while pending:
        node, depth, entered = pending.pop()
        if entered:
            count = len(node.parts)
            rebuilt = node.with_parts(tuple(results[-count:]))
            # A sum of types may collapse into one of its parts, which has been changed already.
            if type(rebuilt) is type(node):
                rebuilt = change(rebuilt, depth)
            done[id(node), depth] = rebuilt
            results[-count:] = [rebuilt]
            if budget:
                budget.spend(count + 1)
        elif not affected(node, depth):
            results.append(node)
        elif not node.parts:
            results.append(change(node, depth))
        elif (known := done.get((id(node), depth))) is not None:
            results.append(known)
        else:
            pending.append((node, depth, True))
            depth += node.binds
            for part in reversed(node.parts):
                pending.append((part, depth, False))
    return results[0]


def _reaches_out(node: Node, depth: int) -> bool:
    return node.reach > depth


def substitute(body: N, values: Sequence[N], budget: Budget | None = None) -> N:
    """Put values for the variables of the binders that were around `body`, outermost first."""

    def change(node: N, depth: int) -> N:
        if node.parts:
            return node
        if node.label - depth >= len(values):
            return type(node)((), node.label - len(values), node.span)
        value: N = values[depth - node.label - 1]
        return _shifted(value, depth, budget) if depth and value.reach else value

    return rewrite(body, _reaches_out, change, budget)


def _shifted(root: N, by: int, budget: Budget | None) -> N:
    def change(node: N, _: int) -> N:
        return node if node.parts else type(node)((), node.label + by, node.span)

    return rewrite(root, _reaches_out, change, budget)

"""The walks over shared graphs: each visits a shared part once, at any depth."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

Node = TypeVar("Node")
Result = TypeVar("Result")

_parts: Callable[[Any], Sequence[Any]] = attrgetter("parts")


def nodes(root: Node, parts: Callable[[Node], Sequence[Node]] = _parts) -> Iterator[Node]:
    """Each distinct node once, before its parts."""
    pending, seen = [root], {id(root)}
    while pending:
        node = pending.pop()
        yield node
        for part in parts(node):
            if id(part) not in seen:
                seen.add(id(part))
                pending.append(part)


def fold(
    root: Node,
    build: Callable[[Node, list[Result]], Result],
    parts: Callable[[Node], Sequence[Node]] = _parts,
    *,
    key: Callable[[Node], Hashable] = id,
    done: dict[Hashable, tuple[Result, Node]] | None = None,
) -> Result:
    """`build(node, results of its parts)`, from the leaves up and from left to right.

    To stop at a node, let `parts` give none. Nodes of one `key` share a result, and several
    walks can share theirs through `done`, which holds each node so that its id stays its own.
    """
    done = {} if done is None else done
    results: list[Result] = []
    pending: list[tuple[Node, Hashable, int]] = [(root, None, 0)]
    while pending:
        node, name, count = pending.pop()
        if count:
            results[-count:] = [build(node, results[-count:])]
        elif (known := done.get(name := key(node))) is not None:
            results.append(known[0])
            continue
        elif below := parts(node):
            pending.append((node, name, len(below)))
            pending += [(part, None, 0) for part in reversed(below)]
            continue
        else:
            results.append(build(node, []))
        done[name] = (results[-1], node)
    return results[0]

"""Rebuilding a shared graph from its leaves up, in any calculus.

A node has `parts` and `with_parts`. With de Bruijn indices it also has `binds`, for each part how
many variables are bound in it (or nothing, for none), and `reach`, how many binders it needs.
"""

from collections.abc import Callable, Sequence
from operator import is_
from typing import Any, TypeVar

from logic.support.walks import fold

N = TypeVar("N", bound=Any)
Row = TypeVar("Row")
Spend = Callable[[int], None] | None


def flatten(root: N, row: Callable[[N, list[int]], Row], **options: Any) -> list[Row]:
    """A row for each node, after those of its parts, whose numbers it is told."""
    rows: list[Row] = []

    def add(node: N, parts: list[int]) -> int:
        rows.append(row(node, parts))
        return len(rows) - 1

    fold(root, add, **options)
    return rows


def transform(root: N, concerns: Callable[[N], object], change: Callable[[N], N]) -> N:
    """Apply `change` once to each node that is concerned, after its parts and left to right."""

    def build(node: N, parts: list[N]) -> N:
        if not parts and not concerns(node):
            return node
        return change(node if all(map(is_, parts, node.parts)) else node.with_parts(tuple(parts)))

    return fold(root, build, lambda node: node.parts if concerns(node) else ())


def rewrite(
    root: N,
    concerns: Callable[[N, int], object],
    change: Callable[[N, int], N],
    spend: Spend = None,
) -> N:
    """Like `transform`, but both functions are told how many binders are around the node.

    Substitution spends its time here, and through `fold` it would take twice as long.
    """
    if not concerns(root, 0):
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
            if spend:
                spend(count + 1)
        elif not concerns(node, depth):
            results.append(node)
        elif not (parts := node.parts):
            results.append(change(node, depth))
        elif (known := done.get((id(node), depth))) is not None:
            results.append(known)
        else:
            pending.append((node, depth, True))
            binds, k = node.binds, len(parts)
            while (k := k - 1) >= 0:
                pending.append((parts[k], depth + binds[k] if binds else depth, False))
    return results[0]


def substitute(body: N, values: Sequence[N], spend: Spend = None) -> N:
    """Put values for the variables of the binders that were around `body`, outermost first."""

    def change(node: N, depth: int) -> N:
        if node.parts or node.label - depth >= len(values):
            return _moved(node, -len(values))
        value: N = values[depth - node.label - 1]
        if not (depth and value.reach):
            return value
        return rewrite(value, _reaches_out, lambda part, _: _moved(part, depth), spend)

    return rewrite(body, _reaches_out, change, spend)


def _reaches_out(node: N, depth: int) -> object:
    return node.reach > depth


def _moved(node: N, by: int) -> N:
    return node if node.parts else node.with_label(node.label + by)  # type: ignore[no-any-return]

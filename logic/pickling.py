"""Terms and propositions as flat lists, so that pickling them needs no recursion."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from logic.kernel import terms
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Binder, Term
from logic.kernel.theorems import Theorem, prove
from logic.support.recursion import Recursion, run, without_collection

Node = TypeVar("Node", Term, Prop)
Rows = list[tuple[Any, list[int]]]


def _flatten(root: Node, describe: Callable[[Node], Any]) -> Rows:
    rows: Rows = []
    numbers: dict[int, int] = {}

    def visit(node: Node) -> Recursion[int]:
        if id(node) not in numbers:
            parts = []
            for part in node.parts:
                parts.append((yield visit(part)))
            numbers[id(node)] = len(rows)
            rows.append((describe(node), parts))
        return numbers[id(node)]

    run(visit(root))
    return rows


def flatten_prop(prop: Prop) -> Rows:
    return _flatten(prop, lambda node: node.head)


def restore_prop(rows: Rows) -> Prop:
    built: list[Prop] = []
    for head, parts in rows:
        built.append(Prop(head, *(built[k] for k in parts)))
    return built[-1]


def flatten_term(term: Term) -> Rows:
    return _flatten(term, lambda t: (type(t).__name__, t.label, [b.name for b in t.binders]))


@without_collection
def restore_term(rows: Rows) -> Term:
    built: list[Term] = []
    for (form, label, names), parts in rows:
        binders = tuple(map(Binder, names))
        built.append(getattr(terms, form)(tuple(built[k] for k in parts), label, binders))
    return built[-1]


def restore_theorem(term: Term, prop: Prop, context: dict[str, Prop], system: str) -> Theorem:
    """A stored theorem is checked again."""
    return prove(term, prop, context, SYSTEMS[system])

"""Terms and propositions as flat lists, so that pickling them needs no recursion."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from logic.elaboration.checking import check
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import FORMERS, Binder, Term
from logic.kernel.theorems import Theorem
from logic.support.recursion import without_collection
from logic.support.walks import fold

Node = TypeVar("Node", Term, Prop)
Rows = list[tuple[Any, list[int]]]


def _flatten(root: Node, describe: Callable[[Node], Any]) -> Rows:
    rows: Rows = []

    def add(node: Node, parts: list[int]) -> int:
        rows.append((describe(node), parts))
        return len(rows) - 1

    fold(root, add)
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
        # A hole used to be stored as a free variable.
        former = FORMERS["Hole" if form == "Free" and label.startswith("?") else form]
        built.append(former(tuple(built[k] for k in parts), label, binders))
    return built[-1]


def restore_theorem(term: Term, prop: Prop, context: dict[str, Prop], system: str) -> Theorem:
    """A stored theorem is checked again."""
    return check(term, prop, context, SYSTEMS[system])

"""Terms and propositions as flat lists, so that pickling them needs no recursion."""

from __future__ import annotations

from typing import Any

from logic.elaboration.checking import check
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import FORMERS, Binder, Term
from logic.kernel.theorems import Theorem
from logic.support.collector import without_collection
from logic.support.rewriting import flatten

Rows = list[tuple[Any, list[int]]]


def flatten_prop(prop: Prop) -> Rows:
    return flatten(prop, lambda node, parts: (node.head, parts))


def restore_prop(rows: Rows) -> Prop:
    built: list[Prop] = []
    for head, parts in rows:
        built.append(Prop(head, *(built[k] for k in parts)))
    return built[-1]


def flatten_term(term: Term) -> Rows:
    return flatten(
        term, lambda t, parts: ((type(t).__name__, t.label, [b.name for b in t.binders]), parts)
    )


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

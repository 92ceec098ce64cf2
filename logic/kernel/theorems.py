"""Theorems, and the one function that makes them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from string import ascii_uppercase
from types import MappingProxyType

from logic.api.protocols import TheoremProtocols
from logic.diagnostics import wording as complaints
from logic.kernel.inference import Inference
from logic.kernel.props import Prop
from logic.kernel.systems import ATOMS, System
from logic.kernel.terms import Term
from logic.kernel.unification import Type, Unknown, rebuild
from logic.kernel.usage import check_linearity


class Theorem(TheoremProtocols):
    """`context ⊢ term : prop` is derivable in the logic named `system`."""

    __slots__ = ("context", "prop", "system", "term")
    term: Term
    prop: Prop
    context: Mapping[str, Prop]
    system: str

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise TypeError("only logic.check makes a Theorem")


def prove(term: Term, prop: Prop | None, context: Mapping[str, Prop], system: System) -> Theorem:
    """The theorem that the term proves `prop`, or its principal proposition if that is None."""
    context = MappingProxyType(dict(context))
    if term.reach:
        raise complaints.dangling()
    statement: list[Term | Prop] = [term, *context.values(), *([] if prop is None else [prop])]
    for written in statement:
        if written.features & system.lacks:
            raise complaints.foreign(written, system)
    goal = Unknown() if prop is None else prop
    Inference(context).solve(term, goal)
    if system.linear:
        check_linearity(term, context)
    theorem = object.__new__(Theorem)
    [proved] = name_unknowns([goal], [*context.values(), *_annotations(term)])
    for field, value in zip(Theorem.__slots__, (context, proved, system.name, term), strict=True):
        object.__setattr__(theorem, field, value)
    return theorem


def name_unknowns(types: list[Type], beside: Iterable[Type] = (), prefix: str = "") -> list[Prop]:
    """The types with a new atom for each unknown: one that is not in them or `beside` them."""
    taken: set[str | None] = set()

    def note(leaf: Type) -> Type:
        taken.add(leaf.head)
        return leaf

    def new_names() -> Iterator[str]:
        rebuild([*types, *beside], note, atoms=True)
        for turn in count():
            for letter in ascii_uppercase.replace("Q", ""):
                if (name := f"{prefix}{letter}{turn or ''}") not in taken:
                    yield name

    names = new_names()
    return [p for p in rebuild(types, lambda _: Prop(next(names))) if isinstance(p, Prop)]


def _annotations(root: Term) -> Iterator[Prop]:
    pending, seen = [root], set()
    while pending:
        term = pending.pop()
        if term.features & ATOMS and id(term) not in seen:
            seen.add(id(term))
            pending += term.parts
            if isinstance(term.label, Prop):
                yield term.label

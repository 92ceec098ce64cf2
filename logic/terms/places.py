"""Where a node stands in a core term, and which variables it uses there."""

from itertools import pairwise

from logic.errors import BuiltIn, Span
from logic.kernel.core import Core
from logic.kernel.faults import Hypothesis
from logic.kernel.systems import FREE, MEASURE
from logic.kernel.terms import Binder, Free, Term, Var

# Each node above some node, from the root down, and which of its parts leads on.
Path = list[tuple[Core, int]]


def path_to(root: Core, target: Core) -> Path:
    parents: dict[Core, tuple[Core, int]] = {}
    pending = [root]
    while pending and (core := pending.pop()) is not target:
        parents.update({part: (core, k) for k, part in enumerate(core.parts)})
        pending += reversed(core.parts)
    path = []
    while target in parents:
        path.append(parents[target])
        target = path[-1][0]
    return path[::-1]


def binders_around(chain: list[Core]) -> list[Binder]:
    """By level, the binders in whose scope the last of a chain of parts is."""
    steps = ((outer, outer.parts.index(inner)) for outer, inner in pairwise(chain))
    return [binder for outer, k in steps for binder in outer.term.bound_in(k)]


def measuring_place(term: Term) -> Span | None:
    """Where a term first measures: a `measure`, or the use of a library proof with one."""
    place = term.span
    while not term.feature & MEASURE:
        term = next(part for part in term.parts if part.features & MEASURE)
        if term.span is not None and not isinstance(term.span.source, BuiltIn):
            place = term.span
    return place


def used_by(root: Term, depth: int = 0) -> set[Hypothesis]:
    """The names, and the levels of outer binders, that a term under `depth` binders mentions."""
    used: set[Hypothesis] = set()
    pending, seen = [(root, 0)], set()
    while pending:
        term, inner = pending.pop()
        if (term.reach > inner or term.features & FREE) and (id(term), inner) not in seen:
            seen.add((id(term), inner))
            if type(term) is Var or type(term) is Free:
                used.add(term.label if type(term) is Free else depth + inner - 1 - term.label)
            pending += zip(term.parts, (inner + bound for bound in term.binds), strict=True)
    return used

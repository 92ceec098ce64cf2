"""The deduction rules of Figures 2 and 4, as far as they concern linear contexts.

The contexts in which a term can be a proof are either exactly one set of hypotheses, or, if
⊥-e can take up more, all the supersets of one. A `Usage` is that set and that choice.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from logic.diagnostics import wording as complaints
from logic.kernel.systems import FREE
from logic.kernel.terms import Absurd, Ann, App, Def, Free, Pair, Scale, Sum, Sup, Term, Var

# A free variable's name, or a bound variable's level: the number of binders outside its own.
Hypothesis: TypeAlias = str | int
# Each hypothesis that is needed, with one of its occurrences; and whether more can be absorbed.
Usage: TypeAlias = tuple[dict[Hypothesis, Term], bool]

_ABSORBS = object()


def check_linearity(term: Term, context: Iterable[str]) -> None:
    needed, absorbs = usage(term)
    for name in context:
        if name not in needed and not absorbs:
            raise complaints.unused_hypothesis(term, name)


def usage(root: Term) -> Usage:
    """What the term needs of its context; a LinearityError if no context will do."""
    found: list[Usage] = []
    closed: dict[int, bool] = {}
    pending = [(root, 0, False)]
    while pending:
        term, depth, parts_done = pending.pop()
        form = type(term)
        if parts_done:
            found.append(combine(term, depth, found, root))
            if not term.reach and not term.features & FREE:
                closed[id(term)] = found[-1][1]
                if form is Def or form is Ann:
                    term.remember(_ABSORBS, found[-1][1])
        elif form is Var:  # ax
            found.append(({depth - 1 - term.label: term}, False))
        elif not term.parts:  # ax; ⊤-i(a), whose context is empty
            found.append(({term.label: term} if form is Free else {}, False))
        elif not term.reach and (known := closed.get(id(term), term.recall(_ABSORBS))) is not None:
            found.append(({}, known))
        else:
            pending.append((term, depth, True))
            position = len(term.parts)
            while (position := position - 1) >= 0:
                pending.append((term.parts[position], depth + term.binds[position], False))
    return found[0]


def combine(term: Term, depth: int, found: list[Usage], root: Term) -> Usage:
    """The usage of a term, from those of its parts, which are taken off the end of `found`."""
    form, last = type(term), found.pop()
    if form is Sum or form is Pair or form is Sup:  # sum, ∧-i, ⊙-i: Γ on both sides
        return _shared(term, found.pop(), last, root)
    if form is App or form is Scale:  # ⇒-e, ⊤-e: Γ, Δ
        return _split(term, found.pop(), last, root)
    if form is Absurd:  # ⊥-e: Γ, Δ for any Δ
        return last[0], True
    if term.binds == (0,):  # prod(a), ∨-i1, ∨-i2
        return last
    _discharge(term, -1, last, depth)
    if term.binds == (1,):  # ⇒-i
        return last
    if term.binds == (0, 1, 1):  # ∨-e, ⊙-e: Δ in both branches
        _discharge(term, -2, found[-1], depth)
        last = _shared(term, found.pop(), last, root)
    return _split(term, found.pop(), last, root)  # and ∧-e1, ∧-e2, ⊙-e1, ⊙-e2: Γ, Δ


def _discharge(term: Term, part: int, body: Usage, level: int) -> None:
    needed, absorbs = body
    if needed.pop(level, None) is None and not absorbs:
        raise complaints.unused(term, part)


def _split(term: Term, left: Usage, right: Usage, root: Term) -> Usage:
    if not right[0]:
        return left[0], left[1] or right[1]
    small, large = (left[0], right[0]) if len(left[0]) < len(right[0]) else (right[0], left[0])
    for hypothesis in small:
        if hypothesis in large:
            raise complaints.used_twice(root, term, hypothesis, left[0], right[0])
    large.update(small)
    return large, left[1] or right[1]


def _shared(term: Term, left: Usage, right: Usage, root: Term) -> Usage:
    if left[0].keys() == right[0].keys():
        return left[0], left[1] and right[1]
    for side, (needed, absorbs), (other, _) in ((-2, left, right), (-1, right, left)):
        if not absorbs and not other.keys() <= needed.keys():
            hypothesis = next(h for h in other if h not in needed)
            raise complaints.dropped(root, term, side, hypothesis, other[hypothesis])
    small, large = (left[0], right[0]) if len(left[0]) < len(right[0]) else (right[0], left[0])
    large.update(small)
    return large, left[1] and right[1]

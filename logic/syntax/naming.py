"""Choosing names for bound variables: the user's own, unless that would capture."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict

from logic.kernel.terms import Def, Free, Term, Var, Vector
from logic.scalars import Float, Rational, Scalar
from logic.scalars.columns import Sparse
from logic.scalars.printing import show
from logic.syntax.words import NAME


class Names:
    """The names of a term's binders, in the order in which a printer meets them.

    A binder is renamed only if its scope has another use of its name: an outer variable, a
    free one, a definition, or a word in a scalar. Leaves are numbered from left to right, so
    that a scope is an interval and the question is one bisection.
    """

    def __init__(self, root: Term, *, keep_definitions: bool) -> None:
        self._uses: defaultdict[str | int, list[int]] = defaultdict(list)
        self._scopes: list[list[int]] = []
        self._holders: defaultdict[str, list[int]] = defaultdict(list)
        self._suffixes: defaultdict[str, int] = defaultdict(int)
        self._entered = 0
        self._survey(root, keep_definitions)

    def _survey(self, root: Term, keep_definitions: bool) -> None:
        uses, scopes = self._uses, self._scopes
        enclosing: list[int] = []
        words: dict[int, set[str]] = {}
        clock = 0
        pending: list[Term | bool] = [root]
        while pending:
            term = pending.pop()
            clock += 1
            if term is True:
                enclosing.append(len(scopes))
                scopes.append([clock])
            elif term is False:
                scopes[enclosing.pop()].append(clock)
            elif type(term) is Var:
                if term.label < len(enclosing):
                    uses[enclosing[-1 - term.label]].append(clock)
            elif type(term) is Free or (keep_definitions and type(term) is Def):
                uses[term.label].append(clock)
            else:
                if enclosing and term.label is not None:
                    if id(term.label) not in words:
                        words[id(term.label)] = _words(term)
                    for word in words[id(term.label)]:
                        uses[word].append(clock)
                for k in range(len(term.parts) - 1, -1, -1):
                    pending += (False, term.parts[k], True) if term.binds[k] else (term.parts[k],)

    def enter(self, hint: str) -> str:
        """The name of the next binder."""
        binder = self._entered
        self._entered += 1
        name = hint
        while self._captures(name, *self._scopes[binder]):
            stem = hint.rstrip("0123456789")
            self._suffixes[stem] += 1
            name = f"{stem}{self._suffixes[stem]}"
            if name in ("sup1", "sup2"):
                name = hint
        self._holders[name].append(binder)
        return name

    def leave(self, name: str) -> None:
        self._holders[name].pop()

    def _captures(self, name: str, start: int, end: int) -> bool:
        owners: list[str | int] = [name, *self._holders[name][-1:]]
        for owner in owners:
            uses = self._uses.get(owner, ())
            k = bisect_left(uses, start)
            if k < len(uses) and uses[k] < end:
                return True
        return False


def _words(term: Term) -> set[str]:
    """The names that printing the term's scalars will use."""
    scalars: list[Scalar] = []
    if type(term) is Vector:
        column = term.label[1]
        if not isinstance(column, Sparse):
            return {"i", "zero"}
        scalars = [value for _, value in column.items()]
    elif isinstance(term.label, Scalar):
        scalars = [term.label]
    found = {"zero"} if type(term) is Vector else set()
    for scalar in scalars:
        if isinstance(scalar, Float):
            found |= {"i"} if scalar.value.imag else set()
        elif not isinstance(scalar, Rational):
            found.update(re.findall(rf"(?<![\w.]){NAME}", show(scalar)))
    return found

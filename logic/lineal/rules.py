"""The one-step rules: system L of Definition 13, or without its conditions (*) to (***)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain, combinations, product
from operator import attrgetter

from logic.lineal.limits import Budget
from logic.lineal.terms import (
    NULL,
    App,
    Lam,
    Null,
    Scaled,
    Sum,
    Term,
    bare,
    is_base,
    summands,
    total,
)
from logic.scalars import ONE, Scalar
from logic.support.rewriting import substitute
from logic.support.walks import fold

Contractions = Iterator[tuple[str, Term]]


class Rules:
    """`restricted` is true for L; false for V, V′ and the vectorial calculus."""

    def __init__(self, budget: Budget, *, restricted: bool) -> None:
        self.budget = budget
        self.restricted = restricted
        self._normal: dict[Hashable, tuple[bool, Term]] = {}

    def contract(self, term: Term) -> Contractions:
        """Every way to apply a rule at the root, modulo associativity and commutativity."""
        term = bare(term)
        self.budget.spend(2)
        if type(term) is Scaled:
            yield from self._product(term.label, term.parts[0])
        elif type(term) is Sum:
            yield from self._sum(summands(term))
        elif type(term) is App:
            yield from self._application(*term.parts)

    def is_normal(self, root: Term) -> bool:
        if known := self._normal.get(root.identity):
            return known[0]
        return fold(root, self._is_normal, _operands, key=attrgetter("identity"), done=self._normal)

    def _is_normal(self, term: Term, inside: list[bool]) -> bool:
        self.budget.spend(1 + len(inside))
        return all(inside) and next(self.contract(term), None) is None

    def _finite(self, term: Term) -> bool:
        """The conditions (*), (**) and (***): the term is closed and normal."""
        return not self.restricted or (term.closed and self.is_normal(term))

    def _scaled(self, scalar: Scalar, term: Term) -> Term:
        return Scaled((term,), self.budget.pay_for(scalar))

    def _product(self, a: Scalar, u: Term) -> Contractions:
        inner = bare(u)
        if not a:
            yield "E-zero-times", NULL
        if a == ONE:
            yield "E-one-times", u
        if type(inner) is Null:
            yield "E-times-zero", NULL
        elif type(inner) is Scaled:
            yield "E-times-times", self._scaled(a * inner.label, inner.parts[0])
        elif type(inner) is Sum:
            for halves in self._splits(inner):
                yield "E-times-plus", total(Scaled((half,), a) for half in halves)

    def _application(self, function: Term, argument: Term) -> Contractions:
        if type(head := bare(function)) is Lam and is_base(bare(argument)):  # (****)
            yield "B", substitute(head.parts[0], [argument], self.budget.spend)
        sides: list[tuple[str, Term, Callable[[Term], Term]]] = [
            ("left", head, lambda u: App((u, argument))),
            ("right", bare(argument), lambda u: App((function, u))),
        ]
        yield from ((f"A-zero-{side}", NULL) for side, u, _ in sides if type(u) is Null)
        for side, u, applied in sides:
            if type(u) is Scaled and self._finite(u.parts[0]):  # (***)
                yield f"A-times-{side}", Scaled((applied(u.parts[0]),), u.label)
            elif type(u) is Sum and self._finite(u):  # (**)
                for halves in self._splits(u):
                    yield f"A-plus-{side}", total(map(applied, halves))

    def _sum(self, terms: list[Term]) -> Contractions:
        self.budget.spend(len(terms))
        places: defaultdict[Term, list[int]] = defaultdict(list)
        multiples: defaultdict[Term, list[int]] = defaultdict(list)
        for k, term in enumerate(terms):
            places[term].append(k)
            if type(inner := bare(term)) is Scaled:
                multiples[inner.parts[0]].append(k)

        def replaced(used: Sequence[int], *results: Term) -> Term:
            self.budget.spend(len(terms))
            first, gone = min(used), set(used)
            after = (term for k, term in enumerate(terms) if k > first and k not in gone)
            return total([*terms[:first], *results, *after])

        if NULL in places:
            yield "E-plus-zero", replaced(places[NULL][:1])
        for u, found in multiples.items():
            if not self._finite(u):  # (*)
                continue
            scalars = {k: bare(terms[k]).label for k in found}
            for j, k in combinations(found, 2):
                yield "F-both", replaced([j, k], self._scaled(scalars[j] + scalars[k], u))
            # If u is a sum, its terms may be anywhere among the others.
            needed = Counter(summands(u))
            if all(len(places.get(term, ())) >= count for term, count in needed.items()):
                copy = [k for term, count in needed.items() for k in places[term][:count]]
                for k in found:
                    yield "F-one", replaced([k, *copy], self._scaled(scalars[k] + ONE, u))
        repeated = [found for u, found in places.items() if len(found) > 1 and self._finite(u)]
        for used in _doubles(repeated):
            self.budget.spend(len(used))
            if self._finite(u := total(terms[k] for k in used[::2])):  # (*)
                yield "F-neither", replaced(used, self._scaled(ONE + ONE, u))

    def _splits(self, term: Term) -> Iterator[tuple[Term, Term]]:
        """The ways to read a sum as u + v, starting with its two halves."""
        terms = summands(term)
        middle = len(terms) // 2
        for size in chain([middle], range(1, middle)):
            for chosen in map(set, combinations(range(len(terms)), size)):
                self.budget.spend(len(terms))
                if 2 * size < len(terms) or 0 in chosen:
                    left = total(u for k, u in enumerate(terms) if k in chosen)
                    yield left, total(u for k, u in enumerate(terms) if k not in chosen)


def _operands(term: Term) -> Sequence[Term]:
    return bare(term).operands()


def _doubles(repeated: list[list[int]]) -> Iterator[list[int]]:
    """The ways to find u + u, given the places of equal terms. Twins are adjacent."""
    for size in range(1, len(repeated) + 1):
        for groups in combinations(repeated, size):
            for ends in product(*(range(2, len(group) + 1, 2) for group in groups)):
                yield [k for group, end in zip(groups, ends, strict=True) for k in group[:end]]

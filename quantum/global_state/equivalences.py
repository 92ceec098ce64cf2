"""The equivalences of Definition 3 and the standard form of Fact 1. α is built into terms."""

from collections.abc import Container, Iterator, Mapping
from itertools import count
from operator import attrgetter

from logic.support.recursion import Recursion, run
from logic.support.rewriting import flatten, transform
from quantum.global_state.limits import Budget
from quantum.global_state.terms import NAME, NU, RHO, VARIABLE, Term

_has_names = attrgetter("has_names")


def extruded(term: Term) -> tuple[Term, list[str]]:
    """σ and γ: the term without its ρ, and the locations that occur in it, in order."""
    bound = set()

    def lift(node: Term) -> Term:
        if node.form != RHO:
            return node
        bound.add(node.label)
        return node.parts[0]

    body = transform(term, _has_names, lift)
    return body, [name for name in names_in(body) if name in bound]


def names_in(term: Term) -> dict[str, Term]:
    """The first occurrence of each location or free variable, from left to right."""
    found: dict[str, Term] = {}
    for node in flatten(term, lambda node, _: node, parts=_parts_with_names):
        if node.form == NAME:
            found.setdefault(node.label, node)
    return found


def _parts_with_names(term: Term) -> list[Term]:
    return [part for part in term.parts if part.has_names]


def under_rho(body: Term, locations: Container[str]) -> Term:
    """A term without ρ, under one ρ for each of the locations that occurs in it."""
    for name in reversed(names_in(body)):
        if name in locations:
            body = Term(RHO, (body,), name)
    return body


def standard_form(term: Term) -> Term:
    """The one term of its class: every ρ outermost, and adjacent binders in order of use."""
    body, locations = extruded(term)
    return under_rho(_commuted(body), set(locations))


def location_names(taken: Container[str], first: int = 1) -> Iterator[str]:
    return (name for number in count(first) if (name := f"l{number}") not in taken)


def renumbered(term: Term) -> tuple[Term, dict[str, str]]:
    """The standard form with its locations called l1, l2, …, and the new name of each."""
    body, locations = extruded(term)
    names = dict(zip(locations, location_names(()), strict=False))
    return under_rho(_commuted(_renamed(body, names)), set(names.values())), names


def _renamed(body: Term, names: Mapping[str, str]) -> Term:
    def rename(node: Term) -> Term:
        changes = node.form == NAME and node.label in names
        return node.with_label(names[node.label]) if changes else node

    return transform(body, _has_names, rename)


def _commuted(root: Term) -> Term:
    """ξ: in each run of adjacent ν, the variable that is used first is bound first."""
    budget = Budget("finding the standard form", root.weight)
    closed: dict[int, Term] = {}
    # For each enclosing binder: the level at which its run starts, and the run's order so far.
    runs: list[tuple[int, dict[int, int]]] = []

    def visit(term: Term) -> Recursion[Term]:
        budget.spend()
        if id(term := term.exposed) in closed:
            return closed[id(term)]
        if term.form == VARIABLE:
            level = len(runs) - 1 - term.label
            start, order = runs[level]
            moved = start + order.setdefault(level, len(order))
            return term.with_label(len(runs) - 1 - moved)
        result: Term = yield (run_of_nu(term) if term.form == NU else other(term))
        if not term.reach:
            closed[id(term)] = result
        return result

    def run_of_nu(term: Term) -> Recursion[Term]:
        start, nodes = len(runs), []
        order: dict[int, int] = {}
        while term.form == NU:
            nodes.append(term)
            runs.append((start, order))
            term = term.parts[0].exposed
        body: Term = yield visit(term)
        unused = [level for level in range(start, len(runs)) if level not in order]
        del runs[start:]
        for level in reversed([*order, *unused]):
            body = nodes[level - start].with_parts([body])
        return body

    def other(term: Term) -> Recursion[Term]:
        depth, parts = len(runs), []
        for place, part in enumerate(term.parts):
            runs.extend((depth + k, {}) for k in range(term.binds[place]))
            parts.append((yield visit(part)))
        del runs[depth:]
        return term.with_parts(parts) if parts else term

    return run(visit(root))

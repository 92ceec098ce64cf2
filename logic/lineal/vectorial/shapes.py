"""What several unit types have in common (anti-unification)."""

from __future__ import annotations

from collections.abc import Sequence

from logic.lineal.types import Arrow, Forall, Superposition, Type
from logic.lineal.vectorial.unification import Solver
from logic.support.recursion import Recursion


def common_shape(given: Sequence[Type], solver: Solver) -> Recursion[Type | None]:
    """A unit type with unknowns, of which each of the given ones is an instance."""
    known: dict[tuple[Type, ...], Type | None] = {}

    def shape(nodes: tuple[Type, ...]) -> Recursion[Type | None]:
        solver.budget.spend(len(nodes))
        if len(set(nodes)) == 1:
            return nodes[0]
        if nodes not in known:
            forms, parts = {type(node) for node in nodes}, []
            if forms in ({Arrow}, {Forall}):
                for column in zip(*(node.parts for node in nodes), strict=True):
                    parts.append((yield shape(column)))
            if parts and all(parts):
                known[nodes] = nodes[0].with_parts(tuple(parts))
            else:
                # An unknown stands for a unit type, which cannot mention a quantifier around it.
                hidden = Superposition in forms or any(node.reach for node in nodes)
                known[nodes] = None if hidden else solver.unknown()
        return known[nodes]

    return shape(tuple(given))

"""What several unit types have in common (anti-unification)."""

from __future__ import annotations

from collections.abc import Sequence

from logic.lineal.types import Arrow, Forall, Superposition, Type
from logic.lineal.vectorial.unification import Solver
from logic.support.walks import fold


def common_shape(given: Sequence[Type], solver: Solver) -> Type | None:
    """A unit type with unknowns, of which each of the given ones is an instance."""

    def columns(nodes: tuple[Type, ...]) -> list[tuple[Type, ...]]:
        solver.budget.spend(len(nodes))
        alike = len(set(nodes)) > 1 and {type(node) for node in nodes} in ({Arrow}, {Forall})
        return list(zip(*(node.parts for node in nodes), strict=True)) if alike else []

    def shape(nodes: tuple[Type, ...], parts: list[Type | None]) -> Type | None:
        if len(set(nodes)) == 1 or (parts and all(parts)):
            return nodes[0].with_parts(tuple(parts)) if parts else nodes[0]
        # An unknown stands for a unit type, which cannot mention a quantifier around it.
        hidden = any(type(node) is Superposition or node.reach for node in nodes)
        return None if hidden else solver.unknown()

    return fold(tuple(given), shape, columns, key=tuple)

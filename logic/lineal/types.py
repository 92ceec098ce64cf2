"""The types of the vectorial calculus, each kept in the canonical form of Corollary 5.3.

A type is a unit type, or a `Superposition` of distinct unit types that is not `1 * U`.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence

from logic.lineal.limits import Budget
from logic.lineal.nodes import FREE, INEXACT, SCALED, Identity, Index, Node, walk
from logic.scalars import ONE, Scalar
from logic.support.rewriting import rewrite, substitute


class Type(Node):
    """`==` is the paper's equivalence, and `str(T)` parses back to `T`."""

    __slots__ = ()
    parts: tuple[Type, ...]


class Bound(Index, Type):
    __slots__ = ()


class Atom(Type):
    """A free type variable."""

    __slots__ = ()
    feature = FREE

    @property
    def name(self) -> str:
        return str(self.label)


class Arrow(Type):
    __slots__ = ()


class Forall(Type):
    """`label` is a hint for printing."""

    __slots__ = ()
    binds = (1,)


class Superposition(Type):
    """`label` has a coefficient for each part. A part stays even if its coefficient is 0."""

    __slots__ = ()
    label: tuple[Scalar, ...]
    feature = SCALED

    def __init__(self, parts: tuple[Type, ...], label: tuple[Scalar, ...]) -> None:
        super().__init__(parts, label)
        if any(a.kind != "exact" for a in label):
            self.features |= INEXACT

    def with_parts(self, parts: tuple[Type, ...]) -> Type:
        return superpose(zip(self.label, parts, strict=True))

    def signature(self, operands: list[Identity]) -> Hashable:
        return Superposition, frozenset(zip(self.label, operands, strict=True))


IDENTITY = Forall((Arrow((Bound(), Bound())),), "X")


def components(whole: Type) -> Sequence[tuple[Scalar, Type]]:
    if type(whole) is Superposition:
        return list(zip(whole.label, whole.parts, strict=True))
    return [(ONE, whole)]


def units(whole: Type) -> Sequence[Type]:
    return whole.parts if type(whole) is Superposition else [whole]


def superpose(terms: Iterable[tuple[Scalar, Type]], budget: Budget | None = None) -> Type:
    """The canonical form of a sum of one or more multiples of types."""
    found = []
    for a, whole in terms:
        for b, unit in components(whole):
            product = b if a is ONE else a if b is ONE else a * b
            found.append((budget.pay_for(product) if budget else product, unit))
    if len(found) > 1:
        merged: dict[Identity, tuple[Scalar, Type]] = {}
        for a, unit in found:
            known = merged.get(unit.identity)
            merged[unit.identity] = (known[0] + a, known[1]) if known else (a, unit)
        found = list(merged.values())
    if len(found) == 1 and (found[0][0] is ONE or found[0][0] == ONE):
        return found[0][1]
    return Superposition(tuple(unit for _, unit in found), tuple(a for a, _ in found))


def atoms(*wholes: Type) -> list[Atom]:
    return list(dict.fromkeys(node for node in walk(wholes, FREE) if isinstance(node, Atom)))


def replace_atoms(whole: Type, values: Mapping[Atom, Type], budget: Budget) -> Type:
    def change(node: Type, _: int) -> Type:
        return values.get(node, node) if isinstance(node, Atom) else node

    return rewrite(whole, _has_atoms, change, budget.spend) if values else whole


def _has_atoms(node: Type, _: int) -> int:
    return node.features & FREE


def quantifiers(unit: Type) -> list[str]:
    """The names of the quantifiers in front."""
    names = []
    while type(unit) is Forall:
        names.append(unit.label)
        unit = unit.parts[0]
    return names


def substitute_under(unit: Type, values: Sequence[Type], budget: Budget) -> Type:
    """Put values for the first quantifiers of a unit type."""
    budget.spend(len(values))
    for _ in values:
        unit = unit.parts[0]
    return substitute(unit, values, budget.spend) if values else unit


def quantify(whole: Type, variables: Sequence[Atom], budget: Budget | None = None) -> Type:
    """Bind the variables in front of each unit type."""
    if not variables:
        return whole
    places = {variable: k for k, variable in enumerate(reversed(variables))}

    def change(node: Type, depth: int) -> Type:
        return (
            Bound((), depth + places[node]) if isinstance(node, Atom) and node in places else node
        )

    found = []
    for a, unit in components(whole):
        unit = rewrite(unit, _has_atoms, change, budget.spend if budget else None)
        for variable in reversed(variables):
            unit = Forall((unit,), variable.name)
        found.append((a, unit))
    return superpose(found)


def instantiate(whole: Type, values: Sequence[Type], budget: Budget) -> Type:
    """Put the same values for the first quantifiers of each unit type."""
    if not values:
        return whole
    return superpose((a, substitute_under(unit, values, budget)) for a, unit in components(whole))

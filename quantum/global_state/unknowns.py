"""Types with unknown parts, as graphs that the kernel's unifier works on.

Its connectives have two parts, so ◇A has the Q that ν binds as its first, and A as its second.
The first part of an arrow is a PARAMETER, with the type as both parts: it stands for the bound
variable, which may be classical in one function from B and affine in another.
"""

from collections.abc import Container, Hashable
from typing import TypeAlias, cast

from logic.elaboration.unification import Meta, Type, find
from logic.support.walks import fold
from logic.terms.atoms import fresh_atoms
from quantum.global_state.props import BIT, DIAMOND, Prop

Node: TypeAlias = Meta
PARAMETER = "parameter"


def resolved(node: Type) -> Node:
    return cast(Node, find(node))


def new_parameter(domain: Node) -> Node:
    return Node(PARAMETER, (domain, domain))


def type_of(variable: Type) -> Node:
    node = resolved(variable)
    return resolved(node.parts[0]) if node.head == PARAMETER else node


def parts_of(node: Node) -> list[Node]:
    """As they are written: without the Q of ◇, and with the type of a parameter."""
    return [type_of(part) for part in node.parts[node.head == DIAMOND :]]


class Namer:
    """Turns acyclic graphs into types, with a new atom for each unknown."""

    def __init__(self, atoms: Container[str]) -> None:
        self._props: dict[Hashable, tuple[Prop, Node]] = {}
        names = (atom.head for atom in fresh_atoms(()))
        self._names = (name for name in names if name not in atoms and name[0] != BIT)

    def prop(self, root: Node) -> Prop:
        def build(node: Node, parts: list[Prop]) -> Prop:
            return Prop(node.head or next(self._names), tuple(parts))

        return fold(type_of(root), build, parts_of, done=self._props)

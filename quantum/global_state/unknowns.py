"""Types with unknown parts, as graphs that the kernel's unifier works on.

Its connectives have two parts, so ◇A has the Q that ν binds as its first, and A as its second.
The first part of an arrow is a PARAMETER, with the type as both parts: it stands for the bound
variable, which may be classical in one function from B and affine in another.
"""

from collections.abc import Container, Iterator
from itertools import count
from string import ascii_uppercase
from typing import TypeAlias, cast

from logic.elaboration.unification import Meta, Type, find
from logic.support.recursion import Recursion, run
from quantum.global_state.props import BIT, DIAMOND, QUBIT, Prop

Node: TypeAlias = Meta
PARAMETER = "parameter"


def resolved(node: Type) -> Node:
    return cast(Node, find(node))


def new_parameter(domain: Node) -> Node:
    return Node(PARAMETER, domain, domain)


def type_of(variable: Type) -> Node:
    node = resolved(variable)
    return resolved(node.parts[0]) if node.head == PARAMETER else node


class Namer:
    """Turns acyclic graphs into types, with a new atom for each unknown."""

    def __init__(self, atoms: Container[str]) -> None:
        self._props: dict[Node, Prop] = {}
        self._names = (name for name in _letters() if name not in atoms)

    def prop(self, root: Node) -> Prop:
        def convert(part: Type) -> Recursion[Prop]:
            if (node := type_of(part)) not in self._props:
                parts = []
                for inner in node.parts[node.head == DIAMOND :]:
                    parts.append((yield convert(inner)))
                self._props[node] = Prop(node.head or next(self._names), tuple(parts))
            return self._props[node]

        return run(convert(root))


def _letters() -> Iterator[str]:
    for lap in count():
        yield from (f"{c}{lap or ''}" for c in ascii_uppercase if c not in (BIT, QUBIT))

"""Which values may be copied. This is where no-cloning is enforced.

A variable that is used twice is classical. So is then all that its value may hold: both sides
of a pair, and every variable captured by a λ or ν that has its type. If a λ binds it, so is
every variable that its argument uses. A qubit never is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from logic.errors import LinearityError, Span
from logic.support.walks import fold
from quantum.global_state.limits import Budget
from quantum.global_state.props import ARROW, BIT, DIAMOND, PRODUCT, QUBIT, show_prop
from quantum.global_state.unknowns import PARAMETER, Namer, Node, parts_of, resolved, type_of

# What an affine hypothesis of the context is taken to hold. No user's type has this name.
AFFINE_HYPOTHESIS = "affine"
# Kleene's truth values: "and" is the least of two, and "or" the greatest.
_FALSE, _OPEN, _TRUE = -1, 0, 1


class Held(NamedTuple):
    """A variable that a closure captures, or that an argument uses if `in_argument`."""

    node: Node
    name: str
    span: Span | None
    in_argument: bool = False


class Copy(NamedTuple):
    """Why a variable is classical: its first two uses, or only one if it was declared so.

    `through` is the use of the definition in which this happens, if any.
    """

    name: str
    uses: tuple[Span | None, ...]
    through: Span | None = None


class Scheme(NamedTuple):
    """The type of a closed term, with all that its copying and capturing ask of that type."""

    node: Node
    copies: list[tuple[Node, Copy]]
    closures: list[tuple[Node, list[Held]]]


class Copying:
    """Collects copies and closures while types are unknown; `solve` then judges them.

    An argument counts as a closure, whose node is the parameter that it is passed to.
    """

    def __init__(self, budget: Budget) -> None:
        self.copies: list[tuple[Node, Copy]] = []
        self.closures: list[tuple[Node, list[Held]]] = []
        self.classical: dict[Node, Copy] = {}
        self._budget = budget
        self._held: defaultdict[Node, list[Held]] = defaultdict(list)
        self._truths: dict[Hashable, tuple[int, Node]] = {}

    def solve(self, namer: Namer) -> None:
        for node, held in self.closures:
            self._held[resolved(node)] += held
        for start, copy in self.copies:
            pending: list[tuple[Node, Held | None]] = [(start, None)]
            while pending:
                node, through = pending.pop()
                if (node := resolved(node)) in self.classical:
                    continue
                self.classical[node] = copy
                pending += self._contents(node, through)
                if _is_affine(node) or (node.head == ARROW and self._truth(node) == _FALSE):
                    raise _duplication(copy, through, start, node, namer)

    def scheme(self, root: Node, namer: Namer) -> Scheme:
        """What later uses of a closed term of type `root` must respect.

        They can only tell us more about the nodes of that type, so all others are summed up.
        """
        visible = dict.fromkeys(node for node, _ in positions(root, self._budget))

        def ends(node: Node) -> object:
            """A key if the node may yet prove not to be classical, whatever it holds."""
            if node in visible:
                return node
            undecided = node.head == ARROW and self._truth(node) != _TRUE
            return namer.prop(node) if undecided or _is_affine(node) else None

        copies = {key: pair for pair in self.classical.items() if (key := ends(pair[0]))}
        closures = []
        for closure in visible:
            found: dict[object, Held] = {}
            seen, pending = {closure}, list(self._held.get(closure, ()))
            while pending:
                self._budget.spend()
                held = pending.pop()
                if (node := resolved(held.node)) in seen or node.head == BIT:
                    continue
                seen.add(node)
                if key := ends(node):
                    found[key] = held
                if node not in visible:
                    pending += [
                        (inner or held)._replace(node=part)
                        for part, inner in self._contents(node, held)
                    ]
            if found:
                closures.append((closure, list(found.values())))
        return Scheme(root, list(copies.values()), closures)

    def _contents(self, node: Node, through: Held | None) -> Iterable[tuple[Node, Held | None]]:
        """The types of what a value of this type may hold, each with the variable to blame."""
        if node.head == PRODUCT:
            return [(resolved(part), through) for part in node.parts]
        # What an argument uses is to blame for all that it captures in turn.
        blamed = through if through and through.in_argument else None
        contents = [
            (held.node, held if held.in_argument else blamed or held)
            for held in self._held.get(node, ())
        ]
        # Last, so that it is judged first: a fault in the type itself is the plainer one.
        return [*contents, (type_of(node), through)] if node.head == PARAMETER else contents

    def _truth(self, root: Node) -> int:
        """The side condition of AxC: the type as a formula, with B and ◇ true and Q false.

        No closed term without `!` has a false type. An open one depends on an unknown.
        """

        def truth(node: Node, sides: list[int]) -> int:
            if node.head in (ARROW, PRODUCT):
                return max(-sides[0], sides[1]) if node.head == ARROW else min(sides)
            return {BIT: _TRUE, DIAMOND: _TRUE, QUBIT: _FALSE}.get(node.head or "", _OPEN)

        return fold(type_of(root), truth, parts_of, done=self._truths)


def positions(root: Node, budget: Budget) -> Iterator[tuple[Node, bool]]:
    """Each node of a type, with whether a term of that type gives it (true) or takes it."""
    seen, pending = set(), [(resolved(root), True)]
    while pending:
        if (position := pending.pop()) not in seen:
            seen.add(position)
            budget.spend()
            yield position
            node, gives = position
            for place in reversed(range(len(node.parts))):
                flips = node.head == ARROW and place == 0
                pending.append((resolved(node.parts[place]), gives != flips))


def _is_affine(node: Node) -> bool:
    """Q, or an atom, which may stand for Q."""
    return node.head not in (None, BIT) and not node.parts


def _duplication(
    copy: Copy, through: Held | None, copied: Node, culprit: Node, namer: Namer
) -> LinearityError:
    name, prop = copy.name, show_prop(namer.prop(culprit), width=200)
    labels = [(copy.through, f"this copies {name}")]
    if len(copy.uses) == 1:
        message = f"{name} cannot be in the classical context"
        labels.append((copy.uses[0], "used here"))
    else:
        message = f"{name} is used twice"
        labels += [(copy.uses[1], "used again here"), (copy.uses[0], "first used here")]
    if culprit.head == ARROW:
        reason = f"{prop} gives a qubit that no <> guards, so it is not a classical type"
    elif culprit.head == QUBIT:
        reason = "a qubit cannot be copied"
    elif culprit.head == AFFINE_HYPOTHESIS:
        reason = "an affine hypothesis cannot be copied"
    else:
        reason = f"the atom {prop} stands for any type, Q included"
    if through is None:
        whole = show_prop(namer.prop(copied), width=200)
        return LinearityError(message, *labels, notes=[f"{name} has type {whole}", reason])
    if through.in_argument:
        return LinearityError(
            f"{message}, but an argument that it needs uses {through.name}",
            *labels,
            (through.span, f"{through.name} is affine"),
            notes=[
                "an argument that is bound classically may use no affine hypothesis",
                "`let x = t in u` runs t first, and may copy a bit that it measures",
            ],
        )
    return LinearityError(
        f"{message}, but it holds {through.name}",
        *labels,
        (through.span, f"{through.name} is captured here"),
        notes=[f"copying {name} would copy {through.name}", reason],
    )

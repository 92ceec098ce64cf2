"""Proofs whose variables are objects, so that parts can be moved; and the terms they become."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeAlias

from logic import limits
from logic.kernel import props, terms
from logic.kernel.props import TOP, Prop
from logic.kernel.systems import System
from logic.kernel.terms import Binder, Term
from logic.scalars import rational
from logic.scalars.columns import sparse
from logic.search.clock import PROOF_NODES, Clock
from logic.support.budget import Budget
from logic.support.recursion import Recursion, run
from logic.support.walks import fold, nodes
from logic.terms.atoms import with_bound
from logic.terms.combinators import PAIRS, PROJECTIONS

FUNCTIONS, VALUES, PROPOSITIONS = "fgh", "xyzuvw", "XYZ"
_LISTED_ENTRIES = 8


class Variable:
    """A bound variable. It gets its index, and one of its `letters`, when it enters a term."""

    __slots__ = ("letters", "uses")

    def __init__(self, letters: str = VALUES) -> None:
        self.letters, self.uses = letters, 0


class Node(NamedTuple):
    """A form of term, with the variables that it binds from left to right.

    The label of ⊤-i is the vector proposition to prove. That of `t {A}` is A, with the variable
    for each atom that stands for one.
    """

    form: type[Term]
    parts: tuple[Any, ...] = ()
    variables: tuple[Variable, ...] = ()
    label: Any = None


Draft: TypeAlias = Term | Variable | Node


def variable_for(prop: Prop) -> Variable:
    return Variable(FUNCTIONS if prop.head == props.IMPLIES else VALUES)


def projection(pair: Draft, prop: Prop, side: int) -> Node:
    half = variable_for(prop.parts[side])
    return Node(PROJECTIONS[prop.head][side], (pair, half), (half,))


def spend_vector(vector: Draft, prop: Prop, body: Draft) -> Node:
    """The body, scaled by an entry of the vector."""
    while prop is not TOP:
        side = int(prop.parts[1].dimension < prop.parts[0].dimension)
        vector, prop = projection(vector, prop, side), prop.parts[side]
    return Node(terms.Scale, (vector, body))


def node_budget(most: int = PROOF_NODES) -> Budget:
    return Budget(most, "the proof that was found has more than the limit of {} nodes")


class Writer:
    """Turns one draft into a term."""

    def __init__(self, system: System, clock: Clock, most: int = PROOF_NODES) -> None:
        self._system, self._clock, self.nodes = system, clock, node_budget(most)
        self._levels: dict[Variable, int] = {}
        self._in_scope: Counter[str] = Counter()
        self._vectors: dict[Hashable, tuple[Term, Prop]] = {}
        self.free: set[str] = set()

    def term(self, draft: Draft) -> Term:
        return run(self._term(draft, 0))

    def _term(self, draft: Draft, depth: int) -> Recursion[Term]:
        self._clock.spend()
        self.nodes.spend()
        if isinstance(draft, Variable):
            return terms.Var((), depth - 1 - self._levels[draft])
        if not isinstance(draft, Node):
            self.free.add(draft.label)
            return draft
        if draft.form is terms.Star:
            return self._vector(draft.label)
        parts: list[Term] = []
        binders: list[Binder] = []
        for part, binds in zip(draft.parts, draft.form.binds, strict=True):
            bound = draft.variables[len(binders) : len(binders) + binds]
            for k, variable in enumerate(bound):
                self._levels[variable] = depth + k
                turn, letter = divmod(self._in_scope[variable.letters], len(variable.letters))
                binders.append(Binder(f"{variable.letters[letter]}{turn or ''}"))
                self._in_scope[variable.letters] += 1
            parts.append((yield self._term(part, depth + binds)))
            for variable in bound:
                self._in_scope[variable.letters] -= 1
        label = draft.label and self._annotation(draft.label[0], draft.label[1], depth)
        return draft.form(tuple(parts), label, tuple(binders))

    def _annotation(self, prop: Prop, generic: dict[Prop, Variable], depth: int) -> Prop:
        levels = {atom: self._levels[x] for atom, x in generic.items() if x in self._levels}
        self._clock.spend(len(generic) + sum(1 for _ in nodes(prop)) if generic else 0)
        return with_bound(prop, {atom: depth - 1 - level for atom, level in levels.items()})

    def _vector(self, shape: Prop) -> Term:
        one = rational(1) if self._system.scalars else None
        if one is not None and _LISTED_ENTRIES < shape.dimension <= limits.DIMENSION:
            return terms.vector(shape, sparse(shape.dimension, {0: one}))

        def filled(prop: Prop, halves: list[Term]) -> Term:
            self._clock.spend()
            return PAIRS[prop.head](tuple(halves)) if halves else terms.Star((), one)

        return fold(shape, filled, done=self._vectors)

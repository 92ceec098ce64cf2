"""The observer that reads one coordinate of a proof.

It is built by induction on the proposition, together with the basis vectors that it supplies
as arguments. Only ⊥ and ⟨⟩ can leave it without a proof to fill an unused side.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter

from logic.kernel.props import BOT, IMPLIES, OR, TENSOR, TOP, TRUTH, Prop
from logic.kernel.terms import (
    Absurd,
    App,
    Case,
    Inl,
    Inr,
    LetTensor,
    Prod,
    Scale,
    Tensor,
    Term,
    Unit,
    Var,
)
from logic.scalars import ZERO
from logic.support.recursion import Recursion, run
from logic.syntax.linear_maps import zero
from logic.terms.atoms import with_atoms
from logic.terms.combinators import IT, PAIRS, SIDES, function, projection
from logic.terms.shapes import vec
from matrices.decisions.denotation import Coordinate, leaf_counter
from matrices.proofs.vectors import basis_vector

_OUTER = Var((), 1)


class _NoProof(Exception):
    """A side that the coordinate does not meet needs a proof, and none is found."""


def observer(prop: Prop, coordinate: Coordinate) -> tuple[Term, Prop] | None:
    """A closed proof of A ⇒ ⊤, and A: `prop` with a vector proposition for each atom."""
    builder = _Builder(prop, coordinate)
    try:
        return function(run(builder.read(IT, prop, 0))), builder.instance(prop)
    except _NoProof:
        return None


def _entry(term: Term, shape: Prop, index: int) -> Recursion[Term]:
    if not shape.parts:
        return term
    side = int(index >= shape.parts[0].dimension)
    inner = yield _entry(IT, shape.parts[side], index - side * shape.parts[0].dimension)
    return projection(term, shape.head, side, inner)


class _Builder:
    def __init__(self, prop: Prop, coordinate: Coordinate) -> None:
        self.leaves = leaf_counter()
        # The two ends of each link share a basis vector that no other link of their atom has.
        self.links: Counter[str] = Counter()
        self.index: dict[int, int] = {}
        for leaf, source in sorted(coordinate):
            self.index[leaf] = 0
            if source is not None:
                atom = self.leaf_at(prop, leaf).head
                self.index[leaf] = self.index[source] = self.links[atom]
                self.links[atom] += 1
        self.met = sorted(self.index)
        self.fillers: dict[tuple[Prop, Prop | None], Term | None] = {}

    def leaf_at(self, prop: Prop, leaf: int) -> Prop:
        while prop.parts:
            side = int(leaf >= self.leaves(prop.parts[0]))
            prop, leaf = prop.parts[side], leaf - side * self.leaves(prop.parts[0])
        return prop

    def instance(self, prop: Prop) -> Prop:
        return with_atoms(prop, lambda atom: vec(self.links[atom.head] or 1))

    def position(self, prop: Prop, leaf: int) -> int:
        """Which basis vector the coordinate takes of an atom or a vector proposition."""
        return self.met[bisect_left(self.met, leaf)] - leaf if prop.parts else self.index[leaf]

    def side(self, prop: Prop, leaf: int) -> tuple[int, int]:
        """The side of a ∧, ⊙ or ∨ that the coordinate meets, and the first leaf of that side."""
        middle = leaf + self.leaves(prop.parts[0])
        return (0, leaf) if self.met[bisect_left(self.met, leaf)] < middle else (1, middle)

    def read(self, term: Term, prop: Prop, leaf: int) -> Recursion[Term]:
        """A proof of ⊤ that uses `term` once, and is its coordinate."""
        found: Term
        if prop.dimension or not prop.parts:
            found = yield _entry(term, self.instance(prop), self.position(prop, leaf))
        elif prop.head == IMPLIES:
            applied = App((term, (yield self.basis(prop.parts[0], leaf))))
            found = yield self.read(applied, prop.parts[1], leaf + self.leaves(prop.parts[0]))
        elif prop.head == TENSOR:
            left = yield self.read(_OUTER, prop.parts[0], leaf)
            right = yield self.read(IT, prop.parts[1], leaf + self.leaves(prop.parts[0]))
            found = LetTensor((term, Scale((left, right))), None, SIDES)
        else:
            side, first = self.side(prop, leaf)
            inner = yield self.read(IT, prop.parts[side], first)
            if prop.head != OR:
                return projection(term, prop.head, side, inner)
            if (use := (yield self.consumer(prop.parts[1 - side], TOP))) is None:
                raise _NoProof
            nothing = Prod((App((use, IT)),), ZERO)
            found = Case((term, *((nothing, inner) if side else (inner, nothing))), None, SIDES)
        return found

    def basis(self, prop: Prop, leaf: int) -> Recursion[Term]:
        """The closed proof whose coordinate is 1, and whose others are 0."""
        if prop.dimension or not prop.parts:
            return basis_vector(self.instance(prop), self.position(prop, leaf))
        if prop.head == IMPLIES:
            factor = yield self.read(IT, prop.parts[0], leaf)
            result = yield self.basis(prop.parts[1], leaf + self.leaves(prop.parts[0]))
            return function(Scale((factor, result)))
        if prop.head == TENSOR:
            left = yield self.basis(prop.parts[0], leaf)
            right = yield self.basis(prop.parts[1], leaf + self.leaves(prop.parts[0]))
            return Tensor((left, right))
        side, first = self.side(prop, leaf)
        inner = yield self.basis(prop.parts[side], first)
        if prop.head == OR:
            return (Inl, Inr)[side]((inner,))
        if (other := (yield self.filler(prop.parts[1 - side]))) is None:
            raise _NoProof
        nothing = Prod((other,), ZERO)
        return PAIRS[prop.head]((nothing, inner) if side else (inner, nothing))

    def filler(self, prop: Prop) -> Recursion[Term | None]:
        """Any closed proof of the proposition, if one is found."""
        if (key := (prop, None)) in self.fillers:
            return self.fillers[key]
        found = None
        if prop.dimension or not prop.parts:
            found = None if prop is BOT else Unit() if prop is TRUTH else zero(self.instance(prop))
        elif prop.head != IMPLIES:
            left, right = (yield self.filler(prop.parts[0])), (yield self.filler(prop.parts[1]))
            if prop.head == OR:
                found = Inl((left,)) if left else right and Inr((right,))
            elif left and right:
                found = PAIRS.get(prop.head, Tensor)((left, right))
        elif prop.parts[0] is prop.parts[1]:
            found = function(IT)
        elif refutation := (yield self.consumer(prop.parts[0], BOT)):
            found = function(Absurd((App((refutation, IT)),)))
        elif (use := (yield self.consumer(prop.parts[0], TOP))) and (
            result := (yield self.filler(prop.parts[1]))
        ):
            found = function(Scale((App((use, IT)), result)))
        self.fillers[key] = found
        return found

    def consumer(self, prop: Prop, goal: Prop) -> Recursion[Term | None]:
        """Any closed proof of `prop` ⇒ `goal`, which is ⊤ or ⊥, if one is found."""
        if (key := (prop, goal)) in self.fillers:
            return self.fillers[key]
        body: Term | None = None
        if prop is BOT:
            body = Absurd((IT,))
        elif prop.dimension or not prop.parts:
            readable = goal is TOP and prop is not TRUTH
            body = (yield _entry(IT, self.instance(prop), 0)) if readable else None
        elif prop.head == IMPLIES:
            argument = yield self.filler(prop.parts[0])
            if argument and (use := (yield self.consumer(prop.parts[1], goal))):
                body = App((use, App((IT, argument))))
        else:
            left = yield self.consumer(prop.parts[0], goal)
            right = yield self.consumer(prop.parts[1], goal)
            if prop.head == TENSOR:
                uses = [App((use, x)) for use, x in ((left, _OUTER), (right, IT)) if use]
                if goal is BOT and uses:
                    body = LetTensor((IT, Absurd((uses[0],))), None, SIDES)
                elif left and right:
                    body = LetTensor((IT, Scale(tuple(uses))), None, SIDES)
            elif prop.head != OR and (left or right):
                body = projection(IT, prop.head, int(not left), App((left or right, IT)))
            elif left and right:
                body = Case((IT, App((left, IT)), App((right, IT))), None, SIDES)
        self.fillers[key] = body and function(body)
        return self.fillers[key]

"""The observer that reads one coordinate of a proof.

It is built by induction on the proposition, together with the basis vectors that it supplies
as arguments. Only ⊥ and ⟨⟩ can leave it without a proof to fill an unused side.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from typing import NamedTuple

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
from logic.syntax.linear_maps import by_blocks, zero
from logic.terms.atoms import with_atoms
from logic.terms.combinators import IT, PAIRS, SIDES, function, projection
from logic.terms.shapes import basis_vector, vec
from matrices.decisions.denotation import Coordinate, leaf_counter

_OUTER = Var((), 1)


class _Part(NamedTuple):
    """Of the proposition. `leaf` is its first, or None if the coordinate does not meet it."""

    prop: Prop
    leaf: int | None = None


def observer(prop: Prop, coordinate: Coordinate) -> tuple[Term, Prop] | None:
    """A closed proof of A ⇒ ⊤, and A: `prop` with a vector proposition for each atom."""
    builder = _Builder(prop, coordinate)
    found = run(builder.built(_Part(prop, 0), TOP))
    return None if found is None else (found, builder.instance(prop))


class _Builder:
    """A part that the coordinate meets gets its basis vector, or the proof that reads it.

    For another part any proof will do, and is multiplied by 0. None says that none is found.
    """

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
        self.done: dict[tuple[_Part, Prop | None], Term | None] = {}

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

    def halves(self, whole: _Part) -> list[_Part]:
        (left, right), leaf = whole.prop.parts, whole.leaf
        if leaf is None:
            return [_Part(left), _Part(right)]
        middle = leaf + self.leaves(left)
        if whole.prop.head in (IMPLIES, TENSOR):
            return [_Part(left, leaf), _Part(right, middle)]
        if self.met[bisect_left(self.met, leaf)] < middle:
            return [_Part(left, leaf), _Part(right)]
        return [_Part(left), _Part(right, middle)]

    def built(self, part: _Part, goal: Prop | None = None) -> Recursion[Term | None]:
        """A closed proof of the part; or with a `goal`, which is ⊤ or ⊥, of part ⇒ goal."""
        if (part, goal) not in self.done:
            found = yield self.use(part, goal) if goal else self.proof(part)
            self.done[part, goal] = function(found) if found and goal else found
        return self.done[part, goal]

    def proof(self, part: _Part) -> Recursion[Term | None]:
        prop, leaf = part
        if prop is BOT or prop is TRUTH:
            return None if prop is BOT else Unit()
        if prop.dimension or not prop.parts:
            shape = self.instance(prop)
            return zero(shape) if leaf is None else basis_vector(shape, self.position(prop, leaf))
        left, right = halves = self.halves(part)
        if prop.head == IMPLIES:
            if leaf is None and left == right:
                return function(IT)
            if leaf is None and (refutation := (yield self.built(left, BOT))):
                return function(Absurd((App((refutation, IT)),)))
            use, result = (yield self.built(left, TOP)), (yield self.built(right))
            return function(Scale((App((use, IT)), result))) if use and result else None
        proofs = [(yield self.built(left)), (yield self.built(right))]
        if prop.head == OR:
            side = _side(halves, proofs)
            return (Inl, Inr)[side]((proofs[side],)) if proofs[side] else None
        return PAIRS.get(prop.head, Tensor)(_zeroed(halves, proofs)) if all(proofs) else None

    def use(self, part: _Part, goal: Prop) -> Recursion[Term | None]:
        """A proof of the goal from the innermost variable, which proves the part."""
        prop, leaf = part
        if prop is BOT:
            return Absurd((IT,))
        if prop.dimension or not prop.parts:
            if goal is BOT or prop is TRUTH:
                return None
            index = 0 if leaf is None else self.position(prop, leaf)
            return by_blocks(self.instance(prop), {index: IT})
        left, right = halves = self.halves(part)
        if prop.head == IMPLIES:
            argument, use = (yield self.built(left)), (yield self.built(right, goal))
            return App((use, App((IT, argument)))) if argument and use else None
        first, second = (yield self.built(left, goal)), (yield self.built(right, goal))
        uses = [first and App((first, _OUTER if prop.head == TENSOR else IT))]
        uses.append(second and App((second, IT)))
        if prop.head == OR:
            return Case((IT, *_zeroed(halves, uses)), None, SIDES) if all(uses) else None
        if prop.head != TENSOR:
            side = _side(halves, uses)
            return projection(IT, prop.head, side, uses[side]) if uses[side] else None
        if goal is BOT and any(uses):
            return LetTensor((IT, Absurd((uses[0] or uses[1],))), None, SIDES)
        return LetTensor((IT, Scale(tuple(uses))), None, SIDES) if all(uses) else None


def _side(halves: list[_Part], proofs: list[Term]) -> int:
    """The one that the coordinate meets, or else the first that has a proof."""
    left, right = (half.leaf is not None for half in halves)
    return int(right or not (left or proofs[0]))


def _zeroed(halves: list[_Part], proofs: list[Term]) -> tuple[Term, ...]:
    """If the coordinate meets just one side, the other must add nothing to it."""
    met = [half.leaf is not None for half in halves]
    return tuple(x if met[k] or not any(met) else Prod((x,), ZERO) for k, x in enumerate(proofs))

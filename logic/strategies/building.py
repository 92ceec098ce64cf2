"""Turning a goal into a term, by following moves until no goal is left.

Nothing here calls the kernel's checker or reduction, so what is built can test them.
"""

from __future__ import annotations

from collections.abc import Callable

from hypothesis import strategies as st

from logic.kernel.props import TOP, Prop
from logic.kernel.systems import ATOMS, QUANTIFIED
from logic.kernel.terms import Ann, Binder, Def, Lam, Prod, Star, Sum, Term, TypeLam, Var, vector
from logic.scalars import Scalar
from logic.scalars.columns import column_of, sparse
from logic.search.drafts import Node, Variable
from logic.strategies.choosing import Chooser, choices
from logic.strategies.drafts import Draft, Goal
from logic.support.budget import Budget
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from logic.syntax.linear_maps import require_vector
from logic.terms.atoms import with_bound
from logic.terms.combinators import PAIRS

PROOF_NODES = 100_000
DENSE_ENTRIES = 32
# Hypothesis allows 100 nested draws, and the caller's strategies need some.
_DEEPEST_CHOICE = 24
_NAMES = [Binder(name) for name in "xyzuvw"]
_GENERIC_NAMES = [Binder(name) for name in "XYZ"]


@st.composite
def _nested(draw: st.DrawFn, rules: int, pending: list[Callable[[int], Term]]) -> Term:
    """Marks the choices of a subproof as one unit, which the shrinker can cut out or lift."""
    return pending.pop()(draw(choices(rules)))


class Builder:
    def __init__(
        self, chooser: Chooser, scalars: st.SearchStrategy[Scalar], *, abbreviations: bool = False
    ) -> None:
        self.chooser, self.scalars, self.abbreviations = chooser, scalars, abbreviations
        self._pending: list[Callable[[int], Term]] = []
        self._subproof = _nested(len(chooser.rules), self._pending)
        self._levels: dict[Variable, int] = {}
        self._generic: dict[Prop, int] = {}  # the level of the Λ that each atom stands for
        self._closed: dict[Prop, Term] = {}
        self._nodes = Budget(PROOF_NODES, "the proof has more than the limit of {} nodes")
        self._nesting = 0

    def scalar(self) -> Scalar | None:
        return self.chooser.draw(self.scalars) if self.chooser.system.scalars else None

    def vector(self, shape: Prop) -> Term:
        """A closed irreducible proof of a vector proposition."""
        dimension, chooser = require_vector(shape), self.chooser
        if not chooser.system.scalars:
            return fold(shape, lambda p, halves: PAIRS[p.head](tuple(halves)) if halves else Star())
        if dimension > DENSE_ENTRIES:
            places = [chooser.below(dimension) for _ in range(1 + chooser.below(DENSE_ENTRIES))]
            entries = {place: chooser.draw(self.scalars) for place in places}
            return vector(shape, sparse(dimension, entries))
        if self.abbreviations and shape.parts and chooser.below(2):
            return vector(shape, column_of([chooser.draw(self.scalars) for _ in range(dimension)]))
        if shape is TOP:
            return Star((), self.scalar())
        return PAIRS[shape.head](tuple(map(self.vector, shape.parts)))

    def proof(self, draft: Draft, fuel: float) -> Term:
        """`fuel` is how many rules may be chosen freely; the rest only finish the proof."""
        return run(self._term(draft, 0, fuel))

    def _term(self, draft: Draft, depth: int, fuel: float) -> Recursion[Term]:
        self._nodes.spend()
        if isinstance(draft, Term):
            return draft
        if isinstance(draft, Variable):
            return Var((), depth - 1 - self._levels[draft])
        if isinstance(draft, Node):
            return (yield from self._node(draft, depth, fuel))
        if fuel < 1 or self._nesting >= _DEEPEST_CHOICE:
            return (yield from self._solve(draft, depth, 0, None))
        self._nesting += 1
        self._pending.append(lambda choice: run(self._solve(draft, depth, fuel, choice)))
        term = self.chooser.draw(self._subproof)
        self._nesting -= 1
        return term

    def _node(self, node: Node, depth: int, fuel: float) -> Recursion[Term]:
        if node.form is Star and node.label is not None:
            return self.vector(node.label)
        label: Scalar | Prop | None = self.scalar() if node.form in (Star, Prod) else None
        names, outside = _NAMES, self._generic
        if node.form is TypeLam:
            names, self._generic = _GENERIC_NAMES, {**outside, node.label: depth}
        elif node.label is not None:
            label = self._written(node.label, depth)
        variables, parts, binders = iter(node.variables), [], []
        for part, binds in zip(node.parts, node.form.binds, strict=True):
            for level in range(depth, depth + binds):
                self._levels[next(variables)] = level
                binders.append(names[level % len(names)])
            parts.append((yield self._term(part, depth + binds, fuel)))
        self._generic = outside
        return node.form(tuple(parts), label, tuple(binders))

    def _written(self, prop: Prop, depth: int) -> Prop:
        return with_bound(prop, {atom: depth - 1 - at for atom, at in self._generic.items()})

    def _solve(self, goal: Goal, depth: int, fuel: float, choice: int | None) -> Recursion[Term]:
        if not choice and not goal.context and goal.prop.dimension:
            term = self.vector(goal.prop)
        else:
            move = self.chooser.move(goal, choice) if choice else self.chooser.last_move(goal)
            term = yield self._term(move.draft, depth, (fuel - 1) / max(1, len(move.goals)))
        return self._abbreviated(term, goal, depth) if self.abbreviations else term

    def _abbreviated(self, term: Term, goal: Goal, depth: int) -> Term:
        """Sometimes the term in a form that is not the paper's, or with a subterm shared."""
        choice = self.chooser.below(16)
        if choice == 15:
            return Ann((term,), self._written(goal.prop, depth))
        if choice == 14 and term.weight < 16:
            return Sum((term, term))
        if choice in (12, 13) and type(term) is Lam:
            return Lam(term.parts, self._written(goal.prop.parts[0], depth), term.binders)
        if choice >= 8 and not goal.context and term.closed:
            if term.features & QUANTIFIED:
                if (term.features | goal.prop.features) & ATOMS:
                    return term  # unfolding a definition would drop ascriptions that it needs
                term = Ann((term,), goal.prop)
            named = Def((term,), f"d{len(self._closed)}") if choice >= 11 else term
            return self._closed.setdefault(goal.prop, named)
        return term

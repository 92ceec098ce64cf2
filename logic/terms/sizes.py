"""How big a term is, and how much work that entitles it to."""

from __future__ import annotations

from collections.abc import Hashable

from logic import limits
from logic.kernel.props import SUP, Prop
from logic.kernel.terms import Ann, Case, Def, Measure, Pair, Star, Sum, Sup, Term, Unit, Vector
from logic.scalars.columns import Sparse
from logic.support.walks import fold, nodes

Depths = dict[Hashable, tuple[int, Prop]]


def size(root: Term) -> int:
    """μ of Definition 5.3. The forms for ⊙ weigh as those for ∧ and ∨ do.

    ⟨⟩ weighs as ⋆ does, and a form for ⊗, ! or ∀ one more than its parts together.
    """
    depths: Depths = {}

    def build(term: Term, parts: list[int]) -> int:
        form = type(term)
        if not parts:
            return 1 + depth(term.label[0], depths) if form is Vector else int(form in (Star, Unit))
        if form in (Sum, Pair, Sup, Case, Measure):
            parts[-2:] = [max(parts[-2:])]
        return sum(parts) + (form not in (Ann, Def))

    return fold(root, build)


def depth(prop: Prop, done: Depths | None = None) -> int:
    return fold(prop, lambda _, parts: 1 + max(parts, default=-1), done=done)


def earned_steps(root: Term, per_node: int = limits.STEPS_PER_NODE) -> int:
    """The work that a term of this size is allowed, above the fixed allowance."""
    return per_node * sum(map(_room, nodes(root)))


def _room(term: Term) -> int:
    """A packed vector counts as its entries, unless arrays do their arithmetic."""
    listed = type(term) is Vector and type(term.label[1]) is Sparse
    return 1 + term.label[1].stored // 8 if listed else 1


def qubit_levels(prop: Prop) -> tuple[int, Prop]:
    """How many times over the proposition is `A @ A`, and the last A."""
    count = 0
    while prop.head == SUP and prop.parts[0] is prop.parts[1]:
        count, prop = count + 1, prop.parts[0]
    return count, prop

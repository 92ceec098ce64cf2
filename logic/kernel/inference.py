"""The deduction rules of Figures 2 and 4, as far as they concern propositions.

How each rule divides its context is the separate question of `usage`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from logic import limits
from logic.diagnostics import wording as complaints
from logic.kernel.props import AND, BOT, IMPLIES, OR, SUP, TOP, Prop
from logic.kernel.systems import FREE
from logic.kernel.terms import (
    Absurd,
    Ann,
    App,
    Case,
    Def,
    Free,
    Fst,
    Inl,
    Inr,
    Lam,
    Measure,
    Pair,
    Prod,
    Scale,
    Snd,
    Star,
    Sum,
    Sup,
    Sup1,
    Sup2,
    Term,
    Var,
    Vector,
)
from logic.kernel.unification import Type, Unifier, Unknown, find, rebuild
from logic.terms.sizes import more_steps, require_modest

# A subterm, what it must prove, and the proposition of the variable that is bound in it.
Premise: TypeAlias = tuple[Term, Type, Type | None]


class Inference:
    """Finds the most general way in which a term proves a goal."""

    def __init__(self, context: Mapping[str, Type]) -> None:
        self.context = context
        self.unifier = Unifier()
        self.copied = 0

    def premises(self, term: Term, goal: Type, guess: Type = TOP) -> tuple[Premise, ...]:
        """One arm for each rule. The axiom for a bound variable is in `solve`.

        A right `guess` of what the first part proves saves work; it is checked like any other.
        """
        form, parts = type(term), term.parts
        if form is App:  # ⇒-e
            a = Unknown()
            return (parts[0], Unknown(IMPLIES, a, goal), None), (parts[1], a, None)
        if form is Sum:  # sum
            return (parts[0], goal, None), (parts[1], goal, None)
        if form is Fst or form is Snd or form is Sup1 or form is Sup2:  # ∧-e1, ∧-e2, ⊙-e1, ⊙-e2
            major = _with_head(AND if form is Fst or form is Snd else SUP, guess)
            chosen = major.parts[0 if form is Fst or form is Sup1 else 1]
            return (parts[0], major, None), (parts[1], goal, chosen)
        if form is Scale:  # ⊤-e
            return (parts[0], TOP, None), (parts[1], goal, None)
        if form is Star:  # ⊤-i(a)
            self.require(term, goal, TOP)
            return ()
        if form is Vector:  # ⊤-i(a), ∧-i and ⊙-i throughout
            self.require(term, goal, term.label[0])
            return ()
        if form is Pair or form is Sup:  # ∧-i, ⊙-i
            left, right = self.split(term, goal, AND if form is Pair else SUP)
            return (parts[0], left, None), (parts[1], right, None)
        if form is Lam:  # ⇒-i
            left, right = self.split(term, goal, IMPLIES)
            if term.label is not None:
                self.require(term, goal, Unknown(IMPLIES, term.label, right))
            return ((parts[0], right, left),)
        if form is Prod:  # prod(a)
            return ((parts[0], goal, None),)
        if form is Inl or form is Inr:  # ∨-i1, ∨-i2
            left, right = self.split(term, goal, OR)
            return ((parts[0], left if form is Inl else right, None),)
        if form is Case or form is Measure:  # ∨-e, ⊙-e
            major = _with_head(OR if form is Case else SUP, guess)
            left, right = major.parts
            return (parts[0], major, None), (parts[1], goal, left), (parts[2], goal, right)
        if form is Absurd:  # ⊥-e
            return ((parts[0], BOT, None),)
        if form is Free:  # ax
            if term.label not in self.context:
                raise complaints.unbound(term, self.context)
            self.require(term, goal, self.context[term.label])
            return ()
        if form is Ann:
            self.require(term, goal, term.label)
            return ((parts[0], term.label, None),)
        if form is Def:
            return ((parts[0], goal, None),)
        raise TypeError(f"no rule proves anything by a {form.__name__}")

    def require(self, term: Term, goal: Type, found: Type) -> None:
        if goal is not found and not self.unifier.unify(goal, found, term):
            self.refuse_circular()
            raise complaints.mismatch(term, goal, found)

    def split(self, term: Term, goal: Type, connective: str) -> tuple[Type, ...]:
        shape = _with_head(connective, goal)
        self.require(term, goal, shape)
        return shape.parts

    def refuse_circular(self) -> None:
        if (cause := self.unifier.circular()) is not None:
            raise complaints.circular(cause)

    def solve(self, root: Term, root_goal: Type) -> None:
        """Apply the rules until every premise is met, or raise a TypingError.

        A closed subterm that is named, ascribed or met a second time is solved apart and once:
        that interrupts the work in hand, which `waiting` keeps.
        """
        waiting = []
        pending: list[tuple[Term, Type, Type | None, int]] = [(root, root_goal, None, 0)]
        bound: dict[int, Type] = {}
        seen: set[int] = set()
        steps, allowed = 0, limits.CHECK_STEPS
        while pending:
            term, goal, hypothesis, depth = pending.pop()
            if hypothesis is not None:
                bound[depth] = hypothesis
                depth += 1
            if type(term) is Var:  # ax
                if goal is not (found := bound[depth - 1 - term.label]):
                    self.require(term, goal, found)
            elif not term.parts:
                self.premises(term, goal)
            elif term.reach or term.features & FREE or _first_meeting(term, seen):
                first = term.parts[0]
                is_bound = type(first) is Var and not term.binds[0]
                guess = bound[depth - 1 - first.label] if is_bound else TOP
                for part, part_goal, assumed in self.premises(term, goal, guess)[::-1]:
                    pending.append((part, part_goal, assumed, depth))
            elif (principal := term.recall(Inference) or term.recall(type(self))) is not None:
                self.require(term, goal, self.instance(term, principal))
            else:
                pending.append((term, goal, None, depth))
                own = Unknown()
                waiting.append((term, own, pending, bound, seen, self.unifier))
                bound, seen, self.unifier = {}, set(), Unifier()
                pending = [(*premise, 0) for premise in reversed(self.premises(term, own))]
            while not pending and waiting:
                self.refuse_circular()
                term, own, pending, bound, seen, self.unifier = waiting.pop()
                # Under its own class: the kernel never trusts what a subclass has found.
                term.remember(type(self), self.instance(term, own, atoms=type(term) is Def))
            steps += 1
            if steps + self.copied > allowed:
                allowed = more_steps(root, allowed, limits.CHECK_STEPS, "checking", 10)
        self.refuse_circular()

    def instance(self, proof: Term, principal: Type, *, atoms: bool = False) -> Type:
        """A copy with new unknowns. What is remembered is only ever copied, never unified."""
        if isinstance(principal, Prop) and not atoms:
            return principal
        copies: dict[Type, Type] = {}
        [copy] = rebuild([principal], lambda _: Unknown(), atoms=atoms, done=copies)
        require_modest(proof, len(copies))
        self.copied += len(copies) // 8
        return copy


def _with_head(connective: str, guess: Type) -> Type:
    """A proposition with this connective: the guess if it is one, else the most general."""
    if guess.head is None:
        guess = find(guess)
    return guess if guess.head == connective else Unknown(connective, Unknown(), Unknown())


def _first_meeting(term: Term, seen: set[int]) -> bool:
    """Whether a closed subterm is to be solved in place."""
    if type(term) is Def or type(term) is Ann or id(term) in seen:
        return False
    seen.add(id(term))
    return True

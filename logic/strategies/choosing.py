"""The random choices of a derivation: which rule comes next, and with which propositions.

Every move that is returned has goals that are known to have proofs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice
from typing import TypeVar

from hypothesis import strategies as st

from logic.kernel import terms
from logic.kernel.props import AND, BANG, BOT, FORALL, IMPLIES, OR, SUP, TENSOR, TOP, TRUTH, Prop
from logic.kernel.systems import System
from logic.search.drafts import Node, Variable
from logic.strategies.drafts import (
    Context,
    Draft,
    Goal,
    Move,
    apply_rule,
    closed_parts,
    divide,
    eliminate,
    eliminations,
    go_on,
    goals_in,
    instance,
    introductions,
    one_use,
    open_bang,
    open_tensor,
    without,
)
from logic.strategies.moves import known_provable, plain_moves, searched, trivial, weight
from logic.terms.atoms import with_bound
from logic.terms.combinators import PROJECTIONS

T = TypeVar("T")

# Past this weight a guess could be slow to decide, so only moves that need none are made.
_HEAVIEST_GUESSED = 12
_MOST_TRIED = 16
_ATOMS = (Prop("A"), Prop("B"), BOT, Prop("A"), Prop("C"))


@cache
def choices(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


class Chooser:
    """The first choice is always the simplest, so that a proof shrinks as its choices do."""

    def __init__(self, draw: st.DrawFn, system: System, *, measure: bool = False) -> None:
        self.draw, self.system, self.measure = draw, system, measure
        self.products = (AND, SUP) if system.sup else (AND,)
        self.rules: list[Callable[[Goal], Move | None]] = [
            *(self.plain, self.use, self.use, self.use, self.introduce, self.introduce),
            *(self.prod, self.prod, self.sum, self.sum, self.absurd, self.scale, self.scale),
            *(
                self.apply,
                self.apply,
                self.both_halves,
                self.project,
                self.project,
                self.case,
                self.case,
            ),
            *[self.measurement] * (4 * measure),
            *[self.reuse, self.let_bang, self.let_tensor, self.instantiate] * (2 * system.full),
            *[self.beside_truth] * system.full,
        ]
        self.heads = (IMPLIES, *self.products, OR, *[TENSOR, BANG, FORALL] * system.full)
        self.truth = [TRUTH] * system.full

    def below(self, count: int) -> int:
        return self.draw(choices(count)) if count > 1 else 0

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def prop(self, depth: int, leaves: Sequence[Prop], heads: Sequence[str] = ()) -> Prop:
        heads = heads or self.heads
        head = self.pick([None, None, *heads, *heads[: depth - 1]]) if depth > 0 else None
        if head is None:
            return self.pick(leaves)
        if head == BANG:
            return Prop(BANG, self.prop(depth - 1, leaves, heads))
        if head == FORALL:  # few have a proof unless they assume their variable
            x = Prop(f"·X{depth}")
            body = self.prop(depth - 1, [x, x, *leaves], heads)
            return _forall(x, self.pick([Prop(IMPLIES, x, body)] * 2 + [body]))
        return Prop(head, self.prop(depth - 1, leaves, heads), self.prop(depth - 1, leaves, heads))

    def leaves(self, *, atoms: bool) -> Sequence[Prop]:
        """Most propositions are over ⊤ alone, since only those have closed proofs to run."""
        return (TOP, *_ATOMS, *self.truth * 2) if atoms and self.below(3) == 2 else (TOP,)

    def consequence(self, context: Context, depth: int, leaves: Sequence[Prop]) -> Prop:
        """A proposition that the context proves."""
        assumed = [fact.prop for fact in context if not trivial(fact.prop)]
        halves = [part for prop in assumed for part in prop.parts if not part.reach]
        guess = self.prop(depth, [*leaves, *assumed, *halves])
        if self.holds(Goal(context, guess)):
            return guess
        if not assumed:
            return self.pick(
                [Prop(IMPLIES, guess, guess), Prop(OR, guess, TOP), Prop(IMPLIES, BOT, guess)]
            )
        if (len(assumed) == 1 or not self.system.linear) and not self.below(2):
            return self.pick(assumed)
        result = consumer = self.pick(leaves)
        for hypothesis in reversed(assumed):
            consumer = Prop(IMPLIES, hypothesis, consumer)
        return Prop(IMPLIES, consumer, result)

    def holds(self, *goals: Goal) -> bool:
        """Whether the goals are light enough to decide, and have proofs."""
        linear = self.system.linear
        return all(
            weight(g) <= _HEAVIEST_GUESSED and known_provable(g, linear=linear) for g in goals
        )

    def move(self, goal: Goal, choice: int) -> Move:
        """For a goal that has a proof, the first rule that applies from the chosen one onwards."""
        if goal.canonical and choice % 4 > 1:
            commuting = Goal(goal.context, goal.prop, canonical=True)
            form = terms.Sum if choice % 2 else terms.Prod
            return apply_rule(form, *[commuting] * len(form.binds))
        for rule in self.rules[choice:] if not goal.canonical else ():
            if move := rule(goal):
                return move
        return self.last_move(goal)

    def last_move(self, goal: Goal) -> Move:
        """A move to smaller goals."""
        return (self.introduce(goal) if goal.canonical else None) or self.plain(goal)

    def plain(self, goal: Goal) -> Move:
        linear = self.system.linear
        moves = (
            move
            for move in plain_moves(goal, linear=linear)
            if move.invertible or all(known_provable(g, linear=linear) for g in move.goals)
        )
        first = list(islice(moves, 4 if weight(goal) <= _HEAVIEST_GUESSED else 1))
        return self.pick(first) if first else searched(goal, self.system)

    def any_of(self, moves: Iterable[Move]) -> Move | None:
        sound = [move for move in moves if self.holds(*move.goals)]
        return self.pick(sound) if sound else None

    def division(self, context: Context) -> tuple[Context, Context]:
        """The contexts of the two premises of a multiplicative rule."""
        if not self.system.linear:
            return context, context
        return divide(context, self.below(2 ** len(context)))

    def introduce(self, goal: Goal) -> Move | None:
        moves = introductions(goal.context, goal.prop, linear=self.system.linear)
        return self.any_of(islice(moves, _MOST_TRIED))

    def use(self, goal: Goal) -> Move | None:
        if not goal.context:
            return None
        k = len(goal.context) - 1 - self.below(len(goal.context))
        fact = goal.context[k]
        rest = without(goal.context, k) if self.system.linear else goal.context
        if self.measure and fact.prop.head == SUP and self.below(2):
            return self.any_of(
                [eliminate(terms.Measure, fact.proof, fact.prop.parts, rest, goal.prop)]
            )
        divisions = [self.division(rest)] if fact.prop.head == IMPLIES else []
        return self.any_of(eliminations(fact, rest, goal.prop, divisions))

    def both_halves(self, goal: Goal) -> Move | None:
        """A sum of the two projections of a hypothesis, as in the proof of a matrix."""
        for k, fact in enumerate(goal.context):
            if fact.prop.head in PROJECTIONS:
                left, right = eliminations(fact, without(goal.context, k), goal.prop, ())
                both = Node(terms.Sum, (left.draft, right.draft))
                return self.any_of([Move(both, left.goals + right.goals)])
        return None

    def operand(self, context: Context, prop: Prop) -> Goal:
        return Goal(context, prop, canonical=bool(self.below(2)))

    def subject(self, context: Context, prop: Prop) -> Draft:
        """The full logics have many rules, so a sum or product is often put here outright."""
        form = self.pick([None, None, terms.Prod, terms.Sum]) if self.system.full else None
        if form is None:
            return self.operand(context, prop)
        return Node(form, (Goal(context, prop, canonical=True),) * len(form.binds))

    def prod(self, goal: Goal) -> Move:
        return apply_rule(terms.Prod, self.operand(goal.context, goal.prop))

    def sum(self, goal: Goal) -> Move:
        side = self.operand(goal.context, goal.prop)
        return apply_rule(terms.Sum, side, side)

    def scale(self, goal: Goal) -> Move:
        given, kept = self.division(goal.context)
        if not self.holds(Goal(given, TOP), Goal(kept, goal.prop)):
            given, kept = (), goal.context
        return apply_rule(terms.Scale, Goal(given, TOP), Goal(kept, goal.prop))

    def absurd(self, goal: Goal) -> Move | None:
        if all(trivial(fact.prop) for fact in goal.context):
            return None
        return self.any_of([apply_rule(terms.Absurd, Goal(self.division(goal.context)[0], BOT))])

    def guess(self, goal: Goal) -> Prop:
        """A proposition to cut on, over ⊤ and those of the goal."""
        known = (goal.prop, *(fact.prop for fact in goal.context))
        return self.prop(
            self.pick((1, 1, 2)), [TOP, *(p for p in known if not trivial(p)), *self.truth]
        )

    def lemma(self, goal: Goal) -> tuple[Context, Prop, Context]:
        """Γ, A and Δ, where Γ proves A, and Δ with A proves the goal."""
        (given, kept), lemma = self.division(goal.context), self.guess(goal)
        if self.holds(Goal(given, lemma), Goal(kept, Prop(IMPLIES, lemma, goal.prop))):
            return given, lemma, kept
        return goal.context, goal.prop, ()

    def apply(self, goal: Goal) -> Move:
        given, lemma, kept = self.lemma(goal)
        function = self.operand(kept, Prop(IMPLIES, lemma, goal.prop))
        return apply_rule(terms.App, function, Goal(given, lemma))

    def project(self, goal: Goal) -> Move:
        head, side = self.pick([(head, side) for head in self.products for side in (0, 1)])
        return self._cut(goal, PROJECTIONS[head][side], head, side)

    def case(self, goal: Goal) -> Move:
        return self._cut(goal, terms.Case, OR, 0)

    def measurement(self, goal: Goal) -> Move:
        return self._cut(goal, terms.Measure, SUP, 0)

    def reuse(self, goal: Goal) -> Move | None:
        uses = [one_use(fact) for fact in goal.context if fact.reusable]
        return self.any_of(go_on((*goal.context, use), goal.prop) for use in uses)

    def let_bang(self, goal: Goal) -> Move:
        (given, kept), bang = self.division(goal.context), Prop(BANG, self.guess(goal))
        if not self.holds(Goal(given, bang), Goal(kept, Prop(IMPLIES, bang, goal.prop))):
            given, kept, bang = (), goal.context, Prop(BANG, self.prop(1, [TOP], (IMPLIES, AND)))
        return open_bang(self.subject(given, bang), bang, kept, goal.prop)

    def let_tensor(self, goal: Goal) -> Move:
        given, lemma, kept = self.lemma(goal)
        (more, rest), other = self.division(kept), self.guess(goal)
        onward = Prop(IMPLIES, lemma, Prop(IMPLIES, other, goal.prop))
        if not self.holds(Goal(more, other), Goal(rest, onward)):
            more, rest, other = (), kept, TOP
        tensor = Prop(TENSOR, *self.pick([(lemma, other), (other, lemma)]))
        given += tuple(fact for fact in more if not fact.reusable or fact not in given)
        return open_tensor(self.subject(given, tensor), tensor, rest, goal.prop)

    def instantiate(self, goal: Goal) -> Move:
        """The goal as an instance of a ∀. If none has a proof, of one that binds nothing."""
        general = {part: _forall(part, goal.prop) for part in closed_parts(goal.prop)[:_MOST_TRIED]}
        sound = [pair for pair in general.items() if self.holds(Goal(goal.context, pair[1]))]
        witness, forall = self.pick(sound or [(TOP, Prop(FORALL, goal.prop))])
        subject = self.subject(goal.context, forall)
        return Move(instance(subject, forall, witness), goals_in(subject))

    def beside_truth(self, goal: Goal) -> Move:
        """⟨⟩ has no elimination, so the one way to be rid of it is to project it away."""
        x, pair = Variable(), Node(terms.Pair, (goal, self.subject(goal.context, TRUTH)))
        return apply_rule(terms.Fst, pair, x, bind=[x])

    def _cut(self, goal: Goal, form: type[terms.Term], head: str, side: int) -> Move:
        """An elimination of a new proposition, which has a lemma on the given side."""
        given, lemma, kept = self.lemma(goal)
        other, branches = self.guess(goal), len(form.binds) - 1
        needed = [Goal(given, other)] * (head != OR)
        needed += [Goal(kept, Prop(IMPLIES, other, goal.prop))] * (branches == 2)
        if not self.holds(*needed):
            other = lemma
        halves = (other, lemma) if side else (lemma, other)
        subject = self.subject(given, Prop(head, *halves))
        return eliminate(form, subject, halves if branches == 2 else [lemma], kept, goal.prop)


def _forall(part: Prop, prop: Prop) -> Prop:
    return Prop(FORALL, with_bound(prop, {part: 0}))

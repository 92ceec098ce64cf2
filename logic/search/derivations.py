"""Derivations in the sequent calculus, and the drafts of their terms.

A derivation names a hypothesis by its formula alone, so one derivation serves wherever its sequent
recurs. Of several linear hypotheses with one formula, a rule takes the one that was bound last.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from logic.kernel import terms
from logic.kernel.props import TOP, Prop
from logic.search.clock import PROOF_NODES, Clock
from logic.search.drafts import (
    PROPOSITIONS,
    Draft,
    Node,
    Variable,
    node_budget,
    projection,
    spend_vector,
    variable_for,
)
from logic.search.formulas import (
    BANG,
    FORALL,
    IMPLIES,
    ONE,
    PLUS,
    TENSOR,
    TRUTH,
    WITH,
    Formula,
    Opening,
    Sequent,
    opening,
)
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from logic.terms.combinators import PAIRS, PROJECTIONS

INTRODUCE, USE, REUSE, OPEN, CASE, ABSURD, DRAFTED = range(7)
_WRITTEN_TWICE = 3


class Derivation:
    """The `detail` of each rule:

    INTRODUCE: the side of a sum, or the atom of ∀-i. USE and REUSE: a `Path` from the formula; the
    premises prove its arguments and then, if there is one more, go on with its end assumed.
    OPEN: the formulas taken apart. DRAFTED: a function from the `Drafter` to a draft.
    """

    __slots__ = ("detail", "formula", "premises", "rule")

    def __init__(
        self, rule: int, formula: Formula, premises: Sequence[Derivation] = (), detail: Any = None
    ) -> None:
        self.rule, self.formula, self.premises, self.detail = rule, formula, premises, detail


def repetitive(derivation: Derivation) -> bool:
    """Whether it is much larger written out than with its repeated parts shared."""
    sizes: dict[Hashable, tuple[int, Derivation]] = {}
    size = fold(derivation, lambda _, parts: 1 + sum(parts), attrgetter("premises"), done=sizes)
    return size > 30 + 2 * len(sizes)


class Path:
    """Eliminations that lead to `end`. The last one's `choice` is a side, or a witness for ∀."""

    __slots__ = ("before", "choice", "end")

    def __init__(self, end: Formula, before: Path | None = None, choice: Any = None) -> None:
        self.end, self.before, self.choice = end, before, choice

    def steps(self) -> list[tuple[Formula, Any]]:
        steps, path = [], self
        while path.before is not None:
            steps.append((path.before.end, path.choice))
            path = path.before
        return steps[::-1]

    def arguments(self) -> list[Formula]:
        return [formula.parts[0] for formula, _ in self.steps() if formula.kind == IMPLIES]


def curried(goal: Formula, clock: Clock) -> list[Formula]:
    """The goal and its results, for as long as they are implications."""
    functions = []
    while goal.kind == IMPLIES:
        clock.spend()
        functions.append(goal)
        goal = goal.parts[1]
    return functions


def abstraction(functions: Sequence[Formula], body: Derivation) -> Derivation:
    for function in reversed(functions):
        body = Derivation(INTRODUCE, function, (body,))
    return body


class Opened(NamedTuple):
    """A sequent after the rules that need no choice and do not branch."""

    sequent: Sequent
    functions: list[Formula]
    hypotheses: Opening
    goal: Formula

    @classmethod
    def of(cls, sequent: Sequent) -> Opened:
        clock = sequent.formulas.clock
        functions = curried(sequent.goal, clock)
        goal = functions[-1].parts[1] if functions else sequent.goal
        assumed = [*sequent.must.values(), *(function.parts[0] for function in functions)]
        found = opening(assumed, sequent.linear, clock)
        found.reusable.extend(sequent.reusable.values())
        return cls(sequent, functions, found, goal)

    def closed_by(self, rest: Derivation) -> Derivation:
        opened = Derivation(OPEN, self.goal, (rest,), self.hypotheses.opened)
        return abstraction(self.functions, opened)


class Drafter:
    """Reads one derivation as a draft, without the detours that η-reduction removes."""

    def __init__(self, sequent: Sequent, name: Callable[[str], Draft], most: int = PROOF_NODES):
        """`name` gives the draft of each hypothesis of the sequent."""
        self._linear, self._clock = sequent.linear, sequent.formulas.clock
        self._stacks: defaultdict[Formula, list[Draft]] = defaultdict(list)
        self._generic: dict[Prop, Variable] = {}
        self._rules = node_budget(most)
        self.reusable = {formula: name(x) for x, formula in sequent.reusable.items()}
        for x, formula in (*sequent.may.items(), *sequent.must.items()):
            self._stacks[formula].append(name(x))

    def draft(self, derivation: Derivation) -> Draft:
        return run(self._draft(derivation))

    def take(self, formula: Formula, reusable: bool = False) -> Draft:
        if reusable and self._linear:
            draft = self.reusable[formula]
        else:
            stack = self._stacks[formula]
            draft = stack.pop() if self._linear else stack[-1]
        if isinstance(draft, Variable):
            draft.uses += 1
        return draft

    def _draft(self, derivation: Derivation) -> Recursion[Draft]:
        self._clock.spend()
        self._rules.spend()
        rule = derivation.rule
        if rule == ABSURD:
            return Node(terms.Absurd, (self.take(derivation.formula),))
        if rule == DRAFTED:
            return derivation.detail(self)  # type: ignore[no-any-return]
        read = {INTRODUCE: self._introduce, OPEN: self._open, CASE: self._case}.get(rule, self._use)
        return (yield from read(derivation))

    def _assuming(self, formula: Formula, draft: Draft, body: Derivation) -> Recursion[Draft]:
        height = len(self._stacks[formula])
        self._stacks[formula].append(draft)
        result: Draft = yield self._draft(body)
        del self._stacks[formula][height:]
        return result

    def _sharing(self, first: Recursion[Draft], second: Recursion[Draft]) -> Recursion[Any]:
        """Two premises with one context. What either takes is gone afterwards."""
        self._clock.spend(len(self._stacks) // 4 + sum(map(len, self._stacks.values())) // 50)
        copy = defaultdict(list, {f: list(stack) for f, stack in self._stacks.items() if stack})
        left = yield first
        after, self._stacks = self._stacks, copy
        right = yield second
        for formula, stack in self._stacks.items():
            del stack[len(after[formula]) :]
        return left, right

    def _apart(self, premises: Iterable[Derivation]) -> Recursion[list[Draft]]:
        # From the right, so that like hypotheses are used in the order in which they came.
        drafts = []
        for premise in reversed(list(premises)):
            drafts.append((yield self._draft(premise)))
        return drafts[::-1]

    def _introduce(self, derivation: Derivation) -> Recursion[Draft]:
        formula, premises = derivation.formula, derivation.premises
        kind, prop = formula.kind, formula.prop
        if kind == ONE:
            return Node(terms.Star, label=prop)
        if kind == IMPLIES:
            x = variable_for(prop.parts[0])
            body: Any = yield from self._assuming(formula.parts[0], x, premises[0])
            if _is(body, terms.App) and body.parts[1] is x and x.uses == 1:
                return body.parts[0]  # type: ignore[no-any-return]
            return Node(terms.Lam, (body,), (x,))
        if kind == WITH and _twice(derivation):
            # Writing one proof twice, level after level, would double the term each time.
            before, half = self._rules.spent, (yield self._draft(premises[0]))
            if self._rules.spent - before <= _WRITTEN_TWICE:
                return Node(PAIRS[prop.head], (half, half))
            x = variable_for(prop.parts[0])
            return Node(terms.App, (Node(terms.Lam, (Node(PAIRS[prop.head], (x, x)),), (x,)), half))
        if kind == WITH:
            left, right = yield from self._sharing(*map(self._draft, premises))
            first, second = PROJECTIONS[prop.head]
            if _is(left, first) and _is(right, second) and left.parts[0] is right.parts[0]:
                return left.parts[0]  # type: ignore[no-any-return]
            return Node(PAIRS[prop.head], (left, right))
        if kind == FORALL:
            outer, x = self._generic, Variable(PROPOSITIONS)
            self._generic = {**outer, derivation.detail: x}
            self._clock.spend(len(outer) // 20)
            body = yield self._draft(premises[0])
            self._generic = outer
            return Node(terms.TypeLam, (body,), (x,))
        parts = tuple((yield from self._apart(premises)))
        if kind == PLUS:
            return Node(terms.Inr if derivation.detail else terms.Inl, parts)
        return Node({TRUTH: terms.Unit, TENSOR: terms.Tensor, BANG: terms.Bang}[kind], parts)

    def _use(self, derivation: Derivation) -> Recursion[Draft]:
        path, draft = derivation.detail, self.take(derivation.formula, derivation.rule == REUSE)
        count = len(path.arguments())
        arguments = iter((yield from self._apart(derivation.premises[:count])))
        for formula, choice in path.steps():
            if formula.kind == IMPLIES:
                draft = Node(terms.App, (draft, next(arguments)))
            elif formula.kind == WITH:
                draft = projection(draft, formula.prop, choice)
            else:
                draft = Node(terms.TypeApp, (draft,), label=(choice, self._generic))
        if len(derivation.premises) > count:
            return (yield from self._assuming(path.end, draft, derivation.premises[-1]))
        return draft

    def _case(self, derivation: Derivation) -> Recursion[Draft]:
        subject, sides = self.take(derivation.formula), derivation.formula.parts
        x, y = bound = tuple(variable_for(side.prop) for side in sides)
        branches = map(self._assuming, sides, bound, derivation.premises)
        left, right = yield from self._sharing(*branches)
        if not self._linear and not (x.uses and y.uses):
            return right if x.uses else left  # type: ignore[no-any-return]
        if _is(left, terms.Inl, x) and _is(right, terms.Inr, y):
            return subject
        return Node(terms.Case, (subject, left, right), bound)

    def _open(self, derivation: Derivation) -> Recursion[Draft]:
        lets: list[tuple[Formula, Draft, tuple[Variable, ...]]] = []
        heights: dict[Formula, int] = {}
        stored = []
        for formula in derivation.detail:
            self._clock.spend()
            bound = tuple(variable_for(part.prop) for part in formula.parts)
            lets.append((formula, self.take(formula), bound))
            if formula in heights:
                heights[formula] = min(heights[formula], len(self._stacks[formula]))
            for part, variable in zip(formula.parts, bound, strict=True):
                if formula.kind != BANG:
                    heights.setdefault(part, len(self._stacks[part]))
                    self._stacks[part].append(variable)
                elif self.reusable.setdefault(part, variable) is variable:
                    stored.append(part)
        body: Draft = yield self._draft(derivation.premises[0])
        for formula, height in heights.items():
            del self._stacks[formula][height:]
        for formula in stored:
            del self.reusable[formula]
        for formula, subject, bound in reversed(lets):
            body = let(formula, subject, bound, body)
        return body


def let(formula: Formula, subject: Draft, bound: tuple[Variable, ...], body: Draft) -> Draft:
    """The elimination of a ⊗, a ! or a vector."""
    if formula.kind == ONE:
        if formula.prop is TOP and isinstance(body, Node) and body.label is TOP:
            return subject
        return spend_vector(subject, formula.prop, body)
    if formula.kind == TENSOR:
        made, used = terms.Tensor, terms.LetTensor
    else:
        made, used = terms.Bang, terms.LetBang
    return subject if _is(body, made, *bound) else Node(used, (subject, body), bound)


def _twice(pair: Derivation) -> bool:
    left, right = pair.formula.parts
    return left is right and pair.premises[0] is pair.premises[1] and not left.quantified


def _is(draft: Draft, form: type[terms.Term], *parts: Draft) -> bool:
    """Whether the draft has this form, and begins with these very parts."""
    if not isinstance(draft, Node) or draft.form is not form:
        return False
    return all(ours is theirs for ours, theirs in zip(draft.parts, parts, strict=False))

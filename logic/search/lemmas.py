"""The draft of a proof that `worlds` found. What is used twice is named, and the rest written out.

The draft of a fact proves its formula without the leading !s, from reusable variables alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeAlias

from logic.kernel import terms
from logic.search.clock import Clock
from logic.search.derivations import let
from logic.search.drafts import (
    FUNCTIONS,
    Draft,
    Node,
    Variable,
    node_budget,
    projection,
    variable_for,
)
from logic.search.formulas import BANG, IMPLIES, ONE, PLUS, TENSOR, TRUTH, WITH, ZERO, Formula
from logic.search.worlds import (
    CASES,
    ELIMINATED,
    EXPLODED,
    GIVEN,
    LEARNED,
    Clause,
    Lemma,
    Step,
    core,
)
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes
from logic.terms.combinators import PAIRS

# Eliminations that wait for their body, outermost first.
Lets: TypeAlias = list[Callable[[Draft], Draft]]


class Lemmas:
    def __init__(self, conclusion: Step, clock: Clock, *, linear: bool) -> None:
        self._conclusion, self._clock, self._linear = conclusion, clock, linear
        self._drafts: dict[Step | Clause, Draft] = {}
        self._given: dict[Formula, Draft] = {}
        self._calls: Counter[Clause] = Counter()
        self._uses: dict[Clause | None, Counter[Step]] = {None: Counter()}
        self._outermost: list[Step] = []
        self._written = node_budget()

    def draft(
        self, goal: Formula, reusable: dict[Formula, Draft], linear: list[tuple[Formula, Draft]]
    ) -> Draft:
        """The `linear` hypotheses are storable."""
        lets: Lets = []
        self._given = {formula: _bare(formula, draft) for formula, draft in reusable.items()}
        for formula, draft in linear:
            self._given[formula] = run(self._stored(formula, draft, lets))
        self._count_uses()
        shared: list[tuple[int, Step | Clause]] = [
            (step.time, step) for step in self._outermost if self._shares(step, None)
        ]
        shared += [(_lemma(clause).time, clause) for clause, n in self._calls.items() if n > 1]
        for _, item in sorted(shared, key=lambda timed: timed[0]):
            if isinstance(item, Step):
                run(self._share(item, lets))
            else:
                self._drafts[item] = self._named(run(self._function(item)), lets)
        return _within(lets, _dressed(goal, run(self._step(self._conclusion))))

    def _count_uses(self) -> None:
        def cited(step: Step) -> list[Step]:
            self._clock.spend()
            # A lemma's parameters stand for other steps, which are counted where it is called.
            found = [premise for premise in step.premises if premise.level == 0]
            if step.clause.lemma is not None:
                self._calls[step.clause] += 1
                found += step.clause.lemma.steps if self._calls[step.clause] == 1 else ()
            return found

        self._outermost = [step for step in nodes(self._conclusion, cited) if step.level == 0]
        for clause in sorted(self._calls, key=lambda clause: _lemma(clause).time):
            self._uses[clause] = Counter()
            self._count_in(_lemma(clause).steps, self._uses[clause])
        self._count_in(self._outermost, self._uses[None])

    def _count_in(self, steps: Sequence[Step], uses: Counter[Step]) -> None:
        for step in steps:
            self._clock.spend()
            clause, inlined = step.clause, self._calls[step.clause] == 1
            for k, premise in enumerate(step.premises):
                times = self._uses[clause][_lemma(clause).parameters[k]] if inlined else 1
                (uses if premise.level else self._uses[None])[premise] += min(times, 2)

    def _shares(self, step: Step, within: Clause | None) -> bool:
        return self._uses[within][step] > 1 or _tensor_of(step) is not None

    def _share(self, step: Step, lets: Lets) -> Recursion[None]:
        """A tensor is taken apart once, since using one half means dropping all of the other."""
        draft = yield self._step(step)
        if (tensor := _tensor_of(step)) is None:
            draft = self._named(draft, lets)
        elif not (isinstance(draft, Node) and draft.form is terms.Tensor):
            draft = yield self._stored(tensor, draft, lets)
        self._drafts[step] = draft

    def _named(self, draft: Draft, lets: Lets) -> Draft:
        if not isinstance(draft, Node):
            return draft
        x = Variable(FUNCTIONS) if draft.form is terms.Lam else Variable()
        if self._linear:
            lets.append(lambda body: Node(terms.LetBang, (Node(terms.Bang, (draft,)), body), (x,)))
        else:
            lets.append(lambda body: Node(terms.App, (Node(terms.Lam, (body,), (x,)), draft)))
        return x

    def _stored(self, formula: Formula, subject: Draft, lets: Lets) -> Recursion[Draft]:
        """The fact for a proof of a storable formula, which the `lets` use up."""
        self._clock.spend()
        if not self._linear:
            return subject
        if formula.kind == ZERO:
            lets.append(lambda _: Node(terms.Absurd, (subject,)))
            return subject
        bound = tuple(variable_for(core(part).prop) for part in formula.parts)
        if formula.kind == PLUS:
            branches = []
            for part, x, form in zip(formula.parts, bound, (terms.Inl, terms.Inr), strict=True):
                inner: Lets = []
                side = _dressed(part, (yield self._stored(part, x, inner)))
                branches.append(_within(inner, Node(terms.Bang, (Node(form, (side,)),))))
            whole, case = Variable(), Node(terms.Case, (subject, *branches), bound)
            lets.append(lambda body: Node(terms.LetBang, (case, body), (whole,)))
            return whole
        lets.append(lambda body: let(formula, subject, bound, body))
        if formula.kind == BANG:
            return _bare(formula.parts[0], bound[0])
        if formula.kind == ONE:
            return Node(terms.Star, label=formula.prop)
        halves = []
        for part, x in zip(formula.parts, bound, strict=True):
            halves.append(_dressed(part, (yield self._stored(part, x, lets))))
        return Node(terms.Tensor, tuple(halves))

    def _function(self, clause: Clause) -> Recursion[Draft]:
        """A lemma, as a function of its parameters."""
        parameters = [Variable() for _ in clause.premises]
        if not self._linear:
            body: Draft = yield self._body(clause, parameters)
        else:
            stored = [Variable() for _ in parameters]
            body = yield self._body(clause, stored)
            for x, y in zip(parameters[::-1], stored[::-1], strict=True):
                body = Node(terms.LetBang, (x, body), (y,))
        for x in reversed(parameters):
            body = Node(terms.Lam, (body,), (x,))
        return body

    def _body(self, clause: Clause, arguments: Sequence[Draft]) -> Recursion[Draft]:
        lemma, x = _lemma(clause), variable_for(_lemma(clause).assumption.clause.formula.prop)
        lets: Lets = []
        assumed = yield self._stored(lemma.assumption.clause.formula, x, lets)
        outer = {step: self._drafts[step] for step in lemma.parameters if step in self._drafts}
        self._drafts.update(zip(lemma.parameters, arguments, strict=True))
        self._drafts[lemma.assumption] = assumed
        for step in lemma.steps:
            if self._shares(step, clause):
                yield self._share(step, lets)
        body = _dressed(clause.formula, (yield self._step(lemma.conclusion)))
        for step in (*lemma.parameters, *lemma.steps):
            self._drafts.pop(step, None)
        self._drafts.update(outer.items())
        return Node(terms.Lam, (_within(lets, body),), (x,))

    def _step(self, step: Step) -> Recursion[Draft]:
        self._clock.spend()
        if step in self._drafts:
            return self._drafts[step]
        self._written.spend()
        premises = []
        for premise in step.premises:
            premises.append((yield self._step(premise)))
        clause = step.clause
        if clause.rule == GIVEN:
            return self._given[clause.formula]
        if clause.rule == EXPLODED:
            return Node(terms.Absurd, tuple(premises))
        if clause.rule == CASES:
            (x, left), (y, right) = map(_branch, premises[1:])
            return Node(terms.Case, (premises[0], left, right), (x, y))
        if clause.rule != LEARNED:
            rule = self._eliminated if clause.rule == ELIMINATED else self._introduced
            return (yield from rule(clause.formula, clause.side, premises))
        if self._calls[clause] == 1:
            return (yield from self._body(clause, premises))
        call = self._drafts[clause]
        for premise in premises:
            call = Node(
                terms.App, (call, Node(terms.Bang, (premise,)) if self._linear else premise)
            )
        return call

    def _introduced(self, formula: Formula, side: int, premises: list[Draft]) -> Recursion[Draft]:
        kind, parts = formula.kind, formula.parts
        if kind == ONE:
            return Node(terms.Star, label=formula.prop)
        if kind == PLUS:
            return Node(terms.Inr if side else terms.Inl, (_dressed(parts[side], premises[0]),))
        if kind == IMPLIES:
            x = variable_for(parts[0].prop)
            lets: Lets = []
            yield self._stored(parts[0], x, lets)
            return Node(terms.Lam, (_within(lets, _dressed(parts[1], premises[0])),), (x,))
        halves = tuple(map(_dressed, parts, premises))
        if kind == WITH:
            return Node(PAIRS[formula.prop.head], halves)
        return Node(terms.Unit if kind == TRUTH else terms.Tensor, halves)

    def _eliminated(self, formula: Formula, side: int, premises: list[Draft]) -> Recursion[Draft]:
        whole, parts = premises[0], formula.parts
        if formula.kind == IMPLIES:
            return _bare(parts[1], Node(terms.App, (whole, _dressed(parts[0], premises[1]))))
        if formula.kind == WITH:
            return _bare(parts[side], projection(whole, formula.prop, side))
        lets: Lets = []
        if not (isinstance(whole, Node) and whole.form is terms.Tensor):
            whole = yield self._stored(formula, whole, lets)
        assert isinstance(whole, Node) and formula.kind == TENSOR
        return _within(lets, _bare(parts[side], whole.parts[side]))


def _tensor_of(step: Step) -> Formula | None:
    """The storable tensor that a step gets from the hypotheses, if it does."""
    formula = step.clause.head.formula
    given = step.clause.rule in (GIVEN, ELIMINATED)
    return formula if given and formula and formula.kind == TENSOR and formula.storable else None


def _lemma(clause: Clause) -> Lemma:
    assert clause.lemma is not None
    return clause.lemma


def _within(lets: Lets, body: Draft) -> Draft:
    for enclose in reversed(lets):
        body = enclose(body)
    return body


def _dressed(formula: Formula, fact: Draft) -> Draft:
    """With the formula's leading !s."""
    while formula.kind == BANG:
        formula, fact = formula.parts[0], Node(terms.Bang, (fact,))
    return fact


def _bare(formula: Formula, proof: Draft) -> Draft:
    """Without the formula's leading !s."""
    while formula.kind == BANG:
        formula = formula.parts[0]
        if isinstance(proof, Node) and proof.form is terms.Bang:
            proof = proof.parts[0]
        else:
            x = Variable()
            proof = Node(terms.LetBang, (proof, x), (x,))
    return proof


def _branch(function: Draft) -> tuple[Variable, Draft]:
    if isinstance(function, Node) and function.form is terms.Lam:
        return function.variables[0], function.parts[0]
    x = Variable()
    return x, Node(terms.App, (function, x))

"""Deciding intuitionistic sequents, by building Kripke worlds and learning lemmas.

Each subformula is a fact that may hold. The rules of the connectives are Horn clauses between the
facts, apart from two: a disjunction needs a side, and an implication that does not hold needs a
later world to refute it. Each is met by assuming one more fact. If the goal then follows, that is
learned as a clause, and the search falls back to the earliest point at which the clause applies.
If every need is met and the goal does not hold, the facts are a world of a countermodel.

This serves linear logic twice. With linearity erased, a countermodel refutes a sequent. And if a
fact means that a formula follows from reusable hypotheses alone, most of the rules hold as they
stand and the rest hold of storable formulas; with only those, a proof is a linear one.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import NamedTuple

from logic.search.clock import MEMORY, Clock, too_large
from logic.search.formulas import (
    BANG,
    IMPLIES,
    ONE,
    PLUS,
    TENSOR,
    TRUTH,
    WITH,
    ZERO,
    Formula,
    occurrences,
)
from logic.support.walks import nodes

GIVEN, ASSUMED, INTRODUCED, ELIMINATED, EXPLODED, CASES, LEARNED = range(7)


class Fact:
    """A formula without its leading !s. One that has none is a branch of a case analysis."""

    __slots__ = ("formula", "step", "watching", "worlds")

    def __init__(self, formula: Formula | None) -> None:
        self.formula = formula
        self.step: Step | None = None  # why it holds, while it does
        self.watching: list[Clause] = []  # clauses that wait for it
        self.worlds = 0  # a bit for each world in which it holds


class Clause:
    """From the premises follows the head, by a rule for one side of `formula`, or by a lemma."""

    __slots__ = ("formula", "head", "lemma", "premises", "rule", "side")

    def __init__(
        self, rule: int, formula: Formula, premises: Sequence[Fact], head: Fact, side: int = 0
    ) -> None:
        self.rule, self.formula, self.side = rule, formula, side
        self.premises, self.head = premises, head
        self.lemma: Lemma | None = None


class Step:
    __slots__ = ("clause", "level", "premises", "time")

    def __init__(self, clause: Clause, premises: list[Step], level: int, time: int) -> None:
        self.clause, self.premises, self.level, self.time = clause, premises, level, time


class Lemma(NamedTuple):
    """The `steps` lead from an assumption and the `parameters` to the `conclusion`.

    They may also cite steps of level 0, which hold everywhere.
    """

    assumption: Step
    parameters: list[Step]
    steps: list[Step]
    conclusion: Step
    time: int


class Need(NamedTuple):
    """`fact` follows if `goal` does once `assumed` is assumed."""

    fact: Fact
    assumed: Formula
    goal: Formula
    premise: Fact
    conclusion: Fact


class Level:
    """The facts from `start` on rest on the assumption of `need`. All hold in the `worlds`."""

    __slots__ = ("need", "start", "sums", "worlds")

    def __init__(self, need: Need, start: int, sums: int, worlds: int) -> None:
        self.need, self.start, self.sums, self.worlds = need, start, sums, worlds


def core(formula: Formula) -> Formula:
    while formula.kind == BANG:
        formula = formula.parts[0]
    return formula


class Worlds:
    """`exact` says whether no rule was left out for linearity's sake."""

    def __init__(
        self, goal: Formula, hypotheses: Sequence[Formula], clock: Clock, *, linear: bool
    ) -> None:
        self._clock, self._linear = clock, linear
        self._facts: dict[Formula, Fact] = {}
        self._false = Fact(None)
        self._implications: list[Need] = []
        self._needs: dict[Fact, Need] = {}
        self._sides: dict[Fact, list[Fact]] = {}
        self._cases: dict[tuple[Fact, Fact], list[Need]] = {}
        self._trail: list[Fact] = []
        self._sums: list[Fact] = []
        self._time = self._held = self.count = 0
        self.exact = True
        self._axioms = [Clause(GIVEN, given, (), self._fact(given)) for given in hypotheses]
        for formula, wanted in occurrences(goal, hypotheses, clock):
            if formula.kind != BANG:
                clock.spend(3)
                (self._introductions if wanted else self._eliminations)(formula)
        root = self._fact(goal)
        self._levels = [Level(Need(root, goal, goal, root, root), 0, 0, 0)]

    def _fact(self, formula: Formula) -> Fact:
        if (fact := self._facts.get(formula)) is None:
            layers = [formula]
            while layers[-1].kind == BANG and layers[-1] not in self._facts:
                layers.append(layers[-1].parts[0])
            fact = self._facts.get(last := layers[-1])
            if fact is None:
                fact = self._false if last.kind == ZERO else Fact(None)
                fact.formula = last
            self._facts.update(dict.fromkeys(layers, fact))
        return fact

    def _allows(self, formula: Formula) -> bool:
        """Whether a hypothesis can be treated as reusable."""
        allowed = formula.storable or not self._linear
        self.exact &= allowed
        return allowed

    def _add(
        self, rule: int, formula: Formula, premises: Sequence[Fact], head: Fact, side: int = 0
    ) -> None:
        clause = Clause(rule, formula, premises, head, side)
        (premises[-1].watching if premises else self._axioms).append(clause)

    def _introductions(self, formula: Formula) -> None:
        whole, parts = self._fact(formula), [self._fact(part) for part in formula.parts]
        if formula.kind in (ONE, TRUTH, WITH, TENSOR):
            self._add(INTRODUCED, formula, parts, whole)
        elif formula.kind == PLUS:
            for side, part in enumerate(parts):
                self._add(INTRODUCED, formula, [part], whole, side)
        elif formula.kind == IMPLIES and self._allows(formula.parts[0]):
            self._add(INTRODUCED, formula, parts[1:], whole)
            need = Need(whole, formula.parts[0], formula.parts[1], parts[0], parts[1])
            self._implications.append(need)
            self._needs[whole] = need

    def _eliminations(self, formula: Formula) -> None:
        whole, parts = self._fact(formula), [self._fact(part) for part in formula.parts]
        if formula.kind == WITH or (formula.kind == TENSOR and self._allows(formula)):
            for side, part in enumerate(parts):
                self._add(ELIMINATED, formula, [whole], part, side)
        elif formula.kind == IMPLIES:
            self._add(ELIMINATED, formula, [whole, parts[0]], parts[1])
        elif formula.kind == PLUS and self._allows(formula):
            self._sides[whole] = parts

    def search(self) -> Generator[None, None, Step | None]:
        """The last step of a proof; None if there is a countermodel, of `count` worlds."""
        levels = self._levels
        for axiom in self._axioms:
            if axiom.head.step is None:
                self._derive(axiom)
        while True:
            yield
            self._clock.spend(5)
            if self._held > MEMORY:
                raise too_large()
            need = levels[-1].need
            if (step := need.conclusion.step) is None and self._false.step is not None:
                exploded = Clause(EXPLODED, need.goal, [self._false], need.conclusion)
                step = self._step(exploded)
            if step is not None:
                if len(levels) == 1:
                    return step
                self._learn(step)
            elif levels[-1].worlds & ~need.conclusion.worlds:
                if len(levels) == 1:
                    return None
                self._return_to(len(levels) - 2)
            elif unmet := self._open_case() or self._open_implication():
                levels.append(Level(unmet, len(self._trail), len(self._sums), levels[-1].worlds))
                self._derive(Clause(ASSUMED, unmet.assumed, (), unmet.premise))
            else:
                self._record_world()

    def _step(self, clause: Clause) -> Step:
        self._time += 1
        premises = [fact.step for fact in clause.premises if fact.step]
        return Step(clause, premises, len(self._levels) - 1, self._time)

    def _derive(self, first: Clause) -> None:
        """Add the head of a clause and what follows from it, nearest first, up to the goal."""
        trail, level, false = self._trail, self._levels[-1], self._false
        goal, at, work = level.need.conclusion, len(trail), 1
        first.head.step = self._step(first)
        trail.append(first.head)
        while at < len(trail) and goal.step is None and false.step is None:
            fact = trail[at]
            at += 1
            if fact.formula is not None:
                level.worlds &= fact.worlds
                if fact in self._sides:
                    self._sums.append(fact)
            still = []
            for clause in fact.watching:
                if (head := clause.head).step is None:
                    for premise in clause.premises:
                        if premise.step is None:
                            premise.watching.append(clause)
                            break
                    else:
                        head.step = self._step(clause)
                        trail.append(head)
                        still.append(clause)
                else:
                    still.append(clause)
            if (work := work + 1 + len(fact.watching)) > 1_000:
                self._clock.spend(work // 3)
                work = 0
            fact.watching = still
        self._clock.spend(work // 3)

    def _open_case(self) -> Need | None:
        """A branch to try, of the latest disjunction that has no side yet."""
        self._clock.spend(len(self._sums) // 10)
        goal = self._levels[-1].need
        for fact in reversed(self._sums):
            sides = self._sides[fact]
            if sides[0].step is None and sides[1].step is None:
                if (needs := self._cases.get((fact, goal.conclusion))) is None:
                    assert fact.formula is not None
                    needs = self._cases[fact, goal.conclusion] = [
                        Need(Fact(None), part, core(goal.goal), side, goal.conclusion)
                        for part, side in zip(fact.formula.parts, sides, strict=True)
                    ]
                    branches = [need.fact for need in needs]
                    self._add(CASES, fact.formula, [fact, *branches], goal.conclusion)
                    self._held += 1_000
                return needs[needs[0].fact.step is not None]
        return None

    def _open_implication(self) -> Need | None:
        """An implication that does not hold, and that no known world refutes."""
        level = self._levels[-1]
        worlds = level.worlds
        own = self._needs.get(level.need.conclusion)
        for k, need in enumerate(self._implications if own is None else [own, *self._implications]):
            if need.fact.step or need.premise.step:
                continue
            if not worlds & need.premise.worlds & ~need.conclusion.worlds:
                self._clock.spend(k // 6)
                return need
        self._clock.spend(len(self._implications) // 6)
        return None

    def _record_world(self) -> None:
        bit = 1 << self.count
        self.count += 1
        self._held += len(self._facts) // 7
        self._clock.spend(len(self._trail) // 10 + len(self._levels))
        for fact in self._trail:
            fact.worlds |= bit
        for level in self._levels:
            level.worlds |= bit
        refuted = (k for k, level in enumerate(self._levels) if level.need.conclusion.step is None)
        self._return_to(next(refuted))

    def _return_to(self, level: int) -> None:
        if level + 1 < len(self._levels):
            first = self._levels[level + 1]
            for fact in self._trail[first.start :]:
                fact.step = None
            del self._trail[first.start :], self._sums[first.sums :], self._levels[level + 1 :]

    def _learn(self, conclusion: Step) -> None:
        top = len(self._levels) - 1
        need, assumption = self._levels[top].need, self._trail[self._levels[top].start].step
        assert assumption is not None
        reached = nodes(conclusion, lambda step: step.premises if step.level == top else ())
        cited = sorted(reached, key=lambda step: step.time)
        parameters = [step for step in cited if 0 < step.level < top]
        steps = [step for step in cited if step.level == top and step is not assumption]
        self._clock.spend(len(cited))
        self._held += 500 + 200 * len(cited)
        self._time += 1
        clause = Clause(LEARNED, need.goal, [step.clause.head for step in parameters], need.fact)
        clause.lemma = Lemma(assumption, parameters, steps, conclusion, self._time)
        self._return_to(parameters[-1].level if parameters else 0)
        if parameters:
            clause.premises[-1].watching.append(clause)
        self._derive(clause)

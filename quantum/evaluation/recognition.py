"""The shapes of function that have a fast path. They are read off the term, whoever wrote it."""

from __future__ import annotations

from typing import ClassVar, Literal

from logic.evaluation.evaluator import Evaluator
from logic.evaluation.values import EMPTY, FUNCTIONS, Closure, Environment, Value, extend, look_up
from logic.kernel.systems import MEASURE, QUANTIFIED
from logic.kernel.terms import App, Inl, Inr, Lam, Measure, Scale, Star, Sup, Sup1, Sup2, Term, Var
from logic.support.memo import Memo
from logic.support.recursion import Recursion
from logic.terms.equality import bare
from quantum.evaluation.arrays.actions import Action, by_first_qubit, in_sequence
from quantum.evaluation.probing import probe

# A function of so many float operations, on so few qubits, is multiplied out.
FEWEST_MULTIPLIED, _MULTIPLIED_QUBITS = 3, 2


class Recogniser:
    _of_terms: ClassVar[Memo[Action | Literal[False]]] = Memo()

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.budget = evaluator, evaluator.budget
        # Values are kept with what is known of them, so that their ids are not reused.
        self._actions: dict[int, tuple[Value, Action | None]] = {}
        self._arms: dict[int, tuple[Value, tuple[Value, Value]]] = {}

    def action(self, function: Value) -> Recursion[Action | None]:
        """What the function does to a register, if it is made of gates."""
        if type(function) is Closure:
            if function.term.features & MEASURE:
                return None
            if not function.term.reach:
                return (yield self._of_closed(function.term))  # type: ignore[no-any-return]
        if id(function) not in self._actions:
            self._actions[id(function)] = (function, (yield self._analysed(function)))
        return self._actions[id(function)][1]

    def _of_closed(self, term: Term) -> Recursion[Action | None]:
        if (known := self._of_terms.get(term)) is None:
            if type(term) is Lam:
                function: Value = Closure(term, EMPTY)
            else:
                [(function, _)] = yield self.evaluator.evaluate(term)
            known = self._of_terms.put(term, (yield from self._analysed(function)) or False)
        return known or None

    def _analysed(self, function: Value) -> Recursion[Action | None]:
        if type(function) is Closure:
            # No function that is looked up is the argument, so anything can stand for it.
            body, env = bare(function.term.parts[0]), extend(function.env, None)
            if (steps := _composed(body)) is not None:
                return (yield from self._in_turn(steps, env))
            if (halves := _on_halves(body)) is not None:
                first = yield from self._in_turn(halves[0], extend(env, None))
                second = first and (yield from self._in_turn(halves[1], extend(env, None)))
                if not first or not second:
                    return None
                self.budget.spend(len(first.operations) + len(second.operations))
                return by_first_qubit(first, second)
        return probe(function, self.budget)

    def _in_turn(self, steps: list[Term], env: Environment) -> Recursion[Action | None]:
        actions, operations = [], 0
        for step in steps:
            if step.reach:
                function = look_up(env, step.label)
                action = function and (yield self.action(function))
            else:
                action = self._of_terms.get(step) or (yield self._of_closed(step))
            if not action:
                return None
            actions.append(action)
            operations += len(action.operations)
        self.budget.spend(len(actions) + operations // 16)
        return in_sequence(actions)

    def arms(self, function: Value, form: type[Term]) -> tuple[Value, Value] | None:
        """f and g, if the function is `\\s. form(s, y. inl(f y), z. inr(g z))`."""
        if type(function) is not Closure or type(body := function.term.parts[0]) is not form:
            return None
        if id(function) not in self._arms:
            if not _is_innermost(body.parts[0]) or body.features & QUANTIFIED:
                return None
            env = extend(extend(function.env, None), None)
            found = []
            for arm, injection in zip(body.parts[1:], (Inl, Inr), strict=True):
                steps = _composed(arm.parts[0]) if type(arm) is injection else None
                if steps is None or len(steps) != 1:
                    return None
                [step] = steps
                found.append(look_up(env, step.label) if step.reach else self.evaluator.known(step))
            if any(type(arm) not in FUNCTIONS for arm in found):
                return None
            self._arms[id(function)] = (function, (found[0], found[1]))
        return self._arms[id(function)][1]

    def readout(self, function: Value) -> tuple[int, Value] | None:
        """How many qubits the function turns into bits, and how it then erases the others."""
        count = 0
        while (arms := self.arms(function, Measure)) and arms[0] is arms[1]:
            count, function = count + 1, arms[0]
        if type(function) is not Closure or (term := function.term).reach:
            return None
        return (count, function) if erases(term.parts[0]) and not term.features & MEASURE else None


class Multiplier(Recogniser):
    """A small function in floats becomes one matrix, once for all the places where it is used."""

    _of_terms: ClassVar[Memo[Action | Literal[False]]] = Memo()

    def _in_turn(self, steps: list[Term], env: Environment) -> Recursion[Action | None]:
        action: Action | None = yield from super()._in_turn(steps, env)
        if not action or len(action.operations) < FEWEST_MULTIPLIED:
            return action
        if not action.inexact or action.symbolic:
            return action
        qubits: set[int] = set()
        for operation in action.operations:
            qubits.update(operation.qubits)
            if len(qubits) > _MULTIPLIED_QUBITS:
                return action
        from quantum.evaluation.arrays.fusion import as_one  # which needs NumPy

        product = as_one(action.operations, tuple(sorted(qubits)))
        return action._replace(operations=(product,)) if product else action


def erases(term: Term) -> bool:
    """Whether the term is `scale(t, 0.*)`."""
    return type(term) is Scale and type(zero := term.parts[1]) is Star and zero.label == 0


def _is_innermost(term: Term) -> bool:
    return type(term) is Var and not term.label


def _composed(body: Term) -> list[Term] | None:
    """The functions that are applied in turn to the innermost variable, if that is all."""
    steps = []
    while type(body := bare(body)) is App:
        step, body = bare(body.parts[0]), body.parts[1]
        if step.reach and (type(step) is not Var or not step.label):
            return None
        steps.append(step)
    return steps[::-1] if _is_innermost(body) else None


def _on_halves(body: Term) -> list[list[Term]] | None:
    """The functions on each side of `[sup1(q, y. f y), sup2(q, z. g z)]`."""
    if type(body) is not Sup:
        return None
    halves = []
    for half, form in zip(body.parts, (Sup1, Sup2), strict=True):
        projects = type(half) is form and _is_innermost(half.parts[0])
        if not projects or (steps := _composed(half.parts[1])) is None:
            return None
        halves.append(steps)
    return halves

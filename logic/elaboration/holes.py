"""Unfinished proofs: what each hole `?name` has to prove, and with which hypotheses.

Nothing here makes a theorem. The rules are the kernel's: for propositions a hole proves
anything, and for linearity it takes up any hypotheses, as ⊥-e does.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from logic import limits
from logic.diagnostics.hole_reports import Hole, Hypothesis, worded
from logic.errors import Error
from logic.kernel.inference import Inference, Premise
from logic.kernel.props import TOP, Prop
from logic.kernel.systems import FREE, System
from logic.kernel.terms import Absurd, Case, Free, Measure, Pair, Star, Sum, Sup, Term
from logic.kernel.theorems import name_unknowns
from logic.kernel.unification import Type, Unknown
from logic.kernel.usage import check_linearity, usage
from logic.support.recursion import Recursion, run
from logic.terms.sizes import more_steps

REPORTED_HOLES = 20

# The kernel's name for a hypothesis, or the level of its binder.
_Key: TypeAlias = str | int


def _is_hole(term: Term) -> bool:
    return type(term) is Free and term.label.startswith("?")


def explain(term: Term, prop: Prop | None, context: Mapping[str, Prop], system: System) -> Error:
    """For a claim that the kernel found unfinished: the report on its holes, or the fault that
    no way of filling them would mend.
    """
    try:
        return _report(term, prop, context, system)
    except Error as error:
        return error


def _report(term: Term, prop: Prop | None, context: Mapping[str, Prop], system: System) -> Error:
    sketch = _Sketch(term, context)
    sketch.solve(sketch.root, Unknown() if prop is None else prop)
    if system.linear:
        check_linearity(sketch.plugged(sketch.root), context)
    holes = sketch.holes[:REPORTED_HOLES]
    scopes = [sketch.scope(hole) for hole in holes]
    statuses = [
        sketch.available(hole, len(scope) - len(context))
        if system.linear
        else dict.fromkeys(scope, False)
        for hole, scope in zip(holes, scopes, strict=True)
    ]
    types: list[Type] = []
    for hole, scope, status in zip(holes, scopes, statuses, strict=True):
        types += [*(scope[key][1] for key in scope if key in status), sketch.goals[id(hole)]]
    props = iter(name_unknowns(types, prefix="?"))
    described = []
    for hole, scope, status in zip(holes, scopes, statuses, strict=True):
        visible = {name: key for key, (name, _) in scope.items()}
        hypotheses = [
            Hypothesis(name, next(props), status[key], visible[name] != key)
            for key, (name, _) in scope.items()
            if key in status
        ]
        described.append(Hole(hole.label, hole.span, next(props), hypotheses))
    return worded(described, len(sketch.holes))


class _Sketch(Inference):
    """A term with holes, copied so that each node above a hole has one parent."""

    def __init__(self, term: Term, context: Mapping[str, Prop]) -> None:
        super().__init__(context)
        self.holes: list[Term] = []
        self.goals: dict[int, Type] = {}
        self._parents: dict[int, tuple[Term, int]] = {}
        self._plugged: dict[int, Term] = {}
        self._premises: dict[int, tuple[Premise, ...]] = {}
        self._finished: set[int] = set()
        self._original, self._allowed = term, limits.CHECK_STEPS // 10
        self.root = run(self._copy(term))
        if not self.holes:
            raise ValueError("the term has no hole")

    def _copy(self, term: Term) -> Recursion[Term]:
        if not term.features & FREE or id(term) in self._finished:
            return term
        if len(self._plugged) > self._allowed:
            base = limits.CHECK_STEPS // 10
            self._allowed = more_steps(self._original, self._allowed, base, "checking", 2)
        if _is_hole(term):
            self.holes.append(copy := term.with_parts(()))
            self._plugged[id(copy)] = Absurd((Star(),), span=term.span)
            return copy
        parts = []
        for part in term.parts:
            parts.append((yield self._copy(part)))
        if not any(id(part) in self._plugged for part in parts):
            self._finished.add(id(term))
            return term
        copy = term.with_parts(tuple(parts))
        self._parents.update({id(part): (copy, k) for k, part in enumerate(parts)})
        self._plugged[id(copy)] = term.with_parts(tuple(map(self.plugged, parts)))
        return copy

    def plugged(self, term: Term) -> Term:
        """The subterm with a ⊥-e in each hole."""
        return self._plugged.get(id(term), term)

    def premises(self, term: Term, goal: Type, guess: Type = TOP) -> tuple[Premise, ...]:
        if _is_hole(term):
            self.goals[id(term)] = goal
            return ()
        found = super().premises(term, goal, guess)
        if id(term) in self._plugged:
            self._premises[id(term)] = found
        return found

    def _ancestors(self, term: Term) -> Iterator[tuple[Term, int]]:
        """Each node from a hole to the root, and which of its parts the hole is in."""
        while term is not self.root:
            term, k = self._parents[id(term)]
            yield term, k

    def scope(self, hole: Term) -> dict[_Key, tuple[str, Type]]:
        """The name and proposition of all that is assumed at a hole, outermost first."""
        binders = []
        for parent, k in self._ancestors(hole):
            if (assumed := self._premises[id(parent)][k][2]) is not None:
                name = parent.binders[k - len(parent.parts)].name if parent.binders else "x"
                binders.append((name, assumed))
        scope: dict[_Key, tuple[str, Type]] = {x: (x, p) for x, p in self.context.items()}
        scope.update(enumerate(reversed(binders)))
        return scope

    def available(self, hole: Term, depth: int) -> dict[_Key, bool]:
        """The hypotheses that a hole under `depth` binders can use, and whether it has to.

        On the way up from the hole, a hypothesis is settled where it is first met: at its
        binder, or in a neighbouring part. It is the hole's unless that part splits the context
        with it, and optional if something on the way could take it instead.
        """
        settled: dict[_Key, bool | None] = {}
        contested = False
        for parent, k in self._ancestors(hole):
            if parent.binds[k]:
                depth -= 1
                settled.setdefault(depth, not contested)
            sharing, splitting = _neighbours(parent, k)
            needed, absorbs = self._needs(parent, sharing, depth)
            settled.update({key: not contested for key in needed if key not in settled})
            if not absorbs:
                break  # the hole's side has exactly the context of this neighbour
            needed, absorbs = self._needs(parent, splitting, depth)
            settled.update({key: None for key in needed if key not in settled})
            contested |= absorbs and bool(splitting or type(parent) is Absurd)
        else:
            settled.update({name: not contested for name in self.context if name not in settled})
        return {key: required for key, required in settled.items() if required is not None}

    def _needs(self, parent: Term, parts: list[int], depth: int) -> tuple[list[_Key], bool]:
        """The hypotheses that some parts use, and whether every one of them can take more."""
        keys: list[_Key] = []
        all_absorb = True
        for k in parts:
            needed, absorbs = usage(self.plugged(parent.parts[k]))
            all_absorb &= absorbs
            for key in needed:
                # Seen from the part, the levels of outer binders are negative.
                if isinstance(key, str):
                    keys.append(key)
                elif key + parent.binds[k] < 0:
                    keys.append(depth + parent.binds[k] + key)
        return keys, all_absorb


def _neighbours(parent: Term, k: int) -> tuple[list[int], list[int]]:
    """The other parts that share their context with part k, and those that split it."""
    others = [j for j in range(len(parent.parts)) if j != k]
    if type(parent) in (Sum, Pair, Sup):
        return others, []
    if type(parent) in (Case, Measure) and k:
        return others[1:], others[:1]
    return [], others

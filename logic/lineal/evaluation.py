"""Normal forms, without listing the steps. The tests hold this to the one-step rules."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress

from logic.lineal import limits
from logic.lineal.limits import MAY_DIVERGE, Budget, OutOfSteps
from logic.lineal.nodes import count_nodes
from logic.lineal.rules import Rules
from logic.lineal.terms import (
    App,
    Binder,
    Combination,
    Lam,
    Null,
    Scaled,
    Sum,
    Term,
    assemble,
    bare,
    is_base,
)
from logic.scalars import ONE, Scalar, paid_by
from logic.support.recursion import Recursion, run
from logic.support.rewriting import substitute
from logic.support.walks import fold

_TOO_LONG = "no normal form was reached within the limit of {} steps"
# Reducing fairly is the second attempt, and gets this fraction of the steps.
_FAIR_SHARE = 5


def normal_form(term: Term, max_steps: int | None, *, restricted: bool) -> Term:
    note = MAY_DIVERGE if restricted else MAY_DIVERGE.partition("; ")[2]
    if max_steps is None:
        budget = Budget(limits.EVALUATION_STEPS, _TOO_LONG, note, nodes=lambda: count_nodes(term))
    else:
        budget = Budget(max_steps, _TOO_LONG, note)
    with suppress(OutOfSteps), paid_by(budget.spend):
        return run(_Evaluator(budget, restricted).normal(term))
    if restricted:
        share = Budget(budget.allowance // _FAIR_SHARE, _TOO_LONG)
        with suppress(OutOfSteps), paid_by(share.spend):
            normal = _reduce_fairly(term, share)
            # This only takes the names and annotations off.
            return run(_Evaluator(Budget(budget.allowance, _TOO_LONG), restricted).normal(normal))
    raise budget.exhausted().at(term.span)


class _Evaluator:
    """A value is a normal linear combination, or a lone abstraction whose body is untouched.

    Results are remembered by `id`, each beside the terms that keep its key alive.
    """

    def __init__(self, budget: Budget, restricted: bool) -> None:
        self.budget = budget
        self.restricted = restricted
        self._values: dict[int, tuple[Term, Combination]] = {}
        self._abstractions: dict[int, tuple[Term, Term]] = {}
        self._calls: dict[tuple[int, int], tuple[Term, Term, Combination | None]] = {}
        self._flattened: dict[int, Term] = {}

    def normal(self, term: Term) -> Recursion[Term]:
        value = yield self._value(term)
        if _is_lone(value):
            return (yield self._finished(value[0][1]))  # type: ignore[no-any-return]
        return assemble(value)

    def _finished(self, term: Term) -> Recursion[Term]:
        """The normal form of a part of a value."""
        if type(term) is not Lam:
            return term
        if id(term) not in self._abstractions:
            self.budget.spend(4)
            body, normal = (yield self.normal(term.parts[0])), term
            if body is not term.parts[0] or term.label.type is not None:
                normal = Lam((body,), Binder(term.label.name))
            self._abstractions[id(term)] = term, normal
            self._abstractions[id(normal)] = normal, normal
        return self._abstractions[id(term)][1]

    def _value(self, term: Term) -> Recursion[Combination]:
        inner = bare(term)
        if is_base(inner):
            return [(ONE, inner)]
        if id(inner) not in self._values:
            self.budget.spend(3)
            value: Combination = ()
            if type(inner) is not App:
                found: list[tuple[Scalar, Term]] = []
                for a, part in self._flatten(inner):
                    found += self._times(a, (yield self._value(part)))
                value = yield self._factorised(found)
            elif function := (yield self._value(inner.parts[0])):
                value = yield self._applied(function, (yield self._value(inner.parts[1])))
            self._values[id(inner)] = inner, value
        return self._values[id(inner)][1]

    def _flatten(self, root: Term) -> Iterator[tuple[Scalar, Term]]:
        """Group E. A sum that was met before is shared, so it is left whole to be remembered."""
        pending: list[tuple[Scalar, Term]] = [(ONE, root)]
        while pending:
            a, term = pending.pop()
            self.budget.spend()
            if not a or type(term) is Null:
                continue
            if type(term) not in (Sum, Scaled) or (
                id(term) in self._flattened and term is not root
            ):
                yield a, term
                continue
            self._flattened[id(term)] = term
            if type(term) is Scaled:
                a = self._product(a, term.label)
            pending += [(a, part) for part in reversed(term.parts)]

    def _applied(self, function: Combination, argument: Combination) -> Recursion[Combination]:
        """Groups A and B."""
        found: list[tuple[Scalar, Term]] = []
        arguments = self._distributed(argument)
        for a, head in self._distributed(function):
            for b, operand in arguments:
                if type(head) is Lam and is_base(operand):
                    result = yield self._called(head, operand)
                else:
                    self.budget.spend(2)
                    stuck = App(((yield self._finished(head)), (yield self._finished(operand))))
                    result = [(ONE, stuck)]
                    self._values[id(stuck)] = stuck, result
                found += self._times(self._product(a, b), result)
        return found if _is_lone(found) else (yield self._factorised(found))

    def _called(self, function: Term, argument: Term) -> Recursion[Combination]:
        key = id(function), id(argument)
        if key not in self._calls:
            self.budget.spend(3)
            self._calls[key] = function, argument, None
            body = substitute(function.parts[0], [argument], self.budget.spend)
            self._calls[key] = function, argument, (yield self._value(body))
        if (value := self._calls[key][2]) is None:
            raise self.budget.exhausted()  # the call needs its own result
        return value

    def _distributed(self, value: Combination) -> Combination:
        """In L, an application does not enter an open linear combination."""
        self.budget.spend(len(value) // 4)
        if not self.restricted or all(term.closed for _, term in value):
            return value
        return [(ONE, assemble(value))]

    def _factorised(self, found: Combination) -> Recursion[Combination]:
        """Group F."""
        if _is_lone(found):
            return found
        merged: dict[Hashable, tuple[Scalar, Term]] = {}
        for k, (a, term) in enumerate(found):
            if type(term) is Lam:
                known = self._abstractions.get(id(term))
                term = known[1] if known else (yield self._finished(term))
            key = term.identity if term.closed or not self.restricted else k
            if key in merged:
                a, term = self.budget.pay_for(merged[key][0] + a), merged[key][1]
            merged[key] = a, term
        return [(a, term) for a, term in merged.values() if a]

    def _times(self, a: Scalar, value: Combination) -> Combination:
        self.budget.spend(1 + len(value))
        return value if a is ONE else [(self._product(a, b), term) for b, term in value]

    def _product(self, a: Scalar, b: Scalar) -> Scalar:
        return b if a is ONE else a if b is ONE else self.budget.pay_for(a * b)


def _is_lone(value: Combination) -> bool:
    return len(value) == 1 and (value[0][0] is ONE or value[0][0] == ONE)


def _reduce_fairly(term: Term, budget: Budget) -> Term:
    """Take one step at every subterm, round after round, so that no divergent part holds up
    another that would discard it, as in `omega (t - t)`.
    """
    rules = Rules(budget, restricted=True)

    def parts(term: Term) -> Sequence[Term]:
        return () if rules.is_normal(term) else bare(term).operands()

    def key(term: Term) -> Hashable:
        """A normal term is not exchanged for an equal one, whose variables have other names."""
        return id(term) if rules.is_normal(term) else term.identity

    def advance(term: Term, parts: list[Term]) -> Term:
        if not parts:
            return term
        budget.spend(2 * len(parts))
        rebuilt = bare(term).with_parts(tuple(parts))
        return next(rules.contract(rebuilt), ("", rebuilt))[1]

    advanced: dict[Hashable, tuple[Term, Term]] = {}
    seen = set()
    while not rules.is_normal(term):
        if term in seen:
            raise budget.exhausted()
        seen.add(term)
        term = fold(term, advance, parts, key=key, done=advanced)
    return term

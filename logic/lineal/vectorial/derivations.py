"""The typing rules of Figure 2. The checker is sound if this file and `types` are right.

Elaboration only proposes evidence: which rule to use where, and with which types. Here each
conclusion is computed from its premises. Annotations are not read, and types are canonical, so
the rule ≡ is their equality.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from logic.errors import TypingError
from logic.lineal.limits import Budget
from logic.lineal.nodes import INEXACT
from logic.lineal.terms import (
    App,
    Def,
    Definition,
    Free,
    Lam,
    Null,
    Scaled,
    Sum,
    Term,
    Var,
    Wrapper,
    bare,
)
from logic.lineal.types import (
    Arrow,
    Atom,
    Superposition,
    Type,
    atoms,
    components,
    instantiate,
    quantifiers,
    quantify,
    replace_atoms,
    superpose,
    units,
)
from logic.scalars import ONE, ZERO, Scalar, Tolerance
from logic.support.extending import Immutable
from logic.support.recursion import Recursion, run


class Axiom(NamedTuple):
    """ax."""


class Zero(NamedTuple):
    """0_I, from the type of any term."""

    witness: Term
    premise: Evidence


class Abstraction(NamedTuple):
    """→I."""

    domain: Type
    body: Evidence


class Application(NamedTuple):
    """∀I on the function for each of `variables`, then →E. `instances` lists the vectors W."""

    function: Evidence
    argument: Evidence
    variables: Sequence[Type] = ()
    instances: Sequence[Sequence[Type]] = ((),)


class Quantification(NamedTuple):
    """∀E for each of `instances`, then ∀I for each of `variables`."""

    premise: Evidence
    instances: Sequence[Type]
    variables: Sequence[Type]


class Linear(NamedTuple):
    """α_I and +_I, over `pieces`. A `0` with no evidence takes the type of another piece."""

    premises: Sequence[Evidence | None]


class Lemma(NamedTuple):
    """A closed term that is already proved, with types put for its atoms (Lemma 4.8)."""

    instances: Mapping[Atom, Type]
    definition: Definition


Evidence: TypeAlias = Axiom | Zero | Abstraction | Application | Quantification | Linear | Lemma


class Theorem(Immutable):
    """`context |- term : prop` has a derivation. Only the checker makes one."""

    __slots__ = ("context", "prop", "term")
    context: Mapping[str, Type]
    term: Term
    prop: Type

    def __init__(self) -> None:
        raise TypeError("a Theorem comes from check")


class Invalid(TypingError):
    """The evidence is no derivation."""


def verify(
    context: Mapping[str, Type],
    term: Term,
    stated: Type | None,
    evidence: Evidence,
    solved: Callable[[Type], Type],
    budget: Budget,
) -> Theorem:
    """`solved` completes each type that the evidence mentions."""
    found = run(_Rules(context, solved, budget).conclusion(term, evidence))
    _require(stated is None or run(_equivalent(found, stated, budget)), "≡", term)
    theorem = object.__new__(Theorem)
    parts = {"context": MappingProxyType(dict(context)), "term": term, "prop": stated or found}
    for name, value in parts.items():
        object.__setattr__(theorem, name, value)
    return theorem


def record(definition: Term, theorem: Theorem) -> None:
    """Let every use of a definition rely on the theorem about its body."""
    _require(theorem.term is definition.parts[0] and not theorem.context, "def", definition)
    definition.label.proved = theorem.prop


def pieces(root: Term, budget: Budget) -> list[tuple[Scalar, Term]]:
    """The term as a linear combination of terms that are neither sums nor multiples."""
    found: list[tuple[Scalar, Term]] = []
    pending: list[tuple[Scalar, Term]] = [(ONE, root)]
    while pending:
        a, term = pending.pop()
        budget.spend()
        if type(term) is Scaled:
            a = term.label if a is ONE else budget.pay_for(a * term.label)
        elif type(term) is not Sum:
            found.append((a, term))
            continue
        pending += [(a, part) for part in reversed(term.parts)]
    return found


def _require(condition: object, rule: str, term: Term) -> None:
    if not condition:
        raise Invalid(f"no derivation was found: the rule {rule} does not apply", (term.span, ""))


class _Rules:
    def __init__(
        self, context: Mapping[str, Type], solved: Callable[[Type], Type], budget: Budget
    ) -> None:
        self.hypotheses = context
        self.bound: list[Type] = []
        self.free = Counter(atoms(*context.values()))  # FV(Γ)
        self.solved = solved
        self.budget = budget

    def conclusion(self, term: Term, evidence: Evidence) -> Recursion[Type]:
        self.budget.spend(2)
        inner = bare(term)
        found: Type
        match evidence:
            case Axiom() if type(inner) is Var and inner.label < len(self.bound):
                return self.bound[-1 - int(inner.label)]
            case Axiom() if type(inner) is Free and inner.label in self.hypotheses:
                return self.hypotheses[inner.label]
            case Zero(witness, premise) if type(inner) is Null:
                return superpose([(ZERO, (yield self.conclusion(witness, premise)))])
            case Abstraction(domain, body) if type(inner) is Lam:
                [domain] = self._units([domain], term)
                self.budget.spend(len(mentioned := atoms(domain)))
                self.bound.append(domain)
                self.free.update(mentioned)
                found = yield self.conclusion(inner.parts[0], body)
                self.free.subtract(mentioned)
                return Arrow((self.bound.pop(), found))
            case Application() if type(inner) is App:
                return (yield self._application(inner, evidence))  # type: ignore[no-any-return]
            case Quantification(premise, instances, variables):
                found = yield self.conclusion(term, premise)
                _require(
                    all(len(quantifiers(u)) >= len(instances) for u in units(found)), "∀E", term
                )
                found = instantiate(found, self._units(instances, term), self.budget)
                return quantify(found, self._generic(variables, term), self.budget)
            case Linear(premises):
                listed, proved = pieces(inner, self.budget), []
                _require(
                    len(listed) == len(premises) and premises.count(None) < len(listed), "+", term
                )
                for (a, piece), given in zip(listed, premises, strict=True):
                    if given is None:
                        _require(type(bare(piece)) is Null, "+", piece)
                    else:
                        proved.append((a, (yield self.conclusion(piece, given))))
                return superpose(proved, self.budget)
            case Lemma(values, definition):
                while isinstance(term, Wrapper) and term.label is not definition:
                    term = term.parts[0]
                _require(type(term) is Def and definition.proved, "def", term)
                given_for = dict(zip(values, self._units([*values.values()], term), strict=True))
                return replace_atoms(term.label.proved, given_for, self.budget)
        raise Invalid("no derivation was found: no rule applies", (term.span, ""))

    def _application(self, term: Term, evidence: Application) -> Recursion[Type]:
        function = yield self.conclusion(term.parts[0], evidence.function)
        argument = yield self.conclusion(term.parts[1], evidence.argument)
        variables, arrows = self._generic(evidence.variables, term), units(function)
        _require(all(type(arrow) is Arrow for arrow in arrows), "→E", term)
        domain = arrows[0].parts[0]
        for arrow in arrows[1:]:
            _require((yield _equivalent(arrow.parts[0], domain, self.budget)), "→E", term)
        instances = {}
        for vector in evidence.instances:
            _require(len(vector) == len(variables), "→E", term)
            values = dict(zip(variables, self._units(vector, term), strict=True))
            instances[replace_atoms(domain, values, self.budget)] = values
        results = []
        for b, unit in components(argument):
            instance = yield _among(unit, instances, self.budget)
            _require(instance, "→E", term)
            for a, arrow in components(function):
                result = replace_atoms(arrow.parts[1], instances[instance], self.budget)
                results.append((a if b is ONE else self.budget.pay_for(a * b), result))
        return superpose(results, self.budget)

    def _units(self, given: Sequence[Type], term: Term) -> list[Type]:
        self.budget.spend(len(given))
        found = [self.solved(whole) for whole in given]
        _require(all(type(u) is not Superposition and not u.reach for u in found), "∀E", term)
        return found

    def _generic(self, given: Sequence[Type], term: Term) -> list[Atom]:
        """The side condition of ∀I."""
        found = [x for x in self._units(given, term) if type(x) is Atom and not self.free[x]]
        _require(len(set(found)) == len(given), "∀I", term)
        return found


def _equivalent(left: Type, right: Type, budget: Budget) -> Recursion[bool]:
    """≡, with floats compared within the tolerance."""
    budget.spend()
    if left is right or not (left.features | right.features) & INEXACT:
        return left is right or left == right
    if Superposition not in (type(left), type(right)):
        same = type(left) is type(right)
        for ours, theirs in zip(left.parts, right.parts, strict=False):
            same = same and (yield _equivalent(ours, theirs, budget))
        return same
    tolerance = Tolerance.of_sum(a for a, _ in [*components(left), *components(right)])
    wanted = {unit: b for b, unit in components(right)}
    for a, unit in components(left):
        twin = yield _among(unit, wanted, budget)
        if twin is None or not tolerance.equal(a, wanted.pop(twin)):
            return False
    return not wanted


def _among(unit: Type, others: Mapping[Type, object], budget: Budget) -> Recursion[Type | None]:
    if unit in others:
        return unit
    for other in others:
        if (yield _equivalent(unit, other, budget)):
            return other
    return None

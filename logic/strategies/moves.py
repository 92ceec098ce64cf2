"""The moves that finish a proof, and asking the prover which goals are safe to enter.

The linear logics use the cut-free sequent calculus. The others use the calculus of
"Contraction-free sequent calculi for intuitionistic logic". In both, every move leaves smaller
goals, so following any of them ends in a proof. With ! or ∀ no such move may start a proof, and
then the prover's own proof ends it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from logic.elaboration.elaborator import elaborate
from logic.errors import LimitError
from logic.kernel import terms
from logic.kernel.core import Core
from logic.kernel.props import BANG, BOT, IMPLIES, OR, TENSOR, TOP, Prop
from logic.kernel.systems import COMPUTES, FULL, QUANTIFIED, SCALARS, System
from logic.search import proving
from logic.search.clock import Clock
from logic.search.drafts import Node, Variable
from logic.strategies.drafts import (
    Context,
    Draft,
    Fact,
    Goal,
    Move,
    apply_rule,
    call,
    divide,
    divisions,
    eliminations,
    instance,
    introductions,
    without,
)
from logic.support.walks import fold
from logic.terms.combinators import PAIRS, PROJECTIONS

SEARCH_STEPS = 2_000_000
# For a goal of the full logics, whose search may have no end, when it is only a guess.
_GUESS_STEPS = 1_500


@lru_cache(maxsize=200_000)
def _weight(prop: Prop) -> int:
    """How many atoms, variables, ⊥s and ⟨⟩s it has."""

    def parts(whole: Prop) -> tuple[Prop, ...]:
        return () if whole.dimension else whole.parts

    def total(whole: Prop, parts: list[int]) -> int:
        return sum(parts) if parts or whole.dimension else 1

    return fold(prop, total, parts)


def trivial(prop: Prop) -> bool:
    """With none of those, it is equivalent to ⊤."""
    return not _weight(prop)


def weight(goal: Goal) -> int:
    return _weight(goal.prop) + sum(_weight(fact.prop) for fact in goal.context)


def provable(goal: Goal, *, linear: bool) -> bool:
    """A LimitError if that is undecided."""
    prop, *given = _essentials(goal)
    return known_provable(goal, linear=linear) or _provable(prop, tuple(given), linear)


def known_provable(goal: Goal, *, linear: bool) -> bool:
    """With the connectives of the full logics, only if a short search finds a proof."""
    if not weight(goal):
        return True
    prop, *given = props = _essentials(goal)
    if any(p.features & FULL for p in props):
        return _soon_proved(prop, tuple(given))
    return _provable(prop, tuple(sorted(given, key=id)), linear)


def _essentials(goal: Goal) -> list[Prop]:
    given = (fact.prop for fact in goal.context if not trivial(fact.prop))
    return [TOP if trivial(goal.prop) else goal.prop, *given]


@lru_cache(maxsize=200_000)
def _soon_proved(prop: Prop, given: tuple[Prop, ...]) -> bool:
    try:
        return proving.provable(prop, given, linear=True, steps=_GUESS_STEPS)
    except LimitError:
        return False


@lru_cache(maxsize=200_000)
def _provable(prop: Prop, given: tuple[Prop, ...], linear: bool) -> bool:
    return proving.provable(prop, given, linear=linear, steps=SEARCH_STEPS)


def searched(goal: Goal, system: System) -> Move:
    """The prover's proof of a goal that has one, as a function that is applied to the facts."""
    prop = goal.prop
    for fact in reversed(goal.context):
        prop = Prop(IMPLIES, fact.prop, prop)
    draft: Draft = Node(terms.Ann, (_proof_of(prop, system),), label=prop)
    for fact in goal.context:
        draft = Node(terms.App, (draft, fact.proof))
    return Move(draft)


@lru_cache(maxsize=1_000)
def _proof_of(prop: Prop, system: System) -> Draft:
    found = proving.answer(prop, {}, system, Clock(steps=SEARCH_STEPS))
    if found.theorem is None:
        raise LimitError(f"no proof could be generated: {found.reason}")

    def parts(core: Core) -> tuple[Core, ...]:
        features = core.term.features
        return core.parts if features & COMPUTES and features & (QUANTIFIED | SCALARS) else ()

    def redrafted(core: Core, drafts: list[Draft]) -> Draft:
        form = type(core.term)
        if not core.term.features & COMPUTES:  # a vector, whose entries are to be drawn
            return Node(terms.Star, label=core.prop)
        if form is terms.TypeApp:
            return instance(drafts[0], core.parts[0].prop, core.witness)
        variables = tuple(Variable() for _ in range(sum(form.binds)))
        label = core.prop if form is terms.Ann else core.witness
        if form is terms.Lam and core.prop.parts[0].features & QUANTIFIED:
            label = core.prop.parts[0]
        return Node(form, tuple(drafts), variables, label) if drafts else core.term

    return fold(elaborate(found.theorem.term, prop, {}), redrafted, parts)


def plain_moves(goal: Goal, *, linear: bool) -> Iterator[Move]:
    """Moves to smaller goals, the simplest first. Without ! and ∀, one of them starts any proof."""
    for move in (_linear_moves if linear else _intuitionistic_moves)(goal.context, goal.prop):
        yield move
        if move.invertible:
            return


def _linear_moves(context: Context, prop: Prop) -> Iterator[Move]:
    def uses(k: int) -> Iterator[Move]:
        rest = without(context, k)
        return eliminations(context[k], rest, prop, divisions(rest))

    if len(context) == 1 and context[0].prop is prop:
        yield Move(context[0].proof, invertible=True)
    for k, fact in enumerate(context):
        if fact.prop is BOT:
            yield from uses(k)
        elif (move := _exact_call(fact, without(context, k), prop)) is not None:
            yield move
    if prop.head != IMPLIES and (len(context) > 1 or prop is not TOP):
        # Spending a trivial fact apart keeps it from being copied into every branch.
        for k, fact in enumerate(context):
            if trivial(fact.prop):
                sides = Goal((fact,), TOP), Goal(without(context, k), prop)
                yield apply_rule(terms.Scale, *sides, invertible=True)
    for k, fact in enumerate(context):
        if fact.prop.head in (TENSOR, BANG) and not fact.reusable:
            yield from uses(k)
    yield from introductions(context, prop, linear=True)
    for k in sorted(range(len(context)), key=lambda k: context[k].prop.head != OR):
        yield from uses(k)


def _exact_call(function: Fact, others: Context, prop: Prop) -> Move | None:
    """The first application, if the function gives `prop` when applied to all the other facts."""
    result, left, first = function.prop, others, None
    while result.head == IMPLIES and (left or result is not prop):
        domain, result = result.parts
        k = next((k for k, fact in enumerate(left) if fact.prop is domain), None)
        if k is None and not trivial(domain):
            return None
        given, left = divide(left, 0 if k is None else 1 << k)
        first = first or call(function, given, left, prop)._replace(invertible=True)
    return first if result is prop and not left else None


def _intuitionistic_moves(context: Context, prop: Prop) -> Iterator[Move]:
    for fact in reversed(context):
        if fact.prop is prop:
            yield Move(fact.proof, invertible=not trivial(prop))
    if trivial(prop) or prop.head == IMPLIES:
        yield from introductions(context, prop, linear=False)
        return
    context = tuple({fact.prop: fact for fact in context if not trivial(fact.prop)}.values())
    for k, fact in enumerate(context):
        if fact.prop is BOT:
            yield from eliminations(fact, (), prop, ())
        elif (simpler := _simplified(fact, context)) is not None:
            onward = Goal((*without(context, k), *simpler), prop)
            yield Move(onward, (onward,), invertible=True)
    yield from introductions(context, prop, linear=False)
    for k, fact in enumerate(context):
        if fact.prop.head == OR:
            yield from eliminations(fact, without(context, k), prop, ())
    for k, fact in enumerate(context):
        if fact.prop.head == IMPLIES and fact.prop.parts[0].head == IMPLIES:
            # From (A ⇒ B) ⇒ C, only B ⇒ C is of use in proving A ⇒ B.
            b, rest = Variable(), without(context, k)
            constant = Node(terms.Lam, (b,), (Variable(),))
            weaker = _composed(fact, {b: fact.prop.parts[0].parts[1]}, constant)
            yield call(fact, (*rest, weaker), rest, prop)


def _simplified(fact: Fact, context: Context) -> list[Fact] | None:
    """Smaller facts that say as much as this one does, if there are any."""
    x, y = Variable(), Variable()
    if fact.prop.head in PROJECTIONS:
        halves = zip(fact.prop.parts, PROJECTIONS[fact.prop.head], strict=True)
        return [Fact(half, Node(form, (fact.proof, x), (x,))) for half, form in halves]
    if fact.prop.head != IMPLIES:
        return None
    domain, codomain = fact.prop.parts
    given = tuple(other for other in context if other.prop is domain)
    if given or trivial(domain):
        return [Fact(codomain, Node(terms.App, (fact.proof, Goal(given, domain))))]
    if domain.head in PAIRS:
        pair = Node(PAIRS[domain.head], (x, y))
        return [_composed(fact, {x: domain.parts[0], y: domain.parts[1]}, pair)]
    if domain.head == OR:
        sides = zip(domain.parts, (terms.Inl, terms.Inr), strict=True)
        return [_composed(fact, {x: side}, Node(form, (x,))) for side, form in sides]
    return None


def _composed(function: Fact, parameters: dict[Variable, Prop], argument: Draft) -> Fact:
    """λ parameters. function argument"""
    prop, proof = function.prop.parts[1], Node(terms.App, (function.proof, argument))
    for variable, assumed in reversed(parameters.items()):
        prop, proof = Prop(IMPLIES, assumed, prop), Node(terms.Lam, (proof,), (variable,))
    return Fact(prop, proof)

"""Proofs with goals left in them, and the paper's rules read from the conclusion upwards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from logic.kernel import terms
from logic.kernel.props import BOT, IMPLIES, OR, TOP, Prop
from logic.kernel.terms import Term
from logic.search.drafts import Node, Variable
from logic.terms.combinators import PAIRS, PROJECTIONS


class Fact(NamedTuple):
    """A hypothesis: a variable, or something that was derived from variables."""

    prop: Prop
    proof: Draft


class Goal(NamedTuple):
    """A proof still to be found. A `canonical` one is an introduction, under sums and products."""

    context: tuple[Fact, ...]
    prop: Prop
    canonical: bool = False


class Move(NamedTuple):
    """A draft, which is a proof once its goals have proofs.

    If the move is `invertible` and a goal has no proof, no other move need be tried.
    """

    draft: Draft
    goals: tuple[Goal, ...] = ()
    invertible: bool = False


Context: TypeAlias = tuple[Fact, ...]
Draft: TypeAlias = Term | Variable | Node | Goal


def apply_rule(
    form: type[Term], *parts: Draft, bind: Iterable[Variable] = (), invertible: bool = False
) -> Move:
    goals = tuple(part for part in parts if type(part) is Goal)
    return Move(Node(form, parts, tuple(bind)), goals, invertible)


def eliminate(
    form: type[Term], subject: Draft, assumed: Iterable[Prop], rest: Context, prop: Prop
) -> Move:
    """An elimination with one branch for each assumed proposition."""
    variables, branches = [], []
    for hypothesis in assumed:
        variables.append(Variable())
        branches.append(Goal((*rest, Fact(hypothesis, variables[-1])), prop))
    return apply_rule(form, subject, *branches, bind=variables, invertible=form is terms.Case)


def introductions(context: Context, prop: Prop, *, linear: bool) -> Iterator[Move]:
    if prop is TOP and not (linear and context):
        yield apply_rule(terms.Star, invertible=True)
    elif prop.head == IMPLIES:
        x = Variable()
        body = Goal((*context, Fact(prop.parts[0], x)), prop.parts[1])
        yield apply_rule(terms.Lam, body, bind=[x], invertible=True)
    elif prop.head in PAIRS:
        halves = (Goal(context, half) for half in prop.parts)
        yield apply_rule(PAIRS[prop.head], *halves, invertible=True)
    elif prop.head == OR:
        for form, side in zip((terms.Inl, terms.Inr), prop.parts, strict=True):
            yield apply_rule(form, Goal(context, side))


def eliminations(
    fact: Fact, rest: Context, prop: Prop, divisions: Iterable[tuple[Context, Context]]
) -> Iterator[Move]:
    """The ways to use a fact. A function's argument gets the first half of a division of `rest`."""
    head, parts = fact.prop.head, fact.prop.parts
    if fact.prop is BOT:
        yield apply_rule(terms.Absurd, fact.proof, invertible=True)
    elif fact.prop is TOP:
        yield apply_rule(terms.Scale, fact.proof, Goal(rest, prop), invertible=True)
    elif head == OR:
        yield eliminate(terms.Case, fact.proof, parts, rest, prop)
    elif head in PROJECTIONS:
        for form, half in zip(PROJECTIONS[head], parts, strict=True):
            yield eliminate(form, fact.proof, [half], rest, prop)
    elif head == IMPLIES:
        for given, kept in divisions:
            yield call(fact, given, kept, prop)


def call(function: Fact, given: Context, kept: Context, prop: Prop) -> Move:
    """Prove the function's argument from `given`, and go on with its result beside `kept`."""
    domain, codomain = function.prop.parts
    argument = Goal(given, domain)
    onward = Goal((*kept, Fact(codomain, Node(terms.App, (function.proof, argument)))), prop)
    return Move(onward, (argument, onward))


def without(context: Context, index: int) -> Context:
    return context[:index] + context[index + 1 :]


def divide(context: Context, chosen: int) -> tuple[Context, Context]:
    """The facts whose bit is set in `chosen`, and the others."""
    return (
        tuple(fact for k, fact in enumerate(context) if chosen >> k & 1),
        tuple(fact for k, fact in enumerate(context) if not chosen >> k & 1),
    )

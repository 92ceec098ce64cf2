"""Proofs with goals left in them, and the rules read from the conclusion upwards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from logic.kernel import terms
from logic.kernel.props import BANG, BOT, FORALL, IMPLIES, OR, TENSOR, TOP, TRUTH, Prop, instantiate
from logic.kernel.systems import ATOMS, QUANTIFIED
from logic.kernel.terms import Term
from logic.search.drafts import Node, Variable
from logic.support.walks import nodes
from logic.terms.combinators import PAIRS, PROJECTIONS

_WITNESSES = 4


class Fact(NamedTuple):
    """A hypothesis: a variable, or something that was derived from variables."""

    prop: Prop
    proof: Draft

    @property
    def reusable(self) -> bool:
        """Whether it is `!x : !A` for an x that `let !x` bound, and so can be copied or dropped."""
        return type(self.proof) is Node and self.proof.form is terms.Bang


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
    return Move(Node(form, parts, tuple(bind)), goals_in(*parts), invertible)


def goals_in(*drafts: Draft) -> tuple[Goal, ...]:
    """Also those under sums, products and pairs; not those in the proof of a fact."""
    found: list[Goal] = []
    for draft in drafts:
        if type(draft) is Goal:
            found.append(draft)
        elif type(draft) is Node and draft.form in (terms.Sum, terms.Prod, terms.Pair):
            found += goals_in(*draft.parts)
    return tuple(found)


def eliminate(
    form: type[Term], subject: Draft, assumed: Iterable[Prop], rest: Context, prop: Prop
) -> Move:
    """An elimination with one branch for each assumed proposition."""
    variables, branches = [], []
    for hypothesis in assumed:
        variables.append(Variable())
        branches.append(Goal((*rest, Fact(hypothesis, variables[-1])), prop))
    return apply_rule(form, subject, *branches, bind=variables, invertible=form is terms.Case)


def go_on(context: Context, prop: Prop) -> Move:
    """A change of the facts, which leaves no trace in the term."""
    onward = Goal(context, prop)
    return Move(onward, (onward,))


def open_tensor(subject: Draft, tensor: Prop, rest: Context, prop: Prop) -> Move:
    halves = Variable(), Variable()
    body = Goal((*rest, *map(Fact, tensor.parts, halves)), prop)
    return apply_rule(terms.LetTensor, subject, body, bind=halves, invertible=True)


def open_bang(subject: Draft, bang: Prop, rest: Context, prop: Prop) -> Move:
    x = Variable()
    body = Goal((*rest, Fact(bang, Node(terms.Bang, (x,)))), prop)
    return apply_rule(terms.LetBang, subject, body, bind=[x], invertible=True)


def one_use(reusable: Fact) -> Fact:
    assert isinstance(reusable.proof, Node)
    return Fact(reusable.prop.parts[0], reusable.proof.parts[0])


def instance(subject: Draft, forall: Prop, witness: Prop) -> Node:
    """The subject is ascribed, so that the checker needs no more after any reduction."""
    return Node(terms.TypeApp, (Node(terms.Ann, (subject,), label=forall),), label=witness)


def closed_parts(*props: Prop) -> list[Prop]:
    """The parts that mention no variable of a ∀ around them."""
    return list({part: None for prop in props for part in nodes(prop) if not part.reach})


def _fresh_atom(goal: Goal) -> Prop:
    """It stands for the X of a Λ. No user can spell it, and no draft in the goal mentions it."""

    def parts(node: Any) -> Any:
        return node if isinstance(node, tuple) else node.parts if type(node) is Prop else ()

    root: Any = goal
    taken = {node for node in nodes(root, parts) if type(node) is Prop}
    return next(atom for k in count() if (atom := Prop(f"·{k}")) not in taken)


def _is_polymorphic(prop: Prop) -> bool:
    """Whether it has a ∀, or the X of a Λ."""
    parts = nodes(prop) if prop.features & ATOMS else ()
    return bool(prop.features & QUANTIFIED) or any(part.head[0] == "·" for part in parts)


def introductions(context: Context, prop: Prop, *, linear: bool) -> Iterator[Move]:
    if prop is TOP and not (linear and context):
        yield apply_rule(terms.Star, invertible=True)
    elif prop.head == IMPLIES:
        x = Variable()
        body = Goal((*context, Fact(prop.parts[0], x)), prop.parts[1])
        annotation = prop.parts[0] if _is_polymorphic(prop.parts[0]) else None
        yield Move(Node(terms.Lam, (body,), (x,), annotation), (body,), invertible=True)
    elif prop.head in PAIRS:
        halves = (Goal(context, half) for half in prop.parts)
        yield apply_rule(PAIRS[prop.head], *halves, invertible=True)
    elif prop.head == OR:
        for form, side in zip((terms.Inl, terms.Inr), prop.parts, strict=True):
            yield apply_rule(form, Goal(context, side))
    elif prop.head == TENSOR:
        for sides in divisions(context):
            yield apply_rule(terms.Tensor, *map(Goal, sides, prop.parts))
    elif prop is TRUTH:
        yield apply_rule(terms.Unit, invertible=True)
    elif prop.head == BANG and all(fact.reusable for fact in context):
        yield apply_rule(terms.Bang, Goal(context, prop.parts[0]), invertible=True)
    elif prop.head == FORALL:
        atom = _fresh_atom(Goal(context, prop))
        body = Goal(context, instantiate(prop.parts[0], atom))
        yield Move(Node(terms.TypeLam, (body,), (Variable(),), atom), (body,), invertible=True)


def eliminations(
    fact: Fact, rest: Context, prop: Prop, divided: Iterable[tuple[Context, Context]]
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
        for given, kept in divided:
            yield call(fact, given, kept, prop)
    elif head == TENSOR:
        yield open_tensor(fact.proof, fact.prop, rest, prop)
    elif fact.reusable:
        yield go_on(rest, prop)
        yield go_on((*rest, one_use(fact)), prop)
    elif head == BANG:
        yield open_bang(fact.proof, fact.prop, rest, prop)
    elif head == FORALL:
        known = closed_parts(prop, TOP, *(other.prop for other in rest))
        # A witness with a ∀ of its own could be instantiated for ever.
        for witness in [p for p in known if not p.features & QUANTIFIED][:_WITNESSES]:
            proof = instance(fact.proof, fact.prop, witness)
            yield go_on((*rest, Fact(instantiate(parts[0], witness), proof)), prop)


def call(function: Fact, given: Context, kept: Context, prop: Prop) -> Move:
    """Prove the function's argument from `given`, and go on with its result beside `kept`."""
    domain, codomain = function.prop.parts
    argument = Goal(given, domain)
    onward = Goal((*kept, Fact(codomain, Node(terms.App, (function.proof, argument)))), prop)
    return Move(onward, (argument, onward))


def without(context: Context, index: int) -> Context:
    return context[:index] + context[index + 1 :]


def divide(context: Context, chosen: int) -> tuple[Context, Context]:
    """The facts whose bit is set in `chosen`, and the others. The reusable ones are in both."""
    return (
        tuple(fact for k, fact in enumerate(context) if chosen >> k & 1 or fact.reusable),
        tuple(fact for k, fact in enumerate(context) if not chosen >> k & 1 or fact.reusable),
    )


def divisions(context: Context) -> Iterator[tuple[Context, Context]]:
    both = sum(fact.reusable << k for k, fact in enumerate(context))
    return (divide(context, chosen) for chosen in range(2 ** len(context)) if not chosen & both)

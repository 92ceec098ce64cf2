"""Lemmas 5.4 to 5.10: sizes, and the decomposition of a proof into an elimination context."""

from typing import NamedTuple

from hypothesis import strategies as st

import logic
from linlam.theorems.trial import Trial
from logic import strategies
from logic.kernel.props import Prop
from logic.kernel.substitution import exposed, substitute
from logic.kernel.systems import FREE
from logic.kernel.terms import Free, Term
from logic.syntax.notation import UNICODE
from logic.terms.hypotheses import as_body

HOLE = "_"


class Decomposition(NamedTuple):
    """`x : assumed ⊢ whole : proved`, as `K{head}`. The layers of K go from the outside in."""

    assumed: Prop
    whole: Term
    proved: Prop
    layers: list[Term]
    head: Term
    head_prop: Prop

    @property
    def context(self) -> Term:
        term: Term = Free((), HOLE)
        for layer in reversed(self.layers):
            term = layer.with_parts((term, *layer.parts[1:]))
        return term


def plug(root: Term, name: str, argument: Term) -> Term:
    """(argument/name)root, by the kernel's substitution."""
    return substitute(as_body(root, [name]), argument)


def ends_by(term: Term, kind: str, prop: Prop) -> bool:
    """Whether its last rule is an introduction (i) or an elimination (e) of the proposition."""
    return exposed(term).rule.startswith(f"{UNICODE.symbols.get(prop.head)}-{kind}")


def substitution_size(trial: Trial) -> None:
    given, u, assumed = trial.judgement("u", max_size=5)
    others = {"g": trial.shape(1)} if trial.draw(st.booleans()) else {}
    _, t, prop = trial.judgement("t", context={**others, "h": assumed})
    result = trial.show("(u/h)t", plug(t, "h", u))
    trial.require_proof("(u/h)t", {**others, **given}, result, prop)
    after, before, added = map(logic.size, (result, t, u))
    trial.require(after <= before + added, f"μ((u/h)t) is {after}, above {before} + {added}")


def reduction_size(trial: Trial) -> None:
    for term, step in trial.reduction(trial.any_judgement("t", may_measure=True).term):
        trial.shown.update({"before": term, "after": step.term})
        before, after = logic.size(term), logic.size(step.term)
        trial.require(before >= after, f"{step.rule} takes μ from {before} to {after}")


def _decomposed(trial: Trial) -> Decomposition:
    """An irreducible proof with one hypothesis, split below its outermost eliminations."""
    system = trial.system.name
    assumed = trial.draw(strategies.props(system=system, provable=False, max_depth=2))
    context, term, proved = trial.judgement("a proof", context={"x": assumed})
    whole = trial.show("its normal form t", trial.normal(term))
    node, layers = logic.check(whole, proved, context=context, system=system).derivation(), []
    while "-e" in exposed(node.term).rule:
        layers.append(exposed(node.term))
        node = node.premises[0]
    found = Decomposition(assumed, whole, proved, layers, node.term, node.prop)
    trial.shown.update({"K": found.context, "u": found.head})
    return found


def context_size(trial: Trial) -> None:
    found = _decomposed(trial)
    filling = trial.judgement("s", found.head_prop, context={"x": found.assumed}, max_size=5).term
    whole, *parts = map(logic.size, (plug(found.context, HOLE, filling), found.context, filling))
    trial.require(whole == sum(parts), f"μ(K{{s}}) is {whole}, but μ(K) and μ(s) are {parts}")


def decomposition(trial: Trial) -> None:
    found = _decomposed(trial)
    sides = [part for layer in found.layers for part in layer.parts[1:]]
    trial.require(not any(side.features & FREE for side in sides), "x occurs in K")
    trial.require_proof("K", {HOLE: found.head_prop}, found.context, found.proved)
    trial.require_proof("u", {"x": found.assumed}, found.head, found.head_prop)
    trial.require(plug(found.context, HOLE, found.head) == found.whole, "K{u} is not t")


def last_elimination(trial: Trial) -> None:
    found = _decomposed(trial)
    for layer in found.layers[-1:]:
        fits = ends_by(layer, "e", found.head_prop)
        trial.require(fits, f"K does not start by eliminating {found.head_prop}")

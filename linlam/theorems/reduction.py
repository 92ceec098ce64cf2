"""Theorems 2.2 to 2.5: the properties of reduction."""

import logic
from linlam.theorems.trial import Trial
from logic.kernel import terms
from logic.kernel.props import AND, IMPLIES, OR, SUP, TOP
from logic.kernel.substitution import exposed

_INTRODUCTIONS = {
    TOP.head: (terms.Star,),
    IMPLIES: (terms.Lam,),
    AND: (terms.Pair,),
    SUP: (terms.Sup,),
    OR: (terms.Inl, terms.Inr, terms.Sum, terms.Prod),
}


def subject_reduction(trial: Trial) -> None:
    context, term, prop = trial.any_judgement("t", may_measure=True)
    trial.require_proof("t", context, term, prop)
    for _, step in trial.reduction(term):
        trial.require_proof(f"the reduct by {step.rule}", context, step.term, prop)


def confluence(trial: Trial) -> None:
    context, term, _ = trial.any_judgement("t", may_measure=False)
    ends = {
        "in a random order": trial.reduced(term),
        "in another random order": trial.reduced(term),
        "innermost first": trial.normal(term),
        "by normalize": logic.normalize(term, context=context, system=trial.system.name),
    }
    trial.shown.update(ends)
    first, *others = ends.values()
    trial.require(all(other == first for other in others), "t has different normal forms")


def termination(trial: Trial) -> None:
    trial.reduced(trial.any_judgement("t", may_measure=True).term)


def introduction(trial: Trial) -> None:
    _, term, prop = trial.any_judgement("t", may_measure=True, context={})
    end = trial.show("its irreducible form", trial.reduced(term))
    allowed = _INTRODUCTIONS.get(prop.head, ())
    trial.require(type(exposed(end)) in allowed, f"this is not an introduction of {prop}")

"""Theorems 2.2 to 2.5: the properties of reduction."""

from hypothesis import strategies as st

import logic
from linlam.theorems.trial import Trial
from logic.kernel import terms
from logic.kernel.props import AND, IMPLIES, OR, SUP, TOP, Prop
from logic.kernel.substitution import exposed
from logic.kernel.terms import Binder, Term, Var

_INTRODUCTIONS = {
    TOP.head: (terms.Star,),
    IMPLIES: (terms.Lam,),
    AND: (terms.Pair,),
    SUP: (terms.Sup,),
    OR: (terms.Inl, terms.Inr, terms.Sum, terms.Prod),
}
_JOINS = (
    *(terms.Sum, terms.App, terms.Scale, terms.Absurd, terms.Case),
    *(terms.Fst, terms.Snd, terms.Sup1, terms.Sup2),
)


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
    _require_introduction(trial, term, prop)


def accepted_proofs(trial: Trial) -> None:
    """Two proofs are joined blindly. If the checker accepts that, it must be a proof too."""
    t, u = (trial.judgement(name, context={}, max_size=2).term for name in "tu")
    form = trial.draw(st.sampled_from(_JOINS))
    others = (Var((), 0) if binds else u for binds in form.binds[1:])
    term = trial.show("joined", form((t, *others), None, (Binder("x"),) * sum(form.binds)))
    try:
        theorem = logic.check(term, system=trial.system.name)
    except (logic.TypingError, logic.LinearityError):
        return
    _require_introduction(trial, term, theorem.prop)


def _require_introduction(trial: Trial, term: Term, prop: Prop) -> None:
    end = trial.show("its irreducible form", trial.reduced(term))
    allowed = _INTRODUCTIONS.get(prop.head, ())
    trial.require(type(exposed(end)) in allowed, f"this is not an introduction of {prop}")

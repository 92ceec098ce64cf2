"""Theorems 2.2 to 2.5: the properties of reduction."""

from hypothesis import strategies as st

import logic
from linlam.theorems.sizes import ends_by, plug
from linlam.theorems.trial import Trial
from logic.kernel import terms
from logic.kernel.props import BANG, OR, TENSOR, Prop
from logic.kernel.substitution import exposed
from logic.kernel.terms import Binder, Term, Var

_JOINS = (
    *(terms.Sum, terms.App, terms.Scale, terms.Absurd, terms.Case),
    *(terms.Fst, terms.Snd, terms.Sup1, terms.Sup2),
)
# Each rule of the full logics, where a wrong proposition in it would leave the term stuck.
_FULL_JOINS = [
    logic.parse(text)
    for text in (
        *("let (x, y) = t in scale(x, y)", "let (x, y) = (t, u) in scale(x, y)", "scale(<>, t)"),
        *("let !x = t in u", "let !x = !t in scale(x, u)"),
        *("t {Top}", r"scale((/\X. t) {Top}, u)", r"(/\X. \(x : X). x) {Top} t"),
        r"(/\X. \(x : X). /\Y. (x : Y)) {_} t {Bot}",
    )
]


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
    if trial.system.full and trial.draw(st.integers(0, 2)):
        term = plug(plug(trial.draw(st.sampled_from(_FULL_JOINS)), "t", t), "u", u)
    else:
        form = trial.draw(st.sampled_from(_JOINS))
        others = (Var((), 0) if binds else u for binds in form.binds[1:])
        term = form((t, *others), None, (Binder("x"),) * sum(form.binds))
    trial.show("joined", term)
    try:
        theorem = logic.check(term, system=trial.system.name)
    except (logic.TypingError, logic.LinearityError):
        return
    _require_introduction(trial, term, theorem.prop)


def _require_introduction(trial: Trial, term: Term, prop: Prop) -> None:
    end = trial.show("its irreducible form", trial.reduced(term))
    # No rule moves a sum or a product inside these three.
    is_mixed = prop.head in (OR, TENSOR, BANG) and exposed(end).rule in ("sum", "prod")
    trial.require(is_mixed or ends_by(end, "i", prop), f"this is not an introduction of {prop}")

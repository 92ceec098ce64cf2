"""Checking a claim: the elaborator proposes a core term, and the verifier decides."""

from collections.abc import Mapping

from logic.diagnostics.hole_reports import worded as worded_holes
from logic.diagnostics.wording import worded
from logic.elaboration.elaborator import elaborate
from logic.elaboration.holes import described
from logic.kernel.faults import Refusal, Unfinished
from logic.kernel.props import Prop
from logic.kernel.systems import FULL, HOLES, SYSTEMS, System
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem, require_language, verify


def check(term: Term, prop: Prop | None, context: Mapping[str, Prop], system: System) -> Theorem:
    """The theorem that the term proves `prop`, or its principal proposition if that is None."""
    try:
        require_language([term, *context.values(), *([] if prop is None else [prop])], system)
        return verify(elaborate(term, prop, context), context, system.name)
    except Refusal as refusal:
        fault = refusal.fault
    if isinstance(fault, Unfinished) and (report := described(fault.core, context, system))[1]:
        raise worded_holes(*report)
    raise worded(fault)


def check_linear_proof(term: Term, prop: Prop | None = None) -> Theorem:
    """For a caller that names no logic: in the default one, or in its extension if need be."""
    full = (term.features | (prop.features if prop else 0)) & FULL
    return check(term, prop, {}, SYSTEMS["ILLSupS" if full else "LSupS"])


def principal(term: Term) -> Prop:
    """The most general proposition of a closed term, whether or not it is linear. Not verified."""
    try:
        core = elaborate(term, None, {})
    except Refusal as refusal:
        raise worded(refusal.fault) from None
    if term.features & HOLES:
        raise worded(Unfinished(core))
    prop: Prop = core.prop
    return prop

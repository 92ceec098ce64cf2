"""The public functions of `logic`. Each accepts text in place of a term or proposition."""

from collections.abc import Mapping

from logic import limits
from logic.diagnostics.hole_reports import UnfinishedProof
from logic.elaboration import checking
from logic.elaboration.coercion import as_context, as_prop, as_scalar, as_system, as_term
from logic.errors import LimitError
from logic.evaluation.quoting import normal_form, refuse_measuring
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.steps import reducts as steps
from logic.steps.reducts import Step
from logic.support.collector import without_collection
from logic.syntax.printer import show_sequent, show_term
from logic.syntax.prop_printer import show_prop
from logic.terms import sizes as measures


def parse(text: str) -> Term:
    """The term that the text spells, in ASCII or the paper's notation. It is not checked."""
    return as_term(text)


def parse_prop(text: str) -> Prop:
    """The proposition that the text spells."""
    return as_prop(text)


def scalar(value: object) -> Scalar:
    """The scalar for a Python, NumPy or SymPy number, or for text such as `"1/sqrt(2)"`."""
    return as_scalar(value)


@without_collection
def check(
    term: Term | Theorem | str,
    prop: Prop | str | None = None,
    *,
    context: Mapping[str, Prop | str] | None = None,
    system: str = "LSupS",
) -> Theorem:
    """The theorem that `term` proves `prop`, or its principal proposition if none is given.

    Raises TypingError or LinearityError if there is no such theorem.
    """
    if context is None and isinstance(term, Theorem):
        context = term.context
    goal = None if prop is None else as_prop(prop)
    hypotheses = as_context(context)
    try:
        return checking.check(as_term(term, goal, hypotheses), goal, hypotheses, as_system(system))
    except UnfinishedProof as report:
        from logic.search.holes import suggest_proofs

        suggest_proofs(report, as_system(system))
        raise


def prove(
    prop: Prop | str,
    *,
    context: Mapping[str, Prop | str] | None = None,
    system: str = "ILLS",
    timeout: float | None = 10,
) -> Theorem | None:
    """Search for a proof of `prop`. None means that there is no proof.

    Raises LimitError if the search ends undecided, as it does after `timeout` seconds.
    """
    from logic.search.clock import Clock
    from logic.search.proving import answer

    clock = Clock(seconds=timeout)
    found = answer(as_prop(prop), as_context(context), as_system(system), clock)
    if found.status == "undecided":
        raise LimitError(f"whether there is a proof is undecided: {found.reason}")
    return found.theorem


@without_collection
def normalize(
    term: Term | Theorem | str,
    *,
    context: Mapping[str, Prop | str] | None = None,
    system: str = "LSupS",
    max_steps: int | None = None,
) -> Term:
    """Check the term and give its normal form. A term that measures is refused.

    A Theorem is not checked again. `max_steps` replaces the usual limit on work.
    """
    if isinstance(term, Theorem) and context is None:
        return normal_form(term, max_steps)
    return normal_form(check(term, context=context, system=system), max_steps)


def reducts(term: Term | Theorem | str) -> list[Step]:
    """Every one-step reduct, leftmost-outermost first. The term need not be a proof."""
    return steps.reducts(as_term(term))


@without_collection
def trace(term: Term | Theorem | str, *, max_steps: int = limits.TRACE_STEPS) -> list[Step]:
    """The leftmost-outermost steps from the term to its normal form.

    The term need not be a proof, but one that measures is refused.
    """
    start = as_term(term)
    refuse_measuring(start)
    return list(steps.trace(start, max_steps))


def size(term: Term | Theorem | str) -> int:
    """The size μ of Definition 5.3."""
    return measures.size(as_term(term))


def show(value: Term | Prop | Theorem | str, *, unicode: bool = False) -> str:
    """A term, proposition or theorem as text: ASCII, or with `unicode` as in the paper."""
    if isinstance(value, Prop):
        return show_prop(value, unicode=unicode)
    if isinstance(value, Theorem):
        return show_sequent(value.context, value.term, value.prop, unicode=unicode)
    return show_term(as_term(value), unicode=unicode)

"""`assert unitary t`, `assert isometry t`, `assert t ~ u` and `assert t !~ u`."""

from collections.abc import Callable

import matrices
from linlam.statements.dialects.base import stated_prop
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from linlam.statements.reports import ClaimError, Result
from logic.elaboration.reading import Reader
from logic.errors import Error
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Ann, Term
from logic.syntax.printer import sketch_term
from logic.syntax.prop_printer import sketch_prop
from logic.terms.hypotheses import abstracted

_WITNESS_WIDTH = 100_000


def unitary(dialect: ProofDialect, parser: Reader, context: dict[str, Prop]) -> Result:
    return _predicate(dialect, parser, context, matrices.is_unitary, "unitary")


def isometry(dialect: ProofDialect, parser: Reader, context: dict[str, Prop]) -> Result:
    return _predicate(dialect, parser, context, matrices.is_isometry, "an isometry")


def equivalent(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term
) -> Result:
    (first, second), prop = read_operands(dialect, parser, context, left, parser.term())
    if answer := matrices.equivalent(first, second, prop):
        return Result(value=answer)
    raise ClaimError(
        "the assertion fails: the proofs are not equivalent",
        (first.span, ""),
        (second.span, ""),
        notes=[answer.reason, f"it observes them as proofs of {sketch_prop(answer.prop)}"],
    )


def inequivalent(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term
) -> Result:
    (first, second), prop = read_operands(dialect, parser, context, left, parser.term())
    answer = matrices.equivalent(first, second, prop)
    if answer.witness is not None:
        return Result(data={"witness": sketch_term(answer.witness, _WITNESS_WIDTH)}, value=answer)
    raise ClaimError(
        "the assertion fails: the proofs are equivalent",
        (first.span, ""),
        (second.span, ""),
        notes=[f"no linear observer of {sketch_prop(answer.prop)} tells them apart"],
    )


def _predicate(
    dialect: ProofDialect,
    parser: Reader,
    context: dict[str, Prop],
    decide: Callable[[Term, Prop | None], matrices.Decision],
    quality: str,
) -> Result:
    [term], prop = read_operands(dialect, parser, context, parser.term())
    if answer := decide(term, prop):
        return Result(value=answer)
    raise ClaimError(
        f"the assertion fails: the proof is not {quality}", (term.span, ""), notes=[answer.reason]
    )


def read_operands(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], *terms: Term
) -> tuple[list[Term], Prop | None]:
    """End the statement and check its terms. They come back as functions of their context."""
    prop = stated_prop(parser)
    if not SYSTEMS[dialect.logic].scalars:
        raise Error(
            f"this claim is about vectors, but the logic {dialect.logic} has no scalars",
            notes=[f"the logic {dialect.logic}S has them"],
        )
    complete = [parser.complete(term, prop, context) for term in terms]
    for term in complete:
        dialect.prove(Judgement(context, term, prop))
    if not context:
        return complete, prop
    stated = (term if prop is None else Ann((term,), prop, (), term.span) for term in complete)
    return [abstracted(term, context) for term in stated], None

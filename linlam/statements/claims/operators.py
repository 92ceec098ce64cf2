"""`assert unitary t`, `assert isometry t`, `assert t ~ u` and `assert t !~ u`."""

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


def keeps_norms(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], onto: bool
) -> Result:
    [term], prop = read_operands(dialect, parser, context, parser.term())
    if answer := (matrices.is_unitary if onto else matrices.is_isometry)(term, prop):
        return Result(value=answer)
    message = f"the assertion fails: the proof is not {'unitary' if onto else 'an isometry'}"
    raise ClaimError(message, (term.span, ""), notes=[answer.reason])


def equivalent(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term, claimed: bool
) -> Result:
    (first, second), prop = read_operands(dialect, parser, context, left, parser.term())
    answer = matrices.equivalent(first, second, prop)
    if bool(answer) == claimed:
        if answer.witness is None:
            return Result(value=answer)
        return Result(data={"witness": sketch_term(answer.witness, _WITNESS_WIDTH)}, value=answer)
    if claimed:
        notes = [answer.reason, f"it observes them as proofs of {sketch_prop(answer.prop)}"]
    else:
        notes = [f"no linear observer of {sketch_prop(answer.prop)} tells them apart"]
    message = f"the assertion fails: the proofs are {'not ' * claimed}equivalent"
    raise ClaimError(message, (first.span, ""), (second.span, ""), notes=notes)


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

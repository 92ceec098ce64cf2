"""`assert t ~~ u` and `assert t !~~ u`."""

from linlam.statements.claims.operators import read_operands
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import ClaimError, Result
from logic.elaboration.reading import Reader
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from quantum.equivalence.programs import equivalent


def same(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term, expected: bool
) -> Result:
    (first, second), prop = read_operands(dialect, parser, context, left, parser.term())
    answer = equivalent(first, second, prop, max_steps=dialect.settings.max_steps)
    if bool(answer) == expected:
        return Result(data=answer.as_json(), value=answer)
    raise ClaimError(
        f"the assertion fails: the proofs are {'not ' * expected}the same operation",
        (first.span, ""),
        (second.span, ""),
        notes=[answer.reason],
    )

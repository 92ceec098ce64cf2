"""`assert t == u` and `assert t != u`: whether two proofs have the same normal form."""

from linlam.statements.dialects.base import stated_prop
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from linlam.statements.reports import ClaimError, Result
from logic.elaboration.reading import Reader
from logic.kernel.props import Prop
from logic.kernel.systems import MEASURE, SYSTEMS
from logic.kernel.terms import Lam, Term
from logic.support.walks import nodes
from logic.syntax.printer import sketch_term
from logic.terms.equality import agree

_SUGGESTION = "`==` compares normal forms; to ask whether two functions act alike, write `~`"


def equal(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term, claimed: bool
) -> Result:
    right = parser.term()
    prop = stated_prop(parser)
    sides = [parser.complete(side, prop, context) for side in (left, right)]
    theorems = [dialect.prove(Judgement(context, side, prop)) for side in sides]
    first, second = map(dialect.normal_form, theorems)
    verdict = agree(first, second)
    if verdict is claimed:
        return Result()
    if verdict is None:
        message = "the assertion is undecided: its scalars are neither proved equal nor different"
    else:
        message = f"the assertion fails: the normal forms {'are the same' if verdict else 'differ'}"
    functions = context or any(type(node) is Lam for node in nodes(first))
    comparable = SYSTEMS[dialect.logic].scalars and not (first.features | second.features) & MEASURE
    raise ClaimError(
        message,
        (left.span, f"reduces to {sketch_term(first)}"),
        (right.span, f"reduces to {sketch_term(second)}"),
        notes=[_SUGGESTION] if claimed and functions and comparable else [],
    )

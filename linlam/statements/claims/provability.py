"""`assert provable A` and `assert unprovable A`. An undecided search fails both."""

from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.goals import read_goal, search
from linlam.statements.reports import ClaimError, Result
from logic.elaboration.reading import Reader
from logic.errors import ParseError
from logic.kernel.props import Prop
from logic.syntax.printer import sketch_term

_PROOF_WIDTH = 100_000


def provability(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], claimed: str
) -> Result:
    goal = read_goal(dialect, parser.tokens)
    if context and goal.context:
        raise ParseError("the claim has two contexts", (goal.span, "the second"))
    answer = search(goal._replace(context=context or goal.context), dialect)
    theorem = answer.theorem
    if answer.status == claimed:
        if theorem is None:
            return Result(data={"reason": answer.reason})
        return Result(data={"proof": sketch_term(theorem.term, _PROOF_WIDTH)}, value=theorem)
    if theorem is not None:
        message, note = "fails: there is a proof", f"one is {sketch_term(theorem.term)}"
    elif answer.status == "unprovable":
        message, note = f"fails: there is no proof in {dialect.logic}", answer.reason
    else:
        message, note = (
            "is undecided: the search found neither a proof nor a refutation",
            answer.reason,
        )
    raise ClaimError(f"the assertion {message}", (goal.span, ""), notes=[note])

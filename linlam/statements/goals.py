"""Reading a goal for the prover, and putting its answer into words."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from linlam.statements.dialects.base import Dialect, end_of_statement, kinds_ahead
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import Result, Settings
from logic.errors import Error, Span
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS
from logic.support.blocks import errors_at
from logic.syntax.printer import show_sequent, show_term
from logic.syntax.tokens import Tokens

if TYPE_CHECKING:
    from logic.search.proving import Answer

TIMEOUT = 10


class Goal(NamedTuple):
    context: dict[str, Prop]
    prop: Prop
    span: Span | None = None


def read_goal(dialect: Dialect, tokens: Tokens) -> Goal:
    """The rest of the statement: `C`, or `x : A, y : B |- C`, or `A, B |- C`."""
    if not isinstance(dialect, ProofDialect):
        raise Error(
            f"the logic {dialect.logic} has no prover",
            notes=[f"these logics have one: {', '.join(SYSTEMS)}"],
        )
    first = tokens.at
    parser, context = dialect.open_statement(tokens)
    if tokens.at == first and "|-" in kinds_ahead(tokens):
        while not tokens.accept("|-"):
            if context:
                tokens.expect(",", "`,` or `|-`")
            context[f"h{len(context) + 1}"] = parser.prop()
    prop = parser.prop()
    end_of_statement(tokens)
    return Goal(context, prop, tokens.span_from(first))


def search(goal: Goal, dialect: Dialect, timeout: float = TIMEOUT) -> Answer:
    # The prover is large, and most files never ask it anything.
    from logic.search.clock import Clock
    from logic.search.proving import answer

    clock = Clock(seconds=timeout, steps=dialect.settings.max_steps)
    with errors_at(goal.span):
        return answer(goal.prop, goal.context, SYSTEMS[dialect.logic], clock)


def reported(answer: Answer, settings: Settings) -> Result:
    """The text of a proof is a judgement, which `check` and `tree` can read."""
    if (theorem := answer.theorem) is None:
        data = {"status": answer.status, "reason": answer.reason}
        return Result(f"{answer.status}: {answer.reason}", data)
    text = show_sequent(theorem.context, theorem.term, theorem.prop, unicode=settings.unicode)
    data = {"status": "proved", "proof": show_term(theorem.term, unicode=settings.unicode)}
    shown = text if theorem.context else text.split(" ", 1)[1]
    return Result(shown, {**data, "judgement": shown}, theorem)

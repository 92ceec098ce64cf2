"""`assert t ~> {outcome: p, …}`: whether a proof has these outcomes with these probabilities."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

import quantum
from linlam.statements.dialects.proofs import Judgement, stated_prop
from linlam.statements.reports import ClaimError, Result
from logic import limits
from logic.errors import Error, Span
from logic.evaluation.packing import literal_vector
from logic.kernel.props import Prop
from logic.kernel.systems import COMPUTES, MEASURE
from logic.kernel.terms import Term, vector
from logic.scalars import ZERO, Float, Scalar, decide_equal, parameters
from logic.scalars.columns import Column
from logic.syntax.parser import Parser
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.tokens import Tokens
from logic.terms.equality import agree
from quantum.kets import is_listable, show_outcome, split_bits

if TYPE_CHECKING:
    from linlam.statements.dialects.proofs import ProofDialect

T = TypeVar("T")
_LONGEST_SHOWN = 200


def distributed(
    dialect: ProofDialect, parser: Parser, context: dict[str, Prop], left: Term
) -> Result:
    entries = read_distribution(parser.tokens, parser.term, parser.scalars)
    prop = stated_prop(parser)
    theorem = dialect.prove(Judgement(context, parser.complete(left, prop, context), prop))
    max_steps = dialect.settings.max_steps

    def normal(value: Term) -> Term:
        """Running reduces nothing under a binder, but equal functions are one outcome."""
        if not split_bits(value)[1].features & COMPUTES or value.features & MEASURE:
            return value
        return dialect.normal_form(dialect.prove(Judgement({}, value, None)))

    def outcome(written: Term, span: Span) -> Term:
        listed = dialect.prove(Judgement({}, parser.complete(written, prop, {}), prop))
        values = list(quantum.distribution(listed, max_steps=max_steps))
        if len(values) != 1:
            raise Error("a listed outcome must have one value", (span, f"this has {len(values)}"))
        return normal(values[0])

    claimed = [(outcome(written, span), p, span) for written, p, span in entries]
    found = quantum.distribution(theorem, max_steps=max_steps)
    require_distribution(
        ((normal(value), p) for value, p in found.items()), claimed, _alike, show_outcome, left.span
    )
    return Result()


def _alike(one: Term, other: Term) -> bool | None:
    """As `==`, except that a vector of floats may be listed in exact numbers."""
    (digits, state), (other_digits, other_state) = split_bits(one), split_bits(other)
    if digits != other_digits:
        return False
    if not is_listable(state) or not is_listable(other_state):
        return agree(state, other_state)
    vectors = [literal_vector(state), literal_vector(other_state)]
    if any(_has_floats(column) for _, column in vectors):
        state, other_state = (vector(shape, column.times(Float(1.0))) for shape, column in vectors)
    return agree(state, other_state)


def _has_floats(column: Column) -> bool:
    return column.blank.kind == "float" or any(x.kind == "float" for _, x in column.items())


def read_distribution(
    tokens: Tokens, read_outcome: Callable[[], T], scalars: ScalarParser
) -> list[tuple[T, Scalar, Span]]:
    """`{outcome: probability, …}`, with the place of each entry."""
    opening = tokens.at
    tokens.expect("{", "`{` and the outcomes with their probabilities")
    entries: list[tuple[T, Scalar, Span]] = []
    while not entries or (tokens.accept(",") and tokens.kind != "}"):
        first = tokens.at
        outcome = read_outcome()
        tokens.expect(":", "`:` and the probability of this outcome")
        entries.append((outcome, scalars.expression(), tokens.span_from(first)))
    tokens.close("}", opening, "`,` or `}`")
    return entries


def require_distribution(
    found: Iterable[tuple[T, Scalar]],
    claimed: Iterable[tuple[T, Scalar, Span]],
    same: Callable[[T, T], bool | None],
    show: Callable[[T], str],
    subject: Span | None,
) -> None:
    """A ClaimError unless both give each outcome the same total. `same` is None if undecided."""
    outcomes: list[T] = []
    spans: list[Span] = []
    expected: list[Scalar] = []

    def place(outcome: T) -> int | None:
        return next((k for k, other in enumerate(outcomes) if same(outcome, other)), None)

    for outcome, probability, span in claimed:
        if (k := place(outcome)) is None:
            outcomes.append(outcome)
            spans.append(span)
            expected.append(probability)
        else:
            expected[k] += probability
    actual: list[Scalar] = [ZERO] * len(outcomes)
    for outcome, probability in found:
        if (k := place(outcome)) is not None:
            actual[k] += probability
        elif not _equal(probability, ZERO):
            undecided = any(same(outcome, other) is None for other in outcomes)
            raise ClaimError(
                f"the assertion {'is undecided' if undecided else 'fails'}: "
                "an outcome is not listed",
                (subject, f"gives {_short(show(outcome))} with probability {_short(probability)}"),
            )
    for span, probability, wanted in zip(spans, actual, expected, strict=True):
        if not (verdict := _equal(probability, wanted)):
            raise ClaimError(
                "the assertion fails: a probability differs"
                if verdict is False
                else "the assertion is undecided: two probabilities are not proved equal",
                (span, f"this outcome has probability {_short(probability)}"),
            )


def _equal(left: Scalar, right: Scalar) -> bool | None:
    if "float" in (left.kind, right.kind) and not parameters(left - right):
        return abs(complex(left - right)) <= limits.FLOAT_TOLERANCE
    return decide_equal(left, right)


def _short(value: object) -> str:
    text = str(value)
    return text[:_LONGEST_SHOWN] + "..." * (len(text) > _LONGEST_SHOWN)

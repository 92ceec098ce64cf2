"""`assert t ~> {outcome: p, …}`: whether a proof has these outcomes with these probabilities."""

from __future__ import annotations

import cmath
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from math import inf
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

from linlam.statements.dialects.base import stated_prop
from linlam.statements.dialects.proofs import Judgement
from linlam.statements.reports import ClaimError, Result
from logic.elaboration.reading import Reader
from logic.errors import Error, Span
from logic.kernel.props import Prop
from logic.kernel.systems import COMPUTES, MEASURE
from logic.kernel.terms import Term, vector
from logic.scalars import ZERO, Float, Scalar, Tolerance
from logic.scalars.base import as_double
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.tokens import Tokens
from logic.terms.equality import agree, scalars_in
from quantum.kets import listed_vector, show_outcome, split_bits

if TYPE_CHECKING:
    from linlam.statements.dialects.proofs import ProofDialect

T = TypeVar("T")
# Outcomes that are the same have one key, and positions that are within the margin.
Locate: TypeAlias = Callable[[T], tuple[Hashable, float, float]]
_LONGEST_SHOWN = 200


def distributed(
    dialect: ProofDialect, parser: Reader, context: dict[str, Prop], left: Term
) -> Result:
    entries = read_distribution(parser.tokens, parser.term, parser.scalars)
    prop = stated_prop(parser)
    theorem = dialect.prove(Judgement(context, parser.complete(left, prop, context), prop))

    def normal(value: Term) -> Term:
        """Running reduces nothing under a binder, but equal functions are one outcome."""
        if not split_bits(value)[1].features & COMPUTES or value.features & MEASURE:
            return value
        return dialect.normal_form(dialect.prove(Judgement({}, value, None)))

    def outcome(written: Term, span: Span) -> Term:
        listed = dialect.prove(Judgement({}, parser.complete(written, prop, {}), prop))
        if not split_bits(listed.term)[1].features & (COMPUTES | MEASURE):
            return listed.term
        values = list(dialect.distribution(listed))
        if len(values) != 1:
            raise Error("a listed outcome must have one value", (span, f"this has {len(values)}"))
        return normal(values[0])

    claimed = [(outcome(written, span), p, span) for written, p, span in entries]
    found = dialect.distribution(theorem)
    ends = [(normal(value), p) for value, p in found.items()]
    values = [value for value, _ in ends] + [value for value, _, _ in claimed]
    inexact = any(x.has_floats for value in values for x in scalars_in(value))
    require_distribution(
        ends, claimed, _alike, show_outcome, left.span, _locate if inexact else None
    )
    return Result()


def _alike(one: Term, other: Term) -> bool | None:
    """As `==`, except that a vector of floats may be listed in exact numbers."""
    (digits, state), (other_digits, other_state) = split_bits(one), split_bits(other)
    if digits != other_digits:
        return False
    inexact = any(x.kind == "float" for each in (state, other_state) for x in scalars_in(each))
    if inexact and (ours := listed_vector(state)) and (theirs := listed_vector(other_state)):
        state, other_state = (vector(shape, x.times(Float(1.0))) for shape, x in (ours, theirs))
    return agree(state, other_state)


def _locate(outcome: Term) -> tuple[str, float, float]:
    """Its bits, and a number that moves by less than the margin if its floats are rounded."""
    digits, state = split_bits(outcome)
    if found := listed_vector(state):
        entries = list(found[1].items())
        # Unrelated weights, so that the signs and places of the entries show in the sum.
        position = sum(_number(x) * cmath.rect(1, k * k % 1_000_003) for k, x in entries).real
    else:
        entries = list(enumerate(scalars_in(state)))
        position = max((abs(_number(x)) for _, x in entries), default=0.0)
    largest = max((abs(_number(x)) for _, x in entries), default=0.0)
    return digits, position, 4 * (1 + len(entries)) * Tolerance(largest).margin


def _number(scalar: Scalar) -> complex:
    """Its value, if it has a moderate one."""
    value = 0 if scalar.names else as_double(scalar) or 0
    return value if abs(value.real) + abs(value.imag) < 1e290 else 0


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


class _Listed(Generic[T]):
    """The outcomes of a claim, numbered, and indexed so that each is quickly found."""

    def __init__(self, same: Callable[[T, T], bool | None], locate: Locate[T] | None) -> None:
        self.same, self.locate = same, locate
        self.outcomes: list[T] = []
        self._places: dict[T, int] = {}
        self._lines: defaultdict[Hashable, list[tuple[float, int]]] = defaultdict(list)

    def place(self, outcome: T) -> int | None:
        """The number of an outcome that is surely the same, if a quick search finds one."""
        if (k := self._places.get(outcome)) is not None or self.locate is None:
            return k
        key, position, margin = self.locate(outcome)
        line = self._lines[key]
        near = line[
            bisect_left(line, (position - margin,)) : bisect_right(line, (position + margin, inf))
        ]
        return self.among(outcome, sorted(k for _, k in near))

    def among(self, outcome: T, places: Iterable[int]) -> int | None:
        return next((k for k in places if self.same(outcome, self.outcomes[k])), None)

    def add(self, outcome: T) -> None:
        self._places[outcome] = len(self.outcomes)
        if self.locate:
            key, position, _ = self.locate(outcome)
            insort(self._lines[key], (position, len(self.outcomes)))
        self.outcomes.append(outcome)

    def may_hide(self, outcome: T) -> bool:
        """Whether another of the outcomes may be this one, spelt in another way."""
        others = (other for other in self.outcomes if other is not outcome)
        return any(self.same(outcome, other) is not False for other in others)


def require_distribution(
    found: Iterable[tuple[T, Scalar]],
    claimed: Iterable[tuple[T, Scalar, Span]],
    same: Callable[[T, T], bool | None],
    show: Callable[[T], str],
    subject: Span | None,
    locate: Locate[T] | None = None,
) -> None:
    """A ClaimError unless both give each outcome the same total. `same` is None if undecided.

    Outcomes are matched by `==`, and if they may hold floats, also by where `locate` puts them.
    """
    listed, spans = _Listed(same, locate), []
    expected: list[Scalar] = []
    for outcome, probability, span in claimed:
        if (k := listed.place(outcome)) is None:
            listed.add(outcome)
            spans.append(span)
            expected.append(probability)
        else:
            expected[k] += probability
    actual: list[Scalar] = [ZERO] * len(expected)
    equal = Tolerance().equal
    for outcome, probability in found:
        if (k := listed.place(outcome)) is None:
            if vanishes := equal(probability, ZERO):
                continue
            if (k := listed.among(outcome, range(len(actual)))) is None:
                undecided = vanishes is None or listed.may_hide(outcome)
                raise ClaimError(
                    f"the assertion {'is undecided' if undecided else 'fails'}: "
                    "an outcome is not listed",
                    (
                        subject,
                        f"gives {_short(show(outcome))} with probability {_short(probability)}",
                    ),
                )
        actual[k] += probability
    for outcome, span, probability, wanted in zip(
        listed.outcomes, spans, actual, expected, strict=True
    ):
        if verdict := equal(probability, wanted):
            continue
        if verdict is None:
            message = "is undecided: two probabilities are not proved equal"
        elif listed.may_hide(outcome):
            message = "is undecided: two of the outcomes may be the same"
        else:
            message = "fails: a probability differs"
        raise ClaimError(
            f"the assertion {message}",
            (span, f"this outcome has probability {_short(probability)}"),
        )


def _short(value: object) -> str:
    text = str(value)
    return text[:_LONGEST_SHOWN] + "..." * (len(text) > _LONGEST_SHOWN)

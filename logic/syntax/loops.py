"""Reading `item for k in a..b`, which stands for a list of items."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from logic.errors import Error, LimitError
from logic.scalars import ONE, rational
from logic.support.recursion import Recursion
from logic.syntax.scalar_parser import ScalarParser, as_whole
from logic.syntax.tokens import FOR, WORD

if TYPE_CHECKING:
    from logic.syntax.parser import Parser


def read_items(parser: Parser, read: Callable[[], Recursion[Any]]) -> Recursion[list[Any]]:
    """What stands between two commas: one item, or any number if a `for` follows it."""
    tokens = parser.tokens
    if (loop := tokens.loops.get(tokens.at)) is None:
        return [(yield read())]
    items: list[Any] = []
    yield _repeat(parser, read, tokens.at, loop, loop, items)
    return items


def _repeat(
    parser: Parser,
    read: Callable[[], Recursion[Any]],
    first: int,
    stop: int,
    at: int,
    items: list[Any],
) -> Recursion[None]:
    """The item runs from `first` to `stop`, and the loops that have yet to start from `at`."""
    tokens, scalars, expansion = parser.tokens, parser.scalars, parser.expansion
    if tokens.kinds[at] != FOR:
        tokens.at = first
        items.append((yield read()))
        if tokens.at != stop:
            raise tokens.unexpected("`for`")
        tokens.at = at
        return
    name, tokens.at = tokens.text(at + 1), at + 3
    values = _range(scalars)
    outer, rest = scalars.given, tokens.at
    try:  # in advance, so that a range that is far too long is refused at once
        count = -((values.start - values.stop) // values.step)
        expansion.budget.spend(max(count, 1) * (stop - first + rest - at))
    except LimitError as error:
        raise error.at(tokens.span_from(at)) from None
    if not values:  # the item is read all the same, so that a slip in it is seen
        skimming, scalars.skimming = scalars.skimming, True
        scalars.given = {**outer, name: ONE}
        yield _repeat(parser, read, first, stop, rest, items if skimming else [])
        scalars.skimming = skimming
    for value in map(rational, values):
        scalars.given = {**outer, name: value}
        expansion.loops.append((name, value))
        yield _repeat(parser, read, first, stop, rest, items)
        expansion.loops.pop()
    scalars.given = outer


def _range(scalars: ScalarParser) -> range:
    """`a..b` or `a..b by c`, with both ends."""
    tokens = scalars.tokens
    first = tokens.at
    start = _whole(scalars, "the start of a range")
    for _ in range(2):
        tokens.expect(".", "`..` between the ends of the range")
    end, step = _whole(scalars, "the end of a range"), 1
    if tokens.kind == WORD and tokens.text(tokens.at) == "by":
        tokens.at += 1
        if not (step := _whole(scalars, "the step of a range")):
            raise Error("the step of a range cannot be 0", (tokens.span_from(first), ""))
    return range(0) if scalars.skimming else range(start, end + (1 if step > 0 else -1), step)


def _whole(scalars: ScalarParser, what: str) -> int:
    first = scalars.tokens.at
    value = scalars.expression()
    return 1 if scalars.skimming else as_whole(value, what, scalars.tokens.span_from(first))

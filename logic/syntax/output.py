"""Assembling printed text within a limit."""

from collections.abc import Callable, Sequence
from typing import Any

from logic import limits
from logic.errors import LimitError


def too_long() -> LimitError:
    return LimitError(
        f"the text would be longer than the limit of {limits.PRINTED_CHARACTERS:,} characters"
    )


def write(
    root: Any,
    expand: Callable[[Any], Sequence[Any]],
    width: int | None = None,
    join: Callable[[list[str]], str] = "".join,
) -> str:
    """Replace each item that is not a string by its expansion, left to right.

    With a `width` the text is cut short there; without one, past the limit it is refused.
    """
    pieces, pending = [], [root]
    room = most = limits.PRINTED_CHARACTERS if width is None else width
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            if (room := room - len(item)) < 0:
                break
        else:
            pending += reversed(expand(item))
    if len(text := join(pieces)) <= most and room >= 0:
        return text
    if width is None:
        raise too_long()
    return text[:width] + "..."

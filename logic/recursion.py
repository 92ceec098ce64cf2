"""Recursion to any depth without the interpreter's stack.

A recursive function is written as a generator: `x = yield f(y)` stands for `x = f(y)`.
An exception ends the whole recursion; the callers in between cannot catch it.
"""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

from logic import limits
from logic.errors import LimitError

T = TypeVar("T")
Recursion: TypeAlias = Generator[Any, Any, T]


def run(call: Recursion[T]) -> T:
    callers: list[Recursion[Any]] = []
    result: Any = None
    while True:
        try:
            inner = call.send(result)
        except StopIteration as finished:
            result = finished.value
            if not callers:
                return result  # type: ignore[no-any-return]
            call = callers.pop()
        else:
            callers.append(call)
            if len(callers) > limits.DEPTH:
                raise LimitError(f"the nesting is deeper than the limit of {limits.DEPTH:,} levels")
            call, result = inner, None

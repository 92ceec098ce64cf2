"""Recursion to any depth without the interpreter's stack.

A recursive function is written as a generator: `x = yield f(y)` stands for `x = f(y)`.
An exception ends the whole recursion, unless it is one that `run` is told callers may catch.
"""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

from logic import limits
from logic.errors import LimitError
from logic.support.collector import without_collection
from logic.support.compiling import take_signals

T = TypeVar("T")
Recursion: TypeAlias = Generator[Any, Any, T]


@without_collection
def run(call: Recursion[T], catching: tuple[type[Exception], ...] = ()) -> T:
    callers: list[Recursion[Any]] = []
    result: Any = None
    failure: Exception | None = None
    turns = 0
    while True:
        try:
            inner = call.send(result) if failure is None else call.throw(failure)
        except StopIteration as finished:
            result, failure = finished.value, None
            if not callers:
                return result  # type: ignore[no-any-return]
            call = callers.pop()
        except catching as raised:
            if not callers:
                raise
            call, failure = callers.pop(), raised.with_traceback(None)
        else:
            callers.append(call)
            if not (turns := turns + 1) % 64:
                require_depth(len(callers))
                take_signals()
            call, result, failure = inner, None, None


def require_depth(depth: int) -> None:
    if depth > limits.DEPTH:
        raise LimitError(f"the nesting is deeper than the limit of {limits.DEPTH:,} levels")

"""Recursion to any depth without the interpreter's stack.

A recursive function is written as a generator: `x = yield f(y)` stands for `x = f(y)`.
An exception ends the whole recursion, unless it is one that `run` is told callers may catch.
"""

import gc
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

from logic import limits
from logic.errors import LimitError

T = TypeVar("T")
P = ParamSpec("P")
Recursion: TypeAlias = Generator[Any, Any, T]


def without_collection(function: Callable[P, T]) -> Callable[P, T]:
    """Pause the cycle collector during a call that builds a large acyclic structure.

    The collector would walk that structure again and again, which doubles the time. `run` does
    this for every recursion; only an entry point that builds in a loop of its own needs it too.
    """

    @wraps(function)
    def paused(*arguments: P.args, **keywords: P.kwargs) -> T:
        if not gc.isenabled():
            return function(*arguments, **keywords)
        gc.disable()
        try:
            return function(*arguments, **keywords)
        finally:
            gc.enable()

    return paused


@without_collection
def run(call: Recursion[T], catching: tuple[type[Exception], ...] = ()) -> T:
    callers: list[Recursion[Any]] = []
    result: Any = None
    failure: Exception | None = None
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
            if len(callers) > limits.DEPTH:
                raise LimitError(f"the nesting is deeper than the limit of {limits.DEPTH:,} levels")
            call, result, failure = inner, None, None


@contextmanager
def fewer_full_collections(young: int = 0) -> Iterator[None]:
    """For long work that keeps what it builds, but is too varied to go without collection.

    `young` is how many new objects may wait for the first, partial one.
    """
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], young), usual[1], max(usual[2], 500))
    try:
        yield
    finally:
        gc.set_threshold(*usual)

"""What holds for the length of a `with` block.

These are classes, and not `contextmanager` functions, since every statement enters some.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any, TypeVar

from logic.errors import Error, Span

T = TypeVar("T")


class _Setting:
    def __init__(self, variable: ContextVar[Any], value: object) -> None:
        self.variable, self.value = variable, value
        self.token: Any = None

    def __enter__(self) -> None:
        self.token = self.variable.set(self.value)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.variable.reset(self.token)


class _Amending:
    def __init__(self, amend: Callable[[Error], object]) -> None:
        self.amend = amend

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, Error):
            self.amend(error)


def setting(variable: ContextVar[T], value: T) -> AbstractContextManager[None]:
    return _Setting(variable, value)


def amending_errors(amend: Callable[[Error], object]) -> AbstractContextManager[None]:
    """An error that leaves the block is first given to `amend`."""
    return _Amending(amend)


def errors_at(span: Span | None) -> AbstractContextManager[None]:
    """An error that has no place gets this one. A hot loop calls `Error.at` itself."""
    return _Amending(lambda error: error.at(span))

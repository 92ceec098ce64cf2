"""What holds for the length of a `with` block."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from logic.errors import Error, Span

T = TypeVar("T")


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def errors_at(span: Span | None) -> Iterator[None]:
    """An error that has no place gets this one. A hot loop calls `Error.at` itself."""
    try:
        yield
    except Error as error:
        raise error.at(span) from None

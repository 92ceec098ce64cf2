"""Which parameters are declared real where a scalar is shown, so that re(t) can be shown as t."""

from __future__ import annotations

from collections.abc import Container, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class _Declarations(NamedTuple):
    real: Container[str]
    # Receives the name of each complex parameter that is made.
    made: set[str]


_current: ContextVar[_Declarations | None] = ContextVar("declarations", default=None)


@contextmanager
def declaring(real: Container[str], made: set[str] | None = None) -> Iterator[None]:
    """Within this, the `real` names stand for their real parts, and `made` collects the others."""
    token = _current.set(_Declarations(real, set() if made is None else made))
    try:
        yield
    finally:
        _current.reset(token)


def is_declared_real(name: str) -> bool:
    return (current := _current.get()) is not None and name in current.real


def note_complex(name: str) -> None:
    if current := _current.get():
        current.made.add(name)

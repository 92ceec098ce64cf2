"""Which parameters are declared real where a scalar is shown, so that re(t) can be shown as t."""

from __future__ import annotations

from collections.abc import Container
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import NamedTuple

from logic.support.blocks import setting


class _Declarations(NamedTuple):
    real: Container[str]
    # Receives the name of each complex parameter that is made.
    made: set[str]


_current: ContextVar[_Declarations | None] = ContextVar("declarations", default=None)


def declaring(real: Container[str], made: set[str] | None = None) -> AbstractContextManager[None]:
    """Within this, the `real` names stand for their real parts, and `made` collects the others."""
    return setting(_current, _Declarations(real, set() if made is None else made))


def is_declared_real(name: str) -> bool:
    return (current := _current.get()) is not None and name in current.real


def note_complex(name: str) -> None:
    if current := _current.get():
        current.made.add(name)

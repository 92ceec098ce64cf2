"""Which parameters are declared real where a scalar is shown, so that re(t) can be shown as t."""

from __future__ import annotations

from collections.abc import Container
from contextlib import AbstractContextManager
from contextvars import ContextVar

from logic.support.blocks import setting

# The names that are real, and a set that receives the name of each complex parameter that is made.
_current: ContextVar[tuple[Container[str], set[str] | None]] = ContextVar(
    "declarations", default=((), None)
)


def declaring(real: Container[str], made: set[str] | None = None) -> AbstractContextManager[None]:
    """Within this, the `real` names stand for their real parts, and `made` collects the others."""
    return setting(_current, (real, made))


def is_declared_real(name: str) -> bool:
    return name in _current.get()[0]


def note_complex(name: str) -> None:
    if (made := _current.get()[1]) is not None:
        made.add(name)

"""Which parameters are declared real where a scalar is shown, so that re(t) can be shown as t."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from logic.support.blocks import setting

# Whether a name is real, and a set that receives the name of each complex parameter that is made.
_current: ContextVar[tuple[Callable[[str], bool], set[str] | None]] = ContextVar(
    "declarations", default=(lambda _: False, None)
)


def declaring(
    is_real: Callable[[str], bool], made: set[str] | None = None
) -> AbstractContextManager[None]:
    """Within this, the real names stand for their real parts, and `made` collects the others."""
    return setting(_current, (is_real, made))


def is_declared_real(name: str) -> bool:
    return _current.get()[0](name)


def note_complex(name: str) -> None:
    if (made := _current.get()[1]) is not None:
        made.add(name)

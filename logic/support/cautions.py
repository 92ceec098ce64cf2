"""Warnings: input that is accepted, but probably does not mean what its author thinks."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from logic.errors import Error
from logic.support.blocks import setting
from logic.support.compiling import mypyc_attr

_listener: ContextVar[Callable[["Caution"], None] | None] = ContextVar("listener", default=None)


@mypyc_attr(native_class=False)
class Caution(Error):
    """Worded and placed as an error is, but given to `warn` and never raised."""


def warn(caution: Caution) -> None:
    """Tell the front end, if there is one. The Python functions do not warn."""
    if listener := _listener.get():
        listener(caution)


def warnings_to(listener: Callable[[Caution], None]) -> AbstractContextManager[None]:
    """The listener hears each warning of the block once, though a text may be read twice."""
    heard = set()

    def once(caution: Caution) -> None:
        places = [(span.source.name, span.start) for span, _ in caution.labels]
        if (key := (caution.message, *places)) not in heard:
            heard.add(key)
            listener(caution)

    return setting(_listener, once)

"""Stopping the main thread's work from another thread, between statements or within a long one."""

import _thread
import gc
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

# In seconds. A statement that is quicker than this is left to finish, and so is kept.
_PATIENCE = 0.05


class Superseded(BaseException):
    """An edit has come."""


class Overdue(BaseException):
    """The statement has had its turn."""


class Interrupts:
    def __init__(self, superseded: Callable[[], bool]) -> None:
        self.superseded = superseded
        self.turn = float("inf")  # in seconds, for each statement
        self._since: float | None = None
        signal.signal(signal.SIGINT, self._handle)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Around one statement. Nothing is interrupted outside this."""
        if self.superseded():
            raise Superseded
        self._since = time.monotonic()
        try:
            yield
        finally:
            self._since = None
            gc.enable()  # an interrupt may fall between pausing it and resuming it

    def poll(self) -> None:
        """For the other thread to call now and then."""
        if self._due():
            _thread.interrupt_main()

    def _due(self) -> type[BaseException] | None:
        if (since := self._since) is None:
            return None
        spent = time.monotonic() - since
        if spent > _PATIENCE and self.superseded():
            return Superseded
        return Overdue if spent > self.turn else None

    def _handle(self, number: int, frame: FrameType | None) -> None:
        # A library that is stopped halfway through its import may never load again.
        while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
            frame = frame.f_back
        if frame is None and (reason := self._due()):
            raise reason

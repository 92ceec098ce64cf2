"""How long a search may go on, and how much it may hold."""

import sys
from collections.abc import Callable
from math import inf
from numbers import Real
from time import monotonic

from logic.errors import Error, LimitError
from logic.support.budget import Budget, too_long

# What one method of search may keep. At most four run side by side.
MEMORY = 300_000_000
PROOF_NODES = 400_000
_BETWEEN_READINGS = 100
# The methods only estimate what they hold, so Python's objects are counted too, now and then.
_OBJECTS = 8_000_000
_BETWEEN_COUNTS = 200_000


class Clock(Budget):
    """A budget of steps, which makes a search repeatable, or of seconds, or of both."""

    def __init__(
        self,
        *,
        seconds: float | None = None,
        steps: int | None = None,
        now: Callable[[], float] | None = None,
    ) -> None:
        if seconds is None:
            seconds = inf
        elif isinstance(seconds, bool) or not isinstance(seconds, Real) or not seconds > 0:
            raise Error(f"a timeout is a positive number of seconds, not {seconds!r}")
        seconds = float(min(seconds, 1e300))
        super().__init__(steps or 2**62, too_long("the search for a proof"))
        self.seconds, self._now = seconds, now or monotonic
        self._deadline = self._now() + seconds
        self._reading, self._counting = 0, _BETWEEN_COUNTS
        self._objects: int | None = None

    @property
    def left(self) -> float:
        return self._deadline - self._now()

    def spend(self, work: int = 1) -> None:
        self.spent += work
        if self.spent > self._reading:
            self._reading = min(self.spent + _BETWEEN_READINGS, self.allowance)
            if self.spent > self.allowance:
                raise self.exhausted()
            if self.left < 0:
                raise LimitError(f"the search did not end within {self.seconds:g} s")
            if self.spent > self._counting:
                self._count_objects()

    def _count_objects(self) -> None:
        self._counting, objects = self.spent + _BETWEEN_COUNTS, sys.getallocatedblocks()
        self._objects = self._objects or objects
        if objects - self._objects > _OBJECTS:
            raise too_large()


def too_large() -> LimitError:
    return LimitError("the search needs more memory than it may take")

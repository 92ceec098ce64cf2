"""An allowance of work, which every calculus counts its steps against."""

from collections.abc import Callable
from math import floor
from typing import Any, ClassVar

from logic.errors import LimitError
from logic.support.compiling import mypyc_attr


@mypyc_attr(allow_interpreted_subclasses=True)
class Budget:
    """Past the allowance it raises `error`, in the words of `complaint`, where `{}` is the limit.

    `earned` says how much more the input entitles the task to. That takes a walk over the input,
    so it is asked only when the allowance runs out.
    """

    error: ClassVar[type[LimitError]] = LimitError

    def __init__(
        self, allowance: Any, complaint: str, *notes: str, earned: Callable[[], int] | None = None
    ) -> None:
        # A user's `max_steps` may be a float, even infinite, or a NumPy number.
        self.allowance: int = allowance if type(allowance) is int else floor(min(2**62, allowance))
        self.complaint, self.notes = complaint, list(notes)
        self.spent = 0
        self._earned, self._granted = earned, 0

    def spend(self, work: int = 1) -> None:
        self.spent += work
        if self.spent > self.allowance:
            if self._earned is not None:
                earned = self._earned()
                self.allowance += earned - self._granted
                self._granted = earned
            if self.spent > self.allowance:
                raise self.exhausted()

    def exhausted(self) -> LimitError:
        return self.error(self.complaint.format(f"{self.allowance:,}"), notes=self.notes)


def too_long(task: str) -> str:
    """The usual complaint."""
    return f"{task} takes more than the limit of {{}} steps"

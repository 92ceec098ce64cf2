"""The stated limits (docs/global-state.md). Past one, a LimitError is raised."""

from logic.errors import LimitError

# Work is allowed in proportion to the size of the input, above a fixed allowance.
STEPS = 500_000
STEPS_PER_NODE = 20
STEPS_PER_SAMPLED_RUN = 2_000
TRACE_STEPS = 10_000

LOCATIONS = 10_000
BRANCHES = 2**14
AMPLITUDES = 2**16


class Budget:
    """An allowance of work for a task on an input of `size` nodes, or exactly `steps`."""

    def __init__(self, task: str, size: int, steps: int | None = None, *notes: str) -> None:
        self._task, self.notes = task, list(notes)
        self._allowed = self._left = steps or STEPS + STEPS_PER_NODE * min(size, STEPS)

    def spend(self, work: int = 1) -> None:
        self._left -= work
        if self._left < 0:
            raise LimitError(
                f"{self._task} takes more than the limit of {self._allowed:,} steps",
                notes=self.notes,
            )

    def extend(self, work: int) -> None:
        self._allowed += work
        self._left += work

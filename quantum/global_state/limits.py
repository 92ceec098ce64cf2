"""The stated limits (docs/global-state.md). Past one, a LimitError is raised."""

from logic.support import budget

# Work is allowed in proportion to the size of the input, above a fixed allowance.
STEPS = 500_000
STEPS_PER_NODE = 20
STEPS_PER_SAMPLED_RUN = 2_000
TRACE_STEPS = 10_000

LOCATIONS = 10_000
BRANCHES = 2**14
AMPLITUDES = 2**16


class Budget(budget.Budget):
    """An allowance of work for a task on an input of `size` nodes, or exactly `steps`."""

    def __init__(self, task: str, size: int, steps: int | None = None, *notes: str) -> None:
        allowance = steps or STEPS + STEPS_PER_NODE * min(size, STEPS)
        super().__init__(allowance, budget.too_long(task), *notes)

import gc
import math

import numpy as np
import pytest

import logic
import quantum
from logic import LimitError
from logic.support.budget import Budget, too_long
from logic.support.recursion import run


def test_the_allowance_may_be_spent_but_not_passed():
    budget = Budget(1_000, too_long("counting"), "a hint")
    budget.spend(1_000)
    with pytest.raises(
        LimitError, match="counting takes more than the limit of 1,000 steps"
    ) as error:
        budget.spend()
    assert error.value.notes == ["a hint"]


def test_what_is_earned_is_asked_late_and_granted_once():
    earnings = [5, 8, 8]
    budget = Budget(10, "{}", earned=lambda: earnings.pop(0))
    budget.spend(10)
    assert len(earnings) == 3
    budget.spend(5)
    budget.spend(3)
    with pytest.raises(LimitError, match="18"):
        budget.spend()


def test_a_recursion_pauses_the_collector_even_if_it_fails():
    def failing():
        yield from ()
        raise LimitError(f"collecting: {gc.isenabled()}")

    with pytest.raises(LimitError, match="False"):
        run(failing())
    assert gc.isenabled()


@pytest.mark.parametrize("enough", [1e6, 1000.5, math.inf, np.int64(1000), np.float32(1000)])
def test_max_steps_may_be_any_real_number(enough):
    term = logic.parse("(\\x. <x, 2 * x>) 3.*")
    assert logic.normalize(term, max_steps=enough) == logic.parse("<3.*, 6.*>")
    assert logic.trace(term, max_steps=enough) == logic.trace(term)
    assert quantum.distribution(term, max_steps=enough) == quantum.distribution(term)
    with pytest.raises(logic.LimitError, match="limit of 2 steps"):
        logic.normalize(term, max_steps=type(enough)(2))

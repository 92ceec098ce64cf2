"""The inputs of `check_linear`, for users' own laws."""

import numpy as np
import pytest
from hypothesis import find, given, settings

import logic
from matrices.strategies import inputs

QUICK = settings(max_examples=60, derandomize=True, database=None, deadline=None)


@QUICK
@given(inputs(like={"a": np.zeros((2, 3), "f4"), "b": [np.zeros(2)]}, domain=(0, 5)))
def test_inputs_are_as_described(tree):
    a, (b,) = tree["a"], tree["b"]
    assert (a.shape, a.dtype, b.shape, b.dtype) == ((2, 3), "f4", (2,), "f8")
    assert min(a.min(), b.min()) >= 0 and max(a.max(), b.max()) <= 5


@pytest.mark.parametrize("dtype", ["f8", "c8", "u1", "i8"])
@pytest.mark.campaign(every=4)
def test_a_failure_shrinks(dtype):
    found = find(inputs(4, dtype=dtype), lambda x: x.any(), settings=QUICK)
    assert found.dtype == dtype and np.count_nonzero(found) == 1 and abs(found).max() <= 10


def test_large_inputs_are_drawn():
    assert abs(find(inputs(4), lambda x: abs(x).max() > 1e6, settings=QUICK)).max() < 5e6


def test_a_shape_is_needed():
    with pytest.raises(logic.Error, match="needs the shape"):
        inputs()

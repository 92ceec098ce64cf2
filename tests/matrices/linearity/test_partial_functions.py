"""Functions that fail on ordinary inputs are nonlinear if they break a law on others."""

import json

import numpy as np
import pytest

import logic
from matrices import check_linear


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize(
    ("function", "shape"),
    [
        (lambda x: np.sqrt(x), 1),
        (lambda x: 10 * np.log10(x), 16),
        (lambda x: np.log(-x), 16),
        (lambda x: np.log(x / (1 - x)), 16),
        (lambda x: np.arccosh(x - 5), 16),
        (lambda x: np.log(np.diff(x)), 16),
        (lambda x: np.linalg.cholesky(x), (2, 4, 4)),
        (lambda x: x[x > 0], 1),
        (lambda x: x[x > 0], 16),
        (lambda x: x[abs(x - x.mean()) < 2 * x.std()], 16),
        (lambda x: np.flatnonzero(np.diff(np.sign(x))), 16),
    ],
)
def test_a_law_fails_on_inputs_that_are_accepted(function, shape, dtype):
    verdict = check_linear(function, shape, dtype=dtype, seed=0)
    assert verdict.kind == "nonlinear" and "also, " in str(verdict)
    assert verdict.blame.line == function.__code__.co_firstlineno
    assert json.dumps(verdict.as_json(), allow_nan=False)
    x, y, a = (getattr(verdict.counterexample, name) for name in ("x", "y", "scalar"))
    if y is None:
        left, right = function(a * x), a * function(x)
    else:
        left, right = function(x + y), function(x) + function(y)
    assert np.isfinite(left).all() and np.isfinite(right).all()
    assert left.shape != right.shape or not np.allclose(left, right, rtol=1e-3)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.sqrt(x) ** 2,
        lambda x: np.sqrt(x) ** 2 + 1,
        lambda x: np.sqrt(x) ** 2 - x,
        lambda x: np.sqrt(x) + np.random.default_rng().random(),
    ],
)
def test_without_a_repeatable_bend_the_failure_is_reported(function):
    with pytest.raises(logic.Error, match="returns NaN"):
        check_linear(function, 8, seed=0)


def test_trimmed_zeros_are_no_counter_example():
    with pytest.raises(logic.Error, match="changes its output shape"):
        check_linear(lambda x: np.polymul(x, [1, 2]), 8, seed=0)


def test_tolerances_are_kept():
    with pytest.raises(logic.Error, match="returns NaN"):
        check_linear(np.sqrt, 8, seed=0, atol=1e6)

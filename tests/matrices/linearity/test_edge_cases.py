"""Empty outputs, the ends of integer dtypes, mixed precision, and outputs of several parts."""

import numpy as np
import pytest
from scipy import signal

import logic
from matrices import assert_linear, check_linear


def check(function, shape=6, **options):
    return check_linear(function, shape, **{"seed": 1, "examples": 300, **options})


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[5:2] ** 2,
        lambda x: (),
        lambda x: {"a": x[:0], "b": []},
        lambda x: np.ones((3, 0)),
    ],
)
def test_an_empty_output_is_said_to_be_untested(function):
    verdict = check(function, examples=20)
    assert "output is empty, so nothing was tested" in str(verdict)
    assert verdict.evidence == "tested" and "tested on" not in str(verdict)
    with pytest.warns(UserWarning, match="nothing was tested"):
        assert_linear(function, 6, examples=20)


def test_an_output_that_is_only_mostly_empty_is_an_error():
    with pytest.raises(logic.Error, match="changes its output shape"):
        check(lambda x: x[x > 1e9])


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8"])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: (-x).astype(float),
        lambda x: -x / 2,
        lambda x: np.cumsum((-x).astype("f4")),
        lambda x: np.append(x / 2, (-x[1:2]).astype(float)),
    ],
)
@pytest.mark.campaign(every=16)
def test_the_most_negative_integer_is_tried(function, dtype):
    verdict = check(function, dtype=dtype)
    example = verdict.counterexample
    assert verdict.kind == "nonlinear"
    assert int(example.x.min()) * example.scalar == np.iinfo(dtype).min
    assert check(function, dtype=dtype, magnitudes=(0, 100))


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8"])
@pytest.mark.parametrize(
    "function",
    [np.negative, np.mean, np.diff, lambda x: -x.astype(float), lambda x: np.diff(x) / 2],
)
@pytest.mark.campaign(every=7)
def test_the_most_negative_integer_raises_no_false_alarm(function, dtype):
    assert check(function, dtype=dtype)


@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4"])
def test_the_largest_integer_is_tried(dtype):
    verdict = check(lambda x: np.where(x == np.iinfo(x.dtype).max, 0.0, x), dtype=dtype)
    assert verdict.kind == "nonlinear"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("function", "dtype"),
    [
        (lambda x: x + (x.astype("f4") + 1), float),
        (lambda x: x + (x.astype("f4") + 1e4), float),
        (lambda x: x + (x.astype("f4") - 1e-5), float),
        (lambda x: x + 1e-3 * (x.astype("f4") + 1).astype(float), float),
        (lambda x: np.pi * (x.astype("f4") + 0.1).astype(float), float),
        (lambda x: np.fft.fft(x + (x.astype("f4") + 1)), float),
        (lambda x: np.append(x, x.astype("f4") + 1), float),
        (lambda x: x + (x.astype("f4") + 100) - 99, float),
        (lambda x: x + (x.astype("f2") + 1), float),
        (lambda x: x + (x.astype("f2") + 1), "f4"),
        (lambda x: x + (x.astype("c8") + 1j), complex),
        (lambda x: x / 3 + (x.astype("f4") + 0.1), int),
    ],
)
@pytest.mark.campaign(every=7)
def test_a_constant_added_in_a_coarser_format_is_affine(function, dtype, seed):
    verdict = check(function, dtype=dtype, seed=seed)
    assert verdict.kind == "affine", str(verdict)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x + np.round(x, 6) + 1,
        lambda x: x + 1 + 1e-7 * np.sin(x),
        lambda x: x + (x.astype("f4") + 1) + 1e-3 * np.tanh(x),
        lambda x: x + (np.round(x, 3).astype("f4") + 1),
        lambda x: x + np.maximum(x.astype("f4") + 1, 0),
    ],
)
def test_mixed_precision_excuses_nothing_else(function):
    assert check(function).kind == "nonlinear"


@pytest.mark.parametrize(("offset", "kind"), [(0, "linear"), (1, "affine")])
@pytest.mark.campaign(every=2)
def test_no_output_of_many_is_taken_for_exact_by_luck(offset, kind):
    verdict = check(lambda x: x + (x.astype("f4") + offset), 3_000, examples=700)
    assert verdict.kind == kind, str(verdict)


NOISE = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("function", "dtype", "kind", "line"),
    [
        (
            lambda x: signal.stft(x, nperseg=4),
            float,
            "affine",
            "[2] is linear; [0] and [1] are constant",
        ),
        (lambda x: (x, x[:0], 0), float, "linear", "[0] is linear; [2] is zero; [1] is empty"),
        (
            lambda x: {"a": x + 1, "b": [2 * x, abs(x)]},
            float,
            "nonlinear",
            "['b'][0] is linear; ['a'] is affine; ['b'][1] is nonlinear",
        ),
        (
            lambda x: (x * x, x * (x > 1e9), 3),
            float,
            "nonlinear",
            "[0] and [1] are nonlinear; [2] is constant",
        ),
        (lambda x: (x, x.conj()), complex, "real-linear", "[0] is linear; [1] is antilinear"),
        (
            lambda x: (x, NOISE.random()),
            float,
            "nondeterministic",
            "[0] is linear; [1] is nondeterministic",
        ),
        (
            lambda x: [*x, *x, 1],
            float,
            "affine",
            "[0], [1], [2], [3], [4] and 7 more are linear; [12] is constant",
        ),
    ],
)
@pytest.mark.campaign(every=3)
def test_each_part_of_an_output_is_reported(function, dtype, kind, line):
    verdict = check(function, dtype=dtype, examples=150)
    assert (verdict.kind, verdict.notes[0]) == (kind, f"output {line}")


def test_parts_that_are_all_linear_need_no_line():
    assert "output" not in str(check(lambda x: (x, -x), examples=20))

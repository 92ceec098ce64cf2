"""What a check of a function promises besides its verdict."""

import pickle
import warnings

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import logic
import matrices
from matrices import assert_linear, check_linear


def check(function, shape=4, **options):
    return check_linear(function, shape, **{"seed": 1, "examples": 200, **options})


def test_a_failure_names_the_law_and_shows_both_sides_and_the_seed():
    with pytest.raises(AssertionError) as failure:
        assert_linear(np.square, 100, seed=7)
    assert failure.match(
        r"square is nonlinear\n"
        r"  homogeneity fails: f\(a\*x\) = a\*f\(x\) does not hold for\n"
        r"    x      = zeros\(100\) with 1 at \[0\]\n"
        r"    a      = 2\n"
        r"    f\(a\*x\) = zeros\(100\) with 4 at \[0\]\n"
        r"    a\*f\(x\) = zeros\(100\) with 2 at \[0\]\n"
        r"  tested on \d+ inputs of shape \(100,\) and dtype float64\n"
        r"  repeat with seed=7$"
    )


def test_the_seed_that_is_reported_repeats_the_test():
    first = check_linear(np.sort, 9)
    assert str(check_linear(np.sort, 9, seed=first.seed)) == str(first)


def test_a_long_counter_example_is_made_of_blocks():
    assert "= zeros(999) with 1 at [333:666]" in str(check(np.median, 999))


@pytest.mark.parametrize("shape", [(), (1,), (2, 1, 3)])
@pytest.mark.parametrize("dtype", ["f2", "f4", "c8", "c16", "i1", "u2", "i8"])
@pytest.mark.parametrize("function", [np.positive, np.sign])
@pytest.mark.campaign(every=2)
def test_the_input_has_the_shape_and_dtype_asked_for(function, dtype, shape):
    seen = set()

    def spy(x):
        seen.add((isinstance(x, np.ndarray), x.shape, x.dtype))
        return function(x)

    assert bool(check(spy, shape, dtype=dtype, examples=30)) == (function is np.positive)
    assert seen == {(True, shape, np.dtype(dtype))}


def test_inputs_counts_different_inputs():
    seen = set()
    verdict = check(lambda x: seen.add(x.tobytes()) or x, symbolic=False)
    assert (verdict.evidence, verdict.inputs) == ("tested", len(seen))


def test_numpy_and_warnings_are_left_as_they_were():
    before = np.geterr(), np.random.get_state()[1].tolist()
    with warnings.catch_warnings(action="error"):
        assert check(lambda x: 1e30 * x, dtype=np.float32)
    assert (np.geterr(), np.random.get_state()[1].tolist()) == before


def test_an_image_needs_no_matrix():
    verdict = check(np.fft.fft2, (256, 256), examples=20)
    assert verdict and verdict.inputs < 200
    with pytest.raises(logic.LimitError, match="65,536x65,536"):
        verdict.compile()


@pytest.mark.parametrize(
    ("function", "evidence"),
    [
        (np.cumsum, "symbolic"),
        (lambda x: np.ones((2, 4)) @ (x - x.mean()), "symbolic"),
        (lambda x: [x[0] + 2 * x[1], 0], "symbolic"),
        (np.fft.fft, "symbolic"),
        (np.real, "symbolic"),
        (lambda x: np.maximum(x, 0) + np.minimum(x, 0), "tested"),
        # Nonlinear past the magnitudes that are tested: symbols must not vouch for these.
        (lambda x: x + 1e-100 * x * x, "tested"),
    ],
)
def test_evidence(function, evidence):
    verdict = check(function)
    assert (verdict.kind, verdict.evidence) == ("linear", evidence)
    assert "tested on" in str(verdict) and "prov" not in str(verdict)


@pytest.mark.parametrize(
    "function", [lambda x: np.clip(x, -1e100, 1e100), lambda x: x if x[0] != 1e100 else -x]
)
def test_thresholds_past_the_usual_magnitudes_are_tried(function):
    assert check(function).kind == "nonlinear"
    verdict = check(function, magnitudes=(1e-6, 1e6))
    assert (verdict.kind, verdict.evidence) == ("linear", "tested")


def test_symbols_do_not_vouch_for_the_parts_of_complex_numbers():
    verdict = check(lambda x: x + np.maximum(np.array(list(x)).imag - 1e100, 0), dtype=complex)
    assert verdict.evidence == "tested"
    verdict = check(lambda x: np.array(list(x)).real, dtype=complex)
    assert "symbolic" not in str(verdict)


def test_catching_the_refusal_of_a_symbol_earns_no_evidence():
    def careful(x):
        try:
            return np.minimum(x, 1e100)
        except TypeError:
            return x

    assert check(careful).evidence == "tested"


def refuses_large(x):
    if abs(x).max() > 1e6:
        raise ValueError("too large")
    return x


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (refuses_large, r"raises ValueError \(too large\) for x = \[-?1e\+07\](.|\n)*magnitudes"),
        (lambda x: np.where(x < 0, np.nan, x), r"returns NaN for x = \[-1\]"),
        (lambda x: np.where(x > 2e9, np.nan, 1e30 * x), r"returns NaN for x = \[1e\+10\]"),
        (lambda x: x[abs(x) < 1e9], r"changes its output shape from \(\d,\) to \(\d,\) for x = \["),
        (lambda x: x.sort(), r"returns None for x = \[0\](.|\n)*in place"),
        (str, "returns a str, not numbers"),
        (lambda x: exit(3), "raises SystemExit"),
    ],
)
def test_a_function_that_misbehaves_is_shown_the_input(function, message):
    with pytest.raises(logic.Error, match=message) as failure:
        check(function, 1)
    assert pickle.loads(pickle.dumps(failure.value)).input.shape == (1,)


def test_a_counter_example_is_preferred_to_a_fault_at_zero():
    verdict = check(lambda x: 1 / x)
    assert verdict.kind == "nonlinear"
    assert "returns infinity for x = [0, 0, 0, 0]" in str(verdict)


@pytest.mark.parametrize(
    ("function", "option"),
    [
        (lambda x: x + 1e-9 * abs(x), {"rtol": 1e-6}),
        (lambda x: np.round(x, 6), {"atol": 1e-5}),
        (lambda x: np.clip(x, -100, 100), {"magnitudes": (0, 100)}),
        (lambda x: x * (abs(x) > 1e-9), {"magnitudes": (1e-3, 1e3), "atol": 1e-9}),
    ],
)
def test_options_loosen_the_test(function, option):
    assert not check(function)
    assert check(function, **option)


def test_options_tighten_the_test():
    assert not check(np.cumsum, 40, rtol=0)
    assert not check(lambda x: np.clip(x, -1e100, 1e100), magnitudes=(1, 1e200))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shape": None}, "needs the shape"),
        ({"shape": 2.5}, "a shape is a whole number"),
        ({"shape": (3, 0)}, "at least 1"),
        ({"shape": (10**6, 10**6)}, "limit"),
        ({"dtype": bool}, "not a dtype of numbers"),
        ({"seed": -1}, "seed must be"),
        ({"examples": 0}, "examples must be"),
        ({"rtol": float("nan")}, "rtol must be"),
        ({"magnitudes": (5, 1)}, "low < high"),
        ({"magnitudes": (1, 2)}, "factor of at least 16"),
        ({"function": np.eye(4)}, "lambda x: A @ x"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(logic.Error, match=message):
        check(**{"function": np.cumsum, **options})


def test_an_operator_brings_its_shape_and_dtype():
    assert check(LinearOperator((3, 3), np.conj, dtype=complex), None).kind == "antilinear"
    assert check(LinearOperator((3, 3), lambda x: x + 1), None).kind == "affine"
    assert check(aslinearoperator(np.ones((2, 3))), (3, 5))


@pytest.mark.parametrize(
    ("function", "shape", "dtype", "matrix"),
    [
        (np.cumsum, 5, int, np.tri(5)),
        (np.cumsum, 50, np.float32, np.tri(50)),
        (np.fft.fft, 8, complex, np.fft.fft(np.eye(8))),
        (np.transpose, (2, 2), float, np.eye(4)[[0, 2, 1, 3]]),
        (lambda x: 1e20 * x, (), float, [[1e20]]),
    ],
)
def test_a_linear_function_compiles_to_a_checked_proof(function, shape, dtype, matrix):
    compiled = check(function, shape, dtype=dtype).compile()
    np.testing.assert_allclose(compiled.matrix, matrix, atol=1e-15)
    np.testing.assert_allclose(matrices.to_numpy(compiled.proof), matrix, atol=1e-15)
    assert check_linear(compiled.proof).evidence == "proved"
    assert compiled.inputs > 0 and compiled.error < 1e-5


def test_compiling_tests_the_proof_against_the_function():
    power = [1]
    verdict = check(lambda x: x ** power[0])
    power[0] = 2
    with pytest.raises(logic.Error, match="does not agree with its own matrix"):
        verdict.compile()
    with pytest.raises(logic.Error, match="nonlinear, so it has no matrix"):
        check(np.abs).compile()


@pytest.mark.parametrize("function", [lambda x: 2 * x, lambda x: x * x])
def test_a_verdict_can_be_pickled(function):
    verdict = check(function)
    assert str(pickle.loads(pickle.dumps(verdict))) == str(verdict)


def test_a_mask_is_not_ignored():
    with pytest.raises(logic.Error, match="returns masked entries"):
        check_linear(lambda x: np.ma.masked_greater(x, 1e6), 3, seed=0)
    assert check_linear(np.ma.masked_invalid, 3, seed=0)

"""Real functions get the right verdict. LINLAM_SEEDS=20 runs each under 20 seeds, not one."""

import os
import zlib

import numpy as np
import pytest
from scipy import signal

from matrices import assert_linear, check_linear
from tests.matrices.linearity import catalogue, pipelines

CASES = catalogue.CASES | pipelines.CASES
SEEDS = int(os.environ.get("LINLAM_SEEDS", "0"))


def flat(function, x):
    return np.ravel(getattr(function, "matvec", function)(x.copy())) + 0.0


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", CASES)
@pytest.mark.campaign(every=8)
def test_verdict(name):
    kind, (function, shape, dtype) = CASES[name]
    # Ruling out every failure takes the longest, so the quick run cuts that short.
    examples = None if SEEDS or kind.startswith("non") else 150
    for seed in range(SEEDS) or [zlib.crc32(name.encode())]:
        verdict = check_linear(function, shape, dtype=dtype, seed=seed, examples=examples)
        assert verdict.kind == kind, str(verdict)
        assert bool(verdict) == (kind == "linear") == (verdict.counterexample is None)
        if kind not in ("linear", "nondeterministic"):
            assert_genuine(function, verdict.counterexample)


def assert_genuine(function, example):
    """The sides that are shown are what the function gives, and they differ."""
    x, y, a = example.x, example.y, example.scalar
    origin = flat(function, np.zeros_like(x)) if example.centred else 0

    def g(values):
        return flat(function, np.asarray(values, x.dtype)) - origin

    if example.law == "zero":
        assert not x.any()
        left, right = g(x), 0 * g(x)
    elif example.law == "additivity":
        left, right = g(x + y), g(x) + g(y)
    else:
        left, right = g(a * x.astype(np.result_type(x, float))), a * g(x)
    gap = np.abs(left - right).max()
    assert gap > 0
    for found, shown in ((left, example.left), (right, example.right)):
        np.testing.assert_allclose(found, np.ravel(shown), rtol=1e-6, atol=gap / 10)


def test_no_name_hides_another():
    assert len(CASES) == len(catalogue.CASES) + len(pipelines.CASES)


BENDS = {
    "clip": lambda v, level: np.minimum(v, level),
    "clip below": lambda v, level: np.maximum(v, -level),
    "hard threshold": lambda v, level: v * (abs(v) > level),
    "soft threshold": lambda v, level: v - np.clip(v, -level, level),
}


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("bend", BENDS)
@pytest.mark.parametrize("decade", range(-12, 13, 3))
@pytest.mark.campaign(every=11)
def test_one_bent_entry_is_found_at_any_magnitude(decade, bend, dtype):
    def function(x):
        x[123] = BENDS[bend](x[123], 10.0**decade)
        return np.fft.fft(x)

    verdict = check_linear(function, 300, dtype=dtype, seed=decade + 12)
    assert verdict.kind == "nonlinear"
    assert np.flatnonzero(verdict.counterexample.x).tolist() == [123]


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64])
@pytest.mark.parametrize("offset", [1e-5, 1e-3, 1e4])
@pytest.mark.campaign(every=5)
def test_an_offset_deep_inside_is_affine(offset, dtype):
    random = np.random.default_rng(5)
    shift = (offset * random.normal(size=100)).astype(dtype)
    matrix = random.normal(size=(100, 100)).astype(dtype)

    def function(x):
        # Not `@`: BLAS shares this product among threads, which stall on a busy machine.
        return np.cumsum(np.einsum("ij,j", matrix, x + shift))

    for seed in range(3):
        verdict = check_linear(function, 100, dtype=dtype, seed=seed, examples=400)
        assert verdict.kind == "affine", str(verdict)


@pytest.mark.parametrize("cutoff", np.linspace(0.3, 0.499, 8))
@pytest.mark.campaign(every=8)
def test_a_response_that_decays_into_its_last_bits_is_linear(cutoff):
    high_pass = signal.butter(1, cutoff, "high")

    def function(x):
        return signal.lfilter(*high_pass, np.full(48, 300 * x.mean()))

    for seed in range(3):
        assert_linear(function, 32, dtype=complex, seed=seed, examples=400)


class Masker:
    def __init__(self, code):
        self.settings = {"missing": code}

    def __call__(self, x):
        return np.where(x == self.settings["missing"], 0, x)


MISSING = -777.25


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.where(x == 123456.5, 0, x),
        lambda x: np.where(x == MISSING, 0, x),
        lambda x, code=3e7: np.where(x == code, 0, x),
        lambda x: np.where((x > 1000.001) & (x < 1000.002), 0, x),
        Masker(-31.5),
        Masker(-31.5).__call__,
    ],
)
def test_a_value_that_the_code_treats_specially_is_tried(function):
    assert check_linear(function, 8, seed=0, examples=200).kind == "nonlinear"

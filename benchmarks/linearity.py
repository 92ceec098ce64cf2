"""`check_linear` on small functions, and the matrix of a blur."""

import resource
import statistics
import time
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

import matrices
from benchmarks.harness import Cost, Row, measure
from tests.matrices.linearity import catalogue, pipelines

MEDIAN_SECONDS = 0.2
BLUR_SECONDS = 10
SIDE = 512


def _peak() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def median_check() -> Row:
    """In CPU time, over the functions of the test suite; every verdict has to be right."""
    times, peak = {}, _peak()
    for name, (kind, (function, shape, dtype)) in (catalogue.CASES | pipelines.CASES).items():
        start = time.process_time()
        verdict = matrices.check_linear(function, shape, dtype=dtype, seed=0)
        times[name] = kind, time.process_time() - start
        if verdict.kind != kind:
            raise AssertionError(f"{name} is {kind}, but: {verdict}")
    median = statistics.median(seconds for _, seconds in times.values())
    of_linear = statistics.median(seconds for kind, seconds in times.values() if kind == "linear")
    return Row(
        f"the median `check_linear` of {len(times)} small functions",
        "",
        Cost(median, _peak() - peak),
        None,
        f"{of_linear * 1e3:.0f} ms for the linear ones",
        f"{MEDIAN_SECONDS} s",
        median <= MEDIAN_SECONDS,
    )


def blur_matrix() -> Row:
    def run(kernel):
        verdict = matrices.check_linear(lambda x: ndimage.convolve(x, kernel), (SIDE, SIDE), seed=0)
        return verdict.compile().matrix

    def correct(kernel, matrix):
        image = np.random.default_rng(0).normal(size=(SIDE, SIDE))
        return np.allclose(matrix @ image.ravel(), ndimage.convolve(image, kernel).ravel())

    ours = measure(lambda seed: np.random.default_rng(seed).random((3, 3)), run, correct, repeats=2)
    work = f"`check_linear` and the matrix of a 3×3 blur on {SIDE}×{SIDE} pixels"
    return Row(work, "", ours, None, "", f"{BLUR_SECONDS} s", ours.seconds <= BLUR_SECONDS)


def rows() -> Iterator[Row]:
    yield blur_matrix()
    yield median_check()

"""`prove_linear` on one large array, and on a long loop."""

from collections.abc import Callable, Iterator

import numpy as np

import matrices
from benchmarks.harness import Cost, Row, measure

SIDE, TIMES, SPARE = 2048, 3, 0.05
OPERATIONS, SECONDS, GROWTH, ALLOWED = 10_000, 5, 4, 5.2


def proving(prepare: Callable[[int], Callable], shape: object) -> Cost:
    return measure(
        prepare,
        lambda function: matrices.prove_linear(function, shape),
        lambda _, theorem: theorem.system == "ILLS",
        repeats=3,
        warm_up=lambda: matrices.prove_linear(np.fft.fft, 2),
    )


def fft_filter(seed: int) -> Callable:
    gains = np.random.default_rng(seed).random((SIDE, SIDE // 2 + 1))
    return lambda image: np.fft.irfft2(gains * np.fft.rfft2(image))


def loop(operations: int) -> Callable[[int], Callable]:
    def diffuse(u, rate=0.25):
        for _ in range(operations // 4):
            u = u + rate * (np.roll(u, 1) - u)
        return u

    return lambda _: diffuse


def rows() -> Iterator[Row]:
    plain = measure(
        lambda seed: (fft_filter(seed), np.random.default_rng(seed).random((SIDE, SIDE))),
        lambda given: given[0](given[1]),
        lambda _, image: image.shape == (SIDE, SIDE),
        repeats=3,
    )
    ours = proving(fft_filter, (SIDE, SIDE))
    yield Row(
        f"`prove_linear` of an FFT filter on {SIDE}×{SIDE} pixels",
        "one plain call",
        ours,
        plain,
        f"{ours.seconds / plain.seconds:.1f}× the time",
        f"{TIMES}× and {SPARE * 1e3:.0f} ms",
        ours.seconds <= TIMES * plain.seconds + SPARE,
    )
    short, long = (proving(loop(count), 64) for count in (OPERATIONS, GROWTH * OPERATIONS))
    growth = long.seconds / short.seconds
    yield Row(
        f"`prove_linear` of a loop of {OPERATIONS:,} array operations",
        f"{GROWTH} times as many",
        short,
        long,
        f"grows {growth:.1f}×",
        f"{SECONDS} s, and {ALLOWED}×",
        short.seconds <= SECONDS and growth <= ALLOWED,
    )

"""Real NumPy and SciPy functions, each with its verdict (model-labelled from the mathematics)."""

from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from scipy import integrate, interpolate, linalg, ndimage, signal, sparse, special, stats
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu


class Case(NamedTuple):
    function: Any
    shape: Any = 32
    dtype: Any = None


def by_name(*groups):
    kinds = "linear", "affine", "antilinear", "real-linear", "nonlinear", "nondeterministic"
    return {
        name: (kind, case)
        for kind, cases in zip(kinds, groups, strict=True)
        for name, case in cases.items()
    }


fixed = np.random.default_rng(0)
A = fixed.normal(size=(20, 32))
TIMES = np.linspace(0, 1, 32)
LAPLACIAN = sparse.diags([1.0, -2, 1], [-1, 0, 1], (200, 200), format="csc")
BUFFER = np.empty(32)


def overwrites_its_input(x):
    x *= 3
    x[1:] += x[:-1].copy()
    return x


def one_bad_entry(x, change):
    x[417] = change(x[417])
    return x


def streaming_filter(x, state=np.zeros(1)):  # noqa: B008
    y, state[:] = signal.lfilter([1], [1, -0.5], x, zi=state)
    return y


def accumulates(x, total=np.zeros(32)):  # noqa: B008
    total += x
    return total


LINEAR = {
    "fft": Case(np.fft.fft, 64, complex),
    "fft of prime length in complex64": Case(scipy.fft.fft, 101, np.complex64),
    "rfft2": Case(np.fft.rfft2, (12, 10)),
    "dct": Case(scipy.fft.dct),
    "cumsum in float32": Case(np.cumsum, 1000, np.float32),
    "cumsum of integers": Case(np.cumsum, 32, int),
    "sum in float16": Case(np.sum, 32, np.float16),
    "x - mean": Case(lambda x: x - x.mean(), 100),
    "x - mean in float32": Case(lambda x: x - x.mean(), 100, np.float32),
    "lfilter": Case(partial(signal.lfilter, *signal.butter(4, 0.2)), 100),
    "narrow lfilter": Case(partial(signal.lfilter, *signal.butter(8, 0.02)), 300),
    "filtfilt": Case(partial(signal.filtfilt, *signal.butter(3, 0.3)), 64),
    "gradient": Case(np.gradient),
    "gradient of an image": Case(np.gradient, (6, 7)),
    "fifth difference": Case(partial(np.diff, n=5)),
    "Hilbert solve 8": Case(partial(np.linalg.solve, linalg.hilbert(8)), 8),
    "Hilbert solve 14": Case(partial(np.linalg.solve, linalg.hilbert(14)), 14),
    "solve, then multiply back": Case(
        lambda x: linalg.hilbert(8) @ np.linalg.solve(linalg.hilbert(8), x), 8
    ),
    "lstsq": Case(lambda x: np.linalg.lstsq(A.T, x)[0]),
    "polyfit": Case(lambda x: np.polyfit(TIMES, x, 7)),
    "sparse LU": Case(splu(LAPLACIAN).solve, 200),
    "gain 1e20": Case(lambda x: 1e20 * x),
    "gain 1e20 in float32": Case(lambda x: 1e20 * x, 32, np.float32),
    "gain 1e-20": Case(lambda x: 1e-20 * np.cumsum(x)),
    "zero": Case(np.zeros_like),
    "overwrites its input": Case(overwrites_its_input),
    "reused buffer": Case(partial(np.cumsum, out=BUFFER)),
    "fftconvolve": Case(lambda x: signal.fftconvolve(x, A[0])),
    "detrend": Case(signal.detrend),
    "analytic signal": Case(signal.hilbert),
    "resample": Case(lambda x: signal.resample(x, 45)),
    "gaussian_filter": Case(partial(ndimage.gaussian_filter, sigma=1.5), (10, 12), np.float32),
    "rotate": Case(partial(ndimage.rotate, angle=30), (8, 8)),
    "interp": Case(lambda x: np.interp([0.1, 0.55], TIMES, x)),
    "simpson": Case(integrate.simpson, 33),
    "trace": Case(np.trace, (4, 4)),
    "radians": Case(np.radians, ()),
    "real part of a real": Case(np.real),
    "sparse operator": Case(aslinearoperator(LAPLACIAN), None),
    "complex operator": Case(aslinearoperator(A + 1j * A[::-1]).H, None),
}
AFFINE = {
    "x + 1": Case(lambda x: x + 1),
    "tiny offset": Case(lambda x: x + 1e-12),
    "huge offset": Case(lambda x: x + 1e12),
    "imaginary offset": Case(lambda x: x + 1e-3j),
    "imaginary offset on complex": Case(lambda x: np.fft.fft(x) + 1j, 32, complex),
    "residual": Case(lambda x: A @ x - A[:, 0]),
    "constant": Case(np.ones_like),
    "pad with ones": Case(lambda x: np.pad(x, 1, constant_values=1)),
    "one shifted entry": Case(partial(one_bad_entry, change=lambda v: v + 1e-6), 600),
    "lfilter with a start": Case(lambda x: signal.lfilter([1], [1, -0.5], x, zi=[1.0])[0]),
}
ANTILINEAR = {
    "conj": Case(np.conj, 32, complex),
    "vdot": Case(lambda x: np.vdot(x, A[0]), 32, complex),
    "correlate": Case(lambda x: np.correlate(A[0], x, "full"), 8, np.complex64),
}
REAL_LINEAR = {
    "real": Case(np.real, 32, complex),
    "imag": Case(np.imag, (), complex),
    "irfft": Case(np.fft.irfft, 17, complex),
    "one conjugated entry": Case(partial(one_bad_entry, change=np.conj), 600, complex),
}
NONLINEAR = {
    "abs": Case(np.abs),
    "abs of complex": Case(np.abs, 32, complex),
    "sort": Case(np.sort),
    "median": Case(np.median, 101),
    "median of three": Case(np.median, 3),
    "x + 1e-3 x^2": Case(lambda x: x + 1e-3 * x * x),
    "x + 1e-3 x^2 in float32": Case(lambda x: x + 1e-3 * x * x, 32, np.float32),
    "x + 1e-20 x^3": Case(lambda x: x + 1e-20 * x**3),
    "one abs": Case(partial(one_bad_entry, change=abs), 600),
    "one clipped entry": Case(partial(one_bad_entry, change=lambda v: min(v, 1e9)), 600),
    "tanh": Case(np.tanh),
    "max": Case(np.max),
    "norm": Case(np.linalg.norm),
    "det": Case(np.linalg.det, (3, 3)),
    "round": Case(partial(np.round, decimals=10)),
    "unwrap": Case(np.unwrap),
    "medfilt": Case(signal.medfilt),
    "softmax": Case(special.softmax),
    "trim_mean": Case(lambda x: stats.trim_mean(x, 0.1)),
    "pchip": Case(lambda x: interpolate.pchip_interpolate(TIMES, x, 0.4)),
    "log of a magnitude": Case(lambda x: np.log(np.abs(x))),
    "normalise": Case(lambda x: x / np.linalg.norm(x)),
    "halving integers": Case(lambda x: x // 2, 32, int),
    "squaring operator": Case(LinearOperator((8, 8), matvec=np.square), None),
}
NONDETERMINISTIC = {
    "noise": Case(lambda x: x + fixed.normal(size=x.shape)),
    "faint noise": Case(lambda x: x + 1e-14 * fixed.normal(size=x.shape)),
    "permutation": Case(fixed.permutation),
    "rare dropout": Case(lambda x: x * (fixed.random(x.shape) > 1e-3)),
    "counter": Case(lambda x, calls=count(1): x * next(calls)),  # noqa: B008
    "streaming filter": Case(streaming_filter),
    "accumulator": Case(accumulates),
}
CASES = by_name(LINEAR, AFFINE, ANTILINEAR, REAL_LINEAR, NONLINEAR, NONDETERMINISTIC)

"""Longer and stranger functions than those of catalogue.py, with model-labelled verdicts."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

import numpy as np
import scipy.fft
from numpy.polynomial import chebyshev
from scipy import integrate, interpolate, linalg, ndimage, signal, sparse, spatial, special, stats
from scipy.sparse import linalg as iterative

from tests.matrices.linearity.catalogue import Case, by_name

fixed = np.random.default_rng(1)
T = np.linspace(0, 1, 32)
SQUARE = fixed.normal(size=(32, 32))
Q = np.linalg.qr(SQUARE)[0]
STIFF = Q @ np.diag(np.logspace(0, -12, 32)) @ Q.T
MILD = Q @ np.diag(np.logspace(0, -4, 32)) @ Q.T
POINTS = fixed.random((32, 2))
BIG = fixed.normal(size=32) * 1e6
CALLS, LATE, PREVIOUS = count(), count(), [np.zeros(32)]


def heat(u):
    for _ in range(60):
        u = u + 0.25 * (np.roll(u, 1) - 2 * u + np.roll(u, -1))
    return u


def kahan(x):
    total = carry = 0.0
    for value in x:
        y = value - carry
        after = total + y
        carry, total = (after - total) - y, after
    return total


def rescaled_fft(x):
    peak = np.abs(x).max()
    return np.fft.fft(x / peak) * peak if peak else np.fft.fft(x)


def skips_small_inputs(x):
    return np.zeros_like(x) if np.allclose(x, 0) else np.cumsum(x)


def shuffled_sum(x):
    return fixed.permutation(x).sum()


def threaded(x):
    with ThreadPoolExecutor(2) as pool:
        return np.concatenate(list(pool.map(np.cumsum, np.split(x, 2))))


def delayed(x):
    PREVIOUS.append(x)
    return PREVIOUS.pop(0)


def into_a_real_buffer(x):
    out = np.zeros(x.shape)
    out[:] = 2 * x
    return out


def into_an_integer_buffer(x):
    out = np.zeros(x.shape, int)
    out[:] = x
    return out


def fills_in_zeros(x):
    x[x == 0] = x.mean()
    return x


def swallows_errors(x):
    try:
        return np.array([min(float(value), 5e4) for value in x])
    except TypeError:
        return x


def with_slope_limiter(u):
    left, right = u - np.roll(u, 1), np.roll(u, -1) - u
    return u + 0.1 * np.where(left * right > 0, np.where(abs(left) < abs(right), left, right), 0)


LINEAR = {
    "sosfiltfilt": Case(partial(signal.sosfiltfilt, signal.ellip(6, 1, 60, 0.1, output="sos")), 80),
    "Chebyshev band-pass as one polynomial": Case(
        partial(signal.lfilter, *signal.cheby1(5, 1, [0.1, 0.15], "band")), 400
    ),
    "unstable filter": Case(partial(signal.lfilter, [1], [1, -1.5]), 200),
    "decaying filter in float32": Case(
        partial(signal.lfilter, np.float32([1]), np.float32([1, -0.1])), 200, np.float32
    ),
    "decimate": Case(partial(signal.decimate, q=4), 128, np.float32),
    "resample_poly": Case(partial(signal.resample_poly, up=3, down=2)),
    "savgol derivative": Case(partial(signal.savgol_filter, window_length=9, polyorder=4, deriv=2)),
    "stft": Case(lambda x: signal.stft(x, nperseg=16)[2], 64),
    "czt": Case(partial(signal.czt, m=20, w=0.99 * np.exp(-0.2j)), 32, complex),
    "oaconvolve with zeros": Case(lambda x: signal.oaconvolve(x, [0, 0, 1.0, 0, 0]), 100),
    "deconvolve": Case(lambda x: signal.deconvolve(x, [2.0, 1])),
    "Hankel transform": Case(partial(scipy.fft.fht, dln=0.1, mu=0.5)),
    "imaginary part of a round trip": Case(lambda x: np.fft.ifft(np.fft.fft(x)).imag, 30),
    "round trip minus the input": Case(lambda x: scipy.fft.idct(scipy.fft.dct(x)) - x),
    "sum of a centred signal": Case(lambda x: (x - x.mean()).sum(), 50, np.float32),
    "amplified residue": Case(lambda x: 1e9 * (x - Q @ (Q.T @ x))),
    "curl of a gradient": Case(
        lambda x: (
            np.gradient(np.gradient(x, axis=0), axis=1)
            - np.gradient(np.gradient(x, axis=1), axis=0)
        ),
        (6, 6),
    ),
    "moving average by cumsum": Case(
        lambda x: np.cumsum(x)[3:] - np.cumsum(x)[:-3], 5000, np.float32
    ),
    "triple cumsum": Case(lambda x: x.cumsum().cumsum().cumsum(), 500, np.float32),
    "difference of a double sum": Case(lambda x: np.diff(x.cumsum().cumsum(), 2), 300, np.float32),
    "single precision inside": Case(lambda x: 0.3 * np.cumsum(x.astype(np.float32)).astype(float)),
    "single precision, then a matrix": Case(lambda x: SQUARE @ x.astype(np.float32)),
    "long double": Case(np.cumsum, 32, np.longdouble),
    "big-endian": Case(np.cumsum, 32, ">f8"),
    "half-precision product": Case(lambda x: SQUARE.astype(np.float16) @ x, 32, np.float16),
    "gain 1e300": Case(lambda x: 1e300 * x),
    "gain 1e-300": Case(lambda x: 1e-300 * x),
    "gain 1e-30 in float32": Case(lambda x: 1e-30 * x, 32, np.float32),
    "down and up again": Case(lambda x: x * 1e-30 * 1e30, 32, np.float32),
    "graded weights": Case(lambda x: np.logspace(-150, 150, 32) * x),
    "Gaussian window": Case(lambda x: np.exp(-((40 * T) ** 2)) * x),
    "Cholesky solve": Case(partial(linalg.cho_solve, linalg.cho_factor(STIFF))),
    "residual of a solve": Case(lambda x: STIFF @ np.linalg.solve(STIFF, x) - x),
    "multiply, then solve": Case(lambda x: np.linalg.solve(STIFF, STIFF @ x)),
    "the same in float32": Case(
        lambda x: np.linalg.solve(np.float32(MILD), np.float32(MILD) @ x), 32, np.float32
    ),
    "Vandermonde solve": Case(partial(np.linalg.solve, np.vander(T))),
    "Toeplitz solve": Case(partial(linalg.solve_toeplitz, 0.9 ** np.arange(32))),
    "Lyapunov": Case(partial(linalg.solve_continuous_lyapunov, SQUARE[:5, :5]), (5, 5)),
    "expm_frechet": Case(lambda e: linalg.expm_frechet(SQUARE[:4, :4], e)[1], (4, 4)),
    "expm_multiply": Case(partial(iterative.expm_multiply, SQUARE[:6, :6] / 4), 6),
    "tight conjugate gradients": Case(
        lambda b: iterative.cg(np.eye(6) + MILD[:6, :6], b, rtol=1e-14)[0], 6
    ),
    "sparse output": Case(lambda x: sparse.csr_array(x).T, (4, 5)),
    "cubic spline": Case(lambda y: interpolate.CubicSpline(T, y)([0.3, 1.5], 1)),
    "barycentric": Case(lambda y: interpolate.barycentric_interpolate(T, y, [0.01, 0.5], rng=0)),
    "radial basis": Case(lambda y: interpolate.RBFInterpolator(POINTS, y)(POINTS[:3] / 2)),
    "chebfit and chebval": Case(lambda y: chebyshev.chebval(T, chebyshev.chebfit(T, y, 20))),
    "slope of a regression": Case(lambda y: np.cov(T, y)[0, 1]),
    "cumulative_simpson": Case(integrate.cumulative_simpson),
    "bincount": Case(lambda w: np.bincount(np.arange(32) % 5, w)),
    "weighted histogram": Case(lambda w: np.histogram(T, 5, weights=w)[0]),
    "zoom": Case(partial(ndimage.zoom, zoom=1.7, order=5), (6, 6), np.float32),
    "uniform_filter": Case(partial(ndimage.uniform_filter, size=5), 300),
    "sobel on integers": Case(ndimage.sobel, (6, 6), np.int32),
    "diff of bytes": Case(np.diff, 32, np.uint8),
    "mean of bytes": Case(np.mean, (4, 4), np.uint8),
    "fft of int16": Case(np.fft.rfft, 32, np.int16),
    "integers through float32": Case(lambda x: x.astype(np.float32) / 32768, 32, np.int32),
    "masked mean": Case(lambda x: np.ma.array(x, mask=T > 0.5).mean()),
    "median of two": Case(np.median, 2),
    "max plus min of two": Case(lambda x: x.max() + x.min(), 2),
    "relu minus relu": Case(lambda x: np.maximum(x, 0) - np.maximum(-x, 0)),
    "sum of the sorted": Case(lambda x: np.sort(x).sum()),
    "polar round trip": Case(lambda x: abs(x) * np.exp(1j * np.angle(x)), 32, complex),
    "cube root of a cube": Case(lambda x: np.cbrt(x**3)),
    "parts filtered apart": Case(lambda x: heat(x.real) + 1j * heat(x.imag), 4, complex),
    "adjoint by conjugates": Case(lambda x: (x.conj() @ (SQUARE + 1j * Q)).conj(), 32, complex),
    "Kahan sum": Case(kahan),
    "rescaled fft": Case(rescaled_fft),
    "shuffled sum": Case(shuffled_sum),
    "threads": Case(threaded, 8),
    "seeded projection": Case(lambda x: np.random.default_rng(3).normal(size=(4, 32)) @ x),
    "add and take away": Case(lambda x: (x + 1) - 1),
    "difference of two affine models": Case(lambda x: SQUARE @ (x + T) - SQUARE @ T),
    "the same behind a C routine": Case(lambda x: np.fft.fft(x + T) - np.fft.fft(T)),
    "dict of bands": Case(lambda x: {"low": x[::2] + x[1::2], "high": x[::2] - x[1::2]}),
    "sum of operators": Case(
        iterative.aslinearoperator(Q) ** 2 - 1j * iterative.aslinearoperator(STIFF), None
    ),
}
AFFINE = {
    "Fahrenheit in float32": Case(lambda c: 1.8 * c + 32, 32, np.float32),
    "standardise by constants": Case(lambda x: (x - 0.485) / 0.229, (3, 4, 4), np.float32),
    "fft of a residual": Case(lambda x: np.fft.fft(x - BIG)),
    "high-pass of an offset": Case(lambda x: np.diff(x + 1e6 + T)),
    "stiff solve of a residual": Case(lambda x: np.linalg.solve(STIFF, x - T)),
    "Newton step": Case(lambda x: x - np.linalg.solve(MILD, MILD @ x - T)),
    "detrended residual": Case(lambda x: signal.detrend(x - 1000 * T**2), 32, np.float32),
    "boundary value": Case(partial(ndimage.gaussian_filter, sigma=1, mode="constant", cval=2)),
    "interp with a fill": Case(lambda y: np.interp([-1, 0.5], T, y, left=7)),
    "polyint with a constant": Case(partial(np.polyint, k=1), 5),
    "offset 1e-30": Case(lambda x: x + 1e-30),
    "offset 1e-9 in float32": Case(lambda x: x + 1e-9, 32, np.float32),
    "offset 1e-9j after an fft": Case(lambda x: np.fft.fft(x) + 1e-9j),
    "offset 1e20": Case(lambda x: x + 1e20),
    "invert bytes": Case(lambda x: 255 - x, 32, np.uint8),
    "homogeneous coordinates": Case(lambda x: np.append(x, 1), 3),
    "frozen noise": Case(lambda x: x + np.random.default_rng(0).normal(size=32)),
    "output with its time axis": Case(lambda x: signal.resample(x, 16, t=T)),
}
ANTILINEAR = {
    "conjugate transpose": Case(lambda x: x.conj().T, (3, 4), complex),
    "matched filter": Case(lambda x: signal.correlate(T, x, method="fft"), 32, complex),
    "swap the parts": Case(lambda x: x.imag + 1j * x.real, 32, np.complex64),
    "conjugate of a stiff solve": Case(lambda x: np.linalg.solve(STIFF, x).conj(), 32, complex),
}
REAL_LINEAR = {
    "Hermitian part": Case(lambda x: (x + x.conj().T) / 2, (4, 4), complex),
    "IQ imbalance": Case(lambda x: x + 1e-9 * x.conj(), 32, complex),
    "view as floats": Case(lambda x: x.view(float), 32, complex),
    "real buffer": Case(into_a_real_buffer, 32, complex),
    "hfft": Case(np.fft.hfft, 9, np.complex64),
    "real part of a stiff solve": Case(lambda x: np.linalg.solve(STIFF, x).real, 32, complex),
}
NONLINEAR = {
    "wiener": Case(partial(signal.wiener, noise=0.5)),
    "welch": Case(lambda x: signal.welch(x, nperseg=16)[1]),
    "envelope": Case(lambda x: abs(signal.hilbert(x))),
    "akima": Case(lambda y: interpolate.Akima1DInterpolator(T, y)(0.45)),
    "nnls-like projection": Case(lambda x: Q @ np.maximum(Q.T @ x, 0)),
    "grey_opening": Case(partial(ndimage.grey_opening, size=3)),
    "rankdata": Case(stats.rankdata),
    "winsorize": Case(lambda x: stats.mstats.winsorize(x, (0.05, 0.05)).data),
    "zscore": Case(stats.zscore),
    "logsumexp": Case(special.logsumexp),
    "pdist": Case(spatial.distance.pdist, (4, 2)),
    "eigvalsh": Case(np.linalg.eigvalsh, (3, 3)),
    "argmax": Case(np.argmax),
    "midrange": Case(lambda x: x.max() + x.min(), 200),
    "largest entry": Case(lambda x: x[np.argmax(abs(x))]),
    "odd and homogeneous": Case(lambda x: np.cbrt((x**3).sum())),
    "faint median": Case(lambda x: x + 1e-8 * np.median(x)),
    "faint abs in float32": Case(lambda x: x + 1e-4 * abs(x), 32, np.float32),
    "faint sine": Case(lambda x: x + 1e-9 * np.sin(x)),
    "faint bump": Case(lambda x: x + 1e-6 * x * np.exp(-x * x)),
    "faint power": Case(lambda x: np.sign(x) * abs(x) ** 1.000001),
    "square beside a large gain": Case(lambda x: np.append(1e20 * x, x[0] ** 2)),
    "abs inside a stiff solve": Case(lambda x: np.linalg.solve(STIFF, x + 1e-3 * abs(x))),
    "median beside a noisy identity": Case(
        lambda x: np.linalg.solve(STIFF, STIFF @ x) + 0.1 * np.median(x)
    ),
    "one product in hundreds": Case(lambda x: x + (np.arange(500) == 7) * x[3] * x[499], 500),
    "one hot pixel": Case(
        lambda x: np.minimum(x, np.where(np.arange(4096).reshape(64, 64) == 99, 4095, np.inf)),
        (64, 64),
    ),
    "narrow notch": Case(lambda x: np.where((x > 100) & (x < 110), 0, x)),
    "sentinel": Case(lambda x: np.where(x == -1, 0, x)),
    "missing-value code": Case(lambda x: np.where(x == -9999, 0, x)),
    "fills in zeros": Case(fills_in_zeros),
    "skips small inputs": Case(skips_small_inputs),
    "outlier rejection": Case(lambda x: np.where(abs(x - x.mean()) > 5 * x.std(), 0, x), 100),
    "slew limit": Case(lambda x: np.cumsum(np.clip(np.diff(x), -1e10, 1e10))),
    "norm clipping": Case(lambda x: x / max(1, np.linalg.norm(x) / 1e12)),
    "relative threshold": Case(lambda x: np.where(abs(x) < 1e-6 * abs(x).max(), 0, x)),
    "spectral threshold": Case(lambda x: (lambda s: s * (abs(s) > 1e-12))(np.fft.fft(x))),
    "24-bit quantiser": Case(lambda x: np.round(x * 2**23) / 2**23),
    "round to 12 places": Case(partial(np.round, decimals=12)),
    "round in float32": Case(partial(np.round, decimals=9), 32, np.float32),
    "epsilon in a quotient": Case(lambda x: x * abs(x) / (abs(x) + 1e-12)),
    "integer buffer": Case(into_an_integer_buffer),
    "swallows errors": Case(swallows_errors),
    "slope limiter": Case(with_slope_limiter),
    "loose conjugate gradients": Case(lambda b: iterative.cg(MILD, b, maxiter=3)[0]),
    "real_if_close": Case(np.real_if_close, 32, complex),
    "clip of the imaginary part": Case(lambda x: x.real + 1j * x.imag.clip(-1e8), 32, complex),
    "conj plus a constant": Case(lambda x: x.conj() + 1, 32, complex),
    "blur of bytes": Case(partial(ndimage.gaussian_filter, sigma=1), (6, 6), np.uint8),
    "saturating int16": Case(lambda x: np.clip(2 * x.astype(int), -32768, 32767), 32, np.int16),
    "sign test": Case(lambda x: x > 0),
    "clip with an offset": Case(lambda x: np.clip(x + 5, -1e11, 1e11)),
    "small dead zone with an offset": Case(lambda x: np.where(abs(x) < 1e-9, 0, x) + 1),
}
NONDETERMINISTIC = {
    "dither": Case(lambda x: x + fixed.uniform(-1e-9, 1e-9, 32), 32, np.float32),
    "gain jitter": Case(lambda x: x * (1 + 1e-9 * fixed.normal())),
    "random flip": Case(lambda x: x[::-1] if fixed.random() < 0.5 else x),
    "rare glitch": Case(lambda x: x * (fixed.random() > 0.01)),
    "every 50th call": Case(lambda x: x * (1 + (next(CALLS) % 50 == 0))),
    "slow drift": Case(lambda x: x * (1 + 1e-13 * next(LATE))),
    "delay line": Case(delayed),
    "random sketch": Case(lambda x: fixed.normal(size=(4, 32)) @ x),
    "random subset": Case(lambda x: x[fixed.random(32) < 0.5]),
    "noise in one entry": Case(lambda x: x + 1e-6 * fixed.normal() * (np.arange(500) == 77), 500),
    "noise beside a large gain": Case(lambda x: np.append(1e20 * x, fixed.normal())),
}
CASES = by_name(LINEAR, AFFINE, ANTILINEAR, REAL_LINEAR, NONLINEAR, NONDETERMINISTIC)

"""Linear functions as people write them (model-written), each with the shape of its input."""

import copy
import functools
import logging
import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.fft
import scipy.fftpack
import scipy.sparse as sp
from numpy import asarray, zeros
from numpy.lib.stride_tricks import as_strided, sliding_window_view
from scipy import integrate, interpolate, linalg, ndimage, signal
from scipy.signal import butter, lfilter
from scipy.sparse.linalg import LinearOperator, factorized, spsolve

from tests.matrices.linearity.catalogue import Case

fixed = np.random.default_rng(2)
log = logging.getLogger(__name__)
N = 16
T = np.linspace(0, 1, N)
M = fixed.normal(size=(N, N))
L = sp.diags([-1.0, 2.5, -1], [-1, 0, 1], (N, N), format="csc")
SOLVE = factorized(L)
INDICES = fixed.integers(0, 5, N)
IMAGE = (8, 8)
CASES = {}


def case(shape=N, dtype=None):
    def add(function):
        CASES[function.__name__] = Case(function, shape, dtype)
        return function

    return add


@case()
def thomas(d):
    n = len(d)
    a, b, c = -np.ones(n), np.full(n, 3.0), -np.ones(n)
    cp, dp, x = np.zeros(n), np.zeros(n), np.empty(n)
    cp[0], dp[0] = c[0] / b[0], d[0] / b[0]
    for i in range(1, n):
        m = b[i] - a[i] * cp[i - 1]
        cp[i] = c[i] / m
        dp[i] = (d[i] - a[i] * dp[i - 1]) / m
    x[-1] = dp[-1]
    for i in reversed(range(n - 1)):
        x[i] = dp[i] - cp[i] * x[i + 1]
    return x


@case()
def smoothing(x, alpha=0.3):
    x = asarray(x, dtype=np.float64)
    if x.ndim != 1 or not np.issubdtype(x.dtype, np.floating):
        raise ValueError("expected a vector")
    if not np.all(np.isfinite(x)):
        raise ValueError("expected finite numbers")
    y = np.empty_like(x)
    y[0] = x[0]
    for k, value in enumerate(x[1:], 1):
        y[k] = alpha * value + (1 - alpha) * y[k - 1]
    return y


@case()
def hadamard(a):
    a, h = a.copy(), 1
    while h < len(a):
        for i in range(0, len(a), 2 * h):
            for j in range(i, i + h):
                a[j], a[j + h] = a[j] + a[j + h], a[j] - a[j + h]
        h *= 2
    return a / math.sqrt(len(a))


@case(dtype=complex)
def recursive_fft(x):
    if len(x) == 1:
        return x
    even, odd = recursive_fft(x[::2]), recursive_fft(x[1::2])
    twiddles = np.exp(-2j * np.pi * np.arange(len(x) // 2) / len(x))
    return np.r_[even + twiddles * odd, even - twiddles * odd]


@case(IMAGE)
def leapfrog(u0):
    u, before = np.array(u0), np.array(u0, copy=True)
    for _ in range(4):
        new = zeros(u.shape)
        lap = u[2:, 1:-1] + u[:-2, 1:-1] + u[1:-1, 2:] + u[1:-1, :-2] - 4 * u[1:-1, 1:-1]
        new[1:-1, 1:-1] = 2 * u[1:-1, 1:-1] - before[1:-1, 1:-1] + 0.1 * lap
        new[0, :] = new[:, 0] = 0.0
        before, u = u, new
    return u


@case()
def overlap_add(x):
    frames = sliding_window_view(np.pad(x, 2), 4)[::2] * np.hanning(4)
    out, norm = np.zeros(N + 4), np.zeros(N + 4)
    for k, frame in enumerate(frames):
        out[2 * k : 2 * k + 4] += np.fft.irfft(np.fft.rfft(frame) * [1, 0.5, 0])
        norm[2 * k : 2 * k + 4] += np.hanning(4) ** 2
    norm[norm == 0] = 1
    return out / np.maximum(norm, 1e-8)


@case()
def strided_frames(x):
    return as_strided(x, (5, 4), (3 * x.strides[0], x.strides[0])).mean(axis=1)


@case()
def scatter_mean(x):
    total = np.zeros(5)
    np.add.at(total, INDICES, x)
    return total / np.bincount(INDICES, minlength=5).clip(1)


@case(IMAGE)
def poisson(f):
    k = 2 * np.pi * np.fft.fftfreq(8)
    kx, ky = np.meshgrid(k, k, indexing="ij")
    with np.errstate(divide="ignore", invalid="ignore"):
        spectrum = -np.fft.fft2(f) / (kx**2 + ky**2)
    spectrum[0, 0] = 0
    return np.real(np.fft.ifft2(spectrum))


@case()
def logged(x):
    y = np.cumsum(x)
    log.debug("norm %s", np.linalg.norm(y))
    print(f"peak {np.abs(y).max():.3f}", float(y[0]))
    assert y.shape == x.shape
    return y


@case(IMAGE)
def by_rows(x):
    rows = np.apply_along_axis(lambda r: np.convolve(r, [1, 2, 1], "same"), 0, x)
    return np.array(list(map(np.fft.fft, rows)))


@case()
def python_lists(x):
    values, out, state = x.tolist(), [], 0.0
    for value in values:
        state += 0.5 * (value - state)
        out.append(state)
    return np.fromiter((sum(out[:k]) for k in range(N)), float)


@case()
def runge_kutta(y):
    def rate(t, y):
        return np.cos(t) * (L @ y)

    for t in T[:3]:
        k1 = rate(t, y)
        k2 = rate(t + 0.05, y + 0.05 * k1)
        y = y + 0.1 * k2
    return y


@case()
def kalman(zs):
    state, cov = np.array([0.0, 0.0]), np.eye(2)
    step, look, out = np.array([[1, 1.0], [0, 1]]), np.array([[1.0, 0]]), np.zeros((N, 2))
    for k, z in enumerate(zs):
        state, cov = step @ state, step @ cov @ step.T + 0.1 * np.eye(2)
        gain = cov @ look.T @ np.linalg.inv(look @ cov @ look.T + 1)
        state += gain.dot(z - look.dot(state))
        cov = (np.eye(2) - gain @ look) @ cov
        out[k] = state
    return out


@case(IMAGE)
def with_out(x):
    work = np.empty_like(x)
    np.multiply(x, 2.0, out=work)
    np.subtract(work[1:], x[:-1], work[1:])
    np.divide(work, T[:8], out=work, where=T[:8] > 0)
    ndimage.gaussian_filter(work.copy(), 1, output=work)
    work.flat[::9] = 0
    np.fill_diagonal(work, x[0])
    return work


@case(dtype=complex)
def gate_on_a_qubit(psi):
    state = psi.reshape([2] * 4)
    state = np.moveaxis(np.tensordot(np.array([[0, -1j], [1j, 0]]), state, (1, 2)), 0, 2)
    return np.einsum("ab,b...->a...", linalg.hadamard(2), state).ravel()


@case(dtype=complex)
def adjoint_by_conjugates(x):
    return np.dot((M + 1j).T, x.conj()).conj()


@case(dtype=complex)
def inverse_by_conjugates(x):
    return np.conj(np.fft.fft(np.conj(x))) / len(x)


@case()
def two_parts(x):
    z = np.zeros(8, dtype=complex)
    z.real, z.imag = x[:8], x[8:]
    return np.fft.fft(z).view(float)


@case()
def cascade(x):
    stages = [partial(lfilter, *butter(2, 0.3)), np.flip, signal.detrend, copy.deepcopy]
    return functools.reduce(lambda y, stage: stage(y), stages, x)


@case()
def imported_inside(x):
    from scipy.fft import dct, idct

    c = dct(x, norm="ortho")
    c[N // 2 :] *= 0
    return idct(c, norm="ortho")


@dataclass
class Bank:
    cutoffs: tuple

    def __post_init__(self):
        self.__sections = [butter(2, c, output="sos") for c in self.cutoffs]

    @staticmethod
    def _prepared(x):
        return np.atleast_2d(np.asanyarray(x))

    def __call__(self, x):
        x = self._prepared(x)
        return np.vstack([signal.sosfilt(s, x) for s in self.__sections])


class Mixed(Bank):
    def __call__(self, x):
        return super().__call__(x).sum(0)


class Blur(LinearOperator):
    def __init__(self):
        super().__init__(float, (64, 64))

    def _matvec(self, x):
        return ndimage.uniform_filter(x.reshape(IMAGE), 3).ravel()


class Buffered:
    def __init__(self):
        self.padded = np.zeros(N + 2)

    def apply(self, x):
        self.padded[1:-1] = x
        return self.padded[2:] - self.padded[:-2]


@functools.lru_cache
def window(n):
    return signal.get_window("hann", n)


@case()
def blocks_with_state(x):
    b, a = butter(2, 0.2)
    state, pieces = np.zeros(2), []
    for block in np.array_split(x * window(len(x)), 3):
        piece, state = lfilter(b, a, block, zi=state)
        pieces.append(piece)
    return np.hstack(pieces)


@case(64)
def stft_mask(x):
    f, _, z = signal.stft(x, fs=100, nperseg=16)
    z[f > 20] = 0
    return signal.istft(z, fs=100, nperseg=16)[1]


@case()
def crank_nicolson(u):
    left, right = (sp.identity(N) + 0.1 * L).tocsc(), sp.identity(N) - 0.1 * L
    for _ in range(3):
        u = spsolve(left, right.dot(u))
    return SOLVE(right * u) + u @ L


@case(IMAGE)
def radon(image):
    sinogram = np.zeros((8, 3))
    for k, angle in enumerate([0, 30, 60]):
        sinogram[:, k] = ndimage.rotate(image, angle, reshape=False, order=1).sum(axis=0)
    return sinogram


@case()
def savgol_by_hand(y):
    design = np.vander(T, 3)
    coefficients, *_ = np.linalg.lstsq(design, y, rcond=None)
    return y - design @ coefficients - np.polyval(np.polyfit(T, y, 2), T)


@case()
def polynomial_trend(y):
    return y - np.poly1d(np.polyfit(T, y, 2))(T)


@case()
def assembled(values):
    return sp.coo_matrix((values, (INDICES, np.arange(N))), shape=(5, N)).toarray()


@case()
def diagonal_scaling(x):
    return sp.diags(x) @ T


SHORT = signal.ShortTimeFFT(np.hanning(8), 4, 1.0)
CASES |= {
    "a bank of filters": Case(Mixed((0.2, 0.4)), N),
    "an object made inside": Case(lambda x: Bank((0.3,))(x), N),
    "a subclass of LinearOperator": Case(2 * Blur() @ Blur(), None),
    "an operator applied": Case(lambda x: Blur() @ x, 64),
    "a work buffer": Case(Buffered().apply, N),
    "interp1d": Case(lambda y: interpolate.interp1d(T, y, "cubic")(T[1:] - 0.01), N),
    "splrep": Case(lambda y: interpolate.splev(T, interpolate.splrep(T, y), der=1), N),
    "spline integral": Case(lambda y: interpolate.CubicSpline(T, y).antiderivative()(T), N),
    "B-spline": Case(lambda y: interpolate.make_interp_spline(T, y, k=3)(T / 2), N),
    "grid": Case(
        lambda z: interpolate.RegularGridInterpolator((T[:8], T[:8]), z)([[0.1, 0.2]]), IMAGE
    ),
    "bivariate": Case(lambda z: interpolate.RectBivariateSpline(T[:8], T[:8], z)(T, T), IMAGE),
    "running integral": Case(lambda y: integrate.cumulative_trapezoid(y, T, initial=0), N),
    "short-time FFT": Case(lambda x: SHORT.istft(SHORT.stft(x), k1=N), N),
    "fftpack": Case(lambda x: scipy.fftpack.dct(scipy.fftpack.dct(x.T).T), IMAGE),
    "fast length": Case(lambda x: scipy.fft.rfft(x, scipy.fft.next_fast_len(len(x) + 1)), N),
    "steady start": Case(
        lambda x: lfilter([1], [1, -0.5], x, zi=signal.lfilter_zi([1], [1, -0.5]) * x[0])[0], N
    ),
    "lsim": Case(lambda u: signal.lsim(([1], [1, 1]), u, T)[1], N),
    "convolve2d": Case(lambda x: signal.convolve2d(x, M[:3, :3], "same", "symm"), IMAGE),
    "unsharp": Case(lambda x: x + 2 * (x - ndimage.gaussian_filter(x, 1, mode="nearest")), IMAGE),
    "factored": Case(lambda b: linalg.lu_solve(linalg.lu_factor(M), b), N),
    "exponential": Case(lambda x: linalg.expm(M / 9) @ linalg.pinv(M).dot(x), N),
    "Toeplitz of the input": Case(lambda x: linalg.toeplitz(x) @ T, N),
    "matrix class": Case(lambda x: np.asarray(L.todense() @ x).ravel(), N),
    "grey": Case(lambda rgb: rgb[..., :3] @ [0.3, 0.6, 0.1], (4, 4, 3), np.float32),
    "masks": Case(lambda x: np.where(T > 0.5, x, 0.0)[INDICES][T < 0.8], N),
    "segments": Case(lambda x: np.add.reduceat(x, [0, 4, 9]), N),
    "linspace": Case(lambda x: x - np.linspace(x[0], x[-1], len(x)), N),
    "full": Case(lambda x: np.full_like(x, x.mean()) + np.full(N, x[0]), N),
    "commutator": Case(lambda r: -1j * (M[:8, :8] @ r - r @ M[:8, :8]), IMAGE, complex),
    "integers": Case(lambda x: np.cumsum(3 * x[::-1] - x), N, int),
    "16-bit audio": Case(lambda x: np.fft.rfft(x / 32768), N, np.int16),
    "a matrix of entries": Case(lambda w: np.array([[0, -w[2]], [w[2], 0]]), 3),
    "fitted polynomial": Case(lambda y: y - np.polynomial.Polynomial.fit(T, y, 3)(T), N),
    "vectorize": Case(lambda x: np.vectorize(lambda v, t: v * math.cos(t))(x, t=T), N),
    "polymul": Case(lambda p: np.polymul(p, [1, 2.0]), 4),
    "cross": Case(lambda v: np.cross([0, 0, 1], v), (5, 3)),
    "type test": Case(lambda x: x if type(x) is np.ndarray else abs(x), N),
}

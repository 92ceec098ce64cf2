"""`check_adjoint` passes true adjoints whatever their rounding, and names the usual mistakes."""

import pickle

import numpy as np
import pytest
from scipy import linalg, ndimage, signal
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import linlam
import logic
import matrices
from matrices import assert_adjoint, check_adjoint

fixed = np.random.default_rng(0)
A = fixed.normal(size=(7, 5))
C = A + 1j * fixed.normal(size=(7, 5))
K, HILBERT = fixed.normal(size=(3, 3)), linalg.hilbert(9) * np.arange(1, 10)
SCALED = A * 10.0 ** np.arange(-9, 12, 3)[:, None]
LONG = fixed.normal(size=301)


def but_one(matrix, place, factor):
    other = matrix.copy()
    other[place] *= factor
    return other


def gradient(x):
    return {"down": np.diff(x, axis=0), "across": np.diff(x, axis=1)}


def divergence(across, down):
    return -np.diff(down, axis=0, prepend=0, append=0) - np.diff(across, prepend=0, append=0)


RIGHT = {
    "matrix": (lambda x: A @ x, lambda y: A.T @ y, np.zeros(5)),
    "complex": (lambda x: C @ x, lambda y: C.conj().T @ y, np.zeros(5, "c8")),
    "real to complex": (lambda x: C @ x, lambda y: (C.conj().T @ y).real, np.zeros(5)),
    "real part left": (np.fft.fft, lambda y: 8 * np.fft.ifft(y), np.zeros(8)),
    "complex to real": (np.imag, lambda y: 1j * y, np.zeros(4, complex)),
    "scaled rows": (lambda x: SCALED @ x, lambda y: SCALED.T @ y, np.zeros(5)),
    "long sum": (np.cumsum, lambda y: np.cumsum(y[::-1])[::-1], np.zeros(20_000, "f4")),
    "integers": (np.diff, lambda y: -np.diff(y, prepend=0, append=0), np.zeros(6, int)),
    "scalar": (np.sum, lambda y: np.full(4, y), np.zeros(4)),
    "ill-conditioned": (
        lambda x: np.linalg.solve(HILBERT, x),
        lambda y: np.linalg.solve(HILBERT.T, y),
        np.zeros(9),
    ),
    "by FFT and directly": (
        lambda x: signal.fftconvolve(x, LONG.astype("f4")),
        lambda y: np.correlate(y, LONG, "valid"),
        np.zeros(500, "f4"),
    ),
    "several outputs": (gradient, divergence, np.zeros((5, 6))),
    "keys in another order": (
        lambda d: d["a"] + 2 * d["b"],
        lambda y: {"b": 2 * y, "a": y},
        {"a": np.zeros(3), "b": np.zeros(3)},
    ),
    "real and complex parts": (
        lambda r, z: r + 1j * z,
        lambda y: (y.real, -1j * y),
        (np.zeros(3), np.zeros(3, complex)),
    ),
}


@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.campaign(every=7)
def test_a_true_adjoint(name):
    f, g, like = RIGHT[name]
    for seed in range(3):
        assert "holds" in assert_adjoint(f, g, like=like, seed=seed).reason


def blur(mode, flip=1):
    return lambda x: ndimage.convolve(x, K[::flip, ::flip], mode=mode)


Z5, IMAGE = np.zeros(5, complex), np.zeros((20, 24), "f4")


@pytest.mark.parametrize(
    ("f", "g", "like", "mistake", "words"),
    [
        (np.fft.fft, np.fft.ifft, Z5, "factor", "0.2 times the adjoint (that is 1/n for n = 5"),
        (np.diff, lambda y: np.diff(y, prepend=0, append=0), Z5.real, "factor", "sign is wrong"),
        (np.flip, lambda y: np.flip(y) * (1 + 1e-9), Z5.real, "factor", "from 1 by 1e-09"),
        (np.flip, lambda y: 2j * np.flip(y), Z5, "factor", "is 2j times"),
        (lambda x: C @ x, lambda y: C.T @ y, Z5, "conjugate", "plain transpose"),
        (lambda x: C @ x, lambda y: (C.T @ y).real, Z5.real, "conjugate", "conjugate"),
        (lambda x: C @ x, lambda y: 3 * C.T @ y, Z5, "conjugate", "3 times"),
        (blur("reflect"), blur("reflect", -1), IMAGE, "edges", "within 1 place"),
        (blur("wrap"), blur("constant", -1), IMAGE, "edges", "edges"),
        (np.gradient, lambda y: -np.gradient(y), np.zeros(50_000, "f4"), "edges", "edges"),
        (blur("constant"), blur("constant"), IMAGE, "other", "differ"),
        (np.cumsum, lambda y: np.diff(y, prepend=0), Z5.real, "other", "inverse"),
        (np.conj, np.conj, Z5, "other", "real=True"),
        (np.flip, np.zeros_like, Z5, "other", "zeros"),
        (lambda x: A @ x, lambda y: but_one(A, (3, 2), 1 + 1e-8).T @ y, Z5.real, "other", ""),
        (lambda x: HILBERT @ x, lambda y: HILBERT.T @ y * 1.000001, np.zeros(9), "factor", ""),
        (np.diff, np.diff, Z5, "shape", "returns shape (3,), but diff takes shape (5,)"),
        (np.transpose, np.positive, IMAGE, "shape", "(24, 20)"),
        (lambda x: x + 1, np.positive, Z5, "not linear", "f is affine"),
        (np.positive, lambda y: y.clip(-1e9, 1e9), Z5.real, "not linear", "g is nonlinear"),
    ],
)
@pytest.mark.campaign(every=4)
def test_a_mistake_is_named(f, g, like, mistake, words):
    verdict = check_adjoint(f, g, like=like, seed=1)
    assert (bool(verdict), verdict.mistake) == (False, mistake), str(verdict)
    assert words in verdict.reason
    assert str(pickle.loads(pickle.dumps(verdict))) == str(verdict)
    if verdict.x is not None:
        sides = np.vdot(verdict.y, f(verdict.x)), np.vdot(g(verdict.y), verdict.x)
        assert np.real(sides) == pytest.approx(np.real([verdict.left, verdict.right]), rel=1e-4)
        assert verdict.left != verdict.right


def test_operators():
    assert check_adjoint(aslinearoperator(C))
    assert check_adjoint(aslinearoperator(C), shape=(5, 2))
    assert check_adjoint(aslinearoperator(C), aslinearoperator(C.conj().T))
    wrong = LinearOperator(C.shape, lambda x: C @ x, lambda y: C.T @ y, dtype=complex)
    with pytest.raises(AssertionError, match=r"rmatvec is not the adjoint of matvec\n.*conjugate"):
        assert_adjoint(wrong)


def test_options():
    assert check_adjoint(np.conj, np.conj, 4, dtype=complex, real=True)
    assert check_adjoint(np.flip, lambda y: np.flip(y) * (1 + 1e-9), 4, rtol=1e-6)
    first = check_adjoint(np.cumsum, np.cumsum, 4)
    assert str(check_adjoint(np.cumsum, np.cumsum, 4, seed=first.seed)) == str(first)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.flip,), "a function and its adjoint"),
        ((np.flip, 4), "expected the adjoint"),
        ((np.flip, np.flip), "needs the shape"),
        ((lambda x: x[:0], np.flip, 4), "empty"),
        ((LinearOperator((3, 3), np.flip),), "rmatvec raises NotImplementedError"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(logic.Error, match=message):
        check_adjoint(*arguments)


def test_linlam_has_the_same_functions():
    for name in ("check_linear", "assert_linear", "check_adjoint", "assert_adjoint"):
        assert getattr(linlam, name) is getattr(matrices, name)

"""Linear functions of PyWavelets and PyLops (model-written)."""

import numpy as np
import pytest

from tests.matrices.linearity.catalogue import Case

pylops, pywt = pytest.importorskip("pylops"), pytest.importorskip("pywt")
fixed = np.random.default_rng(3)
M = fixed.normal(size=(12, 16))
signals = pylops.signalprocessing


def approximation(x):
    coefficients = pywt.wavedec(x, "db2", level=2)
    coefficients[1:] = [np.zeros_like(c) for c in coefficients[1:]]
    return pywt.waverec(coefficients, "db2")


def packed(x):
    array, slices = pywt.coeffs_to_array(pywt.wavedec2(x, "haar", level=2))
    return pywt.waverec2(pywt.array_to_coeffs(array / 2, slices, "wavedec2"), "haar")


def packets(x):
    tree = pywt.WaveletPacket(x, "db1", maxlevel=2)
    return np.array([node.data for node in tree.get_level(2)])


OPERATORS = {
    "FirstDerivative": pylops.FirstDerivative(16, edge=True),
    "SecondDerivative": pylops.SecondDerivative((4, 4)),
    "Laplacian": pylops.Laplacian((4, 4)),
    "Gradient": pylops.Gradient((4, 4)),
    "Diagonal": pylops.Diagonal(M[0]),
    "MatrixMult": pylops.MatrixMult(M),
    "complex MatrixMult": pylops.MatrixMult(M + 1j, dtype=complex),
    "Restriction": pylops.Restriction(16, [1, 4, 7]),
    "Smoothing1D": pylops.Smoothing1D(3, 16),
    "Smoothing2D": pylops.Smoothing2D((3, 3), (4, 4)),
    "CausalIntegration": pylops.CausalIntegration(16),
    "Pad": pylops.Pad(16, (1, 2)),
    "Roll": pylops.Roll(16),
    "Flip": pylops.Flip(16),
    "Symmetrize": pylops.Symmetrize(16),
    "Sum": pylops.Sum((4, 4)),
    "Transpose": pylops.Transpose((2, 8), (1, 0)),
    "Identity": pylops.Identity(12, 16),
    "Zero": pylops.Zero(16),
    "LinearRegression": pylops.LinearRegression(M[0]),
    "Kronecker": pylops.Kronecker(pylops.MatrixMult(M[:3, :4]), pylops.FirstDerivative(4)),
    "VStack": pylops.VStack([pylops.Identity(16), pylops.MatrixMult(M)]),
    "HStack": pylops.HStack([pylops.Identity(12), pylops.MatrixMult(M)]),
    "BlockDiag": pylops.BlockDiag([pylops.Identity(4), pylops.MatrixMult(M)]),
    "chain": 2 * pylops.MatrixMult(M) @ pylops.FirstDerivative(16) - pylops.MatrixMult(M),
    "FFT": signals.FFT(16),
    "FFT2D": signals.FFT2D((4, 4)),
    "Convolve1D": signals.Convolve1D(16, M[0, :3], offset=1),
    "Convolve2D": signals.Convolve2D((4, 4), M[:3, :3], offset=(1, 1)),
    "Interp": signals.Interp(16, np.array([1.5, 7.25]))[0],
    "Bilinear": signals.Bilinear(np.array([[0.5, 1.5], [1.25, 2.5]]), (4, 4)),
    "DCT": signals.DCT(16),
    "DWT": signals.DWT(16, wavelet="db2", level=1),
    "DWT2D": signals.DWT2D((4, 4)),
    "Fredholm1": signals.Fredholm1(M.reshape(3, 8, 8)),
    "Radon2D": signals.Radon2D(np.arange(8.0), np.arange(3.0), np.linspace(-1, 1, 3)),
}
CASES = {
    "approximation": Case(approximation),
    "packed": Case(packed, (8, 8)),
    "packets": Case(packets),
    "dwt2": Case(lambda x: pywt.dwt2(x, "bior1.3"), (8, 8)),
    "idwt": Case(lambda x: pywt.idwt(x, None, pywt.Wavelet("sym4"), "smooth")),
    "swt": Case(lambda x: pywt.iswt(pywt.swt(x, "db2", 2), "db2")),
    "cwt": Case(lambda x: pywt.cwt(x, [1, 2, 4], "morl")[0]),
    "mra": Case(lambda x: pywt.mra(x, "db2", 2, transform="dwt")),
    "times": Case(lambda x: OPERATORS["Laplacian"] * x, (4, 4)),
    "normal": Case(lambda x: OPERATORS["Gradient"].H @ (OPERATORS["Gradient"] @ x), 16),
    "made inside": Case(lambda x: pylops.FirstDerivative(x.size) @ x),
    **{name: Case(operator, None) for name, operator in OPERATORS.items()},
    **{f"{name}.H": Case(operator.H, None) for name, operator in OPERATORS.items()},
}

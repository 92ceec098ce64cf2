"""A large sparse matrix is found in few calls, and an affine function has an offset."""

import numpy as np
import pytest
from scipy import ndimage, signal, sparse

import logic
from matrices import check_linear, to_sparse

fixed = np.random.default_rng(0)
SIDE = 48
N = SIDE * SIDE
K = fixed.normal(size=(3, 3))
SCATTERED = sparse.random_array((700, N), density=4 / N, rng=fixed, format="csr")
ORDER = fixed.permutation(N)


def compiled(function, shape, dtype=None, **options):
    return check_linear(function, shape, dtype=dtype, seed=1, examples=10, **options).compile()


@pytest.mark.parametrize(
    ("function", "dtype"),
    [
        (lambda x: ndimage.convolve(x, K), float),
        (lambda x: ndimage.convolve(x, K, mode="wrap"), "f4"),
        (lambda x: ndimage.uniform_filter(x, 3), float),
        (lambda x: signal.fftconvolve(x, K), float),
        (lambda x: ndimage.rotate(x, 20, order=1), float),
        (lambda x: np.stack(np.gradient(x)) * 1j, complex),
        (lambda x: SCATTERED @ x.ravel(), float),
        (lambda x: x.ravel()[ORDER] - x.ravel(), int),
        (lambda x: x[::2, ::2] - x.T[1::2, ::2] + 1e3, float),
        (lambda x: 0 * x, float),
    ],
)
@pytest.mark.campaign(every=10)
def test_colours_give_what_impulses_do(function, dtype):
    def flat(x):
        return np.ravel(function(x.reshape(SIDE, SIDE)))

    expected = np.array([flat(x) - flat(0 * x) for x in np.eye(N, dtype=dtype)]).T
    calls = []
    verdict = check_linear(
        lambda x: calls.append(0) or function(x), (SIDE, SIDE), dtype=dtype, seed=1, examples=10
    )
    found = verdict.compile().matrix
    assert len(calls) < N / 2
    close = 1e-5 if dtype == "f4" else 1e-12
    assert abs(found - expected).max() <= close
    assert np.count_nonzero(found) == (abs(expected) > close).sum()


def test_a_blur_takes_few_calls():
    calls = []
    verdict = check_linear(
        lambda x: calls.append(0) or ndimage.convolve(x, K), (150, 150), examples=5
    )
    before = len(calls)
    matrix = verdict.compile().matrix
    assert len(calls) - before < 100
    assert set(matrix[[1000]].data) == set(K.ravel())


def test_a_tall_matrix_is_stored_sparse():
    found = compiled(lambda x: np.repeat(x, 2), 3000)
    matrix = found.matrix
    assert (matrix.shape, matrix.nnz, matrix[5, 2]) == ((6000, 3000), 6000, 1)
    assert (to_sparse(found.proof) != matrix).nnz == 0 and "checked proof" in str(found)


def test_one_dense_row_is_refused_early():
    calls = []
    with pytest.raises(logic.LimitError, match="this dense"):
        compiled(lambda x: calls.append(0) or np.append(x, x.sum()), 40_000)
    assert len(calls) < 500


@pytest.mark.parametrize(("offset", "dtype"), [(32, float), (1e9, float), (7, int), (0, float)])
def test_an_affine_function_gives_its_matrix_and_offset(offset, dtype):
    gain = 2 if dtype is int else 1.8
    found = compiled(lambda x: gain * np.cumsum(x) + offset, 3, dtype)
    np.testing.assert_allclose(found.matrix, gain * np.tri(3), rtol=1e-14)
    assert found.offset.tolist() == [offset] * 3
    assert ("offset" in str(found)) == bool(offset)

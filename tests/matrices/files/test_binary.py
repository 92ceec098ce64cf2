""".npy and .npz files."""

import numpy as np
import pytest
from scipy import sparse

import logic
import matrices

ARRAY = np.array([[1, 0, 2], [0, 3, 0]])


@pytest.mark.parametrize(
    "array", [ARRAY, ARRAY.T, ARRAY.astype(">i2"), ARRAY > 0, ARRAY * 1j, ARRAY[0], ARRAY[0, 0]]
)
def test_dense_arrays(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    np.savez_compressed(tmp_path / "a.npz", array)
    expected = array if array.ndim == 2 else array.reshape(-1, 1)
    for name in ("a.npy", "a.npz"):
        assert np.array_equal(matrices.load(tmp_path / name), expected)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_arrays(tmp_path, form):
    sparse.save_npz(tmp_path / "a.npz", sparse.coo_array(ARRAY).asformat(form))
    assert np.array_equal(matrices.load(tmp_path / "a.npz"), ARRAY)


def test_a_key_chooses_among_arrays(tmp_path):
    np.savez(tmp_path / "a.npz", first=ARRAY, second=2 * ARRAY)
    assert np.array_equal(matrices.load(tmp_path / "a.npz", key="second"), 2 * ARRAY)
    with pytest.raises(matrices.MatrixError, match="--key first"):
        matrices.load(tmp_path / "a.npz")


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", ARRAY.astype(object))
    np.savez(tmp_path / "a.npz", ARRAY.astype(object))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(matrices.MatrixError, match="never loaded"):
            matrices.load(tmp_path / name)


def test_a_header_is_not_trusted(tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(matrices.MatrixError, match="only 0 bytes follow"):
        matrices.load(tmp_path / "a.npy")
    np.savez(tmp_path / "a.npz", format="csr", shape=[1, 2], data=[1], indices=[5], indptr=[0, 1])
    with pytest.raises(matrices.MatrixError, match="not a valid sparse array"):
        matrices.load(tmp_path / "a.npz")


@pytest.mark.parametrize("save", [np.save, np.savez_compressed])
def test_a_file_that_is_cut_short(tmp_path, save):
    path = tmp_path / "a"
    with path.open("wb") as file:
        save(file, ARRAY)
    data = path.read_bytes()
    for length in range(0, len(data), 3):
        path.write_bytes(data[:length])
        with pytest.raises(logic.Error):
            matrices.load(path)

"""NumPy's .npy and .npz files, and the .npz of scipy.sparse.save_npz. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from logic.errors import Error, LimitError
from matrices import limits
from matrices.files.entries import require_size
from matrices.files.options import choose
from matrices.matrix.entries import Matrix, MatrixError
from matrices.matrix.intake import as_matrix
from matrices.matrix.packing import Array


def read_npy(data: bytes, name: str) -> Matrix:
    return of_array(_array(data, name), name)


def require_room(size: int, name: str, limit: int) -> None:
    if size > limit:
        raise LimitError(f"{name} holds more than the limit of {limit:,} bytes, once unpacked")


@contextmanager
def unpacking(name: str, kind: str) -> Iterator[None]:
    """No library has one class of exception for a file that it cannot read."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as failure:
        raise MatrixError(f"{name} is a damaged {kind}: {failure}") from None


def read_npz(archive: zipfile.ZipFile, name: str, key: str | None) -> Matrix:
    members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
    if not members:
        raise MatrixError(
            f"{name} is an archive with no NumPy array or Excel sheet in it",
            notes=["unpack it, or save the matrix with numpy.save"],
        )
    if key is not None or not {"format", "shape", "data"} <= members.keys():
        key = choose(members, key, name, "array")
    wanted = members if key is None else {key: members[key]}
    require_room(sum(member.file_size for member in wanted.values()), name, limits.BINARY_BYTES)
    arrays = {}
    for label, member in wanted.items():
        with archive.open(member) as file:
            arrays[label] = _array(file.read(member.file_size), name)
    return (
        as_matrix(_sparse(arrays, name), flat=True) if key is None else of_array(arrays[key], name)
    )


def _array(data: bytes, name: str) -> Array:
    """The header is read first, so that the size it claims is never allocated on trust."""
    file = io.BytesIO(data)
    with unpacking(name, "NumPy file"):
        old = np.lib.format.read_magic(file) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(file)
        if dtype.hasobject:
            raise MatrixError(
                f"{name} holds pickled Python objects, which are never loaded",
                notes=["save the array with a numeric dtype, or as text"],
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - file.tell():
            raise MatrixError(
                f"the header of {name} claims an array of shape {shape}, "
                f"but only {len(data) - file.tell():,} bytes follow it"
            )
        file.seek(0)
        return np.lib.format.read_array(file, allow_pickle=False)


def of_array(array: Array, name: str) -> Matrix:
    if array.dtype.kind not in "biufc":
        raise MatrixError(f"{name} holds an array of {array.dtype}, not of numbers")
    return as_matrix(np.atleast_1d(array), flat=True)


def _sparse(arrays: dict[str, Array], name: str) -> Any:
    from scipy import sparse

    try:
        form, shape = arrays["format"].astype(str).item(), tuple(map(int, arrays["shape"]))
        require_size(shape[0], shape[-1])
        data: Any = arrays["data"]
        if form == "coo":
            places: Any = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            return sparse.coo_array((data, tuple(places)), shape=shape)
        if form == "dia":
            return sparse.dia_array((data, arrays["offsets"]), shape=(shape[0], shape[1]))
        build: Any = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
        return checked_sparse(build[form]((data, arrays["indices"], arrays["indptr"]), shape=shape))
    except (KeyError, IndexError, ValueError, TypeError, ArithmeticError) as failure:
        raise MatrixError(f"{name} is not a valid sparse array: {failure}") from None


def checked_sparse(matrix: Any) -> Any:
    """Without this, SciPy's compiled code would trust the indices that a file gave."""
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():
        raise ValueError("its index pointers decrease")
    return matrix

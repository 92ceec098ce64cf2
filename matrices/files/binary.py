"""NumPy's .npy and .npz files, and the .npz of scipy.sparse.save_npz. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np

from logic.errors import LimitError
from matrices import limits
from matrices.files.options import flag
from matrices.matrix.entries import Matrix, MatrixError
from matrices.matrix.intake import as_matrix
from matrices.matrix.packing import Array

_DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_npy(data: bytes, name: str) -> Matrix:
    return _dense(_array(data, name), name)


def read_npz(data: bytes, name: str, key: str | None) -> Matrix:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _of_archive(archive, name, key)
    except _DAMAGED_ZIP as failure:
        raise MatrixError(f"{name} is a damaged .npz file: {failure}") from None


def require_size(height: int, width: int) -> None:
    if max(height, width) > limits.SIDE:
        raise LimitError(
            f"the header claims {height:,} rows and {width:,} columns, "
            f"but the limit for each is {limits.SIDE:,}"
        )


def _of_archive(archive: zipfile.ZipFile, name: str, key: str | None) -> Matrix:
    members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
    if not members:
        raise MatrixError(
            f"{name} is an archive with no NumPy array in it",
            notes=["save a spreadsheet as CSV"],
        )
    if key is None and len(members) == 1:
        [key] = members
    is_sparse = key is None and {"format", "shape", "data"} <= members.keys()
    if not is_sparse and key not in members:
        fault = "holds several arrays" if key is None else f"has no array called {key!r}"
        raise MatrixError(
            f"{name} {fault}: its arrays are {', '.join(map(repr, members))}",
            notes=[f"choose one, as in {flag('key', next(iter(members)))}"],
        )
    wanted = members if key is None else {key: members[key]}
    if sum(member.file_size for member in wanted.values()) > limits.BINARY_BYTES:
        raise LimitError(f"{name} unpacks to more than the limit of {limits.BINARY_BYTES:,} bytes")
    arrays = {}
    for label, member in wanted.items():
        with archive.open(member) as file:
            arrays[label] = _array(file.read(member.file_size), name)
    return as_matrix(_sparse(arrays, name), flat=True) if key is None else _dense(arrays[key], name)


def _array(data: bytes, name: str) -> Array:
    """The header is read first, so that the size it claims is never allocated on trust."""
    file = io.BytesIO(data)
    try:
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
    except (ValueError, TypeError, OverflowError, SyntaxError, tokenize.TokenError) as failure:
        raise MatrixError(f"{name} is a damaged NumPy file: {failure}") from None


def _dense(array: Array, name: str) -> Matrix:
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
        matrix = build[form]((data, arrays["indices"], arrays["indptr"]), shape=shape)
        # Without this, SciPy's compiled code would trust the file's indices.
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its index pointers decrease")
    except (KeyError, IndexError, ValueError, TypeError, ArithmeticError) as failure:
        raise MatrixError(f"{name} is not a valid sparse array: {failure}") from None
    return matrix

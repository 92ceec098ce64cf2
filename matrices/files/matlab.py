"""MATLAB's .mat files, of versions 4 to 7. SciPy reads them once their sizes are checked."""

from __future__ import annotations

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

from matrices import limits
from matrices.files.binary import checked_sparse, of_array, require_room, unpacking
from matrices.files.entries import require_size
from matrices.files.options import Options, choose
from matrices.matrix.entries import Matrix, MatrixError
from matrices.matrix.intake import as_matrix

_MATRIX, _COMPRESSED = 14, 15
_ELEMENT_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
_NUMERIC = {"double", "single", "sparse", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def is_mat(data: bytes) -> bool:
    if data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI"):
        return True
    # Version 4 has no mark: five small integers, then a name that ends in a zero.
    for order, machine in (("<", 0), (">", 1000)) * (len(data) > 21):
        code, _, _, imaginary, length = struct.unpack_from(f"{order}5i", data)
        if 0 <= code - machine <= 52 and imaginary in (0, 1) and 1 < length < 256:
            return data[19 + length : 20 + length] == b"\0"
    return False


def read_mat(data: bytes, name: str, options: Options) -> Matrix:
    if data[124:128] in (b"\0\2IM", b"\2\0MI"):
        raise MatrixError(
            f"{name} is a MATLAB v7.3 file, which is HDF5 inside and is not read",
            notes=["save it again with save(file, '-v7')"],
        )
    with unpacking(name, ".mat file"), warnings.catch_warnings(action="error"):
        return _chosen(data, name, options.key)


def _chosen(data: bytes, name: str, key: str | None) -> Matrix:
    from scipy.io import loadmat, whosmat

    order = {b"\0\1IM": "<", b"\1\0MI": ">"}.get(data[124:128])
    files = [data[:128] + found for found in _unpacked(data, order, name)] if order else [data]
    variables: dict[str, Any] = {}
    for file in files:
        # An object, such as a string or a table, has no header that SciPy can list.
        if not order or struct.unpack_from(f"{order}I", file, 144)[0] & 0xFF != 17:
            variables |= {x: (file, shape, kind) for x, shape, kind in whosmat(_opened(file))}
    variables.pop("__function_workspace__", None)
    others = [label for label, (_, _, kind) in variables.items() if kind not in _NUMERIC]
    key = choose(variables, key, name, "variable", others)
    file, shape, kind = variables[key]
    if kind not in _NUMERIC:
        raise MatrixError(f"{key!r} in {name} is a {kind} array, not a matrix of numbers")
    require_size(*shape[:2])
    if order:
        _check_elements(file, order)
    elif kind != "sparse" and math.prod(shape) > len(file):
        raise ValueError("it is shorter than its header claims")
    value = loadmat(_opened(file), variable_names=[key])[key]
    # MATLAB stores doubles as small integers where it can.
    if kind in ("double", "single", "sparse") and value.dtype.kind in "iu":
        value = value.astype(float)
    if hasattr(value, "tocsc"):
        return as_matrix(checked_sparse(value) if value.format == "csc" else value)
    return of_array(value, name)


def _opened(file: bytes) -> Any:
    """SciPy takes an open file, though its stubs say a path."""
    return io.BytesIO(file)


def _unpacked(data: bytes, order: str, name: str) -> Iterator[bytes]:
    """Each variable, uncompressed. One that claims too much is refused before it is unpacked."""
    at, size = 128, 0
    while at < len(data):
        kind, length = struct.unpack_from(f"{order}2I", data, at)
        found, at = data[at : at + 8 + length], at + 8 + length
        if kind == _COMPRESSED:
            kind, length = struct.unpack(
                f"{order}2I", zlib.decompressobj().decompress(found[8:], 8)
            )
            require_room(size := size + length, name, limits.BINARY_BYTES)
            found = zlib.decompressobj().decompress(found[8:], 8 + length + 1)
        if kind != _MATRIX or at > len(data) or len(found) > 8 + length:
            raise ValueError("a variable does not have the length that it claims")
        yield found


def _check_elements(file: bytes, order: str) -> None:
    """SciPy's compiled code trusts the type and length of each part of a variable."""
    at = 136
    while at < len(file):
        kind, length = struct.unpack_from(f"{order}2I", file, at)
        kind, length = (kind & 0xFFFF, 0) if kind >> 16 else (kind, length)
        if kind not in _ELEMENT_TYPES or at + 8 + length > len(file):
            raise ValueError("a part of a variable is not numbers, or is cut short")
        at += 8 + length + -length % 8

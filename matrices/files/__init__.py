"""Reading matrix files. The format is told from the contents, not from the name."""

import gzip
import io
import os
import zlib

from logic import limits as text_limits
from logic.errors import LimitError, Source
from logic.support.files import decode, read_bytes
from matrices import limits
from matrices.files.binary import read_npy, read_npz
from matrices.files.delimited import read_delimited
from matrices.files.market import is_market, read_market
from matrices.files.options import DECIMALS, DELIMITERS, Options, mark
from matrices.matrix.entries import Matrix, MatrixError


def load(
    path: str | os.PathLike[str],
    *,
    floats: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    labels: bool | None = None,
    skip: int = 0,
    symbolic: bool = False,
    key: str | None = None,
) -> Matrix:
    """The matrix in a Matrix Market, .npy, .npz or delimited text file; `-` is standard input.

    Numbers in text are exact unless `floats`. `key` picks an array of a .npz file. The other
    options are for delimited text, and are needed only where an error asks for one.
    """
    if not isinstance(path, str | os.PathLike):
        raise MatrixError(f"expected a path, not a value of type {type(path).__name__}")
    if not isinstance(skip, int) or skip < 0:
        raise MatrixError(f"skip is a number of lines, not {skip!r}")
    marks = mark(delimiter, DELIMITERS, "delimiter"), mark(decimal, DECIMALS, "decimal mark")
    options = Options(floats, *marks, header, labels, skip, symbolic, key)
    name = "<stdin>" if path == "-" else os.fspath(path)
    data = read_bytes(path, limits.BINARY_BYTES)
    if data.startswith(b"\x1f\x8b"):
        data = _decompressed(data, name)
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        matrix = read_npz(data, name, key) if data.startswith(b"PK") else read_npy(data, name)
        return matrix.in_floats() if floats else matrix
    if len(data) > text_limits.INPUT_BYTES:
        raise _too_long(name)
    source = Source(decode(data, name), name)
    if is_market(source):
        return read_market(source, floats=floats)
    return read_delimited(source, options)


def _decompressed(data: bytes, name: str) -> bytes:
    try:
        inner = gzip.GzipFile(fileobj=io.BytesIO(data)).read(text_limits.INPUT_BYTES + 1)
    except (OSError, EOFError, zlib.error) as failure:
        raise MatrixError(f"{name} is a damaged gzip file: {failure}") from None
    if len(inner) > text_limits.INPUT_BYTES:
        raise _too_long(name)
    return inner


def _too_long(name: str) -> LimitError:
    return LimitError(f"{name} holds more than the limit of {text_limits.INPUT_BYTES:,} bytes")

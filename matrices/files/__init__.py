"""Reading matrix files. The format is told from the contents, and each has its own reader."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile

from logic import limits as text_limits
from logic.errors import Source
from logic.support.files import decode, read_bytes
from matrices import limits
from matrices.files.binary import read_npy, read_npz, require_room, unpacking
from matrices.files.delimited import read_delimited
from matrices.files.displays import read_display
from matrices.files.harwell import read_harwell_boeing
from matrices.files.latex import read_latex
from matrices.files.literals import read_literal
from matrices.files.market import read_market
from matrices.files.matlab import is_mat, read_mat
from matrices.files.octave import read_octave
from matrices.files.options import DECIMALS, DELIMITERS, Options, mark
from matrices.files.workbook import read_workbook
from matrices.matrix.entries import Matrix, MatrixError

# Each returns None for text that is not in its format, and never for a fault in its format.
_READERS = (read_market, read_octave, read_harwell_boeing, read_latex, read_literal, read_display)
_COMPRESSIONS = (
    (rb"\x1f\x8b", "gzip", gzip),
    (rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", "bzip2", bz2),
    (rb"\xfd7zXZ\x00", "xz", lzma),
)
_NOT_READ = (
    (rb"\x89HDF", "an HDF5 file", "save it with save -v7, or as .npy"),
    (rb"Octave-1-[LB]", "in Octave's binary format", "save it with save -text or save -v7"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", "save it as .xlsx or CSV"),
    (rb"(?s)PK.{28}mimetypeapplication/vnd.oasis", "an OpenDocument file", "save it as .xlsx"),
    (rb"RD[AX][23]\n|X\n\0\0\0|A\n[23]\n[0-9]{6}\n", "R's own data", "use write.csv or dput"),
    (rb"\x80[\x02-\x05]", "a pickle, which could run code", "save it with numpy.save"),
)
_PROMPT = re.compile(r"(?m)^(?:>>>?|julia>|octave:[0-9]+>|In ?\[[0-9]+\]:=?|\A>)(?: *$| [^\d\s].*)")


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
    """The matrix in a file, as a program saved or printed it; `-` is standard input.

    Numbers in text are exact unless `floats`. `key` picks an array, a variable or a sheet.
    The other options are needed only where an error or a note asks for one.
    """
    if not isinstance(path, str | os.PathLike):
        raise MatrixError(f"expected a path, not a value of type {type(path).__name__}")
    if not isinstance(skip, int) or skip < 0:
        raise MatrixError(f"skip is a number of lines, not {skip!r}")
    marks = mark(delimiter, DELIMITERS, "delimiter"), mark(decimal, DECIMALS, "decimal mark")
    options = Options(floats, *marks, header, labels, skip, symbolic, key)
    name = "<stdin>" if path == "-" else os.fspath(path)
    matrix = _read(_decompressed(read_bytes(path, limits.BINARY_BYTES), name), name, options)
    return matrix.in_floats() if floats else matrix


def read_text(source: Source, options: Options) -> Matrix:
    # Lines are emptied rather than removed, so that messages number them as the file does.
    *skipped, rest = source.text.split("\n", min(options.skip, len(source.text)))
    if "%MatrixMarket" not in source.text[:100]:
        rest = rest if len(skipped) == options.skip else ""
        source = Source("\n" * len(skipped) + _PROMPT.sub("", rest), source.name)
    for reader in _READERS:
        if (matrix := reader(source, options)) is not None:
            return matrix
    return read_delimited(source, options)


def _read(data: bytes, name: str, options: Options) -> Matrix:
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data, name)
    if is_mat(data):
        return read_mat(data, name, options)
    for sign, what, advice in _NOT_READ:
        if re.match(sign, data):
            raise MatrixError(f"{name} is {what}, and is not read", notes=[advice])
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with unpacking(name, ".npz or .xlsx file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return read_workbook(archive, data, name, options)
            return read_npz(archive, name, options.key)
    require_room(len(data), name, text_limits.INPUT_BYTES)
    return read_text(Source(decode(data, name), name), options)


def _decompressed(data: bytes, name: str) -> bytes:
    for sign, method, library in _COMPRESSIONS:
        if re.match(sign, data):
            with unpacking(name, f"{method} file"), library.open(io.BytesIO(data)) as file:
                data = file.read(text_limits.INPUT_BYTES + 1)
            require_room(len(data), name, text_limits.INPUT_BYTES)
            break
    return data

"""Nested lists of scalars, and the calls by which programs make matrices of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from logic.errors import Span
from logic.scalars import Scalar, parameters, rational
from matrices.files.formulas import TYPE, is_whole, of_type, why_not_a_number
from matrices.files.options import SYMBOLIC
from matrices.matrix.entries import MatrixError, cell, require_shape
from matrices.matrix.intake import ragged

_SYMPY = r"(?:Mutable|Immutable)?(?:Dense|Sparse)?Matrix"
_SPARSE = r"(?:csr|csc|coo|lil|dok|dia|bsr)_(?:array|matrix)"
# These leave the entries where they are.
_PLAIN = (
    rf"(?:as_?|as\.)?(?:array|matrix|mat|tensor)|{_SPARSE}|{_SYMPY}|(?:Device|Numeric)?Array"
    r"|(?:Float|Double)?Tensor|constant|DataFrame|Series|Qobj|Operator|sparse|full|list|vector"
    r"|structure|vstack|rbind|(?:Matrix|Table)Form|SparseArray|N|vpa"
)
_TRANSPOSES = ("t", "transpose", "Transpose", "cbind", "column_stack", "permutedims")
NAMES = rf"{_PLAIN}|{'|'.join(_TRANSPOSES)}|c"
SIZES = ("nrow", "ncol", "dim", ".Dim", "byrow", "shape")
_IDLE = {"dtype", "device", "requires_grad", "grad_fn", "weak_type", "dimnames", ".Dimnames"}
_IDLE |= {"copy", "input_dims", "output_dims", "dims"}


class Listed(list[Any]):
    """What may be a Python list, which `*` would repeat."""


class Tupled(Listed):
    """A Python tuple."""


class Combined(list[Any]):
    """An R vector, which fills a matrix by columns."""


def mapped(function: Callable[[Scalar], Scalar], value: Any) -> Any:
    return [mapped(function, x) for x in value] if isinstance(value, list) else function(value)


def counting(first: int, last: int) -> Combined:
    step = 1 if first <= last else -1
    return Combined(map(rational, range(first, last + step, step)))


def rows_of(value: list[Any]) -> list[list[Scalar]]:
    """A list of numbers is one row."""
    rows = value if value and isinstance(value[0], list) else [value]
    for i, row in enumerate(rows):
        if not isinstance(row, list):
            raise MatrixError(f"row {i + 1} is not a list of entries, as row 1 is")
        if any(isinstance(entry, list) for entry in row):
            raise MatrixError(f"row {i + 1} has a list for an entry, but a matrix has 2 dimensions")
        if len(row) != len(rows[0]):
            raise ragged(i, len(row), len(rows[0]))
    require_shape((len(rows), len(rows[0])))
    return rows


def transposed(value: list[Any]) -> list[list[Scalar]]:
    return [list(column) for column in zip(*rows_of(value), strict=True)]


def named_entries(rows: list[list[Scalar]]) -> Iterator[tuple[str, str]]:
    """The place and the name of each parameter in an entry."""
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            yield from ((cell(i, j), name) for name in sorted(parameters(entry)))


def refuse_parameters(rows: list[list[Scalar]], places: Mapping[str, Span]) -> None:
    for place, name in named_entries(rows if places else []):
        message = f"{place}: {why_not_a_number(name)}"
        raise MatrixError(message, (places.get(name), ""), notes=[SYMBOLIC])


def method(name: str, value: list[Any], arguments: list[Any]) -> Any:
    if name == "reshape" and arguments:
        sizes = arguments[0] if isinstance(arguments[0], list) else arguments
        return _filled([x for row in rows_of(value) for x in row], *_pair(sizes), by_rows=True)
    if arguments or name not in ("'", ".'", ".T", "transpose", "conj", "conjugate"):
        raise MatrixError(f"the method {name[:40]} is not understood")
    if name in ("'", "conj", "conjugate"):
        value = mapped(lambda x: x.conjugate(), value)
    # NumPy's transpose leaves a flat array as it is.
    is_flat = name in (".T", "transpose") and not any(isinstance(x, list) for x in value)
    return value if name.startswith("conj") or is_flat else transposed(value)


def built(call: str, arguments: list[Any], keywords: dict[str, Any]) -> list[Any]:
    """The array that a call such as `np.array(…)` or `matrix(c(…), nrow = 2)` makes."""
    name, fault = call.rpartition(".")[2], f"this call of {call[:40]} is not understood"
    lists = [isinstance(argument, list) for argument in arguments]
    if not re.fullmatch(f"{NAMES}|{TYPE}", name) or keywords.keys() - _IDLE - {*SIZES}:
        raise MatrixError(fault, notes=["write the entries out, or save the result"])
    if name == "c" and not keywords and not any(lists):
        return Combined(arguments)
    first, *rest = arguments or [None]
    sizes = [keywords.get("nrow"), keywords.get("ncol")]
    if isinstance(first, Combined) and name in ("matrix", "Matrix", "array", "structure"):
        dim = keywords.get("dim", keywords.get(".Dim", rest[0] if rest and lists[1] else None))
        sizes = dim or [*rest, *sizes[len(rest) :]]
        value = _filled(first, *_pair(sizes), by_rows=bool(keywords.get("byrow")))
    elif keywords.keys() - _IDLE - {"shape"} or name == "c":
        raise MatrixError(fault)
    elif re.fullmatch(_SYMPY, name) and lists == [False, False, True]:
        value = method("reshape", arguments[2], arguments[:2])
    elif all(lists) and rest and name in ("matrix", "rbind", "cbind"):
        value = arguments
    elif rest or (isinstance(first, Tupled) and re.fullmatch(_SPARSE, name)):
        raise MatrixError(fault)
    else:
        value = list(first)
    is_flat = not any(isinstance(x, list) for x in value)
    if (name in _TRANSPOSES and not (is_flat and name == "t")) or (
        is_flat and (re.fullmatch(_SYMPY, name) or name == "DataFrame")
    ):
        value = transposed(value)
    if (shape := keywords.get("shape")) is not None:
        rows = rows_of(value)
        if shape != ([len(rows[0])] if is_flat else [len(rows), len(rows[0])]):
            raise MatrixError("the entries do not have the shape that is stated")
    dtype = name if re.fullmatch(TYPE, name) else keywords.get("dtype")
    return list(mapped(of_type(dtype), value)) if dtype else value


def _pair(sizes: Any) -> list[int | None]:
    if not isinstance(sizes, list) or len(sizes) != 2:
        raise MatrixError("a matrix has 2 dimensions")
    if not all(size is None or is_whole(size) for size in sizes):
        raise MatrixError("the size of a matrix is a whole number")
    return [None if size is None or size == -1 else int(size.value.p) for size in sizes]


def _filled(entries: list[Any], *sizes: int | None, by_rows: bool) -> list[list[Scalar]]:
    [entries], (height, width) = rows_of(entries), sizes
    height = len(entries) // (width or 1) if height is None else height
    width = len(entries) // (height or 1) if width is None else width
    if height < 1 or height * width != len(entries):
        raise MatrixError(f"{len(entries):,} entries do not fill a matrix of this size")
    if by_rows:
        return [entries[i * width : (i + 1) * width] for i in range(height)]
    return [entries[i::height] for i in range(height)]

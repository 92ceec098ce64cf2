"""Numbers, arrays and terms as short text for people, and in full for JSON."""

import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from logic.kernel.terms import Term
from logic.scalars import Scalar
from logic.syntax.printer import sketch_term
from matrices.linearity.libraries import as_numpy, library_of
from matrices.linearity.trees import is_nested, leaves, rebuilt

_WHOLE = 12
_LISTED = 6


def show(value: Any, digits: int = 17) -> str:
    """A small array in full; of a large one, the entries that are not zero, or the first few."""
    if isinstance(value, Term):
        return sketch_term(value)
    if isinstance(value, Scalar):
        return str(value)
    if is_nested(value):
        return repr(rebuilt(value, [_Text(show(item, digits)) for _, item in leaves(value)]))
    if library_of(value) is None or _is_opaque(value):
        return reprlib.repr(value)
    array = as_numpy(value)
    if array.ndim == 0:
        return _number(array[()], digits)
    if array.size <= _WHOLE:
        return f"[{', '.join(show(row, digits) for row in array)}]"
    shape = array.shape[0] if array.ndim == 1 else array.shape
    if len(runs := _runs(array)) <= _LISTED:
        listed = [
            f"{show(array.flat[start], digits)} {_place_text(start, stop, array.shape)}"
            for start, stop in runs
        ]
        return f"zeros({shape})" + (f" with {', '.join(listed)}" if listed else "")
    first = ", ".join(show(entry, digits) for entry in array.flat[:_LISTED])
    return f"[{first}, ...] of shape {shape}"


class _Text(str):
    def __repr__(self) -> str:
        return str(self)


def _is_opaque(array: Any) -> bool:
    """As a random key of JAX is."""
    try:
        return as_numpy(array).dtype.kind not in "biufc"
    except TypeError:
        return True


def _runs(array: Any) -> Any:
    """The start and stop of each stretch of equal entries that are not zero, in C order."""
    flat = array.ravel()
    edges = np.flatnonzero(np.concatenate([[True], flat[1:] != flat[:-1], [True]]))
    return np.column_stack([edges[:-1], edges[1:]])[flat[edges[:-1]] != 0]


def _place_text(start: int, stop: int, shape: tuple[int, ...]) -> str:
    if stop == start + 1:
        return f"at {index_text(start, shape)}"
    return f"at {'.flat' * (len(shape) > 1)}[{start}:{stop}]"


def index_text(position: Any, shape: tuple[int, ...]) -> str:
    return str([int(k) for k in np.unravel_index(position, shape)])


def digits_to_tell(left: Any, right: Any) -> int:
    """Enough significant digits to see that two numbers differ."""
    return next((n + 2 for n in range(4, 15) if show(left, n) != show(right, n)), 17)


def _number(number: Any, digits: int) -> str:
    if np.iscomplexobj(number):
        real, imaginary = _number(number.real, digits), _number(number.imag, digits)
        if not number.imag or not number.real:
            return f"{imaginary}j" if number.imag else real
        return f"{real}{'' if imaginary.startswith('-') else '+'}{imaginary}j"
    if not isinstance(number, np.floating):
        return str(number)
    # Going through the shortest text keeps a float32 0.1 from showing as 0.10000000149.
    value = float(f"{float(str(number)) + 0.0:.{digits}g}")
    if value and not 1e-4 <= abs(value) < 1e6:
        return np.format_float_scientific(value, trim="-")
    return repr(value).removesuffix(".0")


def as_data(value: Any) -> Any:
    """Terms and scalars as text, arrays as nested lists, complex ones as two such lists."""
    if value is None:
        return None
    if isinstance(value, Term | Scalar):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): as_data(part) for key, part in value.items()}
    if is_nested(value):
        parts = value if isinstance(value, tuple | list) else vars(value).values()
        return [as_data(part) for part in parts]
    if library_of(value) is None or _is_opaque(value):
        return reprlib.repr(value)
    array = as_numpy(value)
    if np.iscomplexobj(array):
        return {"real": as_data(array.real), "imag": as_data(array.imag)}
    return (array.astype(float) if array.dtype.kind == "f" else array).tolist()

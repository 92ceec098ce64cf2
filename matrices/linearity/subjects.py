"""Calling a user's function: on a new array each time, and with its output checked and copied."""

import numbers
import traceback
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from logic.errors import Error
from matrices.linearity.inputs import Array, Space
from matrices.linearity.showing import show


class FunctionError(Error):
    """On the array `input`, the function raises, or its output cannot be compared."""

    def __init__(self, what: str, argument: Array, *notes: str) -> None:
        super().__init__(f"{what} for x = {show(argument)}", notes=notes)
        self.what, self.input = what, argument

    def resembles(self, other: "FunctionError") -> bool:
        """The same class of exception, or the same complaint about the output."""
        if self.__cause__ or other.__cause__:
            return type(self.__cause__) is type(other.__cause__)
        return type(self) is type(other) is ShapeChange or self.what == other.what

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.what, self.input, *self.notes)


class NotFinite(FunctionError):
    """The output has a NaN or an infinity."""


class ShapeChange(FunctionError):
    """The output has another shape than the first one had."""


class Subject:
    """A function from flat arrays to flat arrays.

    Outputs are doubles, except that integers from integers stay exact as int64.
    """

    def __init__(self, function: Callable[..., Any], name: str, space: Space) -> None:
        self.function, self.name, self.space = function, name, space
        self.seen: set[int] = set()  # a checksum of each input
        self.shapes: list[tuple[int, ...]] | None = None
        self.labels: list[str] = []  # of the parts of the output, such as "[0]['gain']"
        self.first: Array = np.zeros(0)
        self.varied: Array = np.zeros(0, bool)  # the outputs that have differed from the first
        self.dtypes = {space.dtype}
        self.signals: set[str] = set()  # NumPy's "overflow" and "underflow" in the latest call
        self.underflows = 0

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Extreme inputs are our doing, so their warnings are recorded instead of shown."""
        handler = np.errstate(all="call", call=lambda signal, _: self.signals.add(signal))
        with warnings.catch_warnings(action="ignore"), handler:
            yield

    def __call__(self, values: Array) -> Array:
        argument = self.space.argument(values)
        self.seen.add(zlib.crc32(argument.data))
        self.signals.clear()
        try:
            output = self.function(argument)
        except (Exception, SystemExit) as failure:
            what = f"raises {type(failure).__name__}" + f" ({failure})" * bool(str(failure))
            frames = traceback.extract_tb(failure.__traceback__)[1:2]
            places = [f"at {frame.filename}:{frame.lineno}, in {frame.name}" for frame in frames]
            raise self._fault(what, values, *places) from failure
        self.underflows += "underflow" in self.signals
        flat = self._flattened(output, values)
        if not np.isfinite(flat).all():
            what = "returns NaN" if np.isnan(flat).any() else "returns infinity"
            raise NotFinite(f"{self.name} {what}", self.space.argument(values))
        if not len(self.first):
            self.first, self.varied = flat, np.zeros(len(flat), bool)
        self.varied |= flat != self.first
        return flat

    def shaped(self, flat: Array) -> Array:
        """An output in the function's own shape, if it returns one array."""
        return flat.reshape(self.shapes[0]) if self.shapes and len(self.shapes) == 1 else flat

    def _flattened(self, output: Any, values: Array) -> Array:
        pieces = [self._numbers(piece, values) for _, piece in leaves(output)]
        shapes = [piece.shape for piece in pieces]
        if self.shapes is None:
            self.shapes = shapes
            self.labels = ["".join(f"[{key!r}]" for key in path) for path, _ in leaves(output)]
        elif shapes != self.shapes:
            before, now = (_shapes_text(listed) for listed in (self.shapes, shapes))
            what = f"{self.name} changes its output shape from {before} to {now}"
            raise ShapeChange(what, self.space.argument(values))
        dtypes = {piece.dtype for piece in pieces}
        self.dtypes |= dtypes
        kinds = {dtype.kind for dtype in dtypes}
        exact = self.space.integer and kinds <= {"i", "u"}
        wide = np.int64 if exact else np.complex128 if "c" in kinds else np.float64
        return np.concatenate(pieces or [np.zeros(0)], axis=None, dtype=wide, casting="unsafe")

    def _numbers(self, piece: Any, values: Array) -> Array:
        if piece is None:
            hint = "if it works in place, test a wrapper that returns the array"
            raise self._fault("returns None", values, hint)
        if np.ma.is_masked(piece):
            hint = "test a wrapper that fills them, with .filled(0) for example"
            raise self._fault("returns masked entries", values, hint)
        try:
            array = np.asarray(piece.toarray() if hasattr(piece, "toarray") else piece)
            if array.dtype == object and all(isinstance(x, numbers.Number) for x in array.flat):
                array = array.astype(complex)
                array = array if array.imag.any() else array.real
            if array.dtype.kind in "biufc":
                return array
        except (TypeError, ValueError, RuntimeError, OverflowError):
            pass
        raise self._fault(f"returns a {type(piece).__name__}, not numbers,", values)

    def _fault(self, what: str, values: Array, *notes: str) -> FunctionError:
        return FunctionError(f"{self.name} {what}", self.space.argument(values), *notes)


def leaves(output: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """The arrays and numbers in tuples, lists and dicts, each after the keys that lead to it."""
    pending: list[tuple[tuple[Any, ...], Any]] = [((), output)]
    while pending:
        path, item = pending.pop()
        if isinstance(item, tuple | list | Mapping):
            keyed = item.items() if isinstance(item, Mapping) else enumerate(item)
            pending += reversed([((*path, key), part) for key, part in keyed])
        else:
            yield path, item


def _shapes_text(shapes: list[tuple[int, ...]]) -> str:
    if len(shapes) == 1:
        return str(shapes[0])
    return f"{len(shapes)} parts" + f" {shapes}" * (len(shapes) < 5)

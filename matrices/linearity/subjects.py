"""Calling a user's function: on a new array each time, and with its output checked and copied."""

import numbers
import traceback
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from copy import copy
from itertools import islice
from threading import Lock
from types import GeneratorType
from typing import Any

import numpy as np

from logic.errors import Error
from matrices.linearity.inputs import Array, Space
from matrices.linearity.libraries import (
    BFLOAT16,
    Format,
    as_numpy,
    buffers_kept,
    is_bfloat16,
    library_of,
)
from matrices.linearity.showing import show
from matrices.linearity.trees import Path, leaves, path_text

_YIELDS = 10_000


class _Silence:
    """Ignores warnings. The filters belong to the process, so overlapping threads share one
    change of them; each with its own would restore another's.
    """

    def __init__(self) -> None:
        self._lock, self._users, self._stack = Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._stack.enter_context(warnings.catch_warnings(action="ignore"))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._stack.close()


silence = _Silence()


class FunctionError(Error):
    """On `input`, the function raises, or its output cannot be compared."""

    def __init__(self, what: str, argument: Any, *notes: str) -> None:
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
        self.order: list[Path] = []  # in which parts are taken, if they have just these paths
        self.first: Array = np.zeros(0)
        self.varied: Array = np.zeros(0, bool)  # the outputs that have differed from the first
        self.blanks: Array | None = None  # the outputs that are always NaN, and count as 0
        self.dtypes = {leaf.dtype for leaf in space.layout.leaves}
        self.bfloat16 = space.bfloat16
        self.libraries = {leaf.library for leaf in space.layout.leaves}  # also of the outputs
        self.signals: set[str] = set()  # NumPy's "overflow" and "underflow" in the latest call
        self.underflows = 0
        self.mode: Callable[[], AbstractContextManager[Any]] = nullcontext  # around each call
        self._usual: dict[tuple[Any, ...], type] = {}  # how outputs like earlier ones are widened
        self._masked = False  # whether the latest output had masked entries

    def afresh(self, function: Callable[..., Any] | None = None) -> "Subject":
        """One that expects nothing of the output. Its inputs count among this one's."""
        other = Subject(function or self.function, self.name, copy(self.space))
        other.seen, other.mode = self.seen, self.mode
        return other

    @property
    def format(self) -> Format:
        """The coarsest of those that the inputs and outputs have had."""
        formats = (Format.of(dtype) for dtype in self.dtypes if dtype.kind in "fc")
        return max([Format.of(float), *formats, *[BFLOAT16] * self.bfloat16])

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Extreme inputs are our doing, so their warnings are recorded instead of shown."""
        handler = np.errstate(all="call", call=lambda signal, _: self.signals.add(signal))
        with silence, handler, buffers_kept(self.function):
            yield

    def apply(self, items: Sequence[Any]) -> Any:
        """The function's result, given an object for each leaf of the layout."""
        args, kwargs = self.space.layout.arguments(items)
        output = self.function(*args, **kwargs)
        if type(output) is GeneratorType:  # as scikit-image's pyramids are
            parts = list(islice(output, _YIELDS + 1))
            return parts if len(parts) <= _YIELDS else output
        return output

    def output(self, values: Array) -> Any:
        """What the function itself returns."""
        items = self.space.items(values)
        self.seen.add(zlib.crc32(values.astype(self.space.dtype).data))
        self.signals.clear()
        try:
            with self.mode():
                return self.apply(items)
        except (Exception, SystemExit) as failure:
            what = f"raises {type(failure).__name__}" + f" ({failure})" * bool(str(failure))
            frames = traceback.extract_tb(failure.__traceback__)[2:3]
            notes = [f"at {frame.filename}:{frame.lineno}, in {frame.name}" for frame in frames]
            if "Tensor" in what and "ndarray" in what:
                notes.append("for a PyTorch function, give an example tensor as like=")
            raise self._fault(what, values, *notes) from failure

    def __call__(self, values: Array) -> Array:
        flat = self._flattened(self.output(values), values)
        self.underflows += "underflow" in self.signals
        if self.blanks is not None or np.count_nonzero(np.isfinite(flat)) < len(flat):
            flat = self._without_blanks(flat, values)
        if not len(self.first):
            self.first, self.varied = flat, np.zeros(len(flat), bool)
        self.varied |= flat != self.first
        return flat

    def _without_blanks(self, flat: Array, values: Array) -> Array:
        masked, missing = self._masked, np.isnan(flat)
        if not len(self.first) and self.blanks is None and missing.any() and not missing.all():
            others = self.space.rounded(-values), self.space.zero()
            if all((np.isnan(self._flattened(self.output(x), x)) == missing).all() for x in others):
                self.blanks = missing
        if self.blanks is not None:
            if not missing[self.blanks].all():
                raise self._fault("returns NaN in some places for other inputs, but not", values)
            flat[self.blanks] = 0
        if np.isfinite(flat).all():
            return flat
        if masked:
            hint = "test a wrapper that fills them, with .filled(0) for example"
            raise self._fault("returns masked entries", values, hint)
        what = "returns NaN" if np.isnan(flat).any() else "returns infinity"
        raise NotFinite(f"{self.name} {what}", self.space.argument(values))

    def shaped(self, flat: Array) -> Array:
        """An output in the function's own shape, if it returns one array."""
        return flat.reshape(self.shapes[0]) if self.shapes and len(self.shapes) == 1 else flat

    def of_any_shape(self, values: Array) -> Array:
        """The output, in its own shape even if earlier ones had another."""
        other = self.afresh()
        return other.shaped(other(values))

    def _flattened(self, output: Any, values: Array) -> Array:
        self._masked = False
        if type(output) is np.ndarray and (wide := self._usual.get((output.shape, output.dtype))):
            return output.astype(wide, order="C").ravel()
        parts = list(leaves(output))
        # Beside arrays, None stands for a result that was not asked for.
        parts = [part for part in parts if part[1] is not None] or parts
        if len(parts) > 1:
            by_path = dict(parts)
            if by_path.keys() != set(self.order):
                self.order = list(by_path)
            parts = [(path, by_path[path]) for path in self.order]
        pieces = [self._numbers(piece, values) for _, piece in parts]
        shapes = [piece.shape for piece in pieces]
        if self.shapes is None:
            self.shapes = shapes
            self.labels = [path_text(path) for path, _ in parts]
        elif shapes != self.shapes:
            before, now = (_shapes_text(listed) for listed in (self.shapes, shapes))
            what = f"{self.name} changes its output shape from {before} to {now}"
            raise ShapeChange(what, self.space.argument(values))
        dtypes = {piece.dtype for piece in pieces}
        self.dtypes |= dtypes
        kinds = {dtype.kind for dtype in dtypes}
        exact = self.space.integer and kinds <= {"i", "u"}
        wide = np.int64 if exact else np.complex128 if "c" in kinds else np.float64
        if type(output) is np.ndarray and output.dtype != object:
            self._usual[output.shape, output.dtype] = wide
        return np.concatenate(pieces or [np.zeros(0)], axis=None, dtype=wide, casting="unsafe")

    def _numbers(self, piece: Any, values: Array) -> Array:
        if piece is None:
            hint = "if it works in place, test a wrapper that returns the array"
            raise self._fault("returns None", values, hint)
        if type(piece) is np.ndarray and piece.dtype.kind in "biufc":
            return piece
        try:
            if isinstance(piece, np.ma.MaskedArray) and np.ma.is_masked(piece):
                self._masked, piece = True, (piece * 1.0).filled(np.nan)
            self.bfloat16 |= is_bfloat16(getattr(piece, "dtype", None))
            self.libraries.add(library_of(piece) or "numpy")
            array = as_numpy(piece)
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


def _shapes_text(shapes: list[tuple[int, ...]]) -> str:
    if len(shapes) == 1:
        return str(shapes[0])
    return f"{len(shapes)} parts" + f" {shapes}" * (len(shapes) < 5)

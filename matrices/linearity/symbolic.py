"""Running a function on symbolic entries, which allow nothing but linear operations.

If the run ends, the function did not look at its input's values, and made its output from sums
and constant multiples alone: in exact arithmetic it is linear for every input of the shape.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from matrices.linearity import limits
from matrices.linearity.inputs import Array
from matrices.linearity.subjects import Subject, leaves

# On arrays of objects some of NumPy does the wrong thing quietly (`real` changes nothing), so
# only what is listed may be used.
_SHARED = "copy cumsum diagonal dot mean ravel repeat reshape squeeze sum swapaxes take trace"
_METHODS = {*_SHARED.split(), "transpose", "flatten", "tolist", "item", "fill"}
_FUNCTIONS = {
    getattr(np, name)
    for name in (
        f"{_SHARED} transpose append array_split atleast_1d atleast_2d block broadcast_to "
        "column_stack concatenate convolve cross delete diag diff dstack ediff1d einsum "
        "empty_like expand_dims flip fliplr flipud hstack inner insert kron moveaxis ndim outer "
        "pad roll rot90 shape size split stack tensordot tile trapezoid tril triu vstack where "
        "zeros_like"
    ).split()
} | {np.fft.fftshift, np.fft.ifftshift}
_UFUNCS = {np.add, np.subtract, np.negative, np.positive, np.multiply, np.divide, np.matmul}
_NUMBERS = (int, float, complex, np.number, np.bool_)


class _Run:
    def __init__(self, dtype: np.dtype[Any]) -> None:
        self.dtype = dtype
        self.room = limits.SYMBOLIC_OPERATIONS
        self.refused = False  # remembered, since the function may catch the exception
        self.inside_numpy = False

    def admit(self, value: Any) -> None:
        """A plain array of complex symbols was out of sight, where `real` may have been taken."""
        if type(value) is np.ndarray and value.dtype == object and self.dtype.kind == "c":
            self.refuse()

    def refuse(self) -> NoReturn:
        self.refused = True
        raise TypeError("this is not a linear operation on symbolic entries")


class _Entry:
    """Some linear combination of the inputs, plus `constant`. Which one does not matter."""

    __slots__ = ("constant", "run")

    def __init__(self, run: _Run, constant: Any = 0) -> None:
        self.run, self.constant = run, constant

    def _with(self, constant: Any) -> _Entry:
        self.run.room -= 1
        if self.run.room < 0:
            self.run.refuse()
        return self if constant == self.constant else _Entry(self.run, constant)

    def __add__(self, other: Any) -> Any:
        if type(other) is _Entry:
            return self._with(self.constant + other.constant)
        return self._with(self.constant + other) if isinstance(other, _NUMBERS) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        if type(other) is _Entry:
            self.run.refuse()
        return self._with(self.constant * other) if isinstance(other, _NUMBERS) else NotImplemented

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        return self + other * -1

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __getattr__(self, name: str) -> Any:
        # NumPy asks for attributes to learn what kind of object this is.
        if name.startswith("__") or self.run.inside_numpy:
            raise AttributeError(name)
        return self.run.refuse()

    def _refuse(self, *_: Any) -> NoReturn:
        self.run.refuse()

    __radd__, __rmul__ = __add__, __mul__
    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = _refuse
    __abs__ = __float__ = __complex__ = __int__ = __rtruediv__ = __pow__ = _refuse


class _Symbols(NDArrayOperatorsMixin):
    """Stands in for the input: it has its shape and dtype, but no memory that C code could read."""

    def __init__(self, entries: Array, run: _Run) -> None:
        self._entries, self._run = entries, run
        self.shape, self.ndim, self.size = entries.shape, entries.ndim, entries.size
        self.dtype = run.dtype

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # Code that asks `isinstance(x, np.ndarray)` must take the path that it takes for numbers.
        return np.ndarray

    @property
    def T(self) -> Any:
        return self._apply(np.transpose, self)

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        return self._apply(self._entries.__getitem__, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._apply(self._entries.__setitem__, index, value)

    def __getattr__(self, name: str) -> Any:
        if name in _METHODS:
            return partial(self._apply, getattr(self._entries, name))
        if name.startswith("_"):
            raise AttributeError(name)
        return self._run.refuse()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        self._run.refuse()

    __array__ = __bool__ = __float__ = __complex__ = __int__ = _refuse

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *given: Any, **named: Any) -> Any:
        if ufunc not in _UFUNCS:
            self._run.refuse()
        return self._apply(getattr(ufunc, method), *given, **named)

    def __array_function__(self, function: Any, types: Any, given: Any, named: Any) -> Any:
        if function not in _FUNCTIONS:
            self._run.refuse()
        return self._apply(function, *given, **named)

    def _apply(self, operation: Callable[..., Any], *given: Any, **named: Any) -> Any:
        self._run.inside_numpy = True
        try:
            arguments = {name: self._unwrapped(value) for name, value in named.items()}
            return self._wrapped(operation(*self._unwrapped(given), **arguments))
        except Exception:
            self._run.refuse()
        finally:
            self._run.inside_numpy = False

    def _unwrapped(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return type(value)(map(self._unwrapped, value))
        self._run.admit(value)
        if type(value) is np.ndarray and value.size > self._run.room:
            self._run.refuse()
        return value._entries if type(value) is _Symbols else value

    def _wrapped(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return type(value)(map(self._wrapped, value))
        is_symbolic = type(value) is np.ndarray and value.dtype == object
        return _Symbols(value, self._run) if is_symbolic else value


def linear_on_symbols(subject: Subject) -> bool:
    space, run = subject.space, _Run(subject.space.dtype)
    if space.count > run.room:
        return False
    symbols = np.empty(space.shape, object)
    symbols.fill(_Entry(run))
    try:
        entries = [
            entry
            for _, piece in leaves(subject.function(_Symbols(symbols, run)))
            for entry in _entries_of(piece, run)
        ]
        constants = (entry.constant if type(entry) is _Entry else entry for entry in entries)
        return all(constant == 0 for constant in constants) and not run.refused
    except (Exception, SystemExit):
        return False


def _entries_of(piece: Any, run: _Run) -> Any:
    run.admit(piece)
    if type(piece) is _Symbols:
        return piece._entries.flat
    return piece.flat if type(piece) is np.ndarray else [piece]

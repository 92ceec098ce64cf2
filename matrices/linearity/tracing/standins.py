"""The objects that a traced function gets in place of arrays and numbers.

A stand-in holds real numbers, but has no memory that compiled code could read. So every way to
those numbers is a method here, and either tells the tracer what is done or ends the proof.
"""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Protocol

import numpy as np

from matrices.linearity.tracing.memory import Memory

_DESCRIPTIONS = {"shape", "dtype", "ndim", "size", "itemsize", "nbytes", "strides", "device"}
_VIEWS = {"T": np.transpose, "mT": np.matrix_transpose, "real": np.real, "imag": np.imag}


class Listener(Protocol):
    open: bool
    guests: list[Any]

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any: ...
    def operate(self, ufunc: np.ufunc, function: Any, *operands: Any) -> Any: ...
    def method(self, name: str, subject: Traced, /, *given: Any, **named: Any) -> Any: ...
    def flat(self, subject: Traced, index: Any, *values: Any) -> Any: ...
    def release(self, subject: Traced, why: str, *, for_display: bool = False) -> Any: ...


def sender(name: str) -> Callable[..., Any]:
    """The function that calls this method of its first argument."""
    return lambda subject, /, *given, **named: getattr(subject, name)(*given, **named)


def escape(read: Callable[..., Any], why: str, *, shown: bool = False) -> Any:
    """A method that reads the numbers of a stand-in, of any library, and so ends the proof.

    If it is `shown`, the arguments of `print` may use it.
    """
    return lambda self, *given, **named: read(self._released(why, shown=shown), *given, **named)


AS_TEXT = [escape(read, "the values escape to text", shown=True) for read in (repr, str, format)]
AS_NUMBER = (
    escape(bool, "a branch depends on the values"),
    escape(int, "the values escape to an int", shown=True),
    escape(float, "the values escape to a float", shown=True),
    escape(complex, "the values escape to a complex"),
)


class Traced:
    """What all stand-ins have. By itself it stands for an object, such as a spline."""

    __slots__ = ("__weakref__", "_data", "_memory", "_tracer")
    _data: Any
    _memory: Memory
    _tracer: Listener

    def __init__(self, data: Any, memory: Memory, tracer: Listener) -> None:
        _set_data(self, data)
        _set_memory(self, memory)
        _set_tracer(self, tracer)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # Code that asks `isinstance(x, np.ndarray)` must take the path that it takes for numbers.
        return type(self._data)

    def __getattr__(self, name: str) -> Any:
        for guest in self._tracer.guests if name.startswith("__") else ():
            if name == guest.conversion:
                return partial(guest.imported, self)
        # NumPy looks for such names to get at the memory.
        if name.startswith("__"):
            raise AttributeError(name)
        found = getattr(self._data, name)
        if name in _DESCRIPTIONS or name == "flags":
            return found
        if name in _VIEWS:
            return self._tracer.call(_VIEWS[name], self)
        if name == "flat":
            return _Flat(self)
        if callable(found):
            return partial(self._tracer.method, name, self)
        self._released(f"the attribute .{name} is not followed")
        return found

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("real", "imag", "flat"):
            getattr(self, name)[...] = value
        elif name == "shape":
            self._data.shape = value
        else:
            setattr(self._released(f"setting .{name} is not followed"), name, value)

    def _released(self, why: str, *, shown: bool = False) -> Any:
        return self._tracer.release(self, why, for_display=shown)

    __repr__, __str__, __format__ = AS_TEXT

    def __matmul__(self, other: Any) -> Any:
        return self._tracer.method("__matmul__", self, other)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._released("the values escape to a pickle").__reduce_ex__(protocol)


_set_data, _set_memory, _set_tracer = (vars(Traced)[name].__set__ for name in Traced.__slots__[1:])


class TracedFunction(Traced):
    __slots__ = ()

    def __call__(self, *given: Any, **named: Any) -> Any:
        return self._tracer.method("__call__", self, *given, **named)


class TracedNumber(Traced):
    __slots__ = ()
    __iter__: Any = None  # or Python would iterate by `__getitem__`

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *given: Any, **named: Any) -> Any:
        function = ufunc if method == "__call__" else getattr(ufunc, method)
        return self._tracer.call(function, *given, **named)

    def __array_function__(self, function: Any, types: Any, given: Any, named: Any) -> Any:
        return self._tracer.call(function, *given, **named)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        data = self._released("the values escape to an array that is not traced")
        return np.array(data, dtype, copy=copy)

    def __array_namespace__(self, **_: Any) -> Any:
        return np

    def __getitem__(self, index: Any) -> Any:
        return self._tracer.method("__getitem__", self, index)

    def __index__(self) -> int:
        if np.asarray(self._data).dtype.kind in "iu":
            self._released("an index depends on the values")
        return operator.index(self._data)

    __bool__, __int__, __float__, __complex__ = AS_NUMBER
    __hash__ = escape(hash, "the values escape to a hash")
    __round__ = escape(round, "round is not linear", shown=True)

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, _: Any) -> Any:
        return self.__copy__()


class TracedArray(TracedNumber):
    __slots__ = ()
    __hash__: Any = None

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self._data)))

    def __contains__(self, item: Any) -> bool:
        return bool(np.any(self == item))

    def __setitem__(self, index: Any, value: Any) -> None:
        self._tracer.method("__setitem__", self, index, value)

    def __copy__(self) -> Any:
        return self._tracer.call(np.copy, self)


class _Flat:
    def __init__(self, array: Traced) -> None:
        self._array = array

    def __len__(self) -> int:
        return int(self._array.size)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        return self._array._tracer.flat(self._array, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._array._tracer.flat(self._array, index, value)


def _operator(ufunc: np.ufunc, function: Any, *, reflected: bool = False) -> Any:
    def method(self: Traced, *others: Any) -> Any:
        if others and not reflected and _takes_over(others[0]):
            return NotImplemented
        operands = (*others, self) if reflected else (self, *others)
        return self._tracer.operate(ufunc, function, *operands)

    return method


def _takes_over(other: Any) -> bool:
    """Whether an array leaves the operation to this right operand, as NumPy decides it."""
    if hasattr(type(other), "__array_ufunc__"):
        return type(other).__array_ufunc__ is None
    return bool(getattr(other, "__array_priority__", 0) > 0)


def _in_place(ufunc: np.ufunc) -> Any:
    return lambda self, other: self._tracer.call(ufunc, self, other, out=self)


def _attach_operators() -> None:
    binary = (
        "add:add sub:subtract mul:multiply matmul:matmul truediv:divide floordiv:floor_divide "
        "mod:remainder pow:power and:bitwise_and or:bitwise_or xor:bitwise_xor "
        "lshift:left_shift rshift:right_shift"
    )
    others = (
        "lt:less le:less_equal gt:greater ge:greater_equal eq:equal ne:not_equal "
        "neg:negative pos:positive abs:absolute invert:invert"
    )
    for pair in f"{binary} {others}".split():
        name, ufunc = pair.split(":")[0], getattr(np, pair.split(":")[1])
        function = getattr(operator, f"__{name}__")
        setattr(TracedNumber, f"__{name}__", _operator(ufunc, function))
        if pair in binary.split():
            setattr(TracedNumber, f"__r{name}__", _operator(ufunc, function, reflected=True))
            setattr(TracedArray, f"__i{name}__", _in_place(ufunc))


_attach_operators()
KINDS = frozenset([Traced, TracedFunction, TracedNumber, TracedArray])
_CONTAINERS = (tuple, list, dict, deque)


def is_live(item: Any) -> bool:
    """Whether it is a stand-in that depends on the input of a call that is still running."""
    return type(item) in KINDS and item._memory.value is not None and item._tracer.open


def contents(argument: Any) -> list[Any]:
    """The leaves of nested tuples, lists and dicts."""
    if not issubclass(type(argument), _CONTAINERS):
        return [argument]
    found, pending, seen = [], [argument], set()
    while pending:
        if not issubclass(type(item := pending.pop()), _CONTAINERS):
            found.append(item)
        elif id(item) not in seen:
            seen.add(id(item))
            pending += reversed(item.values() if isinstance(item, dict) else item)
    return found


def stand_ins(argument: Any) -> list[Traced]:
    return [item for item in contents(argument) if type(item) in KINDS]


def replaced(change: Callable[[Traced], Any], argument: Any) -> Any:
    """With each stand-in changed. A container that holds none stays the same object."""
    kind = type(argument)
    if kind in KINDS:
        return change(argument)
    if not issubclass(kind, _CONTAINERS) or not stand_ins(argument):
        return argument
    if issubclass(kind, dict):
        return {key: replaced(change, item) for key, item in argument.items()}
    return getattr(kind, "_make", kind)([replaced(change, item) for item in argument])


bare: Callable[[Any], Any] = partial(replaced, operator.attrgetter("_data"))

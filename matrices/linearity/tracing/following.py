"""Following a traced call into the functions that it calls.

Stand-ins hear of most operations by themselves. They would miss `np.zeros`, `np.asarray` and all
of SciPy, so Python functions are run as copies that show each callee to `Hooks` first. No module
is patched. A call that is missed can only lose a proof, since a stand-in has no memory to read.
"""

import functools
import itertools
import logging
import operator
import sys
import warnings
import weakref
from collections import deque
from contextvars import ContextVar
from functools import partial
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from matrices.linearity.tracing.composites import COMPOSITES, vectorized
from matrices.linearity.tracing.declared import call_declared
from matrices.linearity.tracing.operations import INDEX, Tracer, name_of
from matrices.linearity.tracing.places import is_library, is_ours, package_of
from matrices.linearity.tracing.rewriting import rewritten
from matrices.linearity.tracing.rows import parse_row
from matrices.linearity.tracing.sourceless import without_source
from matrices.linearity.tracing.standins import KINDS, bare, is_live, stand_ins

ACTIVE: ContextVar[Tracer | None] = ContextVar("tracer", default=None)
# Their Python is a thin shell on compiled code, and is not worth following.
_CLOSED = {"numpy", "torch", "jax", "jaxlib", "numba", "pandas", "xarray", "tensorflow", "sympy"}
# Compiled code that uses its arguments only through their methods.
_GENERIC = {"builtins", "itertools", "operator", "_operator", "functools", "collections", "types"}
# What the arguments of `print` may call, since it keeps nothing of the numbers that it is shown.
_FORMATTERS = {id(it) for it in (float, int, round, str, repr, format, abs, len, sum)}
_READS_MEMORY = (memoryview, bytes, bytearray)
_TAKES_A_FUNCTION = (map, functools.reduce, itertools.starmap)
_DISPLAYS = {"debug", "info", "warning", "error", "critical", "log"}
_OPERATORS = {"matmul": operator.matmul, "mul": operator.mul}
_JOINS = {id(np.r_): "numpy.r_", id(np.c_): "numpy.c_"}


class Hooks:
    """What rewritten code calls. Outside a trace, or in another thread, it changes nothing."""

    def callee(self, function: Any) -> Any:
        tracer = ACTIVE.get()
        return function if tracer is None or not tracer.open else _followed(tracer, function)

    def binary(self, name: str, left: Any, right: Any) -> Any:
        """An operator of SciPy's, PyLops' or the user's own, applied to a stand-in."""
        if (type(left) in KINDS) != (type(right) in KINDS):
            on_left = type(right) in KINDS
            other, traced = (left, right) if on_left else (right, left)
            method = getattr(type(other), f"__{name}__" if on_left else f"__r{name}__", None)
            if type(method) is FunctionType and (on_left or not hasattr(other, "__array__")):
                result = self.callee(MethodType(method, other))(traced)
                if result is not NotImplemented:
                    return result
        return _OPERATORS[name](left, right)

    def naming(self) -> None:
        """Before `:=`, which may keep a number that was let out for `print` alone."""
        if tracer := ACTIVE.get():
            tracer.display = None

    def joiner(self, subject: Any) -> Any:
        tracer = ACTIVE.get()
        return _Joiner(tracer, subject) if tracer and id(subject) in _JOINS else subject


HOOKS = Hooks()


class _Joiner:
    def __init__(self, tracer: Tracer, joiner: Any) -> None:
        self.tracer, self.joiner = tracer, joiner

    def __getitem__(self, items: Any) -> Any:
        row = parse_row(_JOINS[id(self.joiner)], "items*; moves")
        return self.tracer.apply([row], self.joiner.__getitem__, (items,), {})


def _followed(tracer: Tracer, function: Any) -> Any:
    """What to call in place of the function."""
    kind = type(function)
    if kind is partial and getattr(function.func, "__self__", None) is tracer:
        return function  # a method of a stand-in
    if tracer.display and _may_keep(function):
        tracer.display = None
    if kind in KINDS or kind is np.ufunc:
        return partial(tracer.call, function) if kind is np.ufunc else function
    if tracer.record.assumed and any(_same(function, it) for it in tracer.record.assumed):
        return partial(call_declared, tracer, function)
    if kind is partial:
        return partial(_followed(tracer, function.func), *function.args, **function.keywords)
    for guest in tracer.guests:
        if (theirs := guest.callee(function, partial(_followed, tracer))) is not None:
            return theirs
    holder = function.__self__ if kind in (MethodType, BuiltinFunctionType) else None
    if INDEX.rows_of(function):
        if holder is None or type(holder) in (np.ufunc, ModuleType):
            return partial(tracer.call, function)
        return partial(tracer.method, function.__name__, holder)
    if (composite := COMPOSITES.get(id(function))) is not None:
        return partial(_composite, tracer, function, composite)
    if kind is np.vectorize and not (function.signature or function.excluded or function.otypes):
        return partial(_composite, tracer, function, vectorized, function.pyfunc)
    if function is np.seterrcall:
        tracer.stop("a handler of floating-point errors learns of the values")
    if _displays(function, holder):
        return _display(tracer, function)
    if kind is FunctionType:
        return _python(tracer, function)
    if kind is MethodType:
        return _method(tracer, function, holder)
    if issubclass(kind, type):
        return _constructor(tracer, function)
    if type(call := getattr(kind, "__call__", None)) is FunctionType:  # noqa: B004
        return _followed(tracer, MethodType(call, function))
    if kind is BuiltinFunctionType:
        if function is functools.reduce:
            return partial(_with_function, function)
        if function is hasattr or function is getattr:
            return _has_attribute if function is hasattr else _attribute
        if function.__module__ in _GENERIC or isinstance(
            holder, list | dict | set | str | deque | tuple
        ):
            return function
    return partial(_compiled, tracer, function)


def _may_keep(function: Any) -> bool:
    """Whether it might store a number that was let out for `print` alone."""
    holder = getattr(function, "__self__", None)
    if id(function) in _FORMATTERS or type(function) is np.ufunc or type(holder) is str:
        return False
    home = getattr(function, "__module__", None) or type(holder).__module__
    return package_of(home) not in ("numpy", "scipy", "torch", "jax")


def _same(function: Any, other: Any) -> bool:
    methods = type(function) is type(other) and type(other) in (MethodType, BuiltinFunctionType)
    return function is other or (methods and function == other)


def _displays(function: Any, holder: Any) -> bool:
    if function is print or function is warnings.warn:
        return True
    is_logging = isinstance(holder, logging.Logger | logging.LoggerAdapter) or (
        type(function) is FunctionType and function.__module__ == "logging"
    )
    return is_logging and function.__name__ in _DISPLAYS


def _display(tracer: Tracer, function: Any) -> Any:
    """What is only shown has no bearing on the result."""

    def show(*given: Any, **named: Any) -> Any:
        if named.get("file") not in (None, sys.stdout, sys.stderr):
            tracer.stop("the values may be printed to a file")
        return function(*bare(given), **bare(named))

    if (frame := next(tracer.record.locator.frames(), None)) is not None:
        tracer.display = weakref.ref(show), frame
    return show


def _method(tracer: Tracer, function: MethodType, holder: Any) -> Any:
    plain = function.__func__
    if type(plain) is FunctionType and _package(plain) in _CLOSED:
        return partial(_compiled, tracer, function)
    return partial(_followed(tracer, plain), holder)


def _package(function: FunctionType) -> str:
    return package_of(function.__globals__.get("__name__"))


def _python(tracer: Tracer, function: FunctionType) -> Any:
    file = function.__code__.co_filename
    # A library's decorator, such as `np.errstate`, may stand between the user's functions.
    wrapped = getattr(vars(function).get("__wrapped__"), "__code__", None)
    if not is_library(file) or (
        wrapped and not is_library(wrapped.co_filename) and _is_thin(function)
    ):
        return twin_of(function)
    if is_ours(file) or _package(function) in sys.stdlib_module_names:
        return function
    if _package(function) in _CLOSED:
        return partial(_compiled, tracer, function)
    return partial(_library, tracer, function)


def _is_thin(decorator: FunctionType) -> bool:
    return _package(decorator) in ("numpy", "contextlib", "functools")


def twin_of(function: FunctionType) -> FunctionType:
    return rewritten(function, HOOKS) or without_source(function, HOOKS, ACTIVE.get())


def _library(tracer: Tracer, function: FunctionType, /, *given: Any, **named: Any) -> Any:
    """Library code is followed only if it is given something that depends on the input."""
    held = stand_ins((given, named))
    kept = [] if held or not given else _fields(given[0])
    if not any(map(is_live, held + kept)) and not tracer.within:
        is_public = _package(function) in ("scipy", "pywt", "pylops")
        if is_public or not held:
            return tracer.opaque("", function, given, named)
    if tracer.record.stops and any(map(is_live, held)):
        return tracer.opaque(name_of(function), function, given, named)
    outer, tracer.within = tracer.within, tracer.within or name_of(function)
    try:
        return twin_of(function)(*given, **named)
    except Exception as failure:
        if not outer:
            tracer.stop(f"the traced call raises {type(failure).__name__}")
        raise
    finally:
        tracer.within = outer


def _fields(item: Any) -> list[Any]:
    return [part for part in getattr(item, "__dict__", {}).values() if type(part) in KINDS]


def _compiled(tracer: Tracer, function: Any, /, *given: Any, **named: Any) -> Any:
    if not stand_ins((given, named)):
        return function(*given, **named)
    if isinstance(getattr(function, "__self__", None), np.ufunc):
        return tracer.call(function, *given, **named)
    return tracer.opaque(name_of(function), function, given, named)


def _composite(tracer: Tracer, function: Any, composite: Any, /, *given: Any, **named: Any) -> Any:
    try:
        return composite(HOOKS.callee, *given, **named)
    except Exception as failure:
        tracer.stop(f"{name_of(function)} raises {type(failure).__name__}")
        raise


def _with_function(original: Any, function: Any, /, *given: Any, **named: Any) -> Any:
    return original(lambda *items: HOOKS.callee(function)(*items), *given, **named)


def _type(*given: Any, **named: Any) -> Any:
    return (
        given[0].__class__ if len(given) == 1 and type(given[0]) in KINDS else type(*given, **named)
    )


def _has_attribute(item: Any, name: str, /) -> bool:
    """Code that asks must take the path that it takes for numbers."""
    return hasattr(item._data if type(item) in KINDS else item, name)


def _attribute(item: Any, name: str, /, *default: Any) -> Any:
    if default and type(item) in KINDS:
        return getattr(item, name) if _has_attribute(item, name) else default[0]
    return getattr(item, name, *default)


def _constructor(tracer: Tracer, kind: Any) -> Any:
    if kind is type:
        return _type
    if any(kind is other for other in _TAKES_A_FUNCTION):
        return partial(_with_function, kind)
    package = package_of(kind.__module__)
    if package in _CLOSED or any(kind is other for other in _READS_MEMORY):
        return partial(_compiled, tracer, kind)
    initialiser = kind.__init__
    if type(initialiser) is not FunctionType:
        generic = package in _GENERIC or issubclass(kind, tuple | dict | list | BaseException)
        return kind if generic else partial(_compiled, tracer, kind)
    if type(kind).__call__ is not type.__call__ or kind.__new__ is not object.__new__:
        return kind

    def construct(*given: Any, **named: Any) -> Any:
        made = object.__new__(kind)
        _followed(tracer, initialiser)(made, *given, **named)
        return made

    return construct

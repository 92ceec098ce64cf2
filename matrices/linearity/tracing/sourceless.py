"""Following code that was typed at a prompt or given to `exec`, and so cannot be rewritten.

A copy of the function sees its globals through views, whose calls go through the same hooks.
"""

import builtins
import dis
from functools import lru_cache, partial
from itertools import pairwise
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from logic.support.walks import nodes
from matrices.linearity.tracing.operations import INDEX, Tracer
from matrices.linearity.tracing.places import package_of
from matrices.linearity.tracing.rewriting import with_code

_CALLED = (ModuleType, FunctionType, MethodType, BuiltinFunctionType, partial, type(np.sum))
_BUILT_IN = ("type", "memoryview", "bytes", "bytearray")


def without_source(function: FunctionType, hooks: Any, tracer: Tracer | None) -> FunctionType:
    """Views would change what an assignment to a global or a test of identity means, so code
    that has one runs as it is.
    """
    as_it_is, asks_type = _habits(function.__code__)
    if not as_it_is:
        return with_code(function, function.__code__, _Globals(function.__globals__, hooks))
    if asks_type and tracer:
        tracer.stop(f"{function.__name__} has no source, and may tell a stand-in by its type")
    return function


@lru_cache(maxsize=256)
def _habits(root: CodeType) -> tuple[bool, bool]:
    codes = list(nodes(root, lambda code: [it for it in code.co_consts if type(it) is CodeType]))
    as_it_is = any(
        step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL")
        or (step.opname == "IS_OP" and before.opname != "LOAD_CONST")
        for code in codes
        for before, step in pairwise(dis.get_instructions(code))
    )
    return as_it_is, any("type" in code.co_names for code in codes)


class _Globals(dict[str, Any]):
    def __init__(self, scope: dict[str, Any], hooks: Any) -> None:
        super().__init__({key: scope[key] for key in ("__name__", "__builtins__") if key in scope})
        self.scope, self.hooks = scope, hooks

    def __missing__(self, name: str) -> Any:
        if name in self.scope:
            return _viewed(self.scope[name], self.hooks)
        if name in _BUILT_IN:
            return _View(getattr(builtins, name), self.hooks)
        raise KeyError(name)


def _viewed(item: Any, hooks: Any) -> Any:
    kind = type(item)
    if issubclass(kind, type):
        wanted = not issubclass(item, np.generic) and bool(INDEX.rows_of(item))
    else:
        of_library = package_of(kind.__module__) in ("scipy", "pylops")
        is_operator = of_library and (hasattr(item, "dot") or hasattr(item, "solve"))
        wanted = kind in _CALLED or is_operator
    return _View(item, hooks) if wanted else hooks.joiner(item)


def _seen_through(item: Any) -> Any:
    return item._item if type(item) is _View else item


class _View:
    """A module, a function or an operator."""

    __slots__ = ("_hooks", "_item")
    __array_ufunc__ = None

    def __init__(self, item: Any, hooks: Any) -> None:
        self._item, self._hooks = item, hooks

    def __getattr__(self, name: str) -> Any:
        return _viewed(getattr(self._item, name), self._hooks)

    def __call__(self, *given: Any, **named: Any) -> Any:
        named = {key: _seen_through(item) for key, item in named.items()}
        return self._hooks.callee(self._item)(*map(_seen_through, given), **named)

    def __eq__(self, other: object) -> bool:
        return bool(self._item == _seen_through(other))

    def __hash__(self) -> int:
        return hash(self._item)

    def _binary(self, name: str, *operands: Any) -> Any:
        return _viewed(self._hooks.binary(name, *map(_seen_through, operands)), self._hooks)

    def __matmul__(self, other: Any) -> Any:
        return self._binary("matmul", self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return self._binary("matmul", other, self)

    def __mul__(self, other: Any) -> Any:
        return self._binary("mul", self, other)

    def __rmul__(self, other: Any) -> Any:
        return self._binary("mul", other, self)

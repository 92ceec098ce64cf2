"""The front end for JAX: a trace that runs each primitive at once, as JAX does outside `jit`.

So constants stay concrete, and an array may come from NumPy and go back to it within one call.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FunctionType, MethodType
from typing import Any

import jax
import numpy as np
from jax.extend.core import set_current_trace, take_current_trace

from matrices.linearity.libraries import as_numpy
from matrices.linearity.tracing.formulas import in_dtype
from matrices.linearity.tracing.guests import Guest
from matrices.linearity.tracing.jaxpr import FORMULAS, Entry, Interpreter, Step
from matrices.linearity.tracing.places import package_of
from matrices.linearity.tracing.record import Value
from matrices.linearity.tracing.sessions import Session
from matrices.linearity.tracing.standins import (
    AS_NUMBER,
    AS_TEXT,
    KINDS,
    bare,
    escape,
    is_live,
    replaced,
    sender,
)


class FrontEnd(Guest):
    conversion = "__jax_array__"

    def __init__(self, host: Session) -> None:
        self.host, self.record = host, host.record
        self.interpreter = Interpreter(host.record)
        self.trace = _Trace(self)

    @contextmanager
    def listening(self) -> Iterator[None]:
        with take_current_trace() as outer:
            self.trace.outer = outer
            with set_current_trace(self.trace):
                yield

    def owns(self, item: Any) -> bool:
        return type(item) is _Array or (type(item) not in KINDS and isinstance(item, jax.Array))

    def entry(self, item: Any) -> Entry:
        if type(item) is not _Array:
            return Entry(item)
        if item._trace is self.trace:
            return item.entry
        return Entry(item._released("the values escape to another traced call"))

    def _array(self, data: Any, value: Value) -> Any:
        return _Array(self.trace, Entry(data, jax.typeof(data), value))

    def input(self, example: Any) -> Any:
        return self._array(example, self.record.input(is_complex=np.iscomplexobj(example)))

    def output(self, item: Any) -> tuple[Value, Any]:
        entry = self.entry(item)
        return self.interpreter.read(entry), as_numpy(entry.data)

    def exported(self, item: Any) -> Any:
        if type(item) is not _Array or item._trace is not self.trace:
            return item
        return self.host.stand_in(np.asarray(item.entry.data), self.interpreter.read(item.entry))

    def imported(self, item: Any) -> Any:
        """A stand-in for a NumPy array, as JAX would take it."""
        if not is_live(item):
            return self.host.release(item, "")
        with set_current_trace(self.trace.outer):
            data = jax.numpy.array(bare(item))
        dtypes = [str(np.asarray(bare(item)).dtype)], str(data.dtype)
        value = self.host.value_of(item)
        self.interpreter.finite &= bool(np.isfinite(bare(item)).all())
        return self._array(data, in_dtype(self.record, "jax.array", value, ["moves"], dtypes, None))

    def callee(self, function: Any, follow: Callable[[Any], Any]) -> Any:
        if function is jax.device_get:
            return lambda tree: self.exported(tree) if type(tree) is _Array else function(tree)
        plain = function.__func__ if type(function) is MethodType else function
        kind = type(plain)
        module = plain.__globals__.get("__name__") if kind is FunctionType else kind.__module__
        is_theirs = package_of(module) in ("jax", "jaxlib")
        return partial(self._with_arrays, function) if is_theirs else None

    def _with_arrays(self, function: Any, /, *given: Any, **named: Any) -> Any:
        given, named = replaced(self.imported, (given, named))
        return function(*given, **named)


class _Trace(jax.core.Trace):  # type: ignore[misc]
    def __init__(self, front_end: FrontEnd) -> None:
        super().__init__()
        self.front_end = front_end
        self.outer: Any = None

    def stage_value(self, item: Any) -> Any:
        return item if type(item) is _Array else self.outer.stage_value(item)

    def process_primitive(self, primitive: Any, operands: Any, params: Any, /) -> Any:
        front_end = self.front_end
        entries = [front_end.entry(operand) for operand in operands]
        with set_current_trace(self.outer):
            result = primitive.bind(*(entry.data for entry in entries), **params)
            if all(entry.value is None for entry in entries):
                return result
            arrays = result if primitive.multiple_results else [result]
            avals = [jax.typeof(array) for array in arrays]
            step = Step(primitive, entries, params, avals, front_end.record.locator.here())
            made = front_end.interpreter.apply(step, effects=_has_effects(step, operands))
        results = [
            data if entry.value is None else _Array(self, entry._replace(data=data, aval=aval))
            for entry, data, aval in zip(made, arrays, avals, strict=True)
        ]
        return results if primitive.multiple_results else results[0]

    def _call(self, function: Any, operands: Any) -> Any:
        with set_current_trace(self):
            return function.call_wrapped(*operands)

    def process_call(self, _: Any, function: Any, operands: Any, params: Any, /) -> Any:
        return self._call(function, operands)

    def process_custom_jvp_call(self, _: Any, function: Any, *rest: Any, **options: Any) -> Any:
        return self._call(function, rest[-1])

    process_custom_vjp_call = process_custom_jvp_call


def _has_effects(step: Step, operands: Any) -> bool:
    if FORMULAS.get(step.primitive.name):
        return False
    avals = [jax.typeof(operand) for operand in operands]
    if not all(isinstance(aval, jax.core.ShapedArray) for aval in (*avals, *step.avals)):
        return True  # a mutable reference
    try:
        return bool(step.primitive.abstract_eval(*avals, **step.params)[1])
    except NotImplementedError:
        return True


class _Array(jax.core.Tracer):  # type: ignore[misc]
    """An array that depends on the input. After the call it is just its numbers."""

    __slots__ = ("entry",)

    def __init__(self, trace: _Trace, entry: Entry) -> None:
        super().__init__(trace, entry.aval)
        self.entry = entry

    def _released(self, why: str, *, shown: bool = False) -> Any:
        host = self._trace.front_end.host
        if not (shown and host.is_displaying()):
            host.stop(why)
        return self.entry.data

    def full_lower(self) -> Any:
        return self if self._trace.front_end.host.open else self.entry.data

    def block_until_ready(self) -> Any:
        return self

    __repr__, __str__, __format__ = AS_TEXT
    __bool__, __int__, __float__, __complex__ = AS_NUMBER
    __index__ = escape(operator.index, "an index depends on the values")
    __array__ = escape(sender("__array__"), "the values escape to an array that is not traced")
    item = escape(sender("item"), "the values escape to a Python number", shown=True)
    tolist = escape(sender("tolist"), "the values escape to a list", shown=True)

"""Calls of the primitives that a user has declared linear. They are run, but not followed."""

from typing import Any

import numpy as np

from matrices.linearity.tracing.fitting import is_numeric
from matrices.linearity.tracing.operations import Tracer, name_of
from matrices.linearity.tracing.record import Declared
from matrices.linearity.tracing.standins import bare, is_live, replaced, stand_ins
from matrices.linearity.trees import flattened, mapped


def call_declared(tracer: Tracer, function: Any, /, *given: Any, **named: Any) -> Any:
    """The record keeps the call, as a function of its traced arguments, for the tests."""
    held, name = stand_ins((given, named)), name_of(function).rpartition(".")[2]
    live = [item for item in held if is_live(item)]
    if not live:
        return tracer.opaque(name, function, given, named)
    before = {id(item): np.copy(item._data) for item in held}
    varying = {id(item): before[id(item)] for item in live}
    # Its other arguments may be written later, so the tests get copies.
    kept = mapped(lambda it: it.copy() if type(it) is np.ndarray else it, (given, named))

    def of_traced(arrays: list[Any]) -> Any:
        chosen = before | dict(zip(varying, arrays, strict=True))
        arguments, keywords = replaced(lambda item: np.copy(chosen[id(item)])[()], kept)
        return function(*arguments, **keywords)

    record = tracer.record
    operands = [tracer.value_of(item) for item in live]
    result = function(*bare(given), **bare(named))
    record.declared.append(Declared(name, of_traced, list(varying.values()), record.locator.here()))
    outputs = flattened(result)
    if not all(np.array_equal(item._data, before[id(item)], equal_nan=True) for item in held):
        tracer.stop(f"{name} writes to its argument, which a declared primitive may not")
    if not all(map(is_numeric, outputs)):
        tracer.stop(f"{name} does not return arrays of numbers")
        return result

    def traced(data: Any) -> Any:
        made = tracer.stand_in(data, record.linear(name, *operands))
        # The result may be a view of an argument, or a buffer that the primitive keeps.
        made._memory.exposed = True
        for item in held:
            item._memory.exposed |= isinstance(data, np.ndarray) and item._memory.holds(data)
        return made

    return mapped(traced, result)

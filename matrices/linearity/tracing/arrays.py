"""Running one call on stand-ins for its arrays, with the front ends of other libraries."""

import gc
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from types import CellType, FunctionType, MethodType
from typing import Any

import numpy as np

from logic.support.blocks import setting
from matrices.linearity.libraries import library_of
from matrices.linearity.tracing.fitting import is_numeric
from matrices.linearity.tracing.following import ACTIVE, HOOKS, twin_of
from matrices.linearity.tracing.guests import invited
from matrices.linearity.tracing.operations import Tracer
from matrices.linearity.tracing.places import is_ours
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.tracing.standins import KINDS, bare, replaced
from matrices.linearity.trees import flattened, mapped

_AT_ONCE = 64


def run(record: Record, function: Callable[[Any], Any], example: Any) -> list[Value]:
    tracer = Tracer(record)
    try:
        with setting(ACTIVE, tracer), ExitStack() as stack:
            tracer.guests = invited(tracer, stack)
            return _outputs(tracer, function, example)
    except BaseException as failure:
        traceback.clear_frames(failure.__traceback__)  # or their stand-ins would be sought
        raise
    finally:
        tracer.open, tracer.display = False, None
        _take_back(tracer)


def _outputs(tracer: Tracer, function: Any, example: Any) -> list[Value]:
    record = tracer.record
    argument = mapped(partial(_input, tracer), example)
    plain = getattr(function, "__func__", None)
    if type(plain) is FunctionType and is_ours(plain.__code__.co_filename):
        function = MethodType(twin_of(plain), function.__self__)  # it calls the user's
    outputs = flattened(HOOKS.callee(function)(argument))
    outputs = [output for output in outputs if output is not None] or outputs
    results = [_output(tracer, output) for output in outputs]
    for _, data in results:
        if not is_numeric(data):
            record.stop(f"the result is a {type(data).__name__}, which is not followed")
        elif not np.isfinite(data).all():
            record.stop("the result has an entry that is infinite, NaN or never written")
    if (record.watching or record.jitter) and outputs and not record.stops:
        record.numbers = np.concatenate([data for _, data in results], axis=None) + 0.0
    return [value for value, _ in results]


def _input(tracer: Tracer, data: Any) -> Any:
    for guest in tracer.guests:
        if guest.owns(data):
            return guest.input(data)
    if (library := library_of(data)) in ("torch", "jax"):
        tracer.stop(f"this release of {library} cannot be traced")
    return tracer.stand_in(data, tracer.record.input(is_complex=np.iscomplexobj(data)))


def _output(tracer: Tracer, item: Any) -> tuple[Value, Any]:
    for guest in tracer.guests:
        if guest.owns(item):
            return guest.output(item)
    data = bare(item)
    is_sparse = type(item) in KINDS and hasattr(data, "toarray")
    return tracer.value_of(item), data.toarray() if is_sparse else data


def _take_back(tracer: Tracer) -> None:
    """Where the function has kept a stand-in, in a cache for example, put its numbers."""
    left = [item for reference in tracer.made if (item := reference()) is not None]
    tracer.made.clear()

    def plain(item: Any) -> Any:
        return replaced(lambda it: it._data if it._tracer is tracer else it, item)

    # A search for a few finds the containers that hold the rest, or at any rate most of them.
    sought = left[:_AT_ONCE] + left[_AT_ONCE:][-_AT_ONCE:]
    holders = gc.get_referrers(*sought) if sought else []
    if tuples := [holder for holder in holders if isinstance(holder, tuple)][:_AT_ONCE]:
        holders += gc.get_referrers(*tuples)
    for holder in holders:
        if any(holder is ours for ours in (left, sought, holders, tuples)):
            continue
        if type(holder) is CellType:
            holder.cell_contents = plain(holder.cell_contents)
            continue
        if not isinstance(holder, list | deque | dict):
            holder = getattr(holder, "__dict__", None)
        if isinstance(holder, list | deque | dict):
            for key, item in list(
                holder.items() if isinstance(holder, dict) else enumerate(holder)
            ):
                if type(item) in KINDS or isinstance(item, tuple):
                    holder[key] = plain(item)

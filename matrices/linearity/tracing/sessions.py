"""The stand-ins of one traced call: making them, reading them, and letting their numbers go."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from matrices.linearity.tracing.fitting import is_numeric
from matrices.linearity.tracing.memory import Memory
from matrices.linearity.tracing.places import is_library
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.tracing.standins import (
    KINDS,
    Traced,
    TracedArray,
    TracedFunction,
    TracedNumber,
    is_live,
    replaced,
    stand_ins,
)


class Session:
    """Once it is no longer `open`, its stand-ins are just their numbers."""

    def __init__(self, record: Record) -> None:
        self.record, self.open = record, True
        self.made: list[weakref.ref[Traced]] = []
        # While the arguments of `print` or of a logger are made: that call, and its frame.
        self.display: tuple[weakref.ref[Any], FrameType] | None = None
        self.within = ""  # the library function that the user called, while it is followed

    def stand_in(self, data: Any, value: Value | None, memory: Memory | None = None) -> Traced:
        kind: type[Traced] = TracedFunction if callable(data) else Traced
        if isinstance(data, np.ndarray):
            kind = TracedArray
        elif is_numeric(data):
            kind = TracedNumber
        if self.record.jitter and value and value.sort in ("product", "nonlinear"):
            data = _jittered(data, self.record.jitter)
        made = kind(data, memory or Memory(self.record, data, value), self)  # type: ignore[arg-type]
        self.made.append(weakref.ref(made))
        return made

    def value_of(self, item: Any) -> Value:
        if type(item) in KINDS and item._tracer is self:
            return item._memory.read(item._data)  # type: ignore[no-any-return]
        item = self.own(item)
        return self.record.zero if is_numeric(item) and not np.any(item) else self.record.constant()

    def own(self, item: Any) -> Any:
        """A stand-in that another call has left behind is a constant to this one."""
        if type(item) not in KINDS or (item._tracer is self and self.open):
            return item
        return item._tracer.release(item, "the values escape to another traced call")

    def stop(self, why: str) -> None:
        if self.open:
            self.record.stop(why + f", inside {self.within}" * bool(self.within))

    def release(self, subject: Traced, why: str, *, for_display: bool = False) -> Any:
        """The numbers of a stand-in, for code that is not traced."""
        if for_display and self.is_displaying():
            return subject._data
        if is_live(subject):
            self.stop(why)
        subject._memory.exposed |= not for_display
        return subject._data

    def is_displaying(self) -> bool:
        """Whether the user's running line is making the arguments of `print` or of a logger."""
        shown = self.display and self.display[0]() and self.display[1]
        frames = self.record.locator.frames()
        own = (it for it in frames if it is shown or not is_library(it.f_code.co_filename))
        return bool(shown) and next(own, None) is shown

    def opaque(self, name: str, function: Any, given: Any, named: dict[str, Any]) -> Any:
        """A call of which nothing is known. The trace goes on, so as to find other faults."""
        held = [item for item in stand_ins((given, named)) if is_live(item)]
        live = [self.value_of(item) for item in held]
        why = f"{name} is not known to be linear"
        given, named = replaced(lambda item: item._tracer.release(item, why), (given, named))
        if not live:
            return function(*given, **named)
        value = self.record.nonlinear(self.within or name, *live)
        result = function(*given, **named)
        for item in held:
            if item._data is result:
                item._memory.value = value

        def traced(data: Any) -> Any:
            is_array = type(data) is np.ndarray or isinstance(data, np.generic | float)
            return self.stand_in(data, value) if is_array and type(data) not in KINDS else data

        return changed(traced, result)


def changed(change: Callable[[Any], Any], result: Any) -> Any:
    """A library's result, with each leaf but None changed."""
    kind = type(result)
    if kind is dict:
        return {key: changed(change, part) for key, part in result.items()}
    if kind in (tuple, list) or hasattr(kind, "_make"):
        return getattr(kind, "_make", kind)([changed(change, part) for part in result])
    return None if result is None else change(result)


def _jittered(data: Any, random: np.random.Generator) -> Any:
    if getattr(data, "dtype", np.dtype(int)).kind not in "fc":
        return data
    bits = random.uniform(-64, 64, data.shape) * np.finfo(data.dtype).eps
    return (data * (1 + bits)).astype(data.dtype)

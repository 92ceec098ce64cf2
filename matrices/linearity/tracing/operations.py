"""What stand-ins report to: it finds the rows of each operation, and applies one that fits."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from matrices.linearity.tracing.applying import Application
from matrices.linearity.tracing.fitting import Misfit, fit, is_numeric
from matrices.linearity.tracing.guests import Guest
from matrices.linearity.tracing.record import Record
from matrices.linearity.tracing.rows import Index, Row, parse_row, rows_under
from matrices.linearity.tracing.sessions import Session
from matrices.linearity.tracing.standins import (
    Traced,
    TracedArray,
    bare,
    is_live,
    replaced,
    sender,
    stand_ins,
)

INDEX = Index()
_CONVERSIONS = {id(it) for it in (np.array, np.asarray, np.asanyarray, np.ascontiguousarray)}
_POSITIONS = (int, slice, type(None), type(Ellipsis), np.int64)


def name_of(function: Any) -> str:
    if isinstance(holder := getattr(function, "__self__", None), np.ufunc):
        return f"{name_of(holder)}.{function.__name__}"
    named = function if hasattr(function, "__name__") else type(function)
    module = getattr(named, "__module__", None) or "numpy" * hasattr(np, named.__name__)
    public = [part for part in module.split(".") if part and not part.startswith("_")]
    return ".".join([*public[: 2 * (module != "builtins")], named.__name__])


class Tracer(Session):
    def __init__(self, record: Record) -> None:
        super().__init__(record)
        self.guests: list[Guest] = []

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any:
        if given and id(function) in _CONVERSIONS:
            for guest in self.guests:
                given = (guest.exported(given[0]), *given[1:])
        rows = _rows_of_ufunc(function) if type(function) is np.ufunc else INDEX.rows_of(function)
        return self.apply(rows, function, given, named)

    def operate(self, ufunc: np.ufunc, function: Any, *operands: Any) -> Any:
        return self.apply(_rows_of_ufunc(ufunc), function, operands, {})

    def method(self, name: str, subject: Any, /, *given: Any, **named: Any) -> Any:
        if name == "__getitem__" and type(subject) is TracedArray and self.open:
            index = given[0]
            if all(type(k) in _POSITIONS for k in (index if type(index) is tuple else given)):
                return self._entry(subject, index)
        data = bare(subject)
        if not is_numeric(data):
            rows = INDEX.rows_of(getattr(data, name))
        elif name == "view" and not (isinstance(data, np.ndarray) and data.size):
            rows = []  # it reads the bits anew, and there is no memory to tell by
        else:
            rows = rows_under("numpy.ndarray").get(name, [])
        return self.apply(rows, sender(name), (subject, *given), named, f"the method {name}")

    def _entry(self, subject: Traced, index: Any) -> Any:
        """The commonest operation in loops, taken without the table."""
        memory, found = subject._memory, subject._data[index]
        if isinstance(found, np.ndarray) and (memory.holds(found) or not found.size):
            return self.stand_in(found, None, memory)
        if memory.value is None:
            return found
        value = self.record.linear("indexing", memory.read(subject._data, index))
        return self.stand_in(found, value)

    def flat(self, subject: Traced, index: Any, *values: Any) -> Any:
        name = "__setitem__" if values else "__getitem__"

        def function(array: Any, *given: Any) -> Any:
            return getattr(array.flat, name)(*given)

        row = rows_under("numpy.ndarray")[name][0]._replace(name="numpy.ndarray.flat")
        return self.apply([row], function, (subject, index, *values), {})

    def apply(
        self,
        rows: Sequence[Row],
        function: Any,
        given: tuple[Any, ...],
        named: dict[str, Any],
        name: str = "",
    ) -> Any:
        held = stand_ins((given, named))
        if not self.open or any(item._tracer is not self for item in held):
            given, named = replaced(self.own, (given, named))
            held = stand_ins((given, named))
        # No buffer is needed until an array of NumPy's depends on the input.
        if not self.open or not (held or (self.made and rows and "fresh" in rows[0].flags)):
            return function(*given, **named)
        misfit = ""
        for row in rows:
            try:
                found = fit(row, given, named)
            except Misfit as reason:
                misfit = misfit or str(reason)
                continue
            if misfit and "pure" in row.flags:
                found = found._replace(row=row._replace(name=row.name + misfit))
            try:
                return Application(self, found, function, (given, named), held).result()
            except Exception as failure:
                # The function may catch it, and go a way that it would not go on other numbers.
                if any(map(is_live, held)):
                    self.stop(f"{row.name} raises {type(failure).__name__}")
                raise
        name = rows[0].name if rows else name or name_of(function)
        if name.endswith("item__"):
            name = "indexing" if "get" in name else "an assignment"
        return self.opaque(name + misfit, function, given, named)


@lru_cache(maxsize=512)
def _rows_of_ufunc(ufunc: np.ufunc) -> list[Row]:
    """A call that no row makes linear is still pure, unless the ufunc wraps a Python function."""
    inputs = " ".join(f"x{k}" for k in range(ufunc.nin))
    options = "out where dtype casting" * (ufunc.nout == 1)
    pure = parse_row(name_of(ufunc), f"{inputs} {options}; pure")
    return INDEX.rows_of(ufunc) + [pure] * any("O" not in types for types in ufunc.types)

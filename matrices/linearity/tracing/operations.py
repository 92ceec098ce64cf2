"""Doing a NumPy operation on stand-ins: run it on their numbers, and record what it is."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Sequence
from functools import partial
from types import FrameType
from typing import Any

import numpy as np

from matrices.linearity.tracing.fitting import (
    OUTPUTS,
    Fit,
    Misfit,
    dtypes_of,
    fit,
    is_numeric,
    rounding,
)
from matrices.linearity.tracing.guests import Guest
from matrices.linearity.tracing.memory import Memory, root_of
from matrices.linearity.tracing.places import is_library
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.tracing.rows import Index, Row, parse_row, rows_under
from matrices.linearity.tracing.standins import (
    KINDS,
    Traced,
    TracedArray,
    TracedFunction,
    TracedNumber,
    bare,
    contents,
    is_live,
    replaced,
    stand_ins,
)

INDEX = Index()
_COMPARISONS = {
    f"numpy.{name}"
    for name in [
        "less",
        "less_equal",
        "greater",
        "greater_equal",
        "equal",
        "not_equal",
        "maximum",
        "minimum",
        "fmax",
        "fmin",
        "clip",
        "ndarray.clip",
        "isclose",
        "allclose",
    ]
}
_CONVERSIONS = {id(it) for it in (np.array, np.asarray, np.asanyarray, np.ascontiguousarray)}
_POSITIONS = (int, slice, type(None), type(Ellipsis), np.int64)


def name_of(function: Any) -> str:
    if isinstance(holder := getattr(function, "__self__", None), np.ufunc):
        return f"{name_of(holder)}.{function.__name__}"
    named = function if hasattr(function, "__name__") else type(function)
    module = getattr(named, "__module__", None) or "numpy" * hasattr(np, named.__name__)
    public = [part for part in module.split(".") if part and not part.startswith("_")]
    return ".".join([*public[: 2 * (module != "builtins")], named.__name__])


class Tracer:
    """What stand-ins report to. Once it is no longer `open`, they are just their numbers."""

    def __init__(self, record: Record) -> None:
        self.record, self.open = record, True
        self.made: list[weakref.ref[Traced]] = []
        # While the arguments of `print` or of a logger are made: that call, and its frame.
        self.display: tuple[weakref.ref[Any], FrameType] | None = None
        self.within = ""  # the library function that the user called, while it is followed
        self.guests: list[Guest] = []

    def stand_in(self, data: Any, value: Value | None, memory: Memory | None = None) -> Traced:
        kind: type[Traced] = TracedArray
        if not isinstance(data, np.ndarray):
            kind = (
                TracedNumber if is_numeric(data) else TracedFunction if callable(data) else Traced
            )
        if self.record.jitter and value and value.sort in ("product", "nonlinear"):
            data = _jittered(data, self.record.jitter)
        made = kind(data, memory or Memory(self.record, data, value), self)
        self.made.append(weakref.ref(made))
        return made

    def value_of(self, item: Any) -> Value:
        if type(item) in KINDS and item._tracer is self:
            return item._memory.read(item._data)  # type: ignore[no-any-return]
        item = self._own(item)
        return self.record.zero if is_numeric(item) and not np.any(item) else self.record.constant()

    def stop(self, why: str) -> None:
        if self.open:
            self.record.stop(why + self._inside())

    def _inside(self) -> str:
        return f", inside {self.within}" if self.within else ""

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

    def _own(self, item: Any) -> Any:
        """A stand-in that another call has left behind is a constant to this one."""
        if type(item) not in KINDS or (item._tracer is self and self.open):
            return item
        return item._tracer.release(item, "the values escape to another traced call")

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any:
        if given and id(function) in _CONVERSIONS:
            for guest in self.guests:
                given = (guest.exported(given[0]), *given[1:])
        if type(function) is np.ufunc and not INDEX.rows_of(function):
            return self.apply([_pure_row(function)], function, given, named)
        return self.apply(INDEX.rows_of(function), function, given, named)

    def operate(self, ufunc: np.ufunc, function: Any, *operands: Any) -> Any:
        return self.apply(INDEX.rows_of(ufunc) or [_pure_row(ufunc)], function, operands, {})

    def method(self, name: str, subject: Any, /, *given: Any, **named: Any) -> Any:
        if name == "__getitem__" and type(subject) is TracedArray and self.open:
            index = given[0]
            if all(type(k) in _POSITIONS for k in (index if type(index) is tuple else given)):
                return self._entry(subject, index)
        data = bare(subject)
        rows = rows_under("numpy.ndarray").get(name, []) if is_numeric(data) else None
        if rows is None:
            rows = INDEX.rows_of(getattr(data, name))

        def function(subject: Any, *given: Any, **named: Any) -> Any:
            return getattr(subject, name)(*given, **named)

        function.__name__, function.__module__ = name, type(data).__name__
        return self.apply(rows, function, (subject, *given), named)

    def _entry(self, subject: Traced, index: Any) -> Any:
        """The commonest operation in loops, taken without the table."""
        memory, found = subject._memory, subject._data[index]
        if isinstance(found, np.ndarray):
            return self.stand_in(found, None, memory)
        if memory.value is None:
            return found
        return self.stand_in(found, self.record.linear("entry", memory.read(subject._data, index)))

    def flat(self, subject: Traced, index: Any, *values: Any) -> Any:
        name = "__setitem__" if values else "__getitem__"

        def function(array: Any, *given: Any) -> Any:
            return getattr(array.flat, name)(*given)

        row = rows_under("numpy.ndarray")[name][0]._replace(name="numpy.ndarray.flat")
        return self.apply([row], function, (subject, index, *values), {})

    def apply(
        self, rows: Sequence[Row], function: Any, given: tuple[Any, ...], named: dict[str, Any]
    ) -> Any:
        held = stand_ins((given, named))
        if not self.open or any(item._tracer is not self for item in held):
            given, named = replaced(self._own, (given, named))
            held = stand_ins((given, named))
        if not self.open:
            return function(*given, **named)
        # No buffer is needed until an array of NumPy's depends on the input.
        if not held and not (self.made and rows and "fresh" in rows[0].flags):
            return function(*given, **named)
        misfit = ""
        for row in rows:
            try:
                found = fit(row, given, named)
            except Misfit as reason:
                misfit = misfit or str(reason)
                continue
            try:
                return self._fitted(found, function, given, named, held)
            except Exception as failure:
                # The function may catch it, and go a way that it would not go on other numbers.
                if any(map(is_live, held)):
                    self.stop(f"{row.name} raises {type(failure).__name__}")
                raise
        name = rows[0].name if rows else name_of(function)
        return self.opaque(
            name.replace("numpy.ndarray.__", "").strip("_") + misfit, function, given, named
        )

    def opaque(self, name: str, function: Any, given: Any, named: dict[str, Any]) -> Any:
        """A call of which nothing is known. The trace goes on, so as to find other faults."""
        held = stand_ins((given, named))
        live = [self.value_of(item) for item in held if is_live(item) and item._tracer is self]
        why = f"{name} is not known to be linear"
        given, named = replaced(lambda item: item._tracer.release(item, why), (given, named))
        value = self.record.nonlinear(name, *live) if live else None
        result = function(*given, **named)
        if value is None:
            return result
        for item in held:  # it may have written to them
            if is_live(item) and item._data is result:
                item._memory.value = value
        return _mapped(lambda data: self.stand_in(data, value), result)

    def _fitted(
        self, found: Fit, function: Any, given: Any, named: dict[str, Any], held: list[Traced]
    ) -> Any:
        row, flags = found.row, found.row.flags
        if "pure" in flags:
            return self._pure(found, function, given, named, held)
        if "each" in flags:
            results = function(*bare(given), **bare(named))
            pairs = zip(
                given,
                [results] if len(given) == 1 and not isinstance(results, tuple | list) else results,
                strict=True,
            )
            each = [self._one_of(row, item, result) for item, result in pairs]
            return type(results)(each) if isinstance(results, tuple | list) else each[0]
        if any(parameter.written for parameter in row.parameters.values()):
            return self._overwrite(found, function, given, named)
        if "shape" in flags or not found.factors:
            if is_live(found.target):
                return self._into(found, function, given, named, None)
            return self._constant(row, function(*bare(given), **bare(named)), given, held)
        if "finite" in flags and not all(np.isfinite(data).all() for data in found.live):
            return self.opaque(f"{row.name} of infinity or NaN", function, given, named)
        if found.target is not None:
            return self._into(found, function, given, named, self._operands(found))
        if found.bound.get("where", True) is not True and "x" in "".join(found.bound)[:1]:
            return self.opaque(f"{row.name} with where= but no out=", function, given, named)
        return self._computed(found, function, given, named, held)

    def _one_of(self, row: Row, item: Any, result: Any) -> Any:
        held = stand_ins(item)
        if (view := self._view(row, result, held)) is not None:
            return view
        if not any(map(is_live, held)):
            return result
        return self.stand_in(
            result, self.record.linear(row.name, *map(self.value_of, contents(item)))
        )

    def _operands(self, found: Fit) -> list[list[Value]]:
        if found.row.name.endswith(".__getitem__"):
            subject = found.factors[0][0]
            return [[subject._memory.read(subject._data, bare(found.bound["index"]))]]
        return [[self.value_of(operand) for operand in factor] for factor in found.factors]

    def _value(self, found: Fit, operands: list[list[Value]], results: list[Any]) -> Value:
        """What the row makes of the operands, in the dtypes of these results."""
        record, name = self.record, found.row.name.replace("numpy.ndarray.__getitem__", "entries")
        dtypes = dtypes_of(results)
        if found.bound.get("dtype") is not None:
            dtypes.add(np.dtype(found.bound["dtype"]))
        by_ufunc = "subok" in found.row.parameters and "dtype" not in found.bound
        if fault := rounding(found, dtypes, by_ufunc=by_ufunc and found.target is None):
            return record.nonlinear(name + fault, *(v for factor in operands for v in factor))
        if len(operands) > 1:
            joined = (
                part[0] if len(part) == 1 else record.linear("array", *part) for part in operands
            )
            return record.product(name, *joined)
        to_real = any(dtype.kind != "c" for dtype in dtypes)
        if found.conjugated or (to_real and any(map(np.iscomplexobj, found.live))):
            return record.real_linear(name, *operands[0])
        return (
            record.add(*operands[0]) if name == "numpy.add" else record.linear(name, *operands[0])
        )

    def _computed(
        self, found: Fit, function: Any, given: Any, named: dict[str, Any], held: list[Traced]
    ) -> Any:
        row, record = found.row, self.record
        operands = self._operands(found)
        spoils = any(bare(v) for key, v in found.bound.items() if key.startswith("overwrite_"))
        result = function(*bare(given), **bare(named))
        if "object" in row.flags or spoils:
            for item in held:  # the result may be, or hold, the same memory
                item._memory.exposed = True
                if spoils and is_live(item):
                    spoilt = f"what {row.name} leaves in an array that it may overwrite"
                    item._memory.value = record.nonlinear(spoilt, self.value_of(item))
        if "object" in row.flags:
            return self.stand_in(result, self._value(found, operands, []))
        if row.results == "c":
            return result
        memories: dict[int, Memory] = {}

        def traced(data: Any, *, linear: bool) -> Any:
            if not spoils and (view := self._view(row, data, held)) is not None:
                return view
            if not is_numeric(data):
                self.stop(f"{row.name} gives a {type(data).__name__}, which is not followed")
                return data
            value = self._value(found, operands, [data])
            if not linear:
                value = record.nonlinear(f"this result of {row.name}", value)
            made = self.stand_in(data, value)
            if isinstance(data, np.ndarray):
                other = memories.setdefault(id(root_of(data)), made._memory)
                dense = made._memory.root.flags.forc or made._memory.root.base is None
                if spoils or not dense or other is not made._memory:
                    other.exposed = made._memory.exposed = True
            return made

        if not row.results:
            return _mapped(partial(traced, linear=True), result, every=True)
        parts = [
            part if sort == "c" else _mapped(partial(traced, linear=sort == "*"), part, every=True)
            for sort, part in zip(row.results, result, strict=False)
        ]
        return getattr(result, "_make", type(result))(
            [*parts, *result[len(parts) :]][: len(row.results)]
        )

    def _view(self, row: Row, data: Any, held: list[Traced]) -> Traced | None:
        """The stand-in for a result that lies in the memory of an argument."""
        if isinstance(data, np.ndarray):
            for item in held:
                if item._data is data:
                    return item
                if data.base is not None and item._memory.holds(data):
                    if not item._memory.admits(data):
                        why = f"{row.name} reads the memory in another way"
                        return self.stand_in(data, None, self._reinterpreted(item, why))
                    return self.stand_in(data, None, item._memory)
        return None

    def _reinterpreted(self, item: Traced, why: str) -> Memory:
        self.release(item, why)
        return item._memory

    def _constant(self, row: Row, result: Any, given: Any, held: list[Traced]) -> Any:
        """A result that does not depend on the input. It may yet be a buffer."""
        whole = any(np.asarray(item._data).dtype.kind in "iu" for item in held if is_live(item))

        def buffer(data: Any) -> Any:
            if "shape" not in row.flags and (view := self._view(row, data, held)) is not None:
                return view
            if type(data) is not np.ndarray or data.dtype.kind not in "fc" + "iu" * whole:
                return data
            others = (item for item in contents(given) if isinstance(bare(item), np.ndarray))
            if any(np.may_share_memory(data, bare(item)) for item in others):
                return data
            made = self.stand_in(data, None)
            made._memory.exposed = not made._memory.root.flags.owndata
            if row.name in ("numpy.empty", "numpy.empty_like"):
                data.fill(np.nan if data.dtype.kind in "fc" else 1)
                made._memory.constant = self.record.constant("an entry that was never written")
            elif "fresh" in row.flags and not row.name.startswith("numpy.zeros"):
                made._memory.constant = self.record.constant()
            return made

        if "object" in row.flags:
            for item in held:
                item._memory.exposed = True
        return _mapped(buffer, result)

    def _writable(self, found: Fit) -> Memory | None:
        target = found.target
        if type(target) is TracedArray and not target._memory.exposed:
            target._memory.open()
            return target._memory
        self.stop(
            "the values are written to an array that code outside the trace can reach"
            if type(target) is TracedArray
            else "the values are written to an array that was not made in the traced call"
        )
        if type(target) is TracedArray:
            target._memory.open()
            return target._memory
        return None

    def _into(
        self, found: Fit, function: Any, given: Any, named: Any, operands: list[list[Value]] | None
    ) -> Any:
        """A call with `out=`. Without operands, it writes constants."""
        memory, data = self._writable(found), bare(found.target)
        result = function(*bare(given), **bare(named))
        if operands is not None:
            value = self._value(found, operands, [data])
        elif "pure" in found.row.flags:
            value = self._nonlinear(found, given, named)
        else:
            value = self.record.constant() if data.any() else self.record.zero
        if memory is None:
            return self.stand_in(result, value)
        whole = found.bound.get("where", True) is True
        if memory.residue is not None and whole:
            memory.residue_of(data)[...] = 0
        if whole and data is memory.first:
            memory.value, memory.residue = value, None
        else:
            memory.write(data, [value])
        return found.target if result is data else result

    def _overwrite(self, found: Fit, function: Any, given: Any, named: dict[str, Any]) -> None:
        """Such as `a[index] = values`. The same call on the residue says which constants stay."""
        row, data = found.row, bare(found.target)
        if not found.factors and not is_live(found.target):
            function(*bare(given), **bare(named))
            if type(found.target) is TracedArray and not _all_zero(found):
                found.target._memory.constant = self.record.constant()
            return
        parts = [self.value_of(item) for item in contents(found.factors) if is_live(item)]
        memory = self._writable(found)
        function(*bare(given), **bare(named))
        if memory is None:
            return
        if parts and dtypes_of(found.live) != {data.dtype}:
            cast = found._replace(row=row._replace(name=f"a cast to {data.dtype}"))
            parts = [self._value(cast, [parts], [data])]
        elif parts and "moves" not in row.flags:
            parts = [self._value(found, [parts], [data])]
        index = found.bound.get("index") if row.name.endswith("__setitem__") else None
        whole = (
            row.name.endswith(".fill")
            or index is ...
            or (type(index) is slice and index == slice(None))
        )
        memory.write(data, parts, whole=whole)
        constants = not _all_zero(found)
        if constants:
            memory.constant = self.record.constant()
        if constants or memory.residue is not None:
            bound = {
                key: memory.residue_of(data)
                if row.parameters[key].written
                else replaced(_constant_part, item)
                for key, item in found.bound.items()
            }
            given, named = row.unbind(bound, named)
            function(*given, **named)

    def _pure(
        self, found: Fit, function: Any, given: Any, named: dict[str, Any], held: list[Traced]
    ) -> Any:
        if not any(map(is_live, held)):
            return self._constant(found.row, function(*bare(given), **bare(named)), given, held)
        if found.row.name in _COMPARISONS:
            self._compare(found)
        if found.target is not None:
            return self._into(found, function, given, named, None)
        value = self._nonlinear(found, given, named)
        result = function(*bare(given), **bare(named))
        for data in contents(result):
            for item in held:  # as `round` does with integers
                item._memory.exposed |= isinstance(data, np.ndarray) and item._memory.holds(data)
        return _mapped(lambda data: self.stand_in(data, value), result, every=True)

    def _nonlinear(self, found: Fit, given: Any, named: dict[str, Any]) -> Value:
        live = [self.value_of(item) for item in stand_ins((given, named)) if is_live(item)]
        name = found.row.name + self._inside() + "," * bool(self.within)
        return self.record.nonlinear(name, *live)

    def _compare(self, found: Fit) -> None:
        skipped = (*OUTPUTS, "where", "rtol", "atol", "equal_nan")
        first, *others = (bare(v) for key, v in found.bound.items() if key not in skipped)
        for other in filter(is_numeric, others):
            self.record.threshold(first, other)


def _jittered(data: Any, random: np.random.Generator) -> Any:
    if getattr(data, "dtype", np.dtype(int)).kind not in "fc":
        return data
    bits = random.choice([-4, -2, 2, 4], data.shape) * np.finfo(data.dtype).eps
    return (data * (1 + bits)).astype(data.dtype)


def _all_zero(found: Fit) -> bool:
    """Whether every constant among the operands is 0."""
    starred = [item for key, item in found.bound.items() if found.row.parameters[key].factor]
    return not any(np.any(bare(item)) for item in contents(starred) if not is_live(item))


def _constant_part(item: Traced) -> Any:
    return np.zeros_like(item._data) if is_live(item) else item._data


def _pure_row(ufunc: np.ufunc) -> Row:
    inputs = " ".join(f"x{k}" for k in range(ufunc.nin))
    options = "out where dtype casting" * (ufunc.nout == 1)
    return parse_row(name_of(ufunc), f"{inputs} {options}; pure")


def _mapped(change: Callable[[Any], Any], result: Any, *, every: bool = False) -> Any:
    """Changes the numbers in a result; with `every`, all that is not None."""
    kind = type(result)
    if kind is dict:
        return {key: _mapped(change, part, every=every) for key, part in result.items()}
    if kind in (tuple, list) or hasattr(kind, "_make"):
        parts = [_mapped(change, part, every=every) for part in result]
        return getattr(kind, "_make", kind)(parts)
    chosen = result is not None if every else isinstance(result, np.ndarray | np.generic | float)
    return change(result) if chosen and kind not in KINDS else result

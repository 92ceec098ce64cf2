"""One call that fits a row of the table: run it on the numbers, and record what it is."""

from functools import partial
from typing import Any

import numpy as np

from matrices.linearity.tracing.fitting import (
    OUTPUTS,
    Fit,
    dtypes_of,
    is_inert,
    is_numeric,
    rounding,
)
from matrices.linearity.tracing.memory import Memory, root_of
from matrices.linearity.tracing.record import Value
from matrices.linearity.tracing.sessions import Session, changed
from matrices.linearity.tracing.standins import (
    Traced,
    TracedArray,
    bare,
    contents,
    is_live,
    replaced,
)

_COMPARISONS = {
    *("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"),
    *("maximum", "minimum", "fmax", "fmin", "clip", "isclose", "allclose"),
}


class Application:
    """`held` has the stand-ins among the arguments."""

    def __init__(
        self,
        session: Session,
        found: Fit,
        function: Any,
        arguments: tuple[tuple[Any, ...], dict[str, Any]],
        held: list[Traced],
    ) -> None:
        self.session, self.record = session, session.record
        self.found, self.row, self.function = found, found.row, function
        (self.given, self.named), self.held = arguments, held
        self.live = [item for item in held if is_live(item)]

    def result(self) -> Any:
        found, flags = self.found, self.row.flags
        if "pure" in flags and self.live:
            return self._pure()
        if "each" in flags:
            return self._each()
        if any(parameter.written for parameter in self.row.parameters.values()):
            return self._overwrite()
        if "shape" in flags or not found.factors:
            return self._into(None) if is_live(found.target) else self._constant()
        operands = self._operands()
        if "finite" in flags and not self._is_finite(operands[0]):
            return self._opaque("")
        if found.target is not None:
            return self._into(operands)
        if "entrywise" in flags and found.bound.get("where", True) is not True:
            return self._opaque(" with where= but no out=")
        return self._computed(operands)

    def _run(self) -> Any:
        return self.function(*map(bare, self.given), **bare(self.named))

    def _opaque(self, detail: str) -> Any:
        return self.session.opaque(self.row.name + detail, self.function, self.given, self.named)

    def _is_finite(self, operands: list[Value]) -> bool:
        """On every input: a linear value is, if it is on this one."""
        bent = any(operand.bent for operand in operands)
        return not bent and all(np.isfinite(data).all() for data in self.found.live)

    def _operands(self) -> list[list[Value]]:
        if self.row.name.endswith(".__getitem__"):
            subject = self.found.factors[0][0]
            return [[subject._memory.read(subject._data, bare(self.found.bound["index"]))]]
        return [list(map(self.session.value_of, factor)) for factor in self.found.factors]

    def _value(self, operands: list[list[Value]], results: list[Any], name: str = "") -> Value:
        """What the row makes of the operands, in the dtypes of these results."""
        found, record = self.found, self.record
        name = name or self.row.name.replace("numpy.ndarray.__getitem__", "indexing")
        dtypes = dtypes_of(results)
        if found.bound.get("dtype") is not None:
            dtypes.add(np.dtype(found.bound["dtype"]))
        if fault := rounding(found, dtypes):
            return record.nonlinear(name + fault, *(v for factor in operands for v in factor))
        if len(operands) > 1:
            joined = (it[0] if len(it) == 1 else record.linear("array", *it) for it in operands)
            operands = [[record.product(name, *joined)]]
        terms, to_real = operands[0], any(dtype.kind != "c" for dtype in dtypes)
        if "conjugates" in self.row.flags and len(terms) == 1 and not to_real:
            return record.conjugate(name, terms[0])
        if len(found.factors) > 1 and terms[0].sort == "product":
            return terms[0]
        if name == "numpy.add" and (record.real or not to_real):
            return record.add(*terms)
        return (record.real_linear if found.conjugated or to_real else record.linear)(name, *terms)

    def _computed(self, operands: list[list[Value]]) -> Any:
        row, bound = self.row, self.found.bound
        spoils = any(bare(item) for key, item in bound.items() if key.startswith("overwrite_"))
        result = self._run()
        if "object" in row.flags or spoils:
            for item in self.held:  # the result may be, or hold, the same memory
                item._memory.exposed = True
                if spoils and is_live(item):
                    spoilt = f"what {row.name} leaves in an array that it may overwrite"
                    item._memory.value = self.record.nonlinear(spoilt, self.session.value_of(item))
        if "object" in row.flags:
            return self.session.stand_in(result, self._value(operands, []))
        traced = partial(self._traced, operands, {}, spoils)
        if len(row.results) < 2:
            return result if row.results == "c" else changed(partial(traced, "*"), result)
        parts = [
            part if sort == "c" else changed(partial(traced, sort), part)
            for sort, part in zip(row.results.ljust(len(result), "n"), result, strict=False)
        ]
        return getattr(result, "_make", type(result))(parts)

    def _traced(
        self,
        operands: list[list[Value]],
        memories: dict[int, Memory],
        spoils: bool,
        sort: str,
        data: Any,
    ) -> Any:
        if not spoils and (view := self._view(data, self.held)) is not None:
            return view
        if not is_numeric(data):
            self.session.stop(f"{self.row.name} gives a {type(data).__name__}")
            return data
        value = self._value(operands, [data])
        if sort == "n":
            value = self.record.nonlinear(f"this result of {self.row.name}", value)
        made = self.session.stand_in(data, value)
        if isinstance(data, np.ndarray):
            root = root_of(data)
            other = memories.setdefault(id(root), made._memory)
            if spoils or other is not made._memory or not (root.flags.forc or root.base is None):
                other.exposed = made._memory.exposed = True
        return made

    def _view(self, data: Any, held: list[Traced]) -> Traced | None:
        """The stand-in for a result that lies in the memory of an argument."""
        for item in held if isinstance(data, np.ndarray) else ():
            if item._data is data:
                return item
            if data.base is not None and item._memory.holds(data):
                if not item._memory.admits(data):
                    self.session.release(item, f"{self.row.name} reads the memory in another way")
                if data.dtype != item._data.dtype:
                    item._memory.parted = self.record.locator.here()
                return self.session.stand_in(data, None, item._memory)
        return None

    def _each(self) -> Any:
        results = self._run()
        several = isinstance(results, tuple | list)
        each = []
        for argument, data in zip(self.given, results if several else [results], strict=True):
            items = contents(argument)
            made = self._view(data, [item for item in self.held if item is argument])
            if made is None and any(map(is_live, items)):
                value = self.record.linear(self.row.name, *map(self.session.value_of, items))
                made = self.session.stand_in(data, value)
            each.append(data if made is None else made)
        return type(results)(each) if several else each[0]

    def _constant(self) -> Any:
        """A result that does not depend on the input. It may yet be a buffer."""
        result = self._run()
        arguments = contents(bare((self.given, self.named)))
        if "object" in self.row.flags:
            for item in self.held:
                item._memory.exposed = True
        # An object of another class may keep the array that it gives.
        ours = all(is_numeric(item) or is_inert(item) for item in arguments)
        return changed(partial(self._buffer, arguments, ours), result)

    def _buffer(self, arguments: list[Any], ours: bool, data: Any) -> Any:
        row = self.row
        if "shape" not in row.flags and (view := self._view(data, self.held)) is not None:
            return view
        whole = any(np.asarray(item._data).dtype.kind in "iu" for item in self.live)
        if type(data) is not np.ndarray or data.dtype.kind not in "fc" + "iu" * whole:
            return data
        if any(np.may_share_memory(data, it) for it in arguments if isinstance(it, np.ndarray)):
            return data
        made = self.session.stand_in(data, None)
        made._memory.exposed = not (ours and made._memory.root.flags.owndata)
        if row.name in ("numpy.empty", "numpy.empty_like"):
            data.fill(np.nan if data.dtype.kind in "fc" else 1)
            made._memory.constant = self.record.constant("an entry that was never written")
        elif "fresh" in row.flags and not row.name.startswith("numpy.zeros"):
            made._memory.constant = self.record.constant()
        return made

    def _writable(self) -> Memory | None:
        target = self.found.target
        if type(target) is not TracedArray:
            self.session.stop("the values are written to an array that the call did not make")
            return None
        if target._memory.exposed:
            self.session.stop("this writes to an array that code outside the trace can reach")
        target._memory.open()
        return target._memory

    def _into(self, operands: list[list[Value]] | None, value: Value | None = None) -> Any:
        """A call with `out=`. With neither operands nor a value, it writes constants."""
        target = self.found.target
        memory, data = self._writable(), bare(target)
        result, where = self._run(), bare(self.found.bound.get("where", True))
        if operands is not None:
            value = self._value(operands, [data])
        elif value is None:
            written = where if "entrywise" in self.row.flags else True
            value = self.record.constant() if data.any(where=written) else self.record.zero
        if memory is None:
            return self.session.stand_in(result, value)
        whole = where is True
        if whole and data is memory.first:
            memory.value, memory.residue = value, None
        else:
            memory.write(data, [value])
            if whole and memory.residue is not None:
                memory.residue_of(data)[...] = 0
        return target if result is data else result

    def _overwrite(self) -> None:
        """Such as `a[index] = values`. The same call on the residue says which constants stay."""
        found, row, data = self.found, self.row, bare(self.found.target)
        sources = contents([it for key, it in found.bound.items() if row.parameters[key].factor])
        constants = any(np.any(bare(item)) for item in sources if not is_live(item))
        parts = [self.session.value_of(item) for item in sources if is_live(item)]
        memory = self._writable() if parts or is_live(found.target) else None
        self._run()
        if constants and type(found.target) is TracedArray:
            found.target._memory.constant = self.record.constant()
        if memory is None:
            return
        if parts and dtypes_of(found.live) != {data.dtype}:
            parts = [self._value([parts], [data], f"a cast to {data.dtype}")]
        elif parts and "moves" not in row.flags:
            parts = [self._value([parts], [data])]
        index = found.bound["index"] if row.name.endswith("__setitem__") else None
        everywhere = index is ... or (type(index) is slice and index == slice(None))
        memory.write(data, parts, whole=everywhere or row.name.endswith(".fill"))
        if constants or memory.residue is not None:
            residue = memory.residue_of(data)
            bound = {
                key: residue if row.parameters[key].written else replaced(_constant_part, item)
                for key, item in found.bound.items()
            }
            given, named = row.unbind(bound, self.named)
            self.function(*given, **named)

    def _pure(self) -> Any:
        session, bound = self.session, self.found.bound
        if self.row.name.rpartition(".")[2] in _COMPARISONS:
            skipped = (*OUTPUTS, "where", "rtol", "atol", "equal_nan")
            first, *others = (bare(item) for key, item in bound.items() if key not in skipped)
            for other in filter(is_numeric, others):
                self.record.threshold(first, other)
        name = f"{self.row.name}, inside {session.within}," if session.within else self.row.name
        value = self.record.nonlinear(name, *map(session.value_of, self.live))
        if self.found.target is not None:
            return self._into(None, value)
        result = self._run()
        for data in contents(result):
            for item in self.held:  # as `round` does with integers
                item._memory.exposed |= isinstance(data, np.ndarray) and item._memory.holds(data)
        return changed(lambda data: session.stand_in(data, value), result)


def _constant_part(item: Traced) -> Any:
    return np.zeros_like(item._data) if is_live(item) else item._data

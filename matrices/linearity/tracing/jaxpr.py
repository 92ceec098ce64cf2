"""Recording JAX's primitives, and the jaxprs inside `jit`, `scan`, `cond` and their like.

Constants are computed, since they choose branches and may be zero. What depends on the input is
computed only when the record is watching for thresholds.
"""

import sys
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import jax
import numpy as np
from jax.extend.core import Literal

from matrices.linearity.tracing import lax
from matrices.linearity.tracing.formulas import (
    Formula,
    Operands,
    combined,
    formulas_of,
    in_dtype,
)
from matrices.linearity.tracing.places import Place, is_library, place_of
from matrices.linearity.tracing.record import Record, Value

FORMULAS = formulas_of(lax.TABLE)
_OPTIONS = set(lax.OPTIONS.split())
_UNROLLED = 32  # the steps of a scan after which one step may stand for the rest


class Entry(NamedTuple):
    """An array: `value` plus the constants in `residue`. Without a value it is just its `data`."""

    data: Any
    aval: Any = None
    value: Value | None = None
    residue: Any = None
    constant: Value | None = None  # what an error calls the residue


class Step(NamedTuple):
    """A primitive at work. `avals` are the shapes and dtypes of its results."""

    primitive: Any
    entries: Sequence[Entry]
    params: dict[str, Any]
    avals: Sequence[Any]
    place: Place | None

    def run(self, arrays: Sequence[Any]) -> list[Any]:
        primitive = self.primitive
        results = primitive.bind(*arrays, **primitive.get_bind_params(self.params))
        return list(results) if primitive.multiple_results else [results]


def _is_live(entry: Entry) -> bool:
    return entry.value is not None


def _is_zero(data: Any) -> bool:
    return not np.any(np.asarray(data))


@cache
def _name_of(primitive: Any) -> str:
    """A user's primitive may have the name of one of JAX's, and must not get its row."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("jax.")]
    known = any(id(primitive) in map(id, vars(module).values()) for module in modules if module)
    return str(primitive.name if known else f"{primitive.name} (not JAX's own)")


class Interpreter:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.finite = True  # whether no linear step has met infinity, NaN or a division by 0
        self._places: dict[int, tuple[Place | None, Any]] = {}

    def read(self, entry: Entry, place: Place | None = None) -> Value:
        if entry.value is None:
            return self.record.zero if _is_zero(entry.data) else self.record.constant(place=place)
        if entry.constant is None:
            return entry.value
        return self.record.add(entry.value, entry.constant, place=entry.constant.place)

    def run(self, jaxpr: Any, entries: Sequence[Entry], place: Place | None) -> list[Entry]:
        constants, jaxpr = getattr(jaxpr, "consts", ()), getattr(jaxpr, "jaxpr", jaxpr)
        if any(isinstance(constant, jax.core.Tracer) for constant in constants):
            self.record.stop("a compiled function holds on to a traced array", place)
        known: dict[Any, Entry] = dict(zip(jaxpr.constvars, map(Entry, constants), strict=True))
        known.update(zip(jaxpr.invars, entries, strict=True))

        def entry(atom: Any) -> Entry:
            if isinstance(atom, Literal):
                return Entry(np.asarray(atom.val, atom.aval.dtype))
            return known[atom]

        for equation in jaxpr.eqns:
            operands, avals = map(entry, equation.invars), [it.aval for it in equation.outvars]
            here = self._place(equation) or place
            step = Step(equation.primitive, list(operands), equation.params, avals, here)
            results = self.apply(step, effects=bool(equation.effects))
            known.update(zip(equation.outvars, results, strict=True))
        return [entry(atom) for atom in jaxpr.outvars]

    def _place(self, equation: Any) -> Place | None:
        if id(equation) not in self._places:
            place, traceback = None, equation.source_info.traceback
            for code, offset in zip(*traceback.raw_frames() if traceback else (), strict=True):
                if not is_library(code.co_filename):
                    place = place_of(code, offset)
                # Further out is whoever first called a function whose jaxpr is now cached.
                if place or code.co_name.startswith("trace_to_jaxpr"):
                    break
            self._places[id(equation)] = place, equation
        return self._places[id(equation)][0]

    def apply(self, step: Step, *, effects: bool = False) -> list[Entry]:
        name, entries = _name_of(step.primitive), step.entries
        if name == "debug_print":
            return []
        if not effects and not any(map(_is_live, entries)):
            return [Entry(data) for data in step.run([entry.data for entry in entries])]
        if name in lax.CALLS:
            return self.run(step.params[lax.CALLS[name]], entries, step.place)
        if name in lax.IDENTITIES:
            return list(entries)
        if name in ("scan", "while", "cond", "custom_linear_solve"):
            return list(getattr(self, f"_{name}")(step))
        if effects:
            self.record.stop(f"jax.{name} has an effect that is not followed", step.place)
        elif (answer := self._finiteness(name, entries)) is not None:
            return [Entry(np.full(step.avals[0].shape, answer))]
        misfit = None
        for formula in FORMULAS.get(name, ()):
            items = _named(formula, entries)
            varying = [key for key, part in items.items() if any(map(_is_live, part))]
            options = {key: item for key, item in step.params.items() if item is not None}
            options |= {k: items[k][0].data for k in formula.conditions if items.get(k)}
            if (misfit := formula.misfit(varying, options, _OPTIONS)) is None:
                return self._fitted(step, formula, items)
        for left, right in lax.COMPARISONS.get(name, ()):
            self.record.threshold(entries[left].data, entries[right].data, step.place)
        return self._unknown(step, f"jax.{name}{misfit or ''}", compute=not effects)

    def _finiteness(self, name: str, entries: Sequence[Entry]) -> bool | None:
        """The answer of a test for NaN or infinity, if that is what this is."""
        if not self.finite or name not in ("eq", "ne", "is_finite"):
            return None
        if self.read(entries[0]).bent:
            return None
        if name == "is_finite":
            return True
        left, right = entries
        if left is right or (not _is_live(right) and np.isinf(right.data).all()):
            return (name == "eq") == (left is right)
        return None

    def _data(self, step: Step) -> list[Any]:
        arrays = [entry.data for entry in step.entries]
        if self.record.watching and all(array is not None for array in arrays):
            return step.run(arrays)
        return [None] * len(step.avals)

    def _unknown(self, step: Step, name: str, *, compute: bool = True) -> list[Entry]:
        live = [self.read(entry) for entry in step.entries if _is_live(entry)]
        value = self.record.nonlinear(
            name, *live or self.record.inputs, place=step.place, may_raise=False
        )
        if compute or not self.record.watching:
            arrays = self._data(step)
        else:
            arrays = [np.zeros(aval.shape, aval.dtype) for aval in step.avals]
        return [Entry(data, aval, value) for data, aval in zip(arrays, step.avals, strict=True)]

    def _fitted(self, step: Step, formula: Formula, items: dict[str, list[Entry]]) -> list[Entry]:
        record, place, key = self.record, step.place, step.primitive.name
        name, moves = f"jax.{key.replace('-', '_')}", "moves" in formula.flags
        if key == "select_n":  # a case that is nowhere taken has no part in it
            condition = np.asarray(items["condition"][0].data)
            if condition.dtype == bool:
                items["cases"] = [items["cases"][int(k)] for k in np.unique(condition)]
        operands = [entry for key in formula.operands for entry in items[key]]
        for entry in step.entries:
            if self.finite and not _is_live(entry):
                data = np.asarray(entry.data)
                self.finite = bool(np.isfinite(data).all() and (key != "div" or data.all()))
        self.finite &= "solve" not in key

        def read(entry: Entry) -> Value:
            # Moved constants are followed entry by entry, so that those overwritten are forgotten.
            return (entry.value or record.zero) if moves else self.read(entry, place)

        value = combined(record, name, formula.terms(0), Operands(items, _is_live, read), place)
        dtypes = {str(entry.aval.dtype) for entry in operands if _is_live(entry)}
        stored = dtypes, str(step.avals[0].dtype)
        value = in_dtype(record, name, value, formula.flags, stored, place)
        fills = "fills" in formula.flags and "FILL" in str(step.params["mode"])
        residues: list[Any] = [None] * len(step.avals)
        if moves and (fills or not value.live or any(map(_has_constants, operands))):
            residues = step.run([_constant_part(entry) for entry in step.entries])
        if not value.live:
            return [Entry(residue) for residue in residues]
        earlier = next((entry.constant for entry in operands if entry.constant), None)
        results = []
        for data, aval, residue in zip(self._data(step), step.avals, residues, strict=True):
            if residue is None or _is_zero(residue):
                results.append(Entry(data, aval, value))
            else:
                self.finite &= bool(np.isfinite(residue).all())
                constant = earlier or record.constant(place=place)
                results.append(Entry(data, aval, value, residue, constant))
        return results

    def _custom_linear_solve(self, step: Step) -> list[Entry]:
        lengths, entries = step.params["const_lengths"], step.entries
        start = lengths.matvec + lengths.vecmat
        operands = [*entries[start : start + lengths.solve], *entries[sum(lengths) :]]
        return self.run(step.params["jaxprs"].solve, operands, step.place)

    def _steered(self, step: Step, what: str, test: Entry) -> list[Entry]:
        if any(jaxpr.effects for jaxpr in jax.extend.core.jaxprs_in_params(step.params)):
            self.record.stop(f"{what} has an effect that is not followed", step.place)
        value = self.record.nonlinear(what, self.read(test), place=step.place)
        pairs = zip(self._data(step), step.avals, strict=True)
        return [Entry(data, aval, value) for data, aval in pairs]

    def _cond(self, step: Step) -> list[Entry]:
        (index, *operands), branches = step.entries, step.params["branches"]
        if _is_live(index):
            return self._steered(step, "a branch that depends on the values", index)
        chosen = int(index.data) if 0 <= int(index.data) < len(branches) else -1
        return self.run(branches[chosen], operands, step.place)

    def _while(self, step: Step) -> list[Entry]:
        params = step.params
        tested, used, carry = _cut(step.entries, params["cond_nconsts"], params["body_nconsts"])
        while True:
            (test,) = self.run(params["cond_jaxpr"], [*tested, *carry], step.place)
            if _is_live(test) or np.ndim(test.data):
                test = next(filter(_is_live, [test, *step.entries]))
                return self._steered(step, "a loop whose length depends on the values", test)
            if not test.data:
                return carry
            carry = self.run(params["body_jaxpr"], [*used, *carry], step.place)

    def _scan(self, step: Step) -> list[Entry]:
        params, place = step.params, step.place
        count, length = params["num_carry"], params["length"]
        fixed, carry, sequences = _cut(step.entries, params["num_consts"], count)
        sliced = [self._slicer(entry) for entry in sequences]
        rows: list[list[Entry]] = []
        for k in range(length)[:: -1 if params["reverse"] else 1]:
            before = [*carry, *(piece(k) for piece in sliced)]
            results = self.run(params["jaxpr"], [*fixed, *before], place)
            carry, row = _cut(results, count)
            rows.append(row)
            alike = all(_is_live(it) and not it.constant for it in (*before, *results))
            if alike and _UNROLLED <= len(rows) < length:
                return self._by_induction(step, carry, rows)
        rows = rows[::-1] if params["reverse"] else rows
        stacks = [
            self._stacked([row[k] for row in rows], aval, place)
            for k, aval in enumerate(step.avals[count:])
        ]
        return [*carry, *stacks]

    def _by_induction(self, step: Step, carry: list[Entry], rows: list[list[Entry]]) -> list[Entry]:
        """No constant changes from step to step, so each further step is recorded as this one."""
        state = list(map(self.read, carry))
        columns = [[self.read(row[k], step.place) for row in rows] for k in range(len(rows[0]))]
        parts = [state] * len(carry) + [[*state, *column] for column in columns]
        return [
            Entry(data, aval, self.record.linear("jax.scan", *part, place=step.place))
            for data, aval, part in zip(self._data(step), step.avals, parts, strict=True)
        ]

    def _slicer(self, entry: Entry) -> Any:
        data = entry.data
        if isinstance(getattr(data, "dtype", None), np.dtype):  # random keys are not
            data = np.asarray(data)
        if not _is_live(entry):
            return lambda k: Entry(data[k])
        aval = jax.ShapeDtypeStruct(entry.aval.shape[1:], entry.aval.dtype)
        value = self.read(entry)
        return lambda k: Entry(None if data is None else data[k], aval, value)

    def _stacked(self, entries: list[Entry], aval: Any, place: Place | None) -> Entry:
        arrays = [entry.data for entry in entries]
        data = None
        if not entries:
            data = np.zeros(aval.shape, aval.dtype)
        elif all(array is not None for array in arrays):
            data = (np if isinstance(aval.dtype, np.dtype) else jax.numpy).stack(arrays)
        if not any(map(_is_live, entries)):
            return Entry(data)
        values = [self.read(entry, place) for entry in entries]
        return Entry(data, aval, self.record.linear("jax.stack", *values, place=place))


def _cut(entries: Sequence[Entry], *counts: int) -> list[list[Entry]]:
    parts, rest = [], list(entries)
    for count in counts:
        parts.append(rest[:count])
        rest = rest[count:]
    return [*parts, rest]


def _named(formula: Formula, entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    counts = (len(entries) if key[0] == "*" else 1 for key in formula.positions)
    names = [key.lstrip("*") for key in formula.positions]
    return dict(zip([*names, "further operand"], _cut(entries, *counts), strict=True))


def _has_constants(entry: Entry) -> bool:
    return entry.constant is not None if _is_live(entry) else not _is_zero(entry.data)


def _constant_part(entry: Entry) -> Any:
    if not _is_live(entry):
        return entry.data
    return np.zeros(entry.aval.shape, entry.aval.dtype) if entry.residue is None else entry.residue

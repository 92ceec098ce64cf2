"""Doing one of PyTorch's operators: run it, and record what it is."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import torch

from matrices.linearity.libraries import as_numpy
from matrices.linearity.tracing import aten
from matrices.linearity.tracing.formulas import Formula, Operands, combined, formulas_of, in_dtype
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.tracing.storages import Storages, is_whole, is_zero, storage_of

FORMULAS = formulas_of(aten.TABLE)
_OPTIONS, _VIEWS, _PURE = (set(text.split()) for text in (aten.OPTIONS, aten.VIEWS, aten.PURE))
_PARTS = ("_conj", "view_as_real", "view_as_complex", "view")
_RESIZES = ("resize", "resize_as", "set", "_resize_output")
_AS_WRITTEN = {"_to_copy": "to", "convolution": "conv", "_local_scalar_dense": "item"}


class Operator(NamedTuple):
    """What the schema and the tags of an operator say."""

    key: str
    name: str
    defaults: dict[str, Any]
    written: list[str]
    is_view: bool
    is_pure: bool
    is_random: bool


@cache
def described(function: Any) -> Operator:
    schema, tags = function._schema, {tag.name for tag in function.tags}
    library, _, key = schema.name.partition("::")
    key = (
        (key if key.endswith("__") else key.removesuffix("_")) if library == "aten" else schema.name
    )
    is_view = function.is_view or key in _VIEWS or ("inplace_view" in tags and key not in _RESIZES)
    return Operator(
        key,
        f"torch.{_AS_WRITTEN.get(key, key).lstrip('_')}" if library == "aten" else key,
        {argument.name: argument.default_value for argument in schema.arguments},
        [it.name for it in schema.arguments if it.alias_info and it.alias_info.is_write],
        is_view=is_view and library == "aten",
        is_pure=library == "aten" and (key in _PURE or bool(tags & {"pointwise", "reduction"})),
        is_random="nondeterministic_seeded" in tags and "attention" not in key,
    )


def listed(argument: Any) -> list[Any]:
    items = argument if isinstance(argument, list | tuple) else [argument]
    return [item for item in items if item is not None]


def dtype_name(tensor: Any) -> str:
    return str(tensor.dtype).removeprefix("torch.")


class Call(NamedTuple):
    function: Any
    operator: Operator
    bound: dict[str, Any]
    positional: int

    def run(self, change: Callable[[str, Any], Any] = lambda _, item: item) -> Any:
        pairs = [(key, change(key, item)) for key, item in self.bound.items()]
        given = [item for _, item in pairs[: self.positional]]
        return self.function(*given, **dict(pairs[self.positional :]))

    def targets(self) -> list[Any]:
        return [item for key in self.operator.written for item in listed(self.bound.get(key))]


class Dispatcher:
    def __init__(self, record: Record) -> None:
        self.record, self.storages = record, Storages(record)
        self.seen: set[int] = set()  # the storages that operators have been given
        self.seeded: set[int] = set()  # the generators that the call itself has given a seed

    def apply(self, function: Any, given: Any, named: dict[str, Any]) -> Any:
        operator = described(function)
        bound = dict(zip(operator.defaults, given, strict=False)) | named
        call = Call(function, operator, bound, len(given))
        live = {
            key: found
            for key, argument in bound.items()
            if (found := list(filter(self.storages.is_live, listed(argument))))
        }
        tensors = [tensor for part in live.values() for tensor in part]
        self.seen.update(id(storage_of(tensor)) for tensor in tensors)
        generator = bound.get("generator") or torch.default_generator
        if (
            operator.is_random
            and self.record.inputs
            and (live or generator._cdata not in self.seeded)
        ):
            # Like a nonlinear value it is harmless until it is used: new layers draw weights.
            drawn = f"{operator.name}, which is random,"
            value = self.record.nonlinear(drawn, self.record.inputs[0], may_raise=False)
            return self._written(call, lambda *_: value)
        if "::" in operator.key and not operator.key.startswith(("profiler::", "prim::")):
            self.record.stop(f"{operator.name} is not known to be linear")
        if not live:
            return self._constant(call)
        if operator.is_view and live.keys() <= {"self", "input", "values"}:
            return self._view(call, tensors[0])
        varying = live.keys() - (set(operator.written) - {"self"})
        if not varying:  # a constant is written with out=
            return self._written(call, lambda result, _: self._fixed(result))
        misfit = None
        options = {
            key: item
            for key, item in bound.items()
            if isinstance(item, torch.Tensor) or item is not None
            if key not in operator.written and not _is_default(item, operator.defaults[key])
        }
        for formula in FORMULAS.get(operator.key, ()):
            if (misfit := formula.misfit(varying, options, _OPTIONS)) is not None:
                continue
            if "finite" in formula.flags and not all(map(self.storages.is_finite, tensors)):
                misfit = " of what may be infinite or NaN"
                continue
            return self._fitted(call, formula, [it for key in varying for it in live[key]])
        return self._not_linear(call, operator.name + (misfit or ""), tensors)

    def _constant(self, call: Call) -> Any:
        result = call.run()
        if "empty" in call.operator.key and result.layout is torch.strided:
            # Memory that happens to hold zeros must not pass for a buffer of zeros.
            result.fill_(torch.nan if result.is_floating_point() or result.is_complex() else 1)
        return result

    def _fixed(self, result: Any) -> Value:
        return self.record.zero if is_zero(result) else self.record.constant()

    def _view(self, call: Call, source: Any) -> Any:
        result, storage = call.run(), storage_of(source)
        if call.operator.key in _PARTS and (result.dtype != source.dtype or result.is_conj()):
            self.storages.open(source).viewed = self.record.locator.here()
        if "indices" not in call.operator.key:
            if any(storage_of(part) is not storage for part in listed(result)):
                self.record.stop(f"{call.operator.name} is not followed")
            elif result is not source and any(it.layout != source.layout for it in listed(result)):
                contents = self.storages.open(source)
                if contents.residue is not None:
                    self.record.stop("a constant is left among the entries of a sparse tensor")
        return result

    def _not_linear(self, call: Call, name: str, tensors: list[Any]) -> Any:
        record, operator = self.record, call.operator
        for key in aten.COMPARISONS.get(operator.key, ()):
            if (other := call.bound.get(key, operator.defaults.get(key))) is not None:
                sides = call.bound["self"], other
                record.threshold(*(map(as_numpy, sides) if record.watching else sides))
        integers = not all(it.is_floating_point() or it.is_complex() for it in tensors)
        value = record.nonlinear(name, *map(self.storages.read, tensors), may_raise=integers)
        if not operator.is_pure and operator.key != "_local_scalar_dense":
            record.stop(f"{name} is not known to be linear")
        return self._written(call, lambda *_: value)

    def _fitted(self, call: Call, formula: Formula, tensors: list[Any]) -> Any:
        record, storages, name = self.record, self.storages, call.operator.name
        if formula.results == [[["0"]]] and not call.operator.written:
            return self._constant(call)
        items = {key: listed(call.bound.get(key)) for key in formula.operands}
        if call.operator.key == "where":
            items = _chosen(items, call.bound["condition"])
        operands = [item for part in items.values() for item in part]
        sparse = any(getattr(it, "layout", torch.strided) != torch.strided for it in operands)
        # Moved constants are followed entry by entry, so that those overwritten are forgotten.
        moves = "moves" in formula.flags and not sparse and call.operator.written in ([], ["self"])
        read = storages.live_part if moves else storages.read
        values = [
            None
            if terms == [["0"]]
            else combined(record, name, terms, Operands(items, storages.is_live, read), None)
            for terms in formula.results
        ]
        dtypes = {dtype_name(it) for it in operands if any(it is other for other in tensors)}

        def value_of(result: Any, position: int) -> Value:
            if (value := values[min(position, len(values) - 1)]) is None:
                return self._fixed(result)
            return in_dtype(record, name, value, formula.flags, (dtypes, dtype_name(result)), None)

        offsets = moves and any(map(self._has_constants, operands))
        return self._written(
            call, value_of, partial(self._move, call, formula) if offsets else None
        )

    def _has_constants(self, item: Any) -> bool:
        contents = self.storages.find(item)
        return not is_zero(item) if contents is None else contents.residue is not None

    def _move(self, call: Call, formula: Formula) -> Any:
        """What the call makes of the constants alone."""

        def part(key: str, argument: Any) -> Any:
            if key not in formula.operands and key not in call.operator.written:
                return argument
            if isinstance(argument, list | tuple):
                return list(map(self.storages.constant_part, argument))
            found = self.storages.constant_part(argument)
            return found.clone() if key in call.operator.written else found

        return call.run(part)

    def _written(
        self,
        call: Call,
        value_of: Callable[[Any, int], Value],
        constants_of: Callable[[], Any] | None = None,
    ) -> Any:
        """Runs the call, and gives each tensor that it makes or overwrites its value."""
        storages, targets = self.storages, call.targets()
        constants = constants_of and constants_of()
        sizes = [None if is_whole(it) else storage_of(it).nbytes() for it in targets]
        for target, size in zip(targets, sizes, strict=True):
            if size is not None:
                storages.open(target)
        result = call.run()
        for position, (target, size) in enumerate(zip(targets, sizes, strict=True)):
            storages.note_write(target)
            if target.layout != torch.strided or size not in (None, storage_of(target).nbytes()):
                self.record.stop(f"what {call.operator.name} writes is not followed")
                storages.hold(target, value_of(target, position))
            else:
                self._store(target, value_of(target, position), constants, whole=size is None)
        made = result if isinstance(result, list | tuple) else [result]
        for position, part in enumerate(made):
            if part is None or any(part is it for it in targets):
                continue
            arguments = (it for argument in call.bound.values() for it in listed(argument))
            storage = storage_of(part)
            if storage is None or any(storage_of(it) is storage for it in arguments):
                if not storages.is_live(part):
                    self.record.stop(f"the values escape through {call.operator.name}")
            else:
                self._store(part, value_of(part, position), constants, whole=True)
        return result

    def _store(self, tensor: Any, value: Value, constants: Any, *, whole: bool) -> None:
        storages = self.storages
        if whole and not value.live:
            storages.forget(tensor)
            return
        earlier = storages.find(tensor)
        if whole:
            contents = storages.hold(tensor, value)
            value = storages.across(tensor, contents, value)
        else:
            contents = storages.open(tensor)
            if not value.live and value is not self.record.zero:
                value, constants = self.record.zero, tensor
            value = storages.across(tensor, contents, value)
            kept = contents.value
            if tensor.dtype != contents.dtype:  # a part of an entry is left, even beside zeros
                kept = storages.across(tensor, contents, kept)
            value = self.record.linear("assign", kept, value)
        contents.value = value
        if constants is not None or contents.residue is not None:
            contents.constant = earlier.constant if earlier else None
            if contents.residue is None:
                contents.residue = storage_of(tensor).clone().fill_(0)
            part = storages.constant_part(tensor)
            part.zero_() if constants is None else part.copy_(constants)
            storages.leave(contents, contents.residue)
        if not value.live:
            storages.forget(tensor)


def _is_default(item: Any, default: Any) -> bool:
    return default is not None and not isinstance(item, torch.Tensor) and item == default


def _chosen(items: dict[str, list[Any]], condition: Any) -> dict[str, list[Any]]:
    """A side of `where` that is nowhere taken has no part in it."""
    taken = {"self": condition.any(), "other": not condition.all()}
    return {key: part for key, part in items.items() if taken[key]}

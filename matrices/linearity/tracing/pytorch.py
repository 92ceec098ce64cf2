"""The front end for PyTorch.

A dispatch mode hears of each operator. A function mode sees the calls that may go round the
operators, such as `tolist`: one that is given a traced tensor, and passes it to no operator, ends
the proof unless it is known to be harmless.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from traceback import walk_stack
from types import BuiltinMethodType
from typing import Any

import numpy as np
import torch
from torch.overrides import TorchFunctionMode
from torch.utils._python_dispatch import TorchDispatchMode

from matrices.linearity.libraries import as_numpy
from matrices.linearity.tracing import aten
from matrices.linearity.tracing.dispatching import (
    FORMULAS,
    Dispatcher,
    described,
    dtype_name,
    listed,
)
from matrices.linearity.tracing.formulas import Operands, combined, in_dtype
from matrices.linearity.tracing.guests import Guest
from matrices.linearity.tracing.places import is_library, place_of
from matrices.linearity.tracing.record import Value
from matrices.linearity.tracing.sessions import Session
from matrices.linearity.tracing.standins import KINDS, bare, contents, is_live, replaced, stand_ins
from matrices.linearity.tracing.storages import storage_of

_DESCRIPTIONS, _ESCAPES = set(aten.DESCRIPTIONS.split()), set(aten.ESCAPES.split())
_SHOWN = {"__repr__", "__format__", "item", "__float__", "__int__", "tolist", "numpy"}
_BUILDERS = {"tensor", "as_tensor", "asarray", "new_tensor"}
_INDEXERS = {"__getitem__", "__setitem__", "tensor_split"}
_FROM_NUMPY = (
    *(torch.from_numpy, torch.tensor, torch.as_tensor, torch.asarray),
    *(torch.Tensor, torch.FloatTensor, torch.DoubleTensor),
)
_COMPOSITE = torch._C.DispatchKey.CompositeImplicitAutograd
_HOOKS = ("_forward_hooks", "_forward_pre_hooks", "_backward_hooks", "_backward_pre_hooks")


class FrontEnd(Guest):
    def __init__(self, host: Session) -> None:
        self.host, self.record = host, host.record
        self.dispatcher = Dispatcher(host.record)
        self.storages = self.dispatcher.storages
        self.busy = False  # while the operators that run are our own

    @contextmanager
    def listening(self) -> Iterator[None]:
        earlier, caller = threading.getprofile(), threading.get_ident()

        def started(*_: Any) -> None:  # the modes are deaf to other threads
            sys.setprofile(earlier)
            if self.storages:
                frames = (frame for frame, _ in walk_stack(sys._current_frames()[caller]))
                own = (it for it in frames if not is_library(it.f_code.co_filename))
                place = next((place_of(it.f_code, it.f_lasti) for it in own), None)
                self.record.stop("a thread is started, and what it does is not followed", place)

        threading.setprofile(started)
        try:
            with _Operators(self), _Functions(self):
                yield
        finally:
            threading.setprofile(earlier)

    @contextmanager
    def aside(self) -> Iterator[None]:
        before, self.busy = self.busy, True
        try:
            yield
        finally:
            self.busy = before

    def owns(self, item: Any) -> bool:
        return issubclass(type(item), torch.Tensor)

    def input(self, example: Any) -> Any:
        with self.aside():
            tensor = example.detach().clone().requires_grad_(example.requires_grad)
            self.storages.hold(tensor, self.record.input(is_complex=tensor.is_complex()))
        return tensor

    def output(self, item: Any) -> tuple[Value, Any]:
        with self.aside():
            return self.storages.read(item), as_numpy(item.clone())

    def exported(self, item: Any) -> Any:
        with self.aside():
            live = self.owns(item) and self.storages.is_live(item)
        return self._as_array(item) if live else item

    def _as_array(self, tensor: Any, **named: Any) -> Any:
        with self.aside():
            if not self.storages.is_live(tensor):
                return tensor.numpy(**named)
            alone = not self.storages.is_exposed(tensor) and tensor.is_contiguous()
            made = self.host.stand_in(tensor.numpy(**named), self.storages.read(tensor))
            self.storages.lend(tensor, made._memory, alone=alone)
        return made

    def callee(self, function: Any, follow: Callable[[Any], Any]) -> Any:
        if any(function is other for other in _FROM_NUMPY):
            return partial(self._from_numpy, function)
        if type(function) is BuiltinMethodType and function.__name__ == "numpy":
            holder = function.__self__
            return partial(self._as_array, holder) if self.owns(holder) else None
        if function is torch.manual_seed:
            self.dispatcher.seeded.add(torch.default_generator._cdata)
        elif type(function) is BuiltinMethodType and function.__name__ == "manual_seed":
            self.dispatcher.seeded.add(getattr(function.__self__, "_cdata", 0))
        if not issubclass(type(function), torch.nn.Module) or not _is_plain(function):
            return None
        if getattr(function.forward, "__func__", None) is not torch.nn.Sequential.forward:
            return follow(function.forward)

        def in_turn(input: Any) -> Any:
            for layer in function:
                input = follow(layer)(input)
            return input

        return in_turn

    def _from_numpy(self, function: Any, /, *given: Any, **named: Any) -> Any:
        data: Any = given[0] if len(given) == 1 else None
        is_size = isinstance(function, type) and not isinstance(data, np.ndarray | list)
        if is_size or stand_ins(named) or not any(map(is_live, stand_ins(data))):
            return self.host.opaque(f"torch.{function.__name__}", function, given, named)
        with self.aside():
            result = function(bare(data), **named)
            if type(data) in KINDS and not storage_of(result).resizable():
                self.storages.borrow(result, data._memory)
            return self._built(function.__name__, result, data)

    def _built(self, name: str, result: Any, data: Any) -> Any:
        """A tensor that has been made from arrays, or from a list of numbers and tensors."""
        items, name = contents(data), f"torch.{name}"
        values = [
            self.storages.read(item) if self.owns(item) else self.host.value_of(item)
            for item in items
        ]
        dtypes = {dtype_name(it) for it, value in zip(items, values, strict=True) if value.live}
        value = self.record.linear(name, *values)
        stored = dtypes, dtype_name(result)
        self.storages.hold(result, in_dtype(self.record, name, value, ["moves"], stored, None))
        return result

    def call(self, function: Any, given: Any, named: Any, proceed: Callable[[], Any]) -> Any:
        """One of PyTorch's Python functions, methods or attributes."""
        name = getattr(function, "__name__", "")
        if name in ("__get__", "__set__"):
            name = getattr(function.__self__, "__name__", "")
        if name in _DESCRIPTIONS:
            return proceed()
        if stand_ins((given, named)):
            given, named = replaced(self.imported, (given, named))
            proceed = partial(function, *given, **named)
        with self.aside():
            live = list(filter(self.storages.is_live, contents((given, named))))
            if name in _ESCAPES and not live:
                self.storages.expose(given[0])
        if not live:
            return proceed()
        with self.aside():
            if name in _SHOWN and self.host.is_displaying():
                return proceed()
            data = given[-1] if name in _BUILDERS and given else None
            if type(data) in (list, tuple) and any(map(self.storages.is_live, contents(data))):
                return self._built(name, proceed(), data)
            if name in aten.CONVOLUTIONS.split() and all(it.is_complex() for it in live):
                return self._convolved(name, given, named, proceed)
            if name == "isfinite" and self.storages.is_finite(live[0]):
                return proceed()
            if name in _ESCAPES or name in ("__repr__", "__format__"):
                self.record.stop(f"the values escape through {name.strip('_')}")
                return proceed()
            if name in _INDEXERS and any(map(self.storages.is_live, contents(given[1:2]))):
                self.record.stop("an index depends on the values")
        if name == "__bool__":
            self.record.stop("a branch depends on the values")
        return self._watched(name, live, proceed)

    def _convolved(self, name: str, given: Any, named: Any, proceed: Callable[[], Any]) -> Any:
        bound = dict(zip(("input", "weight", "bias"), given, strict=False)) | named
        (formula,), storages = FORMULAS["convolution"], self.storages
        items = {key: listed(bound.get(key)) for key in formula.operands}
        operands = Operands(items, storages.is_live, storages.read)
        value = combined(self.record, f"torch.{name}", formula.terms(0), operands, None)
        storages.hold(result := proceed(), value)
        return result

    def imported(self, item: Any) -> Any:
        if not is_live(item):
            return self.host.release(item, "")
        with self.aside():
            return self._built("tensor", torch.tensor(item._data), item)

    def _watched(self, name: str, live: list[Any], proceed: Callable[[], Any]) -> Any:
        with self.aside():
            storages = [storage_of(tensor) for tensor in live]
        outer, self.dispatcher.seen = self.dispatcher.seen, set()
        try:
            result = proceed()
        except Exception as failure:
            # The function may catch it, and go a way that it would not go on other numbers.
            self.record.stop(f"torch.{name} raises {type(failure).__name__}")
            raise
        finally:
            seen = self.dispatcher.seen
            self.dispatcher.seen = outer | seen
        returned = set(map(id, contents(result)))
        for tensor, storage in zip(live, storages, strict=True):
            if id(storage) not in seen and id(tensor) not in returned:
                self.record.stop(f"torch.{name} is not known to be linear")
        return result


def _is_plain(module: Any) -> bool:
    """Whether calling the module only calls its `forward`."""
    kind, base, scope = type(module), torch.nn.Module, torch.nn.modules.module
    hooked = any(getattr(module, name) or getattr(scope, f"_global{name}") for name in _HOOKS)
    usual = kind.__call__ is base.__call__ and kind._call_impl is base._call_impl
    return usual and not hooked and module._compiled_call_impl is None


class _Operators(TorchDispatchMode):  # type: ignore[misc]
    def __init__(self, front_end: FrontEnd) -> None:
        super().__init__()
        self.front_end = front_end

    @classmethod
    def _should_skip_dynamo(cls) -> bool:
        return False  # or PyTorch would import its compiler, which takes seconds

    def __torch_dispatch__(
        self, function: Any, kinds: Any, given: Any = (), named: Any = None
    ) -> Any:
        front_end, named = self.front_end, named or {}
        if front_end.busy:
            return function(*given, **named)
        if any(kind.__torch_dispatch__ is not torch.Tensor.__torch_dispatch__ for kind in kinds):
            return NotImplemented  # the subclass goes first, and we hear what it does
        if described(function).key not in FORMULAS and _is_composite(function):
            with self:  # in inference mode, operators arrive before they are taken apart
                return function._op_dk(_COMPOSITE, *given, **named)
        with front_end.aside():
            return front_end.dispatcher.apply(function, given, named)


def _is_composite(function: Any) -> bool:
    name = function.name()
    has_kernel = torch._C._dispatch_has_kernel_for_dispatch_key
    return bool(torch._C._dispatch_has_kernel(name) and has_kernel(name, _COMPOSITE))


class _Functions(TorchFunctionMode):  # type: ignore[misc]
    def __init__(self, front_end: FrontEnd) -> None:
        super().__init__()
        self.front_end = front_end

    def __torch_function__(
        self, function: Any, kinds: Any, given: Any = (), named: Any = None
    ) -> Any:
        named = named or {}
        if self.front_end.busy:
            return function(*given, **named)
        if function in (torch.autograd.grad, torch.autograd.backward, torch.Tensor.backward):
            with self:  # these call the user's own `backward` methods and hooks
                return torch.overrides.redispatch_function(function, kinds, given, named)
        return self.front_end.call(function, given, named, partial(function, *given, **named))

"""The memory behind traced tensors. Views share it, so a write through one is seen by all."""

import weakref
from typing import Any

import torch

from matrices.linearity.tracing.memory import Memory
from matrices.linearity.tracing.places import Place
from matrices.linearity.tracing.record import Record, Value

_COMPRESSED = (torch.sparse_csr, torch.sparse_csc, torch.sparse_bsr, torch.sparse_bsc)


class Contents:
    """What a storage holds: `value`, plus the constants in `residue`, a storage of its size."""

    __slots__ = ("constant", "dtype", "reference", "residue", "value", "viewed")

    def __init__(self, value: Value, dtype: Any, reference: Any) -> None:
        self.value, self.dtype, self.reference = value, dtype, reference
        self.residue: Any = None
        self.constant: Value | None = None  # what an error calls the residue
        self.viewed: Place | None = None  # where it was last conjugated, or split into parts


def storage_of(item: Any) -> Any:
    """None for what has no memory of its own kind. That of a sparse tensor holds its entries."""
    if not isinstance(item, torch.Tensor):
        return None
    try:
        item = torch.func.debug_unwrap(item)
        if item.layout is not torch.strided:
            item = item.values() if item.layout in _COMPRESSED else item._values()
        return item.untyped_storage()
    except (RuntimeError, ValueError):
        return None


def is_whole(tensor: Any) -> bool:
    """Whether writing all of it overwrites all of its storage."""
    if tensor.layout is not torch.strided:
        return False
    return bool(tensor.is_contiguous() and tensor.nbytes == tensor.untyped_storage().nbytes())


def is_zero(constant: Any) -> bool:
    if not isinstance(constant, torch.Tensor):
        return bool(constant == 0)
    return constant.layout is torch.strided and not constant.any()


class Storages:
    """The storages that depend on the input. One is forgotten when PyTorch frees it."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self._live: dict[int, Contents] = {}
        self._exposed: dict[int, Any] = {}
        # Memory that is shared with just one traced array, by the id of the storage: that from
        # NumPy, and that given to NumPy, with the value that it had. Either side may write to
        # it, so long as the other is not read again.
        self.borrowed: dict[int, tuple[Any, Memory]] = {}
        self._lent: dict[int, tuple[Any, Memory, Value | None]] = {}

    def __bool__(self) -> bool:
        return bool(self._live)

    def find(self, item: Any) -> Contents | None:
        if (storage := storage_of(item)) is None:
            return None
        found = self._live.get(id(storage))
        if found is None and not storage.resizable() and self._overlaps(storage):
            self.record.stop("the values are reached through memory that is shared with a tensor")
        return found

    def is_live(self, item: Any) -> bool:
        return self.find(item) is not None

    def _overlaps(self, storage: Any) -> bool:
        if storage.device.type == "meta":
            return False
        start, end = storage.data_ptr(), storage.data_ptr() + storage.nbytes()
        others = (contents.reference() for contents in list(self._live.values()))
        spans = ((it.data_ptr(), it.nbytes()) for it in others if it is not None)
        return any(first < end and start < first + size for first, size in spans)

    def hold(self, tensor: Any, value: Value) -> Contents:
        """All of the tensor's storage now has this value."""
        storage, live = storage_of(tensor), self._live
        key = id(storage)
        reference = weakref.ref(storage, lambda _: live.pop(key, None))
        live[key] = Contents(value, tensor.dtype, reference)
        return live[key]

    def forget(self, tensor: Any) -> None:
        self._live.pop(id(storage_of(tensor)), None)

    def expose(self, tensor: Any) -> None:
        """Code that is not traced can now reach its memory."""
        storage = storage_of(tensor)
        self._exposed[id(storage)] = storage

    def is_exposed(self, tensor: Any) -> bool:
        # PyTorch will not resize memory that it shares with NumPy or another library.
        storage = storage_of(tensor)
        return id(storage) in self._exposed or not storage.resizable()

    def borrow(self, tensor: Any, memory: Memory) -> None:
        self.borrowed = {key: it for key, it in self.borrowed.items() if it[1] is not memory}
        if not memory.exposed:
            self.borrowed[id(storage_of(tensor))] = storage_of(tensor), memory
        memory.exposed = True

    def lend(self, tensor: Any, memory: Memory, *, alone: bool) -> None:
        storage = storage_of(tensor)
        self.borrowed.pop(id(storage), None)
        if alone:
            self._lent[id(storage)] = storage, memory, memory.value
        elif id(storage) in self._lent:
            self._lent[id(storage)][1].exposed = True
        memory.exposed = not alone

    def note_write(self, tensor: Any) -> None:
        key, record = id(storage_of(tensor)), self.record
        if key in self.borrowed and key not in self._exposed:
            stale = "what a tensor has written to the memory of an array"
            self.borrowed[key][1].value = record.nonlinear(stale, *record.inputs)
        elif self.is_exposed(tensor):
            record.stop("the values are written to memory that is shared outside PyTorch")

    def is_finite(self, tensor: Any) -> bool:
        """On every input, in exact arithmetic."""
        return not self.live_part(tensor).bent and bool(tensor.isfinite().all())

    def read(self, item: Any) -> Value:
        record = self.record
        if (contents := self.find(item)) is None:
            return record.zero if is_zero(item) else record.constant()
        value = self.live_part(item)
        if contents.constant is None or is_zero(self.constant_part(item)):
            return value
        return record.add(value, contents.constant, place=contents.constant.place)

    def live_part(self, item: Any) -> Value:
        contents = self.find(item)
        lent = self._lent and self._lent.get(id(storage_of(item)))
        if lent and lent[1].value is not lent[2]:
            why = "an array writes to the memory of a tensor that is still in use"
            self.record.stop(why, lent[1].value.place if lent[1].value else None)
        return self.record.zero if contents is None else self.across(item, contents, contents.value)

    def across(self, view: Any, contents: Contents, value: Value) -> Value:
        """The value on its way into or out of the storage, through a view of it."""
        if view.dtype == contents.dtype and not view.is_conj():
            return value
        record, place = self.record, contents.viewed
        if view.dtype.to_real() != contents.dtype.to_real():
            return record.nonlinear(f"a view of the bits as {view.dtype}", value, place=place)
        name = "torch.conj" if view.is_conj() else "a view of the real and imaginary parts"
        return record.real_linear(name, value, place=place)

    def constant_part(self, item: Any) -> Any:
        """The tensor as it would be if the input were 0. A view of the residue, if there is one."""
        if (contents := self.find(item)) is None:
            return item
        if contents.residue is None:
            return torch.zeros_like(item)
        part = torch.empty(0, dtype=item.dtype, device=item.device)
        return part.set_(contents.residue, item.storage_offset(), item.shape, item.stride())

    def open(self, tensor: Any) -> Contents:
        """Before a write to a part of a storage: the constants in it become the residue."""
        if (contents := self.find(tensor)) is None:
            contents = self.hold(tensor, self.record.zero)
            self.leave(contents, storage_of(tensor).clone())
        return contents

    def leave(self, contents: Contents, residue: Any) -> None:
        """These constants are left in the storage. If it had none, this line is to blame."""
        entries = torch.empty(0, dtype=contents.dtype, device=residue.device).set_(residue)
        if entries.any():
            contents.residue = residue
            contents.constant = contents.constant or self.record.constant()
        else:
            contents.residue = contents.constant = None

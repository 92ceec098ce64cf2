"""The memory behind traced arrays. Views share it, so a write through one is seen by all."""

from typing import Any

import numpy as np
from numpy.lib.array_utils import byte_bounds
from numpy.typing import NDArray

from matrices.linearity.tracing.places import Place
from matrices.linearity.tracing.record import Record, Value


class Memory:
    """One allocation, whose contents are `value` plus the constants in `residue`.

    `value` is None until something that depends on the input is written. The residue tells a
    buffer of ones that has been filled from one in which a one is left. Memory that is `exposed`
    can be reached by code that is not traced, so a traced write to it cannot be followed.
    """

    __slots__ = ("constant", "exposed", "first", "parted", "record", "residue", "root", "value")

    def __init__(self, record: Record, first: Any, value: Value | None) -> None:
        self.record, self.first, self.value = record, first, value
        self.root = root_of(first)
        self.residue: NDArray[Any] | None = None
        self.constant: Value | None = None  # what an error calls the residue
        self.exposed = False
        self.parted: Place | None = None  # where a view such as `.real` was last taken

    def holds(self, array: NDArray[Any]) -> bool:
        return isinstance(self.root, np.ndarray) and np.may_share_memory(array, self.root)

    def admits(self, view: NDArray[Any]) -> bool:
        """Whether each entry of a view is an entry of the first array, or a part of one."""
        if view.dtype != self.first.dtype and view.real.dtype != self.first.real.dtype:
            return False
        (low, high), (start, end) = byte_bounds(view), byte_bounds(self.first)
        # Half an entry along, a complex view would pair each imaginary part with a real one.
        step = min(view.itemsize, self.first.itemsize)
        aligned = not any(distance % step for distance in (low - start, *view.strides))
        return aligned and start <= low and high <= end

    def read(self, data: Any, index: Any = ...) -> Value:
        """The value of an array in this memory, of which only `data[index]` will be used."""
        record, value = self.record, self.value
        if value is None:
            return (self.constant or record.constant()) if np.any(data) else record.zero
        if data is not self.first:
            if data.dtype == self.first.dtype:
                value = record.linear("view", value)
            else:
                value = record.real_linear("a real or imaginary part", value, place=self.parted)
        if self.residue is not None and self.residue_of(data)[index].any():
            assert self.constant is not None
            return record.add(value, self.constant, place=self.constant.place)
        return value

    def open(self) -> None:
        """Before a write that has to be followed: what is there becomes the residue."""
        if self.value is None:
            self.value = self.record.zero
            if self.first.any():
                self.constant = self.constant or self.record.constant()
                self.residue = self.root.ravel("K").copy()

    def write(self, data: NDArray[Any], parts: list[Value], *, whole: bool = False) -> None:
        """`whole` says that every entry of `data` is overwritten."""
        assert self.value is not None
        kept = [] if whole and data is self.first else [self.value]
        same = data.dtype == self.first.dtype
        self.value = (self.record.linear if same else self.record.real_linear)(
            "assign", *kept, *parts
        )

    def residue_of(self, view: NDArray[Any]) -> NDArray[Any]:
        """The same view of the residue."""
        if self.residue is None:
            self.residue = np.zeros(self.root.size, self.root.dtype)
        offset = _address(view) - _address(self.root) if view.size else 0
        return np.ndarray(view.shape, view.dtype, self.residue, offset, view.strides)


def root_of(data: Any) -> Any:
    """The array that owns the memory of this one."""
    root = data
    while isinstance(data, np.ndarray) or hasattr(data, "__array_interface__"):
        root = data if isinstance(data, np.ndarray) else root
        data = getattr(data, "base", None)
    return root


def _address(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])

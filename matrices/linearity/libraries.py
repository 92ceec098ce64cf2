"""The arrays of NumPy, PyTorch and JAX. A library is used only if the user has imported it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from logic.errors import Error
from matrices.matrix.tensors import is_a

Array: TypeAlias = NDArray[Any]
Library: TypeAlias = Literal["numpy", "torch", "jax", "python"]


class Format(NamedTuple):
    """Of floating-point numbers; the coarser one is the greater."""

    eps: float
    max: float
    smallest_subnormal: float

    @classmethod
    def of(cls, dtype: Any) -> "Format":
        limits = np.finfo(dtype)
        return cls(float(limits.eps), float(limits.max), float(limits.smallest_subnormal))


# NumPy lacks this dtype, so its numbers are held as singles.
BFLOAT16 = Format(2.0**-7, 2.0**127, 2.0**-126)


def is_bfloat16(dtype: Any) -> bool:
    return dtype is not None and "bfloat16" in str(dtype)


def in_bfloat16(values: Array) -> Array:
    return (values.astype(np.float32).view(np.uint32) & 0xFFFF0000).view(np.float32)


def library_of(item: Any) -> Library | None:
    """Whose array or number it is."""
    if isinstance(item, np.ndarray | np.generic):
        return "numpy"
    if isinstance(item, int | float | complex):
        return "python"
    if is_a(item, "torch", "Tensor"):
        return "torch"
    return "jax" if is_a(item, "jax", "Array") else None


def as_numpy(item: Any) -> Array:
    """The numbers of any dense or sparse array. They may share its memory."""
    if is_a(item, "torch", "Tensor"):
        item = item.detach().to_dense()
        item = (item.float() if is_bfloat16(item.dtype) else item).numpy(force=True)
    elif hasattr(item, "todense"):
        item = item.todense()
    array = np.asarray(item)
    foreign = array.dtype.kind == "V" and is_bfloat16(array.dtype)
    return array.astype(np.float32) if foreign else array


def in_library(array: Array, library: Library, like: Any) -> Any:
    """The array with the type, dtype and device of the example."""
    if library == "torch":
        tensor = sys.modules["torch"].from_numpy(array).to(like.device, like.dtype)
        return tensor.requires_grad_() if like.requires_grad else tensor
    if library == "jax":
        return sys.modules["jax"].device_put(array.astype(like.dtype, copy=False))
    return array.item() if library == "python" else array


def copied(item: Any) -> Any:
    """So that a function which writes to an argument spoils neither it nor the next call."""
    if isinstance(item, np.ndarray):
        return item.copy("K")
    return item.clone() if is_a(item, "torch", "Tensor") else item


def module_of(function: Any) -> Any:
    """The PyTorch module that the function is, or is a method of; or None."""
    owner = getattr(function, "__self__", function)
    return owner if is_a(owner, "torch.nn", "Module") else None


def dtype_of(dtype: Any) -> np.dtype[Any]:
    try:
        if (found := np.dtype(dtype)).kind in "iufc":
            return found  # type: ignore[no-any-return]
    except (TypeError, ValueError, SyntaxError):
        pass
    raise Error(
        f"{getattr(dtype, '__name__', dtype)} is not a dtype of numbers",
        notes=["use a float, complex or integer dtype, such as float32 or complex128"],
    )


def zeros_for(function: Any, shape: tuple[int, ...], dtype: Any) -> Any:
    """An example input: a tensor for a PyTorch module or dtype, and otherwise NumPy's."""
    torch: Any = sys.modules.get("torch")
    if is_a(dtype, "torch", "dtype"):
        return torch.zeros((), dtype=dtype).expand(shape)
    if (module := module_of(function)) is None:
        return np.broadcast_to(np.zeros((), dtype_of(float if dtype is None else dtype)), shape)
    weights = (w for w in (*module.parameters(), *module.buffers()) if w.dtype.is_floating_point)
    like = next(module.parameters(), next(weights, torch.zeros(())))
    own = like.dtype if dtype is None else torch.from_numpy(np.zeros(0, dtype_of(dtype))).dtype
    return torch.zeros((), dtype=own, device=like.device).expand(shape)


@contextmanager
def buffers_kept(function: Any) -> Iterator[None]:
    """Our extreme inputs must not end up in the running statistics of a module."""
    module = module_of(function)
    buffers = [] if module is None else list(module.buffers())
    lazy = "UninitializedBuffer"
    saved = [(b, b.detach().clone()) for b in buffers if not is_a(b, "torch.nn", lazy)]
    try:
        yield
    finally:
        for buffer, before in saved:
            if buffer.shape == before.shape and not buffer.is_sparse and not buffer.equal(before):
                buffer.data.copy_(before)

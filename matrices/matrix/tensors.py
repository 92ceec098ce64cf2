"""PyTorch and JAX arrays as NumPy's or SciPy's. Neither library is imported here."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from matrices.matrix.entries import MatrixError
from matrices.matrix.packing import Array


def is_a(value: object, module: str, *classes: str) -> bool:
    # A value can only come from a library that is already loaded.
    library = sys.modules.get(module)
    return isinstance(value, tuple(getattr(library, name, ()) for name in classes))


def plain(value: Any, exact: bool) -> Any:
    """A tensor as an array with one of NumPy's own dtypes; anything else as it is."""
    try:
        if is_a(value, "torch", "Tensor"):
            return _of_torch(value.detach(), exact)
        if is_a(value, "jax.experimental.sparse", "JAXSparse"):
            return _of_sparse_jax(value, exact)
        if is_a(value, "jax", "Array"):
            value = np.asarray(value)
    except (TypeError, RuntimeError, ValueError) as failure:
        # It is being traced, or is on a device that holds no data.
        cause = str(failure).partition("\n")[0]
        raise MatrixError(f"the entries of this tensor cannot be read: {cause}") from None
    if isinstance(value, np.ndarray | np.generic) and value.dtype.type.__module__ == "ml_dtypes":
        narrow, wide = value.dtype, value.astype(np.int64 if "int" in value.dtype.name else float)
        if exact and wide.dtype.kind == "f":
            return _shortest(np.asarray(wide), lambda array: array.astype(narrow).astype(float))
        return wide
    return value


def _of_torch(tensor: Any, exact: bool) -> Any:
    torch = sys.modules["torch"]
    tensor = tensor.dequantize() if tensor.is_quantized else tensor.cpu()
    if "sparse" in str(tensor.layout) and tensor.ndim in (1, 2) and not tensor.dense_dim():
        stored = tensor.to_sparse_coo().coalesce()
        return _sparse(
            _of_torch(stored.values(), exact), stored.indices().numpy(), tensor.shape, exact
        )
    tensor = tensor.to_dense().resolve_conj().resolve_neg()
    if tensor.dtype == torch.complex32:
        parts = _of_torch(torch.view_as_real(tensor), exact).astype(str if exact else float)
        return parts.astype(float) @ np.array([1, 1j])
    if tensor.is_floating_point() and tensor.dtype.itemsize < 4 and tensor.dtype != torch.float16:
        wide = tensor.double().numpy(force=True)
        if exact:
            return _shortest(wide, lambda x: torch.tensor(x).to(tensor.dtype).double().numpy())
        return wide
    return tensor.numpy(force=True)


def _of_sparse_jax(value: Any, exact: bool) -> Any:
    value = value.to_bcoo() if hasattr(value, "to_bcoo") else value
    if getattr(value, "n_sparse", None) != len(value.shape) or len(value.shape) not in (1, 2):
        return plain(value.todense(), exact)
    indices = np.asarray(value.indices)
    # An index past the edge marks padding.
    inside = (indices < value.shape).all(axis=1)
    return _sparse(plain(value.data, exact)[inside], indices[inside].T, value.shape, exact)


def _sparse(values: Array, indices: Array, shape: Any, exact: bool) -> Any:
    from scipy.sparse import coo_array

    if values.dtype == np.float16:  # which SciPy does not store
        values = values.astype(str if exact else float).astype(float)
    return coo_array((values, tuple(indices)), shape=tuple(shape))


def _shortest(wide: Array, rounded: Callable[[Array], Array]) -> Array:
    """Doubles that print as the shortest decimals that round to these narrow floats."""
    values, places = np.unique(wide, return_inverse=True)
    shortest = values.copy()
    for digits in range(4, -1, -1):
        decimals = np.array([float(f"{x:.{digits}e}") for x in values])
        shortest = np.where(rounded(decimals) == values, decimals, shortest)
    return np.asarray(shortest[places].reshape(wide.shape))

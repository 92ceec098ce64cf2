"""Library functions that take a function or an iterator, written out in primitives.

Each is given `follow`, which makes a function traceable, and then the call's own arguments.
"""

from collections.abc import Callable
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

_Follow: TypeAlias = Callable[[Any], Any]


def _apply_along_axis(
    follow: _Follow, func1d: Any, axis: int, arr: Any, *given: Any, **named: Any
) -> Any:
    array = follow(np.asarray)(arr)
    axis = range(array.ndim)[axis]
    lanes = np.moveaxis(array, axis, -1)
    results = [
        follow(np.asarray)(follow(func1d)(lanes[index], *given, **named))
        for index in np.ndindex(lanes.shape[:-1])
    ]
    first, outer = results[0], lanes.ndim - 1
    joined = follow(np.stack)(results).astype(first.dtype).reshape(lanes.shape[:-1] + first.shape)
    return np.moveaxis(joined, range(outer, joined.ndim), range(axis, axis + first.ndim))


def _fromiter(follow: _Follow, iter: Any, dtype: Any, count: int = -1) -> Any:
    return follow(np.array)(list(iter if count < 0 else islice(iter, count)), dtype)


def _full_like(follow: _Follow, a: Any, fill_value: Any, *given: Any, **named: Any) -> Any:
    full = follow(np.zeros_like)(a, *given, **named)
    follow(np.copyto)(full, fill_value, casting="unsafe")
    return full


def _ndenumerate(follow: _Follow, arr: Any) -> Any:
    array = follow(np.asarray)(arr)
    return ((index, array[index]) for index in np.ndindex(array.shape))


def vectorized(follow: _Follow, function: Any, *given: Any, **named: Any) -> Any:
    """A call of `np.vectorize(function)`, whose dtype is that of the first result."""
    arrays = follow(np.broadcast_arrays)(*given, *named.values())
    results = []
    for index in np.ndindex(arrays[0].shape):
        items = [array[index].item() for array in arrays]
        keywords = dict(zip(named, items[len(given) :], strict=True))
        results.append(follow(function)(*items[: len(given)], **keywords))
    if isinstance(results[0], tuple):
        raise TypeError("a vectorized function with several results is not followed")
    first = follow(np.asarray)(results[0])
    return follow(np.array)(results).astype(first.dtype).reshape(arrays[0].shape)


COMPOSITES: dict[int, Callable[..., Any]] = {
    id(np.apply_along_axis): _apply_along_axis,
    id(np.ndenumerate): _ndenumerate,
    id(np.fromiter): _fromiter,
    id(np.full_like): _full_like,
}

"""The numbers that a function may treat specially, which random inputs would never hit."""

import inspect
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_SENTINELS = (-9999, -999, -99, 999, 9999, 255, 4095, 32767, -32768, 65535)
_OBJECTS = 400
_NUMBERS = 16


def special_values(function: Any) -> list[float]:
    """The numbers in and around its code, one between each two, and common missing-value codes."""
    found: dict[float, None] = {}
    pending, seen = deque([function]), dict[int, Any]()
    while pending and len(seen) < _OBJECTS and len(found) < _NUMBERS:
        if id(item := pending.popleft()) in seen:
            continue
        seen[id(item)] = item  # kept alive, so that its id is not used again
        if issubclass(type(item), int | float | np.integer | np.floating):
            with suppress(OverflowError):
                if 0 < abs(number := float(item)) < 1e300:
                    found[number] = None
        else:
            pending += islice(_parts(item), _OBJECTS)
    between = [(low + high) / 2 for low, high in pairwise(sorted(found))]
    return list(dict.fromkeys([*found, *between, *map(float, _SENTINELS)]))


def _parts(item: Any) -> Iterator[Any]:
    """What an object refers to. None of the user's code is run to find out."""
    if type(item) is FunctionType:
        yield from (item.__code__, item.__defaults__, item.__kwdefaults__)
        yield from (inspect.getattr_static(item, "__wrapped__", None), item.__closure__)
        yield from map(item.__globals__.get, item.__code__.co_names)
    elif type(item) is CodeType:
        yield from item.co_consts
    elif type(item) is CellType:
        with suppress(ValueError):
            yield item.cell_contents
    elif type(item) is MethodType:
        yield from (item.__func__, item.__self__)
    elif type(item) is partial:
        yield from (item.args, item.keywords, item.func)
    elif type(item) in (tuple, list, dict):
        yield from item.values() if type(item) is dict else item
    elif not issubclass(type(item), type | ModuleType):
        with suppress(AttributeError):
            yield object.__getattribute__(item, "__dict__")
        yield inspect.getattr_static(type(item), "__call__", None)

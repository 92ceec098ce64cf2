"""Keeping the cycle collector from walking large structures again and again."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

T = TypeVar("T")
P = ParamSpec("P")


def without_collection(function: Callable[P, T]) -> Callable[P, T]:
    """Pause the cycle collector during a call that builds a large acyclic structure.

    Its walks over that structure would double the time. `recursion.run` does
    this for every recursion; only an entry point that builds in a loop of its own needs it too.
    """

    @wraps(function)
    def paused(*arguments: P.args, **keywords: P.kwargs) -> T:
        if not gc.isenabled():
            return function(*arguments, **keywords)
        gc.disable()
        try:
            return function(*arguments, **keywords)
        finally:
            gc.enable()

    return paused


@contextmanager
def fewer_full_collections(young: int = 0) -> Iterator[None]:
    """For long work that keeps what it builds, but is too varied to go without collection.

    `young` is how many new objects may wait for the first, partial one.
    """
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], young), usual[1], max(usual[2], 500))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def keep_unexamined() -> None:
    """Count all objects as old, so that only a full collection walks them.

    That goes through the collector's frozen set, so it is not done if the program uses that.
    """
    if not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()

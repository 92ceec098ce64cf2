"""Sparing a JAX function from being compiled anew on each of its thousands of calls.

Outside `jit`, `scan`, `fori_loop` and `cond` compile a body that is defined in the call every time.
"""

import sys
from contextlib import suppress
from time import process_time

import numpy as np

from matrices.linearity.inputs import Array, size
from matrices.linearity.subjects import FunctionError, Subject

# A loop over more entries, or one that takes longer, is slower in Python than compiling it.
_ENTRIES, _SECONDS = 512, 2.0


def avoid_recompiling(subject: Subject, seed: int) -> None:
    """Call it without `jit` from now on, if that is much faster and gives the same numbers."""
    space = subject.space
    if "jax" not in subject.libraries or space.count > _ENTRIES:
        return
    trial = Subject(subject.function, subject.name, space)
    x = space.dense(np.random.default_rng(seed), space.unit)
    with suppress(FunctionError):
        trial(x)
        if not _compiles(trial, x):
            return
        usual, expected = _timed(trial, x)
        trial.mode = sys.modules["jax"].disable_jit
        if _timed(trial, x)[0] > _SECONDS:
            return
        eager, output = _timed(trial, x)
        if eager < usual / 2 and size(output - expected + 0.0) <= 1e-5 * size(expected + 0.0):
            subject.mode = trial.mode


def _compiles(subject: Subject, x: Array) -> bool:
    monitoring, events = sys.modules["jax"].monitoring, []

    def listen(event: str, *_: object, **__: object) -> None:
        events.append(event)

    if not hasattr(monitoring, "unregister_event_duration_listener"):  # an older release
        return False
    monitoring.register_event_duration_secs_listener(listen)
    try:
        subject(x)
    finally:
        monitoring.unregister_event_duration_listener(listen)
    return any("backend_compile" in event for event in events)


def _timed(subject: Subject, x: Array) -> tuple[float, Array]:
    start = process_time()
    output = subject(x)
    return process_time() - start, output

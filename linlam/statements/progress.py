"""A line on a terminal that shows a long run going on."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from quantum.evaluation.machine import Progress

QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """None unless standard error is a terminal. The line is erased at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    start = time.monotonic()
    due, shown = start + QUIET_SECONDS, ""

    def report(operations: int, measurements: int) -> None:
        nonlocal due, shown
        if (now := time.monotonic()) >= due:
            text = f"running for {now - start:.0f} s: {operations:,} gates applied"
            text += f", {measurements:,} measurements" * bool(measurements)
            due, shown = now + _REDRAW_SECONDS, text.ljust(len(shown))
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)

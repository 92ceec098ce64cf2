"""Timing one piece of work, and comparing it with a peer's. Needs Linux, for peak memory."""

import ctypes
import gc
import multiprocessing
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

# Public data is kept beside the clone, and no row needs it to be there.
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


class Cost(NamedTuple):
    seconds: float
    bytes: int

    def __str__(self) -> str:
        time_text = f"{self.seconds:.2f} s" if self.seconds >= 1 else f"{self.seconds * 1e3:.3g} ms"
        return f"{time_text}, {self.bytes / 1e6:.0f} MB" if self.bytes else time_text


@dataclass
class Row:
    """A line of the table. `met` is None where there is a figure to report but no target."""

    work: str
    peer: str
    ours: Cost | None
    theirs: Cost | None
    result: str
    target: str = "report"
    met: bool | None = None


def skipped(work: str, reason: str) -> Row:
    return Row(work, "", None, None, f"skipped: {reason}", target="")


def lacking(*needs: str | Path) -> str | None:
    """Which is absent, if one is, of some modules and some paths in DATA."""
    for need in needs:
        if isinstance(need, Path) and not need.exists():
            return f"../shared/data/{need.relative_to(DATA)} is absent"
        if isinstance(need, str) and not find_spec(need):
            return f"`{need}` is not installed"
    return None


def versus(work: str, peer: str, ours: Cost, theirs: Cost, faster: float | None = None) -> Row:
    """The row for a target of being `faster` times as fast as the peer."""
    ratio = theirs.seconds / ours.seconds
    times = max(ratio, 1 / ratio)
    result = f"{times:.{int(times < 10)}f}× {'faster' if ratio >= 1 else 'slower'}"
    if faster is None:
        return Row(work, peer, ours, theirs, result)
    target = "as fast" if faster == 1 else f"{faster:g}× faster"
    target = f"at most {1 / faster:g}× slower" if faster < 1 else target
    return Row(work, peer, ours, theirs, result, target, ratio >= faster)


def measure(
    prepare: Callable[[int], Any],
    run: Callable[[Any], Any],
    correct: Callable[[Any, Any], bool],
    *,
    repeats: int = 5,
    warm_up: Callable[[], object] | None = None,
) -> Cost:
    """The best time of `run` on the new inputs `prepare(0)`, `prepare(1)`, …, in a child process.

    Memory is how far the first run raises the resident set, so `warm_up` should do the imports.
    Each result must satisfy `correct(input, result)`.
    """

    def child() -> Cost:
        if warm_up:
            warm_up()
        costs = []
        for seed in range(repeats):
            given = prepare(seed)
            before = _reset_peak()
            start = time.perf_counter()
            result = run(given)
            costs.append(Cost(time.perf_counter() - start, _status("VmHWM") - before))
            if not correct(given, result):
                raise AssertionError("a benchmark gave a wrong result")
            del given, result
        return Cost(min(cost.seconds for cost in costs), costs[0].bytes)

    return apart(child)


def apart(work: Callable[[], Any]) -> Any:
    """Its result, from a child process: this one stays new to the work, and has no threads."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=lambda: sender.send(work()))
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        raise SystemExit("A benchmark failed; its error is above.") from None
    finally:
        process.join()


def _reset_peak() -> int:
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return _status("VmRSS")


def _status(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    return 1024 * int(found[1]) if found else 0

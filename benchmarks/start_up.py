"""`linlam check` on a small file, from the start of the process to its end."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Cost, Row

ALLOWED = 2
TOUR = Path(__file__).resolve().parents[1] / "examples" / "tour.lin"
# A child's peak memory starts from its parent's, so a small parent starts the command.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def cost(*command: str | Path) -> Cost:
    times = []
    for _ in range(15):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    peak = subprocess.check_output([sys.executable, "-S", "-c", _PEAK, *command])
    return Cost(min(times), 1024 * int(peak))


def rows() -> Iterator[Row]:
    ours = cost(Path(sys.executable).with_name("linlam"), "check", TOUR)
    theirs = cost(sys.executable, "-c", "import numpy")
    ratio = ours.seconds / theirs.seconds
    yield Row(
        "`linlam check examples/tour.lin`",
        '`python -c "import numpy"`',
        ours,
        theirs,
        f"{ratio:.1f}× the time",
        f"at most {ALLOWED}×",
        ratio <= ALLOWED,
    )

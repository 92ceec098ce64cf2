"""Against the last release, which is taken from the clone's history and run in turns with this."""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import proofs
from benchmarks.harness import Cost, Row, skipped, versus

RELEASE = "d6ab571"
ROOT = Path(__file__).resolve().parents[1]
DEFINITIONS = 100_000
SLOWEST = 1.3
_NORMALISE = """
import gc, sys, time, logic
text, times = open(sys.argv[1]).read(), []
for _ in range(5):
    term = logic.parse(text)
    gc.collect()
    start = time.perf_counter()
    normal = logic.normalize(term)
    times.append(time.perf_counter() - start)
print(min(times), normal)
"""

# From the folder whose packages are to be used, to the time and the answer.
Work = Callable[[Path], tuple[float, str]]


def python(tree: Path, *arguments: str | Path) -> str:
    return subprocess.check_output([sys.executable, *arguments], cwd=tree, text=True)


def running(file: Path) -> Work:
    def work(tree: Path) -> tuple[float, str]:
        start = time.perf_counter()
        answer = python(tree, "-m", "linlam", "run", file)
        return time.perf_counter() - start, answer

    return work


def normalising(file: Path) -> Work:
    def work(tree: Path) -> tuple[float, str]:
        seconds, answer = python(tree, "-c", _NORMALISE, file).split(" ", 1)
        return float(seconds), answer

    return work


def compared(name: str, work: Work, release: Path, faster: float) -> Row:
    ours, theirs = zip(*[(work(ROOT), work(release)) for _ in range(3)], strict=True)
    if len({answer for _, answer in ours + theirs}) != 1:
        raise SystemExit(f"The release gives another answer for {name}.")
    return versus(name, RELEASE, Cost(min(ours)[0], 0), Cost(min(theirs)[0], 0), faster)


def unpacked(folder: Path) -> bool:
    archive = folder / "release.zip"
    try:
        command = ["git", "archive", "--output", archive, RELEASE]
        subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    shutil.unpack_archive(archive, folder)
    return True


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        release, file = Path(folder), Path(folder, "input.lin")
        if not unpacked(release):
            yield skipped("against the release", f"{RELEASE} is not in this clone")
            return
        file.write_text(proofs.many_definitions(DEFINITIONS, 3)[0])
        yield compared(f"`linlam run`, {DEFINITIONS:,} definitions", running(file), release, 4)
        for write in proofs.HIGHER_ORDER:
            file.write_text(write(random.Random(0)))
            yield compared(proofs.name_of(write), normalising(file), release, 1 / SLOWEST)

"""The prover on the LLTP problems of ../shared/data/lltp: `python -m benchmarks.lltp [FOLDER]`.

Each problem gets 2 s of processor time, in which its proof must also be checked. APLL's figures
are those recorded beside the problems, in status.json.
"""

import json
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from logic.kernel.systems import SYSTEMS
from logic.search.clock import Clock
from logic.search.lltp import read_problem
from logic.search.proving import answer
from logic.support.files import read_source

SECONDS = 2
TARGET = 480
PROBLEMS = Path(__file__).resolve().parents[2] / "shared" / "data" / "lltp"
COLUMNS = ("Problems", "Proved", "Refuted", "Undecided", "Wrong", "APLL decides")


def attempt(path: Path, theorem: bool) -> tuple[str, float]:
    """The column that a problem counts in, and the time that it took."""
    start = time.process_time()
    context, goal = read_problem(read_source(path))
    clock = Clock(seconds=SECONDS, now=time.process_time)
    status = answer(goal, context, SYSTEMS["ILLS"], clock).status
    spent = time.process_time() - start
    if status != "undecided" and (status == "proved") != theorem:
        return "Wrong", spent
    if status == "undecided" or spent > SECONDS:
        return "Undecided", spent
    return "Proved" if theorem else "Refuted", spent


def main(folder: Path) -> int:
    if not (folder / "status.json").is_file():
        sys.exit(f"{folder} has no status.json")
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    times: defaultdict[str, list[float]] = defaultdict(list)
    for name, known in json.loads((folder / "status.json").read_text()).items():
        column, spent = attempt(folder / name, known["status"] == "theorem")
        family = name.split("/")[0].removesuffix("-01").removesuffix("-cbn").removesuffix("-cbv")
        for group in (family, "all"):
            counts[group].update({"Problems": 1, column: 1, "APLL decides": int(known["apll"])})
            times[group].append(spent)
    print(f"| Family | {' | '.join(COLUMNS)} | Slowest |\n{'|---' * (len(COLUMNS) + 2)}|")
    for group in sorted(counts, key=lambda group: (group == "all", group)):
        cells = " | ".join(str(counts[group][column]) for column in COLUMNS)
        print(f"| {group} | {cells} | {max(times[group]):.2f} s |")
    total = counts["all"]
    met = total["Proved"] + total["Refuted"] >= TARGET and not total["Wrong"]
    print(f"\nAt least {TARGET} decided, and none wrongly: {'met' if met else 'missed'}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else PROBLEMS))

"""The prover on the LLTP problems of ../shared/data/lltp: `python -m benchmarks.lltp [FOLDER]`.

Each problem gets 2 s of processor time, in which its proof must also be checked. APLL's figures
are those recorded beside the problems, in status.json.
"""

import json
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import DATA, Cost, Row, lacking, skipped
from logic.kernel.systems import SYSTEMS
from logic.search.clock import Clock
from logic.search.lltp import read_problem
from logic.search.proving import answer
from logic.support.files import read_source

SECONDS = 2
TARGET = 480
PROBLEMS = DATA / "lltp"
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


def attempts(folder: Path) -> tuple[dict[str, Counter[str]], dict[str, list[float]]]:
    """For each family, and for "all": the figures of the columns, and the times."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    times: defaultdict[str, list[float]] = defaultdict(list)
    for name, known in json.loads((folder / "status.json").read_text()).items():
        column, spent = attempt(folder / name, known["status"] == "theorem")
        family = name.split("/")[0].removesuffix("-01").removesuffix("-cbn").removesuffix("-cbv")
        for group in (family, "all"):
            counts[group].update({"Problems": 1, column: 1, "APLL decides": int(known["apll"])})
            times[group].append(spent)
    return counts, times


def summary(total: Counter[str], times: list[float]) -> Row:
    decided = total["Proved"] + total["Refuted"]
    return Row(
        f"the prover on {total['Problems']} LLTP problems",
        f"APLL, recorded as deciding {total['APLL decides']}",
        Cost(sum(times), 0),
        None,
        f"{decided} decided, {total['Wrong']} wrongly",
        f"at least {TARGET}, and none wrongly",
        decided >= TARGET and not total["Wrong"],
    )


def rows() -> Iterator[Row]:
    if reason := lacking(PROBLEMS):
        yield skipped("the prover on LLTP", reason)
    else:
        yield summary(*(figures["all"] for figures in attempts(PROBLEMS)))


def main(folder: Path) -> int:
    if not (folder / "status.json").is_file():
        sys.exit(f"{folder} has no status.json")
    counts, times = attempts(folder)
    print(f"| Family | {' | '.join(COLUMNS)} | Slowest |\n{'|---' * (len(COLUMNS) + 2)}|")
    for group in sorted(counts, key=lambda group: (group == "all", group)):
        cells = " | ".join(str(counts[group][column]) for column in COLUMNS)
        print(f"| {group} | {cells} | {max(times[group]):.2f} s |")
    met = summary(counts["all"], times["all"]).met
    print(f"\nAt least {TARGET} decided, and none wrongly: {'met' if met else 'missed'}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else PROBLEMS))

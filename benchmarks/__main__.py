"""Print the table of docs/performance.md. Name some of the groups to run only those."""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Row, skipped

# A group is a module here whose `rows()` yields `harness.Row`s.
GROUPS = [
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef rows(" in path.read_text("utf-8")
]


def rows_of(group: str) -> Iterator[Row]:
    try:
        module = import_module(f"benchmarks.{group}")
    except ModuleNotFoundError as error:
        yield skipped(group.replace("_", " "), f"`{error.name}` is not installed")
    else:
        yield from module.rows()


def main(groups: list[str]) -> int:
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"no group called {min(unknown)}; choose from {', '.join(GROUPS)}")
    print("| Work | linlam | Peer | The peer's cost | Result | Target |")
    print("|---|---|---|---|---|---|")
    missed = False
    for group in groups or GROUPS:
        for row in rows_of(group):
            target = row.target + {None: "", True: ": met", False: ": **missed**"}[row.met]
            cells = [row.work, row.ours or "", row.peer, row.theirs or "", row.result, target]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            missed |= row.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Print the table of docs/performance.md. Name some of the groups to run only those."""

import sys
from importlib import import_module

# Each is a module whose `rows()` yields `harness.Row`s.
GROUPS = (
    "products",
    "higher_order",
    "circuits",
    "equivalence",
    "scaling",
    "linearity",
    "tracing",
    "start_up",
)


def main(groups: list[str]) -> int:
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"no group called {min(unknown)}; choose from {', '.join(GROUPS)}")
    print("| Work | linlam | Peer | The peer's cost | Result | Target |")
    print("|---|---|---|---|---|---|")
    missed = False
    for group in groups or GROUPS:
        for row in import_module(f"benchmarks.{group}").rows():
            target = row.target + {None: "", True: ": met", False: ": **missed**"}[row.met]
            cells = [row.work, row.ours, row.peer, row.theirs or "", row.result, target]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            missed |= row.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

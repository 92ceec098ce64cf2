"""From an edit in one of 2,000 definitions to its diagnostics, through the protocol."""

import re
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.harness import Cost, Row, measure
from benchmarks.lsp_client import Client
from linlam.statements.session import Session
from logic.errors import Source

DEFINITIONS = 2000
ALLOWED = 0.2  # seconds
URI = "untitled:chain.lin"
# What takes the place of the `x` that a definition passes on, and the fault that this must show.
EDITS = {
    "a new body": ("({k} * x)", None),
    "a fault of linearity": ("({k} * scale(fst(x, u. u), x))", "x is used twice"),
    "a misspelt name": ("(step{k}y x)", "is not defined"),
    "a hole": ("?h{k}", "must prove"),
}


def chain(edited: int = -1, argument: str = "x") -> str:
    """Each definition uses the one before, so all that follow an edit depend on it."""
    lines = ["def step0 : Vec 2 -> Vec 2 = \\x. <snd(x, b. b), fst(x, a. a)>"]
    for k in range(1, DEFINITIONS):
        x = argument if k == edited else "x"
        lines.append(f"def step{k} : Vec 2 -> Vec 2 = \\x. step{k - 1} (step0 {x})")
    return "\n".join(lines)


def delay(client: Client, text: str, fault: str | None) -> tuple[float, float]:
    """The elapsed time, and the processor time of the server and its workers within that."""

    def shows(found: list[dict]) -> bool:
        return any(fault in each["message"] for each in found) if fault else not found

    worked, start = processor_time(client), time.perf_counter()
    client.write(URI, text)
    client.diagnostics(URI, shows)
    seconds = time.perf_counter() - start, processor_time(client) - worked
    client.ask("hover", URI, DEFINITIONS, 0)  # which waits until all the file is checked
    return seconds


def processes(client: Client) -> list[Path]:
    server = Path(f"/proc/{client.process.pid}")
    workers = (server / "task" / server.name / "children").read_text().split()
    return [server, *(server.with_name(worker) for worker in workers)]


def processor_time(client: Client) -> float:
    threads = [path for process in processes(client) for path in process.glob("task/*/schedstat")]
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def resident(client: Client) -> int:
    statuses = ((process / "status").read_text() for process in processes(client))
    return 1024 * sum(int(re.search(r"VmRSS:\s*(\d+)", status)[1]) for status in statuses)


def rows() -> Iterator[Row]:
    whole = measure(
        lambda _: Source(chain()),
        lambda source: list(Session().run(source)),
        lambda _, reports: not any(report.error for report in reports),
    )
    with Client() as client:
        delay(client, chain(), None)
        for name, (argument, fault) in EDITS.items():
            delays = []
            for k in range(1, DEFINITIONS, DEFINITIONS // 5):
                delays.append(delay(client, chain(k, argument.format(k=k + 1)), fault))
                delays.append(delay(client, chain(), None))
            elapsed, worked = zip(*delays, strict=True)
            yield Row(
                f"Editor: {name} in a chain of {DEFINITIONS:,} definitions",
                "checking the file anew",
                Cost(median(elapsed), resident(client)),
                whole,
                f"at worst {max(elapsed) * 1e3:.0f} ms, and {max(worked) * 1e3:.0f} ms of CPU",
                f"{ALLOWED * 1e3:.0f} ms",
                max(elapsed) <= ALLOWED,
            )

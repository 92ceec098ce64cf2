"""Parse, check, normalise and print: what ten times the input costs."""

from collections.abc import Callable, Iterator

from benchmarks.harness import Cost, Row, measure
from linlam.statements.session import Session
from logic.errors import Source

SMALL, GROWTH, ALLOWED = 10_000, 10, 13


def wide(size: int, seed: int) -> tuple[str, str]:
    summands = " + ".join(f"<{k}.*, {seed}.*>" for k in range(size))
    return f"eval {summands}", f"<{size * (size - 1) // 2}.*, {size * seed}.*>"


def deep(size: int, seed: int) -> tuple[str, str]:
    nested = "inl(" * size + "{}" + ")" * size
    return rf"eval (\x. {nested.format('x')}) {seed}.*", nested.format(f"{seed}.*")


def many_definitions(size: int, seed: int) -> tuple[str, str]:
    lines = [f"def f{k + 1} = \\x. -(f{k} x)" for k in range(size)]
    return "\n".join([r"def f0 = \x. x", *lines, f"eval f{size} {seed}.*"]), f"{seed}.*"


def run(given: tuple[str, str]) -> str:
    printed = ""
    for report in Session().run(Source(given[0])):
        if report.error:
            raise report.error
        printed = report.result.text
    return printed


def cost(write: Callable[[int, int], tuple[str, str]], size: int, runs: int = 1) -> Cost:
    total = measure(
        lambda seed: [write(size, 1 + seed * runs + k) for k in range(runs)],
        lambda inputs: [run(given) == given[1] for given in inputs],
        lambda _, right: all(right),
        repeats=2,
        warm_up=lambda: run(write(10, 1)),
    )
    return total._replace(seconds=total.seconds / runs)


def rows() -> Iterator[Row]:
    for write in (wide, deep, many_definitions):
        # Small inputs are timed ten in a row: one short run can slip between a machine's delays.
        small = Cost(cost(write, SMALL, GROWTH).seconds, cost(write, SMALL).bytes)
        large = cost(write, SMALL * GROWTH)
        time, memory = large.seconds / small.seconds, large.bytes / small.bytes
        yield Row(
            f"{write.__name__.replace('_', ' ')}, size {SMALL * GROWTH:,}",
            f"itself, size {SMALL:,}",
            large,
            small,
            f"{time:.1f}× the time, {memory:.1f}× the memory",
            f"at most {ALLOWED}×",
            max(time, memory) <= ALLOWED,
        )

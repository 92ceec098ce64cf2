"""Parse, check, normalise and print: what ten times the input costs."""

import tracemalloc
from collections.abc import Callable, Iterator
from itertools import islice

import sympy

import quantum
from benchmarks.harness import Cost, Row, apart, measure
from benchmarks.proofs import many_definitions
from linlam.statements.session import Session
from logic.errors import Source

SMALL, GROWTH, ALLOWED = 10_000, 10, 13
# Enough qubits or rounds to load what a run needs, and too few to do the small one's work for it.
WARM_UP = 8


def wide(size: int, seed: int) -> tuple[str, str]:
    summands = " + ".join(f"<{k}.*, {seed}.*>" for k in range(size))
    return f"eval {summands}", f"<{size * (size - 1) // 2}.*, {size * seed}.*>"


def deep(size: int, seed: int) -> tuple[str, str]:
    nested = "inl(" * size + "{}" + ")" * size
    return rf"eval (\x. {nested.format('x')}) {seed}.*", nested.format(f"{seed}.*")


def sum_of_parameters(size: int, seed: int) -> tuple[str, str]:
    names = [f"a{seed}_{k:06}" for k in range(size)]
    summands = " + ".join(f"{name}.*" for name in names)
    return f"eval {summands}", f"({' + '.join(names)}).*"


def sum_of_radicals(size: int, seed: int) -> tuple[str, str]:
    start = sympy.nextprime(100 + seed)
    roots = [
        f"sqrt({prime})" for prime in islice(sympy.sieve.primerange(start, 20 * size + 500), size)
    ]
    summands = " + ".join(f"{root}.*" for root in roots)
    return f"eval {summands}", f"({' + '.join(roots)}).*"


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


def wide_register(size: int) -> str:
    return f"qreg q[{size}]; creg c[{size}]; x q; measure q -> c;"


def measured_rounds(size: int) -> str:
    rounds = "".join(f"h q; measure q[0] -> c[{k}];" for k in range(size))
    return f"qreg q[1]; creg c[{size}]; {rounds}"


def sampling_cost(write: Callable[[int], str], size: int) -> Cost:
    """A size of 1,000 is the limit, and 100 takes too little for the resident set to show. So
    memory is the peak of what is allocated, which is exact.
    """

    def sample(text: str) -> int:
        return sum(quantum.from_qasm(f'include "qelib1.inc"; {text}').sample(100).values())

    def peak() -> int:
        sample(write(WARM_UP))
        tracemalloc.start()
        sample(write(size))
        return tracemalloc.get_traced_memory()[1]

    timed = measure(
        lambda _: write(size),
        sample,
        lambda _, shots: shots == 100,
        warm_up=lambda: sample(write(WARM_UP)),
    )
    return timed._replace(bytes=apart(peak))


def rows() -> Iterator[Row]:
    for write in (wide, deep, many_definitions, sum_of_parameters, sum_of_radicals):
        # Small inputs are timed ten in a row: one short run can slip between a machine's delays.
        small = Cost(cost(write, SMALL, GROWTH).seconds, cost(write, SMALL).bytes)
        large = cost(write, SMALL * GROWTH)
        yield growth(write.__name__, SMALL, small, large)
    for program in (wide_register, measured_rounds):
        small, large = (sampling_cost(program, size) for size in (100, 100 * GROWTH))
        yield growth(program.__name__, 100, small, large)


def growth(name: str, size: int, small: Cost, large: Cost) -> Row:
    ratios = {"time": large.seconds / small.seconds, "memory": large.bytes / small.bytes}
    return Row(
        f"{name.replace('_', ' ')}, size {size * GROWTH:,}",
        f"itself, size {size:,}",
        large,
        small,
        ", ".join(f"{ratio:.1f}× the {what}" for what, ratio in ratios.items()),
        f"at most {ALLOWED}×",
        max(ratios.values()) <= ALLOWED,
    )

"""The texts that more than one group runs."""

import random
from collections.abc import Callable
from functools import reduce

LENGTH = 1_000


def step(source: random.Random) -> str:
    """A small map on pairs."""
    return rf"(\p. <snd(p, y. y), fst(p, x. {source.choice((-1, 2, 3))} * x)>)"


def compositions(source: random.Random) -> str:
    maps = [step(source) for _ in range(LENGTH)]
    composed = reduce(lambda whole, f: rf"((\f g x. f (g x)) {f} {whole})", maps)
    return f"{composed} <1.*, 2.*>"


def sums_of_functions(source: random.Random) -> str:
    summands = [rf"(\k. k ({source.randint(2, 9)} * {step(source)}))" for _ in range(LENGTH)]
    return rf"({' + '.join(summands)}) (\f. f <1.*, 2.*>)"


def nested_cases(source: random.Random) -> str:
    """Each case is given a sum, and distributes over it."""
    term = "inl(1.*) + inr(2.*)"
    for _ in range(LENGTH):
        a, b = source.choice((-1, 2, 3)), source.choice((-1, 2, 3))
        term = f"case({term}, x. inr({a} * x), y. inl({b} * y))"
    return f"case({term}, x. <x, 0 * x>, y. <0 * y, y>)"


HIGHER_ORDER = (compositions, sums_of_functions, nested_cases)


def name_of(write: Callable[[random.Random], str]) -> str:
    return f"{LENGTH:,} {write.__name__.replace('_', ' ')}"


def many_definitions(size: int, seed: int) -> tuple[str, str]:
    lines = [f"def f{k + 1} = \\x. -(f{k} x)" for k in range(size)]
    return "\n".join([r"def f0 = \x. x", *lines, f"eval f{size} {seed}.*"]), f"{seed}.*"

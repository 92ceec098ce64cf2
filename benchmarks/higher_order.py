"""Higher-order proofs with no packed vectors. Ours is `logic.normalize`, checking included;
Maude only reduces. Both are given the term ready built, and their answers are compared.
"""

import random
from collections.abc import Callable, Iterator
from functools import reduce

import logic
from benchmarks import maude_peer
from benchmarks.harness import Cost, Row, measure, versus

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


def rows() -> Iterator[Row]:
    totals = [Cost(0, 0), Cost(0, 0)]
    for write in (compositions, sums_of_functions, nested_cases):
        costs = _both(write)
        totals = [
            Cost(total.seconds + cost.seconds, max(total.bytes, cost.bytes))
            for total, cost in zip(totals, costs, strict=True)
        ]
        work = f"{LENGTH:,} {write.__name__.replace('_', ' ')}"
        yield versus(work, "Maude", *costs, faster=1 if write is compositions else 1 / 3)
    yield versus("those three together", "Maude", *totals, faster=3)


def _both(write: Callable[[random.Random], str]) -> tuple[Cost, Cost]:
    def term(seed: int) -> logic.Term:
        return logic.parse(write(random.Random(seed)))

    def agree(proof: logic.Term, reduced: object) -> bool:
        return maude_peer.translate(logic.normalize(proof)).equal(reduced)

    ours = measure(
        term,
        logic.normalize,
        lambda proof, normal: maude_peer.reduce(maude_peer.translate(proof)).equal(
            maude_peer.translate(normal)
        ),
        repeats=3,
    )
    theirs = measure(
        lambda seed: (proof := term(seed), maude_peer.translate(proof)),
        lambda given: maude_peer.reduce(given[1]),
        lambda given, reduced: agree(given[0], reduced),
        repeats=3,
    )
    return ours, theirs

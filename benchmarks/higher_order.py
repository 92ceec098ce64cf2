"""Higher-order proofs with no packed vectors. Ours is `logic.normalize`, checking included;
Maude only reduces. Both are given the term ready built, and their answers are compared.
"""

import random
from collections.abc import Callable, Iterator

import logic
from benchmarks import maude_peer
from benchmarks.harness import Cost, Row, measure, versus
from benchmarks.proofs import HIGHER_ORDER, compositions, name_of


def rows() -> Iterator[Row]:
    totals = [Cost(0, 0), Cost(0, 0)]
    for write in HIGHER_ORDER:
        costs = _both(write)
        totals = [
            Cost(total.seconds + cost.seconds, max(total.bytes, cost.bytes))
            for total, cost in zip(totals, costs, strict=True)
        ]
        yield versus(name_of(write), "Maude", *costs, faster=1 if write is compositions else 1 / 3)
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
    )
    theirs = measure(
        lambda seed: (proof := term(seed), maude_peer.translate(proof)),
        lambda given: maude_peer.reduce(given[1]),
        lambda given, reduced: agree(given[0], reduced),
    )
    return ours, theirs

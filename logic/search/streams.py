"""Lazy, remembered lists of the ways to prove a sequent, made without the interpreter's stack.

A producer is a generator. It yields `stream, k` to get the k-th way of another stream, or None if
there is none, and it yields a `Way` to add one to its own.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias

from logic.search.derivations import Derivation

# The hypotheses that are used, whether any others could be taken up as well, and the proof.
Way: TypeAlias = tuple[int, bool, Derivation]
Producer: TypeAlias = Generator[Any, Way | None, None]


class Stream:
    """Every way uses the `strict` hypotheses, out of those that are `available`.

    `copies` is how far its producer may go, counted from the start of the first round.
    """

    __slots__ = ("available", "copies", "producer", "running", "seen", "settled", "strict", "ways")

    def __init__(self, producer: Producer, available: int, strict: int, copies: int = 0) -> None:
        self.producer: Producer | None = producer
        self.available, self.strict, self.copies = available, strict, copies
        self.ways: list[Way] = []
        self.seen: set[tuple[int, bool]] | None = None
        self.running = self.settled = False

    def add(self, way: Way) -> bool:
        """Whether it is new. One that no other could improve on settles the stream."""
        used, slack, _ = way
        if used == self.strict and (slack or used == self.available):
            self.settled, self.producer = True, None
        elif self.seen is None:
            self.seen = {(used, slack)}
        elif (used, slack) in self.seen or (used, True) in self.seen:
            return False
        else:
            self.seen.add((used, slack))
        self.ways.append(way)
        return True

"""Three ways to follow measurements: every outcome, a number of runs, or the whole tree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from logic.errors import Error, LimitError
from logic.kernel.terms import Term
from logic.scalars import ONE, Float, Scalar, parameters
from logic.terms import born
from quantum import limits


class Follower(ABC):
    """`start` is the weight of the whole run. If `merges`, weights can be added."""

    start: Any
    merges = True

    @property
    def runs(self) -> int:
        """How many single runs are followed; 0 if every branch is."""
        return 0

    @abstractmethod
    def split(self, weight: Any, left: Scalar, right: Scalar) -> list[tuple[int, Any]]:
        """The sides to follow, 0 or 1, with their weights, when the odds are left to right."""


class Probabilities(Follower):
    start = ONE

    def split(self, weight: Scalar, left: Scalar, right: Scalar) -> list[tuple[int, Any]]:
        return _shares(weight, left, right)


def _shares(weight: Scalar, left: Scalar, right: Scalar) -> list[tuple[int, Any]]:
    chances = born.shared_out(weight, left + right, (left, right))
    shares = [(side, chances[side]) for side, odds in enumerate((left, right)) if odds]
    return [
        (k, p) for k, p in shares if not (type(p) is Float and abs(p.value) < limits.NEGLIGIBLE)
    ]


def checked_shots(shots: object) -> int:
    if isinstance(shots, bool) or not isinstance(shots, Integral) or int(shots) < 1:
        raise Error(f"the number of shots must be a positive whole number, not {shots!r}")
    if int(shots) > limits.SHOTS:
        raise LimitError(f"the number of shots is past the limit of {limits.SHOTS:,}")
    return int(shots)


class Runs(Follower):
    """Runs that have agreed so far travel together, and a measurement deals them out."""

    def __init__(self, shots: int, seed: int | None) -> None:
        import numpy as np

        if seed is not None and not isinstance(seed, Integral):
            raise Error(f"a seed is a whole number, not {seed!r}")
        self.start = checked_shots(shots)
        self.random = np.random.default_rng(None if seed is None else [abs(seed), int(seed < 0)])

    @property
    def runs(self) -> int:
        return int(self.start)

    def split(self, weight: int, left: Scalar, right: Scalar) -> list[tuple[int, Any]]:
        [chance, _] = born.shared_out(ONE, left + right, (left, right))
        if names := parameters(chance):
            raise Error(
                f"a probability depends on {', '.join(sorted(names))}, so it cannot be sampled",
                notes=["give each parameter a value, or ask for the distribution"],
            )
        lefts = int(self.random.binomial(weight, min(1.0, max(0.0, complex(chance).real))))
        return [(side, count) for side, count in enumerate((lefts, weight - lefts)) if count]


@dataclass
class Branch:
    """A run up to some point. It ends in an `outcome`, or else measures and has `children`.

    `side` is the side of the last measurement that it took, 0 or 1, and None at the root.
    `probability` is that of getting here from the root.
    """

    side: int | None = None
    probability: Scalar = ONE
    outcome: Term | None = None
    children: list[Branch] = field(default_factory=list, repr=False)


class Tree(Follower):
    merges = False

    def __init__(self) -> None:
        self.start = Branch()

    def split(self, weight: Branch, left: Scalar, right: Scalar) -> list[tuple[int, Any]]:
        weight.children = [Branch(*share) for share in _shares(weight.probability, left, right)]
        return [(child.side or 0, child) for child in weight.children]

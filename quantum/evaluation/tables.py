"""The outcomes of reading many qubits out, found all at once and kept as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

from logic.scalars import ZERO, Float, Scalar
from logic.terms import born
from quantum import limits
from quantum.evaluation.arrays.planning import AXIS
from quantum.evaluation.arrays.registers import Register
from quantum.evaluation.followers import Runs

if TYPE_CHECKING:
    from quantum.evaluation.arrays.amplitudes import Array

_ROWS_AT_ONCE = 4_096
# A squared norm outside this range may have overflowed or vanished.
SAFE_SQUARES = (1e-200, 1e200)


@dataclass(eq=False)
class Table:
    """Outcomes that are bits around `leaf`, a zero. Weights are counts, floats or `Scalar`s.

    Each of `digits` is "0" or "1" in every outcome, or else the place of a bit in its index.
    """

    digits: list[str | int]
    leaf: Scalar
    indices: Array
    weights: Array

    @property
    def bytes(self) -> int:
        return self.indices.nbytes + self.weights.nbytes

    def rows(self, columns: Sequence[str | int]) -> Iterator[tuple[str, Any]]:
        """Each outcome as text, with its weight. A column is a character, or a digit's number."""
        import numpy as np

        sources = [self.digits[k] if isinstance(k, int) else k for k in columns]
        blank = np.array(
            [ord("0" if isinstance(k, int) else k) for k in [*sources, "\n"]], np.uint8
        )
        # For each byte of an index, the columns in which each of its values has a 1.
        spellings: dict[int, Array] = {}
        bits = np.arange(256) >> np.arange(8)[:, None] & 1
        for column, source in enumerate(sources):
            if isinstance(source, int):
                if (shift := source & ~7) not in spellings:
                    spellings[shift] = np.zeros((256, len(blank)), np.uint8)
                spellings[shift][:, column] = bits[source & 7]

        def some_rows(start: int) -> Iterator[tuple[str, Any]]:
            indices = self.indices[start : start + _ROWS_AT_ONCE]
            text = np.tile(blank, (len(indices), 1))
            for shift, ones in spellings.items():
                text += ones.take(indices >> shift & 255, axis=0)
            weights = self.weights[start : start + _ROWS_AT_ONCE].tolist()
            return zip(text.tobytes()[:-1].decode().split("\n"), weights, strict=True)

        # No Python code runs for a single row.
        return chain.from_iterable(map(some_rows, range(0, len(self.indices), _ROWS_AT_ONCE)))


def tabulate(
    register: Register, count: int, leaf: Scalar, weight: Any, runs: Runs | None
) -> Table | None:
    """The first `count` qubits, measured. None if only one measurement at a time will do."""
    import numpy as np

    if (source := register.as_floats() if runs else register) is None:
        return None
    amplitudes, bits = source.settled()
    width = bits[:count].count(AXIS)
    shifts = iter(reversed(range(width)))
    digits: list[str | int] = [next(shifts) if bit == AXIS else str(bit) for bit in bits[:count]]
    odds = amplitudes.squared_norms(width)
    if not source.inexact:
        indices = np.flatnonzero(odds)
        weights = _shared_out(weight, odds[indices].tolist())
        return Table(digits, leaf, indices, np.array(weights, object)) if weights else None
    if not SAFE_SQUARES[0] < (total := odds.sum()) < SAFE_SQUARES[1]:
        return None
    if runs:
        odds = runs.random.multinomial(weight, odds / total)
    elif type(weight) is Float or weight.kind == "exact":
        odds *= complex(weight).real / total
    else:
        return None
    indices = np.flatnonzero(odds >= limits.NEGLIGIBLE).astype(np.min_scalar_type(len(odds) - 1))
    return Table(digits, leaf, indices, odds if len(indices) == len(odds) else odds[indices])


def _shared_out(weight: Scalar, odds: list[Scalar]) -> list[Scalar]:
    """Equal odds are mostly one object, which is worked on once."""
    distinct: dict[int, list[Any]] = {}
    for x in odds:
        distinct.setdefault(id(x), [x, 0])[1] += 1
    total = sum((x * times for x, times in distinct.values()), ZERO)
    parts = born.shared_out(weight, total, [x for x, _ in distinct.values()]) if odds else []
    shares = dict(zip(distinct, parts, strict=True))
    return [shares[id(x)] for x in odds]

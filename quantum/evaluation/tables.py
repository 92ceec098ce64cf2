"""The outcomes of reading many qubits out, found all at once and kept as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from operator import iadd
from typing import TYPE_CHECKING, Any

from logic.scalars import ZERO, Float, Scalar
from logic.terms import born
from quantum import limits
from quantum.evaluation.arrays.planning import AXIS
from quantum.evaluation.arrays.registers import Register
from quantum.evaluation.followers import Runs

if TYPE_CHECKING:
    from quantum.evaluation.arrays.amplitudes import Array

_ROWS_AT_ONCE, _USES_TO_SHARE = 2**12, 16


@dataclass(eq=False)
class Table:
    """Outcomes that are bits around `leaf`, a zero. Weights are counts, floats or `Scalar`s.

    Each of `digits` is "0" or "1" in every outcome, or else the place of a bit in its index.
    The indices increase.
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
        blank = [ord("0" if isinstance(k, int) else k) for k in [*sources, "\n"]]
        # For each byte of an index, what each of its values adds to a line.
        spellings: dict[int, Array] = {0: np.full((256, len(blank)), blank, np.uint8)}
        bits = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(np.uint8)
        for column, source in enumerate(sources):
            if isinstance(source, int):
                if (shift := source & ~7) not in spellings:
                    spellings[shift] = np.zeros_like(spellings[0])
                spellings[shift][:, column] += bits[source & 7]

        starts = range(0, count := len(self.indices), _ROWS_AT_ONCE)

        def spelled(indices: Array) -> Array:
            parts = (each.take(indices >> k & 255, axis=0) for k, each in spellings.items())
            return reduce(iadd, parts)

        def texts() -> Iterator[Array]:
            if count % _ROWS_AT_ONCE or not count or self.indices[-1] != count - 1:
                yield from (spelled(self.indices[k : k + _ROWS_AT_ONCE]) for k in starts)
                return
            # No index is missing, so a batch differs from the last in a few whole columns.
            text = spelled(self.indices[:_ROWS_AT_ONCE])
            for first in spelled(self.indices[::_ROWS_AT_ONCE]):
                for column in np.flatnonzero(first != text[0]):
                    text[:, column] = first[column]
                yield text

        def some_rows(text: Array, start: int) -> Iterator[tuple[str, Any]]:
            lines = str(text.data, "ascii").split("\n")
            return zip(lines, _numbers(self.weights[start : start + _ROWS_AT_ONCE]), strict=False)

        # No Python code runs for a single row.
        return chain.from_iterable(map(some_rows, texts(), starts))


def _numbers(weights: Array) -> Iterable[Any]:
    """Where they are equal but for rounding, as after H on each qubit, they share their objects."""
    import numpy as np

    if weights.dtype == object:
        return weights
    # Neighbouring floats have neighbouring bit patterns.
    patterns = weights.view(np.int64)
    if (most := patterns.max()) - (least := patterns.min()) >= len(weights) // _USES_TO_SHARE:
        return weights.data
    shared = np.arange(least, most + 1).view(weights.dtype).astype(object)
    return shared.take(patterns - least).tolist()  # type: ignore[no-any-return]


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
    if not limits.SAFE_SQUARES[0] < (total := odds.sum()) < limits.SAFE_SQUARES[1]:
        return None
    if runs:
        odds = runs.random.multinomial(weight, odds / total)
    elif type(weight) is Float or weight.kind == "exact":
        odds *= complex(weight).real / total
    else:
        return None
    kind = np.min_scalar_type(len(odds) - 1)
    if (likely := odds >= limits.NEGLIGIBLE).all():
        return Table(digits, leaf, np.arange(len(odds), dtype=kind), odds)
    return Table(digits, leaf, np.flatnonzero(likely).astype(kind), odds[likely])


def _shared_out(weight: Scalar, odds: list[Scalar]) -> list[Scalar]:
    """Equal odds are mostly one object, which is worked on once."""
    distinct: dict[int, list[Any]] = {}
    for x in odds:
        distinct.setdefault(id(x), [x, 0])[1] += 1
    total = sum((x * times for x, times in distinct.values()), ZERO)
    parts = born.shared_out(weight, total, [x for x, _ in distinct.values()]) if odds else []
    shares = dict(zip(distinct, parts, strict=True))
    return [shares[id(x)] for x in odds]

"""What the decisions have in common: their answer, and how they compare scalars."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np

from logic.errors import Error
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.scalars import MINUS_ONE, Float, Scalar, decide_equal, parameters
from logic.scalars.arrays import Floats, Rationals, floats
from logic.scalars.columns import Column, Sparse
from logic.scalars.symbolic import parts
from matrices.matrix.entries import Matrix
from matrices.matrix.packing import dense_array

_LONGEST_SCALAR = 120


class UndecidedError(Error):
    """The answer is neither proved to be yes, nor shown by a witness to be no."""


@dataclass(frozen=True)
class Decision:
    """True for yes. A no has a `witness`, which has been run, and says in `reason` what it shows.

    `prop` is the proposition at which the answer is given.
    """

    prop: Prop
    witness: Term | None = None
    reason: str = ""

    def __bool__(self) -> bool:
        return self.witness is None

    def __str__(self) -> str:
        return "yes" if self else f"no: {self.reason}"

    def __repr__(self) -> str:
        return f"<Decision {self}>"


def valid_tolerance(tolerance: object) -> float:
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < math.inf:
        raise Error(f"the tolerance is a number that is not negative, but this is {tolerance!r}")
    return float(tolerance)


def differ(left: Scalar, right: Scalar, margin: float) -> bool | None:
    """Whether they differ for some value of their parameters; None if that is undecided.

    If either is a float, a difference within the margin is none.
    """
    if "float" in (left.kind, right.kind) and largest_float([left - right]) <= margin:
        return False
    equal = decide_equal(left, right)
    return None if equal is None else not equal


def largest_float(scalars: Iterable[Scalar]) -> float:
    """The size of the largest real or imaginary part of a float, or of a float coefficient."""
    values = (c.value for x in scalars for c in parts(x)[0].values() if isinstance(c, Float))
    return max((max(abs(z.real), abs(z.imag)) for z in values), default=0.0)


def largest_entry(matrix: Matrix) -> float:
    """As `largest_float`, of all the entries."""
    sizes = [0.0]
    for column in matrix.columns.values():
        if isinstance(column, Floats):
            sizes.append(float(_sizes(column).max()))
        elif not isinstance(column, Rationals):
            sizes.append(largest_float(value for _, value in column.items()))
    return max(sizes)


def _sizes(column: Floats) -> np.ndarray:
    return np.maximum(np.abs(column.values.real), np.abs(column.values.imag))  # type: ignore[no-any-return]


def differences(left: Matrix, right: Matrix, margin: float) -> Iterator[tuple[int, int]]:
    """The row and column of each place where the entries are not known to be equal."""
    for j in sorted(left.columns.keys() | right.columns.keys()):
        gap = _gap(left.column(j), right.column(j))
        if isinstance(gap, Floats):
            yield from ((i, j) for i in np.flatnonzero(_sizes(gap) > margin).tolist())
        else:
            for i, value in gap.items():
                if value and (value.kind != "float" or largest_float([value]) > margin):
                    yield i, j


def _gap(left: Column, right: Column) -> Column:
    """Their difference, up to its sign. Against floats, a sparse column becomes an array too."""
    if isinstance(right, Floats):
        left, right = right, left
    is_mixed = isinstance(left, Floats) and isinstance(right, Sparse)
    if is_mixed and not any(parameters(value) for _, value in right.items()):
        right = floats(dense_array(right.length, 1, {0: right.times(Float(1.0))})[:, 0])
    return left.plus(right.times(MINUS_ONE))


def sketch_scalar(scalar: Scalar) -> str:
    text = str(scalar)
    return text if len(text) <= _LONGEST_SCALAR else f"{text[:_LONGEST_SCALAR]}..."


def undecided_scalars(left: Scalar, right: Scalar) -> UndecidedError:
    return UndecidedError(
        f"the answer is undecided: {sketch_scalar(left)} and {sketch_scalar(right)} "
        "are neither proved equal nor shown to differ"
    )

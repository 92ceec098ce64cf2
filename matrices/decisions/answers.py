"""What the decisions have in common: their answer, and how they compare scalars."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias, TypeVar

import numpy as np

from logic.errors import Error, LimitError, ScalarError
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.scalars import MINUS_ONE, Scalar, Tolerance, UndecidedError
from logic.scalars.arrays import Floats, Rationals
from logic.scalars.base import as_double
from logic.scalars.columns import Column
from logic.scalars.printing import sketch
from matrices import limits
from matrices.matrix.entries import Matrix

P = TypeVar("P")
# A place, and two scalars there that are not known to be equal.
Suspect: TypeAlias = tuple[P, Scalar, Scalar]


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


def undecided(why: str, *notes: str) -> UndecidedError:
    return UndecidedError(f"the answer is undecided: {why}", notes=list(notes))


def valid_tolerance(tolerance: object) -> float:
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < math.inf:
        raise Error(f"the tolerance is a number that is not negative, but this is {tolerance!r}")
    return float(tolerance)


def tolerance_among(relative: float, *matrices: Matrix) -> Tolerance:
    """As `Tolerance.among`, for all the entries."""
    sizes = [0.0]
    for column in (column for matrix in matrices for column in matrix.columns.values()):
        if isinstance(column, Floats):
            with np.errstate(all="ignore"):
                sizes.append(min(float(np.abs(column.values).max()), sys.float_info.max))
        elif not isinstance(column, Rationals):
            sizes.append(Tolerance.among(value for _, value in column.items()).scale)
    return Tolerance(max(sizes), relative)


def differences(
    left: Matrix, right: Matrix, tolerance: Tolerance
) -> Iterator[Suspect[tuple[int, int]]]:
    """The row and column of each place where the entries are not known to be equal."""
    for j in sorted(left.columns.keys() | right.columns.keys()):
        ours, theirs = left.column(j), right.column(j)
        for i in _rows_to_compare(ours, theirs, tolerance.margin):
            if not tolerance.equal(a := ours.entry(i), b := theirs.entry(i)):
                yield (i, j), a, b


def _rows_to_compare(left: Column, right: Column, margin: float) -> Iterable[int]:
    if isinstance(left, Floats) or isinstance(right, Floats):
        ours, theirs = _in_floats(left), _in_floats(right)
        if ours is not None and theirs is not None:
            with np.errstate(all="ignore"):
                return np.flatnonzero(np.abs(ours - theirs) > margin).tolist()
    if isinstance(left, Rationals) and isinstance(right, Rationals):
        return (i for i, _ in left.plus(right.times(MINUS_ONE)).items())
    return sorted({i for column in (left, right) for i, _ in column.items()})


def _in_floats(column: Column) -> np.ndarray | None:
    if isinstance(column, Rationals) and column.fits_floats:
        column = column.as_floats()
    if isinstance(column, Floats):
        return column.values
    values = np.zeros(column.length, complex)
    for i, entry in column.items():
        if entry.names or (value := as_double(entry)) is None:
            return None
        values[i] = value
    return values


def decided(
    prop: Prop,
    suspects: Iterable[Suspect[P]],
    tolerance: Tolerance,
    run: Callable[[P], Decision | UndecidedError | Sequence[Scalar]],
) -> Decision:
    """The first no that running a witness gives; yes only if every suspect is cleared.

    `run` gives a no; or why it could not try; or else the scalars that it could not tell apart.
    """
    doubt, rounds, tried = None, False, 0
    for place, a, b in suspects:
        if rounds and _equal_as_floats(a, b, tolerance):
            continue
        if (tried := tried + 1) > limits.WITNESSES and doubt:
            break
        if isinstance(found := run(place), Decision):
            return found
        if isinstance(found, UndecidedError):
            doubt = doubt or found
        elif any(x.kind == "float" for x in found) and _equal_as_floats(a, b, tolerance):
            # Exact entries meet floats when the proof is run, so they have the tolerance too.
            rounds = True
        else:
            doubt = doubt or undecided(
                f"{sketch(a)} and {sketch(b)} are neither proved equal nor shown to differ"
            )
    if doubt:
        raise doubt
    return Decision(prop)


def _equal_as_floats(left: Scalar, right: Scalar, tolerance: Tolerance) -> bool | None:
    try:
        return tolerance.equal(left * 1.0, right * 1.0)
    except (LimitError, ScalarError):
        return None

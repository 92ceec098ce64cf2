"""Comparing mixtures of states. A matrix F, whose columns are states, stands for F·F†."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from logic.scalars import ONE, ZERO, Scalar, Tolerance
from quantum.equivalence.answers import chances_differ, states_differ
from quantum.evaluation.arrays.amplitudes import Array

# The sum of weight·F·F†. The entries are all complex floats, or all `Scalar`s.
Mixture: TypeAlias = list[tuple[Any, Array]]

# A float probability below this is rounding: its amplitude is far below any tolerance.
NOISE = 1e-26
_PIECE = 2**20


def adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


def squared_norm(array: Array) -> Any:
    if array.dtype != object:
        return np.vdot(array, array).real
    return sum((x * x.conjugate() for x in array.flat if x), ZERO)


def squared_norms(arrays: Array) -> Array:
    """Of each array of floats along the first axis."""
    flat = np.ascontiguousarray(arrays).reshape(len(arrays), -1).view(float)
    return np.einsum("ij,ij->i", flat, flat)  # type: ignore[no-any-return]


def gram(matrix: Array) -> Array:
    """The inner products of the columns."""
    return product(adjoint(matrix), matrix)


def product(left: Array, right: Array) -> Array:
    """Most exact entries are zero, and are skipped."""
    if left.dtype != object:
        return left @ right
    result = np.full((len(left), right.shape[1]), ZERO, object)
    for column, row in zip(left.T, right, strict=True):
        rows, columns = np.flatnonzero(column), np.flatnonzero(row)
        result[np.ix_(rows, columns)] += np.multiply.outer(column[rows], row[columns])
    return result


def times(weight: Any, array: Array) -> Array:
    return array * np.array(weight, array.dtype)  # type: ignore[no-any-return]


def operator(mixture: Mixture) -> Array:
    """The density matrix, whose trace is the mixture's probability."""
    return sum(times(w, product(f, adjoint(f))) for w, f in mixture)  # type: ignore[return-value]


def vanish(scalars: Iterable[Scalar], tolerance: float) -> bool | None:
    """Whether all are zero; None if that is undecided. The tolerance is for those with floats."""
    verdict: bool | None = True
    for scalar in scalars:
        if scalar and not (zero := Tolerance(1.0, tolerance).equal(scalar, ZERO)):
            if zero is False:
                return False
            verdict = None
    return verdict


def same_exactly(left: Mixture, right: Mixture, tolerance: float) -> bool | None:
    """For mixtures of `Scalar`s; None if it is undecided."""
    signed = [*left, *((-weight, factor) for weight, factor in right)]
    states = np.hstack([factor for _, factor in signed])
    if len(states) <= 2 * states.shape[1] or any(x.has_floats for x in states.flat if x):
        return vanish(operator(signed).flat, tolerance)
    # The difference is Hermitian and its range is in the span of the states, so they tell.
    images = sum(product(f, times(w, product(adjoint(f), states))) for w, f in signed)
    return vanish(np.ravel(images), tolerance)


def in_one_factor(mixture: Mixture, height: int) -> Array:
    """For a mixture of floats, which may be empty."""
    return np.hstack([np.sqrt(w) * f for w, f in mixture] or [np.zeros((height, 1), complex)])


def squared_distances(left: Array, right: Array) -> Array:
    """For two stacks of factors in floats: the least ‖A − B·U‖² over unitary U, or a little more.

    For single states U is a phase. Vectors are subtracted, because 1 − overlap would lose half
    the digits.
    """
    if left.shape[2] == right.shape[2] == 1:
        return _between_states(left[:, :, 0], right[:, :, 0])
    if left.shape[1] == 1:
        return (np.sqrt(squared_norms(left)) - np.sqrt(squared_norms(right))) ** 2  # type: ignore[no-any-return]
    left, right = _narrowed(left), _narrowed(right)
    width = max(left.shape[2], right.shape[2])
    padded = [np.pad(x, ((0, 0), (0, 0), (0, width - x.shape[2]))) for x in (left, right)]
    triangle = triangles(np.concatenate(padded, axis=2))
    a, b = triangle[:, :, :width], triangle[:, :, width:]
    u, _, v = np.linalg.svd(adjoint(b) @ a)
    # That U is the best, but it misplaces faint states. The square roots never do.
    return np.minimum(squared_norms(a - b @ u @ v), squared_norms(_root(a) - _root(b)))


def difference(left: Array, right: Array) -> Array:
    """For two stacks of factors in floats: A − B·U, with the U that makes it least."""
    if left.shape[2] == right.shape[2] == 1:
        phases = phases_between(left[:, :, 0], right[:, :, 0])
        return left - phases[:, :, np.newaxis] * right  # type: ignore[no-any-return]
    span, right = np.linalg.qr(adjoint(left)).Q, _narrowed(right)
    u, _, v = np.linalg.svd(adjoint(right) @ (left @ span), full_matrices=False)
    return left - right @ u @ v @ adjoint(span)  # type: ignore[no-any-return]


def squared_excesses(part: Array, whole: Array) -> Array:
    """At most the `squared_distances` from `whole` of any mixtures that include the `part`."""
    excess = np.sqrt(squared_norms(part)) - np.sqrt(squared_norms(whole))
    squares: Array = np.maximum(excess, 0) ** 2
    if whole.shape[2] < whole.shape[1]:
        span = np.linalg.qr(whole).Q
        squares = np.maximum(squares, squared_norms(part - span @ (adjoint(span) @ part)))
    return squares


def phases_between(left: Array, right: Array) -> Array:
    """For each row, the phase that brings the right one nearest to the left."""
    return np.exp(1j * np.angle(np.vecdot(right, left)))[:, np.newaxis]  # type: ignore[no-any-return]


def _between_states(left: Array, right: Array) -> Array:
    count, length = left.shape
    squares, rows = np.zeros(count), max(1, _PIECE // length)
    for top in range(0, count, rows):
        a, b = left[top : top + rows], right[top : top + rows]
        phases = phases_between(a, b)
        for start in range(0, length, _PIECE):
            piece = slice(start, start + _PIECE)
            squares[top : top + rows] += squared_norms(a[:, piece] - phases * b[:, piece])
    return squares


def _narrowed(factors: Array) -> Array:
    """The same mixtures, with no more states than each has entries."""
    wide = factors.shape[2] > factors.shape[1]
    return adjoint(triangles(adjoint(factors))) if wide else factors


def triangles(matrices: Array) -> Array:
    """The columns in a basis of their span, which keeps their inner products."""
    return np.asarray(np.linalg.qr(matrices, mode="r"))


def _root(factors: Array) -> Array:
    u, sizes, _ = np.linalg.svd(factors, full_matrices=False)
    return (u * sizes[:, np.newaxis]) @ adjoint(u)  # type: ignore[no-any-return]


def bare_chance(chance: Any) -> Mixture:
    """A result with no state."""
    exact = isinstance(chance, Scalar)
    return [(chance, np.array([[ONE]], object) if exact else np.ones((1, 1), complex))]


def float_difference(result: str, chances: Sequence[float], distance: float) -> str:
    """What differs at the result that is furthest apart, in words."""
    first, second = (f"{chance if chance > NOISE else 0:.6g}" for chance in chances)
    if result and first != second:
        return f"{chances_differ(result, first, second)} (distance {distance:.3g})"
    return states_differ(result, distance)

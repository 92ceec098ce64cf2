"""The two sides of <f(x), y> = <x, g(y)> on many pairs of inputs, and what rounding allows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matrices.linearity.inputs import Array, size
from matrices.linearity.judging import Judge

_DENSE = 6
_IMPULSES = 16
_HELD_ENTRIES = 2**23
_SOLVED_ENTRIES = 512


class Calls(NamedTuple):
    """A row for each call: its `values` in the space, and its entries in and out."""

    values: list[Array]
    inputs: Array
    outputs: Array
    errors: Array

    def conjugated(self, *, inputs: bool, outputs: bool) -> "Calls":
        return self._replace(
            inputs=self.inputs.conj() if inputs else self.inputs,
            outputs=self.outputs.conj() if outputs else self.outputs,
        )


def calls_of(
    judge: Judge, random: np.random.Generator, mask: Callable[[Array], Array] | None = None
) -> Calls:
    """Dense inputs see every entry of the matrix at once; impulses see a few of them sharply."""
    space, rounding = judge.space, judge.rounding
    room = max(2, _HELD_ENTRIES // max(space.count, len(rounding.origin)) // 2)
    level = min(space.unit, 3) if space.integer else space.unit
    values = [space.dense(random, level) for _ in range(min(_DENSE, room))]
    ends = [0, space.count - 1, space.count // 2]
    places = dict.fromkeys([*ends, *random.permutation(space.count)[:_IMPULSES].tolist()])
    for place in list(places)[: min(_IMPULSES, room)]:
        values.append(space.zero())
        values[-1][place] = 2.0**level
    return _called(judge, values if mask is None else list(map(mask, values)))


def _called(judge: Judge, values: list[Array]) -> Calls:
    space, rounding = judge.space, judge.rounding
    values = list(map(space.rounded, values))
    inputs = np.array([np.concatenate(space.arrays(x), axis=None) for x in values])
    outputs = np.array([judge.subject(x) for x in values]) + 0.0
    extents = np.array([[size(x)] for x in values])
    errors = rounding.rtol * np.maximum(np.abs(outputs), rounding.gain * extents)
    errors += 4 * rounding.noise * extents + judge.floor
    return Calls(values, inputs.astype(np.result_type(inputs, float)), outputs, errors)


class Pairing:
    """`left[i, j]` is <f(x_i), y_j>, and `right[i, j]` is <x_i, g(y_j)>."""

    def __init__(self, forward: Calls, backward: Calls, *, real: bool) -> None:
        left = forward.outputs @ backward.inputs.conj().T
        right = forward.inputs @ backward.outputs.conj().T
        self.left, self.right = (left.real, right.real) if real else (left, right)
        self._of_left = _summed(forward.errors, backward.inputs)
        self._of_right = _summed(backward.errors, forward.inputs).T

    def excess(self, factor: complex = 1) -> Array:
        """Each gap as a multiple of what rounding allows, if g is `factor` times the adjoint."""
        allowed = abs(factor) * self._of_left + self._of_right
        gap = np.abs(np.conj(factor) * self.left - self.right)
        return gap / np.maximum(allowed, np.finfo(float).tiny)  # type: ignore[no-any-return]

    def holds(self, factor: complex = 1) -> bool:
        return bool((self.excess(factor) <= 1).all())

    def factor(self) -> complex | None:
        """The number by which g is off, if that is all."""
        if not (np.abs(self.left) > 16 * self._of_left).any():
            return None
        left, right = self.left / size(self.left), self.right / size(self.left)
        fitted = np.conj(np.vdot(left, right) / np.vdot(left, left)).item()
        if abs(fitted.imag) < abs(fitted) and self.holds(fitted.real):
            fitted = fitted.real
        return fitted if self.holds(fitted) else None


def conditioning_explains(f: Judge, g: Judge) -> bool:
    """Whether f and g solve one ill-conditioned system, each with the rounding of its own factors.

    That error is linear, so it is no noise. A change E in the system moves <f(x), y> by
    <E f(x), g(y)>, which is tiny for the small singular vectors, where a mistake would still show.
    """
    spaces, count, eps = (f.space, g.space), f.space.count, max(f.rounding.eps, g.rounding.eps)
    kinds = {(space.count, space.complex, space.integer) for space in spaces}
    if count > _SOLVED_ENTRIES or kinds != {(len(f.rounding.origin), f.space.complex, False)}:
        return False
    unit = f.rounding.unit
    matrix = _called(f, list(unit * np.eye(count, dtype=f.space.wide))).outputs.T / unit
    lefts, singular, rights = np.linalg.svd(matrix)
    if not f.rounding.adaptive or singular[-1] <= 16 * eps * singular[0]:
        return False
    forward, backward = _called(f, list(unit * rights.conj())), _called(g, list(unit * lefts.T))
    sizes = [np.linalg.norm(calls.outputs, axis=1) for calls in (forward, backward)]
    pairing = Pairing(forward, backward, real=not f.space.complex)
    moved = 16 * eps * np.outer(*sizes) / singular[-1]
    return bool(((np.abs(pairing.left - pairing.right) <= moved) | (pairing.excess() <= 1)).all())


def _summed(errors: Array, weights: Array) -> Array:
    """The inputs have random signs, so errors add as squares; a plain sum would hide an edge."""
    unit = size(errors) or 1
    return unit * np.sqrt((errors / unit) ** 2 @ (np.abs(weights) ** 2).T)  # type: ignore[no-any-return]

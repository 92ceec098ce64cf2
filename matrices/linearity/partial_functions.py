"""Counter-examples for functions that fail on ordinary inputs, as `log` and `cholesky` do.

Their rounding cannot be measured as usual, so only a gross failure of a law counts.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from matrices.linearity.inputs import Array, Space, size
from matrices.linearity.libraries import BFLOAT16
from matrices.linearity.rounding import Tolerances
from matrices.linearity.subjects import FunctionError, Subject
from matrices.linearity.verdicts import Counterexample

_SCALES = (1, 1 / 32, 32, -1, 1 / 1024, 1024)
_LEAST_SHARE = 1e-3
_SHAPE_TRIES = 4


def broken_where_defined(
    subject: Subject, tolerances: Tolerances, seed: int
) -> Counterexample | None:
    """A law that fails on inputs which the function accepts."""
    space, random = subject.space, np.random.default_rng(seed)
    for _ in range(_SHAPE_TRIES):
        x = space.dense(random, space.unit)
        for scalar in filter(lambda a: space.holds(a * x), (-1, 2)):
            with suppress(FunctionError):
                if found := _other_shape(subject, x, scalar):
                    return found
    for x, y in _likely_pairs(space, random):
        with suppress(FunctionError):
            if found := _bent(subject, x, y, tolerances):
                return found
    return None


def _afresh(subject: Subject) -> Subject:
    """One that expects nothing of the output."""
    other = Subject(subject.function, subject.name, subject.space)
    other.seen = subject.seen
    return other


def _other_shape(subject: Subject, x: Array, scalar: int) -> Counterexample | None:
    """The sides of homogeneity may differ even in shape, as for `x[x > 0]`."""

    def output(values: Array) -> Array:
        other = _afresh(subject)
        return other.shaped(other(values))

    left, right = output(scalar * x), output(x)
    if left.shape == right.shape:
        return None
    if not (np.array_equal(left, output(scalar * x)) and np.array_equal(right, output(x))):
        return None
    argument = subject.space.argument(x)
    return Counterexample("homogeneity", argument, left, scalar * right, scalar=scalar)


def _likely_pairs(space: Space, random: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """From the usual domains, each of which holds sums too: positive, definite and increasing."""
    forms: list[Callable[[Array], Array]] = [np.asarray, _definite, _increasing]
    unit = 2.0 ** (space.unit - 4 * space.integer)
    for scale, form in product(_SCALES, forms):
        draws = (random.integers(low, 2 * low + 1, space.count) for low in (1, 4))
        arrays = (space.arrays(draw.astype(space.wide)) for draw in draws)
        x, y = (space.rounded(scale * unit * space.joined(list(map(form, it)))) for it in arrays)
        if all(map(space.holds, (x, 2 * y))):
            yield x, y


def _definite(array: Array) -> Array:
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        return array
    symmetric = array + array.swapaxes(-1, -2)
    definite: Array = symmetric + np.eye(array.shape[-1]) * symmetric.sum(-1, keepdims=True)
    return definite


def _increasing(array: Array) -> Array:
    return array.cumsum().reshape(array.shape)


def _bent(subject: Subject, x: Array, y: Array, tolerances: Tolerances) -> Counterexample | None:
    """If f(x + y) is not midway between f(2x) and f(2y), then f is not even affine."""
    f, space = _afresh(subject), subject.space
    inputs = [x, y, space.rounded(x + y), 2 * x, 2 * y]
    at_x, at_y, at_sum, at_2x, at_2y = outputs = list(map(f, inputs))
    if at_x.dtype.kind == "i":  # it may only have wrapped around
        return None
    dtypes: list[Any] = [float, *f.dtypes]
    formats = [np.finfo(dtype) for dtype in dtypes if np.dtype(dtype).kind in "fc"]
    eps = max(BFLOAT16.eps * f.bfloat16, *(float(it.eps) for it in formats))
    share = max(_LEAST_SHARE, eps ** (1 / 3), tolerances.rtol or 0)
    allowed = share * max(map(size, outputs)) + 64 * eps * size(y) + 4 * tolerances.atol
    if size(at_2x + at_2y - 2 * at_sum) <= allowed:
        return None
    if not all(map(np.array_equal, outputs, map(f, inputs))):
        return None
    laws = [(x, None, at_2x, 2 * at_x), (y, None, at_2y, 2 * at_y), (x, y, at_sum, at_x + at_y)]
    first, second, left, right = max(laws, key=lambda law: size(law[2] - law[3]))
    left, right = f.shaped(left), f.shaped(right)
    index = tuple(map(int, np.unravel_index(np.argmax(np.abs(left - right)), left.shape)))
    sides = space.argument(first), left, right
    if second is None:
        return Counterexample("homogeneity", *sides, scalar=2, index=index)
    return Counterexample("additivity", *sides, y=space.argument(second), index=index)

"""Counter-examples for functions that fail on ordinary inputs, as `log` and `cholesky` do.

Their rounding cannot be measured as usual, so only a gross failure of a law counts.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from matrices.linearity.examples import Example
from matrices.linearity.inputs import Array, Space, size
from matrices.linearity.options import Options
from matrices.linearity.subjects import FunctionError, ShapeChange, Subject
from matrices.linearity.verdicts import Counterexample

_SCALES = (1, 1 / 32, 32, -1, 1 / 1024, 1024)
_LEAST_SHARE = 1e-3
_SHAPE_TRIES = 64


def broken_where_defined(
    subject: Subject, fault: FunctionError, options: Options
) -> Counterexample | None:
    """A law that fails on inputs which the function accepts."""
    space, random = subject.space, np.random.default_rng(options.seed)
    for example in _shape_examples(space, random) if isinstance(fault, ShapeChange) else ():
        with suppress(FunctionError):
            if example.fits(space) and (found := _other_shape(subject, example)):
                return found
    for x, y in _likely_pairs(space, random):
        with suppress(FunctionError):
            if found := _bent(subject, x, y, options):
                return found
    return None


def _shape_examples(space: Space, random: np.random.Generator) -> Iterator[Example]:
    """None has a zero, since to trim those, as `np.polymul` does, is hardly to be nonlinear."""
    for _ in range(_SHAPE_TRIES):
        spreads = 2.0 ** -random.uniform(0, 6, (2, space.count))
        x, y = (space.rounded(space.dense(random, space.unit) * spread) for spread in spreads)
        if x.all() and y.all() and (x + y).all():
            yield from (Example(x, a=-1), Example(x, a=2), Example(x, y))


def _other_shape(subject: Subject, example: Example) -> Counterexample | None:
    """The sides of a law may differ even in shape, as for `x[x > 0]`."""
    inputs = [example.combined, *(x for _, x in example.terms)]
    left, *terms = outputs = list(map(subject.of_any_shape, inputs))
    if left.shape == terms[0].shape or terms[0].shape != terms[-1].shape:
        return None
    if not all(map(np.array_equal, outputs, map(subject.of_any_shape, inputs))):
        return None
    right = example.a * terms[0] if example.y is None else terms[0] + terms[1]
    return example.refutation(subject.space, left, right)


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


def _bent(subject: Subject, x: Array, y: Array, options: Options) -> Counterexample | None:
    """If f(x + y) is not midway between f(2x) and f(2y), then f is not even affine."""
    f, space = subject.afresh(), subject.space
    inputs = [x, y, space.rounded(x + y), 2 * x, 2 * y]
    at_x, at_y, at_sum, at_2x, at_2y = outputs = list(map(f, inputs))
    if at_x.dtype.kind == "i":  # it may only have wrapped around
        return None
    eps = f.format.eps
    share = max(_LEAST_SHARE, eps ** (1 / 3), options.rtol or 0)
    allowed = share * max(map(size, outputs)) + 64 * eps * size(y) + 4 * options.atol
    if size(at_2x + at_2y - 2 * at_sum) <= allowed:
        return None
    if not all(map(np.array_equal, outputs, map(f, inputs))):
        return None
    laws = [
        (Example(x, a=2), at_2x, 2 * at_x),
        (Example(y, a=2), at_2y, 2 * at_y),
        (Example(x, y), at_sum, at_x + at_y),
    ]
    example, left, right = max(laws, key=lambda law: size(law[1] - law[2]))
    return example.refutation(space, f.shaped(left), f.shaped(right))

"""Naming the usual mistakes in an adjoint, by finding the change that makes the law hold."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from logic.support.words import counted
from matrices.linearity.inputs import Array, Space, size
from matrices.linearity.judging import Judge
from matrices.linearity.pairing import Calls, Pairing, calls_of
from matrices.linearity.showing import show

MistakeKind: TypeAlias = Literal["not linear", "shape", "factor", "conjugate", "edges", "other"]
Grids: TypeAlias = tuple[tuple[int, ...] | None, tuple[int, ...] | None]

_CONJUGATES = {
    (True, True): "it is the plain transpose",
    (True, False): "its input needs one",
    (False, True): "its output needs one",
}


class Mistake(NamedTuple):
    kind: MistakeKind
    reason: str
    factor: complex | None = None


def mistake_in(
    f: Judge, g: Judge, forward: Calls, backward: Calls, grids: Grids, *, real: bool
) -> Mistake:
    """`grids` are the shapes that flat inputs of f and g stand for, where those are known."""
    name, sizes = g.subject.name, (f.space.count, g.space.count)
    if not backward.outputs.any():
        return Mistake("other", f"{name} returns only zeros")
    if factor := Pairing(forward, backward, real=real).factor():
        return Mistake("factor", f"{name} is off by {_factor_text(factor, sizes)}", factor)
    if not real and Pairing(forward, backward, real=True).holds():
        reason = f"{name} is the adjoint only for the real inner product, which real=True asks for"
        return Mistake("other", reason)
    for kind, reason, pairing in _repairs(f, g, forward, backward, grids, real=real):
        if pairing.holds():
            return Mistake(kind, f"{name} {reason}")
        if factor := pairing.factor():
            also = f"it is also off by {_factor_text(factor, sizes)}"
            return Mistake(kind, f"{name} {reason}; {also}", factor)
    if _undoes(g, forward):
        return Mistake("other", f"{name} undoes {f.subject.name}: it is an inverse instead")
    pairing = Pairing(forward, backward, real=real)
    share = size(pairing.left - pairing.right) / max(size(pairing.left), size(pairing.right))
    advice = "; for an approximate or ill-conditioned solver, set rtol" * (share < 1e-4)
    return Mistake("other", f"the two sides differ by {share:.1g} of their size{advice}")


def _repairs(
    f: Judge, g: Judge, forward: Calls, backward: Calls, grids: Grids, *, real: bool
) -> Iterator[tuple[MistakeKind, str, Pairing]]:
    for (inputs, outputs), how in _CONJUGATES.items():
        if np.iscomplexobj(backward.inputs) or np.iscomplexobj(backward.outputs):
            changed = backward.conjugated(inputs=inputs, outputs=outputs)
            yield (
                "conjugate",
                f"lacks a complex conjugate: {how}",
                Pairing(forward, changed, real=real),
            )
    shapes = [leaf.shape for side in (f, g) for leaf in side.space.layout.leaves]
    longest = max((max(grid) for grid in grids if grid), default=0)
    longest = longest or max(max(shape, default=0) for shape in shapes)
    for width in (2**k for k in range((longest // 4).bit_length())):
        inner = [
            calls_of(side, f.random, partial(_inside, side.space, grid, width))
            for side, grid in zip((f, g), grids, strict=True)
        ]
        if (pairing := Pairing(*inner, real=real)).left.any():
            near = f"within {counted(width, 'place')} of a border"
            yield "edges", f"differs only at the edges, {near}: check the boundary rule", pairing


def _inside(space: Space, grid: tuple[int, ...] | None, width: int, values: Array) -> Array:
    """The input with its border at zero. A short axis counts channels, and has no border."""
    arrays = []
    for array in space.arrays(values):
        whole = array.reshape(grid or array.shape)
        margins = [min(width, length // 4) for length in whole.shape]
        inner = tuple(slice(k, length - k) for k, length in zip(margins, whole.shape, strict=True))
        arrays.append(np.zeros_like(whole))
        arrays[-1][inner] = whole[inner]
    return space.joined(arrays)


def _undoes(g: Judge, forward: Calls) -> bool:
    x, image = forward.inputs[0], forward.outputs[0]
    if image.dtype != g.space.wide or len(image) != g.space.count:
        return False
    return size(g.subject(image) - x) <= math.sqrt(g.rounding.eps) * size(x)


def _factor_text(factor: complex, sizes: tuple[int, int]) -> str:
    text = f"a constant factor: it is {show(factor, 6)} times the adjoint"
    if abs(factor - 1) < 1e-4:
        return f"a constant factor, which differs from 1 by {abs(factor - 1):.2g}"
    known = {-1.0: "the sign is wrong"}
    for n in (n for n in sizes if n > 2):
        for power, form in ((1, "n"), (-1, "1/n"), (0.5, "sqrt(n)"), (-0.5, "1/sqrt(n)")):
            known[math.pow(n, power)] = f"that is {form} for n = {n:,} entries"
    near = [meaning for value, meaning in known.items() if abs(factor / value - 1) < 1e-5]
    return text + "".join(f" ({meaning})" for meaning in near[:1])

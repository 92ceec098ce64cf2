"""From a linear function to its matrix, to a checked proof, and back to the function."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import logic
from logic.errors import Error, LimitError
from logic.kernel.props import Prop
from logic.kernel.terms import Def, Term
from logic.kernel.theorems import Theorem
from logic.support.words import counted
from logic.syntax.prop_printer import sketch_prop
from logic.terms.equality import agree
from matrices.linearity import limits
from matrices.linearity.inputs import Array, size
from matrices.linearity.judging import Judge
from matrices.linearity.showing import show
from matrices.matrix.entries import Matrix
from matrices.proofs.compiling import basis_vector, compile, vector
from matrices.proofs.export import to_matrix, to_numpy
from matrices.proofs.extraction import entries_of

_NEW_INPUTS = 12


@dataclass(frozen=True, eq=False, repr=False)
class Compiled:
    """A `matrix`, and the `theorem` that its proof is well typed and uses its input linearly.

    The proof agreed with the original on `inputs` new inputs. `error` is the largest difference
    that was seen, as a share of the largest output.
    """

    matrix: Any
    theorem: Theorem
    inputs: int
    error: float

    @property
    def proof(self) -> Term:
        return self.theorem.term

    def __str__(self) -> str:
        rows, columns = self.matrix.shape
        closeness = f"to {self.error:.1g}" if self.error else "exactly"
        return (
            f"a {rows}x{columns} matrix, as a checked proof of {sketch_prop(self.theorem.prop)} "
            f"that agrees {closeness} on {counted(self.inputs, 'new input')}"
        )

    def __repr__(self) -> str:
        return f"<Compiled: {self}>"


def compile_function(judge: Judge, seed: int) -> Compiled:
    """Inputs and outputs are flattened in C order."""
    subject, space = judge.subject, judge.space
    _require_room(len(judge.rounding.origin), space.count)
    fresh = np.random.default_rng([seed, 1])
    with subject.watched():
        matrix = _responses(judge)
        theorem = logic.check(compile(matrix))
        # Under a name the proof is checked once, however often it is applied.
        proof, error = Def((theorem.term,), "proof"), 0.0
        sizes = np.abs(matrix + 0.0)
        for _ in range(_NEW_INPUTS):
            x = space.dense(fresh, space.unit)
            expected = subject(x)
            entries = x.astype(np.int64) if space.integer else x
            found = to_numpy(proof(vector(entries)))
            gap, allowed = _difference(judge, found, expected, sizes @ np.abs(x), x)
            if (gap > allowed).any():
                raise _mismatch(subject.name, space.argument(x), expected, found)
            error = max(error, size(gap) / (size(expected + 0.0) or 1))
    return Compiled(matrix, theorem, _NEW_INPUTS, error)


def _responses(judge: Judge) -> Array:
    """Column k is the response to an impulse at k."""
    space = judge.space
    height = 1.0 if space.integer else judge.rounding.unit
    columns = []
    for k in range(space.count):
        impulse = space.zero()
        impulse[k] = height
        columns.append(judge.subject(impulse))
    matrix = np.array(columns).T
    return matrix if height == 1 else matrix / height


def _difference(
    judge: Judge, found: Array, expected: Array, scale: Array, x: Array
) -> tuple[Array, Array]:
    """The gap, and its tolerance: the rounding of every column is in the product."""
    rounding = judge.rounding
    if expected.dtype.kind == "i":
        machine = (found.astype(object) % 2**64).astype(np.uint64).view(np.int64)
        return np.abs(judge.wrapped(machine - expected) + 0.0), rounding.atol + 0 * scale
    weight = size(x) + float(np.abs(x).sum())
    floor = judge.floor * (1 + weight / (1 if judge.space.integer else rounding.unit))
    scale = np.maximum(scale, rounding.gain * size(x))
    return np.abs(found - expected), rounding.rtol * scale + rounding.noise * weight + floor


def compile_proof(
    name: str, image: Callable[[Term], Term], domain: Prop, codomain: Prop, seed: int
) -> Compiled:
    """`image` gives the value of the original proof on a vector."""
    _require_room(codomain.dimension, domain.dimension)
    columns = {k: entries_of(image(basis_vector(domain, k))) for k in range(domain.dimension)}
    matrix = Matrix(codomain.dimension, domain.dimension, columns)
    theorem = logic.check(compile(matrix, domain=domain, codomain=codomain))
    proof, fresh = Def((theorem.term,), "proof"), random.Random(seed)
    for _ in range(_NEW_INPUTS):
        x = vector([fresh.randint(-999, 999) for _ in range(domain.dimension)], domain)
        expected, found = image(x), logic.normalize(proof(x))
        if not agree(expected, found):
            raise _mismatch(name, x, expected, found)
    return Compiled(to_matrix(theorem), theorem, _NEW_INPUTS, 0.0)


def _require_room(rows: int, columns: int) -> None:
    if not rows:
        raise Error("the output is empty, so there is no matrix")
    if rows * columns > limits.MATRIX_ENTRIES or columns > limits.MATRIX_COLUMNS:
        raise LimitError(
            f"a {rows:,}x{columns:,} matrix is past the limit of {limits.MATRIX_ENTRIES:,} "
            f"entries or {limits.MATRIX_COLUMNS:,} columns"
        )


def _mismatch(name: str, x: Any, expected: Any, found: Any) -> Error:
    return Error(
        f"{name} does not agree with its own matrix for x = {show(x)}",
        notes=[f"it gives {show(expected)}", f"the proof gives {show(found)}"],
    )

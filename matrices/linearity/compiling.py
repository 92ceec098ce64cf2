"""From a linear or affine function to its matrix, to a checked proof, and back to the function."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from functools import cached_property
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
from logic.terms.shapes import basis_vector, vec
from matrices.linearity import limits
from matrices.linearity.inputs import Array, size
from matrices.linearity.judging import Judge
from matrices.linearity.probing import difference, matrix_of
from matrices.linearity.showing import show
from matrices.matrix.entries import Matrix
from matrices.matrix.intake import as_matrix
from matrices.proofs.blocks import proof_of
from matrices.proofs.export import to_matrix, to_numpy
from matrices.proofs.extraction import entries_of
from matrices.proofs.vectors import vector

_NEW_INPUTS = 12


class Compiled:
    """A `matrix`, and the `theorem` that its proof is well typed and uses its input linearly.

    A function is `matrix @ x + offset`. That held on `inputs` new inputs, and `error` is the
    largest difference that was seen, as a share of the largest output. The comparison is made
    through the proof; but that of a large sparse matrix is built only when it is asked for.
    """

    offset: Array | None = None

    def __init__(self, matrix: Any, theorem: Theorem | None, inputs: int, error: float) -> None:
        self.matrix, self.inputs, self.error = matrix, inputs, error
        if theorem is not None:
            self.theorem = theorem

    @cached_property
    def theorem(self) -> Theorem:
        return logic.check(proof_of(as_matrix(self.matrix), *map(vec, self.matrix.shape[::-1])))

    @property
    def proof(self) -> Term:
        return self.theorem.term

    def __str__(self) -> str:
        rows, columns = self.matrix.shape
        form = ""
        if "theorem" in vars(self):
            form = f", as a checked proof of {sketch_prop(self.theorem.prop)}"
        closeness = f"to {self.error:.1g}" if self.error else "exactly"
        offset = f"; the offset is {show(self.offset, 6)}" if np.any(self.offset) else ""
        inputs = counted(self.inputs, "new input")
        return f"a {rows}x{columns} matrix{form} that agrees {closeness} on {inputs}{offset}"

    def __repr__(self) -> str:
        return f"<Compiled: {self}>"


def compile_function(judge: Judge, seed: int) -> Compiled:
    """Inputs and outputs are flattened in C order."""
    subject, space, rounding = judge.subject, judge.space, judge.rounding
    fresh = np.random.default_rng([seed, 1])
    with subject.watched():
        matrix = matrix_of(judge, fresh)
        compiled, sizes = Compiled(matrix, None, _NEW_INPUTS, 0.0), abs(matrix * 1.0)
        # Under a name the proof is checked once, however often it is applied.
        proof = Def((compiled.proof,), "proof") if isinstance(matrix, np.ndarray) else None
        for _ in range(_NEW_INPUTS):
            x = space.dense(fresh, space.unit)
            expected = judge.centred(subject(x))
            entries = x.astype(np.int64) if space.integer else x
            found = matrix @ entries if proof is None else to_numpy(proof(vector(entries)))
            gap, allowed = difference(judge, found, expected, sizes, x)
            if (gap > allowed).any():
                raise _mismatch(subject.name, space.argument(x), expected, found)
            compiled.error = max(compiled.error, size(gap) / (size(expected + 0.0) or 1))
    if proof is None and math.prod(matrix.shape) <= limits.MATRIX_ENTRIES:
        compiled.matrix = matrix.toarray()
    compiled.offset = np.where(rounding.shifted, rounding.origin, 0)
    return compiled


def compile_proof(
    name: str, image: Callable[[Term], Term], domain: Prop, codomain: Prop, seed: int
) -> Compiled:
    """`image` gives the value of the original proof on a vector."""
    _require_room(codomain.dimension, domain.dimension)
    columns = {k: entries_of(image(basis_vector(domain, k))) for k in range(domain.dimension)}
    matrix = Matrix(codomain.dimension, domain.dimension, columns)
    theorem = logic.check(proof_of(matrix, domain, codomain))
    proof, fresh = Def((theorem.term,), "proof"), random.Random(seed)
    for _ in range(_NEW_INPUTS):
        x = vector([fresh.randint(-999, 999) for _ in range(domain.dimension)], domain)
        expected, found = image(x), logic.normalize(proof(x))
        if not agree(expected, found):
            raise _mismatch(name, x, expected, found)
    return Compiled(to_matrix(theorem), theorem, _NEW_INPUTS, 0.0)


def _require_room(rows: int, columns: int) -> None:
    if rows * columns > limits.MATRIX_ENTRIES or columns > limits.MATRIX_CALLS:
        raise LimitError(
            f"a {rows:,}x{columns:,} matrix is past the limit of {limits.MATRIX_ENTRIES:,} "
            f"entries or {limits.MATRIX_CALLS:,} columns"
        )


def _mismatch(name: str, x: Any, expected: Any, found: Any) -> Error:
    return Error(
        f"{name} does not agree with its own matrix for x = {show(x)}",
        notes=[f"it gives {show(expected)}", f"the proof gives {show(found)}"],
    )

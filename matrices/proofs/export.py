"""Proofs as SymPy matrices, NumPy arrays, and SciPy sparse arrays and operators."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from logic.errors import TypingError
from logic.kernel.props import Prop
from logic.kernel.terms import App
from logic.syntax.prop_printer import sketch_prop
from matrices import limits
from matrices.matrix.entries import Matrix, MatrixError, cell, require_dense
from matrices.matrix.packing import Array, cast, dense_array, sparse_array
from matrices.proofs.extraction import Linear, Proof, entries_of, linear, matrix_of
from matrices.proofs.structure import read_matrix
from matrices.proofs.vectors import vector


def to_vector(term: Proof) -> Any:
    """The entries of a closed proof of a vector proposition, as a SymPy column."""
    proof = linear(term, smallest=True)
    if not proof.is_vector:
        raise TypingError(
            f"expected a vector, but this proves {sketch_prop(proof.prop)}",
            notes=["matrices.to_matrix gives the matrix of a map"],
        )
    return _sympy_matrix(proof, sparse=False)


def to_matrix(term: Proof, prop: Prop | str | None = None, *, sparse: bool = False) -> Any:
    """The SymPy matrix of a closed, linear, measurement-free proof; a vector is one column.

    Atoms are taken as Top, unless `prop` says otherwise. With `sparse`, it is a SparseMatrix.
    """
    return _sympy_matrix(linear(term, prop), sparse=sparse)


def to_numpy(
    term: Proof, prop: Prop | str | None = None, *, dtype: DTypeLike | None = None
) -> Array:
    """A new array: 1-D for a vector, 2-D for a map.

    Integers are int64, or Python integers if they are longer; all else is float64 or complex128.
    """
    proof = linear(term, prop)
    require_dense(proof.shape)
    array = np.asarray(matrix_of(proof))
    array = array if dtype is None else _converted(array, np.dtype(dtype))
    return array[:, 0] if proof.is_vector else array


def _converted(array: Array, dtype: np.dtype[Any]) -> Array:
    """Floats may round, but no imaginary part, fraction or high bit is dropped."""
    if dtype.kind not in "biufc" or np.can_cast(array.dtype, dtype):
        return array.astype(dtype)
    values = array.real if dtype.kind != "c" else array
    if dtype.kind in "biu":
        low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        whole = values.astype(object)
        lost = (whole < low) | (whole > high) | (whole % 1 != 0)
    else:
        with np.errstate(over="ignore"):
            lost = ~np.isfinite(cast(values, dtype))
    if (lost := lost | (values != array)).any():
        raise MatrixError(f"{cell(*np.argwhere(lost)[0].tolist())} does not fit in {dtype}")
    return values.astype(dtype)


def to_sparse(term: Proof, prop: Prop | str | None = None) -> Any:
    """The matrix as a SciPy sparse array in CSC format."""
    matrix = matrix_of(linear(term, prop))
    return sparse_array(*matrix.shape, matrix.columns)


def to_operator(term: Proof, prop: Prop | str | None = None) -> Any:
    """The proof as a SciPy LinearOperator in floats.

    Unless its matrix is no larger than the proof, each product is found by reducing the proof.
    """
    from scipy.sparse.linalg import LinearOperator, aslinearoperator

    proof = linear(term, prop)
    function, domain, shape = proof.term, proof.domain, proof.shape

    def in_floats(matrix: Matrix) -> Any:
        return sparse_array(*matrix.shape, matrix.columns) * 1.0

    if proof.is_vector:
        return aslinearoperator(in_floats(matrix_of(proof)))
    if (known := read_matrix(function, domain, effort=1)) is not None:
        return aslinearoperator(in_floats(known))

    def matvec(entries: Array) -> Array:
        argument = vector(np.ravel(entries) * 1.0, domain)
        image = entries_of(App((function, argument)), limits.EXTRACTION_STEPS)
        return dense_array(image.length, 1, {0: image})[:, 0] * 1.0

    adjoint = cache(lambda: in_floats(matrix_of(proof)).conj().T)
    # The image of a real vector in general position is real only if the matrix is.
    is_complex = matvec(np.random.default_rng(0).normal(size=domain.dimension)).imag.any()
    return LinearOperator(
        shape,
        matvec=matvec,
        rmatvec=lambda entries: adjoint() @ entries,
        dtype=complex if is_complex else float,
    )


def _sympy_matrix(proof: Linear, *, sparse: bool) -> Any:
    import sympy

    from logic.scalars.exchange import to_sympy

    if not sparse:
        require_dense(proof.shape, limits.SYMPY_ENTRIES, "with sparse=True only non-zeros are kept")
    matrix = matrix_of(proof)
    entries = {(i, j): to_sympy(value) for i, j, value in matrix.nonzeros()}
    return (sympy.SparseMatrix if sparse else sympy.Matrix).from_dok(*matrix.shape, entries)

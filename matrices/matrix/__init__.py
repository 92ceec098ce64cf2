"""Matrices of scalars, apart from any proof."""

from matrices.matrix.entries import Matrix, MatrixError

__all__ = ["Matrix", "MatrixError"]

"""Matrices to proofs and back (Theorem 4.1, Corollary 5.14), and linearity of Python functions.

The names in `__all__` are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from logic.scalars import UndecidedError
from matrices.compiling import compile, vector
from matrices.decisions.answers import Decision
from matrices.decisions.equivalence import equivalent
from matrices.decisions.unitarity import is_isometry, is_unitary
from matrices.files import load
from matrices.matrix.entries import MatrixError
from matrices.proofs.algebra import adjoint, compose, direct_sum, kron, negate
from matrices.proofs.export import to_matrix, to_numpy, to_operator, to_sparse, to_vector

if TYPE_CHECKING:
    from matrices.linearity import (
        Verdict,
        assert_adjoint,
        assert_linear,
        check_adjoint,
        check_linear,
        prove_linear,
    )

__all__ = [
    "Decision",
    "MatrixError",
    "UndecidedError",
    "Verdict",
    "adjoint",
    "assert_adjoint",
    "assert_linear",
    "check_adjoint",
    "check_linear",
    "compile",
    "compose",
    "direct_sum",
    "equivalent",
    "is_isometry",
    "is_unitary",
    "kron",
    "load",
    "negate",
    "prove_linear",
    "to_matrix",
    "to_numpy",
    "to_operator",
    "to_sparse",
    "to_vector",
    "vector",
]


def __getattr__(name: str) -> Any:
    # Hypothesis is slow to import, so these load on first use.
    if name in __all__:
        return getattr(import_module("matrices.linearity"), name)
    raise AttributeError(f"module 'matrices' has no attribute {name!r}")

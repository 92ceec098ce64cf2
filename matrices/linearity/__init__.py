"""Whether a Python function, a linear operator or a proof is linear (docs/linearity.md)."""

from matrices.linearity.adjoints import assert_adjoint, check_adjoint
from matrices.linearity.api import assert_linear, check_linear, prove_linear
from matrices.linearity.verdicts import Verdict

__all__ = [
    "Verdict",
    "assert_adjoint",
    "assert_linear",
    "check_adjoint",
    "check_linear",
    "prove_linear",
]

"""Whether a Python function, a linear operator or a proof is linear (docs/linearity.md)."""

from matrices.linearity.api import assert_linear, check_linear, prove_linear
from matrices.linearity.verdicts import Verdict

__all__ = ["Verdict", "assert_linear", "check_linear", "prove_linear"]

"""The field of scalars: exact, symbolic and float.

Rationals are FLINT's. With roots of unity a scalar is a polynomial modulo a cyclotomic polynomial.

Other exact scalars are sums of radicals, simplified formally. Whether such a sum is zero is decided
with ball arithmetic: by Liouville's inequality, a non-zero algebraic number of known degree and
height cannot be smaller than a computable bound.

A symbolic scalar is a quotient of polynomials, with exact coefficients, in parameters and
exponentials; sines and cosines are sums of exponentials. This arithmetic is our own because SymPy's
domains do not decide equality for that mixture. Two such scalars are found different when a ball at
a sample point excludes zero; for that, each float is widened by the tolerance.
"""

from typing import Any

from logic.scalars.base import (
    MINUS_ONE,
    ONE,
    ZERO,
    Float,
    Rational,
    Scalar,
    UndecidedError,
    decimal,
    extensions,
    rational,
)
from logic.scalars.cyclotomic import IMAGINARY
from logic.scalars.functions import (
    cos,
    decide_equal,
    exp,
    modulus,
    parameter,
    parameters,
    power,
    same,
    sin,
    sqrt,
    squared_modulus,
)
from logic.scalars.printing import show
from logic.scalars.radical import add_exact, multiply_exact, root_of_unity
from logic.scalars.symbolic import PI
from logic.scalars.tolerance import Tolerance
from logic.scalars.work import paid_by

__all__ = [
    "IMAGINARY",
    "MINUS_ONE",
    "ONE",
    "PI",
    "ZERO",
    "Float",
    "Rational",
    "Scalar",
    "Tolerance",
    "UndecidedError",
    "cos",
    "decide_equal",
    "decimal",
    "exp",
    "paid_by",
    "parameter",
    "parameters",
    "rational",
    "root_of_unity",
    "same",
    "sin",
    "sqrt",
    "squared_modulus",
]


def _to_sympy(scalar: Scalar) -> Any:
    from logic.scalars.exchange import to_sympy  # SymPy loads on use

    return to_sympy(scalar)


extensions.imaginary, extensions.power, extensions.modulus = IMAGINARY, power, modulus
extensions.add_exact, extensions.multiply_exact = add_exact, multiply_exact
extensions.show, extensions.to_sympy = show, _to_sympy

"""The field of scalars: exact, symbolic and float."""

from logic.scalars.base import MINUS_ONE, ONE, ZERO, Float, Rational, Scalar, decimal, rational
from logic.scalars.cyclotomic import IMAGINARY
from logic.scalars.functions import (
    cos,
    decide_equal,
    exp,
    parameter,
    parameters,
    same,
    sin,
    sqrt,
    squared_modulus,
)
from logic.scalars.radical import root_of_unity
from logic.scalars.symbolic import PI

__all__ = [
    "IMAGINARY",
    "MINUS_ONE",
    "ONE",
    "PI",
    "ZERO",
    "Float",
    "Rational",
    "Scalar",
    "cos",
    "decide_equal",
    "decimal",
    "exp",
    "parameter",
    "parameters",
    "rational",
    "root_of_unity",
    "same",
    "sin",
    "sqrt",
    "squared_modulus",
]

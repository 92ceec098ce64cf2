"""The field of scalars: exact, symbolic and float."""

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

"""Scalars to and from SymPy, by walking expressions: no text is ever evaluated."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy

from logic import limits
from logic.errors import LimitError, ScalarError
from logic.scalars.base import ONE, ZERO, Float, Scalar, rational
from logic.scalars.formulas import Call, Factor, Name, Power, formula
from logic.scalars.functions import CONSTANTS, FUNCTIONS, cos, exp, parameter, sin
from logic.syntax.words import KEYWORDS, is_name

_TO_SYMPY = {
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "conj": sympy.conjugate,
    "abs": sympy.Abs,
    "re": sympy.re,
    "im": sympy.im,
}
_FROM_SYMPY: dict[Any, Callable[[Scalar], Scalar]] = {
    **{function: FUNCTIONS[name] for name, function in _TO_SYMPY.items()},
    sympy.tan: lambda x: sin(x) / cos(x),
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
}


class _SymbolName(str):
    """A parameter's name that remembers its symbol, so that assumptions survive a round trip."""

    symbol: Any


def to_sympy(scalar: Scalar) -> Any:
    return _expression(formula(scalar))


def _expression(factor: Factor) -> Any:
    match factor:
        case Name("i"):
            return sympy.I
        case Name("pi"):
            return sympy.pi
        case Name(name):
            return name.symbol if isinstance(name, _SymbolName) else sympy.Symbol(name)
        case Call(function, argument):
            return _TO_SYMPY[function](_expression(argument))
        case Power(base, exponent):
            return _expression(base) ** _expression(exponent)
    return sympy.Add(
        *(
            sympy.Mul(
                sympy.Float(c) if isinstance(c, float) else sympy.Rational(int(c.p), int(c.q)),
                *map(_expression, above),
                *(1 / _expression(inner) for inner in below),
            )
            for c, above, below in factor.terms
        )
    )


def from_sympy(expression: Any, depth: int = 0) -> Scalar:
    if depth > 4 * limits.SCALAR_NESTING:
        raise LimitError("the SymPy expression is nested too deeply")
    if isinstance(expression, sympy.Rational):
        return rational(expression.p, expression.q)
    if isinstance(expression, sympy.Number) or expression is sympy.zoo:
        return Float(complex(expression))
    if isinstance(expression, sympy.Symbol):
        return _symbol(expression)
    if expression is sympy.I or expression is sympy.pi:
        return CONSTANTS[str(expression).lower()]
    if expression is sympy.E:
        return exp(ONE)
    if expression is sympy.GoldenRatio:
        return from_sympy(expression.rewrite(sympy.sqrt))
    function = getattr(expression, "func", None)
    if function not in (sympy.Add, sympy.Mul, sympy.Pow, *_FROM_SYMPY):
        raise ScalarError(
            f"{expression} is not a scalar", notes=[f"the functions are {', '.join(FUNCTIONS)}"]
        )
    inner = [from_sympy(argument, depth + 1) for argument in expression.args]
    if function is sympy.Add:
        return sum(inner, ZERO)
    if function is sympy.Mul:
        product: Scalar = ONE
        for factor in inner:
            product *= factor
        return product
    return inner[0] ** inner[1] if function is sympy.Pow else _FROM_SYMPY[function](inner[0])


def _symbol(symbol: Any) -> Scalar:
    name = _SymbolName(symbol.name)
    if not is_name(name) or name in KEYWORDS or name in CONSTANTS or name in FUNCTIONS:
        raise ScalarError(f"the symbol {symbol.name!r} cannot be a parameter: give it another name")
    if isinstance(symbol, sympy.Dummy):
        raise ScalarError(f"the dummy symbol {symbol} cannot be a parameter: use a Symbol")
    name.symbol = symbol
    return parameter(name, real=bool(symbol.is_real))

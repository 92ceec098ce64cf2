"""Scalars to and from SymPy, by walking expressions: no text is ever evaluated."""

from __future__ import annotations

import math
import unicodedata
from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import sympy
from mpmath import libmp

from logic import limits
from logic.errors import LimitError, ScalarError
from logic.scalars.base import ONE, ZERO, Float, Scalar, decimal, rational, too_large
from logic.scalars.derived import DERIVED
from logic.scalars.formulas import Call, Factor, Name, Power, formula
from logic.scalars.functions import CONSTANTS, FUNCTIONS, exp, parameter
from logic.support.names import KEYWORDS, is_name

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
    **{getattr(sympy, name): function for name, function in DERIVED.items()},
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


def from_sympy(
    expression: Any, depth: int = 0, *, exact: bool = False, symbols: dict[str, Any] | None = None
) -> Scalar:
    """With `exact`, floats become decimals. `symbols` collects those met so far, by name."""
    symbols = {} if symbols is None else symbols
    if depth > 4 * limits.SCALAR_NESTING:
        raise LimitError("the SymPy expression is nested too deeply")
    if isinstance(expression, sympy.Rational):
        return rational(expression.p, expression.q)
    if isinstance(expression, sympy.Float):
        return _decimal(expression) if exact else _double(expression)
    if isinstance(expression, sympy.Number) or expression is sympy.zoo:
        return Float(complex(expression))
    if isinstance(expression, sympy.Symbol):
        return _symbol(expression, symbols)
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
    inner = [
        from_sympy(argument, depth + 1, exact=exact, symbols=symbols)
        for argument in expression.args
    ]
    if function is sympy.Add:
        return sum(inner, ZERO)
    if function is sympy.Mul:
        return math.prod(inner, start=ONE)
    return inner[0] ** inner[1] if function is sympy.Pow else _FROM_SYMPY[function](inner[0])


def _double(number: Any) -> Scalar:
    value = float(number)
    if math.isinf(value) or not (value or number.is_zero):
        raise ScalarError(
            f"{number.evalf(3)!s} is outside the range of a float",
            notes=["matrices.compile and matrices.vector keep it with exact=True"],
        )
    return Float(value)


def _decimal(number: Any) -> Scalar:
    """The shortest decimal that rounds to the float, in the float's own precision."""
    value, bits = number._mpf_, number._prec
    if abs(value[2]) + bits > limits.NUMBER_BITS:
        raise too_large()

    def suffices(digits: int) -> bool:
        return bool(libmp.from_str(libmp.to_str(value, digits), bits, "n") == value)

    return decimal(libmp.to_str(value, bisect_left(range(bits // 3 + 3), True, 1, key=suffices)))


def _symbol(symbol: Any, symbols: dict[str, Any]) -> Scalar:
    # The lexer composes accents in the same way.
    name = _SymbolName(unicodedata.normalize("NFC", symbol.name))
    if not is_name(name) or name in KEYWORDS or name in CONSTANTS or name in FUNCTIONS:
        raise ScalarError(f"the symbol {symbol.name!r} cannot be a parameter: give it another name")
    if isinstance(symbol, sympy.Dummy):
        raise ScalarError(f"the dummy symbol {symbol} cannot be a parameter: use a Symbol")
    if not symbol.is_commutative:
        raise ScalarError(f"the symbol {symbol} does not commute, but all scalars do")
    if symbols.setdefault(name, symbol) != symbol:
        raise ScalarError(
            f"two different symbols are called {name}, and would become one parameter",
            notes=["give them the same assumptions, or different names"],
        )
    name.symbol = symbol
    return parameter(name, real=bool(symbol.is_real))

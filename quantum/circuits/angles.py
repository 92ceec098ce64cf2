"""The parameters of gates: read once, and evaluated in floats or exactly."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from logic import scalars
from logic.errors import Error, ParseError, ScalarError, Span
from logic.scalars import PI, Rational, Scalar
from logic.scalars.work import bounded
from quantum.circuits.tokens import NAME, REAL, WHOLE, Tokens

# In postfix order: numerals, `pi`, operators and functions, and parameters by their number.
Formula: TypeAlias = tuple[str | int, ...]

_NEGATE = "~"
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, _NEGATE: 3, "^": 4}
_BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_IN_FLOATS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(math, name)
        for name in ["sin", "cos", "tan", "exp", "sqrt", "asin", "acos", "atan"]
    },
    "ln": math.log,
    "^": math.pow,
    _NEGATE: operator.neg,
    **_BINARY,
}
_EXACTLY: dict[str, Callable[..., Any]] = {
    **{name: getattr(scalars, name) for name in ("sin", "cos", "exp", "sqrt")},
    "tan": lambda x: scalars.sin(x) / scalars.cos(x),
    "^": operator.pow,
    _NEGATE: operator.neg,
    **_BINARY,
}


def read_formula(tokens: Tokens, parameters: Mapping[str, int]) -> Formula:
    done: list[str | int] = []
    waiting: list[str] = []  # operators, and for each open bracket its function or "("
    brackets = 0
    while True:
        while tokens.kind in ("-", "+", "(") or _is_function(tokens, parameters):
            if (text := tokens.take()).isalpha():
                tokens.expect("(")
            if text != "+":
                waiting.append(_NEGATE if text == "-" else text)
                brackets += text != "-"
        done.append(_operand(tokens, parameters))
        while brackets and tokens.accept(")"):
            while (last := waiting.pop()) in _PRECEDENCE:
                done.append(last)
            done += [last] * (last != "(")
            brackets -= 1
        if tokens.kind not in _BINARY and tokens.kind != "^":
            if brackets:
                raise tokens.unexpected("`)`")
            return (*done, *reversed(waiting))
        level = _PRECEDENCE[tokens.kind] + (tokens.kind == "^")
        while waiting and _PRECEDENCE.get(waiting[-1], 0) >= level:
            done.append(waiting.pop())
        waiting.append(tokens.take())


def _is_function(tokens: Tokens, parameters: Mapping[str, int]) -> bool:
    return tokens.kind == NAME and tokens.text in _IN_FLOATS and tokens.text not in parameters


def _operand(tokens: Tokens, parameters: Mapping[str, int]) -> str | int:
    if tokens.kind in (WHOLE, REAL, "pi"):
        return tokens.take()
    if tokens.kind != NAME:
        raise tokens.unexpected("a number, `pi` or a parameter")
    if tokens.text not in parameters:
        raise ParseError(f"there is no parameter called {tokens.text}", (tokens.here, ""))
    return parameters[tokens.take()]


def _evaluate(
    formula: Formula,
    arguments: Sequence[Any],
    functions: Mapping[str, Callable[..., Any]],
    constant: Callable[[str], Any],
) -> Any:
    stack = []
    for item in formula:
        if isinstance(item, int):
            stack.append(arguments[item])
        elif item not in _IN_FLOATS:
            stack.append(constant(item))
        elif item not in functions:
            raise ScalarError(f"{item} cannot be computed exactly")
        elif item in _BINARY or item == "^":
            right = stack.pop()
            stack[-1] = functions[item](stack[-1], right)
        else:
            stack[-1] = functions[item](stack[-1])
    return stack[0]


class Angle:
    """A formula with values for its parameters. `value` is its float."""

    __slots__ = ("_exact", "arguments", "formula", "span", "value")

    def __init__(self, formula: Formula, arguments: tuple[Angle, ...], span: Span) -> None:
        self.formula, self.arguments, self.span = formula, arguments, span
        self._exact: Scalar | None = None
        try:
            values = [argument.value for argument in arguments]
            self.value: float = _evaluate(formula, values, _IN_FLOATS, _float)
        except ZeroDivisionError:
            raise ScalarError("division by zero", (span, "")) from None
        except ValueError:
            raise ScalarError("this parameter is not a real number", (span, "")) from None
        except OverflowError:
            self.value = math.inf
        if not math.isfinite(self.value):
            raise ScalarError("this parameter is too large for a float", (span, ""))

    def exact(self) -> Scalar:
        pending = [self]
        while self._exact is None:
            angle = pending[-1]
            used = {k: angle.arguments[k] for k in angle.formula if isinstance(k, int)}
            if unknown := [argument for argument in used.values() if argument._exact is None]:
                pending += unknown
                continue
            values = [argument._exact for argument in angle.arguments]
            try:
                with bounded():
                    pending.pop()._exact = _evaluate(angle.formula, values, _EXACTLY, _exact)
            except Error as error:
                raise error.at(angle.span) from None
        return self._exact

    def half_turns(self) -> Fraction | None:
        """The angle over π, if that is known to be rational."""
        try:
            ratio = self.exact() / PI
        except Error:
            return None
        return ratio.fraction if isinstance(ratio, Rational) else None


def _float(text: str) -> float:
    return math.pi if text == "pi" else float(text)


def _exact(text: str) -> Scalar:
    return PI if text == "pi" else scalars.decimal(text)

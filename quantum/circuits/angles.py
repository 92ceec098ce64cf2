"""The parameters of gates, evaluated in floats or exactly."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from logic import scalars
from logic.errors import Error, ScalarError, Span
from logic.scalars import PI, Rational, Scalar
from logic.scalars.work import bounded
from logic.support.blocks import errors_at

# In postfix order: numerals, `pi`, operators and functions, angles, and parameters by number.
Formula: TypeAlias = "tuple[str | int | Angle, ...]"
# What starts the name of a parameter that has no value, and a function that marks a float.
FREE, ROUNDED = "$", "a rounded number"
_SIMPLE_DENOMINATOR, _LARGEST_POWER = 360, 20

_NEGATE = "~"
_BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_IN_FLOATS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(math, name)
        for name in ["sin", "cos", "tan", "exp", "sqrt", "asin", "acos", "atan"]
    },
    "ln": math.log,
    ROUNDED: float,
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


def _evaluate(
    formula: Formula,
    arguments: Sequence[Any],
    functions: Mapping[str, Callable[..., Any]],
    constant: Callable[[str | Angle], Any],
) -> Any:
    stack = []
    for item in formula:
        if isinstance(item, int):
            stack.append(arguments[item])
        elif isinstance(item, Angle) or item not in _IN_FLOATS:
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
    """A formula with values for its parameters. `value` is its float, or NaN if it has none."""

    __slots__ = ("_exact", "arguments", "formula", "span", "value")

    def __init__(self, formula: Formula, arguments: tuple[Angle, ...], span: Span | None) -> None:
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
        if not math.isfinite(self.value) and not self._is_free():
            raise ScalarError("this parameter is too large for a float", (span, ""))

    def _parts(self) -> list[Angle]:
        items = (self.arguments[x] if isinstance(x, int) else x for x in self.formula)
        return [item for item in items if isinstance(item, Angle)]

    def _is_free(self) -> bool:
        if math.isinf(self.value):
            return False
        names = any(isinstance(item, str) and item[0] == FREE for item in self.formula)
        return names or any(math.isnan(part.value) for part in self._parts())

    def exact(self) -> Scalar:
        pending = [self]
        while self._exact is None:
            angle = pending[-1]
            if unknown := [part for part in angle._parts() if part._exact is None]:
                pending += dict.fromkeys(unknown)
                continue
            values = [argument._exact for argument in angle.arguments]
            with errors_at(angle.span), bounded():
                pending.pop()._exact = _evaluate(angle.formula, values, _EXACTLY, _exact)
        return self._exact

    def half_turns(self) -> Fraction | None:
        """The angle over π, if that is known to be rational."""
        try:
            ratio = self.exact() / PI
        except Error:
            return None
        return ratio.fraction if isinstance(ratio, Rational) else None


def _float(item: str | Angle) -> float:
    if isinstance(item, Angle):
        return item.value
    return math.pi if item == "pi" else math.nan if item[0] == FREE else float(item)


def _exact(item: str | Angle) -> Scalar:
    if isinstance(item, Angle):
        return item.exact()
    if item[0] == FREE:
        return scalars.parameter(item[1:], real=True)
    return PI if item == "pi" else scalars.decimal(item)


def numeral(number: float) -> Formula:
    """A float that is a simple multiple of π, but for its last digit, stands for that multiple."""
    if not math.isfinite(number):
        raise ScalarError(f"a parameter cannot be {number}")
    turns = Fraction(number / math.pi)
    binary = Fraction(round(turns * 2**_LARGEST_POWER), 2**_LARGEST_POWER)
    for ratio in (turns.limit_denominator(_SIMPLE_DENOMINATOR), binary):
        if 0 < abs(ratio) < 100 and abs(float(ratio) * math.pi - number) <= 2 * math.ulp(number):
            return (str(ratio.numerator), "pi", "*", str(ratio.denominator), "/")
    return (repr(number),)

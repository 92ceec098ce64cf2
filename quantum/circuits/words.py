"""Whole numbers whose bits may depend on measurements, and the operators on them."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import NamedTuple

from logic.errors import Error, LimitError, ScalarError
from quantum import limits
from quantum.circuits.recording import ALWAYS, NEVER, Recorder, Test, all_of


class Word(NamedTuple):
    """From the least significant bit. If it is `signed`, the last weighs minus its power of 2."""

    bits: tuple[Test, ...]
    signed: bool = False

    def resized(self, width: int) -> tuple[Test, ...]:
        fill = self.bits[-1] if self.signed and self.bits else NEVER
        return self.bits[:width] + (fill,) * (width - len(self.bits))


def word(value: Word | int) -> Word:
    if isinstance(value, Word):
        return value
    if isinstance(value, bool):
        return Word((ALWAYS if value else NEVER,))
    width = value.bit_length() + (value <= 0)
    digits = f"{value % (1 << width):0{width}b}"
    return Word(tuple([ALWAYS if digit == "1" else NEVER for digit in digits[::-1]]), value < 0)


def known(value: Word | int) -> int | None:
    """The number, unless it depends on the run."""
    if not isinstance(value, Word):
        return value
    if any(value.bits):
        return None
    number = int("0" + "".join(["0" if bit is None else "1" for bit in value.bits[::-1]]), 2)
    return number - (value.signed and value.bits[-1:] == (ALWAYS,)) * (1 << len(value.bits))


def truth(recorder: Recorder, value: Word | int) -> Test:
    if not isinstance(value, Word):
        return ALWAYS if value else NEVER
    return value.bits[0] if len(value.bits) == 1 else recorder.any_of(value.bits)


def choice(recorder: Recorder, test: Test, then: Test, otherwise: Test) -> Test:
    if then == otherwise:
        return then
    return recorder.any_of([all_of([test, then]), all_of([recorder.negation(test), otherwise])])


def either(recorder: Recorder, test: Test, then: Word | int, otherwise: Word | int) -> Word:
    one, other = word(then), word(otherwise)
    width = max(len(one.bits), len(other.bits)) + (one.signed != other.signed)
    pairs = zip(one.resized(width), other.resized(width), strict=True)
    return Word(tuple([choice(recorder, test, x, y) for x, y in pairs]), one.signed or other.signed)


def _same(recorder: Recorder, x: Test, y: Test) -> Test:
    if not x or not y:
        constant, other = (y, x) if x else (x, y)
        return recorder.negation(other) if constant is None else other
    return choice(recorder, x, y, recorder.negation(y))


def _differ(recorder: Recorder, x: Test, y: Test) -> Test:
    return recorder.negation(_same(recorder, x, y))


def unary(recorder: Recorder, sign: str, value: Word | int) -> Word | int:
    if sign == "!":
        return Word((recorder.negation(truth(recorder, value)),))
    if sign != "~":
        return binary(recorder, "-", 0, value)
    if not isinstance(value, Word):
        return -value - 1
    return Word(tuple(map(recorder.negation, value.bits)), value.signed)


def _quotient(x: int, y: int) -> int:
    """Towards zero, as in C."""
    if not y:
        raise ScalarError("division by zero")
    return abs(x) // abs(y) * (-1 if (x < 0) != (y < 0) else 1)


COMPARISONS: dict[str, Callable[..., bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ON_NUMBERS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda x, y: x - y * _quotient(x, y),
    "**": operator.pow,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
    **COMPARISONS,
}
_BITWISE = ("&", "|", "^", "<<", ">>")


def binary(recorder: Recorder, sign: str, left: Word | int, right: Word | int) -> Word | int:
    """The operators have OpenQASM 3's signs. Sums do not overflow; a shift keeps the width."""
    if sign in ("&&", "||"):
        tests = [truth(recorder, left), truth(recorder, right)]
        return Word((all_of(tests) if sign == "&&" else recorder.any_of(tests),))
    if isinstance(left, int) and isinstance(right, int):
        return _on_numbers(sign, left, right)
    one, other = word(left), word(right)
    width = max(len(one.bits), len(other.bits))
    recorder.reserve(width // limits.BITS_PER_OPERATION)
    x, y = known(one), known(other)
    if x is not None and y is not None and (sign not in _BITWISE or isinstance(left, int)):
        return _on_numbers(sign, x, y)
    if sign in ("<<", ">>") and y is not None and y >= 0 and isinstance(left, Word):
        size, y = len(one.bits), min(y, len(one.bits))
        moved = ((NEVER,) * y + one.bits)[:size] if sign == "<<" else one.resized(size + y)[y:]
        return Word(moved, one.signed)
    if sign in ("&", "|", "^"):
        pairs = zip(one.resized(width), other.resized(width), strict=True)
        join = all_of if sign == "&" else recorder.any_of
        bits = [_differ(recorder, *pair) if sign == "^" else join(pair) for pair in pairs]
        return Word(tuple(bits), one.signed or other.signed)
    if sign in ("+", "-"):
        return _sum(recorder, one.resized(width + 2), other.resized(width + 2), sign == "-")
    if sign in COMPARISONS:
        return Word((_compared(recorder, sign, one.resized(width + 1), other.resized(width + 1)),))
    raise Error(f"`{sign}` is not supported on a number that depends on a measurement")


def _on_numbers(sign: str, x: int, y: int) -> int:
    if sign in ("**", "<<", ">>") and y < 0:
        raise ScalarError(f"`{sign}` on whole numbers cannot take a negative one on its right")
    least = {"**": (x.bit_length() - 1) * y, "<<": y}.get(sign, 0)
    most = limits.CLASSICAL_BITS + 1
    if least > most or (result := _ON_NUMBERS[sign](x, y)).bit_length() > most:
        raise LimitError(f"a whole number has more than the limit of {most - 1:,} bits")
    return result


def _sum(recorder: Recorder, xs: tuple[Test, ...], ys: tuple[Test, ...], minus: bool) -> Word:
    carry, bits = ALWAYS if minus else NEVER, []
    for x, y in zip(xs, map(recorder.negation, ys) if minus else ys, strict=True):
        odd = _differ(recorder, x, y)
        bits.append(_differ(recorder, odd, carry))
        carry = choice(recorder, odd, carry, x)
    return Word(tuple(bits), signed=True)


def _compared(recorder: Recorder, sign: str, xs: tuple[Test, ...], ys: tuple[Test, ...]) -> Test:
    """The last bit of each is its sign."""
    if sign in ("==", "!="):
        holds = all_of([_same(recorder, x, y) for x, y in zip(xs, ys, strict=True)])
    else:
        xs, ys = (ys, xs) if sign in (">", "<=") else (xs, ys)
        holds = NEVER
        for x, y in [*zip(xs[:-1], ys[:-1], strict=True), (ys[-1], xs[-1])]:
            below = all_of([recorder.negation(x), y])
            holds = recorder.any_of([below, all_of([_same(recorder, x, y), holds])])
    return recorder.negation(holds) if sign in ("!=", "<=", ">=") else holds
